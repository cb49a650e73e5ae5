// What is known of the swarm, gathered from the layers.

import { now } from './poller.js';

// Paul Tol's "light" scheme, which colour-blind eyes can tell apart.
const PALETTE = ['#77aadd', '#ee8866', '#44bb99', '#eedd88', '#ffaabb', '#99ddff', '#bbcc33'];

const STALE_AFTER = 30; // seconds: half of what a fix from gpsd lasts by default

export class Swarm {
  constructor() {
    this.status = null;
    this.members = [];
    this.cells = new Map();
    this.stations = new Map();
    this.colours = new Map();
    this.chosen = null; // the id that the user has picked
  }

  setMembers({ status, own, peers }) {
    this.status = status;
    this.isFile = !own;
    this.members = own ? [{ ...own, isOwn: true }, ...peers] : peers;
    const placed = new Set(this.members.filter(member => member.at).map(member => member.id));
    for (const id of this.stations.keys()) if (!placed.has(id)) this.stations.delete(id);
  }

  setCells(cells) {
    this.cells = new Map(cells.map(cell => [cell.id, cell]));
    this.colours = recolour(cells, this.colours);
  }

  // A layer holds only the stations that the server has found so far in its round.
  addStations(stations) {
    for (const { id, at } of stations) this.stations.set(id, at);
  }

  // On a slow link, news of a healthy peer may take as long as the timeout.
  get staleAfter() {
    return Math.max(STALE_AFTER, this.status.timeout || 0);
  }

  // The ages run on from when the daemon last told them.
  vehicles(toldAt) {
    const elapsed = this.isFile ? 0 : Math.max(now() - toldAt, 0);
    return this.members.map(({ id, at, age, state, isOwn }) => {
      const ageNow = age === null ? null : age + elapsed;
      const freshness = !at ? 'unplaced' : ageNow > this.staleAfter ? 'stale' : 'live';
      return {
        id, at, isOwn,
        age: ageNow,
        state: state === 'held' ? 'held' : freshness,
        isChosen: id === this.chosen,
        cell: this.cells.get(id),
        station: this.stations.get(id),
        colour: this.colours.get(id) || '#fff',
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
