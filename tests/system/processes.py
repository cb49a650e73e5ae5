"""Prefixes to run a daemon under, and what /proc says of anything that has a `process`."""

import os
import re
import shutil
from pathlib import Path

from harness import EVOROND, ROOT

# The sanitizers reserve terabytes of addresses, and cannot run under Valgrind.
_SANITIZED = re.search(b"__[at]san_init", EVOROND.read_bytes()) is not None
MEMORY_CAP = () if _SANITIZED else ("prlimit", f"--as={1 << 30}")
VALGRIND = () if _SANITIZED or not shutil.which("valgrind") else (
    "valgrind", "--quiet", "--error-exitcode=99", "--leak-check=full",
    f"--suppressions={ROOT}/tests/system/valgrind.supp")


def _proc(owner):
    return Path(f"/proc/{owner.process.pid}")


def open_descriptors(owner):
    return len(os.listdir(_proc(owner) / "fd"))


def resident_bytes(owner):
    return int((_proc(owner) / "statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")


def bytes_written(owner):
    """Datagrams are sent by calls that this leaves out."""
    lines = (_proc(owner) / "io").read_text().splitlines()
    return int(dict(line.split(": ") for line in lines)["wchar"])


def thread_count(owner):
    return len(os.listdir(_proc(owner) / "task"))


def cpu_seconds(owner):
    """Of its living threads, to the nanosecond."""
    return sum(int(path.read_text().split()[0])
               for path in _proc(owner).glob("task/*/schedstat")) / 1e9
