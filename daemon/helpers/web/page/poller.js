// Polls the server for the layers of the map, which say what to draw.
//
// It asks again and again, rather than hold a stream open: a browser allows only six connections to
// a server, so a seventh tab would hang.

const PAUSE_MS = 150;
const RETRY_MS = 1000;
const PATIENCE_MS = 30000; // for a large shore over a slow link
const LONGEST_SILENCE = 3; // seconds: the server hears from the daemon five times in one

export const now = () => Date.now() / 1000;
const sleep = ms => new Promise(resolve => setTimeout(resolve, ms));

// Gives the JSON of the response, whatever its status, or null if none comes before the signal.
export async function ask(path, values, signal) {
  try {
    const response = await fetch(`${path}?${new URLSearchParams(values)}`, { signal });
    return { ok: response.ok, reply: await response.json() };
  } catch {
    return null;
  }
}

// Posts a change. Gives the `reply`, or a `failure` in words.
export async function order(method, params) {
  const doubt = 'No answer came, so this may or may not have been done. Look at the jobs before you try again.';
  try {
    const response = await fetch(`api/${method}`, { method: 'POST', body: JSON.stringify(params),
                                                    headers: { 'Content-Type': 'application/json' } });
    const reply = await response.json();
    if (response.ok) return { reply };
    return { failure: reply.code === 'no_daemon' ? doubt : `Refused: ${reply.message.replace(/^job 1: /, '')}` };
  } catch {
    return { failure: doubt };
  }
}

export class Poller {
  // `listeners` has a function for each layer, which is called with each new body.
  constructor(listeners) {
    this.listeners = listeners;
    this.editions = {};
    this.hasFailed = false; // at the last reading
    this.swarmStoredAt = now();
    this.beginWatch();
  }

  // Silence counts only from here, since the server asks nothing while no page reads.
  beginWatch() {
    this.watchedSince = this.askedAt = this.answeredAt = this.cellsFreshAt = now();
  }

  get isServerSilent() {
    return this.hasFailed || now() - this.answeredAt > LONGEST_SILENCE;
  }

  // As the server last told it, so that a silent server is not taken for a silent daemon.
  get isSwarmOld() {
    return this.askedAt - this.swarmStoredAt > LONGEST_SILENCE;
  }

  get isDaemonSilent() {
    return this.isSwarmOld && this.askedAt - this.watchedSince > LONGEST_SILENCE;
  }

  // A tab that nobody sees asks nothing.
  async follow(afterReading) {
    for (;;) {
      if (document.hidden) {
        await new Promise(resolve => document.addEventListener('visibilitychange', resolve, { once: true }));
        this.beginWatch();
        continue;
      }
      await this.read();
      afterReading();
      await sleep(this.hasFailed ? RETRY_MS : PAUSE_MS);
    }
  }

  async read() {
    const askedAt = now(), patience = new AbortController();
    const timer = setTimeout(() => patience.abort(), PATIENCE_MS);
    const { ok, reply } = await ask('board', this.editions, patience.signal) || {};
    clearTimeout(timer);
    if (ok && this.isServerSilent) this.beginWatch();
    this.hasFailed = !ok;
    if (!ok) return;

    Object.assign(this, { askedAt, answeredAt: now() });
    if (reply.swarm) this.swarmStoredAt = askedAt - reply.swarm.age;
    if (reply.cells && (reply.cells.is_current || reply.cells.body)) this.cellsFreshAt = now();
    for (const [name, listen] of Object.entries(this.listeners)) {
      const layer = reply[name];
      if (layer && layer.body && listen(layer.body) !== false) this.editions[name] = layer.edition;
    }
  }
}
