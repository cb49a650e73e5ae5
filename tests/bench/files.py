"""What reading users' files costs: as they grow tenfold, and at and past each limit."""

import json
import os
import random
import subprocess
import tempfile
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from figures import heading, row
from file_limits import CASES, HEAVY_CASES, MIB, round_lake
from harness import EVORONCTL, EVOROND, Swarm

# Ten times the file may take ten times as long, and a little more where it is sorted.
MOST_GROWTH = 15
MOST_STREAMED_MEMORY_GROWTH = 1.25
REFUSAL_SECONDS = 1

Command = Sequence[object]


class Cost(NamedTuple):
    seconds: float  # of CPU, which other work on the machine does not stretch
    mebibytes: float


def measure(folder: Path, command: Command, expect: int = 0) -> Cost:
    # Under GNU time, since a child of this process would start with this process's peak memory.
    peak = folder / "peak"
    process = subprocess.Popen(["time", "-qf%M", "-o", peak, *map(str, command)],
                               stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    assert process.returncode == expect, f"{command} exited {process.returncode}"
    return Cost(usage.ru_utime + usage.ru_stime, int(peak.read_text()) * 1024 / MIB)


def write(path: Path, header: str, lines: Iterable[str]) -> Path:
    with open(path, "w", encoding="utf-8") as file:
        file.write(header + "\n")
        file.writelines(line + "\n" for line in lines)
    return path


def places(count: int) -> Iterable[str]:
    draw = random.Random(count).uniform
    return (f"{draw(54.3, 54.7):.6f},{draw(10, 10.6):.6f}" for _ in range(count))


def tracks(folder: Path, rows: int) -> Path:
    """Ten vehicles, in no order of time, with many rows for each of an hour's seconds."""
    seconds = (i * 7919 % 3600 for i in range(rows))
    return write(folder / "tracks.csv", "id,time,lat,lon", (
        f"v{i * 10 // rows},2023-04-24T08:{s // 60:02}:{s % 60:02}Z,54.5{s:04},10.{i * 10 // rows}"
        for i, s in enumerate(seconds)))


def ponds(count: int) -> str:
    corners = ((i % 200 / 1000, i // 200 / 1000) for i in range(count))
    return json.dumps({"type": "MultiPolygon", "coordinates": [
        [[[x, y], [x + 5e-4, y], [x, y + 5e-4], [x, y]]] for x, y in corners]})


def compare(folder: Path, name: str, usual: int, command: Callable[[int], Command],
            streamed: bool) -> None:
    small, large = (measure(folder, command(size)) for size in (usual, 10 * usual))
    flat = large.mebibytes <= MOST_STREAMED_MEMORY_GROWTH * small.mebibytes
    row(name.format(usual), f"{small.seconds:.3f} s", f"{large.seconds:.3f} s",
        f"{small.mebibytes:.1f} MiB", f"{large.mebibytes:.1f} MiB",
        met=large.seconds <= MOST_GROWTH * small.seconds and (flat or not streamed))


def report_growth(folder: Path, socket: str) -> None:
    offline = (EVORONCTL, "--flow", "0.5@90", "--fleet")
    fleet = write(folder / "fleet.csv", "id,lat,lon",
                  (f"v{i},{place}" for i, place in enumerate(places(1000))))

    def check_area(text: str) -> Command:
        write(folder / "lake.geojson", text, [])
        config = write(folder / "c.yaml", "origin: {lat: 0, lon: 0}", ["area: lake.geojson"])
        return EVOROND, "--check", "--config", config

    heading(f"Files: ten times the size in at most {MOST_GROWTH} times the CPU; CSV in flat memory",
            "CPU", "ten times", "peak memory", "ten times")
    compare(folder, "--fleet, {:,} rows", 100_000,
            lambda rows: (*offline, tracks(folder, rows), "neighbours", "v0"), True)
    compare(folder, "replay, {:,} shuffled rows", 100_000,
            lambda rows: (EVORONCTL, "--socket", socket, "replay", tracks(folder, rows), "v0",
                          "--rate", "1e9"), True)
    for name, flags in ("assign", ()), ("assign --json", ("--json",)):
        compare(folder, name + ", {:,} to 1,000 vehicles", 100_000,
                lambda rows: (*offline, fleet, *flags, "assign",
                              write(folder / "targets.csv", "lat,lon", places(rows))), True)
    compare(folder, "assign, {:,} through a daemon", 100_000,
            lambda rows: (EVORONCTL, "--socket", socket, "assign",
                          write(folder / "targets.csv", "lat,lon", places(rows))), True)
    compare(folder, "area, {:,} points", 20_000, lambda n: check_area(round_lake(n)), False)
    compare(folder, "area, {:,} ponds", 5_000, lambda n: check_area(ponds(n)), False)


def report_limits(folder: Path) -> None:
    heading(f"Limits, under a 1 GiB cap: a refusal within {REFUSAL_SECONDS} s",
            "answer", "CPU", "peak memory")
    for case in CASES + HEAVY_CASES:
        cost = measure(folder, case.command(folder), expect=case.status)
        row(case.name, "refused" if case.refusal else "works", f"{cost.seconds:.3f} s",
            f"{cost.mebibytes:.1f} MiB",
            met=cost.seconds <= REFUSAL_SECONDS if case.refusal else None)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, Swarm() as swarm:
        daemon = swarm.start("v0", origin={"lat": 54.5, "lon": 10},
                             position={"east": 0, "north": 0})
        report_growth(Path(folder), daemon.socket)
        report_limits(Path(folder))


if __name__ == "__main__":
    main()
