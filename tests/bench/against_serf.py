"""32 daemons beside 32 Serf agents: encrypted, with default settings, each moving every second.

Both run on the loopback interface of an otherwise empty network namespace, one after the other.
The kernel counts the bytes, IP headers included and Serf's RPC left out. Costs are measured first,
with nobody observing. Then observers are asked, at random moments, which positions they hold.
"""

import itertools
import random
import shutil
import statistics
import sys
import threading
import time
from contextlib import ExitStack, contextmanager

import serf
from figures import heading, percentile, row
from harness import Swarm, wait_for
from keys import new_key, write_keys
from network import Network, why_no_namespaces
from processes import cpu_seconds, resident_bytes

VEHICLES = 32
WARM_UP, WINDOW = 10, 20  # seconds
CRASHES = 3


class FailureWatcher:
    def __init__(self, client):
        client.call("subscribe")
        self.socket, self.unpacker = client.socket, client.unpacker

    def read_failures(self):
        """Call when the socket is readable."""
        self.unpacker.feed(self.socket.recv(1 << 16))
        return [body["id"] for _, event, [body] in self.unpacker if event == "fail"]


class Vehicle:
    """A daemon with the same face as a serf.Agent."""

    def __init__(self, daemon, stack):
        self.id, self.process, self.kill = daemon.id, daemon.process, daemon.kill
        self.neighbours, self.connect, self.stack = daemon.neighbours, daemon.connect, stack
        self.publisher = stack.enter_context(daemon.connect())
        self.observer = stack.enter_context(daemon.connect())

    def publish(self, east, north):
        self.publisher.call("set_position", east=east, north=north)

    def observe(self):
        return {peer["id"]: (point := peer["position"]) and (point["east"], point["north"])
                for peer in self.observer.call("peers")["peers"]}

    def watch_failures(self):
        return FailureWatcher(self.stack.enter_context(self.connect()))


def start_vehicles(stack, configs):
    swarm = stack.enter_context(Swarm())
    key_file = write_keys(swarm.dir / "key", new_key())
    return [Vehicle(swarm.start(f"auv-{number}", key_file=key_file,
                                flow={"speed": 0.5, "toward": 90}, **config), stack)
            for number, config in enumerate(configs)]


@contextmanager
def moving(nodes):
    """Each node moves once a second, at a moment of its own. Gives when each position came."""
    chance = random.Random(1)
    schedule = sorted((chance.random(), chance.randint(-5000, 5000), chance.randint(-5000, 5000), n)
                      for n in range(len(nodes)))
    published_at, done = {}, threading.Event()

    def publish():
        start = time.monotonic()
        for second in itertools.count():
            for phase, east, north, number in schedule:
                if done.wait(start + second + phase - time.monotonic()):
                    return
                node = nodes[number]
                published_at[node.id, (east + second, north)] = time.monotonic()
                try:
                    node.publish(east + second, north)
                except (OSError, AssertionError):
                    if node.process.wait(1) != -9:
                        raise

    thread = threading.Thread(target=publish)
    thread.start()
    try:
        yield published_at
        assert thread.is_alive(), "publishing failed"
    finally:
        done.set()
        thread.join()


def measure_costs(nodes, namespaces):
    def totals():
        return (time.monotonic(), sum(each.counted_bytes()[0] for each in namespaces),
                sum(map(cpu_seconds, nodes)))

    before = totals()
    time.sleep(WINDOW)
    seconds, sent, cpu = (new - old for old, new in zip(before, totals()))
    return {"bytes": sent / seconds / len(nodes), "cpu": 1000 * cpu / seconds / len(nodes),
            "memory": statistics.mean(map(resident_bytes, nodes)) / 2**20}


def measure_age(nodes, published_at):
    chance, ages, end = random.Random(2), [], time.monotonic() + WINDOW
    while time.monotonic() < end:
        time.sleep(chance.expovariate(40))
        held = chance.choice(nodes).observe()
        now = time.monotonic()
        ages += [now - published_at[each] for each in held.items()]
    return percentile(ages, 99)


def measure_crash(victim, survivors):
    start = time.monotonic()
    victim.kill()
    for node in survivors:
        wait_for(lambda: victim.id not in node.observe(), "the crash to be seen")
    return time.monotonic() - start


def measure(nodes, namespaces):
    for namespace in namespaces:
        namespace.filter("inet", "output", f"tcp sport {serf.RPC_PORT} accept",
                         f"tcp dport {serf.RPC_PORT} accept", "counter")
    wait_for(lambda: all(len(node.observe()) == len(nodes) - 1 for node in nodes), "all to join")
    with moving(nodes) as published_at:
        time.sleep(WARM_UP)
        figures = measure_costs(nodes, namespaces)
        figures["age"] = measure_age(nodes, published_at)
        figures["crash"] = max(measure_crash(nodes[-n], nodes[:-n]) for n in range(1, CRASHES + 1))
    return figures


def report(theirs, ours, multicast):
    def compare(name, figures, key, form, ratio):
        row(name, form.format(theirs[key]), form.format(figures[key]),
            f"{figures[key] / theirs[key]:.3f}", f"{ratio} of Serf",
            met=figures[key] <= ratio * theirs[key])

    def bound(name, figures, key, most):
        row(name, f"{theirs[key]:.2f} s", f"{figures[key]:.2f} s", "", f"{most} s",
            met=figures[key] <= most and figures[key] < theirs[key])

    heading(f"For each of {VEHICLES} vehicles", "Serf", "Evoron", "ratio", "target")
    compare("Bytes sent a second", ours, "bytes", "{:,.0f}", 0.4)
    compare("  with multicast, a host each", multicast, "bytes", "{:,.0f}", 0.1)
    bound("Position age, 99th percentile", ours, "age", 1.1)
    bound("  with multicast", multicast, "age", 1.1)
    compare("CPU", ours, "cpu", "{:.2f} ms/s", 0.2)
    compare("Resident memory", ours, "memory", "{:.1f} MiB", 0.55)
    bound(f"A crash seen by all, worst of {CRASHES}", ours, "crash", 6.5)
    bound("  with multicast", multicast, "crash", 6.5)


def main():
    if reason := why_no_namespaces() or (not shutil.which("serf") and "serf is not installed"):
        print(f"Skipped the comparison with Serf: {reason}")
        sys.exit()
    with Network() as network:
        loopback = network.add_host(plugged=False)
        loopback.enter()
        with ExitStack() as stack:
            theirs = measure(serf.start_agents(VEHICLES, stack), [loopback])
        with ExitStack() as stack:
            ours = measure(start_vehicles(stack, [{}] * VEHICLES), [loopback])
        with ExitStack() as stack:
            hosts = [network.add_host() for _ in range(VEHICLES)]
            configs = [{"prefix": host.prefix, "listen": f"{host.ipv4}:7766", "peers": None,
                        "multicast": "239.77.0.1:7767"} for host in hosts]
            multicast = measure(start_vehicles(stack, configs), hosts)
    report(theirs, ours, multicast)


if __name__ == "__main__":
    main()
