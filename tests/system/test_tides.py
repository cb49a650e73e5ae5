"""Tide tables, which give the exact engine the flow of the minute, and the rules for the date."""

import json
import socket
import time

import pytest

from fleets import TRIO, assert_one_line, write_csv, write_fleet
from harness import EVOROND, ctl, ctl_json, run, wait_for
from seas import ORIGIN, START, iso, offset_to, write_tide

# East at 1 m/s, and ten minutes later north.
TURNING = [(0, 1, 0), (600, 0, 1)]


def flow_of(reply):
    return reply["speed"], reply["toward"], reply["source"]


@pytest.fixture
def tidal(tmp_path):
    return ("--fleet", write_fleet(tmp_path, TRIO),
            "--currents", write_tide(tmp_path / "tide.csv", *TURNING))


@pytest.mark.parametrize("after, speed, toward", [
    (0, 1, 90), (59, 1, 90), (300, 0.707107, 45), (359.9, 0.707107, 45), (600, 1, 0), (659, 1, 0)])
def test_the_components_are_interpolated_at_the_whole_minute(tidal, after, speed, toward):
    status = ctl_json(*tidal, "--at", START + after, "status")
    assert flow_of(status["flow"]) == (speed, toward, "currents")
    assert status["currents"] == {"from": START, "to": START + 600, "variables": None,
                                  "date": START + after // 60 * 60}
    assert (status["engine"], status["resolution"], status["warnings"]) == ("exact", None, [])


@pytest.mark.parametrize("question", [
    ["partition"], ["graph", "a"], ["bounds", "b"], ["owner", "--east", 70, "--north", 200]])
def test_every_answer_is_that_of_the_minutes_flow(tidal, question):
    assert (ctl_json(*tidal, "--at", iso(START + 300), *question)
            == ctl_json(*tidal[:2], "--flow", "0.707107@45", *question))


def test_without_at_the_date_is_the_last_fix_and_else_now(tmp_path):
    now = round(time.time()) - START
    tide = ("--currents", write_tide(tmp_path / "tide.csv", *TURNING, (now + 86400, 0, 1)))
    tracks = write_csv(tmp_path / "tracks.csv", [("a", iso(START), 0, 0),
                                                 ("b", iso(START + 130), 9, 9)],
                       ("id", "time", "east", "north"))
    assert ctl_json("--fleet", tracks, *tide, "status")["currents"]["date"] == START + 120
    date = ctl_json("--fleet", write_fleet(tmp_path, TRIO), *tide, "status")["currents"]["date"]
    assert START + now - 61 < date <= time.time()


@pytest.mark.parametrize("after", [-1, 660])
def test_a_fleet_at_a_date_outside_the_file_is_refused_with_both_dates(tidal, after):
    done = ctl(*tidal, "--at", START + after, "partition", expect=2)
    assert_one_line(done, iso(START + after // 60 * 60), iso(START), iso(START + 600), "--at")


def test_a_table_of_one_row_holds_for_ever(tmp_path):
    flow = ctl_json("--fleet", write_fleet(tmp_path, TRIO), "flow",
                    "--currents", write_tide(tmp_path / "tide.csv", (0, 0, -0.25)))
    assert flow_of(flow) == (0.25, 180, "currents")


def test_straight_routes_refuse_a_minute_whose_tide_outruns_the_fleet(tidal):
    timed = (*tidal, "--metric", "time", "--cruise-speed", 0.8, "partition")
    assert ctl_json(*timed, "--at", START + 300)["cells"]
    assert_one_line(ctl(*timed, "--at", START, expect=2), "too strong", "around_land")


def start_in_tide(swarm, id, at, date, rows=TURNING, **config):
    tide = write_tide(swarm.dir / f"{id}.csv", *rows)
    return swarm.start(id, at, currents={"file": tide, "offset": offset_to(date)}, **config)


def test_a_new_minute_brings_a_flow_event_and_a_new_cell(swarm):
    rows = [(-3600, 1, 0), (0, 1, 0), (60, -1, 0), (3600, -1, 0)]
    own = start_in_tide(swarm, "a", (0, 0), START + 57, rows)
    swarm.start("b", (300, 0), currents=own.config["currents"])
    with own.connect() as client:
        client.call("subscribe")
        if client.call("flow")["toward"] == 90:
            assert flow_of(client.await_event("flow")) == (1, 270, "currents")
        client.await_event("cell", lambda cell: cell["shadowed_by"] == "b")
    assert "the flow is now" not in own.log


def test_a_set_flow_overrides_the_table_until_it_is_reset(swarm):
    own = start_in_tide(swarm, "a", (0, 0), START, [(0, 1, 0), (3600, 1, 0)])
    by_table = own.call("trip", east=0, north=100)
    assert flow_of(own.call("set_flow", speed=0.3, toward=10)) == (0.3, 10, "set")
    assert own.call("trip", east=0, north=100)["energy"] < by_table["energy"] / 10
    assert flow_of(own.call("reset_flow")) == (1, 90, "currents")
    assert own.call("trip", east=0, north=100) == by_table


def test_outside_the_file_the_configured_flow_applies_with_a_warning(swarm):
    own = start_in_tide(swarm, "a", (0, 0), START + 86400, flow={"speed": 0.2, "toward": 7})
    own.await_warning(iso(START + 86400)[:14], iso(START), iso(START + 600), "configured flow")
    assert flow_of(own.call("flow")) == (0.2, 7, "config")
    wait_for(lambda: "outside the currents" in own.log, "the warning in the log")
    assert "outside the currents" in run(EVOROND, "--check", "--config", own.config_path).stderr


def test_the_date_of_a_fix_counts_if_only_it_lies_within_the_file(swarm):
    tide = write_tide(swarm.dir / "tide.csv", *TURNING)
    with socket.create_server((swarm.host, 0)) as gpsd:
        own = swarm.start("a", origin=ORIGIN, gpsd="%s:%d" % gpsd.getsockname(), currents=tide)
        own.await_warning("outside the currents")
        with gpsd.accept()[0] as link:
            link.recv(80)
            fix = {"class": "TPV", "mode": 3, "lat": 0, "lon": 10, "time": iso(START + 300)}
            link.sendall(json.dumps(fix).encode() + b"\n")
    wait_for(lambda: own.call("flow")["toward"] == 45, "the flow at the fix's date")
    assert not any("outside" in warning for warning in own.call("status")["warnings"])

    write_tide(tide, *TURNING, (round(time.time()) - START + 86400, 0, 1))
    own.reload()
    wait_for(lambda: own.call("status")["currents"]["date"] > time.time() - 120, "the system's")


def test_a_daemon_carries_on_through_a_tide_that_outruns_it(swarm):
    own = start_in_tide(swarm, "a", (0, 0), START, [(0, 1, 0), (3600, 1, 0)], metric="time",
                        cruise_speed=0.5)
    own.await_warning("too strong", "around_land")
    assert flow_of(own.call("flow")) == (1, 90, "currents")
    assert own.call("cell")["area"] > 0


def test_a_tide_too_strong_is_logged_straight_after_a_date_outside_it(swarm):
    own = start_in_tide(swarm, "a", (0, 0), START - 7200, [(0, 1, 0), (3600, 1, 0)], metric="time",
                        cruise_speed=0.5)
    wait_for(lambda: "outside the currents" in own.log, "the first warning in the log")
    own.reload(currents={**own.config["currents"], "offset": offset_to(START + 60)})
    wait_for(lambda: "too strong" in own.log, "the second")


def test_sighup_reads_the_table_again_and_keeps_it_when_the_new_one_is_bad(swarm):
    own = start_in_tide(swarm, "a", (0, 0), START, [(0, 1, 0)])
    tide = write_tide(own.config["currents"]["file"], (0, 0, 0.5))
    own.reload()
    wait_for(lambda: own.call("flow")["speed"] == 0.5, "the new table")
    tide.write_text("<html>Bad gateway</html>\n")
    own.reload()
    own.await_warning("reload failed", tide.name)
    assert flow_of(own.call("flow")) == (0.5, 0, "currents")
    own.reload(currents=None)
    wait_for(lambda: own.call("status")["currents"] is None, "the table to go")
    assert flow_of(own.call("flow")) == (0, 0, "config")
