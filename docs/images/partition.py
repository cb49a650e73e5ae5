#!/usr/bin/env python3
"""Draws partition.svg: a made-up fleet and its targets in a made-up lake.

Usage, after `make`: docs/images/partition.py > docs/images/partition.svg
"""

import json
import math
import os
import subprocess
import tempfile
from pathlib import Path

BUILD = Path(os.environ.get("EVORON_BUILD", Path(__file__).resolve().parents[2] / "build"))
LAT, LON = 56.5, 3.0
METRES_PER_DEGREE = 111_300


def ring(east: float, north: float, width: float, height: float, phase: float) -> list[list[float]]:
    """An ellipse, roughened into a shore."""
    steps = int(width / 12) + 24
    points = []
    for step in [*range(steps), 0]:
        angle = math.tau * step / steps
        reach = 1 + sum(0.3 / wave ** 1.08 * math.sin(wave * angle + phase * wave * wave)
                        for wave in (2, 3, 5, 7, 11, 17, 23, 31, 43, 59) if wave < steps / 7)
        x = east + reach * width / 2 * math.cos(angle)
        y = north + reach * height / 2 * math.sin(angle)
        points.append([LON + x / METRES_PER_DEGREE / math.cos(math.radians(LAT)),
                       LAT + y / METRES_PER_DEGREE])
    return points


def evoronctl(arguments: str, folder: str) -> str:
    command = [str(BUILD.resolve() / "evoronctl"), *arguments.split(), "--area", "lake.geojson",
               "--origin", f"{LAT},{LON}"]
    return subprocess.check_output(command, cwd=folder, encoding="utf-8")


def main() -> None:
    shores = [ring(0, 0, 6000, 2900, 0.9), ring(-900, 350, 620, 380, 2.0),
              ring(1150, -350, 480, 340, 4.1), ring(1650, 50, 200, 170, 1.2)]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "lake.geojson").write_text(
            json.dumps({"type": "Polygon", "coordinates": shores}))
        Path(folder, "fleet.csv").write_text(evoronctl("scatter 8 --seed 115", folder))
        Path(folder, "targets.csv").write_text(evoronctl("scatter 40 --seed 100", folder))
        print(evoronctl("plot --fleet fleet.csv --flow 0.5@70 --targets targets.csv", folder),
              end="")


if __name__ == "__main__":
    main()
