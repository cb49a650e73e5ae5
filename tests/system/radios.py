"""Fleets of real daemons on radios that are slow, drop long datagrams, or reach only some hosts."""

import itertools
import random
import time

from harness import run
from keys import new_key, write_keys

PORT = 7766
NARROW = {"bandwidth": 500, "packet_size": 200}


def chain(count):
    return [(number - 1, number) for number in range(1, count)]


def star(count):
    return [(0, number) for number in range(1, count)]


def ring(count):
    return [*chain(count), (count - 1, 0)]


def start_on(swarm, host, id, at, seeds, **config):
    """A sealed daemon, whose `peers` are those hosts."""
    key_file = swarm.dir / "key"
    if not key_file.exists():
        write_keys(key_file, new_key())
    defaults = {"listen": f"0.0.0.0:{PORT}", "flow": {"speed": 0.5, "toward": 90},
                "peers": [f"{seed.ipv4}:{PORT}" for seed in seeds] or None}
    return swarm.start(id, at, prefix=host.prefix, key_file=key_file, **{**defaults, **config})


def count_drops(daemons):
    return sum(daemon.log.count('" failed') for daemon in daemons)


class Mesh:
    """Hosts that hear each other only along the links, which are pairs of numbers.

    The second host of each link has the first as a seed. With `all_are_seeds`, each has every
    host, as in a fleet that shares one file. `programs` are used in turn.
    """

    def __init__(self, swarm, network, links, gossip, all_are_seeds=False, programs=None):
        hosts = [network.add_host() for _ in range(1 + max(map(max, links)))]
        pairs = [(hosts[a], hosts[b]) for link in links for a, b in itertools.permutations(link)]
        self.switch = network.switch
        self.switch.filter("bridge", "forward", "meta l4proto udp counter",
                           *(f"iifname {a.port} oifname {b.port} accept" for a, b in pairs),
                           "meta l4proto udp counter drop")
        places = random.Random(len(hosts))
        self.daemons = []
        for number, host in enumerate(hosts):
            seeds = hosts if all_are_seeds else [hosts[a] for a, b in links if b == number]
            at = places.randint(-900, 900), places.randint(-900, 900)
            program = {"program": programs[number % len(programs)]} if programs else {}
            self.daemons.append(
                start_on(swarm, host, f"auv-{number}", at, seeds, gossip=gossip, **program))

    def share_out_of_reach(self, seconds):
        """Of the bytes that are sent in that time."""
        before = self.switch.counted_bytes()
        time.sleep(seconds)
        sent, lost = (new - old for old, new in zip(before, self.switch.counted_bytes()))
        return lost / sent


def slow_down(host, bits_a_second):
    """Puts a radio with a minute's queue between the switch and the host."""
    run(*host.switch.prefix, "tc", "qdisc", "add", "dev", host.port, "root", "tbf",
        "rate", f"{bits_a_second}bit", "burst", 1600, "latency", "60s")


def behind_tunnel(swarm, network, longest, count=24, **config):
    """Starts a fleet with long ids, and then a newcomer that reaches only the first of them.

    The tunnel between those two drops longer datagrams both ways, without telling anyone.
    """
    harbour, far = network.add_host(), network.add_host()
    network.switch.filter("bridge", "forward", f"udp length > {longest} drop",
                          f"udp sport != {PORT} drop", f"udp dport != {PORT} drop")
    for number in range(count):
        start_on(swarm, harbour, f"{number:02}".ljust(64, "x"), (40 * number, number ** 2),
                 [harbour], listen=f"{harbour.ipv4}:{PORT + number}", **config)
    swarm.await_agreement()
    return start_on(swarm, far, "newcomer", (-500, 77), [harbour], **config)


def understated_ages(mover, watcher, seconds, rate):
    """Moves one vehicle `rate` times a second. Yields when, and by how much, its age is too low."""
    start = time.monotonic()
    with mover.connect() as client:
        while (now := time.monotonic() - start) < seconds:
            client.call("set_position", east=now, north=1000)
            seen = watcher.peers().get(mover.id)
            if seen and seen["position"] and seen["position"]["north"] == 1000:
                yield now, now - seen["position"]["east"] - seen["age"]
            time.sleep(1 / rate)
