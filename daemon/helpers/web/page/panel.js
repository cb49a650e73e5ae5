// The header, and what the panel says of the swarm as a whole: the warnings and the settings.

import { byId, setChildren, setFacts, setText } from './dom.js';
import * as words from './words.js';

function describeCurrent({ flow }, field, varies) {
  const text = varies ? `up to ${words.speed(field.fastest)}` : words.flow(flow);
  return flow.set_by ? `${text}, set by ${flow.set_by}` : text;
}

function describeMetric({ metric, cruise_speed: cruise, energy_unit: unit }) {
  return `least ${metric}${cruise > 0 && unit !== 'Wh' ? `, cruising at ${words.speed(cruise)}` : ''}`;
}

// A member without a position, such as a shore station, is no vehicle.
function describeFleet(vehicles) {
  const tally = (...states) => vehicles.filter(({ at, state }) => at && states.includes(state)).length;
  const stale = tally('stale') > 0 ? ` (${tally('stale')} stale)` : '';
  const gone = ['lost', 'left'].filter(state => tally(state) > 0).map(state => `${tally(state)} ${state}`);
  return [words.count(tally('live', 'stale'), 'vehicle') + stale, ...gone].join(', ');
}

function describePlans({ jobs, status }) {
  const plans = [...jobs.plans.values()];
  const time = Math.max(...plans.map(plan => plan.time)), energy = plans.reduce((sum, plan) => sum + plan.energy, 0);
  if (!Number.isFinite(time)) return '';
  return `Done in ${words.wait(time)}, for ${words.energy(energy, status.energy_unit)}`;
}

export function drawPanel(swarm, vehicles, arrows, zones) {
  const { status } = swarm;
  const title = swarm.isFile ? 'Fleet file' : status.swarm;
  setText(byId('title'), title);
  setText(byId('subtitle'), swarm.isFile ? describeFleet(vehicles) : `as ${status.id} sees it`);
  setText(document.querySelector('title'), `${title} · Evoron`);

  const lost = vehicles.filter(({ at, state }) => at && state === 'lost').length;
  byId('lost-count').hidden = lost === 0;
  setText(byId('lost-count'), `${lost} lost`);
  byId('warnings').hidden = byId('warning-count').hidden = status.warnings.length === 0;
  setText(byId('warning-count'), words.count(status.warnings.length, 'warning'));
  setChildren(byId('warning-list'), ['li'], status.warnings);

  const water = [...swarm.cells.values()].reduce((sum, cell) => sum + cell.area, 0);
  setFacts(byId('facts'), [
    ['Swarm', !swarm.isFile && describeFleet(vehicles)],
    ['Water', water > 0 && words.area(water)],
    ['Closed', zones.map(zone => `${zone.id}, ${words.zoneTime(zone, swarm.serverTime)}`).join('\n')],
    ['Current', describeCurrent(status, arrows.field, Boolean(arrows.sampled))],
    ['Date', status.currents && words.date(status.currents.date)],
    ['Shared by', describeMetric(status)],
    ['Routes', status.engine === 'marching' ? `round land (${words.length(status.resolution)} grid)` : 'straight'],
  ]);

  setText(byId('jobs-summary'), describePlans(swarm));
  byId('hint-control').hidden = !swarm.hasControl;

  byId('legend-zone').hidden = zones.length === 0;
  byId('legend-gap').hidden = !arrows.field.hasGaps;
  setText(byId('legend-stale'), `stale: no fix for ${words.duration(swarm.staleAfter)}`);
  byId('legend-arrow').hidden = !(arrows.field.fastest > 0);
  setText(byId('legend-current'), `current, up to ${words.speed(arrows.field.fastest)}`);
}
