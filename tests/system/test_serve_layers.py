"""What the server gives the page to draw, and when it works that out again."""

import json
import math
import socket
import threading
import time

import pytest

from fleets import fleet_on_lake, write_lake
from harness import DEADLINE, QUICK, Refused, ctl_json, wait_for
from missions import add, job
from models import HERE, START, regular, truth, velocity_of, write
from seas import iso
from serving import Server, StandIn

ORIGIN = {"lat": 54.5, "lon": 10.2}
FLOW = {"speed": 0.5, "toward": 90}


@pytest.fixture
def daemon(swarm):
    return swarm.start("a", (0, 0), origin=ORIGIN, flow=FLOW, gossip=QUICK)


@pytest.fixture
def server(daemon):
    with Server("--socket", daemon.socket) as server:
        yield server


def test_the_cells_follow_a_move_and_are_sent_only_when_new(swarm, daemon, server):
    peer = swarm.start("b", (100, 50), origin=ORIGIN, flow=FLOW, gossip=QUICK)

    def is_drawn():
        areas = {cell["id"]: cell["area"] for cell in daemon.call("partition")["cells"]}
        drawn = {cell["id"]: cell["area"] for cell in server.layer("cells") or []}
        return len(areas) == 2 and drawn == pytest.approx(areas, abs=0.01)

    wait_for(is_drawn, "the cells")
    old = server.get("/board").json["cells"]["edition"]
    assert "body" not in server.get(f"/board?cells={old}").json["cells"]
    peer.call("set_position", east=-300, north=20)
    wait_for(lambda: "body" in server.get(f"/board?cells={old}").json["cells"], "new cells")
    wait_for(is_drawn, "the cells after the move")


def test_a_fleet_file_is_drawn_whole(tmp_path):
    fleet = fleet_on_lake(tmp_path)
    with Server(*fleet) as server:
        cells = wait_for(lambda: server.layer("cells"), "the cells")
        ids = [cell["id"] for cell in ctl_json(*fleet, "partition")["cells"]]
        assert [cell["id"] for cell in cells] == ids
        assert [vehicle["id"] for vehicle in server.layer("swarm")["peers"]] == ids
        assert len(server.layer("water")[0]) == 2, "the shore and the island"


def test_the_cells_are_not_current_once_the_daemon_is_lost(daemon, server):
    def is_current():
        return server.get("/board").json.get("cells", {}).get("is_current")

    wait_for(is_current, "current cells")
    daemon.kill()
    wait_for(lambda: not is_current(), "the cells to be out of date")


def test_the_water_follows_a_new_area(daemon, server, tmp_path):
    wait_for(lambda: server.layer("cells"), "the cells")
    assert not server.layer("water")
    daemon.reload(area=write_lake(tmp_path))
    assert len(wait_for(lambda: server.layer("water"), "the lake")[0]) == 2


def test_the_arrows_follow_the_date(swarm, tmp_path):
    """The date is that of a fix, so the settings, the members and the position stay as they are."""
    def shows(server, hours):
        arrows = (server.layer("arrows") or {}).get("points", [])
        inner = [arrow for arrow in arrows if math.hypot(*arrow["at"]) < 2000]
        # The current changes by 0.11 m/s in an hour.
        return inner and all(math.dist(velocity_of(arrow), truth(*arrow["at"], hours)) < 0.02
                             for arrow in inner)

    here = {"lat": HERE.lat, "lon": HERE.lon}
    with socket.create_server((swarm.host, 0)) as gpsd:
        gpsd.settimeout(DEADLINE)
        daemon = swarm.start("a", origin=here, gpsd="%s:%d" % gpsd.getsockname(), cruise_speed=1,
                             resolution=200, currents=write(tmp_path / "forecast.nc", regular()))
        with gpsd.accept()[0] as link, Server("--socket", daemon.socket) as server:
            digests = set()
            for hours in 0.5, 1.5:
                fix = {"class": "TPV", "mode": 3, **here, "time": iso(START + hours * 3600)}
                link.sendall(json.dumps(fix).encode() + b"\n")
                wait_for(lambda: shows(server, hours), f"the arrows at {hours} h")
                digests.add(daemon.call("status")["digest"])
            assert len(digests) == 1


def test_a_daemon_that_knows_no_arrows_and_no_stations_is_drawn(swarm, daemon):
    """As one of release 1.0.0, which refuses a key that it does not know."""
    stations_asked = []

    def answer(method, params):
        if method == "station":
            stations_asked.append(params["id"])
            raise Refused("unknown_method", "there is no method station")
        if method == "lost":
            raise Refused("unknown_method", "there is no method lost")
        if "arrows" in params:
            raise Refused("bad_request", "unknown key arrows")
        return daemon.call(method, **params)

    swarm.start("b", (100, 50), origin=ORIGIN, flow=FLOW, gossip=QUICK)
    wait_for(lambda: daemon.neighbours() == ["b"], "the peer")
    with StandIn(swarm, answer) as old, Server("--socket", old.path) as server:
        cells = wait_for(lambda: server.layer("cells"), "the cells")
        assert "error" not in cells and [cell["id"] for cell in cells] == ["a", "b"]
        wait_for(lambda: server.get("/board").json.get("stations", {}).get("is_current"),
                 "a whole round of stations")
    assert set(stations_asked) == {"a"}, "one refusal ends the round"


def test_routes_are_asked_for_once_after_the_cells_and_never_for_a_long_plan(swarm):
    def answer(method, params):
        if method == "partition":
            may_draw.wait(DEADLINE)
        if method == "plan" and params:
            routed.append(params)
        return short.call(method, **params)

    def await_polls():
        polls = stand_in.asked.count("jobs")
        wait_for(lambda: server.layer("jobs") and stand_in.asked.count("jobs") > polls + 2, "polls")

    routed, may_draw = [], threading.Event()
    short, _ = (swarm.start(id, (0, north), gossip=QUICK, cruise_speed=1)
                for id, north in (("short", 0), ("long", 500)))
    add(short, job("one", 100, only="short"), *(job(f"j{n}", n, only="long") for n in range(31)))
    wait_for(lambda: not short.call("plan")["unplanned"], "the plan")
    with StandIn(swarm, answer) as stand_in, Server("--socket", stand_in.path) as server:
        await_polls()
        assert routed == []
        may_draw.set()
        assert wait_for(lambda: server.layer("routes"), "the routes") == [
            {"id": "short", "legs": [{"job": "one", "route": [[0, 0], [100, 0]]}]}]
        await_polls()
    assert routed in ([{"id": "short"}], [{"id": "short"}] * 2), "only the clock asks again"


def test_jobs_can_be_listed_with_only_the_last_that_finished(daemon):
    add(daemon, *(job(id, 100) for id in "abcde"))
    for id in "dab":
        daemon.call("cancel_job", id=id)
        time.sleep(0.01)  # Ends are timed in milliseconds.
    for finished, ids in (0, "ce"), (2, "abce"), (9, "abcde"):
        assert [each["id"] for each in daemon.call("jobs", finished=finished)["jobs"]] == list(ids)
