"""What a user gains by giving Evoron the real currents.

Scattered targets are assigned to eight vehicles in several ways. Each way is then charged the true
energy of its trips: that of the route round land, through the current at each place and time.
"""

import json
import math
import os
import statistics
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from figures import heading, row
from harness import ROOT, ctl, ctl_json

DATA = Path(os.environ.get("EVORON_TEST_DATA", ROOT.parent / "shared" / "data")) / "currents"
VEHICLES, TARGETS, DATES = 8, 200, 6
HOUR = 3600


@dataclass
class Sea:
    file: str
    origin: tuple[float, float]
    first_date: int
    hours_between: float
    cruise_speed: float = 1

    @property
    def is_tide(self) -> bool:
        return self.file.endswith(".csv")


SEAS = {
    "Southampton Shoal": Sea("tide_southampton_shoal.csv", (37.9162, -122.4223), 1491631200, 9),
    "Richardson Bay": Sea("fvcom_sf.nc", (37.88, -122.48), 1716422400, 1.5),
    "Oregon": Sea("roms_wcofs.nc", (45.0, -124.9), 1729126800, 0.5),
    "A fjord": Sea("roms_fjords.nc", (59.033, 5.675), 1441587600, 4),
}


def write_water(sea: Sea, path: Path) -> None:
    """A tide table gets a square of 4 km round its meter."""
    if not sea.is_tide:
        path.write_text(ctl("shore", DATA / sea.file).stdout)
        return
    lat, lon = sea.origin
    up, across = 2000 / 111_000, 2000 / 111_000 / math.cos(math.radians(lat))
    ring = [(lon + east * across, lat + north * up)
            for east, north in ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))]
    path.write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))


class Trial:
    def __init__(self, sea: Sea, folder: Path, number: int) -> None:
        self.sea = sea
        self.date = sea.first_date + round(number * sea.hours_between * HOUR)
        water, self.targets = folder / "water.geojson", folder / "targets.csv"
        self.header, *self.vehicles = ctl("scatter", VEHICLES, "--area", water, "--seed",
                                          1 + number).stdout.splitlines()
        self.targets.write_text(ctl("scatter", TARGETS, "--area", water, "--seed",
                                    101 + number).stdout)
        self.settings = ["--fleet", "-", "--origin", "{},{}".format(*sea.origin), "--area", water,
                         "--cruise-speed", sea.cruise_speed]
        self.currents = ["--currents", DATA / sea.file, "--at", self.date]

    def ask(self, vehicles: list[str], *question: object) -> dict:
        return ctl_json(*self.settings, *question, input="\n".join([self.header, *vehicles]))

    def owners(self, *settings: object) -> list[str]:
        return [target["owner"] for target in
                self.ask(self.vehicles, "assign", self.targets, *settings)["targets"]]

    def true_energies(self) -> dict[str, list]:
        """Of each vehicle, to each target. None where no route leads."""
        question = "assign", self.targets, *self.currents, "--routes", "around_land"
        return {vehicle.split(",")[0]:
                [target["energy"] for target in self.ask([vehicle], *question)["targets"]]
                for vehicle in self.vehicles}

    def mean_flow(self, hours_before: int = 0) -> str:
        """The mean of the currents where the vehicles are."""
        east = north = 0.0
        for vehicle in self.vehicles:
            _, lat, lon = vehicle.split(",")
            flow = self.ask([vehicle], "flow", "--lat", lat, "--lon", lon, *self.currents[:3],
                            self.date - hours_before * HOUR)
            east += flow["speed"] * math.sin(math.radians(flow["toward"])) / VEHICLES
            north += flow["speed"] * math.cos(math.radians(flow["toward"])) / VEHICLES
        return f"{math.hypot(east, north):.6f}@{math.degrees(math.atan2(east, north)) % 360:.3f}"

    def totals(self) -> dict[str, float]:
        ways = {"the march": self.owners(*self.currents, "--routes", "around_land"),
                "one uniform flow, of this minute": self.owners("--flow", self.mean_flow()),
                "distance": self.owners()}
        if self.sea.is_tide:
            ways["one uniform flow, 3 hours old"] = self.owners("--flow", self.mean_flow(3))
        energies = self.true_energies()
        served = [index for index in range(TARGETS) if all(
            owners[index] and energies[owners[index]][index] is not None
            for owners in ways.values())]
        assert len(served) > 0.9 * TARGETS
        return {way: sum(energies[owners[index]][index] for index in served)
                for way, owners in ways.items()}


def measure(name: str, sea: Sea) -> None:
    with tempfile.TemporaryDirectory() as folder:
        write_water(sea, Path(folder, "water.geojson"))
        trials = [Trial(sea, Path(folder), number).totals() for number in range(DATES)]
    heading(f"{name}: the energy beyond that of the march, when assigned by", "mean", "worst")
    for way in list(trials[0])[1:]:
        excess = [100 * (totals[way] / totals["the march"] - 1) for totals in trials]
        row(way, f"{statistics.mean(excess):.1f} %", f"{max(excess):.1f} %")


def main() -> None:
    if not DATA.exists():
        print("The gain from real currents is skipped: they are not in $EVORON_TEST_DATA")
        return
    for name, sea in SEAS.items():
        if not sys.argv[1:] or sea.file in sys.argv[1:]:
            measure(name, sea)


if __name__ == "__main__":
    main()
