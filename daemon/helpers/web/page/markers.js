// The vehicles on the map, with their names and their stations.

import { append, byId, reconcile, setClass, setText } from './dom.js';
import * as words from './words.js';

// Pixels, as in chart.css.
const NAME_HEIGHT = 16, NAME_PADDING = 4;
const ROOMY = { reach: 9, fontSize: 13 }, CROWDED = { reach: 5, fontSize: 11 };
const AGE_FONT_SIZE = 11, RINGED_REACH = 14;

const ROOM_EACH = 110 * 110; // square pixels, below which the symbols shrink
const RANK_DEPTH = 10000; // more than Leaflet adds for a marker's place in the window
const NAME_LENGTH_MAX = 24;
const NAMES_TRIED_MAX = 400; // more would not fit, and the work grows with their square

const ruler = document.createElement('canvas').getContext('2d');
const fontFamily = getComputedStyle(document.body).fontFamily;

function measure(text, font) {
  ruler.font = `${font} ${fontFamily}`;
  return ruler.measureText(text).width;
}

export function addMarker(map, className) {
  const html = document.createElement('div');
  const icon = L.divIcon({ html, className, iconSize: [0, 0] });
  const marker = L.marker([0, 0], { icon, interactive: false, keyboard: false });
  return { marker: marker.addTo(map), html };
}

export function dotClass({ state, isOwn }) {
  return `dot ${state}${isOwn ? ' own' : ''}`;
}

// Which lies on top of which, and which gets its name first.
const rankBy = states => ({ isChosen, isOwn, state }) => 1 + states.length * (isChosen ? 2 : isOwn ? 1 : 0) +
  states.indexOf(state);
const height = rankBy(['left', 'stale', 'lost', 'live']), urgency = rankBy(['left', 'stale', 'live', 'lost']);

// A long id loses its middle, unless it would then read as another does.
function namesOf(vehicles) {
  const shorten = ([...letters]) => letters.length <= NAME_LENGTH_MAX ? letters :
    [...letters.slice(0, NAME_LENGTH_MAX / 2 - 1), '…', ...letters.slice(-NAME_LENGTH_MAX / 2)];
  const names = vehicles.map(({ id }) => shorten(id).join('')), uses = new Map();
  for (const name of names) uses.set(name, (uses.get(name) || 0) + 1);
  return names.map((name, i) => uses.get(name) > 1 ? vehicles[i].id : name);
}

export class Markers {
  // `choose` is called with the id of a name that is clicked.
  constructor(chart, choose) {
    this.chart = chart;
    this.choose = choose;
    this.dots = new Map();
    this.crosses = new Map();
    this.tethers = chart.addLine('tethers');
    this.placed = [];
    chart.map.on('moveend', () => this.placeNames());
  }

  draw(vehicles) {
    const { chart } = this;
    const remove = drawn => drawn.marker.remove();
    const move = ({ marker }, point) => {
      if (!marker.getLatLng().equals(chart.toMap(point))) marker.setLatLng(chart.toMap(point));
    };
    this.placed = vehicles.filter(vehicle => vehicle.at);
    const names = namesOf(this.placed);
    reconcile(this.dots, this.placed, {
      remove,
      create: vehicle => this.createDot(vehicle),
      update: (drawn, vehicle, index) => {
        move(drawn, vehicle.at);
        const depth = RANK_DEPTH * height(vehicle);
        if (drawn.marker.options.zIndexOffset !== depth) drawn.marker.setZIndexOffset(depth);
        setText(drawn.label, names[index]);
        setClass(drawn.html, `${vehicle.state}${vehicle.isChosen ? ' is-chosen' : ''}`);
        setClass(drawn.dot, dotClass(vehicle));
        drawn.dot.style.setProperty('--colour', vehicle.colour);
      },
    });

    const stationed = this.placed.filter(vehicle => vehicle.station);
    reconcile(this.crosses, stationed, {
      remove,
      create: () => this.createCross(),
      update: (drawn, vehicle) => {
        move(drawn, vehicle.station);
        setClass(drawn.html, vehicle.isStationOld ? 'is-old' : '');
      },
    });
    const tethered = stationed.filter(vehicle => !vehicle.isStationOld);
    this.tethers.draw(tethered.map(vehicle => [vehicle.at, vehicle.station]));
    this.placeNames();
  }

  createDot({ id }) {
    const { marker, html } = addMarker(this.chart.map, 'vehicle');
    html.dataset.id = id;
    html.onclick = () => this.choose(id);
    L.DomEvent.on(html, 'click dblclick', L.DomEvent.stopPropagation);
    const dot = append(html, 'i'), name = append(html, 'span', 'name');
    return { marker, html, dot, name, label: append(name, 'bdi'), age: append(name, 'small') };
  }

  createCross() {
    const drawn = addMarker(this.chart.map, 'station');
    append(drawn.html, 'i', 'cross');
    return drawn;
  }

  // Each name takes the first free side of its dot. One that finds none waits for a closer zoom.
  placeNames() {
    const { map } = this.chart;
    const screen = L.bounds([0, 0], map.getSize());
    const toPixel = point => map.latLngToContainerPoint(this.chart.toMap(point));
    const inView = this.placed.filter(vehicle => screen.contains(toPixel(vehicle.at)))
      .sort((a, b) => urgency(b) - urgency(a));
    const isCrowded = inView.length * ROOM_EACH > screen.max.x * screen.max.y;
    byId('map').classList.toggle('is-crowded', isCrowded);

    const { reach } = isCrowded ? CROWDED : ROOMY;
    const spot = point => L.bounds(toPixel(point).subtract([reach, reach]), toPixel(point).add([reach, reach]));
    const taken = inView.map(vehicle => spot(vehicle.at));
    const stations = isCrowded ? [] : inView.filter(vehicle => vehicle.station).map(vehicle => spot(vehicle.station));
    const named = new Set();
    for (const vehicle of inView.slice(0, NAMES_TRIED_MAX)) {
      const drawn = this.dots.get(vehicle.id), pixel = toPixel(vehicle.at);
      const isRinged = vehicle.isOwn || vehicle.isChosen;
      const sides = boxesAround(pixel, wordName(drawn, vehicle, isCrowded), isRinged ? RINGED_REACH : reach);
      const free = sides.filter(box => screen.contains(box) && isClear(box, taken));
      const box = free.find(box => isClear(box, stations)) || free[0] ||
        (vehicle.isChosen && (sides.find(box => screen.contains(box)) || sides[0]));
      if (!box) continue;
      taken.push(box);
      named.add(drawn);
      Object.assign(drawn.name.style, { left: `${box.min.x - pixel.x}px`, top: `${box.min.y - pixel.y}px` });
    }
    for (const drawn of this.dots.values()) drawn.name.hidden = !named.has(drawn);
  }
}

const isClear = (box, others) => !others.some(other => other.overlaps(box));

// Gives the width. Digits count as zeros and as two at least, so that a name does not hop about.
function wordName(drawn, vehicle, isCrowded) {
  const age = ` ${['lost', 'left'].includes(vehicle.state) ? `${vehicle.state}, ` : ''}${words.age(vehicle.age)}`;
  const showsAge = !isCrowded || vehicle.isChosen || vehicle.state === 'lost';
  setText(drawn.age, showsAge ? age : '');
  const { fontSize } = isCrowded ? CROWDED : ROOMY;
  const ageWidth = showsAge ? measure(age.replace(/\d\d?/, '00'), `${AGE_FONT_SIZE}px`) : 0;
  return measure(drawn.label.textContent, `600 ${fontSize}px`) + ageWidth + NAME_PADDING;
}

function boxesAround(pixel, width, reach) {
  const corners = [[reach, -NAME_HEIGHT / 2], [-reach - width, -NAME_HEIGHT / 2],
                   [-width / 2, -reach - NAME_HEIGHT], [-width / 2, reach]];
  return corners.map(corner => L.bounds(pixel.add(corner), pixel.add(corner).add([width, NAME_HEIGHT])));
}
