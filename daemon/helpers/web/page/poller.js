// Polls the server for the layers of the map, which say what to draw.
//
// It asks again and again, rather than hold a stream open: a browser allows only six connections to
// a server, so a seventh tab would hang.

const PAUSE_MS = 150;
const RETRY_MS = 1000;
const PATIENCE_MS = 30000; // for a large shore over a slow link

export const now = () => Date.now() / 1000;
const sleep = ms => new Promise(resolve => setTimeout(resolve, ms));

// Gives the JSON of the response, whatever its status. It throws if the server cannot be reached.
export async function ask(path, values) {
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), PATIENCE_MS);
  try {
    const response = await fetch(`${path}?${new URLSearchParams(values)}`, { signal: abort.signal });
    return { ok: response.ok, reply: await response.json() };
  } finally {
    clearTimeout(timer);
  }
}

export class Poller {
  // `listeners` has a function for each layer, which is called with each new body.
  constructor(listeners) {
    this.listeners = listeners;
    this.editions = {};
    this.failure = null; // why the last reading failed
    this.swarmStoredAt = this.cellsFreshAt = this.watchedSince = now();
  }

  // A tab that nobody sees asks nothing.
  async follow(afterReading) {
    for (;;) {
      if (document.hidden) {
        await new Promise(resolve => document.addEventListener('visibilitychange', resolve, { once: true }));
        this.cellsFreshAt = this.watchedSince = now();
        continue;
      }
      await this.read();
      afterReading();
      await sleep(this.failure ? RETRY_MS : PAUSE_MS);
    }
  }

  async read() {
    const askedAt = now();
    const { ok, reply } = await ask('board', this.editions).catch(
      () => ({ reply: { message: 'evoronctl serve does not answer.' } }));
    this.failure = ok ? null : reply.message;
    if (!ok) return;

    if (reply.swarm) this.swarmStoredAt = askedAt - reply.swarm.age;
    if (reply.cells && (reply.cells.is_current || reply.cells.body)) this.cellsFreshAt = askedAt;
    for (const [name, listen] of Object.entries(this.listeners)) {
      const layer = reply[name];
      if (layer && layer.body && listen(layer.body) !== false) this.editions[name] = layer.edition;
    }
  }
}
