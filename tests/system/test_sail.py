"""evoronctl sail does a vehicle's jobs. test_stations.py has what it does without any."""

import math
import time

import pytest

from harness import wait_for
from missions import add, await_state, job, jobs_of, start_fleet
from test_stations import sailing
from test_zones import close
from vehicles import BOAT, bay_settings, watt_hours_a_metre


def place_of(daemon):
    position = daemon.call("position")["position"]
    return position["east"], position["north"]


def await_place(daemon, east, north=0):
    wait_for(lambda: math.dist(place_of(daemon), (east, north)) < 0.01,
             f"{daemon.id} to be at {east}, {north}")


def is_moving(daemon):
    before = place_of(daemon)
    time.sleep(0.7)  # sail reports a move every 0.1 s
    return place_of(daemon) != before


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


@pytest.mark.slow
@pytest.mark.parametrize("goal", ["job", "home"])
def test_it_lies_still_while_a_zone_bars_its_way(swarm, goal):
    home = {"battery": 100, "home": {"east": 900, "north": 0}} if goal == "home" else {}
    boat = swarm.start("boat", (300, 0), **bay_settings(swarm), vehicle={**BOAT, **home})
    if goal == "home":
        boat.call("set_vehicle", charge=10, ttl=0)
    else:
        add(boat, job("far", 900))
        await_state([boat], "far", "open", "boat")
    with sailing(boat, 1):
        wait_for(lambda: is_moving(boat), "the boat to set out")
        west, east = (700, 800) if goal == "home" else (850, 950)
        close(boat, "lane", [(west, -600), (east, -600), (east, 600), (west, 600)])
        wait_for(lambda: not is_moving(boat), "the boat to stop")
        boat.call("remove_zone", id="lane")
        wait_for(lambda: is_moving(boat), "the boat to go on")
