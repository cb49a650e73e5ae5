// The header, and the panel beside the map: the warnings, the settings and the list of vehicles.

import { append, byId, reconcile, setChildren, setClass, setFacts, setText } from './dom.js';
import { dotClass } from './markers.js';
import * as words from './words.js';

function describeState({ state, isOwn, cell }) {
  if (state === 'unplaced') return 'no position';
  if (state !== 'live') return state;
  return cell && cell.shadowed_by !== null ? 'shadowed' : isOwn ? 'this one' : '';
}

function describeCurrent({ flow }, field, varies) {
  const text = varies ? `up to ${words.speed(field.fastest)}` : words.flow(flow);
  return flow.set_by ? `${text}, set by ${flow.set_by}` : text;
}

function describeMetric({ metric, cruise_speed: cruise }) {
  return `least ${metric}${cruise > 0 ? `, cruising at ${words.speed(cruise)}` : ''}`;
}

function describeMembers(vehicles) {
  const troubles = ['held', 'stale'].map(state => [state, vehicles.filter(vehicle => vehicle.state === state).length]);
  const told = troubles.filter(([, number]) => number > 0).map(([state, number]) => `${number} ${state}`);
  return [words.count(vehicles.length, 'vehicle'), ...told].join(', ');
}

export class Panel {
  // `choose` is called with the id of a row that is clicked.
  constructor(choose) {
    this.choose = choose;
    this.rows = new Map();
  }

  draw(swarm, vehicles, arrows) {
    const { status } = swarm;
    const title = swarm.isFile ? 'Fleet file' : status.swarm;
    setText(byId('title'), title);
    setText(byId('subtitle'), swarm.isFile ? describeMembers(vehicles) : `as ${status.id} sees it`);
    setText(document.querySelector('title'), `${title} · Evoron`);

    byId('warnings').hidden = byId('warning-count').hidden = status.warnings.length === 0;
    setText(byId('warning-count'), words.count(status.warnings.length, 'warning'));
    setChildren(byId('warning-list'), ['li'], status.warnings);

    const water = [...swarm.cells.values()].reduce((sum, cell) => sum + cell.area, 0);
    setFacts(byId('facts'), [
      ['Swarm', !swarm.isFile && describeMembers(vehicles)],
      ['Water', water > 0 && words.area(water)],
      ['Current', describeCurrent(status, arrows.field, Boolean(arrows.sampled))],
      ['Date', status.currents && words.date(status.currents.date)],
      ['Shared by', describeMetric(status)],
      ['Routes', status.engine === 'marching' ? `round land (${words.length(status.resolution)} grid)` : 'straight'],
    ]);

    setText(byId('legend-stale'), `stale: no fix for ${words.duration(swarm.staleAfter)}`);
    byId('legend-arrow').hidden = !(arrows.field.fastest > 0);
    setText(byId('legend-current'), `current, up to ${words.speed(arrows.field.fastest)}`);
    reconcile(this.rows, vehicles, {
      create: vehicle => this.createRow(vehicle),
      remove: ({ row }) => row.remove(),
      update: updateRow,
    });
  }

  createRow({ id }) {
    const row = append(byId('vehicles'), 'tr');
    const button = append(append(row, 'td'), 'button');
    const dot = append(button, 'i');
    setText(append(button, 'span'), id);
    button.title = row.dataset.id = id;
    row.onclick = () => this.choose(id);
    const [state, water, age] = ['state', 'area', 'age'].map(name => append(row, 'td', name));
    return { row, dot, state, water, age };
  }
}

function updateRow({ row, dot, state, water, age }, vehicle, index) {
  const standing = row.parentNode.children[index];
  if (standing !== row) standing.before(row);
  setClass(row, `${vehicle.state}${vehicle.isChosen ? ' is-chosen' : ''}`);
  setClass(dot, dotClass(vehicle));
  dot.style.setProperty('--colour', vehicle.colour);
  setText(state, describeState(vehicle));
  setText(water, words.area(vehicle.cell && vehicle.cell.area));
  setText(age, words.age(vehicle.age));
}
