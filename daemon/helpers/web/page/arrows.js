// The current as arrows, on a lattice that stays about as dense at any zoom.

// Pixels.
const LEAST_PITCH = 29, LEAST_UNIFORM_PITCH = 54;
const LONGEST = 28, SHORTEST = 4, HEAD = 5.5, RING = 3;

const STEPS_PER_DOUBLING = 4; // The lattice changes in steps, so that it holds still as the map pans.

function toVector({ speed, toward }) {
  const angle = toward * Math.PI / 180;
  return [speed * Math.sin(angle), speed * Math.cos(angle)];
}

// A field gives the current `at` any point, and says whether that lies in a gap of the forecast.
function uniformField(flow) {
  return { pitch: LEAST_UNIFORM_PITCH, fastest: flow.speed, at: () => toVector(flow), isGap: () => false };
}

// Between samples it is bilinear. Those on land and in gaps are missing, and the others make up their weight.
function sampledField({ spacing, points }) {
  const anchor = points[0].at;
  const indices = point => point.map((value, axis) => (value - anchor[axis]) / spacing);
  const nearest = point => String(indices(point).map(Math.round));
  const known = points.filter(({ gap }) => !gap);
  const samples = new Map(known.map(point => [nearest(point.at), toVector(point)]));
  const gaps = new Set(points.filter(({ gap }) => gap).map(point => nearest(point.at)));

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
  const fastest = Math.max(0, ...known.map(point => point.speed));
  return { at, fastest, pitch: LEAST_PITCH, hasGaps: gaps.size > 0, isGap: point => gaps.has(nearest(point)) };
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

// Without these, water that has no forecast would pass for slack.
const ringAt = ([x, y], pixel) => Array.from({ length: 9 }, (_, i) =>
  [x + RING * pixel * Math.cos(i * Math.PI / 4), y + RING * pixel * Math.sin(i * Math.PI / 4)]);

export class Arrows {
  constructor(chart) {
    this.chart = chart;
    this.layer = chart.add(L.polyline, 'arrows', 'arrows');
    this.gaps = chart.add(L.polyline, 'arrows', 'gaps');
    this.layer.options.smoothFactor = this.gaps.options.smoothFactor = 0;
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
    const { view, pixel } = this.chart.extent, { pitch, fastest, at, isGap } = this.field;
    const step = 2 ** (Math.ceil(Math.log2(pitch * pixel) * STEPS_PER_DOUBLING) / STEPS_PER_DOUBLING);
    const first = least => Math.ceil(least / step) * step;

    const arrows = [], rings = [];
    for (let x = first(view.min.x); x < view.max.x; x += step) {
      for (let y = first(view.min.y); y < view.max.y; y += step) {
        if (!this.isWet([x, y])) continue;
        const current = at([x, y]), speed = Math.hypot(...current);
        if (isGap([x, y])) rings.push(ringAt([x, y], pixel));
        else if (speed > 0) arrows.push(arrowAt([x, y], current, speed / fastest, pixel));
      }
    }
    this.layer.setLatLngs(this.chart.toMap(arrows));
    this.gaps.setLatLngs(this.chart.toMap(rings));
  }
}
