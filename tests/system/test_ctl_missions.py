"""What makes a route fit to follow: it keeps off the shore, and it is there in time."""

import math
import re

import numpy
import pytest
from shapely.geometry import LineString, Point, box

from fleets import assert_one_line, write_fleet
from harness import ctl, ctl_json
from route_files import mission_legs
from seas import METRES_IN_DEGREE, ORIGIN, START, write_tide
from vehicles import (BOAT, GLIDER, LAUNCH, described_fleet, leg_cost, power, top_speed,
                      write_water)

OPEN_WATER = box(-8000, -3000, 8000, 3000)
ISLAND = box(-1000, -500, 1000, 500) - Point(0, 0).buffer(300, resolution=3)
ROUND_THE_ISLAND = ("trip", "a", "--east", 600, "--north", 40)


def in_metres(lon, lat):
    return (lon - ORIGIN["lon"]) * METRES_IN_DEGREE["east"], lat * METRES_IN_DEGREE["north"]


@pytest.fixture
def island(tmp_path):
    return (*described_fleet(tmp_path, ISLAND, {"a": ((-600, 0), BOAT)}), "--resolution", 10)


def test_a_mission_keeps_the_clearance_and_without_one_draws_a_warning(island):
    done = ctl(*island, *ROUND_THE_ISLAND, "--waypoints", "--clearance", 15)
    start, legs = mission_legs(done.stdout)
    line = LineString([in_metres(*place) for place in (start, *(end for _, end in legs))])
    assert 15 <= line.distance(ISLAND.boundary) < 16 and done.stderr == ""

    for option in "--waypoints", "--gpx":
        assert "0.2 m from land" in ctl(*island, *ROUND_THE_ISLAND, option).stderr
    assert ctl(*island, "trip", "a", "--east", -700, "--north", 0, "--waypoints").stderr == ""


@pytest.mark.parametrize("routes", ["straight", "around_land"])
def test_the_water_within_the_clearance_is_not_shared_and_is_not_land(tmp_path, routes):
    fleet = ("--fleet", write_fleet(tmp_path, {"a": (-600, 0)}), "--origin", "0,10", "--area",
             write_water(tmp_path, ISLAND), "--clearance", 20, "--cruise-speed", 1, "--routes",
             routes, "--resolution", 10)
    assert ctl_json(*fleet, "cell", "a")["area"] == pytest.approx(ISLAND.buffer(-20).area, rel=2e-3)
    assert [[ctl_json(*fleet, "owner", "--east", east, "--north", 0)[field]
             for field in ("inside", "breaks_clearance", "crosses_land")]
            for east in (-970, -990, -1010)] == [
        [True, False, False], [False, True, False], [False, True, True]]
    said = ctl(*fleet, "owner", "--east", -990, "--north", 0).stdout
    assert "than the clearance" in said and "land" not in said


def energy_of_mission(text, kind, current, departure=0):
    """Follows the legs at their speeds over the ground. Returns watt-hours, and the arrival."""
    (start, legs), energy, now = mission_legs(text), 0, departure
    for speed, end in legs:
        way = numpy.subtract(in_metres(*end), in_metres(*start))
        seconds = math.hypot(*way) / speed
        for moment in now + seconds * (numpy.arange(20) + 0.5) / 20:
            through_water = math.dist(way / seconds, current(moment))
            assert through_water <= 1.02 * top_speed(kind)
            energy += power(kind, through_water) * seconds / 20 / 3600
        start, now = end, now + seconds
    return energy, now


def test_a_mission_sets_the_speeds_on_which_its_quote_rests(island):
    question = (*island, *ROUND_THE_ISLAND, "--flow", "0.7@0", "--clearance", 10)
    trip = ctl_json(*question)
    assert energy_of_mission(ctl(*question, "--waypoints").stdout, BOAT, lambda _: (0, 0.7)) == (
        pytest.approx((trip["energy"], trip["time"]), rel=0.02))


@pytest.fixture
def pair(tmp_path):
    return ("--fleet", write_fleet(tmp_path, {"near": (1500, 0), "upstream": (-1000, 0)}),
            "--origin", "0,10", "--flow", "0.8@90", "--east", 1000, "--north", 0)


def test_the_exact_engine_hurries_and_never_waits(pair):
    def owner(*within):
        reply = ctl_json(*pair, "--cruise-speed", 0.3, "owner", *within)
        return reply["owner"], reply["energy"], reply["time"], reply["departure"]

    assert owner("--within", "1 day") == owner() and owner()[::3] == ("upstream", 0)
    assert owner("--within", "9min") == pytest.approx(
        ("near", ((500 / 540 + 0.8) ** 2 + 0.3 ** 2) * 540, 540, 0))
    mission = ctl(*pair, "--cruise-speed", 0.3, "owner", "--within", 500, "--waypoints").stdout
    assert [speed for speed, _ in mission_legs(mission)[1]] == [1]


def test_a_deadline_that_cannot_be_met_is_refused_with_the_earliest_arrival(pair):
    timed = (*pair, "--metric", "time", "--cruise-speed", 1.2, "--within", 900)
    assert_one_line(ctl(*timed, "trip", "near", expect=1), "earliest arrival", "20 min 50 s")
    assert_one_line(ctl(*timed, "owner", expect=1), "earliest arrival", "16 min 40 s")
    assert_one_line(ctl(*pair, "owner", "--within", 900, expect=1), "paper's metric")
    assert_one_line(ctl(*timed, "owner", "--within", "3 days", expect=1), "at most 172800")


def test_a_deadline_goes_to_the_cheapest_vehicle_that_can_meet_it(tmp_path):
    fleet = (*described_fleet(tmp_path, OPEN_WATER, {
        "glider": ((0, 0), GLIDER), "boat": ((-200, 0), BOAT), "launch": ((-800, 0), LAUNCH)}),
        "--resolution", 100, "owner", "--east", 1000, "--north", 0, "--within")
    assert [ctl_json(*fleet, within)["owner"] for within in ("1h", "15min", "6min")] == [
        "glider", "boat", "launch"]
    assert ctl_json(*fleet, "15min")["energy"] == pytest.approx(
        power(BOAT, 1200 / 900) / 4, rel=0.01)
    assert_one_line(ctl(*fleet, "4min", expect=1), "earliest arrival is in 5 min 0")


TIMES = numpy.arange(0, 30000, 120)
EASTWARD = -0.9 * numpy.cos(2 * math.pi * TIMES / 44712)


def against_the_tide(folder, **kinds):
    """The options for vehicles at the origin, and a place that the tide first runs away from."""
    tide = write_tide(folder / "tide.csv", *zip(TIMES.tolist(), EASTWARD, 0 * EASTWARD))
    return (*described_fleet(folder, OPEN_WATER, {id: ((0, 0), kinds[id]) for id in kinds}),
            "--at", START, "--currents", tide, "--resolution", 100, "--east", 3000, "--north", 500)


def steady_trips():
    """Each arrival in six hours, with the trip's seconds and its speed through the water.

    In a tide that is the same everywhere, a steady velocity through the water is the best.
    """
    drift = numpy.cumsum(EASTWARD) * 120 - (EASTWARD + EASTWARD[0]) * 60
    leave, arrive = numpy.triu_indices(1 + 6 * 30, 1)
    seconds = TIMES[arrive] - TIMES[leave]
    return TIMES[arrive], seconds, numpy.hypot(3000 - drift[arrive] + drift[leave], 500) / seconds


@pytest.mark.slow
def test_the_earliest_arrival_may_be_after_a_wait_for_the_tide(tmp_path):
    arrivals, _, speeds = steady_trips()
    fleet = against_the_tide(tmp_path, a={**GLIDER, "speed": 0.1}, b=GLIDER,
                             low={**BOAT, "battery": 1000, "charge": 5})
    for question in ("trip", "b"), ("owner",):
        refusal = ctl(*fleet, *question, "--within", "1h", expect=1).stderr
        earliest = int(re.search(r"earliest arrival .*\((\d+) s\)", refusal)[1])
        assert earliest == pytest.approx(arrivals[speeds <= GLIDER["speed"]].min(), rel=0.02)
        ctl(*fleet, *question, "--within", earliest)


def test_the_way_home_is_priced_in_the_tide_that_runs_by_then(tmp_path):
    boat = {**BOAT, "battery": 1000, "charge": 90, "home_east": 2500, "home_north": 500}
    trip = ctl_json(*against_the_tide(tmp_path, a=boat), "trip", "a", "--within", "6h")
    spent = trip["energy"] + BOAT["hotel_load"] * trip["departure"] / 3600
    flow = numpy.interp(trip["departure"] + trip["time"], TIMES, EASTWARD), 0
    assert 10 * (90 - trip["charge_left"]) - spent == pytest.approx(
        leg_cost(BOAT, "energy", flow, (3000, 500), (2500, 500)), rel=0.02)


def test_a_vehicle_that_cannot_afford_the_wait_leaves_at_once(tmp_path):
    def owner(charge, **others):
        boat = {**BOAT, "battery": 1000, "charge": charge}
        return ctl_json(*against_the_tide(tmp_path, a=boat, **others), "owner", "--within", "6h")

    waiting, at_once = owner(90), owner(30)
    assert waiting["departure"] * BOAT["hotel_load"] / 3600 > 100
    assert (at_once["departure"], at_once["passed_over"]) == (0, [])
    assert at_once["charge_left"] == pytest.approx(30 - at_once["energy"] / 10)
    cheaper, dearer = owner(30, b=LAUNCH), owner(23, b={**LAUNCH, "hotel_load": 1500})
    assert waiting["energy"] < cheaper["energy"] < at_once["energy"] < dearer["energy"]
    for other in cheaper, dearer:
        assert (other["owner"], other["passed_over"]) == ("b", ["a"])


def test_a_vehicle_waits_for_the_tide_as_long_as_is_best(tmp_path):
    _, seconds, speeds = steady_trips()
    best = (power(BOAT, speeds) * seconds / 3600)[speeds <= 2].min()
    question = (*against_the_tide(tmp_path, a={**BOAT, "battery": 1000, "charge": 90}),
                "trip", "a", "--within", "6h")
    trip = ctl_json(*question)
    assert trip["energy"] == pytest.approx(best, rel=0.02) and trip["departure"] > 4 * 3600
    spent = trip["energy"] + BOAT["hotel_load"] * trip["departure"] / 3600
    assert trip["charge_left"] == pytest.approx(90 - spent / 10)

    done = ctl(*question, "--waypoints")
    energy, arrival = energy_of_mission(
        done.stdout, BOAT, lambda now: (numpy.interp(now, TIMES, EASTWARD), 0), trip["departure"])
    assert energy == pytest.approx(trip["energy"], rel=0.02) and arrival <= 6 * 3600 + 1
    assert "Start on this route in" in done.stderr
