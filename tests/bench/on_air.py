"""What the simulator says of the first channel and of the chain, with real daemons.

Their modems are pseudo-terminals on a half-duplex channel. The two cases run side by side.
"""

import random
import sys
import time
from concurrent.futures import ThreadPoolExecutor

from ether import Ether
from figures import heading, percentile, row
from harness import Swarm, wait_for
from missions import add, job, jobs_of
from radios import chain, count_drops

CRUISE, GIVE_UP = 30, 180  # seconds


def seconds_until(condition):
    start = time.monotonic()
    wait_for(condition, "a figure", GIVE_UP, every=0.2)
    return time.monotonic() - start


def cruise(fleet, is_over):
    """Each has a fix a second, whose east is its time. Returns the true ages that were seen."""
    start, ages = time.monotonic(), []
    due = [start + random.random() for _ in fleet]
    while not is_over(time.monotonic() - start):
        for number, daemon in enumerate(fleet):
            if time.monotonic() >= due[number]:
                due[number] += 1
                daemon.call("set_position", east=time.monotonic() % 1e5, north=100 * number)
        peers = random.choice(fleet).peers().values()
        ages += [(time.monotonic() - peer["position"]["east"]) % 1e5 for peer in peers]
        time.sleep(0.02)
    return ages


def in_reach():
    with Swarm() as swarm, Ether(swarm) as ether:
        fleet = ether.launch(8)
        agreed = seconds_until(swarm.agree)
        cruise(fleet, lambda elapsed: elapsed > 5)
        age = percentile(cruise(fleet, lambda elapsed: elapsed > CRUISE), 99)
        start = time.monotonic()
        add(fleet[3], *(job(f"station-{number}", time.monotonic() % 1e5, 35 * number)
                        for number in range(20)))
        oldest = max(cruise(fleet, lambda elapsed: elapsed > GIVE_UP or all(
            len(jobs_of(daemon)) == 20 for daemon in fleet)))
        known = time.monotonic() - start
        drops = count_drops(fleet)
        fleet[0].kill()
        crash = seconds_until(lambda: all(len(daemon.peers()) == 6 for daemon in fleet[1:]))
        return "8 daemons at 9,600 baud", drops, [
            ("all agree from a cold start", agreed, 20), ("position age, 99th percentile", age, 2),
            ("20 jobs are known to all", known, 30), ("the oldest position meanwhile", oldest, 4),
            ("a crash is seen by all", crash, 10)]


def in_a_chain():
    with Swarm() as swarm, Ether(swarm, links=chain(5)) as ether:
        fleet = ether.launch(5, radio={"frame_size": 64})
        agreed = seconds_until(swarm.agree)
        add(fleet[0], job("far", 450))
        taken = seconds_until(lambda: fleet[-1].call("take_job")["job"])
        return "A chain of 5 daemons at 9,600 baud, with 64-byte frames", count_drops(fleet), [
            ("all agree from a cold start", agreed, 60),
            ("a job crosses it and is taken", taken, 45)]


def main():
    all_met = True
    with ThreadPoolExecutor() as pool:
        for title, drops, figures in pool.map(lambda case: case(), [in_reach, in_a_chain]):
            heading(title, "measured", "target")
            for name, seconds, target in figures:
                row(name, f"{seconds:.2f} s", f"{target} s", met=seconds <= target)
                all_met &= seconds <= target
            row("live vehicles dropped", drops, 0, met=drops == 0)
            all_met &= drops == 0
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
