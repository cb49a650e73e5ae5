"""How soon a move shows on the live map, and what open pages cost the daemon."""

import random
import time
from contextlib import ExitStack, closing

from browser import Browser
from figures import heading, percentile, row
from harness import Swarm, wait_for
from processes import bytes_written, cpu_seconds
from serving import Server

VEHICLES, SIDE, STEP = 32, 3000, 40
MOVES = 24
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


if __name__ == "__main__":
    main()
