"""What /proc says of a daemon, or of anything else with a `process`."""

import os
from pathlib import Path


def _proc(owner):
    return Path(f"/proc/{owner.process.pid}")


def open_descriptors(owner):
    return len(os.listdir(_proc(owner) / "fd"))


def resident_bytes(owner):
    return int((_proc(owner) / "statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")


def cpu_seconds(owner):
    """Of its living threads, to the nanosecond."""
    return sum(int(path.read_text().split()[0])
               for path in _proc(owner).glob("task/*/schedstat")) / 1e9
