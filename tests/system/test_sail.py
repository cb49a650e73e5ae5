"""evoronctl sail does a vehicle's jobs. test_stations.py has what it does without any."""

import math

import pytest

from harness import wait_for
from missions import add, await_state, job, jobs_of, start_fleet
from mixed import BOAT, bay_settings, watt_hours_a_metre
from test_stations import sailing


def await_place(daemon, east, north=0):
    def is_there():
        position = daemon.call("position")["position"]
        return math.dist((position["east"], position["north"]), (east, north)) < 0.01

    wait_for(is_there, f"{daemon.id} to be at {east}, {north}")


def test_it_stays_at_a_job_until_that_is_done_or_cancelled(swarm):
    a, = start_fleet(swarm, 1, cruise_speed=1)
    add(a, job("endless", 300, duration=1e7), job("brief", 900, 200, duration=60))
    with sailing(a, 2000) as sailor:
        await_place(a, 300)
        await_state([a], "endless", "taken", "a")
        a.call("cancel_job", id="endless")
        await_state([a], "brief", "done", "a")
        assert jobs_of(a)["endless"]["state"] == "cancelled" and sailor.poll() is None


@pytest.mark.slow
def test_it_recharges_first_for_a_job_that_needs_it(swarm):
    battery = 3000 * watt_hours_a_metre(BOAT)
    boat = swarm.start("boat", (-700, 0), **bay_settings(swarm),
                       vehicle={**BOAT, "battery": battery, "home": {"east": -900, "north": 0}})
    boat.call("set_vehicle", charge=40, ttl=0)
    add(boat, job("far", -100))
    wait_for(lambda: jobs_of(boat)["far"]["reason"] == "battery", "the job to wait")
    with sailing(boat, 600):
        await_place(boat, -900)
        await_state([boat], "far", "done", "boat")
        assert 50 < boat.call("vehicle")["charge"] < 80
