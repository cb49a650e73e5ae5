"""What an answer must own up to: a held vehicle, land, and where or when the currents end."""

import math

import numpy
import pytest

from fleets import write_csv, write_fleet
from harness import QUICK, ctl, ctl_json, wait_for
from seas import (POND, START, WALLED_BAY, degrees, offset_to, write_area, write_currents,
                  write_tide)
from test_ctl_map import Map

ORIGIN = ("--origin", "0,10")
ON_LAND = "That place is on land, outside the area or in a zone.\n"
OUTLASTS = "The trip outlasts the forecast"
NO_VALUE = "The forecast has no value there"


def at(east, north):
    return "--east", east, "--north", north


def in_degrees(east, north):
    lon, lat = degrees(east, north)
    return "--lat", lat, "--lon", lon


def write_targets(folder, *places):
    return write_csv(folder / "targets.csv", places, ("east", "north"))


@pytest.fixture
def fleet(tmp_path):
    return ("--fleet", write_fleet(tmp_path, {"a": (-500, 0)}), *ORIGIN, "--cruise-speed", 1)


@pytest.fixture
def patchy(tmp_path):
    """Truly slack in the east. The west has no values, nor at first has the north."""
    def current(east, north, after):
        is_gap = (east < -1000) | ((north > 400) & (after == 0))
        return numpy.where(is_gap, math.nan, 0.5 * (east < 1000)), 0
    return "--currents", write_currents(tmp_path / "f.nc", current)


def test_a_held_vehicle_is_called_so(swarm, tmp_path):
    settings = {"gossip": {**QUICK, "hold": 600}, "cruise_speed": 1}
    own, diver = swarm.start("own", (0, 0), **settings), swarm.start("diver", (900, 0), **settings)
    swarm.await_agreement()
    assert own.call("owner", east=800, north=0)["held"] is False
    diver.kill()
    wait_for(lambda: own.call("owner", east=800, north=0)["held"], "the diver to be held")

    near = own.call("owner", east=100, north=0)
    assert (near["held"], near["runner_up"]["held"]) == (False, True)
    for question in ("owner", *at(800, 0)), ("owner", *at(100, 0)), ("trip", "diver", *at(0, 0)):
        assert "\ndiver has failed and is held" in own.ctl(*question).stdout
    assert "held" not in own.ctl("trip", *at(800, 0)).stdout
    done = own.ctl("assign", write_targets(tmp_path, (100, 0), (800, 0), (700, 0)))
    assert done.stdout.startswith("id,owner,energy,time,heading,speed,inside\n")
    assert "for 2 of 3 targets, the owner has failed" in done.stderr


def test_a_trip_that_outlasts_the_currents_says_so(fleet, tmp_path):
    tide = write_tide(tmp_path / "tide.csv", (0, 0, 0), (1200, 0, 0))
    options = (*fleet, "--currents", tide, "--at", START + 600)
    for question in ("owner",), ("trip", "a"):
        for metres, outlasts in (599, False), (601, True):
            asked = (*question, *at(-500, metres), *options)
            assert ctl_json(*asked)["beyond_forecast"] is outlasts
            assert (OUTLASTS in ctl(*asked).stdout) == outlasts
            assert (OUTLASTS in ctl(*asked, "--gpx").stderr) == outlasts
    targets = write_targets(tmp_path, (-500, 599), (-500, 601))
    for form in (), ("--json",):
        assert "for 1 of 2 targets, the trip outlasts" in ctl("assign", targets, *options,
                                                              *form).stderr
    write_tide(tide, (0, 0, 0))
    assert ctl("assign", targets, *options).stderr == ""


def test_every_trip_outlasts_currents_that_have_ended_unless_a_flow_is_set(swarm):
    tide = write_tide(swarm.dir / "tide.csv", (0, 0, 0), (600, 0, 0))
    own = swarm.start("own", (0, 0), currents={"file": str(tide), "offset": offset_to(START + 900)})
    assert own.call("trip", east=1, north=0)["beyond_forecast"] is True
    own.call("set_flow", speed=1, toward=0)
    assert own.call("trip", east=1, north=0)["beyond_forecast"] is False


@pytest.mark.parametrize("routes", ["straight", "around_land"])
def test_land_is_the_headline(fleet, tmp_path, routes):
    area = write_area(tmp_path / "bay.geojson", WALLED_BAY, POND)
    options = (*fleet, "--area", area, "--routes", routes, "--resolution", 50)
    for question in ("owner",), ("trip", "a"):
        for north in 4500, 500.01:
            assert ctl(*question, *at(-500, north), *options).stdout.startswith(ON_LAND)
        assert ON_LAND not in ctl(*question, *at(500, 0), *options).stdout
        assert "land" not in ctl(*question, *at(-500, 4500), *fleet).stdout
    targets = write_targets(tmp_path, (500, 0), (-500, 4500), (1300, 0), (1500, 0))
    assert "for 2 of 4 targets, the place is on land" in ctl("assign", targets, *options).stderr
    if routes == "around_land":
        assert "on land" in ctl("owner", *at(1500, 0), *options, expect=1).stderr


@pytest.mark.parametrize("place, after, speed, source", [
    ((0, 0), 0, 0.5, "currents"),
    ((1500, 0), 0, 0, "currents"),
    ((-1500, 0), 1800, 0.2, "config"),
    ((0, 900), 0, 0.2, "config"),
    ((0, 900), 1800, 0.35, "currents"),
    ((0, 900), 3600, 0.5, "currents"),
    ((9000, 0), 0, 0.2, "config"),
])
def test_flow_needs_only_a_file_and_says_where_it_has_no_value(patchy, place, after, speed, source):
    asked = ("flow", *patchy, "--flow", "0.2@90", "--at", START + after, *in_degrees(*place))
    flow = ctl_json(*asked)
    assert flow["speed"] == pytest.approx(speed, abs=1e-3)
    assert (flow["source"], flow["gap"]) == (source, source == "config")
    assert ctl(*asked).stdout.startswith(NO_VALUE) == flow["gap"]


def test_beyond_what_was_read_the_edge_of_the_forecast_does_not_hold(patchy, tmp_path):
    area = write_area(tmp_path / "a.geojson", [(-99, -99), (99, -99), (99, 99), (-99, 99)])
    flow = ctl_json("flow", *patchy, "--at", START, "--area", area, *ORIGIN, *at(1500, 0))
    assert (flow["speed"], flow["source"]) == (0, "config")


def test_flow_needs_no_cruise_speed_and_an_origin_only_for_a_forecast(patchy, fleet, tmp_path):
    tide = write_tide(tmp_path / "tide.csv", (0, 0, 3))
    assert ctl_json("flow", "--currents", tide, "--metric", "time")["speed"] == 3
    asked = ("flow", *patchy, "--at", START, *at(0, 0))
    assert ctl_json(*asked, *fleet[:2], *ORIGIN)["speed"] == 0.5
    assert "needs an origin" in ctl(*asked, expect=2).stderr
    assert "not both" in ctl(*asked, "--socket", tmp_path / "none", expect=2).stderr
    assert "needs --fleet" in ctl("status", *patchy, expect=2).stderr


def test_status_and_the_map_show_the_gaps(patchy, tmp_path):
    area = write_area(tmp_path / "a.geojson", [(-2000, -300), (0, -300), (0, 300), (-2000, 300)])
    options = ("--fleet", write_fleet(tmp_path, {"a": (0, 0)}), *patchy,
               "--area", area, "--origin", "0,9.985", "--at", START, "--cruise-speed", 1,
               "--resolution", 50)
    told = ctl("status", *options).stdout
    assert "the forecast has no value here" in told and "eastward, northward" in told
    assert ctl_json("status", *options)["flow"]["source"] == "config"
    drawn = Map(*options)
    assert "Current at" in drawn.text and "no forecast" in drawn.text
    rings = [float(ring.get("cx")) for ring in drawn.part("gaps")]
    assert (max(rings) - min(rings)) * drawn.metres_per_pixel() == pytest.approx(750, abs=100)
