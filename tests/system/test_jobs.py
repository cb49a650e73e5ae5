"""The methods for jobs, on real daemons. test_job_promises.py has the faults."""

import math
import time

import pytest

from harness import QUICK, wait_for
from missions import add, await_state, job, jobs_of, refusal, start_fleet, states_of, take

FLOW = {"speed": 0.5, "toward": 70}


def test_a_job_is_added_anywhere_and_done_by_its_owner(swarm):
    a, b, c = fleet = start_fleet(swarm, 3, flow=FLOW)
    note = "=1+1 '; DROP TABLE records; -- \n<b>é"
    with a.connect() as subscriber:
        subscriber.call("subscribe")
        reply = add(c, job("bloom", 1100.5, 20, duration=30, note=note))
        assert reply["stored"] is True and reply["jobs"][0]["state"] == "open"
        assert a.call("owner", east=1100.5, north=20)["owner"] == "b"
        await_state(fleet, "bloom", "open", "b")
        assert a.call("take_job") == {"job": None, "trip": None, "go_home": False}

        taken, trip = b.call("take_job"), b.call("trip", east=1100.5, north=20)
        assert taken["trip"]["energy"] == pytest.approx(trip["energy"])
        assert taken["job"] == {
            "id": "bloom", "state": "taken", "vehicle": "b", "within": None, "late": False,
            "position": {"east": 1100.5, "north": 20}, "eta": pytest.approx(trip["time"]),
            "reason": None, "duration": 30, "needs": [], "only": None, "note": note,
            "result": None, "age": pytest.approx(0, abs=60)}
        assert take(b) == "bloom"
        await_state(fleet, "bloom", "taken", "b")
        for method in ("finish_job", "release_job"):
            assert refusal(a, method, id="bloom").code == "conflict"

        assert b.call("finish_job", id="bloom", result="4 °C")["state"] == "done"
        assert b.call("finish_job", id="bloom", result="again")["result"] == "4 °C"
        events = [subscriber.await_event("job") for _ in range(3)]
    assert [event["state"] for event in events] == ["open", "taken", "done"]
    assert (events[2]["note"], events[2]["result"]) == (note, "4 °C")
    assert a.call("jobs")["jobs"] == [] and refusal(a, "cancel_job", id="bloom").code == "conflict"
    assert a.call("status")["jobs"] == {"open": 0, "taken": 0, "done": 1, "cancelled": 0}
    assert 'the job "bloom" is done by "b"' in b.log


def test_adding_is_all_or_none_and_may_be_repeated(swarm):
    own = swarm.start("own", (0, 0), origin={"lat": 54, "lon": 10})
    assert own.call("status")["warnings"] == []
    first = add(own, job("one", 123.456, -7, within=600), {"east": 5, "north": 5})
    made_up = first["jobs"][1]["id"]
    assert first["stored"] is False and first["jobs"][0]["position"]["east"] == 123.456
    own.await_warning("memory only", "state_dir")
    assert add(own, job("one", 123.456, -7, within=630))["jobs"][0]["within"] <= 600
    for bad, code in [(job("one", 1), "conflict"), (job("two", 2), "conflict"),
                      (job("one", 123.456, -7, within=5), "conflict"),
                      (job("one", 123.456, -7, within=900), "conflict"),
                      (job("far", 6e5), "too_large"), (job("x", 1, note="n" * 201), "too_large")]:
        assert refusal(own, "add_jobs", jobs=[job("two", 1), bad]).code == code
    twins = [job("twin", 1, within=10), job("twin", 1, within=900)]
    assert "job 2: a job with another deadline" in refusal(own, "add_jobs", jobs=twins).message
    assert list(jobs_of(own)) == ["one", made_up]
    for method in ("finish_job", "release_job", "cancel_job"):
        assert refusal(own, method, id="two").code == "unknown_job"
        assert refusal(own, method).code == "bad_request"
    assert "did you mean take_job" in refusal(own, "take_jobs").message


def test_without_an_area_a_job_may_lie_far_from_every_vehicle(swarm):
    own = swarm.start("own", (0, 0), cruise_speed=1)
    add(own, job("far", 400000))
    assert take(own) == "far" and own.call("take_job")["trip"]["time"] == pytest.approx(400000)


def test_the_limit_of_unfinished_jobs_is_named(swarm):
    own = swarm.start("own")
    add(own, *(job(f"n{n}", n) for n in range(2000)))
    too_many = refusal(own, "add_jobs", jobs=[job("more", 1)])
    assert too_many.code == "too_large" and "2000" in too_many.message
    own.call("cancel_job", id="n7")
    add(own, job("more", 1))
    assert list(jobs_of(own)) == [*(f"n{n}" for n in range(2000)), "more"]
    wait_for(lambda: {each["reason"] for each in own.call("jobs")["jobs"]} == {"no_vehicle"},
             "the reasons")


def test_a_released_job_goes_to_another_and_a_cancelled_one_to_nobody(swarm):
    a, b = fleet = start_fleet(swarm, 2, flow=FLOW)
    add(b, job("near-a", 10), job("camera", 20, needs=["camera"]))
    assert take(a) == "near-a"
    assert a.call("release_job", id="near-a")["state"] == "open"
    assert take(b) == "near-a"
    assert a.call("cancel_job", id="near-a")["state"] == "cancelled"
    await_state(fleet, "near-a", "cancelled", None)
    assert b.call("take_job")["job"] is None
    assert refusal(b, "finish_job", id="near-a").code == "conflict"
    assert [(each["job"], each["reason"]) for each in a.call("plan")["unplanned"]] == [
        ("camera", "ability")]


def test_every_member_has_the_plan_and_its_figures_follow_the_vehicle(swarm):
    a, b = start_fleet(swarm, 2, flow=FLOW)
    jobs = [job(f"n{n}", 1000 + 100 * n, 30 * n, duration=10) for n in (3, 1, 2)]
    add(a, *jobs)
    wanted = a.call("plan", jobs=jobs)
    wait_for(lambda: b.call("plan")["energy"] == pytest.approx(wanted["energy"]), "the plan")
    [tour] = b.call("plan", id="b")["plans"]
    assert [stop["job"] for stop in tour["stops"]] == ["n1", "n2", "n3"]
    assert tour["time"] == pytest.approx(wanted["plans"][1]["time"]) and tour["stops"][0]["route"]
    b.call("set_position", east=1050, north=15)
    assert jobs_of(b)["n1"]["eta"] == pytest.approx(tour["stops"][0]["arrival"] / 2)


def test_a_deadline_runs_down_alike_everywhere_and_a_late_job_is_still_done(swarm):
    a = swarm.start("a", (0, 0), gossip=QUICK, flow=FLOW)
    began = time.monotonic()
    add(a, job("soon", 900, within=1000), job("past", 5, within=-1, only="a"))
    b = swarm.start("b", (1000, 0), gossip=QUICK, flow=FLOW)
    left = wait_for(lambda: jobs_of(b).get("soon"), "the job")["within"]
    assert 1000 - (time.monotonic() - began) - 0.01 <= left < 1000
    assert take(a) == "past" and a.call("finish_job", id="past")["late"] is True


def test_a_vehicle_that_stops_asking_loses_its_job_until_it_asks_again(swarm):
    a, b = fleet = start_fleet(swarm, 2, flow=FLOW, jobs={"patience": 0})
    a.reload(jobs={"patience": 1})
    add(a, job("near-a", 10))
    assert take(a) == "near-a"
    await_state(fleet, "near-a", "open", "b")
    a.reload(jobs={"patience": 0})
    assert take(a) == "near-a"


def test_an_observer_plans_and_takes_nothing_and_nor_does_one_out_of_service(swarm):
    shore = swarm.start("shore", gossip=QUICK, observer=True, flow=FLOW)
    a, b = start_fleet(swarm, 2, flow=FLOW)
    a.call("set_vehicle", service="out")
    add(shore, job("near-a", 10))
    await_state([shore], "near-a", "open", "b")
    assert a.call("take_job")["job"] is None and shore.call("take_job")["job"] is None
    assert math.isfinite(jobs_of(shore)["near-a"]["eta"]) and take(b) == "near-a"
    assert states_of(b) == {"near-a": ("taken", "b")}
