"""The cost of a busy MAVLink link, and the time from an autopilot's position to a peer's socket."""

import random
import time

from autopilots import ATTITUDE, Serial, Tcp, UdpIn, encode, gps, heartbeat, position, report
from figures import heading, percentile, row
from harness import Swarm, wait_for
from processes import cpu_seconds

ORIGIN = {"lat": 54.5, "lon": 10.25}
LINKS = {"UDP": UdpIn, "TCP": Tcp, "A serial line": Serial}
FRAMES_A_SECOND, POSITIONS_A_SECOND, SECONDS = 1000, 10, 5
MOVES, MOVES_A_SECOND = 40, 4


def start_pair(swarm, link):
    own = swarm.start("own", origin=ORIGIN, mavlink=link.address)
    peer = swarm.start("peer", (0, -500), origin=ORIGIN)
    link.plug()
    wait_for(lambda: link.send(report(54.5, 10.25)) or own.call("position")["position"], "a fix")
    swarm.await_agreement()
    return own, peer


def busy_share(link, daemon):
    """Each frame is a write of its own, evenly spaced, which is the most costly way to get them."""
    chance = random.Random(1)
    others = [encode(ATTITUDE, chance.randbytes(28)) for _ in range(FRAMES_A_SECOND)]
    others[1:3] = heartbeat(), gps()
    start, used = time.monotonic(), cpu_seconds(daemon)
    for count in range(SECONDS * FRAMES_A_SECOND):
        time.sleep(max(0, start + count / FRAMES_A_SECOND - time.monotonic()))
        is_position = count % (FRAMES_A_SECOND // POSITIONS_A_SECOND) == 0
        lat = 54.5 + count * 1e-7
        link.send(position(lat, 10.25) if is_position else others[count % FRAMES_A_SECOND])
    share = (cpu_seconds(daemon) - used) / (time.monotonic() - start)
    assert daemon.call("position")["age"] < 0.5, "the daemon fell behind"
    return share


def delays(link, peer):
    """Other frames keep the link as busy as above, all the while."""
    def keep_busy():
        link.send(other)
        time.sleep(1 / FRAMES_A_SECOND)

    other = encode(ATTITUDE, bytes(range(28)))
    with peer.connect() as client:
        for move in range(1, MOVES + 1):
            lat = 54.51 + move * 1e-5
            start = time.monotonic()
            link.send(report(lat, 10.25))
            while abs(client.call("position", id="own")["position"]["lat"] - lat) > 1e-7:
                keep_busy()
            yield time.monotonic() - start
            while time.monotonic() < start + 1 / MOVES_A_SECOND:
                keep_busy()


def main():
    shares, waits = {}, {}
    for name, kind in LINKS.items():
        with Swarm() as swarm, kind(swarm) as link:
            own, peer = start_pair(swarm, link)
            waits[name] = list(delays(link, peer))
            shares[name] = busy_share(link, own)

    heading(f"evorond on a MAVLink link with {FRAMES_A_SECOND:,} frames a second",
            "of a core", "target")
    for name, share in shares.items():
        row(name, f"{share:.2%}", "1%", met=share < 0.01)
    heading("From an autopilot's position to a peer's socket", "median", "longest", "target")
    for name, each in waits.items():
        row(name, f"{1000 * percentile(each, 50):.1f} ms", f"{1000 * max(each):.1f} ms", "20 ms",
            met=max(each) <= 0.02)


if __name__ == "__main__":
    main()
