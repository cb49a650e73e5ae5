// Joins the poller to the map and the panel, and judges whether what they show can be trusted.

import { Answer } from './answer.js';
import { Arrows } from './arrows.js';
import { Camera } from './camera.js';
import { Chart } from './chart.js';
import { JobCard } from './job_card.js';
import { listenForJobs } from './job_form.js';
import { JobList } from './job_list.js';
import { JobMarks } from './job_marks.js';
import { Markers } from './markers.js';
import { showCondition } from './notice.js';
import { drawPanel } from './panel.js';
import { listenForPlaces } from './pointing.js';
import { Poller, now } from './poller.js';
import { Roster } from './roster.js';
import { Swarm } from './swarm.js';
import * as words from './words.js';

const LONGEST_CELL_DELAY = 5; // seconds
const TICK_MS = 500; // keeps the ages running while nothing is heard

const swarm = new Swarm();
const { jobs } = swarm;
const roster = new Roster(choose, showJob), jobList = new JobList(jobs, showJob);
let display = null; // made from the first layer, which says how to project
let subject = null;
let daemonFailure = null, cellsFailure = null, jobsFailure = null;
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
  zones: onceMade(zones => display.chart.zones.set(zones)),
  jobs: onceMade(layer => {
    jobsFailure = layer.error;
    if (!layer.error) jobs.setLayer(layer);
  }),
  routes: onceMade(tours => jobs.addRoutes(tours)),
  cells: onceMade(cells => {
    cellsFailure = cells.error;
    swarm.setCells(cells.error ? [] : cells);
  }),
});

function makeDisplay(layer) {
  const chart = new Chart(layer), answer = new Answer(chart, swarm);
  listenForPlaces(chart, pointAt, rememberCard);
  listenForJobs(answer, job => {
    jobs.addOwnChange(job, swarm.serverTime);
    openCard(null, job.id);
  });
  return {
    chart, answer,
    camera: new Camera(chart, draw),
    arrows: new Arrows(chart),
    markers: new Markers(chart, choose),
    jobMarks: new JobMarks(chart, jobs),
    jobCard: new JobCard(chart, swarm, id => openCard(null, id), draw),
  };
}

// The panel has a card for a place or for a job, or neither.
function openCard(point, id) {
  if (point !== display.answer.point) display.answer.open(point);
  if (id === jobs.chosen) return;
  jobs.choose(id);
  display.jobCard.reveal();
  draw();
}

function rememberCard() {
  const { point } = display.answer, { chosen } = jobs;
  return () => openCard(point, chosen);
}

function pointAt(point) {
  const job = display.jobMarks.jobAt(point);
  openCard(job ? null : point, job ? job.id : null);
}

function showJob(id) {
  display.camera.bringIntoView(jobs.all.get(id).at);
  openCard(null, id);
}

function takeSwarm(layer) {
  daemonFailure = layer.error;
  if (layer.error) return;
  // Nothing that the page remembers holds for another swarm, or on another plane.
  const told = JSON.stringify([layer.tiles, layer.status.origin, layer.status.swarm]);
  if (display && told !== subject) location.reload();
  subject = told;
  swarm.setMembers(layer, poller.swarmStoredAt);
  display = display || makeDisplay(layer);
  isChanged = true;
}

function choose(id) {
  swarm.chosen = id === swarm.chosen ? null : id;
  const { at } = swarm.vehicles().find(vehicle => vehicle.isChosen) || {};
  if (at) display.camera.bringIntoView(at);
  draw();
  roster.showChosen();
}

function lost(title, cause, detail) {
  const shown = display && !swarm.isFile ? `The map is ${words.age(now() - swarm.toldAt)} old, and` : 'The map';
  return { link: 'No contact', isLost: true, title, text: `${cause} ${shown} needs no reload.`, detail };
}

function judge() {
  if (poller.isServerSilent) {
    return lost('Lost contact with the web server', 'Check your link to it. The vehicles may be fine.');
  }
  if (daemonFailure || (!swarm.isFile && poller.isDaemonSilent)) {
    return lost(display ? `Lost contact with Evoron on ${swarm.status.id}` : 'No contact with Evoron yet',
                'The web server answers, but the daemon there has stopped or is stuck.',
                daemonFailure && daemonFailure.message);
  }
  if (!display || (!swarm.isFile && poller.isSwarmOld)) return { link: 'Connecting' };

  const link = swarm.isFile ? 'File' : 'Live';
  if (cellsFailure) return { link, title: 'The cells cannot be drawn', text: cellsFailure.message };
  if (jobsFailure) return { link, title: 'The jobs are out of date', text: jobsFailure.message };
  if (!swarm.members.some(member => member.at)) return { link, title: 'No vehicle has a position' };
  if (now() - poller.cellsFreshAt > LONGEST_CELL_DELAY) {
    return { link, title: 'Working out the cells', text: swarm.cells.size > 0 ? 'Those shown are out of date.' : '' };
  }
  const { tileTrouble } = display.chart;
  return tileTrouble ? { link, title: 'The background chart is missing', text: tileTrouble } : { link };
}

function draw() {
  isChanged = false;
  if (!display) return;
  const vehicles = swarm.vehicles();
  display.chart.draw(vehicles);
  display.camera.follow(vehicles, jobs);
  display.arrows.draw(swarm.status.flow, swarm.cells);
  display.markers.draw(vehicles);
  display.jobMarks.draw(vehicles, swarm.status.engine !== 'marching');
  display.jobCard.draw();
  drawPanel(swarm, vehicles, display.arrows, display.chart.zones.all);
  roster.draw(vehicles, swarm);
  jobList.draw(swarm.status);
}

function refresh() {
  const condition = judge();
  swarm.isCutOff = Boolean(condition.isLost);
  if (isChanged || condition.isLost) draw();
  if (display) display.answer.update();
  showCondition(condition);
}

setInterval(() => document.hidden || refresh(), TICK_MS);
poller.follow(refresh);
