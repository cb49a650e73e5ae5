// Joins the board to the map and the panel, and judges whether what they show can be trusted.

import { Arrows } from './arrows.js';
import { Board, now } from './poller.js';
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
let layers = null; // made from the first sheet, which says how to project
let projection = null;
let toldAt = null;
let daemonFailure = null, cellsFailure = null;
let isChanged = false;

// A sheet that comes before the map is made is refused, and so is sent again.
const onceMade = listen => body => {
  if (layers) listen(body);
  isChanged = true;
  return layers !== null;
};

const board = new Board({
  swarm: takeSwarm,
  water: onceMade(polygon => layers.chart.setWater(polygon)),
  arrows: onceMade(sheet => layers.arrows.setSamples(sheet)),
  stations: onceMade(stations => swarm.addStations(stations)),
  cells: onceMade(cells => {
    cellsFailure = cells.error;
    swarm.setCells(cells.error ? [] : cells);
  }),
});

function takeSwarm(sheet) {
  daemonFailure = sheet.error;
  if (sheet.error) return;
  const wanted = JSON.stringify([sheet.tiles, sheet.tiles && sheet.status.origin]);
  if (layers && wanted !== projection) location.reload();
  if (!layers) {
    const chart = new Chart(sheet, draw);
    layers = { chart, arrows: new Arrows(chart), markers: new Markers(chart), trip: new Trip(chart, swarm) };
  }
  projection = wanted;
  swarm.setMembers(sheet);
  isChanged = true;
}

function choose(id) {
  swarm.chosen = id === swarm.chosen ? null : id;
  const { at } = swarm.members.find(member => member.id === id);
  if (at) layers.chart.bringIntoView(at);
  draw();
}

function lost(title, cause) {
  const shown = layers ? `The map is ${words.age(now() - toldAt)} old, and will` : 'The map will';
  const text = `${shown} recover by itself.\n${cause}`;
  return { link: 'Lost', isLost: true, title, text };
}

function judge() {
  if (board.failure) return lost('The server is lost', board.failure);
  if (daemonFailure) return lost('The daemon is lost', daemonFailure.message);
  const isSilent = !swarm.isFile && now() - board.swarmPostedAt > LONGEST_SILENCE;
  const hasWaited = now() - board.watchedSince > LONGEST_SILENCE;
  if (isSilent && hasWaited) return lost('The daemon is lost', 'It does not answer.');
  if (isSilent || !layers) return { link: 'Connecting' };

  const link = swarm.isFile ? 'File' : 'Live';
  if (cellsFailure) return { link, title: 'The cells cannot be drawn', text: cellsFailure.message };
  if (!swarm.members.some(member => member.at)) return { link, title: 'No vehicle has a position yet' };
  if (now() - board.cellsFreshAt > LONGEST_CELL_DELAY) {
    return { link, title: 'Working out the cells', text: swarm.cells.size > 0 ? 'Those shown are out of date.' : '' };
  }
  return { link };
}

function draw() {
  isChanged = false;
  if (!layers) return;
  const vehicles = swarm.vehicles(toldAt);
  layers.chart.draw(vehicles);
  layers.arrows.draw(swarm.status.flow, swarm.cells);
  layers.markers.draw(vehicles);
  layers.trip.draw();
  panel.draw(swarm, vehicles, layers.arrows);
}

function refresh() {
  if (!daemonFailure) toldAt = board.swarmPostedAt;
  const condition = judge();
  if (isChanged || condition.isLost) draw();
  showCondition(condition);
}

setInterval(() => document.hidden || refresh(), TICK_MS);
board.follow(refresh);
