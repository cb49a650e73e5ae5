"""Many vehicles without as many processes: one socket that relays their records to a daemon.

It writes unsealed packets by docs/protocol.md, and shares no code with the daemon.
"""

import ctypes
import ctypes.util
import random
import socket
import time

import msgpack

from harness import wait_for

RECORD, PROFILE = 0, 1
GENERATION = 1 << 16
RECORDS_A_PACKET = 12
SODIUM = ctypes.CDLL(ctypes.util.find_library("sodium"))


def siphash(text):
    digest, data = ctypes.create_string_buffer(8), text.encode()
    SODIUM.crypto_shorthash_siphash24(digest, data, ctypes.c_ulonglong(len(data)), bytes(16))
    return int.from_bytes(digest.raw, "little")


def settings_hashes(config):
    """Of a daemon's configuration, but for its area."""
    flow, origin = config.get("flow", {"speed": 0, "toward": 0}), config.get("origin")
    texts = [f"{flow['speed']:.17g}@{flow['toward']:.17g}", config.get("metric", "energy"),
             f"{config.get('cruise_speed', 0):.17g}", "0",
             f"{origin['lat']:.17g},{origin['lon']:.17g}" if origin else "none"]
    return b"".join((siphash(text) & 0xffffff).to_bytes(3, "big") for text in texts)


def scattered(count, side):
    chance = random.Random(count)
    reach = side // 2
    return {f"auv-{number}": (chance.randint(-reach, reach), chance.randint(-reach, reach))
            for number in range(count)}


class Crowd:
    """Its vehicles never answer, so give the daemon a long `gossip.timeout`."""

    def __init__(self, daemon):
        host, port = daemon.address.rsplit(":", 1)
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.bind((host, 0))
        self.socket.connect((host, int(port)))
        self.address = socket.inet_aton(host) + self.socket.getsockname()[1].to_bytes(2, "big")
        self.daemon = daemon
        self.hashes = settings_hashes(daemon.config)
        self.start = time.monotonic()
        self.stamp = 0

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.socket.close()

    def send(self, places, version=1):
        """One packet, from the first of these vehicles, which relays the others."""
        self.stamp = max(self.stamp + 1, int(1000 * (time.monotonic() - self.start)))
        records = {id: [siphash(id), GENERATION, self.stamp, 0, 0,
                        [round(1000 * east), round(1000 * north), 0]]
                   for id, (east, north) in places}
        sender, *others = records
        items = [[version, siphash("evoron") & 0xffffffff, 0, 0, 1, *records[sender]],
                 [PROFILE, GENERATION, sender, None, self.hashes, 10]]
        for id in others:
            items += [[PROFILE, GENERATION, id, self.address, self.hashes, 10],
                      [RECORD, *records[id]]]
        self.socket.send(b"".join(map(msgpack.packb, items)))

    def place(self, places):
        """Returns once the daemon has read them all. `places` gives (east, north) for each id."""
        def received():
            return client.call("status")["counters"]["packets_received"]

        places = list(places.items())
        packets = [places[at:at + RECORDS_A_PACKET]
                   for at in range(0, len(places), RECORDS_A_PACKET)]
        with self.daemon.connect() as client:
            for at in range(0, len(packets), 30):  # no more than the daemon's socket holds
                expected = received() + len(packets[at:at + 30])
                for packet in packets[at:at + 30]:
                    self.send(packet)
                wait_for(lambda: received() >= expected, "the packets to be read", every=0.002)
