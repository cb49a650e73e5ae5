"""soak.py VEHICLES SECONDS: moving daemons under loss, kills, freezes, splits and busy clients.

It fails if a daemon crashes, if memory or descriptors grow, if a job is lost, comes back or is left
undone, or if they do not all agree in the end.
Each daemon has a loopback address of its own, in a network namespace made for the run. The first
fifth are the elders: they are never ended, so that a leak in them has the whole run to show. The
first of all, which is the seed, runs under Valgrind.
"""

import heapq
import itertools
import random
import signal
import statistics
import sys
import time
from contextlib import ExitStack, suppress

import msgpack

from harness import Refused, Swarm, wait_for
from keys import new_key, write_keys
from network import Namespace, why_no_namespaces
from processes import VALGRIND, open_descriptors, resident_bytes

LOSS = "meta l4proto udp numgen random mod 100 < 20 drop"
ALLOWED_GROWTH = 1.1  # of resident memory, from half time to the end


class Soak:
    def __init__(self, swarm, namespace, count):
        self.chance = random.Random(1)
        self.namespace = namespace
        self.agenda, self.order = [], itertools.count()
        self.added, self.done, self.in_hand = set(), set(), {}
        self.frozen, self.is_split = set(), False
        self.faults = dict.fromkeys(["kill", "restart", "freeze", "split", "reload", "pester",
                                     "add_job"], 0)

        key_file = write_keys(swarm.dir / "key", new_key())
        self.daemons = [
            swarm.start(f"auv-{number}", listen=f"127.0.1.{number + 1}:7766", key_file=key_file,
                        state_dir=swarm.dir / f"state-{number}", jobs={"patience": 0},
                        flow={"speed": 0.5, "toward": 90}, prefix=() if number else VALGRIND)
            for number in range(count)]
        self.elders, self.juniors = self.daemons[:count // 5], self.daemons[count // 5:]
        self.places = {daemon: complex(*self.chance.sample(range(-5000, 5000), 2))
                       for daemon in self.daemons}
        namespace.filter("inet", "input", LOSS)

    def later(self, least, most, action):
        when = time.monotonic() + self.chance.uniform(least, most)
        heapq.heappush(self.agenda, (when, next(self.order), action))

    def awake(self, daemons):
        return [daemon for daemon in daemons if daemon.process and daemon not in self.frozen]

    def pick(self, daemons):
        return self.chance.choice(self.awake(daemons))

    def kill(self):
        daemon = self.pick(self.juniors)
        daemon.kill()
        self.later(0, 30, daemon.start)

    def restart(self):
        daemon = self.pick(self.juniors)
        daemon.stop()
        self.later(0, 5, daemon.start)

    def freeze(self):
        def thaw():
            daemon.process.send_signal(signal.SIGCONT)
            self.frozen.remove(daemon)

        daemon = self.pick(self.daemons)
        daemon.process.send_signal(signal.SIGSTOP)
        self.frozen.add(daemon)
        self.later(1, 30, thaw)

    def split(self):
        def heal():
            self.namespace.filter("inet", "input", LOSS)
            self.later(20, 40, lambda: setattr(self, "is_split", False))

        if self.is_split:
            return False
        self.is_split = True
        parted = self.chance.sample(self.daemons, self.chance.randint(1, len(self.daemons) // 2))
        side = "{" + ",".join(daemon.address.split(":")[0] for daemon in parted) + "}"
        self.namespace.filter("inet", "input", f"ip saddr {side} ip daddr != {side} drop",
                              f"ip daddr {side} ip saddr != {side} drop", LOSS)
        self.later(10, 45, heal)

    def reload(self):
        self.pick(self.daemons).reload()

    def pester(self):
        """Clients that subscribe and ask for much, read none of it, and hang up."""
        daemon, clients = self.pick(self.elders), ExitStack()
        for method in ["subscribe", "partition", "peers", "nonsense"]:
            client = clients.enter_context(daemon.connect())
            client.socket.send(msgpack.packb([0, 1, method, []]) * 200)
        self.later(0, 10, clients.close)

    def add_job(self):
        place, id = self.chance.choice(list(self.places.values())), f"job-{len(self.added)}"
        self.pick(self.daemons).call("add_jobs",
                                     jobs=[{"id": id, "east": place.real, "north": place.imag}])
        self.added.add(id)

    def work(self):
        """Each vehicle that has a job, as it sees it, finishes it or else asks for it."""
        for daemon in self.awake(self.daemons):
            if id := self.in_hand.pop(daemon, None):
                with suppress(Refused):  # Another has done it, on the other side of a split.
                    daemon.call("finish_job", id=id)
                    self.done.add((daemon, id))
            jobs = daemon.call("jobs")["jobs"]
            assert not any((daemon, job["id"]) in self.done for job in jobs), "a job came back"
            if any(job["vehicle"] == daemon.id for job in jobs):
                self.in_hand[daemon] = (daemon.call("take_job")["job"] or {}).get("id")

    def has_done_all(self):
        self.work()
        counts = {"open": 0, "taken": 0, "done": len(self.added), "cancelled": 0}
        return all(daemon.call("status")["jobs"] == counts for daemon in self.daemons)

    def live_one_second(self):
        end = time.monotonic() + 1
        while self.agenda and self.agenda[0][0] <= time.monotonic():
            heapq.heappop(self.agenda)[2]()
        for daemon in self.awake(self.daemons):
            assert daemon.running, f"{daemon.id} crashed:\n{daemon.log[-3000:]}"
            place = self.places[daemon] = self.places[daemon] + 1j ** self.chance.uniform(0, 4)
            daemon.call("set_position", east=place.real, north=place.imag, ttl=0)
        self.work()
        for method in ["partition", "cell", "peers", "status"]:
            self.pick(self.elders).call(method)
        time.sleep(max(0, end - time.monotonic()))

    def run(self, seconds):
        """Returns once every fault has been undone. The loss goes on."""
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            fault = self.chance.choice(list(self.faults))
            self.faults[fault] += getattr(self, fault)() is not False
            self.live_one_second()
        while self.agenda:
            heapq.heappop(self.agenda)[2]()
        self.live_one_second()


def take_stock(soak, swarm, when):
    start = time.monotonic()
    wait_for(swarm.agree, "all to agree", deadline=300, every=1)
    agreed = time.monotonic()
    wait_for(soak.has_done_all, "every job to be done", deadline=600, every=1)
    elders = soak.elders[1:]  # The first one's figures are Valgrind's.
    memory = statistics.mean(map(resident_bytes, elders))
    descriptors = max(map(open_descriptors, elders))
    print(f"{when}: all agree after {agreed - start:.0f} s; {memory / 2**20:.2f} MiB and "
          f"at most {descriptors} descriptors each; so far {soak.faults}; "
          f"{len(soak.done) - len(soak.added)} jobs were done twice", flush=True)
    return memory, descriptors


def main():
    count, seconds = map(int, sys.argv[1:])
    if reason := why_no_namespaces() or (not VALGRIND and "it needs Valgrind, and no sanitizers"):
        sys.exit(f"Cannot soak: {reason}")
    namespace = Namespace()
    namespace.enter()
    with Swarm() as swarm:
        soak = Soak(swarm, namespace, count)
        _, first_descriptors = take_stock(soak, swarm, "Start")
        soak.run(seconds / 2)
        half_time_memory, _ = take_stock(soak, swarm, "Half time")
        soak.run(seconds / 2)
        memory, descriptors = take_stock(soak, swarm, "End")
        assert memory <= ALLOWED_GROWTH * half_time_memory, "memory grew"
        assert descriptors <= first_descriptors + 1, "descriptors leaked"
    namespace.close()
    print("No crash, memory and descriptors flat, every stop clean, and no leak under Valgrind.")


if __name__ == "__main__":
    main()
