"""How soon a crash is noticed among many real daemons, and among as many Serf agents.

All are encrypted, have default settings, and move every second. Each survivor is subscribed to
its daemon or agent, so the time of its event is measured without asking it again and again.
"""

import selectors
import shutil
import sys
import time
from contextlib import ExitStack

import serf
from against_serf import moving, start_vehicles
from figures import heading, row
from harness import DEADLINE, wait_for
from network import Network, why_no_namespaces

LARGE, BESIDE_SERF = 128, 96
CRASHES = 3
WARM_UP = 15  # seconds


def collect_failures(watchers, victim):
    """Gives when each watcher saw the victim fail, and how many other failures they saw."""
    start, seen_after, others = time.monotonic(), {}, 0
    victim.kill()
    with selectors.DefaultSelector() as selector:
        for id, watcher in watchers.items():
            selector.register(watcher.socket, selectors.EVENT_READ, id)
        while len(seen_after) < len(watchers) and time.monotonic() - start < 2 * DEADLINE:
            for key, _ in selector.select(1):
                for failed in watchers[key.data].read_failures():
                    if failed == victim.id:
                        seen_after.setdefault(key.data, time.monotonic() - start)
                    else:
                        others += 1
    return {id: seen_after.get(id, float("inf")) for id in watchers}, others


def measure(nodes):
    """Gives the worst times for the neighbours and for all, and the false failures."""
    for node in nodes:
        wait_for(lambda: len(node.observe()) == len(nodes) - 1, "all to join", 3 * DEADLINE)
    by_neighbours, by_all, false_failures = 0, 0, 0
    with moving(nodes):
        time.sleep(WARM_UP)
        watchers = {node.id: node.watch_failures() for node in nodes}
        for victim in nodes[-CRASHES:]:
            neighbours = victim.neighbours()
            del watchers[victim.id]
            seen_after, others = collect_failures(watchers, victim)
            by_neighbours = max([by_neighbours, *(seen_after[id] for id in neighbours)])
            by_all = max(by_all, *seen_after.values())
            false_failures += others
    return by_neighbours, by_all, false_failures


def measure_daemons(count):
    with ExitStack() as stack:
        return measure(start_vehicles(stack, [{}] * count))


def main():
    if reason := why_no_namespaces():
        print(f"Skipped the crashes: {reason}")
        sys.exit()
    with Network() as network:
        network.add_host(plugged=False).enter()
        by_neighbours, by_all, false_failures = measure_daemons(LARGE)
        heading(f"A crash among {LARGE} daemons, worst of {CRASHES}", "measured", "target")
        row("Seen by its neighbours", f"{by_neighbours:.2f} s", "6.5 s", met=by_neighbours <= 6.5)
        row("Seen by all", f"{by_all:.2f} s", "10 s", met=by_all <= 10)
        row("Live vehicles dropped", false_failures, 0, met=false_failures == 0)

        if not shutil.which("serf"):
            print("Skipped the comparison with Serf: serf is not installed")
            return
        with ExitStack() as stack:
            _, theirs, their_false = measure(serf.start_agents(BESIDE_SERF, stack))
        _, ours, our_false = measure_daemons(BESIDE_SERF)
        heading(f"A crash among {BESIDE_SERF}, worst of {CRASHES}", "Serf", "Evoron", "target")
        row("Seen by all", f"{theirs:.2f} s", f"{ours:.2f} s", "sooner", met=ours < theirs)
        row("Live vehicles dropped", their_false, our_false, 0, met=our_false == 0)


if __name__ == "__main__":
    main()
