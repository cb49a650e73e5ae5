#!/usr/bin/env python3
"""Draws partition.svg: a made-up fleet and its targets, in the bay of `scripts/swarm.sh --bay`.

Usage, after `make`: docs/images/partition.py > docs/images/partition.svg
"""

import os
import subprocess
import tempfile
from pathlib import Path

BUILD = Path(os.environ.get("EVORON_BUILD", Path(__file__).resolve().parents[2] / "build"))

# In metres east and north. They are placed so that some routes have land in their way.
FLEET = [(-2600, 450), (-1750, -750), (-950, 250), (650, -1050), (1000, 1150), (1950, 650)]
TARGETS = [(-1250, 1150), (-1500, 0), (-2700, -600), (-2150, -150), (-700, -1150), (-50, -400),
           (280, 430), (-100, 1200), (1500, -850), (1000, -100), (1900, -1150), (1450, 150),
           (2750, 100), (2350, -500), (1700, 1200), (900, 500), (250, -50)]


def table(prefix: str, places: list[tuple[int, int]]) -> str:
    rows = (f"{prefix}{n},{east},{north}\n" for n, (east, north) in enumerate(places, 1))
    return "id,east,north\n" + "".join(rows)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        def run(command: str) -> str:
            program, *arguments = command.split()
            return subprocess.check_output([str(BUILD.resolve() / program), *arguments],
                                           cwd=folder, encoding="utf-8")

        origin, flood = run("evoron-bay bay.geojson bay.nc").split()
        Path(folder, "fleet.csv").write_text(table("auv", FLEET))
        Path(folder, "targets.csv").write_text(table("", TARGETS))
        print(run("evoronctl plot --fleet fleet.csv --targets targets.csv --area bay.geojson "
                  f"--origin {origin} --currents bay.nc --at {flood} --cruise-speed 1"), end="")


if __name__ == "__main__":
    main()
