"""jobs.py [plain] [mixed]: 8 real daemons share jobs, with the default gossip and a state_dir."""

import random
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from figures import heading, row
from harness import Daemon, Swarm, wait_for
from keys import new_key, write_keys
from processes import cpu_seconds
from sea import LAKE, LAKE_ORIGIN, scatter_on_lake
from vehicles import BOAT, SUBMERSIBLE

VEHICLES = 8
NEW_JOBS = 10
IDLE_SECONDS = 20
SAILING_SECONDS = 15  # that the longest tour is sped up to take

Place = dict[str, float]


class Fleet:
    def __init__(self, swarm: Swarm, is_mixed: bool) -> None:
        draw = random.Random(1)
        if is_mixed:
            self.places = [{"lat": lat, "lon": lon} for lat, lon in scatter_on_lake(400, 1)]
        else:
            self.places = [{"east": draw.uniform(-3000, 3000), "north": draw.uniform(-3000, 3000)}
                           for _ in range(400)]
        common = {"key_file": write_keys(swarm.dir / "key", new_key()), "jobs": {"patience": 0},
                  "flow": {"speed": 0.3, "toward": 70}}
        common |= {"origin": LAKE_ORIGIN, "area": LAKE} if is_mixed else {"cruise_speed": 1.5}
        self.daemons = [
            swarm.start(f"v{n}", position=self.places.pop(), state_dir=swarm.dir / f"v{n}",
                        vehicle={**(BOAT, SUBMERSIBLE)[n % 2], "power": 60 + 4 * n}
                        if is_mixed else None, **common) for n in range(VEHICLES)]
        swarm.await_agreement()

    def add(self, adder: Daemon, count: int) -> None:
        adder.call("add_jobs", jobs=[self.places.pop() for _ in range(count)])

    def await_plan(self, count: int) -> None:
        for daemon in self.daemons:
            wait_for(lambda: sum(job["vehicle"] is not None or job["reason"] is not None
                                 for job in daemon.call("jobs")["jobs"]) == count,
                     "the plan", deadline=300, every=0.03)

    def idle(self) -> tuple[float, float]:
        """The bytes that all send in a second, and the busiest one's share of a core."""
        def read() -> list[tuple[int, float]]:
            return [(daemon.call("status")["counters"]["bytes_sent"], cpu_seconds(daemon))
                    for daemon in self.daemons]

        time.sleep(5)
        before, start = read(), time.monotonic()
        time.sleep(IDLE_SECONDS)
        pairs, seconds = list(zip(before, read())), time.monotonic() - start
        return (sum(b[0] - a[0] for a, b in pairs) / seconds,
                max(b[1] - a[1] for a, b in pairs) / seconds)


def sail(daemon: Daemon, speed_up: float) -> list[tuple[str, float, float]]:
    """Does jobs until none is left. Gives the id, energy and time to answer of each."""
    done = []
    while daemon.call("jobs")["jobs"]:
        start = time.monotonic()
        reply = daemon.call("take_job")
        if not reply["job"]:
            time.sleep(0.2)
            continue
        job, trip = reply["job"], reply["trip"]
        done.append((job["id"], trip["energy"], time.monotonic() - start))
        time.sleep(trip["time"] / speed_up)
        daemon.call("set_position", east=job["position"]["east"], north=job["position"]["north"],
                    ttl=0)
        daemon.call("finish_job", id=job["id"])
    return done


def report_new_jobs(fleet: Fleet) -> None:
    fleet.add(fleet.daemons[0], 100)
    fleet.await_plan(100)
    times = []
    for n in range(NEW_JOBS):
        time.sleep(1)
        start = time.monotonic()
        fleet.add(fleet.daemons[n % VEHICLES], 1)
        fleet.await_plan(101 + n)
        times.append(time.monotonic() - start)
    row("a new job planned everywhere: median", f"{sorted(times)[NEW_JOBS // 2]:.2f} s")
    row(f"the slowest of {NEW_JOBS}", f"{max(times):.2f} s", "2 s", met=max(times) <= 2)


def report_sailing(fleet: Fleet) -> None:
    plan = fleet.daemons[0].call("plan")
    speed_up = max(tour["time"] for tour in plan["plans"]) / SAILING_SECONDS
    with ThreadPoolExecutor(VEHICLES) as pool:
        done = sum(pool.map(lambda daemon: sail(daemon, speed_up), fleet.daemons), [])
    slowest = max(seconds for _, _, seconds in done)
    dearer = 100 * (sum(energy for _, energy, _ in done) / plan["energy"] - 1)
    twice = sum(count > 1 for count in Counter(id for id, _, _ in done).values())
    row("the slowest take_job", f"{slowest:.2f} s", "1 s", met=slowest <= 1)
    row(f"{len(done)} jobs sailed, over the first plan", f"{dearer:+.1f} %", "5 %", met=dearer <= 5)
    row("jobs done twice", twice, 0, met=twice == 0)


def report_idling(fleet: Fleet, bytes_without: float) -> None:
    fleet.add(fleet.daemons[0], 200)
    fleet.await_plan(200)
    bytes_with, share = fleet.idle()
    more = 100 * (bytes_with / bytes_without - 1)
    row("200 idle jobs: more bytes", f"{more:+.1f} %", "10 %", met=more <= 10)
    row("the busiest daemon's share of a core", f"{100 * share:.1f} %", "15 %", met=share <= 0.15)


def main() -> None:
    for part in sys.argv[1:] or ["plain", "mixed"]:
        if part == "mixed" and not LAKE.exists():
            print(f"Skipped the mixed fleet: {LAKE.name} is not in $EVORON_TEST_DATA")
            continue
        heading("8 that differ, on the lake" if part == "mixed" else "8 alike, in open water",
                "", "target")
        with Swarm() as swarm:
            fleet = Fleet(swarm, part == "mixed")
            bytes_without, _ = fleet.idle()
            report_new_jobs(fleet)
            report_sailing(fleet)
            report_idling(fleet, bytes_without)


if __name__ == "__main__":
    main()
