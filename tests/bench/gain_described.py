"""What a user gains by describing a mixed fleet, and by letting a vehicle choose when to leave."""

import json
import statistics
import tempfile
from pathlib import Path

from figures import heading, row
from gain import DATA, DATES, HOUR, SEAS, Sea, Trial, write_water
from harness import ctl
from vehicles import BOAT, GLIDER, LAUNCH, write_vehicles

SUBMERSIBLE = {"speed": 1.5, "power": 110, "hotel_load": 60, "top_speed": 2.5}
FLEETS = {
    "4 boats, 4 submersibles; energy": ("energy", [BOAT, SUBMERSIBLE] * 4),
    "4 boats, 3 gliders, a launch; energy": ("energy", [BOAT] * 4 + [GLIDER] * 3 + [LAUNCH]),
    "4 boats, 3 gliders, a launch; time": ("time", [BOAT] * 4 + [GLIDER] * 3 + [LAUNCH]),
}
TRIPS_A_DATE, WITHIN = 4, 6 * HOUR


def describe(trial: Trial, kinds: list[dict]) -> tuple:
    ids = [vehicle.split(",")[0] for vehicle in trial.vehicles]
    return "--vehicles", write_vehicles(trial.targets.parent, dict(zip(ids, kinds)))


def assign_as_alike(trial: Trial, metric: str, kinds: list[dict]) -> list[float]:
    """In percent: wrong owners, owners that cannot get there, and the excess cost of the rest."""
    sea = *trial.currents, "--metric", metric
    question = "assign", trial.targets, *sea, *describe(trial, kinds)
    best = trial.ask(trial.vehicles, *question)["targets"]
    costs = {vehicle.split(",")[0]:
             [target[metric] for target in trial.ask([vehicle], *question)["targets"]]
             for vehicle in trial.vehicles}
    alike = trial.owners(*sea, "--routes", "around_land")
    pairs = [(costs[owner][index], right[metric])
             for index, (owner, right) in enumerate(zip(alike, best)) if owner and right["owner"]]
    served = [(cost, least) for cost, least in pairs if cost is not None]
    stranded = len(pairs) - len(served)
    return [100 * (stranded + sum(cost > 1.02 * least for cost, least in served)) / len(pairs),
            100 * stranded / len(pairs),
            100 * (sum(cost for cost, _ in served) / sum(least for _, least in served) - 1)]


def measure_fleets(name: str, sea: Sea, folder: Path) -> None:
    heading(f"{name}: a mixed fleet, assigned as if all were alike",
            "wrong owners", "out of reach", "excess cost")
    for fleet, (metric, kinds) in FLEETS.items():
        figures = [assign_as_alike(Trial(sea, folder, number), metric, kinds)
                   for number in range(0, DATES, 2)]
        row(fleet, *(f"{statistics.mean(column):.0f} %" for column in zip(*figures)))


def leave_now_and_at_best(trial: Trial, kind: dict) -> list[tuple[float, float]]:
    """The energies of the trips that are in time either way."""
    def ask(*question: object) -> dict | None:
        done = ctl("--json", *trial.settings, *trial.currents, *describe(trial, [kind]), *question,
                   input=f"{trial.header}\n{trial.vehicles[0]}", expect=None)
        assert done.returncode == 0 or "no route" in done.stderr, done.stderr
        return json.loads(done.stdout) if done.returncode == 0 else None

    energies = []
    for target in trial.targets.read_text().splitlines()[1:1 + TRIPS_A_DATE]:
        question = "owner", "--lat", target.split(",")[1], "--lon", target.split(",")[2]
        now = ask(*question)
        if now and now["time"] <= WITHIN:
            energies.append((now["energy"], ask(*question, "--within", WITHIN)["energy"]))
    return energies


def measure_departures(name: str, sea: Sea, folder: Path) -> None:
    heading(f"{name}: the energy saved by the best departure within six hours",
            "trips", "in all", "at most")
    for vehicle, kind in {"a boat": BOAT, "a submersible": SUBMERSIBLE, "a glider": GLIDER}.items():
        trips = [trip for number in range(DATES)
                 for trip in leave_now_and_at_best(Trial(sea, folder, number), kind)]
        in_all = 1 - sum(best for _, best in trips) / sum(now for now, _ in trips)
        row(vehicle, len(trips), f"{100 * in_all:.0f} %",
            f"{100 * max(1 - best / now for now, best in trips):.0f} %")


def main() -> None:
    if not DATA.exists():
        print("The gain from descriptions is skipped: no currents are in $EVORON_TEST_DATA")
        return
    for name in "Southampton Shoal", "Richardson Bay":
        with tempfile.TemporaryDirectory() as folder:
            write_water(SEAS[name], Path(folder, "water.geojson"))
            measure_fleets(name, SEAS[name], Path(folder))
            if SEAS[name].is_tide:
                measure_departures(name, SEAS[name], Path(folder))


if __name__ == "__main__":
    main()
