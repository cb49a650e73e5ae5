// The list of vehicles. The one that is picked opens, to show where it is and what it will do.

import { append, byId, reconcile, setClass, setFacts, setText } from './dom.js';
import { jobRows } from './job_list.js';
import { dotClass } from './markers.js';
import { showPlace } from './place.js';
import * as words from './words.js';

const STOPS_SHOWN = 30;
const SHORT_LIST = 16; // vehicles: a longer one scrolls by itself, so that the jobs stay near

// Why a vehicle has no water: in a word for its row, and in full.
const SERVICES = {
  out: ['out of service', 'out: someone took it out'],
  low: ['low charge', 'low: its charge will only just get it home'],
  undescribed: ['undescribed', 'out: it has no description, and the swarm has'],
};

function describeState({ state, service, isOwn, isObserver, cell }) {
  if (state === 'unplaced') return isObserver ? 'observer' : 'no position';
  if (state !== 'live') return state;
  if (SERVICES[service]) return SERVICES[service][0];
  return cell && cell.shadowed_by !== null ? 'shadowed' : isOwn ? 'this one' : '';
}

function describePlan({ stops, time }) {
  return `${words.count(stops.length, 'job')}${Number.isFinite(time) ? `, done in ${words.wait(time)}` : ''}`;
}

function describeVehicle({ at, age, state, charge, service, isHeld, cell, plan }, unit) {
  const isGone = state === 'lost' || state === 'left';
  return [
    [isGone ? 'Last seen' : 'Last fix', at ? `${words.age(age)} ago` : 'none'],
    ['Water', isHeld ? 'held for it, in case it returns' : cell && cell.shadowed_by && `behind ${cell.shadowed_by}`],
    ['Charge', Number.isFinite(charge) && words.percent(charge)],
    ['Service', SERVICES[service] && SERVICES[service][1]],
    ['Plan', plan && describePlan(plan)],
    ['Energy', plan && words.energy(plan.energy, unit)],
    ['Charge left', plan && Number.isFinite(plan.charge_left) && words.percent(plan.charge_left)],
  ];
}

export class Roster {
  // These are called with the id of a row that is clicked: a vehicle's, or a job's in its plan.
  constructor(choose, chooseJob) {
    this.choose = choose;
    this.entries = new Map();
    this.details = byId('vehicle');
    this.place = byId('vehicle-place');
    this.facts = byId('vehicle-facts');
    this.drawStops = jobRows(byId('vehicle-stops'), chooseJob);
    this.details.remove();
  }

  // The lost come first, where they cannot be missed.
  draw(vehicles, { status, jobs }) {
    const rank = ({ state }) => ({ lost: -1, left: 1 })[state] || 0;
    byId('vehicles').classList.toggle('has-charge', vehicles.some(({ charge }) => Number.isFinite(charge)));
    byId('roster').classList.toggle('is-long', vehicles.length > SHORT_LIST);
    reconcile(this.entries, [...vehicles].sort((a, b) => rank(a) - rank(b)), {
      create: vehicle => this.createEntry(vehicle),
      remove: ({ group }) => group.remove(),
      update: updateEntry,
    });

    const chosen = vehicles.find(vehicle => vehicle.isChosen);
    if (!chosen) return this.details.remove();
    const { group } = this.entries.get(chosen.id);
    if (this.details.parentNode !== group) group.append(this.details);
    showPlace(this.place, chosen.at, status.origin);
    setFacts(this.facts, describeVehicle(chosen, status.energy_unit));
    this.drawStops(chosen.plan ? chosen.plan.stops.slice(0, STOPS_SHOWN) : [], jobs.chosen);
  }

  showChosen() {
    if (this.details.parentNode) this.details.parentNode.scrollIntoView({ block: 'nearest' });
  }

  createEntry({ id }) {
    const group = append(byId('vehicles'), 'tbody'), row = append(group, 'tr');
    const button = append(append(row, 'td'), 'button');
    const dot = append(button, 'i');
    const label = append(button, 'span');
    setText(append(label, 'bdi'), id);
    const state = append(label, 'small', 'state');
    row.dataset.id = id;
    row.onclick = () => this.choose(id);
    const [charge, water, plan, age] = ['charge', 'area', 'tour', 'age'].map(name => append(row, 'td', name));
    return { group, button, dot, state, plan, charge, water, age };
  }
}

function updateEntry({ group, button, dot, state, plan, charge, water, age }, vehicle, index) {
  const standing = group.parentNode.tBodies[index];
  if (standing !== group) standing.before(group);
  const isLow = vehicle.service === 'low';
  setClass(group, `${vehicle.state}${isLow ? ' is-low' : ''}${vehicle.isChosen ? ' is-chosen' : ''}`);
  button.setAttribute('aria-expanded', vehicle.isChosen);
  setClass(dot, dotClass(vehicle));
  dot.style.setProperty('--colour', vehicle.colour);
  setText(state, describeState(vehicle));
  setText(plan, vehicle.plan ? `${vehicle.plan.stops.length} · ${words.wait(vehicle.plan.time)}` : '–');
  setText(charge, words.percent(vehicle.charge));
  setText(water, words.area(vehicle.cell && vehicle.cell.area));
  setText(age, words.age(vehicle.age));
}
