"""How soon a move shows on the live map, and what open pages cost the daemon."""

import random
import time
from contextlib import ExitStack, closing

from browser import Browser
from figures import heading, percentile, row
from harness import Swarm, wait_for
from missions import add, job, take
from processes import bytes_written, cpu_seconds
from serving import Server

VEHICLES, SIDE, STEP = 32, 3000, 40
MOVES, JOBS = 24, 2000
ROUNDS, SECONDS, MOVE_PERIOD = 5, 3, 0.1
NOISE = 1.1  # of the ratio between two runs that ask the same

# Notes when the dot of a vehicle has moved, and when the cells have followed.
WATCH = """
    const dot = document.querySelector(`.vehicle [data-id="${arguments[0]}"]`).parentNode;
    const cells = [...document.querySelectorAll('.cell')];
    const shapes = () => cells.map(cell => cell.getAttribute('d')).join();
    const before = [dot.style.transform, shapes()];
    window.shown = new Promise(resolve => {
        const times = [];
        const observer = new MutationObserver(() => {
            if (!times[0] && dot.style.transform !== before[0]) times[0] = Date.now() / 1000;
            if (!times[1] && shapes() !== before[1]) times[1] = Date.now() / 1000;
            if (!times[0] || !times[1]) return;
            observer.disconnect();
            resolve(times);
        });
        observer.observe(document.getElementById('map'), { subtree: true, attributes: true });
    });
"""

# Polls the server with the page's own code, but draws nothing: twenty maps would fill the cores.
OPEN_UNDRAWN_PAGE = """
    import('./poller.js').then(({ Poller }) => {
        const listeners = { swarm() {}, water() {}, cells() {}, arrows() {}, stations() {},
                            zones() {}, jobs() {}, routes() {} };
        new Poller(listeners).follow(arguments[0]);
    });
"""


def nudge(daemon):
    """Toward the middle, so that the view holds still."""
    at = daemon.call("position")["position"]
    daemon.call("set_position", north=at["north"], ttl=0,
                east=at["east"] + (STEP if at["east"] < 0 else -STEP))


def time_move(browser, observer, mover):
    def has_heard():
        return observer.call("position", id=mover.id)["position"] != before

    before = mover.call("position")["position"]
    browser.evaluate(WATCH, mover.id)
    start = time.time()
    nudge(mover)
    wait_for(has_heard, "the gossip", every=0.01)
    heard = time.time()
    dot, cells = browser.driver.execute_async_script("window.shown.then(arguments[0])")
    return heard - start, dot - start, cells - start


def report_delays(browser, daemons, rng):
    observer = daemons[0]
    delays = []
    for mover in rng.sample(daemons, MOVES):
        time.sleep(0.3 + rng.random())
        delays.append(time_move(browser, observer, mover))
    heading(f"From a move of any of {VEHICLES} vehicles, with the default gossip",
            "median", "longest", "target")
    names = "The serving daemon has heard of it", "Its dot has moved", "The cells have followed"
    for index, (name, times) in enumerate(zip(names, zip(*delays))):
        row(name, f"{percentile(times, 50):.2f} s", f"{max(times):.2f} s", "1 s" if index else "",
            met=max(times) <= 1 if index else None)


def measure_round(daemon):
    start, cpu, written = time.monotonic(), cpu_seconds(daemon), bytes_written(daemon)
    with daemon.connect() as client:
        for step in range(round(SECONDS / MOVE_PERIOD)):
            client.call("set_position", east=step, north=0, ttl=0)
            time.sleep(max(start + (step + 1) * MOVE_PERIOD - time.monotonic(), 0))
    return (cpu_seconds(daemon) - cpu) / SECONDS, (bytes_written(daemon) - written) / SECONDS


def measure_cost(daemon):
    """Medians, since the server asks less often whenever the computer is busy."""
    rounds = [measure_round(daemon) for _ in range(ROUNDS)]
    return [percentile(figures, 50) for figures in zip(*rounds)]


def report_costs(browser, server, daemon):
    costs = []
    with ExitStack() as streams:
        for page in range(1, 21):
            if page > 1:
                browser.driver.execute_async_script(OPEN_UNDRAWN_PAGE)
            streams.enter_context(closing(server.events()))
            if page in (2, 20):
                costs.append(measure_cost(daemon))
    heading("A moving daemon's work, with as many streams of /events as pages",
            "2 pages", "20 pages", "target")
    (few_cpu, few_bytes), (many_cpu, many_bytes) = costs
    row("Share of a core", f"{few_cpu:.2%}", f"{many_cpu:.2%}", "no more",
        met=many_cpu <= few_cpu * NOISE)
    row("Answers and events", f"{few_bytes / 1000:.0f} kB/s", f"{many_bytes / 1000:.0f} kB/s",
        "no more", met=many_bytes <= few_bytes * NOISE)


def time_takes(daemon):
    """As mission software asks. Gives the daemon's share of a core, and the longest answer."""
    start, cpu, waits = time.monotonic(), cpu_seconds(daemon), []
    while time.monotonic() < start + ROUNDS * SECONDS:
        asked = time.monotonic()
        daemon.call("take_job")
        waits.append(time.monotonic() - asked)
        time.sleep(MOVE_PERIOD)
    return (cpu_seconds(daemon) - cpu) / (time.monotonic() - start), max(waits)


def report_jobs(browser, rng):
    def place():
        return rng.uniform(-SIDE / 2, SIDE / 2), rng.uniform(-SIDE / 2, SIDE / 2)

    with Swarm() as swarm:
        # The first plans, so the last has no work but the page's and its vehicle's.
        *_, daemon = (swarm.start(f"auv{n}", place(), cruise_speed=1) for n in range(4))
        swarm.await_agreement()
        add(daemon, *(job(f"j{n}", *place()) for n in range(JOBS)))
        take(daemon)
        closed_cpu, closed_wait = time_takes(daemon)
        with Server("--socket", daemon.socket) as server:
            browser.open(server.url)
            browser.await_text("#jobs-unfinished", str(JOBS))
            open_cpu, open_wait = time_takes(daemon)
    heading(f"A vehicle that knows {JOBS:,} jobs", "no page", "a page", "target")
    row("Share of a core", f"{closed_cpu:.1%}", f"{open_cpu:.1%}", "")
    row("The longest take_job", f"{closed_wait:.2f} s", f"{open_wait:.2f} s", "1 s",
        met=open_wait <= 1)


def main():
    rng = random.Random(1)
    with Swarm() as swarm, Browser() as browser:
        daemons = [swarm.start(f"auv{n}", [rng.uniform(-SIDE / 2, SIDE / 2) for _ in range(2)],
                               flow={"speed": 0.5, "toward": 90}, cruise_speed=1)
                   for n in range(VEHICLES)]
        swarm.await_agreement()
        with Server("--socket", daemons[0].socket) as server:
            browser.open(server.url)
            browser.await_count(".cell", VEHICLES)
            report_delays(browser, daemons, rng)
            report_costs(browser, server, daemons[0])
    with Browser() as browser:
        report_jobs(browser, rng)


if __name__ == "__main__":
    main()
