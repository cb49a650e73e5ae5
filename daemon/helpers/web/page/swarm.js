// What is known of the swarm, gathered from the layers.

import { Jobs } from './jobs.js';
import { now } from './poller.js';

// Paul Tol's "light" scheme, which colour-blind eyes can tell apart.
const PALETTE = ['#77aadd', '#ee8866', '#44bb99', '#eedd88', '#ffaabb', '#99ddff', '#bbcc33'];

// Seconds.
const STALE_AFTER = 30; // half of what a fix from gpsd lasts by default
const STATION_OLD_AFTER = 10; // from when the swarm was last as it was found for

const GONE = { held: 'lost', failed: 'lost', left: 'left' };

export class Swarm {
  constructor() {
    this.status = null;
    this.members = [];
    this.known = new Map(); // the members, and those that are gone
    this.cells = new Map();
    this.stations = new Map();
    this.colours = new Map();
    this.jobs = new Jobs();
    this.chosen = null; // the id that the user has picked
    this.isCutOff = false; // from the server or from the daemon
  }

  // `basis` changes with anything that the cells depend on, and `time` is on the server's clock.
  setMembers({ status, own, peers, lost, basis, time, has_control: hasControl }, toldAt) {
    Object.assign(this, { status, basis, time, toldAt, hasControl, isFile: !own });
    this.members = own ? [{ ...own, isOwn: true }, ...peers] : peers;
    this.answerBasis = String([basis, this.members.map(({ charge }) => Math.round(charge))]);

    // A daemon before 1.2 forgets the lost, and so may one that restarts, so the page remembers.
    const before = this.isFile ? [] : [...this.known.values()].filter(vehicle => vehicle.at);
    this.known = new Map();
    const add = vehicle => this.known.has(vehicle.id) || this.known.set(vehicle.id, { toldAt, ...vehicle });
    // One that is held without a position has its last place only among the lost.
    [...this.members.filter(({ at, state }) => at || state === 'alive'), ...lost].forEach(add);
    for (const old of before) add({ ...old, isOwn: false, state: old.state === 'left' ? 'left' : 'failed' });

    for (const [id, station] of this.stations) {
      if (!this.isAlive(id) || !this.known.get(id).at) this.stations.delete(id);
      if (station.basis === basis) station.time = time;
    }
  }

  setCells(cells) {
    this.cells = new Map(cells.map(cell => [cell.id, cell]));
    this.colours = recolour(cells, this.colours);
  }

  // A layer holds only the stations that the server has found so far in its round.
  addStations(stations) {
    for (const station of stations) if (this.isAlive(station.id)) this.stations.set(station.id, station);
  }

  member(id) {
    return this.members.find(member => member.id === id);
  }

  isAlive(id) {
    return this.known.has(id) && this.known.get(id).state === 'alive';
  }

  // On a slow link, news of a healthy peer may take as long as the timeout.
  get staleAfter() {
    return Math.max(STALE_AFTER, this.status.timeout || 0);
  }

  since(toldAt) {
    return this.isFile ? 0 : Math.max(now() - toldAt, 0);
  }

  get serverTime() {
    return this.time + this.since(this.toldAt);
  }

  // The ages run on from when the daemon last told them. One that has jobs does not wait at its station.
  vehicles() {
    const { serverTime, jobs: { plans } } = this;
    return [...this.known.values()].map(({ id, at, age, state, charge, service, isOwn, isObserver, toldAt }) => {
      const ageNow = age === null ? null : age + this.since(toldAt), station = this.stations.get(id) || {};
      return {
        id, at, charge, service, isOwn, isObserver,
        age: ageNow,
        state: GONE[state] || (!at ? 'unplaced' : ageNow > this.staleAfter ? 'stale' : 'live'),
        isHeld: state === 'held',
        isChosen: id === this.chosen,
        cell: this.cells.get(id),
        plan: plans.get(id),
        station: !plans.has(id) && station.at,
        isStationOld: serverTime - station.time > STATION_OLD_AFTER,
        colour: ((service || 'in') === 'in' && this.colours.get(id)) || '#fff',
      };
    });
  }
}

// A cell keeps its colour unless a neighbour has it too, so that the map does not flicker.
function recolour(cells, old) {
  const colours = new Map();
  const uses = new Map(PALETTE.map(colour => [colour, 0]));
  const rivals = (cell, colour) => cell.neighbours.filter(id => colours.get(id) === colour).length;
  const paint = (cell, colour) => {
    colours.set(cell.id, colour);
    uses.set(colour, uses.get(colour) + 1);
  };

  const crowdedFirst = [...cells].sort((a, b) => b.neighbours.length - a.neighbours.length);
  for (const cell of crowdedFirst) {
    if (old.has(cell.id) && rivals(cell, old.get(cell.id)) === 0) paint(cell, old.get(cell.id));
  }
  for (const cell of crowdedFirst.filter(cell => !colours.has(cell.id))) {
    const byMerit = (a, b) => rivals(cell, a) - rivals(cell, b) || uses.get(a) - uses.get(b);
    paint(cell, [...PALETTE].sort(byMerit)[0]);
  }
  return colours;
}
