// The current as arrows, on a lattice that stays about as dense at any zoom.

import { boundsOf } from './chart.js';

// Pixels.
const LEAST_PITCH = 29, LEAST_UNIFORM_PITCH = 54;
const LONGEST = 28, SHORTEST = 4, HEAD = 5.5;

const STEPS_PER_DOUBLING = 4; // The lattice changes in steps, so that it holds still as the map pans.

function toVector({ speed, toward }) {
  const angle = toward * Math.PI / 180;
  return [speed * Math.sin(angle), speed * Math.cos(angle)];
}

// A field gives the current `at` any point.
function uniformField(flow) {
  return { pitch: LEAST_UNIFORM_PITCH, fastest: flow.speed, at: () => toVector(flow) };
}

// Between samples it is bilinear. Those on land are missing, and the others make up their weight.
function sampledField({ spacing, points }) {
  const anchor = points[0].at;
  const indices = point => point.map((value, axis) => (value - anchor[axis]) / spacing);
  const samples = new Map(points.map(point => [String(indices(point.at).map(Math.round)), toVector(point)]));

  function at(point) {
    const [x, y] = indices(point);
    let east = 0, north = 0, total = 0;
    for (const column of [Math.floor(x), Math.floor(x) + 1]) {
      for (const row of [Math.floor(y), Math.floor(y) + 1]) {
        const sample = samples.get(`${column},${row}`);
        if (!sample) continue;
        const weight = (1 - Math.abs(x - column)) * (1 - Math.abs(y - row));
        east += weight * sample[0];
        north += weight * sample[1];
        total += weight;
      }
    }
    return total > 0 ? [east / total, north / total] : [0, 0];
  }
  return { at, pitch: LEAST_PITCH, fastest: Math.max(...points.map(point => point.speed)) };
}

// One stroke, from the tail to the tip and round the head. `pixel` is the size of one in metres.
// By the square root, a race in one strait does not shrink all the other arrows to specks.
function arrowAt([x, y], [east, north], share, pixel) {
  const speed = Math.hypot(east, north), length = Math.max(LONGEST * Math.sqrt(share), SHORTEST);
  const head = Math.min(HEAD, length / 2);
  const point = (along, aside) => [x + (along * east + aside * north) / speed * pixel,
                                   y + (along * north - aside * east) / speed * pixel];
  const tip = point(length / 2, 0);
  return [point(-length / 2, 0), tip, point(length / 2 - head, head / 2), tip, point(length / 2 - head, -head / 2)];
}

export class Arrows {
  constructor(chart) {
    this.chart = chart;
    this.layer = chart.add(L.polyline, 'arrows', 'arrows');
    this.layer.options.smoothFactor = 0;
    this.sampled = this.field = null;
    this.inputs = [];
    chart.map.on('moveend', () => this.redraw());
  }

  setSamples(layer) {
    this.sampled = layer.points.length > 0 ? sampledField(layer) : null;
  }

  // Without a shore, the arrows fill the box that the cells do.
  draw(flow, cells) {
    const { water } = this.chart;
    const inputs = [this.sampled, flow.speed, flow.toward, water, water.length > 0 || cells];
    if (inputs.every((input, i) => input === this.inputs[i])) return;
    this.inputs = inputs;
    this.field = this.sampled || uniformField(flow);
    const box = water.length > 0 ? null : this.chart.waterBounds;
    this.isWet = point => water.length > 0 ? !this.chart.isLand(point) : box && box.contains(point);
    this.redraw();
  }

  redraw() {
    if (!this.field) return;
    const { map, frame } = this.chart, { pitch, fastest, at } = this.field;
    const size = map.getSize();
    const corners = [[0, 0], [size.x, 0], [0, size.y], size].map(
      corner => frame.toPlane(map.containerPointToLatLng(corner)));
    const view = boundsOf(corners), pixel = Math.max(view.getSize().x / size.x, view.getSize().y / size.y);
    const step = 2 ** (Math.ceil(Math.log2(pitch * pixel) * STEPS_PER_DOUBLING) / STEPS_PER_DOUBLING);
    const first = least => Math.ceil(least / step) * step;

    const arrows = [];
    for (let x = first(view.min.x); x < view.max.x; x += step) {
      for (let y = first(view.min.y); y < view.max.y; y += step) {
        const current = at([x, y]), speed = Math.hypot(...current);
        if (speed > 0 && this.isWet([x, y])) arrows.push(arrowAt([x, y], current, speed / fastest, pixel));
      }
    }
    this.layer.setLatLngs(this.chart.toMap(arrows));
  }
}
