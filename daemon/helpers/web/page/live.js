// Joins the poller to the map and the panel, and judges whether what they show can be trusted.

import { Arrows } from './arrows.js';
import { Poller, now } from './poller.js';
import { Chart } from './chart.js';
import { Markers } from './markers.js';
import { showCondition } from './notice.js';
import { Panel } from './panel.js';
import { Swarm } from './swarm.js';
import { Trip } from './trip.js';
import * as words from './words.js';

// Seconds. The server hears from the daemon five times in one.
const LONGEST_SILENCE = 3, LONGEST_CELL_DELAY = 5;
const TICK_MS = 500; // keeps the ages running while nothing is heard

const swarm = new Swarm();
const panel = new Panel(choose);
let display = null; // made from the first layer, which says how to project
let projection = null;
let toldAt = null;
let daemonFailure = null, cellsFailure = null;
let isChanged = false;

// A layer that comes before the map is made is refused, and so is sent again.
const onceMade = listen => body => {
  if (display) listen(body);
  isChanged = true;
  return display !== null;
};

const poller = new Poller({
  swarm: takeSwarm,
  water: onceMade(polygon => display.chart.setWater(polygon)),
  arrows: onceMade(layer => display.arrows.setSamples(layer)),
  stations: onceMade(stations => swarm.addStations(stations)),
  cells: onceMade(cells => {
    cellsFailure = cells.error;
    swarm.setCells(cells.error ? [] : cells);
  }),
});

function takeSwarm(layer) {
  daemonFailure = layer.error;
  if (layer.error) return;
  const wanted = JSON.stringify([layer.tiles, layer.tiles && layer.status.origin]);
  if (display && wanted !== projection) location.reload();
  if (!display) {
    const chart = new Chart(layer, draw);
    display = { chart, arrows: new Arrows(chart), markers: new Markers(chart), trip: new Trip(chart, swarm) };
  }
  projection = wanted;
  swarm.setMembers(layer);
  isChanged = true;
}

function choose(id) {
  swarm.chosen = id === swarm.chosen ? null : id;
  const { at } = swarm.members.find(member => member.id === id);
  if (at) display.chart.bringIntoView(at);
  draw();
}

function lost(title, cause) {
  const shown = display ? `The map is ${words.age(now() - toldAt)} old, and will` : 'The map will';
  const text = `${shown} recover by itself.\n${cause}`;
  return { link: 'Lost', isLost: true, title, text };
}

function judge() {
  if (poller.failure) return lost('The server is lost', poller.failure);
  if (daemonFailure) return lost('The daemon is lost', daemonFailure.message);
  const isSilent = !swarm.isFile && now() - poller.swarmStoredAt > LONGEST_SILENCE;
  const hasWaited = now() - poller.watchedSince > LONGEST_SILENCE;
  if (isSilent && hasWaited) return lost('The daemon is lost', 'It does not answer.');
  if (isSilent || !display) return { link: 'Connecting' };

  const link = swarm.isFile ? 'File' : 'Live';
  if (cellsFailure) return { link, title: 'The cells cannot be drawn', text: cellsFailure.message };
  if (!swarm.members.some(member => member.at)) return { link, title: 'No vehicle has a position yet' };
  if (now() - poller.cellsFreshAt > LONGEST_CELL_DELAY) {
    return { link, title: 'Working out the cells', text: swarm.cells.size > 0 ? 'Those shown are out of date.' : '' };
  }
  return { link };
}

function draw() {
  isChanged = false;
  if (!display) return;
  const vehicles = swarm.vehicles(toldAt);
  display.chart.draw(vehicles);
  display.arrows.draw(swarm.status.flow, swarm.cells);
  display.markers.draw(vehicles);
  display.trip.draw();
  panel.draw(swarm, vehicles, display.arrows);
}

function refresh() {
  if (!daemonFailure) toldAt = poller.swarmStoredAt;
  const condition = judge();
  if (isChanged || condition.isLost) draw();
  showCondition(condition);
}

setInterval(() => document.hidden || refresh(), TICK_MS);
poller.follow(refresh);
