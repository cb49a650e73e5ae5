"""The paths of `evoronctl serve`, without a browser. tests/system/web/ has the page."""

import json
import os
import signal
import subprocess
from contextlib import closing
from urllib.parse import urlencode

import pytest

from fleets import FLOW, TRIO, assert_one_line, fleet_on_lake, write_fleet
from harness import EVORONCTL, EVOROND, QUICK, ctl, run, wait_for
from serving import Server

ORIGIN = {"lat": 54.5, "lon": 10.2}
AWKWARD = 'é"\\<b>&{x} data: 1'


@pytest.fixture
def daemon(swarm):
    return swarm.start("007", (0, 0), origin=ORIGIN, flow={"speed": 0.5, "toward": 90},
                       gossip=QUICK)


@pytest.fixture
def server(daemon):
    with Server("--socket", daemon.socket) as server:
        yield server


def test_no_other_command_and_no_daemon_loads_the_http_library():
    for program in EVORONCTL, EVOROND:
        assert "microhttpd" not in run("ldd", program).stdout


def test_the_api_gives_what_json_prints(tmp_path):
    fleet = fleet_on_lake(tmp_path)
    with Server(*fleet) as server:
        for path, command in [("partition", ["partition"]), ("status", ["status"]),
                              ("owner?east=-5&north=1e2", ["owner", "--east", -5, "--north", 100])]:
            response = server.get(f"/api/{path}")
            assert response.text == ctl(*fleet, "--json", *command).stdout
            assert response.headers["Content-Type"] == "application/json"
        assert server.get("/cells.geojson").text == ctl(*fleet, "partition", "--geojson").stdout
        assert server.get("/api/partition?water=true").json["water"]


def test_arguments_get_their_types(daemon, server):
    assert server.get("/api/cell?id=007").json == daemon.ctl_json("cell")
    assert server.get("/api/cell?&id=007&&").json["id"] == "007"
    targets = [{"id": "1", "east": 1, "north": 2.5}, {"lat": 54.5, "lon": 10.2}]
    assert server.get("/api/assign?" + urlencode({"targets": json.dumps(targets)})).json == (
        daemon.call("assign", targets=targets))


@pytest.mark.parametrize("path, status, code, cause", [
    ("/api/cell?id=nobody", 400, "unknown_vehicle", "nobody"),
    ("/api/owner?east=far&north=0", 400, "bad_request", "east"),
    ("/api/owner?east=nan&north=0", 400, "bad_request", "east"),
    ("/api/owner?east=1&east=2&north=0", 400, "bad_request", "twice"),
    ("/api/status?colour", 400, "bad_request", "colour"),
    ("/api/cell?id=%ff", 400, "bad_request", "UTF-8"),
    ("/api/cell?id=a%00b", 400, "bad_request", "zero byte"),
    ("/api/assign?targets=[1", 400, "bad_request", "JSON"),
    ("/api/assign?targets=" + "[" * 20 + "]" * 20, 400, "bad_request", "nested"),
    ("/api/status?" + "&".join("a" * 17), 400, "bad_request", "too many"),
    ("/cells.geojson", 400, "unsupported", "origin"),
    ("/api/", 404, "unknown_method", "change nothing"),
    ("/../Makefile", 404, "not_found", "/metrics"),
    ("/leaflet.js/../leaflet.css", 404, "not_found", "/metrics"),
])
def test_a_refusal_has_a_code_and_names_the_cause(tmp_path, path, status, code, cause):
    with Server("--fleet", write_fleet(tmp_path, TRIO), *FLOW) as server:
        response = server.request(path)
    assert (response.status, response.json["code"]) == (status, code)
    assert set(response.json) == {"code", "message"} and cause in response.json["message"]


def test_nothing_can_be_changed(daemon, server):
    for path in ("set_position?east=5&north=5", "clear_position", "set_flow?speed=1&toward=0",
                 "reset_flow", "subscribe"):
        assert server.request(f"/api/{path}").status == 404
    for method in "POST", "PUT", "DELETE", "OPTIONS":
        response = server.request("/api/status", method)
        assert (response.status, response.headers["Allow"]) == (405, "GET, HEAD")
    assert daemon.call("position")["source"] == daemon.call("flow")["source"] == "config"
    assert server.request("/api/cell?id=x").json["code"] == "unknown_vehicle"


def test_head_has_no_body_and_a_connection_serves_many_requests(server):
    with closing(server.connect()) as connection:
        connection.connect()
        first = connection.sock
        for method, path in ("HEAD", "/"), ("GET", "/metrics"), ("HEAD", "/metrics"), ("GET", "/"):
            connection.request(method, path)
            response = connection.getresponse()
            assert (response.status, bool(response.read())) == (200, method == "GET")
        assert connection.sock is first
    assert server.request("/events", "HEAD").headers["Content-Type"] == "text/event-stream"


def test_on_loopback_only_a_loopback_host_is_served(server):
    for host in ("localhost", "LocalHost:7767", "localhost.", "map.localhost:7767", "127.0.0.1",
                 "127.8.9.1:80", "[::1]", "[::1]:1"):
        assert server.request("/api/status", Host=host).status == 200, host
    for host in ("site.example", "localhost.site.example", "127.0.0.1.site.example:7767", "",
                 "notlocalhost", "192.0.2.1", "0.0.0.0", "[::2]", "localhost@site.example"):
        for path in "/", "/api/status", "/events", "/metrics":
            assert server.request(path, Host=host).status == 403, host


@pytest.mark.parametrize("options, cause", [
    (["--listen", "0.0.0.0:7767"], "--insecure"), (["--listen", "[::]:7767"], "--insecure"),
    (["--listen", "7767"], "host:port"), (["--tiles", "javascript:1"], "{z}"),
    (["--listen", "127.0.0.1:0", "--tiles", "http://localhost/{z}/{x}.png"], "{y}"),
    (["--listen", "127.0.0.1:0", "--tiles-credit", "The chart maker"], "needs --tiles"),
    (["--listen", "127.0.0.1:0", "--fleet", "/no/such.csv"], "such.csv")])
def test_bad_usage_is_refused_at_once(options, cause):
    assert_one_line(ctl("serve", *options, expect=2), cause)


def test_a_port_in_use_is_named(server):
    assert_one_line(ctl("serve", "--listen", "%s:%d" % server.address, expect=2), "in use")


def test_what_is_missing_is_named(daemon, tmp_path):
    assert_one_line(ctl("serve", env={"EVORON_HELPERS": str(tmp_path)}, expect=1), "libmicrohttpd")
    with Server("--socket", daemon.socket, env={**os.environ, "EVORON_LEAFLET": str(tmp_path)},
                stderr=subprocess.PIPE) as server, server.process.stderr as warnings:
        assert "libjs-leaflet" in warnings.readline()
        assert "libjs-leaflet" in server.request("/leaflet.js").json["message"]
        assert server.metrics()["evoron_up"] == 1


def test_the_smaller_leaflet_is_served_where_there_is_one(daemon, tmp_path):
    with Server("--socket", daemon.socket,
                env={**os.environ, "EVORON_LEAFLET": str(tmp_path)}) as server:
        for name in "leaflet.js", "leaflet.min.js":
            (tmp_path / name).write_text(f"// {name}")
            assert server.get("/leaflet.js").text == f"// {name}"


def test_metrics_tell_the_daemons_own_figures(swarm, daemon, server):
    swarm.start(AWKWARD, (100, 0), origin=ORIGIN, gossip=QUICK)
    daemon.await_warning(AWKWARD)
    before = daemon.call("status")
    metrics = server.metrics()
    after = daemon.call("status")
    assert (metrics["evoron_up"], metrics["evoron_members"]) == (1, 2)
    assert metrics["evoron_warnings"] == len(after["warnings"])
    assert metrics["evoron_cell_area_square_meters"] == pytest.approx(daemon.call("cell")["area"])
    assert 0 <= metrics["evoron_position_age_seconds"] <= daemon.call("position")["age"] + 1e-9
    for name, count in before["counters"].items():
        assert count <= metrics[f"evoron_{name}_total"] <= after["counters"][name]
    assert r'evoron_peer_position_age_seconds{id="é\"\\<b>&{x} data: 1"}' in metrics

    daemon.call("clear_position")
    assert "evoron_position_age_seconds" not in server.metrics()


def test_the_api_lists_the_lost(swarm, daemon, server):
    peer = swarm.start(AWKWARD, (100, 50), origin=ORIGIN, gossip=QUICK)
    wait_for(daemon.neighbours, "the peer")
    peer.kill()
    lost, = wait_for(lambda: server.get("/api/lost").json["vehicles"], "the loss")
    assert (lost["id"], lost["state"], lost["position"]["east"]) == (AWKWARD, "failed", 100)


def test_events_are_those_of_watch(swarm, daemon, server):
    with closing(server.events()) as first:
        assert first.await_event("cell") == {"event": "cell", **daemon.ctl_json("cell")}
        with closing(server.events()) as second:
            assert second.await_event("cell")["id"] == "007"
            peer = swarm.start(AWKWARD, (100, 50), origin=ORIGIN, gossip=QUICK)
            for stream in first, second:
                assert stream.await_event("join") == {"event": "join", "id": AWKWARD}
        first.await_event("cell", lambda cell: cell["neighbours"] == [AWKWARD])
        peer.stop()
        assert first.await_event("leave")["id"] == AWKWARD


def test_it_says_when_there_is_no_daemon_and_recovers(swarm):
    daemon = swarm.add("a", (0, 0), origin=ORIGIN)
    with Server("--socket", daemon.socket) as server, closing(server.events()) as stream:
        for east in 1, 2:
            for path in "/api/status", "/cells.geojson":
                response = server.request(path)
                assert (response.status, response.json["code"]) == (503, "no_daemon")
            assert server.metrics() == {"evoron_up": 0}
            wait_for(lambda: "error" in (server.layer("swarm") or {}), "the loss to show")

            daemon.start(position={"east": east, "north": 0})
            stream.await_event("cell", lambda cell: cell["position"]["east"] == east)
            assert server.metrics()["evoron_up"] == 1
            wait_for(lambda: server.layer("swarm").get("own", {}).get("at") == [east, 0], "a fix")
            daemon.kill()


def test_a_new_stream_does_not_start_with_the_cell_of_a_lost_daemon(daemon, server):
    with closing(server.events()) as first:
        first.await_event("cell")
        daemon.kill()
        assert ": no daemon answers\n" in first.lines()
        with closing(server.events()) as second:
            daemon.start(position={"east": 7, "north": 0})
            assert second.await_event("cell")["position"]["east"] == 7


def test_a_stuck_daemon_holds_up_no_page(daemon):
    with Server("--socket", daemon.socket, "--timeout", 1) as server:
        wait_for(lambda: server.layer("swarm"), "the first layer")
        daemon.process.send_signal(signal.SIGSTOP)
        wait_for(lambda: server.get("/board").json["swarm"]["age"] > 0.5, "the layer to age")
        assert server.request("/api/status").status == 503
