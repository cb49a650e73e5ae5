// A click on the water: who owns the place, by which route, at what cost, and who comes next.

import { ask, now } from './poller.js';
import { byId, setFacts, setText } from './dom.js';
import * as words from './words.js';

const TOPMOST = 20000; // above the vehicles
const AGE_WORTH_TELLING = 5; // seconds

// A daemon of 1.0 gives no route, and its trips are straight.
function pointsOf(trip, from, to) {
  if (trip.route) return trip.route.map(({ east, north }) => [east, north]);
  return from ? [from, to] : [];
}

function lengthOf(points) {
  return points.slice(1).reduce((sum, [x, y], i) => sum + Math.hypot(x - points[i][0], y - points[i][1]), 0);
}

function describeCost({ energy, time }) {
  return time === null ? words.energy(energy) : `${words.energy(energy)} in ${words.duration(time)}`;
}

function describeOwner(reply, points) {
  const { runner_up: second, heading, speed, time } = reply;
  return [
    ['Energy', words.energy(reply.energy)],
    ['Time', time === null ? 'any: in slack water, slower is cheaper' : words.duration(time)],
    ['Route', `${words.length(lengthOf(points))}${reply.crosses_land ? ', crossing land' : ''}`],
    ['Steer', speed > 0 ? `${words.bearing(heading)} at ${words.speed(speed)}` : time > 0 && 'no need: drift'],
    ['Runner-up', second ? `${second.id}\n${describeCost(second)}` : 'none'],
  ];
}

export class Trip {
  constructor(chart, swarm) {
    this.chart = chart;
    this.swarm = swarm;
    this.secondRoute = chart.add(L.polyline, 'lines', 'second-route');
    this.route = ['route-casing', 'route'].map(className => chart.add(L.polyline, 'lines', className));
    const icon = L.divIcon({ className: 'target', iconSize: [0, 0] });
    this.target = L.marker([0, 0], { icon, interactive: false, keyboard: false, zIndexOffset: TOPMOST });
    this.question = null; // the latest, since answers may come out of order
    chart.map.on('click', event => this.open(chart.frame.toPlane(event.latlng)));
    byId('trip-close').onclick = () => this.close();
    document.addEventListener('keydown', event => event.key === 'Escape' && this.close());
  }

  close() {
    this.question = null;
    for (const layer of [this.secondRoute, ...this.route]) layer.setLatLngs([]);
    this.target.remove();
    byId('trip').hidden = true;
    byId('hint').hidden = false;
  }

  async open(point) {
    this.close();
    const place = { east: point[0], north: point[1] };
    const question = this.question = { note: words.place(place), askedAt: now() };
    this.target.setLatLng(this.chart.toMap(point)).addTo(this.chart.map);
    byId('trip').hidden = false;
    byId('hint').hidden = true;
    byId('trip').scrollIntoView({ block: 'nearest' });
    this.show('Asking…', []);

    const owner = await this.ask(question, 'api/owner', place);
    if (!owner) return;
    if (!owner.ok) {
      question.note = owner.reply.message;
      this.show(owner.reply.code === 'unreachable' ? 'No vehicle can reach this place' : 'No answer', []);
      return;
    }
    this.showOwner(owner.reply, point);

    const id = owner.reply.runner_up && owner.reply.runner_up.id;
    const second = id && await this.ask(question, 'api/trip', { ...place, id });
    if (second && second.ok) {
      this.secondRoute.setLatLngs(this.chart.toMap(pointsOf(second.reply, this.positionOf(id), point)));
    }
  }

  // Gives null if another click has come meanwhile.
  async ask(question, path, values) {
    const answer = await ask(path, values).catch(() => ({ reply: { message: 'The server does not answer.' } }));
    return question === this.question ? answer : null;
  }

  positionOf(id) {
    return (this.swarm.members.find(member => member.id === id) || {}).at;
  }

  showOwner(reply, point) {
    const points = pointsOf(reply, this.positionOf(reply.owner), point);
    for (const layer of this.route) layer.setLatLngs(this.chart.toMap(points));
    if (reply.route) this.question.note = words.place(reply.route[reply.route.length - 1]);
    if (!reply.inside) this.question.note += ', outside the shared water';
    this.show(`${reply.owner} owns this place`, describeOwner(reply, points));
  }

  show(title, facts) {
    setText(byId('trip-title'), title);
    setFacts(byId('trip-facts'), facts);
    this.draw();
  }

  // The answer is not asked for again, so it says how old it is.
  draw() {
    if (!this.question) return;
    const age = now() - this.question.askedAt;
    const isOld = age > AGE_WORTH_TELLING && !this.swarm.isFile;
    setText(byId('trip-note'), this.question.note);
    setText(byId('trip-age'), isOld ? ` · asked ${words.age(age)} ago` : '');
  }
}
