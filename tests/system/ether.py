"""A half-duplex radio channel in real time, whose modems are pseudo-terminals."""

import os
import select
import threading
import time
import tty
from dataclasses import dataclass

from keys import new_key, write_keys

FEND = b"\xc0"


def unkiss(chunk):
    """What is between two FENDs, as a frame."""
    assert chunk[0] == 0, "not a KISS data frame"
    return chunk[1:].replace(b"\xdb\xdc", b"\xc0").replace(b"\xdb\xdd", b"\xdb")


@dataclass
class Transmission:
    sender: "Modem"
    start: float
    end: float
    chunk: bytes


class Modem:
    def __init__(self, ether, path):
        self.ether = ether
        self.path = path
        self.master = self.slave = None
        self.unread = b""
        self.busy_until = 0

    def plug(self):
        with self.ether.lock:
            self.master, self.slave = os.openpty()
            tty.setraw(self.slave)
            os.set_blocking(self.master, False)
            self.path.symlink_to(os.ttyname(self.slave))

    def unplug(self):
        with self.ether.lock:
            if self.master is not None:
                self.path.unlink()
                os.close(self.master)
                os.close(self.slave)
            self.master = self.slave = None

    def deliver(self, data):
        try:
            if self.master is not None:
                os.write(self.master, data)
        except BlockingIOError:
            pass


class Ether:
    """Frames that overlap at a modem are lost there. `links` are the pairs that hear each other."""

    def __init__(self, swarm, baud=9600, links=None):
        self.swarm = swarm
        self.baud = baud
        self.links = links
        self.key_file = write_keys(swarm.dir / "key", new_key())
        self.modems = []
        self.sent = []
        self.on_air = []
        self.lock = threading.Lock()
        self.is_over = False
        self.thread = threading.Thread(target=self.carry)

    def __enter__(self):
        self.thread.start()
        return self

    def __exit__(self, *_):
        self.is_over = True
        self.thread.join()
        for modem in self.modems:
            modem.unplug()

    def add(self, id, at, plugged=True, radio=None, **config):
        """A sealed daemon with a modem and no peers, not yet started."""
        modem = Modem(self, self.swarm.dir / f"modem{len(self.modems)}")
        self.modems.append(modem)
        if plugged:
            modem.plug()
        radio = {"address": f"serial:{modem.path}:{self.baud}", **(radio or {})}
        daemon = self.swarm.add(id, at, **{"peers": None, "key_file": self.key_file,
                                           "radio": radio, **config})
        daemon.modem = modem
        return daemon

    def launch(self, count, **config):
        daemons = [self.add(f"auv-{number}", (100 * number, number ** 2), **config)
                   for number in range(count)]
        for daemon in daemons:
            daemon.start(wait=False)
        for daemon in daemons:
            daemon.await_ready()
        return daemons

    def hears(self, a, b):
        pair = self.modems.index(a), self.modems.index(b)
        return a is not b and (self.links is None or pair in self.links or pair[::-1] in self.links)

    def read(self, modem):
        try:
            *chunks, modem.unread = (modem.unread + os.read(modem.master, 4096)).split(FEND)
        except BlockingIOError:
            return
        for chunk in filter(None, chunks):
            start = max(time.monotonic(), modem.busy_until)
            modem.busy_until = start + (len(chunk) + 2) * 10 / self.baud
            self.sent.append(Transmission(modem, start, modem.busy_until, chunk))
            self.on_air.append(self.sent[-1])

    def land(self, frame):
        rivals = [other.sender for other in self.sent[-64:]
                  if other is not frame and other.start < frame.end and other.end > frame.start]
        for modem in self.modems:
            if self.hears(modem, frame.sender) and not any(
                    rival is modem or self.hears(modem, rival) for rival in rivals):
                modem.deliver(FEND + frame.chunk + FEND)

    def carry(self):
        while not self.is_over:
            wait = min([0.05, *(frame.end - time.monotonic() for frame in self.on_air)])
            poll = select.poll()
            for master in filter(None, [modem.master for modem in self.modems]):
                poll.register(master, select.POLLIN)
            ready = dict(poll.poll(1000 * max(wait, 0)))
            with self.lock:
                for modem in self.modems:
                    if modem.master in ready:
                        self.read(modem)
                for frame in [frame for frame in self.on_air if frame.end <= time.monotonic()]:
                    self.on_air.remove(frame)
                    self.land(frame)
