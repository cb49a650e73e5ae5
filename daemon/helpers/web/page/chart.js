// The Leaflet map: its view, the water and the cells.

import { byId, reconcile, setText } from './dom.js';
import { globeFrame, planeFrame } from './frame.js';

const PANES = ['water', 'cells', 'arrows', 'lines']; // from the bottom up, under the markers
const FIRST_PANE_DEPTH = 401;
const DEEPEST_TILES = 19;

const SPECK_RATIO = 40;    // vehicles that span less of the water could not be told apart
const LEAST_MARGIN = 50;   // metres, round a lone vehicle
const PADDING = [16, 16];  // pixels

// The box round some points of the plane, whose x is east and whose y is north.
export const boundsOf = points => L.bounds(points.map(point => L.point(point)));
const shoresOf = polygon => polygon.flatMap(piece => piece[0]);
const longerSide = bounds => Math.max(bounds.getSize().x, bounds.getSize().y);

// Leaflet rounds every corner to a whole pixel, which makes a curve ragged.
const SmoothMap = L.Map.extend({
  latLngToLayerPoint(place) {
    return this.project(L.latLng(place)).subtract(this.getPixelOrigin());
  },
});

export class Chart {
  // `redraw` is called when the view has to be chosen anew.
  constructor({ status, tiles, tiles_credit: credit }, redraw) {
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
    if (hasTiles) this.addTiles(tiles, credit);

    this.water = [];
    this.fill = this.add(L.polygon, 'water', 'water');
    this.shore = this.add(L.polygon, 'lines', 'shore');
    this.outline = this.add(L.polygon, 'lines', 'outline');
    this.cells = new Map();

    // The view keeps the swarm in sight until the user moves it.
    this.isFollowing = true;
    this.fitted = null;
    this.map.on('dragstart zoomstart', () => { this.isFollowing = this.isFitting; });
    const refit = () => {
      this.fitted = null;
      redraw();
    };
    this.map.on('resize', refit);
    byId('fit').onclick = () => {
      this.isFollowing = true;
      refit();
    };
  }

  addTiles(url, credit) {
    L.tileLayer(url, { maxNativeZoom: DEEPEST_TILES, maxZoom: this.frame.options.maxZoom }).addTo(this.map);
    byId('map').classList.add('has-tiles');
    byId('credit').hidden = !credit;
    setText(byId('credit'), credit || '');
  }

  // An empty polygon or polyline, which the style sheet paints.
  add(shape, pane, className) {
    return shape([], { pane, className, interactive: false, smoothFactor: 0.3 }).addTo(this.map);
  }

  // Takes a point, or lists of them to any depth.
  toMap(points) {
    return typeof points[0] === 'number' ? this.frame.toMap(points) : points.map(part => this.toMap(part));
  }

  setWater(polygon) {
    this.water = polygon;
    this.fill.setLatLngs(this.toMap(polygon));
    this.shore.setLatLngs(this.toMap(polygon));
    byId('map').classList.toggle('has-land', polygon.length > 0);
  }

  draw(vehicles) {
    const owners = vehicles.filter(vehicle => vehicle.cell);
    reconcile(this.cells, owners, {
      create: () => ({ layer: this.add(L.polygon, 'cells', 'cell') }),
      remove: drawn => drawn.layer.remove(),
      update: (drawn, { cell, colour, state }) => {
        const fillColor = state === 'held' ? 'url(#hatch)' : colour;
        if (drawn.layer.options.fillColor !== fillColor) drawn.layer.setStyle({ fillColor });
        if (drawn.cell !== cell) drawn.layer.setLatLngs(this.toMap(cell.polygon));
        drawn.cell = cell;
      },
    });

    const { cell } = owners.find(owner => owner.isChosen) || owners.find(owner => owner.isOwn) || {};
    if (cell !== this.outlined) this.outline.setLatLngs(cell ? this.toMap(cell.polygon) : []);
    this.outlined = cell;
    if (this.isFollowing) this.follow(vehicles.filter(vehicle => vehicle.at).map(vehicle => vehicle.at));
  }

  // The box that the cells fill, or null while there are none.
  get cellBounds() {
    const corners = [...this.cells.values()].flatMap(drawn => shoresOf(drawn.cell.polygon));
    return corners.length > 0 ? boundsOf(corners) : null;
  }

  // The view holds still unless the water changes or a vehicle would leave it.
  follow(positions) {
    const subject = this.cells.size > 0 ? this.water : positions.length > 0;
    const inView = position => this.map.getBounds().contains(this.toMap(position));
    if (this.fitted === subject && positions.every(inView)) return;
    this.fitted = subject;

    const shown = this.chooseView(positions);
    if (!shown) return;
    this.isFitting = true;
    this.map.fitBounds(this.toMap([[shown.min.x, shown.min.y], [shown.max.x, shown.max.y]]),
                       { padding: PADDING, animate: false });
    this.isFitting = false;
  }

  chooseView(positions) {
    const water = this.water.length > 0 ? boundsOf(shoresOf(this.water)) : this.cellBounds;
    if (positions.length === 0) return water;
    const fleet = boundsOf(positions), spread = longerSide(fleet);
    if (water && (spread === 0 || spread * SPECK_RATIO > longerSide(water))) {
      return water.extend(fleet.min).extend(fleet.max);
    }
    const margin = spread > 0 ? spread : LEAST_MARGIN;
    return L.bounds(fleet.min.subtract([margin, margin]), fleet.max.add([margin, margin]));
  }

  bringIntoView(position) {
    if (this.map.getBounds().contains(this.toMap(position))) return;
    this.isFollowing = false;
    this.map.panTo(this.toMap(position));
  }
}
