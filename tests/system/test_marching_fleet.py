"""The marching engine through `evoronctl --fleet`, against answers that are known otherwise."""

import csv
import io
import math
import random

import numpy
import pytest
from shapely.geometry import Point

from fleets import assert_one_line, write_csv, write_fleet
from harness import WITHOUT_LEAK_CHECK, ctl, ctl_json
from seas import POND, START, WALLED_BAY, gyres, misfit, shape_of, write_area, write_currents

# The wall parts a from b. The place is 150 m from b as the gull flies, and 450 m from a.
PAIR = {"a": (-500, 400), "b": (100, 400)}
BEHIND_THE_WALL = ("--east", -50, "--north", 400)
ORIGIN = ("--origin", "0,10")


@pytest.fixture
def bay(tmp_path):
    area = write_area(tmp_path / "bay.geojson", WALLED_BAY, POND)
    return ("--fleet", write_fleet(tmp_path, PAIR), "--area", area, *ORIGIN, "--cruise-speed", 1)


@pytest.fixture
def marched(bay):
    return (*bay, "--routes", "around_land", "--resolution", 10)


def place_of(point):
    return point["east"], point["north"]


def test_a_straight_trip_says_whether_it_crosses_land(bay):
    owner = ctl_json(*bay, "owner", *BEHIND_THE_WALL)
    assert (owner["owner"], owner["crosses_land"]) == ("b", True)
    start, end = owner["route"]
    assert (place_of(start), start["time"], start["heading"]) == (PAIR["b"], 0, 270)
    assert (place_of(end), end["time"], end["heading"], end["speed"]) == (
        (-50, 400), 150, None, None)
    assert not ctl_json(*bay, "trip", "a", *BEHIND_THE_WALL)["crosses_land"]


def test_a_route_goes_round_a_wall_thinner_than_the_resolution(marched):
    trip = ctl_json(*marched, "trip", "b", *BEHIND_THE_WALL)
    taut = math.dist(PAIR["b"], (1, -400)) + 2 + math.dist((-1, -400), (-50, 400))
    assert trip["time"] == pytest.approx(taut, rel=0.005) and not trip["crosses_land"]
    assert trip["energy"] == pytest.approx(2 * taut, rel=0.005)
    route = trip["route"]
    assert (place_of(route[0]), place_of(route[-1])) == (PAIR["b"], (-50, 400))
    assert (route[0]["heading"], route[0]["speed"]) == (trip["heading"], trip["speed"])
    assert (route[-1]["time"], route[-1]["heading"]) == (pytest.approx(trip["time"]), None)
    assert min(point["north"] for point in route) < -400

    owner = ctl_json(*marched, "owner", *BEHIND_THE_WALL)
    assert (owner["owner"], owner["runner_up"]["id"]) == ("a", "b")
    assert owner["runner_up"]["time"] == pytest.approx(taut, rel=0.01)


def test_water_that_nobody_can_reach_has_no_owner(marched, tmp_path):
    in_pond = ("--east", 1300, "--north", 0)
    for question in ["owner"], ["trip", "a"]:
        assert_one_line(ctl(*marched, *question, *in_pond, expect=1), "no route")
    targets = write_csv(tmp_path / "targets.csv", [("pond", 1300, 0), ("bay", 900, 0)])
    pond, wet = ctl_json(*marched, "assign", targets)["targets"]
    assert [key for key, value in pond.items() if value is not None] == ["id", "inside"]
    assert wet["owner"] == "b"
    assert ctl(*marched, "assign", targets).stdout.splitlines()[1] == "pond,,,,,,true"
    cells = ctl_json(*marched, "partition")["cells"]
    assert sum(cell["area"] for cell in cells) == pytest.approx(2e6 - 1800, rel=1e-3)


def test_a_place_on_land_is_joined_to_the_nearest_water(marched):
    owner = ctl_json(*marched, "owner", "--east", -500, "--north", 560)
    assert (owner["owner"], owner["inside"], owner["crosses_land"]) == ("a", False, True)
    assert owner["time"] == pytest.approx(160, rel=0.01)


def test_neighbours_share_a_border_and_only_one_spot_makes_a_queue(marched, tmp_path):
    write_fleet(tmp_path, {"a": (-100, 400), "b": (100, 400), "c": (500, -400), "d": (-500, -400),
                           "e": (500, -400), "f": (900, -400)})
    partition = ctl_json(*marched, "--flow", "0.1@90", "partition")
    cells = {cell["id"]: cell for cell in partition["cells"]}
    assert cells["a"]["neighbours"] == ["d"] and cells["a"]["edges"] == []
    assert [id for id, cell in cells.items() if cell["shadowed_by"]] == ["e"]
    assert (cells["e"]["shadowed_by"], cells["e"]["polygon"]) == ("c", [])
    assert "shadowed by c" in ctl_json(*marched, "status", "e")["warnings"][0]
    assert all(id in cells[other]["neighbours"]
               for id, cell in cells.items() for other in cell["neighbours"])
    borders = {peer["id"]: peer["border"]
               for peer in ctl_json(*marched, "neighbours", "f")["neighbours"]}
    assert borders["c"] == pytest.approx(700, abs=20)


@pytest.mark.parametrize("question", ["graph", "bounds"])
def test_the_papers_questions_are_unsupported(marched, question):
    assert_one_line(ctl(*marched, question, "a", expect=1), "marching")


@pytest.mark.parametrize("options, parts", [
    (["--cruise-speed", 0], ["cruise_speed above 0", "slack water"]),
    (["--resolution", 0.1], ["16,000,000"]),
])
def test_settings_that_cannot_be_marched_are_refused_with_the_cause(bay, options, parts):
    assert_one_line(ctl(*bay, "--routes", "around_land", *options, "status", expect=2), *parts)


def test_routes_round_land_need_an_area(tmp_path):
    done = ctl("--fleet", write_fleet(tmp_path, PAIR), *ORIGIN, "--cruise-speed", 1,
               "--routes", "around_land", "status", expect=2)
    assert_one_line(done, "needs an area")


def test_under_time_a_flow_may_outrun_the_fleet(marched):
    swept = (*marched, "--metric", "time", "--flow", "2@90", "trip", "b")
    assert ctl_json(*swept, "--east", 700, "--north", 400)["time"] == pytest.approx(200, rel=0.01)
    assert_one_line(ctl(*swept, "--east", 50, "--north", 400, expect=1), "outruns")


@pytest.fixture
def whirling(tmp_path):
    """Six vehicles in a forecast with an island, and no area."""
    def current(east, north, after):
        return numpy.where(numpy.hypot(east, north) < 250, numpy.nan,
                           gyres(0.8, 1000)(east, north, after))

    draw = random.Random(4).uniform
    fleet = {f"v{n}": (round(side * draw(400, 1900)), round(draw(-900, 900)))
             for n, side in enumerate([1, -1] * 3)}
    return ("--fleet", write_fleet(tmp_path, fleet), *ORIGIN, "--cruise-speed", 1, "--at", START,
            "--currents", write_currents(tmp_path / "gyres.nc", current), "--resolution", 20)


def test_a_forecast_brings_the_march_and_gives_the_water(whirling):
    status = ctl_json(*whirling, "status")
    assert (status["engine"], status["resolution"]) == ("marching", 20)
    assert status["currents"] == {"from": START, "to": START + 3600, "date": START,
                                  "variables": ["eastward", "northward"]}
    flow = ctl_json(*whirling, "flow", "--east", 1000, "--north", 500)
    assert (flow["speed"], flow["toward"]) == pytest.approx((0.8, 180), abs=0.02)
    assert flow["source"] == "currents"
    assert not ctl_json(*whirling, "owner", "--east", 0, "--north", 0)["inside"]


def test_assign_answers_as_owner_does_and_as_the_cells_show(whirling, tmp_path):
    draw = random.Random(2).uniform
    places = [(round(draw(-1900, 1900), 3), round(draw(-900, 900), 3)) for _ in range(600)]
    targets = write_csv(tmp_path / "targets.csv", places, ("east", "north"))
    assigned = ctl_json(*whirling, "assign", targets)["targets"]
    for number in 0, 300, 599:
        east, north = places[number]
        alone = ctl_json(*whirling, "owner", "--east", east, "--north", north)
        assert place_of(alone.pop("route")[-1]) == (east, north)
        assert assigned[number] == {"id": str(number + 1), **alone}
    rows = list(csv.DictReader(io.StringIO(ctl(*whirling, "assign", targets).stdout)))
    assert [(row["owner"], float(row["energy"])) for row in rows] == [
        (target["owner"], pytest.approx(target["energy"], rel=1e-9)) for target in assigned]

    cells = {cell["id"]: shape_of(cell["polygon"])
             for cell in ctl_json(*whirling, "partition")["cells"]}
    assert max(cells[target["owner"]].distance(Point(place))
               for place, target in zip(places, assigned) if target["inside"]) < 20


def test_each_vehicles_own_cell_fits_with_the_others(whirling, tmp_path):
    area = ("--area", write_area(tmp_path / "bay.geojson", WALLED_BAY))
    write_fleet(tmp_path, {f"v{n}": (n * 379 % 1900 - 950, n * 161 - 450) for n in range(6)})
    own = [ctl_json(*whirling, *area, "cell", f"v{n}")["polygon"] for n in range(6)]
    assert misfit(own, [[WALLED_BAY]]) < 0.005


def test_trips_on_the_lake_cost_what_the_taut_string_does(real_data, tmp_path):
    """Each start is a fleet of one, so that `assign` quotes all of its trips at once."""
    with open(real_data("expected_lake_trips.csv"), encoding="utf-8") as file:
        trips = list(csv.DictReader(file))
    starts = {}
    for trip in trips:
        starts.setdefault(tuple(trip.values())[:5], []).append(trip)
    ratios = []
    for (flow, metric, cruise_speed, east, north), group in starts.items():
        targets = [(trip["to_east"], trip["to_north"]) for trip in group]
        rows = csv.DictReader(io.StringIO(ctl(
            "--fleet", write_fleet(tmp_path, {"v": (east, north)}), "--origin", "45.758,-68.794",
            "--area", real_data("millinocket_lake.geojson"), "--routes", "around_land",
            "--flow", flow, "--metric", metric, "--cruise-speed", cruise_speed,
            "assign", write_csv(tmp_path / "targets.csv", targets, ("east", "north")),
            env=WITHOUT_LEAK_CHECK).stdout))
        ratios += [float(row[metric]) / float(trip["cost"]) for row, trip in zip(rows, group)]
    assert len(ratios) == len(trips) and min(ratios) >= 0.998
    assert numpy.mean(numpy.array(ratios) <= 1.01) >= 0.99
