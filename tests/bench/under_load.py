"""What a vehicle's own trip takes while operators keep its daemon busy."""

import itertools
import threading
import time
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Callable, Iterator

from browser import Browser
from crowd import Crowd
from figures import heading, percentile, row
from harness import Daemon, Swarm, wait_for
from seas import ORIGIN, gyres, write_area, write_currents
from serving import Server

HALF_SIDE, GYRE_WIDTH, RESOLUTION = 3000, 1500, 15
FLEET = {"own": (-700, -600), "b": (1900, 800), "c": (-2100, 2000), "d": (900, -2200)}
TARGETS = {"A near target": (-400, -300), "A far target": (2200, 2100)}
TRIPS, PAUSE = 20, 0.25
ALLOWANCE = 0.05  # seconds, beyond twice the time alone


def start_vehicle(swarm: Swarm) -> Daemon:
    square = [(x * HALF_SIDE, y * HALF_SIDE) for x, y in [(-1, -1), (1, -1), (1, 1), (-1, 1)]]
    forecast = write_currents(swarm.dir / "gyres.nc", gyres(4, GYRE_WIDTH), times=[0],
                              reach=(HALF_SIDE + 200, HALF_SIDE + 200))
    own = swarm.start("own", FLEET["own"], origin=ORIGIN, metric="time", cruise_speed=1,
                      area=write_area(swarm.dir / "square.geojson", square), currents=forecast,
                      resolution=RESOLUTION, gossip={"timeout": 3600})
    # Real peers would march too, on CPUs that at sea are their own.
    with Crowd(own) as crowd:
        crowd.place({id: at for id, at in FLEET.items() if id != own.id})
    assert own.call("cell")["neighbours"]
    return own


def time_trips(daemon: Daemon, target: tuple[float, float]) -> list[float]:
    times = []
    with daemon.connect() as client:
        for _ in range(TRIPS):
            time.sleep(PAUSE)
            start = time.monotonic()
            client.call("trip", east=target[0], north=target[1])
            times.append(time.monotonic() - start)
    return times


@contextmanager
def repeating(step: Callable[[], object]) -> Iterator[None]:
    ending = threading.Event()

    def repeat() -> None:
        while not ending.is_set():
            step()

    thread = threading.Thread(target=repeat)
    thread.start()
    try:
        yield
        assert thread.is_alive(), "the load ended early"
    finally:
        ending.set()
        thread.join()


def load(stack: ExitStack, own: Daemon) -> None:
    """The vehicle sways between two spots, so the map and the own cell are never up to date."""
    east, north = FLEET[own.id]
    sway = itertools.cycle([RESOLUTION, 0])

    def move() -> None:
        own.call("set_position", east=east + next(sway), north=north)
        time.sleep(1)

    server = stack.enter_context(Server("--socket", own.socket))
    browser = stack.enter_context(Browser())
    browser.open(server.url)
    wait_for(lambda: server.layer("cells"), "the map")
    stack.enter_context(repeating(move))
    for id in list(FLEET)[:3]:
        stack.enter_context(repeating(partial(own.call, "station", id=id)))


def main() -> None:
    with Swarm() as swarm, ExitStack() as stack:
        own = start_vehicle(swarm)
        alone = {name: time_trips(own, target) for name, target in TARGETS.items()}
        load(stack, own)
        heading("A trip, with the map open and three stations being sought in gyres of 4 times the "
                "cruise speed", "alone", "under load", "target")
        for name, target in TARGETS.items():
            loaded = time_trips(own, target)
            for percent in 50, 95:
                before, after = percentile(alone[name], percent), percentile(loaded, percent)
                limit = 2 * before + ALLOWANCE
                row(f"{name}, {percent}th percentile",
                    *(f"{1000 * each:.0f} ms" for each in (before, after, limit)),
                    met=after <= limit)


if __name__ == "__main__":
    main()
