// Adds a job at the place that is pinned. A click on the water alone never does.

import { byId, setText } from './dom.js';
import { order } from './poller.js';

// A field that is left empty is left out.
function readJob(form, [east, north]) {
  const fields = [...new FormData(form)].map(([name, text]) => [name, text.trim()]).filter(([, text]) => text);
  const { within, duration, needs, ...texts } = Object.fromEntries(fields);
  return {
    east, north, ...texts,
    within: within && within * 60,
    duration: duration && duration * 60,
    needs: needs && needs.split(/[\s,]+/).filter(Boolean),
  };
}

// `answer` has the `point` that is pinned. `added` is called with the new job.
export function listenForJobs(answer, added) {
  const form = byId('job-form'), submit = byId('job-submit'), details = byId('trip-add');
  details.ontoggle = () => {
    setText(byId('job-form-failure'), '');
    if (details.open) form.scrollIntoView({ block: 'nearest' });
  };
  form.onsubmit = async event => {
    event.preventDefault();
    submit.disabled = true;
    const { reply, failure } = await order('add_jobs', { jobs: [readJob(form, answer.point)] });
    submit.disabled = false;
    setText(byId('job-form-failure'), failure || '');
    if (failure) return byId('job-form-failure').scrollIntoView({ block: 'nearest' });
    form.reset();
    added(reply.jobs[0]);
  };
}
