"""Jobs over HTTP: reading them, and changing them with `serve --control`."""

import json

import pytest

from fleets import TRIO, assert_one_line, write_fleet
from harness import ctl
from missions import job, states_of
from serving import Server

JSON = {"Content-Type": "application/json"}
ONE_JOB = json.dumps({"jobs": [job("a", 100)]})


@pytest.fixture
def daemon(swarm):
    return swarm.start("boat", (0, 0), cruise_speed=1)


@pytest.fixture
def server(daemon):
    with Server("--socket", daemon.socket, "--control") as server:
        yield server


def post(server, method, body, **headers):
    return server.request(f"/api/{method}", "POST", body, **{**JSON, **headers})


def test_jobs_are_added_read_counted_and_cancelled(daemon, server):
    jobs = [job("007", 100, note="é <b>", only=None), job("b", 200, needs=["ctd"], within=60)]
    added = post(server, "add_jobs", json.dumps({"jobs": jobs}), Origin=server.url.rstrip("/"),
                 **{"Content-Type": "Application/JSON; charset=utf-8"})
    assert [(each["id"], each["note"]) for each in added.json["jobs"]] == [
        ("007", "é <b>"), ("b", None)]
    assert post(server, "cancel_job", '{"id": "007"}').json["state"] == "cancelled"
    assert states_of(daemon) == {"007": ("cancelled", None), "b": ("open", None)}

    assert [each["id"] for each in server.get("/api/jobs").json["jobs"]] == ["b"]
    assert len(server.get("/api/jobs?all=true").json["jobs"]) == 2
    assert [each["job"] for each in server.get("/api/plan").json["unplanned"]] == ["b"]
    assert server.get("/api/vehicle").json == daemon.call("vehicle")
    assert server.get("/api/zones").json == {"zones": []}
    metrics = server.metrics()
    assert [metrics[f'evoron_jobs{{state="{state}"}}']
            for state in ("open", "taken", "done", "cancelled")] == [1, 0, 0, 1]


def test_only_its_own_page_and_programs_may_post(daemon, server):
    host, port = server.address
    for headers in ({"Origin": "http://site.example"}, {"Origin": "null"}, {"Origin": ""},
                    {"Origin": f"http://{host}:{port + 1}"}, {"Origin": f"http://{host}"},
                    {"Origin": f"http://{host}:{port}.site.example"},
                    {"Origin": f"http://site.example:{port}", "Host": f"site.example:{port}"},
                    {"Content-Type": "text/plain"}, {"Content-Type": "application/jsonp"},
                    {"Content-Type": "text/plain; application/json"}):
        response = post(server, "add_jobs", ONE_JOB, **headers)
        assert (response.status, response.json["code"]) == (403, "forbidden"), headers
    assert server.request("/api/add_jobs", "POST", ONE_JOB).status == 403
    assert states_of(daemon) == {}
    assert server.get("/").headers["X-Frame-Options"] == "DENY"


def test_a_bad_post_names_its_cause_and_changes_nothing(daemon, server):
    for method, body, status, cause in [
            ("add_jobs", "", 400, "JSON"), ("add_jobs", "[]", 400, "list"),
            ("add_jobs", ONE_JOB + "x", 400, "JSON"), ("add_jobs", b'{"\xff": 1}', 400, "JSON"),
            ("add_jobs", '{"jobs": [{"east": 1}]}', 400, "north"),
            ("add_jobs?id=a", ONE_JOB, 400, "URL"), ("cancel_job", '{"id": "x"}', 400, '"x"'),
            ("add_jobs", ONE_JOB.ljust(2**20 + 1), 413, "1 MiB"),
            ("add_jobs", iter([ONE_JOB.encode(), b" " * 2**20]), 413, "1 MiB"),  # in chunks
            ("take_job", "{}", 405, "add_jobs"), ("set_flow", "{}", 405, "add_jobs")]:
        response = post(server, method, body)
        assert response.status == status and cause in response.json["message"], (method, cause)
    assert server.request("/api/add_jobs", "OPTIONS").headers["Allow"] == "POST"
    assert server.request("/api/cancel_job?id=a").status == 404
    assert states_of(daemon) == {}
    assert post(server, "add_jobs", ONE_JOB.rjust(2**20)).status == 200


def test_without_the_flag_nothing_changes(daemon):
    with Server("--socket", daemon.socket) as server:
        response = server.request("/api/add_jobs", "POST", **JSON)
        assert (response.status, response.headers["Allow"]) == (405, "GET, HEAD")
        assert "--control" in response.json["message"]


def test_control_needs_loopback_and_a_daemon(tmp_path):
    assert_one_line(ctl("serve", "--control", "--listen", "0.0.0.0:7767", "--insecure", expect=2),
                    "loopback")
    assert_one_line(ctl("serve", "--control", "--fleet", write_fleet(tmp_path, TRIO), expect=2),
                    "needs a daemon")
