"""Ways to keep a daemon from running for a while: a stop, and a suspend of its computer."""

import contextlib
import os
import signal
import struct
import time
from pathlib import Path

from harness import run, wait_for


@contextlib.contextmanager
def stopped(daemon):
    daemon.process.send_signal(signal.SIGSTOP)
    stat = Path(f"/proc/{daemon.process.pid}/stat")
    wait_for(lambda: stat.read_text().rsplit(")", 1)[1].split()[0] == "T", "the stop", every=0.001)
    yield
    daemon.process.send_signal(signal.SIGCONT)


class Sleeper:
    """A daemon on a computer that can be suspended."""

    def __init__(self, swarm):
        library, self.file = swarm.dir / "suspend.so", swarm.dir / "slept"
        run("cc", "-D_GNU_SOURCE", "-shared", "-fPIC", "-o", library,
            Path(__file__).with_name("suspend.c"))
        self.file.write_bytes(bytes(8))
        options = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
        self.env = {"LD_PRELOAD": str(library), "SLEPT_FILE": str(self.file),
                    "ASAN_OPTIONS": options}

    @contextlib.contextmanager
    def suspended(self, daemon, seconds):
        with stopped(daemon):
            yield
            time.sleep(seconds)
            with open(self.file, "r+b") as file:
                file.write(struct.pack("q", round(1000 * seconds)))

    def suspend(self, daemon, seconds):
        with self.suspended(daemon, seconds):
            pass
