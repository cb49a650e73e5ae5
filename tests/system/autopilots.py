"""A made-up autopilot, and the far ends of each kind of MAVLink link."""

import os
import pty
import select
import socket
import struct
import time
import tty
from pathlib import Path
from typing import NamedTuple

from harness import DEADLINE, wait_for

SYS_STATUS = 1
HEARTBEAT, SYSTEM_TIME, GPS, ATTITUDE, POSITION, COMMAND, EKF = 0, 2, 24, 30, 33, 76, 193
EXTRAS = {HEARTBEAT: 50, SYSTEM_TIME: 137, GPS: 24, ATTITUDE: 39, POSITION: 104, COMMAND: 152,
          EKF: 71, SYS_STATUS: 124}


class Frame(NamedTuple):
    id: int
    system: int
    component: int
    payload: bytes
    whole: bytes


def checksum(data):
    crc = 0xffff
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0x8408 if crc & 1 else 0)
    return struct.pack("<H", crc)


def encode(id, payload, system=1, component=1):
    payload = payload.rstrip(b"\0") or b"\0"
    body = bytes([len(payload), 0, 0, 0, system, component]) + id.to_bytes(3, "little") + payload
    return b"\xfd" + body + checksum(body + bytes([EXTRAS[id]]))


def split(data, stamp_size=0):
    """The unsigned frames of version 2 in a clean stream, or in a .tlog with its 8-byte stamps."""
    frames, at = [], stamp_size
    while at + 2 <= len(data) and at + 12 + data[at + 1] <= len(data):
        whole = data[at:at + 12 + data[at + 1]]
        assert whole[0] == 0xfd and whole[2] == 0
        frames.append(Frame(int.from_bytes(whole[7:10], "little"), whole[5], whole[6],
                            whole[10:-2].ljust(255, b"\0"), whole))
        at += len(whole) + stamp_size
    return frames


def heartbeat(system=1, component=1, type=11, autopilot=3):
    return encode(HEARTBEAT, struct.pack("<IBBBBB", 0, type, autopilot, 0, 4, 3), system, component)


def gps(fix_type=3, system=1):
    return encode(GPS, bytes(28) + bytes([fix_type, 9]), system)


def position(lat, lon, system=1, uptime=None):
    uptime = int(time.monotonic() * 1000) % 2**32 if uptime is None else uptime
    return encode(POSITION, struct.pack("<Iii", uptime, round(lat * 1e7), round(lon * 1e7)), system)


def report(lat, lon, system=1, **options):
    """All that a position needs to count."""
    return heartbeat(system) + gps(3, system) + position(lat, lon, system, **options)


class Link:
    """Made unplugged. `plug` returns once the daemon is at the other end."""

    end = None

    def send(self, data):
        while data:
            data = data[os.write(self.end.fileno(), data):]

    def receive(self, patience=DEADLINE):
        """The frames that the daemon has sent, each of which it writes in one piece."""
        ready = select.select([self.end], [], [], patience)[0]
        return split(os.read(self.end.fileno(), 1 << 16)) if ready else []

    def unplug(self):
        if self.end:
            self.end.close()
        self.end = None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.unplug()


class NetworkLink(Link):
    def __init__(self, swarm):
        host, port = swarm.new_address().split(":")
        self.place = host, int(port)
        self.address = f"{type(self).__name__.lower()}:{host}:{port}"


class UdpIn(NetworkLink):
    def plug(self):
        number, = struct.unpack("=I", socket.inet_aton(self.place[0]))
        bound = f"{number:08X}:{self.place[1]:04X}"
        wait_for(lambda: bound in Path("/proc/net/udp").read_text(), "the daemon to listen")
        self.end = socket.socket(type=socket.SOCK_DGRAM)
        self.end.connect(self.place)


class UdpOut(NetworkLink):
    def plug(self):
        self.end = socket.socket(type=socket.SOCK_DGRAM)
        self.end.bind(self.place)
        self.end.settimeout(DEADLINE)
        self.end.connect(self.end.recvfrom(1 << 16)[1])


class Tcp(NetworkLink):
    def plug(self):
        with socket.create_server(self.place) as server:
            server.settimeout(DEADLINE)
            self.end, _ = server.accept()
        self.end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)


class Serial(Link):
    """A pseudo-terminal behind a symbolic link, as udev makes them."""

    line = None

    def __init__(self, swarm):
        self.path = swarm.dir / "usb-0:1.2:1.0"
        self.address = f"serial:{self.path}:115200"

    def plug(self, waiting=b""):
        """Without bytes `waiting` in it, the line is left for the daemon to make raw."""
        master, self.line = pty.openpty()
        self.end = open(master, "r+b", buffering=0)
        if waiting:
            tty.setraw(self.line)
            self.send(waiting)
        self.path.symlink_to(os.ttyname(self.line))
        assert self.receive(), "the daemon never spoke"

    def unplug(self):
        if self.end:
            self.path.unlink()
            os.close(self.line)
        super().unplug()


LINKS = UdpIn, UdpOut, Tcp, Serial
