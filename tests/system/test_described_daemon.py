"""Descriptions, charge and service, on real daemons."""

import signal
import subprocess

import pytest

from harness import EVORONCTL, QUICK, Refused, wait_for
from seas import misfit
from serving import Server
from vehicles import BOAT, GLIDER, LAUNCH, SUBMERSIBLE, bay_settings, watt_hours_a_metre

HOME = {"east": -900, "north": 0}
# The way home from 800 m takes about a quarter of it.
TIRING_BOAT = {**BOAT, "battery": 40, "home": HOME}


@pytest.fixture
def bay(swarm):
    return bay_settings(swarm)


def await_field(daemon, id, field, value):
    wait_for(lambda: daemon.call("vehicle", id=id)[field] == value, f"{id}'s {field} to be {value}")


def await_engine(daemon, engine):
    wait_for(lambda: daemon.call("status")["engine"] == engine, f"the {engine} engine")


def test_a_description_spreads_and_a_reload_changes_it(swarm, bay):
    plain = swarm.start("plain", (500, 0), cruise_speed=1, **bay)
    with plain.connect() as client:
        client.call("subscribe")
        boat = swarm.start("boat", (-500, 0), vehicle={**TIRING_BOAT, "abilities": ["ctd"]}, **bay)
        assert client.await_event("service") == {"id": "plain", "service": "undescribed"}
        swarm.await_agreement()
        assert plain.call("vehicle", id="boat") == boat.call("vehicle")
        assert plain.call("status")["energy_unit"] == "Wh"
        assert plain.call("owner", east=500, north=10)["owner"] == "boat"
        warning, = plain.call("status")["warnings"]
        assert "plain is not described" in warning

        boat.reload(vehicle=LAUNCH)
        await_field(plain, "boat", "power", LAUNCH["power"])
        assert plain.call("trip", id="boat", east=-100, north=0)["energy"] == pytest.approx(
            400 * watt_hours_a_metre(LAUNCH), rel=0.02)

        boat.reload(vehicle={"abilities": ["camera"]}, cruise_speed=2)
        client.await_event("service", lambda body: body == {"id": "plain", "service": "in"})
    await_field(plain, "boat", "abilities", ["camera"])
    await_engine(plain, "exact")
    plain.await_warning("boat has a different cruise_speed")


def test_a_vehicle_without_an_area_is_told_that_it_needs_one(swarm, bay):
    swarm.start("boat", (0, 0), vehicle=BOAT, **bay)
    lacking = swarm.start("lacking", (500, 0), origin=bay["origin"], gossip=QUICK)
    lacking.await_warning("the swarm is described", "area")


def test_the_own_cells_of_a_mixed_fleet_fit_together(swarm, bay):
    fleet = [(BOAT, (-700, 200)), (GLIDER, (-300, -250)), (LAUNCH, (300, 300)),
             (SUBMERSIBLE, (700, -200)), (BOAT, (200, -100))]
    daemons = [swarm.start(f"v{n}", at, vehicle=vehicle, flow={"speed": 0.45, "toward": 250},
                           **{**bay, "resolution": None})
               for n, (vehicle, at) in enumerate(fleet)]
    swarm.await_agreement()
    cells = [daemon.call("cell") for daemon in daemons]
    water = daemons[0].call("partition", water=True)["water"]
    assert sum(cell["area"] > 1e4 for cell in cells) >= 4
    assert misfit([cell["polygon"] for cell in cells], water) < 0.01


def test_an_observer_takes_no_part_and_needs_no_cruise_speed(swarm, bay):
    shore = swarm.start("shore", observer=True, metric="time", **bay)
    launch = swarm.start("launch", (-500, 0), vehicle=LAUNCH, metric="time", **bay)
    await_engine(shore, "marching")
    swarm.await_agreement()
    assert shore.call("owner", east=-200, north=0)["time"] == pytest.approx(300 / 6, rel=0.02)
    assert launch.peers()["shore"]["observer"]
    assert shore.call("status")["warnings"] == launch.call("status")["warnings"] == []
    for method, params in ("set_position", HOME), ("set_vehicle", {"charge": 5}):
        with pytest.raises(Refused, match="unsupported: this is an observer"):
            shore.call(method, **params)


def test_out_works_in_a_plain_swarm_and_survives_a_kill(swarm):
    a = swarm.start("a", (0, 0), gossip=QUICK)
    b = swarm.start("b", (100, 0), gossip=QUICK, state_dir=swarm.dir / "state")
    swarm.await_agreement()
    with a.connect() as client:
        client.call("subscribe")
        assert b.call("set_vehicle", service="out")["service"] == "out"
        assert client.await_event("service") == {"id": "b", "service": "out"}
    assert '"b" is out of service' in a.log
    assert a.call("owner", east=100, north=0)["owner"] == "a"
    assert a.peers()["b"]["position"]["east"] == 100

    for service in "out", "in":
        b.call("set_vehicle", service=service)
        b.kill()
        assert b.start().call("vehicle")["service"] == service
        await_field(a, "b", "service", service)


def test_a_bad_request_changes_nothing(swarm):
    a = swarm.start("a", (0, 0))
    for params, cause in [({"charge": 101, "service": "out"}, "charge"),
                          ({"charge": 5, "service": "low"}, "service.*in or out"),
                          ({"charge": 5, "service": 1}, "service.*in or out"),
                          ({"charge": 5, "ttl": -1}, "ttl")]:
        with pytest.raises(Refused, match=f"bad_request: .*{cause}"):
            a.call("set_vehicle", **params)
    assert (a.call("vehicle")["charge"], a.call("vehicle")["service"]) == (None, "in")


def test_low_counts_the_way_home_and_does_not_flicker(swarm, bay):
    boat = swarm.start("boat", (-100, 0), vehicle=TIRING_BOAT, **bay)
    shore = swarm.start("shore", observer=True, **bay)
    boat.await_warning("the charge is unknown")
    needed = 20 + 100 * 800 * watt_hours_a_metre(BOAT) / TIRING_BOAT["battery"]
    boat.call("set_vehicle", charge=needed, ttl=0)
    await_field(boat, "boat", "service", "low")
    services = [boat.call("set_vehicle", charge=needed + more, ttl=0)["service"]
                for more in (3, 7, 3, 0.5)]
    assert services == ["low", "in", "in", "low"]
    wait_for(lambda: "boat" in shore.peers(), "the boat to join")
    await_field(shore, "boat", "charge", round(needed + 0.5, 2))
    await_field(shore, "boat", "service", "low")
    with Server("--socket", boat.socket) as server:
        assert server.metrics()["evoron_charge_ratio"] == pytest.approx((needed + 0.5) / 100)

    boat.call("set_position", **HOME)
    await_field(shore, "boat", "service", "in")

    boat.call("set_vehicle", charge=5, ttl=0.1)
    boat.await_warning("the charge is unknown, so the vehicle stays low")
    assert boat.call("vehicle")["service"] == "low"


@pytest.mark.slow
def test_sail_drains_the_battery_and_goes_home_to_recharge(swarm, bay):
    boat = swarm.start("boat", (-500, 0), vehicle={**TIRING_BOAT, "battery": 60}, **bay)
    seen = []

    def has_come_back():
        vehicle, position = boat.call("vehicle"), boat.call("position")["position"]
        if vehicle["charge"] is not None:
            seen.append((vehicle["charge"], position["east"]))
        return any(east == HOME["east"] for _, east in seen) and position["east"] > -800

    with subprocess.Popen([EVORONCTL, "--socket", boat.socket, "sail", "--rate", "600"]) as sailor:
        try:
            wait_for(has_come_back, "the boat to recharge and leave again")
        finally:
            sailor.send_signal(signal.SIGKILL)
    at_home = [charge for charge, east in seen if east == HOME["east"]]
    assert 0 < min(at_home) < 45 and max(charge for charge, _ in seen[-20:]) > 90
