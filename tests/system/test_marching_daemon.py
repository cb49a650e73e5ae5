"""The marching engine in real daemons: cells that follow the swarm, off the loop, and agreement."""

import select

import pytest

from fleets import write_csv, write_fleet
from harness import QUICK, Refused, ctl_json, wait_for
from seas import (ORIGIN, POND, START, WALLED_BAY, gyres, misfit, offset_to, write_area,
                  write_currents, write_tide)


@pytest.fixture
def bay(swarm):
    return {"origin": ORIGIN, "area": write_area(swarm.dir / "bay.geojson", WALLED_BAY, POND),
            "cruise_speed": 1, "routes": "around_land", "resolution": 10, "gossip": QUICK}


def cell_updates(daemon):
    return daemon.call("status")["counters"]["cell_updates"]


def test_a_daemon_answers_as_a_fleet_file_does(swarm, bay):
    places = {"a": (-500, 400), "b": (100, 400), "c": (600, -300)}
    own, *_ = [swarm.start(id, at, **bay) for id, at in places.items()]
    swarm.await_agreement()
    offline = ("--fleet", write_fleet(swarm.dir, places), "--config", own.config_path)
    place = ("--east", -50, "--north", 400)
    for question in (["cell", "a"], ["cell", "b"], ["partition"], ["owner", *place],
                     ["trip", "c", *place], ["flow", *place]):
        assert own.ctl_json(*question) == ctl_json(*offline, *question)
    assert own.call("status")["digest"] == ctl_json(*offline, "status")["digest"]


@pytest.mark.parametrize("method, params, code", [
    ("owner", {"east": 1300, "north": 0}, "unreachable"),
    ("trip", {"east": 1300, "north": 0}, "unreachable"),
    ("graph", {}, "unsupported"),
    ("bounds", {}, "unsupported"),
])
def test_refusals_have_their_codes(swarm, bay, method, params, code):
    with pytest.raises(Refused) as refusal:
        swarm.start("a", (-500, 0), **bay).call(method, **params)
    assert refusal.value.code == code


def test_the_daemons_own_cells_fit_together_in_a_forecast(swarm, bay):
    forecast = write_currents(swarm.dir / "gyres.nc", gyres(0.9, 700), times=[0])
    config = {**bay, "area": write_area(swarm.dir / "bay.geojson", WALLED_BAY), "routes": None}
    places = [(-800, 300), (-200, -100), (150, 350), (500, -300), (900, 200)]
    daemons = [swarm.start(f"v{n}", at, currents=forecast, **config) for n, at in enumerate(places)]
    swarm.await_agreement()
    chart = daemons[0].call("partition", water=True, arrows=True)
    assert misfit([daemon.call("cell")["polygon"] for daemon in daemons], chart["water"]) < 0.005

    arrows = chart["arrows"]["points"]
    assert 300 < len(arrows) < 500
    for arrow in arrows[::50]:
        flow = daemons[0].call("flow", east=arrow["east"], north=arrow["north"])
        assert (flow["speed"], flow["toward"]) == pytest.approx((arrow["speed"], arrow["toward"]),
                                                                abs=0.01)
    assert daemons[0].call("flow") == daemons[1].call("flow", east=-800, north=300)


def test_batches_that_grow_lose_no_target_and_fit_a_request(swarm, bay):
    own = swarm.start("a", (-500, 0), **{**bay, "resolution": 3})
    ids = [f"{n:0999}" if 512 <= n < 1800 else str(n) for n in range(2500)]
    targets = write_csv(swarm.dir / "targets.csv", [(id, -400, n / 10) for n, id in enumerate(ids)])
    assert [line.split(",")[:2] for line in own.ctl("assign", targets).stdout.splitlines()[1:]] == [
        [id, "a"] for id in ids]


def test_assign_leaves_out_the_runner_up_on_request_and_changes_nothing_else(swarm, bay):
    own = swarm.start("a", (-500, 0), **bay)
    swarm.start("b", (500, 0), **bay)
    swarm.await_agreement()
    targets = [{"east": east, "north": 300} for east in range(-900, 901, 25)]
    full = own.call("assign", targets=targets)["targets"]
    assert {(target.pop("runner_up") or {}).get("id") for target in full} >= {"a", "b"}
    assert own.call("assign", targets=targets, runner_up=False)["targets"] == full
    with pytest.raises(Refused, match="runner_up must be true or false"):
        own.call("assign", targets=targets, runner_up="no")


def test_a_subscriber_follows_a_peers_move_and_departure(swarm, bay):
    own, peer = swarm.start("a", (200, 0), **bay), swarm.start("b", (800, 0), **bay)
    with own.connect() as client:
        client.call("subscribe")
        before = client.await_event("cell", lambda cell: cell["neighbours"] == ["b"])["area"]
        peer.call("set_position", east=803, north=0)
        after = client.await_event("cell")["area"]
        assert after - before == pytest.approx(1.5 * 1000, rel=0.2)
        peer.stop()
        client.await_event("cell", lambda cell: cell["neighbours"] == [])


def test_a_subscriber_follows_the_minute(swarm, bay):
    tide = write_tide(swarm.dir / "tide.csv", (-3600, 0.5, 0), (0, 0.5, 0), (60, -0.5, 0),
                      (7200, -0.5, 0))
    currents = {"file": tide, "offset": offset_to(START + 56)}
    own = swarm.start("a", (200, 0), currents=currents, **bay)
    swarm.start("b", (800, 0), currents=currents, **bay)
    fleet = write_fleet(swarm.dir, {"a": (200, 0), "b": (800, 0)})
    settled = ctl_json("--fleet", fleet, "cell", "a",
                       "--area", bay["area"], "--origin", "0,10", "--routes", "around_land",
                       "--resolution", 10, "--cruise-speed", 1, "--currents", tide,
                       "--at", START + 60)
    with own.connect() as client:
        client.call("subscribe")
        client.await_event("cell", lambda cell: cell["area"] == pytest.approx(settled["area"]))


def test_a_daemon_marches_unasked_only_to_learn_its_dependants(swarm, bay):
    own = swarm.start("a", (200, 0), **bay)
    wait_for(lambda: cell_updates(own) == 1, "the first march")
    own.call("set_position", east=200, north=0)
    assert own.call("cell")["position"]["east"] == 200 and cell_updates(own) == 1
    assert own.call("owner", east=0, north=-450)["route"][0]["east"] == 200
    swarm.start("b", (800, 0), **bay)
    wait_for(lambda: cell_updates(own) == 2, "a march for the newcomer")


def test_the_loop_answers_while_a_march_runs(swarm, bay):
    own = swarm.start("a", (200, 0), **{**bay, "resolution": 1.5})
    with own.connect() as slow, own.connect() as quick:
        slow.send([0, 1, "partition", []])
        answered_meanwhile = 0
        while not select.select([slow.socket], [], [], 0.002)[0]:
            answered_meanwhile += quick.call("status")["engine"] == "marching"
        assert len(slow.receive()[3]["cells"]) == 1
    assert answered_meanwhile >= 5


def test_a_reload_changes_the_engine_and_a_subscriber_follows(swarm, bay):
    own = swarm.start("a", (-100, 400), **{**bay, "routes": None})
    swarm.start("b", (100, 400), **bay)
    with own.connect() as client:
        client.call("subscribe")
        client.await_event("cell", lambda cell: len(cell["edges"]) == 1)
        own.reload(routes="around_land")
        client.await_event("cell", lambda cell: cell["neighbours"] == ["b"] and not cell["edges"])
        own.reload(resolution=0.1)
        own.await_warning("reload failed", "16,000,000")
        assert own.call("status")["resolution"] == 10
        own.reload(routes=None)
        client.await_event("cell", lambda cell: len(cell["edges"]) == 1)
    assert own.call("status")["engine"] == "exact"


def test_a_forecast_that_is_cut_short_leaves_the_old_one_in_force(swarm, bay):
    forecast = write_currents(swarm.dir / "forecast.nc", lambda *_: (0.5, 0), times=[0])
    own = swarm.start("a", (200, 0), currents=forecast, **bay)
    eastward = own.call("trip", east=900, north=0)
    whole = write_currents(forecast, lambda *_: (-0.5, 0), times=[0]).read_bytes()
    forecast.write_bytes(whole[:len(whole) // 2])
    own.reload()
    own.await_warning("reload failed", forecast.name)
    assert own.call("trip", east=900, north=0) == eastward
    forecast.write_bytes(whole)
    own.reload()
    wait_for(lambda: own.call("trip", east=900, north=0)["energy"] > 2 * eastward["energy"],
             "the new forecast")


def test_a_peer_with_other_currents_routes_or_resolution_is_named(swarm, bay):
    tides = [write_tide(swarm.dir / f"{n}.csv", (0, u, 0)) for n, u in enumerate([0.5, 0.5, 0.6])]
    common = {**bay, "currents": tides[0]}
    own = swarm.start("a", (200, 0), **common)
    peer = swarm.start("b", (800, 0), **{**common, "currents": tides[1]})
    swarm.await_agreement()
    for key, value in [("currents", tides[2]), ("currents", {"file": tides[0], "offset": 60}),
                       ("currents", {"file": tides[0], "depth": 5}), ("routes", "straight"),
                       ("resolution", 12)]:
        peer.reload(**{key: value})
        own.await_warning("b has a different", key)
        assert own.call("status")["digest"] != peer.call("status")["digest"]
        peer.reload(**common)
        wait_for(lambda: not own.call("status")["warnings"], "the warning to end")
        swarm.await_agreement()
