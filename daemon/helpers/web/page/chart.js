// The Leaflet map: the tiles, the water, the zones and the cells.

import { append, byId, reconcile, setText } from './dom.js';
import { globeFrame, planeFrame } from './frame.js';
import { addMarker } from './markers.js';

const PANES = ['water', 'cells', 'zones', 'arrows', 'plans', 'lines', 'jobs']; // from the bottom up, under the markers
const FIRST_PANE_DEPTH = 401;
const DEEPEST_TILES = 19;

const canvas = document.createElement('canvas').getContext('2d');

// The box round some points of the plane, whose x is east and whose y is north.
export const boundsOf = points => L.bounds(points.map(point => L.point(point)));
const shoresOf = polygon => polygon.flatMap(piece => piece[0]);

function pathOf(polygon) {
  const path = new Path2D();
  for (const ring of polygon.flat()) ring.forEach(([x, y], i) => i === 0 ? path.moveTo(x, y) : path.lineTo(x, y));
  return path;
}

const holds = (path, [east, north]) => canvas.isPointInPath(path, east, north, 'evenodd');

// The water that is closed for a while.
class Zones {
  constructor(chart) {
    this.chart = chart;
    this.all = [];
  }

  set(zones) {
    const { chart } = this;
    for (const { shape, marker } of this.all) [shape, marker].forEach(layer => layer.remove());
    this.all = zones.map(zone => {
      const shape = chart.add(L.polygon, 'zones', 'zone').setLatLngs(chart.toMap(zone.polygon));
      const { marker, html } = addMarker(chart.map, 'zone-name');
      setText(append(html, 'bdi'), zone.id);
      const box = shape.getBounds();
      marker.setLatLng([box.getNorth(), box.getCenter().lng]);
      return { ...zone, shape, marker, path: pathOf(zone.polygon) };
    });
  }

  at(point) {
    return this.all.find(({ path }) => holds(path, point));
  }
}

// Leaflet rounds every corner to a whole pixel, which makes a curve ragged.
const SmoothMap = L.Map.extend({
  latLngToLayerPoint(place) {
    return this.project(L.latLng(place)).subtract(this.getPixelOrigin());
  },
});

export class Chart {
  constructor({ status, tiles, tiles_credit: credit }) {
    const hasTiles = Boolean(tiles && status.origin);
    this.frame = hasTiles ? globeFrame(status.origin) : planeFrame;
    this.map = new SmoothMap('map', {
      ...this.frame.options,
      center: this.frame.toMap([0, 0]),
      zoom: this.frame.options.maxZoom - 8,
      zoomSnap: 0,
      zoomControl: false,
      attributionControl: false, // It would take the credit for markup.
      tap: false,                // It doubles each click in Safari.
    });
    PANES.forEach((name, i) => { this.map.createPane(name).style.zIndex = FIRST_PANE_DEPTH + i; });
    L.control.zoom({ position: 'topright' }).addTo(this.map);
    L.control.scale({ imperial: false, maxWidth: 140 }).addTo(this.map);
    this.tileTrouble = tiles && !hasTiles && 'Tiles need an origin, and this swarm has none.';
    if (hasTiles) this.addTiles(tiles, credit);

    this.water = [];
    this.fill = this.add(L.polygon, 'water', 'water');
    this.shore = this.add(L.polygon, 'lines', 'shore');
    this.outline = this.add(L.polygon, 'lines', 'outline');
    this.cells = new Map();
    this.zones = new Zones(this);
  }

  addTiles(url, credit) {
    const failed = new Set(); // of the tiles in view
    const note = ({ type, tile }) => {
      if (type === 'tileerror' && tile.isConnected) failed.add(tile);
      else failed.delete(tile);
      this.tileTrouble = failed.size > 0 && 'The tile server refuses, or cannot be reached. The rest is up to date.';
      byId('map').classList.toggle('has-tiles', failed.size === 0);
    };
    L.tileLayer(url, { maxNativeZoom: DEEPEST_TILES, maxZoom: this.frame.options.maxZoom })
      .on('tileload tileerror tileunload', note).addTo(this.map);
    byId('credit').hidden = !credit;
    setText(byId('credit'), credit || '');
  }

  // An empty polygon or polyline, which the style sheet paints.
  add(shape, pane, className) {
    return shape([], { pane, className, interactive: false, smoothFactor: 0.3 }).addTo(this.map);
  }

  // A line that is painted only when it changes, since that paints the whole map again.
  addLine(className) {
    const layer = this.add(L.polyline, 'lines', className);
    let drawn = '';
    const draw = points => {
      if (String(points) !== drawn) layer.setLatLngs(this.toMap(points));
      drawn = String(points);
    };
    return { draw };
  }

  // Takes a point, or lists of them to any depth.
  toMap(points) {
    return typeof points[0] === 'number' ? this.frame.toMap(points) : points.map(part => this.toMap(part));
  }

  setWater(polygon) {
    this.water = polygon;
    this.waterPath = pathOf(polygon);
    this.fill.setLatLngs(this.toMap(polygon));
    this.shore.setLatLngs(this.toMap(polygon));
    byId('map').classList.toggle('has-land', polygon.length > 0);
  }

  isLand(point) {
    return this.water.length > 0 && !holds(this.waterPath, point);
  }

  // The box that is in `view`, and the size of a `pixel` in metres.
  get extent() {
    const size = this.map.getSize();
    const view = boundsOf([[0, 0], [size.x, 0], [0, size.y], size].map(
      corner => this.frame.toPlane(this.map.containerPointToLatLng(corner))));
    return { view, pixel: Math.max(view.getSize().x / size.x, view.getSize().y / size.y) };
  }

  draw(vehicles) {
    const owners = vehicles.filter(vehicle => vehicle.cell);
    reconcile(this.cells, owners, {
      create: () => ({ layer: this.add(L.polygon, 'cells', 'cell') }),
      remove: drawn => drawn.layer.remove(),
      update: (drawn, { cell, colour, isHeld }) => {
        const fillColor = isHeld ? 'url(#hatch)' : colour;
        if (drawn.layer.options.fillColor !== fillColor) drawn.layer.setStyle({ fillColor });
        if (drawn.cell !== cell) drawn.layer.setLatLngs(this.toMap(cell.polygon));
        drawn.cell = cell;
      },
    });

    const { cell } = owners.find(owner => owner.isChosen) || owners.find(owner => owner.isOwn) || {};
    if (cell !== this.outlined) this.outline.setLatLngs(cell ? this.toMap(cell.polygon) : []);
    this.outlined = cell;
  }

  // The box round the water, or else round the cells, or null while there are neither.
  get waterBounds() {
    const polygons = this.water.length > 0 ? [this.water] : [...this.cells.values()].map(drawn => drawn.cell.polygon);
    const corners = polygons.flatMap(shoresOf);
    return corners.length > 0 ? boundsOf(corners) : null;
  }
}
