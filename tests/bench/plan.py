"""plan.py [PART...]: how good plans are, and how long they take, beside their targets."""

import json
import os
import random
import statistics
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from figures import heading, row
from fleets import write_csv
from harness import BUILD, EVORONCTL, Swarm
from sea import ON_LAKE, run_parts, scatter_on_lake, write_lake_forecast
from seas import START

PLAN = BUILD / "tests" / "bench" / "plan"
CASES = 10


def output_of(*command: object, given: str | None = None) -> str:
    return subprocess.run(list(map(str, command)), input=given, text=True, check=True,
                          stdout=subprocess.PIPE).stdout


def find_ortools() -> Path:
    python = Path(os.environ.get("ORTOOLS_PYTHON", BUILD / "ortools" / "bin" / "python"))
    if "ORTOOLS_PYTHON" not in os.environ and not python.exists():
        output_of("micromamba", "create", "-y", "-p", BUILD / "ortools", "-c", "conda-forge",
                  "ortools-python")
    return python


def report_ortools(_: Swarm) -> None:
    solver = (find_ortools(), Path(__file__).with_name("plan_ortools.py"))
    for title, share in ("without deadlines", 0), ("30 of them with deadlines", 0.3):
        cases = [output_of(PLAN, seed, share) for seed in range(1, CASES + 1)]
        ours = list(map(json.loads, cases))
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            theirs = list(pool.map(lambda case: json.loads(output_of(*solver, given=case)), cases))
        heading(f"8 vehicles that differ and 100 jobs, {title}: {CASES} cases",
                "planner", "OR-Tools", "ratio")
        for key, name, unit, most in [("cost", "mean energy", "Wh", 1),
                                      ("late", "mean of the deadlines missed", "", 1),
                                      ("seconds", "mean CPU time", "s", 1 / 20)]:
            a, b = (statistics.mean(case[key] for case in side) for side in (ours, theirs))
            if b > 0 or a > 0:
                row(name, f"{a:.2f} {unit}", f"{b:.2f} {unit}", f"{a / b:.3f}" if b else "-",
                    met=a <= most * b)


def report_small(_: Swarm) -> None:
    counts = json.loads(output_of(PLAN, "small"))
    heading(f"{counts['cases']} cases of up to 3 vehicles and 9 jobs, against trying every plan",
            "share", "target")
    share = {key: f"{100 * count / counts['cases']:.1f} %" for key, count in counts.items()}
    row("the optimum, and within every battery", share["optimal"], "95 %",
        met=counts["optimal"] >= 0.95 * counts["cases"])
    row("cases where batteries leave a job out", share["with_unplanned"])
    row("cases where a deadline must be missed", share["with_late"])


def write_mission(folder: Path, vehicles: int, jobs: int) -> list[object]:
    """Boats, launches and gliders, no two alike. One job in ten has a deadline."""
    draw = random.Random(vehicles)
    kinds = [(1.5, 75, 25, 2.2, 600), (2.5, 300, 60, 4, 2000), (1.2, 40, 15, 1.8, 400),
             (0.35, 1.5, 1, 0.4, 60)]
    places = scatter_on_lake(vehicles, 1)
    described = []
    for n, place in enumerate(places):
        speed, power, hotel_load, top_speed, battery = kinds[n % len(kinds)]
        pace, size = draw.uniform(0.9, 1.1), draw.uniform(0.8, 1.2)
        described.append((f"v{n}", speed * pace, power * size, hotel_load * size, top_speed * pace,
                          battery, draw.randrange(60, 100), *place))
    rows = [(f"j{n}", *place, draw.randrange(1800, 14400) if n % 10 == 0 else "", 60)
            for n, place in enumerate(scatter_on_lake(jobs, 2))]
    return [
        "--fleet", write_csv(folder / "fleet.csv", [(f"v{n}", *at) for n, at in enumerate(places)],
                             ("id", "lat", "lon")),
        "--vehicles", write_csv(folder / "vehicles.csv", described,
                                "id speed power hotel_load top_speed battery charge home_lat "
                                "home_lon".split()),
        "--jobs", write_csv(folder / "jobs.csv", rows, ("id", "lat", "lon", "within", "duration")),
        *ON_LAKE, "--currents", write_lake_forecast(folder), "--at", START]


def report_lake(swarm: Swarm) -> None:
    for vehicles, jobs, most in (8, 100, 3), (32, 1000, 30):
        options = write_mission(swarm.dir, vehicles, jobs)
        with (swarm.dir / "plan.json").open("w") as file:
            child = subprocess.Popen([EVORONCTL, *map(str, options), "plan", "--json"], stdout=file)
            _, status, usage = os.wait4(child.pid, 0)
        assert status == 0
        plan = json.loads((swarm.dir / "plan.json").read_text())
        seconds, mebibytes = usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024
        heading(f"From the files to the plan on the lake: {vehicles} vehicles and {jobs} jobs",
                "", "target")
        row("CPU", f"{seconds:.2f} s", f"{most} s", met=seconds <= most)
        # A child's peak is never less than this script's was when it forked.
        row("peak memory, at most", f"{mebibytes:.0f} MiB", "256 MiB", met=mebibytes <= 256)
        row("energy", f"{plan['energy']:.0f} Wh")
        row("jobs left out; late", len(plan["unplanned"]),
            sum(stop["late"] for tour in plan["plans"] for stop in tour["stops"]))
        worst, exact = (100 * float(share)
                        for share in output_of(PLAN.with_name("replan"), *options).split())
        row("worst leg's quote, beside its route", f"{worst:.2f} %", "2 %", met=worst <= 2)
        row("beside one that leaves on the second", f"{exact:.2f} %")


def report_replan(swarm: Swarm) -> None:
    heading("Planning again for 8 vehicles on the lake: CPU", "unchanged", "one more job")
    for jobs in 100, 200:
        options = write_mission(swarm.dir, 8, jobs + 1)
        seconds = output_of(PLAN.with_name("replan"), "--all", *options).split()
        row(f"{jobs} jobs", *(f"{float(each):.3f} s" for each in seconds))


PARTS = {"small": report_small, "lake": report_lake, "replan": report_replan,
         "ortools": report_ortools}


if __name__ == "__main__":
    run_parts(PARTS, need_the_lake=("lake", "replan"))
