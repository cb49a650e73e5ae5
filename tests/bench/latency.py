"""The socket's speed among 1,000 vehicles, at rest and while a client asks for the partition."""

import itertools
import multiprocessing
import os
import time

from crowd import Crowd, scattered
from figures import heading, row
from harness import BUILD, Swarm, run
from lakes import write_lake

VEHICLES, SIDE = 1000, 50_000
SECONDS = 10
CONFIG = {"flow": {"speed": 0.5, "toward": 90}, "origin": {"lat": 0, "lon": 0},
          "gossip": {"timeout": 3600}}


def ask_for_partitions(daemon, answered):
    with daemon.connect() as client:
        while True:
            assert len(client.call("partition")["cells"]) == VEHICLES
            answered.value += 1


def longest_waits(daemon, crowd):
    """Each includes the time that its own answer takes."""
    def gossip_a_move():
        crowd.send([("auv-0", (east := next(steps), 7))])
        while client.call("position", id="auv-0")["position"]["east"] != east:
            pass

    steps, end = itertools.count(), time.monotonic() + SECONDS
    actions = {"A gossiped move shows": gossip_a_move,
               "Another client gets the status": lambda: client.call("status"),
               "Another client gets the own cell": lambda: client.call("cell"),
               "Another client gets a peer's cell": lambda: client.call("cell", id="auv-1")}
    longest = dict.fromkeys(actions, 0)
    with daemon.connect() as client:
        while time.monotonic() < end:
            for name, action in actions.items():
                start = time.monotonic()
                action()
                longest[name] = max(longest[name], time.monotonic() - start)
            time.sleep(0.001)
    return longest


def report_round_trip(daemon, water):
    """Waking another core can cost more than the answer, so it is also timed on a single one."""
    every_core = os.sched_getaffinity(0)
    heading(f"Median round trip among {VEHICLES:,} vehicles in {water}, "
            f"with {len(daemon.neighbours())} neighbours",
            "bare echo", "evorond", "ratio", "target")
    for name, cores in ("On one core", {min(every_core)}), ("On any core", every_core):
        for pid in 0, daemon.process.pid:
            os.sched_setaffinity(pid, cores)
        ours, echo = map(float, run(BUILD / "tests/bench/round_trip", daemon.socket).stdout.split())
        row(name, f"{echo:.1f} us", f"{ours:.1f} us", f"{ours / echo:.2f}", "2",
            met=ours <= 2 * echo)


def report_waits(daemon, crowd, water):
    answered = multiprocessing.Value("i", 0)
    asker = multiprocessing.Process(target=ask_for_partitions, args=(daemon, answered), daemon=True)
    asker.start()
    waits = longest_waits(daemon, crowd)
    assert asker.is_alive() and answered.value > 0, "no partition was answered"
    asker.terminate()
    asker.join()
    heading(f"During {answered.value} partitions of {water}", "longest", "target")
    for name, wait in waits.items():
        row(name, f"{1000 * wait:.1f} ms", "50 ms", met=wait <= 0.05)


def main():
    for water in ("the box", "a lake with 100 islands"):
        with Swarm() as swarm:
            area = None if water == "the box" else write_lake(swarm.dir / "lake.json")
            daemon = swarm.start("own", (0, 0), area=area, **CONFIG)
            with Crowd(daemon) as crowd:
                crowd.place(scattered(VEHICLES - 1, SIDE))
                report_round_trip(daemon, water)
                report_waits(daemon, crowd, water)


if __name__ == "__main__":
    main()
