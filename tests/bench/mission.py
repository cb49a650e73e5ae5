"""mission.py [SEEDS]: two days of requests in a real forecast, with a mixed fleet and a crash."""

import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from figures import heading, percentile, row
from gain import DATA, SEAS, write_water
from harness import BUILD, ctl

BAY = SEAS["Richardson Bay"]
REQUESTS, URGENT_SHARE, RESOLUTION = 100, 0.25, 100
VEHICLES = """\
id,speed,power,hotel_load,top_speed,battery,charge
boat1,1.5,75,25,2,500,100
boat2,1.5,75,25,2,500,70
glider,0.35,3,1,0.45,150,80
launch,4,2000,100,6,5000,90
sub1,1.2,60,30,1.8,800,100
sub2,1.2,60,30,1.8,800,60
"""
WAYS = {"cheapest": ["plan"], "soonest": ["plan", "--goal", "soonest"], "to its owner": ["owner"]}


def write_bay(path: Path) -> None:
    """The forecast also has a corner of water behind a peninsula, which no route reaches."""
    write_water(BAY, path)
    pieces = json.loads(path.read_text())["geometry"]["coordinates"]
    path.write_text(json.dumps(
        {"type": "Polygon", "coordinates": max(pieces, key=lambda rings: len(rings[0]))}))


def write_case(folder: Path, seed: int) -> list[object]:
    """Each vehicle's home is where it starts."""
    draw, water = random.Random(seed), folder / "water.geojson"
    fleet, vehicles, jobs = (folder / f"{name}{seed}.csv" for name in ("fleet", "vehicles", "jobs"))
    vehicles.write_text(VEHICLES)
    fleet.write_text(ctl("scatter", "--vehicles", vehicles, "--area", water, "--seed", seed).stdout)
    header, *places = ctl("scatter", REQUESTS, "--area", water, "--seed", 100 + seed).stdout.split()
    draw.shuffle(places)
    jobs.write_text(f"{header},duration,within\n" + "".join(
        f"{place},{draw.randint(2, 10)}min,"
        f"{draw.randint(2700, 10800) if draw.random() < URGENT_SHARE else ''}\n"
        for place in places))
    return ["--seed", seed, "--fleet", fleet, "--vehicles", vehicles, "--jobs", jobs,
            "--currents", DATA / BAY.file, "--at", BAY.first_date, "--resolution", RESOLUTION]


def simulate(arguments: list[object]) -> dict:
    command = BUILD / "tests" / "bench" / "mission", *arguments
    return json.loads(subprocess.check_output(list(map(str, command))))


def report(outcomes: list[list[dict]]) -> None:
    """Each column pools the vehicles and the jobs of its runs."""
    runs = len(outcomes[0])
    vehicles, jobs = ([[each for run in way for each in run[key]] for way in outcomes]
                      for key in ("vehicles", "jobs"))

    def total(columns: list[list[dict]], key: str) -> list[float]:
        return [sum(each[key] for each in column) for column in columns]

    heading(f"Two days in Richardson Bay: 6 vehicles, {REQUESTS} requests and a crash; {runs} runs",
            *WAYS)
    row("vehicles that crashed", *total(vehicles, "crashed"))
    lost = [runs * REQUESTS - done for done in total(jobs, "done")]
    row("jobs lost, or not done in a week", *lost, met=not any(lost[:-1]))
    row("jobs done twice", *(sum(job["finishes"] > 1 for job in column) for column in jobs))
    spare = [min(vehicle["spare"] for vehicle in column) for column in vehicles]
    row("least charge above the reserve", *(f"{each:.1f} %" for each in spare),
        met=min(spare[:-1]) >= 0)
    for name, key in [("energy under way, a run", "under_way"),
                      ("in all, until the last job is done", "energy")]:
        row(name, *(f"{energy / runs:.0f} Wh" for energy in total(vehicles, key)))
    waits = [[job["wait"] / 60 for job in column] for column in jobs]
    row("wait, mean", *(f"{statistics.mean(column):.0f} min" for column in waits))
    for percent in 50, 95, 100:
        row(f"wait, percentile {percent}",
            *(f"{percentile(column, percent):.0f} min" for column in waits))
    row(f"deadlines missed, of {total(jobs, 'urgent')[0]}", *total(jobs, "late"))


def main() -> None:
    if not DATA.exists():
        print("The mission is skipped: no currents are in $EVORON_TEST_DATA")
        return
    seeds = range(1, 1 + int(sys.argv[1] if len(sys.argv) > 1 else 2))
    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(os.cpu_count()) as pool:
        write_bay(Path(name, "water.geojson"))
        cases = [write_case(Path(name), seed) for seed in seeds]
        runs = [pool.map(simulate, [way + case for case in cases]) for way in WAYS.values()]
        report(list(map(list, runs)))


if __name__ == "__main__":
    main()
