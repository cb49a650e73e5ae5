// The job that is picked: who does it and when, or why it waits. With --control it can be cancelled.

import { byId, setChildren, setFacts, setText } from './dom.js';
import { isFinished } from './jobs.js';
import { showPlace } from './place.js';
import { order } from './poller.js';
import * as words from './words.js';

function describeStanding(job, plan) {
  const { standing, vehicle } = job;
  if (standing === 'planned') {
    const place = plan ? plan.stops.indexOf(job) + 1 : 0;
    return `Planned for ${vehicle}${place > 0 ? `, as stop ${place} of ${plan.stops.length}` : ''}`;
  }
  return { taken: `Taken by ${vehicle}`, done: `Done by ${vehicle}`, cancelled: 'Cancelled',
           waiting: 'Waiting', new: 'Not planned yet' }[standing];
}

function describeDeadline(job, serverTime) {
  if (isFinished(job) || !Number.isFinite(job.due)) return null;
  const left = job.due - serverTime;
  return left < 0 ? `passed ${words.wait(-left)} ago` : `in ${words.wait(left)}`;
}

function describeLateness({ late, state, due }, serverTime) {
  if (!late) return null;
  if (state === 'done') return 'It was done late.';
  return due < serverTime ? 'It is late, and is still to be done.' : 'It will be late, and is still to be done.';
}

export class JobCard {
  // `choose` is called with null when it is closed, and `redraw` when the job is cancelled.
  constructor(chart, swarm, choose, redraw) {
    Object.assign(this, { chart, swarm, jobs: swarm.jobs, redraw });
    byId('job-close').onclick = () => choose(null);
    document.addEventListener('keydown', ({ key }) => key === 'Escape' && this.jobs.chosen !== null && choose(null));
    byId('job-cancel').onclick = () => this.askIfSure(true);
    byId('job-keep').onclick = () => this.askIfSure(false);
    byId('job-confirm').onclick = () => this.cancel();
  }

  // The safe answer gets the focus, and lies where the first click fell.
  askIfSure(isAsking) {
    this.isAsking = isAsking;
    this.draw();
    byId(isAsking ? 'job-keep' : 'job-cancel').focus();
  }

  async cancel() {
    const id = this.jobs.chosen, { reply, failure } = await order('cancel_job', { id });
    if (reply) this.jobs.addOwnChange(reply, this.swarm.serverTime);
    if (id === this.jobs.chosen) Object.assign(this, { isAsking: false, failure });
    this.redraw();
    byId('job-title').focus({ preventScroll: true });
  }

  // Takes the focus to the card, and when that closes gives it back.
  reveal() {
    Object.assign(this, { isAsking: false, failure: null });
    const hadFocus = byId('job').contains(document.activeElement);
    if (!hadFocus) this.opener = document.activeElement;
    this.draw();
    if (byId('job').hidden) return hadFocus && this.opener && this.opener.focus();
    byId('job-title').focus({ preventScroll: true });
    byId('job').scrollIntoView({ block: 'nearest' });
  }

  draw() {
    const job = this.jobs.all.get(this.jobs.chosen), { serverTime, hasControl, status } = this.swarm;
    byId('job').hidden = !job;
    if (!job) return;
    const why = job.standing === 'waiting' && `It waits, since ${words.reason(job)}.`;
    const zone = why && this.chart.zones.at(job.at);
    setText(byId('job-id'), job.id);
    setChildren(byId('job-remarks'), ['p'], [why, zone && words.closure(zone, serverTime),
                                             describeLateness(job, serverTime)].filter(Boolean));
    setFacts(byId('job-facts'), [
      ['State', describeStanding(job, this.jobs.plans.get(job.vehicle))],
      ['Arrival', !isFinished(job) && words.arrival(job.eta)],
      ['Deadline', describeDeadline(job, serverTime)],
      ['Stay', job.duration > 0 && words.wait(job.duration)],
      ['Needs', (job.needs || []).join(', ')],
      ['Only for', job.only],
      ['Note', job.note],
      ['Result', job.result],
    ]);
    showPlace(byId('job-place'), job.at, status.origin);
    byId('job-actions').hidden = !hasControl || isFinished(job);
    byId('job-cancel').hidden = this.isAsking;
    byId('job-keep').hidden = byId('job-confirm').hidden = !this.isAsking;
    setText(byId('job-failure'), this.failure || '');
  }
}
