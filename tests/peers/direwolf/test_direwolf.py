"""Three daemons through three of direwolf's modems, which exchange 1,200-baud AFSK as sound."""

import array
import contextlib
import os
import shutil
import subprocess
import threading
import time

import pytest

from harness import Swarm, wait_for
from keys import new_key, write_keys
from missions import add, job, states_of
from network import Namespace, why_no_namespaces

SAMPLE_RATE = 22050
CHUNK = 2 * SAMPLE_RATE // 50  # bytes, of 16-bit samples
PATIENCE = 300  # seconds


class Direwolf:
    """It reads sound from its standard input, and plays it into a pipe."""

    def __init__(self, folder, port, namespace):
        self.port = port
        self.played = b""
        folder.mkdir()
        os.mkfifo(folder / "sound")
        self.pipe = os.open(folder / "sound", os.O_RDWR | os.O_NONBLOCK)
        (folder / "alsa.conf").write_text(
            f'pcm.air {{ type file; slave.pcm {{ type null }}; format raw;'
            f' file "{folder}/sound" }}')
        (folder / "direwolf.conf").write_text(
            f"ADEVICE stdin air\nARATE {SAMPLE_RATE}\nMYCALL N0CALL\nMODEM 1200\nFULLDUP ON\n"
            f"TXDELAY 10\nTXTAIL 3\nAGWPORT 0\nKISSPORT {port}\n")
        with open(folder / "log", "wb") as log:
            self.process = subprocess.Popen(
                [*namespace.prefix, "direwolf", "-t", "0", "-c", folder / "direwolf.conf"],
                env={**os.environ, "ALSA_CONFIG_PATH": str(folder / "alsa.conf")}, bufsize=0,
                stdin=subprocess.PIPE, stdout=log, stderr=log)

    def next_chunk(self):
        """None while it is silent."""
        with contextlib.suppress(BlockingIOError):
            self.played += os.read(self.pipe, 1 << 16)
        chunk, self.played = self.played[:CHUNK], self.played[CHUNK:]
        return array.array("h", chunk.ljust(CHUNK, b"\0")) if chunk else None

    def close(self):
        self.process.kill()
        self.process.communicate()
        os.close(self.pipe)


def carry(modems, done):
    """In real time. A modem hears the sum of the others, and nothing while it transmits."""
    due = time.monotonic()
    while not done.wait(due - time.monotonic()):
        due += CHUNK / 2 / SAMPLE_RATE
        chunks = [modem.next_chunk() for modem in modems]
        sounds = [chunk for chunk in chunks if chunk]
        mixed = array.array("h", (sum(samples) // len(modems) for samples in zip(*sounds)))
        for modem, own in zip(modems, chunks):
            modem.process.stdin.write(mixed.tobytes() if sounds and not own else bytes(CHUNK))


@contextlib.contextmanager
def modems_on_air(folder, namespace):
    modems = [Direwolf(folder / f"direwolf{number}", 8001 + number, namespace)
              for number in range(3)]
    done = threading.Event()
    air = threading.Thread(target=carry, args=(modems, done))
    air.start()
    try:
        yield modems
    finally:
        done.set()
        air.join()
        for modem in modems:
            modem.close()


def test_three_daemons_agree_and_finish_a_job():
    if reason := why_no_namespaces() or (not shutil.which("direwolf") and "it needs direwolf"):
        pytest.skip(reason)
    # direwolf listens on every address.
    with (contextlib.closing(Namespace()) as namespace, Swarm() as swarm,
          modems_on_air(swarm.dir, namespace) as modems):
        key_file = write_keys(swarm.dir / "key", new_key())
        first, _, last = fleet = [
            swarm.start(f"auv-{number}", (1000 * number, 0), prefix=namespace.prefix, peers=None,
                        key_file=key_file, radio={"address": f"tcp:127.0.0.1:{modem.port}",
                                                  "rate": 1200, "preamble": 0.2})
            for number, modem in enumerate(modems)]
        swarm.await_agreement(deadline=PATIENCE)
        add(first, job("sample", 2100))
        taken = wait_for(lambda: last.call("take_job")["job"], "the job to be taken", PATIENCE, 1)
        last.call("finish_job", id=taken["id"], result="12.5 C")
        done = {"sample": ("done", last.id)}
        wait_for(lambda: all(states_of(daemon) == done for daemon in fleet),
                 "all to know that it is done", PATIENCE, 1)
        assert {link["via"] for link in first.call("status")["links"]} == {"radio"}
        assert not any("failed" in daemon.log for daemon in fleet)
