"""sea.py [PART...]: what currents and routes cost in whole programs, beside their targets."""

import cmath
import csv
import io
import os
import random
import re
import resource
import statistics
import sys
import time
from pathlib import Path
from typing import Callable

import numpy
import skfmm

from figures import heading, row
from fleets import write_csv, write_fleet
from harness import BUILD, EVORONCTL, EVOROND, Daemon, Swarm, ctl, real_data_folder, run
from processes import cpu_seconds, resident_bytes
from release import built_release, is_in_history
from seas import ORIGIN, START, gyres, offset_to, write_area, write_currents
from vehicles import BOAT, GLIDER, LAUNCH, SUBMERSIBLE

MIB = 1 << 20
LAKE = real_data_folder() / "millinocket_lake.geojson"
LAKE_ORIGIN = {"lat": 45.758, "lon": -68.794}
ON_LAKE = ("--area", LAKE, "--origin", "{lat},{lon}".format(**LAKE_ORIGIN))
# The daemons are watched for this many seconds, with a new minute half-way.
WATCH = 20


def cpu_of(action: Callable[[], object], who: int, rounds: int = 5) -> float:
    """The median. For children it takes in their own helpers."""
    def used() -> float:
        usage = resource.getrusage(who)
        return usage.ru_utime + usage.ru_stime

    def once() -> float:
        before = used()
        action()
        return used() - before

    return statistics.median(once() for _ in range(rounds))


def cpu_of_ctl(*arguments: object, rounds: int = 5) -> float:
    return cpu_of(lambda: ctl(*arguments), resource.RUSAGE_CHILDREN, rounds)


def scatter_on_lake(count: int, seed: int) -> list[tuple[float, float]]:
    rows = csv.DictReader(io.StringIO(ctl("scatter", count, *ON_LAKE, "--seed", seed).stdout))
    return [(float(place["lat"]), float(place["lon"])) for place in rows]


def write_lake_forecast(folder: Path, days: int = 1) -> Path:
    """A day, by the hour, every 100 m."""
    return write_currents(folder / f"lake-{days}.nc", gyres(0.5, 2500), reach=(6000, 6000),
                          step=100, times=range(0, days * 25 * 3600, 3600), origin=LAKE_ORIGIN)


def report_polygons(swarm: Swarm) -> None:
    half, resolution = 5000.5, 10
    current = gyres(0.8, 2500)
    draw = random.Random(1).randrange
    fleet = {f"v{n}": (draw(-480, 480) * resolution, draw(-480, 480) * resolution)
             for n in range(8)}
    ours = cpu_of_ctl(
        "--fleet", write_fleet(swarm.dir, fleet), "--origin", "0,10", "--cruise-speed", 1,
        "--area", write_square(swarm, half), "--resolution", resolution,
        "--currents", write_currents(swarm.dir / "gyres.nc", current, reach=(5200, 5200),
                                     times=range(0, 4 * 3600, 3600)),
        "--at", START, "partition", "--geojson")

    north, east = numpy.mgrid[-5000:5001:resolution, -5000:5001:resolution].astype(float)
    distances = [numpy.hypot(east - x, north - y) for x, y in fleet.values()]
    fronts = numpy.min(distances, 0) - resolution
    speed = numpy.hypot(1, numpy.hypot(*current(east, north, 0)))
    theirs = cpu_of(lambda: skfmm.travel_time(fronts, speed, dx=resolution), resource.RUSAGE_SELF)
    heading("1,001 by 1,001 nodes, 8 vehicles in gyres: CPU", "evoronctl", "scikit-fmm")
    row("from the file to polygons; travel_time", f"{ours:.3f} s", f"{theirs:.3f} s",
        met=ours <= theirs)


def report_assign(swarm: Swarm) -> None:
    fleet = write_csv(swarm.dir / "fleet.csv",
                      [(f"v{n}", *at) for n, at in enumerate(scatter_on_lake(8, 1))],
                      ("id", "lat", "lon"))
    targets = write_csv(swarm.dir / "targets.csv", scatter_on_lake(10_000, 2), ("lat", "lon"))
    seas = {"in a steady flow": ("--routes", "around_land", "--flow", "0.3@120"),
            "in a forecast": ("--currents", write_lake_forecast(swarm.dir), "--at", START)}
    heading("assign on the lake, as a whole process: CPU", "assign", "one march", "marches", "most")
    for name, sea in seas.items():
        options = ("--fleet", fleet, *ON_LAKE, "--cruise-speed", 1, *sea)
        for title, flags in (f"10,000 targets {name}", ()), ("  with --json", ("--json",)):
            # In pairs, since the machine's speed drifts.
            pairs = [(cpu_of_ctl(*options, "assign", targets, *flags, rounds=1),
                      float(run(BUILD / "tests" / "bench" / "one_march", *options).stdout))
                     for _ in range(7)]
            assign, march = sorted(pairs, key=lambda pair: pair[0] / pair[1])[len(pairs) // 2]
            row(title, f"{assign:.3f} s", f"{march:.3f} s", f"{assign / march:.1f}", 20,
                met=assign <= 20 * march)


def peak_bytes(daemon: Daemon) -> int:
    status = Path(f"/proc/{daemon.process.pid}/status").read_text()
    return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) << 10


def move_all(daemons: list[Daemon], homes: list[complex], second: int) -> complex:
    """Each circles at 5 m/s, enough for every step to count. Returns where the first is."""
    places = [home + cmath.rect(25, second / 5) for home in homes]
    for daemon, place in reversed(list(zip(daemons, places))):
        daemon.call("set_position", east=place.real, north=place.imag)
    return places[0]


def watch_daemons(swarm: Swarm, settings: list[dict[str, object]], title: str,
                  targets: tuple[float, float, float | None], watch: int = WATCH) -> None:
    currents = {"file": write_lake_forecast(swarm.dir),
                "offset": offset_to(START + 3600 - watch // 2)}
    daemons = [swarm.start(f"v{n}", origin=LAKE_ORIGIN, area=LAKE, currents=currents,
                           position={"lat": lat, "lon": lon}, **settings[n])
               for n, (lat, lon) in enumerate(scatter_on_lake(8, 1))]
    swarm.await_agreement()
    places = (daemon.call("position")["position"] for daemon in daemons)
    homes = [complex(place["east"], place["north"]) for place in places]
    clients = [daemon.connect() for daemon in daemons]
    for client in clients:
        client.call("subscribe")

    start, before, waits = time.monotonic(), [cpu_seconds(daemon) for daemon in daemons], []
    for second in range(watch):
        time.sleep(max(0, start + second - time.monotonic()))
        moved = time.monotonic()
        own = move_all(daemons, homes, second)
        if targets[2] is not None:
            clients[0].await_event("cell", lambda cell: abs(
                complex(cell["position"]["east"], cell["position"]["north"]) - own) < 0.01)
            waits.append(time.monotonic() - moved)
        for client in clients[len(waits) > 0:]:
            client.call("position")  # which reads the events that have come
    time.sleep(max(0, start + watch - time.monotonic()))
    shares = [100 * (cpu_seconds(daemon) - used) / (time.monotonic() - start)
              for daemon, used in zip(daemons, before)]
    peaks = [peak_bytes(daemon) / MIB for daemon in daemons]

    heading(f"{title} on the lake, with a day's forecast, moving each second, each subscribed to",
            "mean", "greatest", "target")
    measures = [("share of a core", shares, "%"), ("peak memory", peaks, "MiB"),
                ("from a move to its cell", waits, "s")]
    for (name, values, unit), most in zip(measures, targets):
        if most is not None:
            row(name, *(f"{value:.2f} {unit}" for value in (statistics.mean(values), max(values))),
                f"{most} {unit}", met=max(values) <= most)
    if not waits:
        # A daemon that builds none would meet the other targets with ease.
        cells = [sum(event[1] == "cell" for event in client.events) for client in clients]
        row(f"cells in {watch} s, at least", f"{statistics.mean(cells):.1f}", max(cells),
            watch // 15, met=min(cells) >= watch // 15)


def report_daemon(swarm: Swarm) -> None:
    watch_daemons(swarm, [{"cruise_speed": 1}] * 8, "8 daemons", (5, 40, 2))


def report_mixed(swarm: Swarm) -> None:
    """Each has a battery and a home, so it also keeps the price of its way there."""
    fleet = (BOAT, {**GLIDER, "power": 3, "hotel_load": 1},
             {**LAUNCH, "power": 2000, "hotel_load": 100}, SUBMERSIBLE)
    kinds = [{**kind, "power": kind["power"] * share} for share in (1, 1.3) for kind in fleet]
    settings = [{"vehicle": {**kind, "battery": 20 * kind["power"],
                             "home": {"lat": lat, "lon": lon}}}
                for kind, (lat, lon) in zip(kinds, scatter_on_lake(8, 2))]
    # Their cells come seconds apart, so a short watch would depend on where it ends.
    watch_daemons(swarm, settings, "8 daemons that differ", (10, 64, None), 3 * WATCH)


def write_square(swarm: Swarm, half: float) -> Path:
    corners = [(-half, -half), (half, -half), (half, half), (-half, half)]
    return write_area(swarm.dir / "square.geojson", corners)


def report_memory(swarm: Swarm) -> None:
    area = write_square(swarm, 1985)
    daemons = [swarm.start(f"v{n}", at=place, origin=ORIGIN, area=area, routes="around_land",
                           cruise_speed=1, resolution=1, flow={"speed": 0.5, "toward": 90})
               for n, place in enumerate([(-900, 100), (1000, -700)])]
    swarm.await_agreement()
    for question in ("owner", "--east", 1900, "--north", 1900), ("station",):
        ctl("--socket", daemons[0].socket, *question)
    heading("A daemon with 15.8 million nodes, after owner and station", "", "most")
    for name, used, most in (("peak memory", peak_bytes(daemons[0]), 395),
                             ("memory kept", resident_bytes(daemons[0]), 285)):
        row(name, f"{used / MIB:.0f} MiB", f"{most} MiB", met=used <= most * MIB)


def report_minute(swarm: Swarm) -> None:
    offset = offset_to(START + 3600 - 4)
    # At the origin, the middle of a gyre, the current never changes.
    own = swarm.start("a", origin=LAKE_ORIGIN, area=LAKE, cruise_speed=1, at=(600, 0),
                      currents={"file": write_lake_forecast(swarm.dir), "offset": offset})
    swarm.start("b", at=(1000, 1000), **{key: own.config[key] for key in
                                         ("origin", "area", "cruise_speed", "currents")})
    with own.connect() as client:
        client.call("subscribe")
        client.await_event("flow")
        client.await_event("cell")
        wait = (time.time() + offset) % 60
    heading("A new minute", "", "target")
    row("until its cell", f"{wait:.2f} s", "2 s", met=wait <= 2)


def cost_of_nothing_new(program: Path, settings: dict[str, object], steps: int) -> list[float]:
    """Of 8 daemons: the median's MiB, and their milliseconds of CPU for a step of each."""
    with Swarm() as swarm:
        homes = [complex(n * 379 % 1000, n * 61) for n in range(8)]
        daemons = [swarm.start(f"v{n}", (home.real, home.imag), program=program,
                               flow={"speed": 0.5, "toward": 90}, **settings)
                   for n, home in enumerate(homes)]
        swarm.await_agreement()
        before = sum(map(cpu_seconds, daemons))
        for step in range(steps):
            move_all(daemons, homes, step)
            for daemon in daemons:
                daemon.call("cell")
                daemon.call("owner", east=10, north=20)
        return [statistics.median(map(resident_bytes, daemons)) / MIB,
                1000 * (sum(map(cpu_seconds, daemons)) - before) / steps]


def report_release(swarm: Swarm) -> None:
    if not is_in_history("1.1.0"):
        print("Skipped the comparison with release 1.1.0, which is not in the history.")
        return
    marching = {"origin": ORIGIN, "area": write_square(swarm, 1500), "routes": "around_land",
                "cruise_speed": 1, "resolution": 15}
    heading("8 daemons that use nothing new: each moves, and is asked a cell and an owner",
            "this", "1.1.0", "most")
    for engine, settings, steps in ("exact", {}, 100), ("marching", marching, 5):
        # In pairs, since the machine's speed drifts. Runs of one program differ by a tenth.
        pairs = [[cost_of_nothing_new(program, settings, steps)
                  for program in (EVOROND, built_release("1.1.0").evorond)] for _ in range(5)]
        (memory, cpu), (old_memory, old_cpu) = numpy.median(pairs, axis=0)
        row(f"{engine}: resident memory", *(f"{value:.2f} MiB" for value in
                                            (memory, old_memory, old_memory + 1)),
            met=memory <= old_memory + 1)
        row(f"{engine}: CPU for a step", *(f"{value:.2f} ms" for value in
                                           (cpu, old_cpu, 1.1 * old_cpu)),
            met=cpu <= 1.1 * old_cpu)


def report_reading(swarm: Swarm) -> None:
    def reading(program: Path, forecast: Path) -> float:
        env = {**os.environ, "EVORON_HELPERS": str(program.parent)}
        return cpu_of(lambda: run(program, "flow", "--fleet", "-", *ON_LAKE, "--cruise-speed", 1,
                                  "--resolution", 500, "--currents", forecast, "--at", START,
                                  input="id,east,north\na,0,0\n", env=env),
                      resource.RUSAGE_CHILDREN, 9)

    forecast = write_lake_forecast(swarm.dir)
    ours = reading(EVORONCTL, forecast)
    heading("Reading the lake's forecast, in CPU time", "this", "beside", "most")
    if is_in_history("1.1.0"):
        theirs = reading(built_release("1.1.0").evoronctl, forecast)
        row("beside release 1.1.0", f"{ours:.3f} s", f"{theirs:.3f} s", f"{theirs + 0.1:.3f} s",
            met=ours <= theirs + 0.1)
    else:
        print("Skipped the comparison with release 1.1.0, which is not in the history.")
    longer = reading(EVORONCTL, write_lake_forecast(swarm.dir, days=10))
    row("ten times the file, beside one", f"{longer:.3f} s", f"{ours:.3f} s", f"{12 * ours:.3f} s",
        met=longer <= 12 * ours)


PARTS = {"polygons": report_polygons, "assign": report_assign, "daemon": report_daemon,
         "mixed": report_mixed, "memory": report_memory, "minute": report_minute,
         "release": report_release, "reading": report_reading}
NEED_THE_LAKE = ("assign", "daemon", "mixed", "minute", "reading")


def run_parts(parts: dict[str, Callable[[Swarm], None]], need_the_lake: tuple[str, ...]) -> None:
    """Those that the command line names, or else all."""
    for part in sys.argv[1:] or parts:
        if part in need_the_lake and not LAKE.exists():
            print(f"Skipped {part}: {LAKE.name} is not in $EVORON_TEST_DATA.")
            continue
        with Swarm() as swarm:
            parts[part](swarm)


if __name__ == "__main__":
    run_parts(PARTS, NEED_THE_LAKE)
