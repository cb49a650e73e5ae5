// Jobs as rows: the list in the panel, with its filters, and the stops of a vehicle's plan.

import { append, byId, reconcile, setClass, setText } from './dom.js';
import { isFinished } from './jobs.js';
import * as words from './words.js';

const PAGE = 12; // rows

const FILTERS = {
  unfinished: job => !isFinished(job),
  waiting: job => job.standing === 'waiting',
  late: job => job.late && !isFinished(job),
  finished: isFinished,
};

// What needs a person comes first, and then what happens next. Of the finished, the latest.
const RANKS = ['waiting', 'new', 'taken', 'planned', 'done'];
const rank = job => RANKS.indexOf(isFinished(job) ? 'done' : job.standing);
const byUrgency = (a, b) => rank(a) - rank(b) || (b.endSeenIn || 0) - (a.endSeenIn || 0) || (a.eta || 0) - (b.eta || 0);

const joined = (...parts) => parts.filter(Boolean).join(' · ');

function describeRow({ standing, vehicle, eta, late }) {
  const who = { waiting: 'waits', new: 'new', cancelled: 'cancelled', done: `done by ${vehicle}` }[standing];
  return joined(who || vehicle, !who && words.arrival(eta), late && 'late');
}

// Keeps a button in the list for each job. `choose` is called with the id of one that is clicked.
export function jobRows(list, choose) {
  const rows = new Map();
  const create = ({ id }) => {
    const item = append(list, 'li'), button = append(item, 'button');
    item.dataset.id = id;
    button.onclick = () => choose(id);
    const mark = append(button, 'i');
    setText(append(button, 'bdi'), id);
    const state = append(button, 'span', 'job-state');
    return { item, button, mark, state, why: append(button, 'small', 'why'), note: append(button, 'small') };
  };
  return (jobs, chosen) => {
    const focused = document.activeElement;
    reconcile(rows, jobs, {
      create,
      remove: ({ item }) => item.remove(),
      update: ({ item, button, mark, state, why, note }, job, index) => {
        if (list.children[index] !== item) list.children[index].before(item);
        setClass(button, `${job.standing}${job.late ? ' late' : ''}${job.id === chosen ? ' is-chosen' : ''}`);
        setClass(mark, `job-icon ${job.standing}`);
        setText(state, describeRow(job));
        setText(why, job.standing === 'waiting' ? words.reason(job) : '');
        setText(note, joined(job.result, job.note));
      },
    });
    if (focused !== document.activeElement && list.contains(focused)) focused.focus({ preventScroll: true });
  };
}

export class JobList {
  constructor(jobs, choose) {
    this.jobs = jobs;
    this.drawRows = jobRows(byId('job-rows'), choose);
    this.filter = 'unfinished';
    this.limit = PAGE;
    const show = (filter, limit) => {
      Object.assign(this, { filter, limit, edition: null });
      this.draw(this.status);
    };
    for (const name of Object.keys(FILTERS)) byId(`jobs-${name}`).onclick = () => show(name, PAGE);
    byId('job-search').oninput = () => show(this.filter, PAGE);
    byId('jobs-more').onclick = () => show(this.filter, this.limit * 3);
  }

  draw(status) {
    const { jobs } = this, { done = 0, cancelled = 0 } = status.jobs || {};
    const edition = String([jobs.edition, done + cancelled]);
    if (this.edition === edition) return;
    Object.assign(this, { edition, status });
    const all = [...jobs.all.values()].reverse(), search = byId('job-search');
    document.body.classList.toggle('has-jobs', all.length > 0);
    byId('jobs').hidden = byId('legend-jobs').hidden = all.length === 0;
    search.hidden = all.length <= PAGE && !search.value;

    const finished = all.filter(isFinished).length;
    for (const [name, test] of Object.entries(FILTERS)) {
      const button = byId(`jobs-${name}`);
      const count = name === 'finished' ? Math.max(finished, done + cancelled) : all.filter(test).length;
      button.hidden = count === 0 && name !== this.filter && name !== 'unfinished';
      button.setAttribute('aria-pressed', name === this.filter);
      setText(button.firstChild, String(count));
    }

    const sought = search.value.trim().toLowerCase();
    const isSought = job => [job.id, job.vehicle, job.note, job.result].join('\n').toLowerCase().includes(sought);
    const listed = all.filter(job => FILTERS[this.filter](job) && (!sought || isSought(job))).sort(byUrgency);
    this.drawRows(listed.slice(0, this.limit), jobs.chosen);
    byId('jobs-more').hidden = listed.length <= this.limit;
    setText(byId('jobs-more'), `Show more of the ${listed.length}`);
    const isPartial = this.filter === 'finished' && done + cancelled > finished;
    setText(byId('jobs-remark'), isPartial ? `The map keeps the last ${finished}. “evoronctl jobs --all” lists all.` :
      listed.length > 0 ? '' : sought ? 'None matches.' : 'None.');
  }
}
