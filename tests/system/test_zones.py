"""Zones on real daemons, with the water and the routes checked by Shapely."""

import json
import math
from xml.etree import ElementTree

import pytest
from shapely.geometry import LineString, Point, Polygon

from fleets import assert_one_line
from harness import QUICK, Refused, wait_for
from seas import ORIGIN, shape_of, write_area

BAY = [(-1000, -500), (1000, -500), (1000, 500), (-1000, 500)]
# It reaches beyond the north shore, and leaves a gap of 200 m in the south.
LANE = [(-100, -300), (100, -300), (100, 600), (-100, 600)]
PATCH = [(400, 0), (600, 0), (600, 200), (400, 200)]
ACROSS = {"east": 500, "north": 300}


@pytest.fixture
def bay(swarm):
    return {"origin": ORIGIN, "area": write_area(swarm.dir / "bay.geojson", BAY), "gossip": QUICK,
            "routes": "around_land", "cruise_speed": 1, "resolution": 20}


def close(daemon, id, ring, **more):
    return daemon.call("add_zone", id=id, polygon=[[ring]], **more)


def closed(daemon):
    return {zone["id"]: shape_of(zone["polygon"]) for zone in daemon.call("zones")["zones"]}


def water(daemon):
    return shape_of(daemon.call("partition", water=True)["water"])


def await_water(daemon, *rings):
    """The bay less those rings, to within the rounding of its shore."""
    expected = Polygon(BAY)
    for ring in rings:
        expected -= Polygon(ring)
    wait_for(lambda: water(daemon).symmetric_difference(expected).area < 200,
             f"{daemon.id}'s water to lack {len(rings)} zones")


def route(daemon, **target):
    return LineString((at["east"], at["north"]) for at in daemon.call("trip", **target)["route"])


def test_a_zone_is_land_for_everyone_until_it_is_replaced_or_removed(swarm, bay):
    a, b = swarm.start("a", (-500, 300), **bay), swarm.start("b", (700, -300), **bay)
    swarm.await_agreement()
    digest = a.call("status")["digest"]
    zone, = close(a, "lane", LANE)["zones"]
    assert (zone["id"], zone["ttl"]) == ("lane", None)
    assert shape_of(zone["polygon"]).equals(Polygon(LANE))
    way = route(a, **ACROSS)
    assert not way.intersects(Polygon(LANE))
    assert way.length == pytest.approx(2 * math.hypot(400, 600) + 200, rel=0.01)
    assert not a.call("owner", east=0, north=0)["inside"]
    await_water(b, LANE)
    b.await_warning("zones are in memory only")
    assert b.call("status")["digest"] == a.call("status")["digest"] != digest

    close(b, "lane", PATCH)
    await_water(a, PATCH)
    assert a.call("remove_zone", id="lane") == {"zones": []}
    await_water(b)
    assert b.call("status")["digest"] == digest
    assert 'the zone "lane" is closed' in b.log and 'the zone "lane" is open again' in b.log
    assert a.call("status")["warnings"] == []


def test_routes_keep_the_clearance_and_a_vehicle_inside_leaves_by_the_nearest_way(swarm, bay):
    a = swarm.start("a", (-500, 300), clearance=30, **bay)
    close(a, "lane", LANE)
    assert 30 <= route(a, **ACROSS).distance(Polygon(LANE)) < 33
    a.call("set_position", east=-60, north=200)
    way = route(a, **ACROSS)
    assert way.intersection(Polygon(LANE)).length == pytest.approx(40, abs=2)
    assert a.call("cell")["area"] > 1e6


def test_a_zone_ends_at_one_time_for_all(swarm, bay):
    a = swarm.start("a", (-500, 300), **bay)
    close(a, "lane", LANE)
    close(a, "lane", LANE, ttl=1)
    close(a, "patch", PATCH, ttl=1000)
    await_water(a, PATCH)
    b = swarm.start("b", (700, -300), **bay)
    await_water(b, PATCH)
    later, earlier = b.call("zones")["zones"][0]["ttl"], a.call("zones")["zones"][0]["ttl"]
    assert later < 999.1 and later == pytest.approx(earlier, abs=0.5)


def test_zones_outlast_a_kill_a_new_origin_and_a_vehicle_that_was_away(swarm, bay):
    a = swarm.start("a", (-500, 300), state_dir=swarm.dir / "a", **bay)
    away = swarm.start("away", (700, -300), state_dir=swarm.dir / "away", **bay)
    close(a, "patch", PATCH)
    await_water(away, PATCH)
    away.stop()
    a.call("remove_zone", id="patch")
    close(a, "lane", LANE)
    a.kill()
    assert not route(a.start(), **ACROSS).intersects(Polygon(LANE))
    await_water(away.start(), LANE)
    assert list(closed(a)) == ["lane"]

    a.stop()
    a.start(origin={**ORIGIN, "lon": ORIGIN["lon"] + 0.01}, peers=None, listen=swarm.new_address(),
            swarm="alone")
    assert closed(a)["lane"].centroid.distance(Point(-1113.2, 150)) < 0.1


def test_of_two_changes_made_apart_the_later_wins(swarm, bay):
    a = swarm.start("a", (-500, 300), **bay)
    b = swarm.start("b", (700, -300), peers=None, **bay)
    close(b, "lane", PATCH)
    close(b, "other", PATCH)
    close(a, "lane", LANE)
    b.reload(peers=[a.address])
    await_water(a, LANE, PATCH)
    await_water(b, LANE, PATCH)


def test_zones_that_together_leave_no_water_change_nothing(swarm, bay):
    a = swarm.start("a", (-500, 300), **bay)
    west = [(-2000, -900), (10, -900), (10, 900), (-2000, 900)]
    close(a, "west", west)
    close(a, "east", [(-east, north) for east, north in west])
    a.await_warning("the water stays as it was", "the zones cover all")
    await_water(a, west)


def circle(count):
    return [(300 * math.cos(step * math.tau / count), 300 * math.sin(step * math.tau / count))
            for step in range(count)]


def test_bad_requests_and_the_limits(swarm, bay):
    a = swarm.start("a", (-500, 300), **{**bay, "routes": None, "resolution": None})
    for params, cause in [
            ({"id": None}, "bad_request: .*id"),
            ({"id": "x" * 65}, "64"),
            ({"ttl": -1}, "bad_request: ttl"),
            ({"polygon": None}, "bad_request: polygon must be"),
            ({"polygon": [LANE]}, "bad_request: polygon must be"),
            ({"polygon": [[[(0, 0), (0, 0), (1, 1)]]]}, "bad_request: polygon must be"),
            ({"polygon": [[[(0, 0), (9, 9), (9, 0), (0, math.nan)]]]}, "polygon must be"),
            ({"polygon": [[[(0, 0), (9, 9), (9, 0), (0, 9)]]]}, "crosses itself"),
            ({"polygon": [[[(0, 0), (9e5, 0), (0, 9)]]]}, "too_large: .*500 km"),
            ({"polygon": [[[(2 * east, 2 * north) for east, north in BAY]]]}, "all of the water"),
            ({"polygon": [[circle(257)]]}, "too_large: .*257 points.*256")]:
        with pytest.raises(Refused, match=cause):
            a.call("add_zone", **{"id": "z", "polygon": [[LANE]], **params})
    with pytest.raises(Refused, match='no zone is called "z"'):
        a.call("remove_zone", id="z")

    for number in range(64):
        close(a, f"z{number}", PATCH)
    with pytest.raises(Refused, match="too_large: .*64 zones"):
        close(a, "one more", PATCH)
    close(a, "z0", circle(256))
    a.await_warning("routes are straight")
    bare = swarm.start("bare", origin=ORIGIN, gossip=QUICK)
    bare.await_warning("the swarm has zones", "area")
    with pytest.raises(Refused, match="unsupported: .*area"):
        close(bare, "z", PATCH)


def test_a_damaged_disk_refuses_the_change(swarm, bay):
    (swarm.dir / "state").mkdir()
    (swarm.dir / "state" / "state.db").write_bytes(b"no database" * 1000)
    a = swarm.start("a", (-500, 300), state_dir=swarm.dir / "state", **bay)
    with pytest.raises(Refused, match="damaged"):
        close(a, "lane", LANE)
    assert closed(a) == {}


def test_the_commands(swarm, bay):
    a = swarm.start("a", (-500, 300), **bay)
    file = write_area(swarm.dir / "lane.geojson", LANE, PATCH)
    assert "No zones" in a.ctl("zones").stdout
    assert_one_line(a.ctl("zone", "add", file, expect=2), "--id")
    assert_one_line(a.ctl("zone", "add", file, "--id", "x", "--for", "soon", expect=2), "--for")
    listed = a.ctl("zone", "add", file, "--id", "<lane>", "--for", "2h").stdout
    assert "<lane>" in listed and "22.0 ha" in listed and " in " in listed
    assert 7100 < a.ctl_json("zones")["zones"][0]["ttl"] <= 7200
    await_water(a, LANE, PATCH)
    assert "in a zone" in a.ctl("owner", "--east", 0, "--north", 0).stdout.splitlines()[0]
    drawn = a.ctl("plot").stdout
    outline, name = ElementTree.fromstring(drawn).find(".//*[@id='zones']")
    assert outline.get("d").count("M") == 2 and name.text == "<lane>" and "closed zone" in drawn

    file = write_area(swarm.dir / "round.geojson", circle(300))
    assert_one_line(a.ctl("zone", "add", file, "--id", "x", expect=2), "round.geojson", "256")
    assert_one_line(a.ctl("zone", "remove", "lane", expect=1), "no zone")
    assert json.loads(a.ctl("--json", "zone", "remove", "<lane>").stdout) == {"zones": []}


@pytest.mark.parametrize("routes", ["straight", "around_land"])
def test_a_job_in_a_zone_waits_until_it_opens(swarm, bay, routes):
    def await_reason(reason, vehicle):
        wait_for(lambda: [(job["reason"], job["vehicle"]) for job in a.call("jobs")["jobs"]]
                 == [(reason, vehicle)], f"the reason {reason}")

    a = swarm.start("a", (-500, 300), **{**bay, "routes": routes, "resolution": None})
    a.call("add_jobs", jobs=[{"east": 0, "north": 0}])
    await_reason(None, "a")
    close(a, "lane", LANE)
    await_reason("outside", None)
    a.call("remove_zone", id="lane")
    await_reason(None, "a")

    wait_for(lambda: a.call("take_job")["trip"], "the trip")
    close(a, "lane", LANE)
    held = a.call("take_job")
    assert (held["job"]["state"], held["trip"]) == ("taken", None)
    assert a.call("plan", id="a")["plans"][0]["stops"][0]["route"] is None
