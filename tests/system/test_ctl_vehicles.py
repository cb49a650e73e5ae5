"""Described vehicles through `evoronctl --fleet`, against answers that are known otherwise."""

import functools
import math
import random
from xml.etree import ElementTree

import numpy
import pytest
from shapely.geometry import Point, Polygon, box

from fleets import assert_one_line, write_csv, write_fleet
from harness import ctl, ctl_json
from seas import START, gyres, shape_of, write_currents
from vehicles import (BOAT, GLIDER, LAUNCH, VisibilityGraph, described_fleet, leg_cost,
                      write_vehicles)

OPEN_WATER = box(-2000, -1000, 2000, 1000)
ISLANDS = OPEN_WATER - box(-900, -500, -600, 1100) - Polygon([(300, -600), (900, -300), (400, 500)])
KINDS = {"boat1": BOAT, "boat2": {**BOAT, "exponent": 2}, "glider1": GLIDER, "glider2": GLIDER,
         "launch": LAUNCH}


def scatter(water, count, seed):
    draw, (west, south, east, north) = random.Random(seed).uniform, water.bounds
    inner, places = water.buffer(-1), []
    while len(places) < count:
        place = round(draw(west, east)), round(draw(south, north))
        if inner.contains(Point(place)):
            places.append(place)
    return places


def assert_assigned_as_by_taut_strings(folder, water, cases):
    graph = VisibilityGraph(water)
    fleet = dict(zip(KINDS, zip(scatter(water, len(KINDS), 1), KINDS.values())))
    targets = {place: graph.headlands_from(place) for place in scatter(water, 200, 2)}
    question = (*described_fleet(folder, water, fleet), "assign",
                write_csv(folder / "targets.csv", targets, ("east", "north")))
    for metric, speed in cases:
        flow = speed * math.sin(math.pi / 3), speed / 2
        truths = {id: graph.costs(functools.partial(leg_cost, kind, metric, flow), place, targets)
                  for id, (place, kind) in fleet.items()}
        answers = ctl_json(*question, "--metric", metric, "--flow", f"{speed}@60")["targets"]
        quoted = numpy.array([answer[metric] for answer in answers])
        true = numpy.array([truths[answer["owner"]][n] for n, answer in enumerate(answers)])
        assert len({answer["owner"] for answer in answers}) > 1
        assert numpy.mean(abs(quoted / true - 1) <= 0.02) >= 0.99
        assert numpy.mean(true > 1.02 * numpy.min(list(truths.values()), axis=0)) <= 0.005


def test_each_place_goes_to_the_vehicle_that_is_truly_cheapest(tmp_path):
    assert_assigned_as_by_taut_strings(tmp_path, ISLANDS, [("energy", 0.5), ("time", 0.2)])


@pytest.mark.slow
def test_and_so_it_does_on_the_lake(real_data, tmp_path):
    """Its shore is smoothed and its rocks are left out, or the graph would take minutes."""
    cell = ctl_json("--fleet", write_fleet(tmp_path, {"v": (0, 0)}), "--origin", "45.758,-68.794",
                    "--area", real_data("millinocket_lake.geojson"), "cell", "v")
    lake = max(shape_of(cell["polygon"]).geoms, key=lambda piece: piece.area)
    water = Polygon(lake.exterior).simplify(40)
    for island in map(Polygon, lake.interiors):
        water -= island.simplify(40) if island.area > 5000 else Polygon()
    assert_assigned_as_by_taut_strings(
        tmp_path, water, [("energy", 0.2), ("energy", 0.5), ("time", 0.5)])


@pytest.fixture
def fleet_of(tmp_path):
    return lambda **fleet: (*described_fleet(tmp_path, OPEN_WATER, fleet), "--resolution", 25)


def still_cost(kind, metres):
    return leg_cost(kind, "energy", (0, 0), (0, 0), (metres, 0))


def test_a_described_swarm_speaks_in_watt_hours(fleet_of):
    fleet, place = fleet_of(boat=((0, 0), BOAT)), ("--east", 1000, "--north", 0)
    for question in ["status"], ["station", "boat"], ["trip", "boat", *place], ["owner", *place]:
        assert ctl_json(*fleet, *question)["energy_unit"] == "Wh"
        assert "m²/s" not in ctl(*fleet, *question).stdout
    assert f"{still_cost(BOAT, 1000):.1f} Wh" in ctl(*fleet, "owner", *place).stdout
    assert ctl_json(*fleet, "status")["engine"] == "marching"
    mean_distance = numpy.mean(numpy.hypot(*numpy.mgrid[5:2000:10, 5:1000:10]))
    assert ctl_json(*fleet, "station", "boat")["cost"] == pytest.approx(
        still_cost(BOAT, mean_distance), rel=0.02)


def test_a_glider_is_never_asked_for_more_than_its_top_speed(fleet_of):
    swept = (*fleet_of(glider=((0, 0), GLIDER)), "--flow", "0.6@90", "trip", "glider")
    route = ctl_json(*swept, "--east", 1000, "--north", 600)["route"]
    assert max(point["speed"] for point in route[:-1]) <= GLIDER["speed"] * 1.001
    assert_one_line(ctl(*swept, "--east", -100, "--north", 0, expect=1), "outruns top_speed")


def with_battery(charge, **more):
    return {**BOAT, "battery": 100, "charge": charge, "home_east": -500, "home_north": 0, **more}


def test_the_charge_that_is_left_counts_the_way_home(fleet_of):
    fleet = fleet_of(a=((0, 0), with_battery(90)), b=((0, 500), {**BOAT, "battery": 100}),
                     c=((0, -500), {**BOAT, "battery": 100, "charge": 25}))
    assert ctl_json(*fleet, "trip", "a", "--east", 1000, "--north", 0)["charge_left"] == (
        pytest.approx(90 - still_cost(BOAT, 1000 + 1500), abs=0.1))
    home = ctl_json(*fleet, "trip", "a", "--home")
    assert (home["route"][-1]["east"], home["charge_left"]) == (
        -500, pytest.approx(90 - still_cost(BOAT, 500), abs=0.1))
    assert_one_line(ctl(*fleet, "trip", "b", "--home", expect=1), "no home")

    assert ctl_json(*fleet, "trip", "b", "--east", 0, "--north", 0)["charge_left"] is None
    assert "charge of b is not known" in ctl_json(*fleet, "status")["warnings"][0]
    too_far = (*fleet, "trip", "c", "--east", 1000, "--north", -500)
    assert ctl_json(*too_far)["charge_left"] == pytest.approx(25 - still_cost(BOAT, 1000), abs=0.1)
    assert "below the reserve" in ctl(*too_far).stdout


def test_a_vehicle_short_of_charge_is_passed_over_but_keeps_its_cell(fleet_of, tmp_path):
    fleet = fleet_of(b=((500, 0), with_battery(40)), a=((0, 0), with_battery(40)),
                     c=((-1000, 0), with_battery(68)), d=((-1900, 0), with_battery(100)))
    owner = ctl_json(*fleet, "owner", "--east", 1000, "--north", 0)
    assert (owner["owner"], owner["passed_over"], owner["runner_up"]["id"]) == (
        "c", ["b", "a"], "d")
    assert owner["charge_left"] == pytest.approx(68 - still_cost(BOAT, 3500), abs=0.1)
    assert shape_of(ctl_json(*fleet, "cell", "b")["polygon"]).contains(Point(1000, 0))

    targets = write_csv(tmp_path / "targets.csv", [("far", 1000, 0), ("near", 400, 0)])
    far, near = ctl_json(*fleet, "assign", targets)["targets"]
    del owner["route"]
    assert far == {"id": "far", **owner} and (near["owner"], near["passed_over"]) == ("b", [])
    assert "for 1 of 2 targets, the cheapest vehicle is short" in ctl(
        *fleet, "assign", targets).stderr

    alone = fleet_of(b=((500, 0), with_battery(40)))
    assert_one_line(ctl(*alone, "owner", "--east", 1000, "--north", 0, expect=1), "reserve", '"b"')
    far, _ = ctl_json(*alone, "assign", targets)["targets"]
    assert (far["owner"], far["passed_over"]) == (None, ["b"])


def test_the_runner_up_has_the_charge_too(fleet_of):
    fleet = fleet_of(a=((900, 0), BOAT), b=((500, 0), with_battery(40)), c=((-1000, 0), BOAT))
    owner = ctl_json(*fleet, "owner", "--east", 1000, "--north", 0)
    assert (owner["owner"], owner["runner_up"]["id"], owner["passed_over"]) == ("a", "c", [])


def test_assign_estimates_the_way_home_but_passes_nobody_over_by_that(tmp_path):
    forecast = write_currents(tmp_path / "gyres.nc", gyres(1.2, 400), reach=(2200, 1200), step=50)
    targets = write_csv(tmp_path / "targets.csv", [("t", 1500, 700)])

    def ask(charge, *question):
        boat = {"a": ((-1400, 0), with_battery(charge, home_east=-1500))}
        return ctl_json(*described_fleet(tmp_path, ISLANDS, boat), "--resolution", 15,
                        "--currents", forecast, "--at", START, *question)

    true = ask(100, "owner", "--east", 1500, "--north", 700)["charge_left"]
    rough = ask(100, "assign", targets)["targets"][0]["charge_left"]
    assert true - 3 < rough < true - 0.1
    assert ask(120 - (true + rough) / 2, "assign", targets)["targets"][0]["owner"] == "a"


def test_a_vehicle_is_not_sent_where_the_current_would_keep_it_from_home(fleet_of):
    glider = with_battery(100) | GLIDER | {"top_speed": ""}
    swept = (*fleet_of(boat=((-900, 0), BOAT), glider=((0, 0), glider)), "--flow", "0.6@90",
             "--east", 1000, "--north", 0)
    owner = ctl_json(*swept, "owner")
    assert (owner["owner"], owner["passed_over"]) == ("boat", ["glider"])
    assert "no way home" in ctl(*swept, "trip", "glider").stdout


def test_only_vehicles_in_service_have_water(fleet_of):
    fleet = fleet_of(able=((0, 0), with_battery(80)), bare=((900, 0), {"abilities": "ctd"}),
                     empty=((1500, 0), with_battery(20 + still_cost(BOAT, 2000))))
    assert [(peer["service"], peer["charge"]) for peer in ctl_json(*fleet, "peers")["peers"]] == [
        ("in", 80), ("undescribed", None), ("low", pytest.approx(42, abs=0.1))]
    assert [cell["area"] for cell in ctl_json(*fleet, "partition")["cells"]] == [
        pytest.approx(OPEN_WATER.area, rel=1e-3), 0, 0]
    assert ctl_json(*fleet, "owner", "--east", 1500, "--north", 0)["owner"] == "able"
    assert ctl_json(*fleet, "trip", "empty", "--home")["charge_left"] == pytest.approx(20, abs=0.1)
    assert "bare is not described" in ctl_json(*fleet, "status")["warnings"][0]
    assert "no price" in ctl(*fleet, "trip", "bare", "--east", 0, "--north", 0, expect=1).stderr

    texts = set(ElementTree.fromstring(ctl(*fleet, "plot").stdout).itertext())
    assert {"able (80 %)", "bare (undescribed)", "empty (42 %, low)", "2 not in service"} <= texts
    assert any(text.startswith("Divided by least energy") for text in texts)


def test_a_vehicle_is_shown_as_it_was_described(fleet_of):
    fleet = fleet_of(a=((0, 0), with_battery(80, abilities="ctd camera")), g=((9, 9), GLIDER))
    reply = ctl_json(*fleet, "vehicle", "a")
    assert reply.pop("home")["east"] == -500
    assert reply == {"id": "a", **BOAT, "exponent": None, "battery": 100, "reserve": None,
                     "abilities": ["ctd", "camera"], "charge": 80, "service": "in",
                     "observer": False}
    shown = ctl(*fleet, "vehicle", "a").stdout
    assert all(part in shown for part in ("80 %", "2 m/s, at 144 W", "reserve of 20 %", "camera"))
    assert "top speed  0.35 m/s" in ctl(*fleet, "vehicle", "g").stdout


def test_abilities_alone_leave_the_swarm_plain(tmp_path):
    fleet = ("--fleet", write_fleet(tmp_path, {"a": (0, 0), "b": (9, 9)}))
    vehicles = write_vehicles(tmp_path, {"a": {"abilities": "ctd"}})
    assert ctl_json(*fleet, "--vehicles", vehicles, "status") == ctl_json(*fleet, "status")


@pytest.mark.parametrize("vehicles, parts", [
    ({"a": {**BOAT, "power": 20}}, ["vehicles.csv:2", "power", "hotel_load"]),
    ({"a": with_battery(50, home_east=600_000)}, ["vehicles.csv:2", "home", "500 km"]),
    ({"A": BOAT}, ["vehicles.csv", "none of its ids"]),
])
def test_a_bad_file_of_vehicles_is_refused_with_the_cause(fleet_of, tmp_path, vehicles, parts):
    fleet = fleet_of(a=((0, 0), BOAT))
    write_vehicles(tmp_path, vehicles)
    assert_one_line(ctl(*fleet, "status", expect=2), *parts)


def test_described_vehicles_need_water(fleet_of):
    assert_one_line(ctl(*fleet_of(a=((0, 0), BOAT))[:4], "status", expect=2), "--area")
