// What is known of the jobs, the plans and their routes, gathered from the layers.

import { now } from './poller.js';

const OWN_CHANGE_LASTS = 15; // seconds, by when the layer has it however many jobs there are

export const isFinished = ({ state }) => state === 'done' || state === 'cancelled';

// An open job is `planned` for a vehicle, or `waiting` for a reason, or `new` until the next plan.
const standingOf = ({ state, vehicle, reason }) =>
  state !== 'open' ? state : vehicle ? 'planned' : reason ? 'waiting' : 'new';

const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

// A route was found from where the vehicle was then. This drops the part that lies behind it.
function routeAhead(route, at) {
  const detours = route.slice(1).map((to, i) => distance(route[i], at) + distance(at, to) - distance(route[i], to));
  return [at, ...route.slice(detours.indexOf(Math.min(...detours)) + 1)];
}

export class Jobs {
  constructor() {
    this.all = new Map(); // by id, the oldest first
    this.plans = new Map(); // by vehicle, of those that have a job
    this.routes = new Map(); // by the job that each leads to
    this.chosen = null; // the id that the user has picked
    this.edition = 0; // changes with any of these
    this.layer = { jobs: [], plans: [] };
    this.ownChanges = new Map();
  }

  setLayer(layer) {
    const before = this.all;
    this.layer = layer;
    this.all = new Map(layer.jobs.map(job => [job.id, job]));
    for (const [id, { job, until }] of this.ownChanges) {
      const told = this.all.get(id);
      if (now() > until || (told && isFinished(told) >= isFinished(job))) this.ownChanges.delete(id);
      else this.all.set(id, job);
    }
    for (const job of this.all.values()) {
      job.standing = standingOf(job);
      if (isFinished(job)) job.endSeenIn = (before.get(job.id) || {}).endSeenIn || this.edition + 1;
    }
    for (const id of before.keys()) if (!this.all.has(id)) this.routes.delete(id);

    const stopsOf = plan => plan.stops.map(id => this.all.get(id))
      .filter(job => job && job.vehicle === plan.id && !isFinished(job));
    this.plans = new Map(layer.plans.map(plan => [plan.id, { ...plan, stops: stopsOf(plan) }])
      .filter(([, plan]) => plan.stops.length > 0));
    this.edition++;
  }

  // Shows the reply to the user's own change at once, since the next layer may be from before it.
  addOwnChange(reply, serverTime) {
    const { position: { east, north }, within } = reply;
    const job = { ...reply, at: [east, north], due: within === null ? null : serverTime + within };
    this.ownChanges.set(job.id, { job, until: now() + OWN_CHANGE_LASTS });
    this.setLayer(this.layer);
  }

  // A layer holds only the routes that the server has found so far in its round.
  addRoutes(tours) {
    for (const { id, legs } of tours) {
      legs.forEach(({ job, route }, i) => this.routes.set(job, { vehicle: id, from: i > 0 && legs[i - 1].job, route }));
    }
    this.edition++;
  }

  choose(id) {
    this.chosen = id;
    this.edition++;
  }

  // The way from `at` to each stop of a plan in turn. One whose route is not known is straight.
  legsOf({ id, stops }, at) {
    return stops.map((job, i) => {
      const { vehicle, from, route } = this.routes.get(job.id) || {};
      const isRouted = vehicle === id && route.length > 1 && (i === 0 || from === stops[i - 1].id);
      if (!isRouted) return { isRouted, points: [i > 0 ? stops[i - 1].at : at, job.at] };
      return { isRouted, points: i > 0 ? route : routeAhead(route, at) };
    });
  }
}
