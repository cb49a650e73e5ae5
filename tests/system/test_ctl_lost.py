"""How evoronctl tells a crew where a lost vehicle is."""

import subprocess
from xml.etree import ElementTree

import pytest

from harness import EVORONCTL, QUICK, ctl, wait_for
from test_ctl_replies import Refusal, daemon_that_replies, strict_json

VEHICLES = [
    {"id": "<a&b>", "state": "failed", "age": 90.0,
     "position": {"east": 1.5, "north": -2.0, "lat": -33.9999999, "lon": -7.05}},
    {"id": "c", "state": "left", "age": None, "position": None},
]


@pytest.fixture
def lost():
    with daemon_that_replies(lost={"vehicles": VEHICLES},
                             status={"origin": {"lat": -34, "lon": -7}}) as mock:
        yield lambda *options: ctl(*mock, "lost", *options).stdout


def test_watch_and_lost_give_the_place_of_a_vehicle_that_failed(swarm):
    settings = {"origin": {"lat": 54.5, "lon": 10.2}, "gossip": QUICK}
    own = swarm.start("own", (0, 0), **settings)
    other = swarm.start("other", position={"lat": 54.51, "lon": 10.2125}, **settings)
    swarm.await_agreement()
    assert own.ctl("lost").stdout == "No vehicle is lost.\n"
    with subprocess.Popen([EVORONCTL, "watch", "--socket", own.socket], stdout=subprocess.PIPE,
                          encoding="utf-8") as watch:
        try:
            watch.stdout.readline()
            other.kill()
            wait_for(lambda: own.call("lost")["vehicles"], "the failure")
            event = next(line for line in watch.stdout if " fail " in line)
        finally:
            watch.terminate()
    for text in event, own.ctl("lost").stdout:
        assert "54.510000° N, 10.212500° E" in text and "54° 30.600' N, 010° 12.750' E" in text


def test_the_table_carries_minutes_over_and_owns_up_to_an_unknown_place(lost):
    assert lost().splitlines() == [
        "VEHICLE  STATE          AGE  LAST POSITION              IN DEGREES AND MINUTES",
        "<a&b>    failed  1 min 30 s  34.000000° S, 7.050000° W  34° 00.000' S, 007° 03.000' W",
        "c        left             -  unknown"]


def test_other_programs_can_read_it(lost):
    assert strict_json(lost("--json")) == {"vehicles": VEHICLES}
    assert [line.split("\t") for line in lost("--tsv").splitlines()] == [
        ["<a&b>", "failed", "90.0", "1.500", "-2.000", "-33.99999990", "-7.05000000"],
        ["c", "left", "", "", "", "", ""]]
    found, unknown = strict_json(lost("--geojson"))["features"]
    assert found["geometry"] == {"type": "Point", "coordinates": [-7.05, -33.9999999]}
    assert found["properties"] == {"id": "<a&b>", "state": "failed", "age": 90}
    assert unknown["geometry"] is None
    waypoint, = ElementTree.fromstring(lost("--gpx"))
    assert waypoint.attrib == {"lat": "-33.99999990", "lon": "-7.05000000"}
    assert [part.text for part in waypoint] == ["<a&b>", "failed"]


def test_without_an_origin_the_place_is_in_metres():
    vehicles = [{**VEHICLES[0], "position": {"east": 12345.6, "north": -2}}]
    with daemon_that_replies(lost={"vehicles": vehicles}, status={}) as mock:
        assert "12345.6 m  -2.0 m" in ctl(*mock, "lost").stdout
        assert "needs an origin" in ctl(*mock, "lost", "--gpx", expect=1).stderr


def test_an_older_daemon_is_said_to_be_too_old():
    with daemon_that_replies(lost=Refusal(code="unknown_method", message="no such")) as mock:
        assert "needs version 1.2" in ctl(*mock, "lost", expect=1).stderr
