"""Currents, routes round land and the live map, which came with release 1.1.0."""

import csv
import json

import pytest

from formats import projected
from harness import EVORONCTL, EVOROND, QUICK, run, wait_for
from models import HERE, adcirc, changed, curvilinear, fvcom, regular, roms, schism, write
from release import assert_keeps, since
from seas import (ORIGIN, START, WALLED_BAY, gyres, misfit, offset_to, write_area, write_currents,
                  write_tide)
from serving import Server

PLACES = [(-500, 300), (200, 100), (700, -300)]
TARGET = {"east": -100, "north": 400}
SETTINGS = {
    "tide": lambda folder: {"currents": {
        "file": write_tide(folder / "tide.csv", (-3600, 0.3, 0.1), (3600, 0.3, 0.1)),
        "offset": offset_to(START)}},
    "land": lambda _: {"routes": "around_land", "resolution": 10, "metric": "time"},
    "forecast": lambda folder: {"resolution": 10, "currents": {
        "file": write_currents(folder / "gyres.nc", gyres(0.5, 700), times=[0]), "depth": 2}},
}


@pytest.fixture
def bay(swarm):
    return {"origin": ORIGIN, "area": write_area(swarm.dir / "bay.geojson", WALLED_BAY),
            "cruise_speed": 1}


def start_fleet(swarm, release, config):
    """The first is of the release."""
    daemons = [swarm.start(f"auv{n}", at, program=EVOROND if n else release.evorond, **config)
               for n, at in enumerate(PLACES)]
    swarm.await_agreement()
    return daemons


def fields(reply, path=""):
    if isinstance(reply, list):
        return set().union(*(fields(item, path) for item in reply))
    if isinstance(reply, dict):
        return set().union(*(fields(value, f"{path}.{key}") for key, value in reply.items()))
    return {path}


@pytest.mark.parametrize("key", ["currents", "routes", "resolution"])
def test_a_peer_with_other_settings_is_named_by_both(swarm, release, bay, key):
    value = {"currents": write_tide(swarm.dir / "tide.csv", (0, 0.5, 0)), "routes": "around_land",
             "resolution": 20}[key]
    old = swarm.start("old", (200, 0), program=release.evorond, gossip=QUICK, **bay)
    new = swarm.start("new", (800, 0), gossip=QUICK, **bay)
    swarm.await_agreement()
    new.reload(**{key: value})
    # The first release has none of these keys, and blames the nearest that it has.
    old.await_warning("new has a different", "metric" if release.version == "1.0.0" else key)
    new.await_warning("old has a different", key)
    assert old.call("status")["digest"] != new.call("status")["digest"]


@since("1.1.0")
@pytest.mark.parametrize("kind", SETTINGS)
def test_a_mixed_fleet_shares_the_same_water(swarm, release, bay, kind):
    old, new, _ = daemons = start_fleet(swarm, release, {**bay, **SETTINGS[kind](swarm.dir)})
    assert [daemon.call("status")["warnings"] for daemon in daemons] == [[]] * 3
    water = old.call("partition", water=True)["water"]
    assert misfit([daemon.call("cell")["polygon"] for daemon in daemons], water) < 0.005

    assert_keeps(new.call("flow", **TARGET), old.call("flow", **TARGET))
    assert new.call("owner", **TARGET)["owner"] == old.call("owner", **TARGET)["owner"]
    # A march is an approximation, which a later release may improve.
    for method, params, key in [("trip", TARGET, "time"), ("trip", TARGET, "energy"),
                                ("station", {}, "cost_there"), ("cell", {}, "area")]:
        was, now = (daemon.call(method, id="auv1", **params) for daemon in (old, new))
        assert fields(was) <= fields(now)
        assert now[key] == pytest.approx(was[key], rel=0.01)


@since("1.1.0")
def test_either_evoronctl_shows_either_daemons_routes_and_stations(swarm, release, bay):
    old, new, _ = start_fleet(swarm, release, {**bay, **SETTINGS["forecast"](swarm.dir)})
    trip = ["trip", "auv1", "--east", TARGET["east"], "--north", TARGET["north"]]
    for daemon in old, new:
        def ask_both(*words):
            return [run(program, "--socket", daemon.socket, *words).stdout
                    for program in (EVORONCTL, release.evoronctl)]

        for question in trip, ["station"], ["partition"], [*trip, "--geojson"]:
            form = [] if "--geojson" in question else ["--json"]
            assert_keeps(*map(json.loads, ask_both(*question, *form)))
        now, was = ask_both(*trip, "--waypoints")
        assert now == was
        assert all("auv1" in text for text in ask_both("plot"))


@since("1.1.0")
def test_the_releases_example_steers_a_new_daemon_to_its_station(swarm, release, bay):
    daemon = swarm.start("auv", (-900, 400), **bay)
    before = daemon.call("station")
    run(release.source / "docs/examples/steer.py", daemon.socket, "--steps", 3, "--pause", 0)
    assert daemon.call("station")["cost"] < 0.9 * before["cost"]


@since("1.1.0")
def test_either_web_server_serves_either_daemon(swarm, release, bay):
    for daemon in start_fleet(swarm, release, {**bay, **SETTINGS["land"](swarm.dir)})[:2]:
        with (Server("--socket", daemon.socket, program=release.evoronctl) as old,
              Server("--socket", daemon.socket) as new):
            for path in "/api/cell", "/api/partition", "/api/station":
                assert_keeps(new.get(path).json, old.get(path).json, path)
            assert old.metrics()
            wait_for(lambda: old.metrics().keys() <= new.metrics().keys(), "the release's metrics")


def digests(release, path, origin, at, depth):
    return [json.loads(run(program, "status", "--json", "--fleet", "-", "--origin", origin,
                           "--currents", path, "--depth", depth, "--at", at, "--cruise-speed", 1,
                           "--resolution", 5000, input="id,east,north\na,0,0\n").stdout)["digest"]
            for program in (release.evoronctl, EVORONCTL)]


MODELS = {
    "roms": roms, "fvcom": fvcom, "schism": schism, "adcirc": adcirc,
    "knots": lambda: changed(regular(depths=[1, 9]), "uo vo", units="knots"),
    "projected": lambda: projected(
        grid_mapping_name="transverse_mercator", longitude_of_central_meridian=-123.,
        scale_factor_at_central_meridian=0.9996, false_easting=5e5, epsg_code="EPSG:26910"),
    "misread": lambda: changed(curvilinear(is_along_grid=True), "uo vo", standard_name=None,
                               long_name="sea_water_x_velocity"),
}


@since("1.1.0")
@pytest.mark.parametrize("name", MODELS)
def test_both_agree_on_a_forecast_unless_the_release_misreads_it(release, tmp_path, name):
    old, new = digests(release, write(tmp_path / "f.nc", MODELS[name]()), f"{HERE.lat},{HERE.lon}",
                       "2024-05-23T01:00Z", 5)
    assert (old == new) == (name != "misread")


@since("1.1.0")
def test_both_agree_on_the_real_forecasts(release, real_data):
    with open(real_data("currents/expected.csv")) as file:
        rows = {(row["file"], row["depth"]): row for row in csv.DictReader(file)}
    assert rows
    for (name, depth), row in rows.items():
        old, new = digests(release, real_data(f"currents/{name}"), f"{row['lat']},{row['lon']}",
                           row["time"], depth)
        assert old == new, name
