// Chooses what the map shows. It keeps the fleet and its plans in sight until the user moves it.

import { boundsOf } from './chart.js';
import { byId } from './dom.js';
import { isFinished } from './jobs.js';

const LEAST_MARGIN = 50;  // metres
const PADDING = [24, 24]; // pixels
const RIM = 0.1;          // the share of the view, on each side, where the controls may hide a vehicle
const DAY = 86400;        // seconds

const longerSide = bounds => Math.max(bounds.getSize().x, bounds.getSize().y);

// One that has left, or was lost long ago, may be far from today's work.
const isInFleet = ({ at, state, age }) => at && state !== 'left' && !(state === 'lost' && age > DAY);

// The whole water, unless the fleet would then be small in it.
function chooseView(positions, water) {
  if (positions.length === 0) return water;
  const fleet = boundsOf(positions), spread = longerSide(fleet);
  const whole = water && boundsOf([water.min, water.max, fleet.min, fleet.max]);
  if (whole && (spread === 0 || spread > longerSide(whole) / 2)) return whole;
  const margin = Math.max(spread / Math.sqrt(positions.length) / 2, LEAST_MARGIN); // about half a cell
  return L.bounds(fleet.min.subtract([margin, margin]), fleet.max.add([margin, margin]));
}

export class Camera {
  // `redraw` is called when the view has to be chosen anew.
  constructor(chart, redraw) {
    this.chart = chart;
    this.isFollowing = true;
    this.fitted = null;
    const refit = () => {
      this.fitted = null;
      redraw();
    };
    chart.map.on('movestart', () => { this.isFollowing = this.isFitting; });
    chart.map.on('resize', refit);
    byId('fit').onclick = () => {
      this.isFollowing = true;
      refit();
    };
    byId('fit-water').onclick = () => {
      this.show(chart.waterBounds);
      this.isFollowing = false;
    };
  }

  // The view holds still unless the water changes or one of them would leave it.
  follow(vehicles, jobs) {
    if (!this.isFollowing) return;
    const { chart } = this, positions = vehicles.filter(isInFleet).map(vehicle => vehicle.at);
    for (const job of jobs.all.values()) if (job.vehicle && !isFinished(job)) positions.push(job.at);
    const subject = chart.cells.size > 0 ? chart.water : positions.length > 0;
    const view = chart.map.getBounds();
    if (this.fitted === subject && positions.every(at => view.contains(chart.toMap(at)))) return;
    this.fitted = subject;
    this.show(chooseView(positions, chart.waterBounds));
  }

  show(box) {
    if (!box) return;
    this.isFitting = true;
    this.chart.map.fitBounds(this.chart.toMap([[box.min.x, box.min.y], [box.max.x, box.max.y]]),
                             { padding: PADDING, animate: false });
    this.isFitting = false;
  }

  bringIntoView(position) {
    const { map } = this.chart, place = this.chart.toMap(position);
    if (!map.getBounds().pad(-RIM).contains(place)) map.panTo(place, { animate: false });
  }
}
