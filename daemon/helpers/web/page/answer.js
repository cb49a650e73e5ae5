// The answer about a place: who owns it, by which route, at what cost, and who comes next. It is
// kept up to date while it is open.

import { ask, now } from './poller.js';
import { byId, setChildren, setFacts, setText } from './dom.js';
import { showPlace } from './place.js';
import * as words from './words.js';

const TOPMOST = 1e6; // above the vehicles
// Seconds.
const LEAST_PAUSE = 1, AGE_WORTH_TELLING = 5;
const NOT_NOW = ['too_soon', 'too_large', 'no_daemon']; // refusals that say nothing of the place

// A daemon of 1.0 gives no route, and its trips are straight.
function pointsOf(trip, vehicle, to) {
  if (trip.route) return trip.route.map(({ east, north }) => [east, north]);
  return vehicle && vehicle.at ? [vehicle.at, to] : [];
}

function lengthOf(points) {
  return points.slice(1).reduce((sum, [x, y], i) => sum + Math.hypot(x - points[i][0], y - points[i][1]), 0);
}

function describeCost({ energy, time }, unit) {
  return `${words.energy(energy, unit)}${time === null ? '' : ` in ${words.duration(time)}`}`;
}

function describeTrip(reply, route, swarm) {
  const { runner_up: second, heading, speed, time, energy_unit: unit, charge_left: left } = reply;
  const secondName = second && `${second.id}${swarm.isAlive(second.id) ? '' : ' (lost)'}`;
  return [
    ['Energy', words.energy(reply.energy, unit)],
    ['Charge left', Number.isFinite(left) && words.percent(left)],
    ['Time', time === null ? 'any: in slack water, slower is cheaper' : words.duration(time)],
    ['Route', `${words.length(lengthOf(route))}${reply.crosses_land ? ', crossing land' : ''}`],
    ['Steer', speed > 0 ? `${words.bearing(heading)} at ${words.speed(speed)}` : time > 0 && 'no need: drift'],
    ['Runner-up', second ? `${secondName}\n${describeCost(second, unit)}` : 'none'],
  ];
}

// Gives a `title`, and any of `remarks`, `facts`, `route` and `secondRoute`.
function describe({ point, owner, second }, swarm) {
  if (!owner) return { title: 'Asking…' };
  const { ok, reply } = owner;
  if (reply.code === 'unreachable') return { title: 'No vehicle can reach this place', remarks: [reply.message] };
  if (reply.code === 'no_position') return { title: 'No vehicle has a position' };
  if (!ok) return { title: 'No answer', remarks: [reply.message] };

  const isLost = !swarm.isAlive(reply.owner), route = pointsOf(reply, swarm.member(reply.owner), point);
  const passedOver = reply.passed_over || [];
  const isSecondRight = second && reply.runner_up && second.reply.id === reply.runner_up.id;
  return {
    title: `${reply.owner} owns this place${isLost ? ', but is lost' : ''}`,
    remarks: [
      isLost && 'Its water is held for it, but it will not come.',
      !reply.inside && 'The place is outside the shared water.',
      passedOver.length > 0 && `Cheaper, but short of charge: ${passedOver.join(', ')}.`,
      reply.beyond_forecast && 'The trip outlasts the forecast of the currents.',
    ],
    facts: describeTrip(reply, route, swarm),
    route,
    secondRoute: isSecondRight ? pointsOf(second.reply, swarm.member(second.reply.id), point) : [],
  };
}

function describeZone(zone, { serverTime }) {
  return { title: 'This water is closed', remarks: [words.closure(zone, serverTime)] };
}

// The map has only the water that keeps the clearance.
function describeLand({ clearance }) {
  return {
    title: `This is land${clearance > 0 ? ', or too near it' : ''}`,
    remarks: ['Or it is outside the swarm’s area. It has no owner.',
              clearance > 0 && `Routes keep ${words.length(clearance)} from the shore and from zones.`],
  };
}

const UNANSWERED = { owner: null, basis: null, isUrgent: true };

export class Answer {
  constructor(chart, swarm) {
    this.chart = chart;
    this.swarm = swarm;
    this.secondRoute = chart.addLine('second-route');
    this.route = ['route-casing', 'route'].map(className => chart.addLine(className));
    const icon = L.divIcon({ className: 'target', iconSize: [0, 0] });
    this.pin = L.marker([0, 0], { icon, interactive: false, keyboard: false, zIndexOffset: TOPMOST });
    this.question = null;
    byId('trip-close').onclick = () => this.open(null);
    document.addEventListener('keydown', event => event.key === 'Escape' && this.open(null));
  }

  get point() {
    return this.question && this.question.point;
  }

  // Null closes it.
  open(point) {
    if (this.question && this.question.asking) this.question.asking.abort();
    this.question = point && { point, dueAt: 0, ...UNANSWERED };
    byId('trip').hidden = !point;
    if (!point) byId('trip-add').open = false;
    if (point) this.pin.setLatLng(this.chart.toMap(point)).addTo(this.chart.map);
    else this.pin.remove();
    this.update();
    byId('trip').scrollIntoView({ block: 'nearest' });
  }

  update() {
    const { question } = this;
    if (!question) return this.show({ title: '' });
    showPlace(byId('trip-place'), question.point, this.swarm.status.origin);
    const zone = this.chart.zones.at(question.point), isLand = !zone && this.chart.isLand(question.point);
    byId('trip-add').hidden = !this.swarm.hasControl || isLand;
    if (zone) return this.show(describeZone(zone, this.swarm));
    if (isLand) return this.show(describeLand(this.swarm.status));
    this.keepUp(question);
    if (this.swarm.isCutOff && !question.owner) return this.show({ title: 'No answer until contact returns' });
    this.show(describe(question, this.swarm), question.owner && now() - question.trueAt);
  }

  keepUp(question) {
    const { swarm } = this, { owner, asking } = question;
    if (owner && owner.ok && !swarm.member(owner.reply.owner)) Object.assign(question, UNANSWERED);
    if (swarm.isCutOff) {
      if (asking) asking.abort();
      Object.assign(question, { basis: null, isUrgent: true });
    } else if (question.basis === swarm.answerBasis) {
      question.trueAt = now();
    } else if (!asking && now() >= question.dueAt) {
      this.askOwner(question);
    }
  }

  // The server may put off a question that is not urgent, to spare the daemon.
  async askOwner(question) {
    const basis = this.swarm.answerBasis, askedAt = now(), [east, north] = question.point;
    const { signal } = question.asking = new AbortController();
    const learn = news => {
      Object.assign(question, news);
      this.update();
    };
    const owner = await ask(question.isUrgent ? 'api/owner' : 'owner-again', { east, north }, signal);
    if (owner && NOT_NOW.includes(owner.reply.code)) {
      learn({ isUrgent: false });
    } else if (owner) {
      const { id } = owner.reply.runner_up || {};
      learn({ owner, basis, trueAt: askedAt, isUrgent: false });
      if (id) learn({ second: await ask('api/trip', { east, north, id }, signal) });
    }
    learn({ asking: null, dueAt: now() + LEAST_PAUSE });
  }

  show({ title, remarks = [], facts = [], route = [], secondRoute = [] }, age = 0) {
    setText(byId('trip-title'), title);
    setChildren(byId('trip-remarks'), ['p'], remarks.filter(Boolean));
    setText(byId('trip-age'), age > AGE_WORTH_TELLING ? `This answer is ${words.age(age)} old.` : '');
    setFacts(byId('trip-facts'), facts);
    for (const line of this.route) line.draw(route);
    this.secondRoute.draw(secondRoute);
  }
}
