"""How long eight daemons with the default settings take to agree after each kind of change."""

import random
import signal
import statistics
import time
from collections import defaultdict

from figures import heading, row
from harness import Swarm, wait_for

TRIALS = 5
TARGETS = {"the last start": 5, "a move": 3, "a departure": 1, "a SIGKILL": 6.5,
           "a SIGKILL of the seed": 6.5}


def trial(chance):
    """Yields each kind of change with its seconds."""
    def until_agreed(change, among):
        time.sleep(1 + chance.random())
        start = time.monotonic()
        change()
        wait_for(lambda: swarm.agree(among), "all to agree", every=0.01)
        return time.monotonic() - start

    def place():
        return chance.uniform(-1000, 1000), chance.uniform(-1000, 1000)

    with Swarm() as swarm:
        everyone = [swarm.add(f"auv-{number}", place(), flow={"speed": 0.5, "toward": 90})
                    for number in range(8)]
        seed, mover, victim, *_, last = everyone
        for daemon in everyone[:-1]:
            daemon.start()
        yield "the last start", until_agreed(last.start, everyone)
        yield "a move", until_agreed(lambda: mover.call("set_position", east=5, north=7, ttl=0),
                                     everyone)
        for name, daemon, how in [("a departure", last, signal.SIGTERM),
                                  ("a SIGKILL", victim, signal.SIGKILL),
                                  ("a SIGKILL of the seed", seed, signal.SIGKILL)]:
            others = [other for other in everyone if other is not daemon]
            yield name, until_agreed(lambda: daemon.process.send_signal(how), others)
            daemon.kill()
            daemon.start()
            swarm.await_agreement()


def main():
    seconds = defaultdict(list)
    for seed in range(TRIALS):
        for name, taken in trial(random.Random(seed)):
            seconds[name].append(taken)
    heading(f"8 daemons, default settings, {TRIALS} trials", "median", "worst", "target")
    for name, target in TARGETS.items():
        worst = max(seconds[name])
        row(f"All agree after {name}", f"{statistics.median(seconds[name]):.2f} s",
            f"{worst:.2f} s", f"{target} s", met=worst <= target)


if __name__ == "__main__":
    main()
