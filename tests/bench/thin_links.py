"""Real daemons on links that are narrow, slow, short, or reach only some of the fleet.

Each case has a network of its own, and they run side by side, since they mostly wait.
"""

import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from figures import heading, row
from harness import Swarm
from network import Network, why_no_namespaces
from pauses import Sleeper
from radios import (NARROW, Mesh, behind_tunnel, chain, count_drops, ring, slow_down, star,
                    start_on, understated_ages)

SETTLING, WATCHED, GIVE_UP = 20, 40, 90  # seconds
MOST_OUT_OF_REACH = 0.15
SHAPES = [  # with the seconds within which all should agree
    ("A chain of 6", chain(6), 20), ("A star of 6", star(6), 30), ("A ring of 8", ring(8), 30)]


def seconds_until(condition):
    """Infinite if it does not come."""
    start = time.monotonic()
    while not condition():
        if time.monotonic() - start > GIVE_UP:
            return float("inf")
        time.sleep(0.1)
    return time.monotonic() - start


def measure_mesh(swarm, network, links, all_are_seeds):
    mesh = Mesh(swarm, network, links, NARROW, all_are_seeds)
    with ThreadPoolExecutor() as pool:
        share = pool.submit(lambda: time.sleep(SETTLING) or mesh.share_out_of_reach(WATCHED))
        agreed = seconds_until(swarm.agree)
        time.sleep(WATCHED)
        return agreed, share.result(), count_drops(mesh.daemons)


def measure_slow_radio(swarm, network):
    """Gives the most by which an age is too low after half a minute, and the drops."""
    near, far = network.add_host(), network.add_host()
    slow_down(near, 4800)
    slow_down(far, 4800)
    mover = start_on(swarm, near, "mover", (0, 0), [])
    watcher = start_on(swarm, far, "watcher", (500, 0), [near])
    swarm.await_agreement()
    errors = [error for when, error in understated_ages(mover, watcher, 60, 20) if when >= 30]
    return max(errors, default=float("inf")), count_drops(swarm.live)


def measure_tunnel(swarm, network):
    """Gives the time that a newcomer takes to see 24 others, and whether anyone says why."""
    newcomer = behind_tunnel(swarm, network, 1000)
    seconds = seconds_until(lambda: len(newcomer.peers()) == 24)
    return seconds, any(link["packet_size"] <= 1000
                        for daemon in swarm.live for link in daemon.call("status").get("links", []))


def measure_suspend(swarm, network):
    """Gives the time from waking until all agree again."""
    host, sleeper = network.add_host(), Sleeper(swarm)
    *_, daemon = (start_on(swarm, host, f"auv-{number}", (100 * number, number ** 2), [host],
                           listen=f"{host.ipv4}:{7766 + number}", env=sleeper.env if last else None)
                  for number, last in enumerate([False, False, False, True]))
    swarm.await_agreement()
    sleeper.suspend(daemon, 20)
    return seconds_until(swarm.agree)


def on_own_network(measure, *arguments):
    with Network() as network, Swarm() as swarm:
        return measure(swarm, network, *arguments)


def report_meshes(title, results):
    heading(title, "agree after", "target", "dropped", "out of reach", "target")
    for (name, _, target), result in zip(SHAPES, results):
        agreed, share, drops = result.result()
        row(name, f"{agreed:.1f} s", f"{target} s", drops, f"{share:.0%}",
            f"{MOST_OUT_OF_REACH:.0%}",
            met=agreed <= target and drops == 0 and share <= MOST_OUT_OF_REACH)


def report_faults(radio, tunnel, suspend):
    heading("Links that are not as configured, default settings", "measured", "target")
    error, drops = radio.result()
    row("4,800 bit/s: an age is too low by at most", f"{error:.2f} s", "5 s", met=error <= 5)
    row("  vehicles dropped", drops, 0, met=drops == 0)
    seconds, is_told = tunnel.result()
    row("1,000-byte tunnel: all 25 are seen after", f"{seconds:.1f} s", "50 s", met=seconds <= 50)
    row("  status shows the shorter datagrams", "yes" if is_told else "no", "yes", met=is_told)
    seconds = suspend.result()
    row("A suspend of 20 s: all agree again after", f"{seconds:.2f} s", "3 s", met=seconds <= 3)


def main():
    if reason := why_no_namespaces():
        print(f"Skipped the thin links: {reason}")
        sys.exit()
    with ThreadPoolExecutor(max_workers=16) as pool:
        start = partial(pool.submit, on_own_network)
        meshes = [[start(measure_mesh, links, all_are_seeds) for _, links, _ in SHAPES]
                  for all_are_seeds in (False, True)]
        faults = [start(case) for case in (measure_slow_radio, measure_tunnel, measure_suspend)]
        report_meshes("500 bytes a second in packets of 200; a neighbour is the seed", meshes[0])
        report_meshes("The same, with every vehicle in `peers`", meshes[1])
        report_faults(*faults)


if __name__ == "__main__":
    main()
