// The jobs and the plans on the map. All jobs of one look share a path, so that thousands cost little.

import { append, byId, reconcile, setText } from './dom.js';
import { addMarker } from './markers.js';

// Pixels.
const ROOMY = 5, CROWDED = 2.5; // from a job's place to the side of its square
// In those half sides.
const SPACING = 11; // between jobs, on average, below which they shrink
const REACH = 2.4; // of a click

const NUMBERED_MAX = 30;

// In half sides, with y to the north. The legend in index.html has the same.
const SQUARE = [[-1, -1], [1, -1], [1, 1], [-1, 1]];
const grown = (shape, factor) => shape.map(([x, y]) => [x * factor, y * factor]);
const ring = radius => Array.from({ length: 16 }, (_, i) => [Math.cos, Math.sin].map(f => radius * f(i * Math.PI / 8)));
const SHAPES = { // from the bottom up
  cancelled: [[-0.9, -0.25], [0.9, -0.25], [0.9, 0.25], [-0.9, 0.25]],
  done: [[-1.1, 0], [-0.3, -0.9], [1.2, 0.7], [0.8, 1.1], [-0.3, -0.1], [-0.7, 0.4]],
  late: ring(2.1),
  chosen: ring(2.9),
  new: SQUARE,
  planned: SQUARE,
  waiting: [[-1.4, -1], [1.4, -1], [0, 1.5]],
  taken: grown(SQUARE, 1.15),
};

// A plan lies on its vehicle's own cell, so it takes a darker shade.
const darken = colour => `rgb(${colour.length < 7 ? [86, 102, 117] :
  [1, 3, 5].map(at => Math.round(parseInt(colour.substr(at, 2), 16) * 0.5))})`;

export class JobMarks {
  constructor(chart, jobs) {
    this.chart = chart;
    this.jobs = jobs;
    this.plans = new Map();
    this.numbers = new Map();
    this.paths = Object.fromEntries(Object.keys(SHAPES).map(
      look => [look, chart.add(L.polygon, 'jobs', `job-mark ${look}`).setStyle({ fillRule: 'nonzero' })]));
    for (const path of Object.values(this.paths)) path.options.smoothFactor = 0;
    this.half = ROOMY;
    chart.map.on('moveend', () => this.drawJobs());
  }

  // `goesStraight` says that a straight line is the true route.
  draw(vehicles, goesStraight) {
    if (this.edition !== this.jobs.edition) this.drawJobs();
    const busy = vehicles.filter(({ at, plan }) => at && plan), chosen = busy.find(({ isChosen }) => isChosen);
    reconcile(this.plans, busy, {
      create: () => ({ routed: this.chart.add(L.polyline, 'plans', 'plan'),
                       straight: this.chart.add(L.polyline, 'plans', 'plan is-sketch') }),
      remove: ({ routed, straight }) => [routed, straight].forEach(line => line.remove()),
      update: (drawn, vehicle) => this.drawPlan(drawn, vehicle, chosen, goesStraight),
    });
    reconcile(this.numbers, chosen ? chosen.plan.stops.slice(0, NUMBERED_MAX) : [], {
      create: ({ at }) => {
        const { marker, html } = addMarker(this.chart.map, 'stop-number');
        return { marker: marker.setLatLng(this.chart.toMap(at)), label: append(html, 'b') };
      },
      remove: ({ marker }) => marker.remove(),
      update: ({ label }, job, index) => setText(label, String(index + 1)),
    });
  }

  drawPlan(drawn, vehicle, chosen, goesStraight) {
    const inputs = String([this.jobs.edition, vehicle.at, vehicle.colour, chosen && chosen.id, goesStraight]);
    if (drawn.inputs === inputs) return;
    drawn.inputs = inputs;
    const legs = this.jobs.legsOf(vehicle.plan, vehicle.at);
    for (const line of [drawn.routed, drawn.straight]) {
      const own = legs.filter(({ isRouted }) => (isRouted || goesStraight) === (line === drawn.routed));
      line.setLatLngs(this.chart.toMap(own.map(({ points }) => points)));
      line.setStyle({ color: darken(vehicle.colour), opacity: chosen && chosen !== vehicle ? 0.3 : 0.9 });
      line.getElement().classList.toggle('is-chosen', chosen === vehicle);
    }
  }

  drawJobs() {
    const { chart, jobs } = this, { view, pixel } = chart.extent;
    this.edition = jobs.edition;
    const inView = [...jobs.all.values()].filter(job => view.contains(job.at));
    const size = (chart.waterBounds || view).getSize(), { x: width, y: height } = view.getSize();
    const spacing = Math.sqrt(Math.min(size.x, width) * Math.min(size.y, height) / inView.length) / pixel;
    this.half = Math.max(Math.min(spacing / SPACING, ROOMY), CROWDED);
    byId('map').classList.toggle('has-many-jobs', this.half === CROWDED);

    const rings = Object.fromEntries(Object.keys(SHAPES).map(look => [look, []]));
    for (const { id, at: [x, y], standing, late } of inView) {
      const looks = [standing, late && standing !== 'done' && 'late', id === jobs.chosen && 'chosen'];
      for (const look of looks.filter(Boolean)) {
        const scale = pixel * (look === 'chosen' ? ROOMY : this.half);
        rings[look].push(SHAPES[look].map(([east, north]) => [x + east * scale, y + north * scale]));
      }
    }
    for (const [look, path] of Object.entries(this.paths)) path.setLatLngs(chart.toMap(rings[look]));
  }

  // The nearest job whose symbol is at the point, or undefined. Of two on one spot, the newer.
  jobAt([x, y]) {
    let nearest, least = REACH * this.half * this.chart.extent.pixel;
    for (const job of this.jobs.all.values()) {
      const distance = Math.hypot(job.at[0] - x, job.at[1] - y);
      if (distance <= least) [nearest, least] = [job, distance];
    }
    return nearest;
  }
}
