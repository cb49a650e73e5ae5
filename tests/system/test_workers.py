"""A daemon's threads: who waits for whom, what is cancelled, and all of them at once."""

import random
import select
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import pytest

from harness import EVOROND, QUICK, Refused, run, wait_for
from processes import MEMORY_CAP, cpu_seconds
from seas import ORIGIN, WALLED_BAY, gyres, write_area, write_currents
from serving import Server
from vehicles import BOAT, GLIDER

PLACE = {"east": 400, "north": 100}


@pytest.fixture
def bay(swarm):
    return {"origin": ORIGIN, "area": write_area(swarm.dir / "bay.geojson", WALLED_BAY),
            "cruise_speed": 1, "routes": "around_land", "resolution": 10, "gossip": QUICK}


def ask_many(stack, daemon, count, method, **params):
    clients = [stack.enter_context(daemon.connect()) for _ in range(count)]
    for client in clients:
        client.send([0, 1, method, [params]])
    return clients


def test_the_own_cell_and_trip_pass_the_queues_and_abandoned_work_ends(swarm, bay):
    bay["resolution"] = 5
    own = swarm.start("own", (300, 0), **bay)
    swarm.start("peer", (-300, 0), **bay)
    swarm.await_agreement()
    with ExitStack() as stack:
        queues = [ask_many(stack, own, 60, "station"), ask_many(stack, own, 60, "cell", id="peer"),
                  ask_many(stack, own, 60, "trip", id="peer", **PLACE)]
        own.call("set_position", east=350, north=0)
        assert own.call("trip", **PLACE)["id"] == own.call("cell", id="own")["id"] == "own"
        assert not select.select([queue[-1].socket for queue in queues], [], [], 0)[0]

    before = cpu_seconds(own)
    own.call("station")
    after = cpu_seconds(own)
    own.call("station")
    assert after - before < 10 * (cpu_seconds(own) - after) + 0.2


def test_a_browser_waits_with_the_rest_even_for_the_own_trip_and_cell(swarm, bay):
    own = swarm.start("own", (300, 0), **bay)
    swarm.start("peer", (-300, 0), **bay)
    swarm.await_agreement()
    with Server("--socket", own.socket) as server:
        for path in "/api/trip?east=400&north=100&id=own", "/api/neighbours":
            with ExitStack() as stack:
                last = ask_many(stack, own, 20, "cell", id="peer")[-1]
                own.call("status")  # by which time they are all in the queue
                server.get(path)
                assert select.select([last.socket], [], [], 0)[0], path


def test_a_client_that_only_stops_sending_gets_its_answer(swarm, bay):
    with swarm.start("own", (300, 0), **{**bay, "resolution": 3}).connect() as client:
        client.send([0, 1, "station", []])
        client.socket.shutdown(socket.SHUT_WR)
        assert client.receive()[3]["id"] == "own"


def test_too_little_memory_is_foretold_and_logged(swarm, bay):
    if not MEMORY_CAP:
        pytest.skip("the sanitizers need far more memory")
    own = swarm.start("own", **{**bay, "resolution": 0.4},
                      prefix=("prlimit", f"--data={160 << 20}"))
    warning = own.await_warning("too little memory", "only 160 MiB")
    assert warning in run(*own.prefix, EVOROND, "--config", own.config_path, "--check").stderr
    own.call("set_position", east=300, north=0)
    with pytest.raises(Refused, match="memory"):
        own.call("owner", **PLACE)
    assert 'ran out of memory while working on "owner"' in own.log
    own.reload(resolution=10)
    wait_for(lambda: not own.call("status")["warnings"], "the warning to end")
    assert own.call("owner", **PLACE)["owner"] == "own"


@pytest.mark.slow
@pytest.mark.parametrize("kinds", [({}, {}), (BOAT, GLIDER)], ids=["alike", "described"])
def test_every_thread_works_at_once(swarm, bay, kinds):
    """This is mainly for ThreadSanitizer, whose findings make a program's exit fail the test."""
    config = {**bay, "resolution": 25,
              "currents": write_currents(swarm.dir / "gyres.nc", gyres(0.5, 700), times=[0])}
    vehicles = [{**kind, "battery": 500, "home": PLACE} if kind else None for kind in kinds]
    own = swarm.start("own", (300, 0), state_dir=swarm.dir, vehicle=vehicles[0], **config)
    peer = swarm.start("peer", (-300, 0), vehicle=vehicles[1], **config)
    end = time.monotonic() + 10
    draw = random.Random(1).uniform

    def move():
        for daemon in own, peer:
            daemon.call("set_position", east=draw(-900, 900), north=draw(-450, 450))

    def ask(method, **params):
        def step():
            try:
                own.call(method, **params)
            except Refused as refusal:
                assert refusal.code in ("no_position", "unknown_vehicle", "unreachable")
        return step

    def abandon():
        with ExitStack() as stack:
            for method in "station", "partition", "cell":
                ask_many(stack, own, 2, method)
            time.sleep(0.05)

    def reload():
        resolution = round(draw(20, 30))
        own.reload(resolution=resolution)
        wait_for(lambda: own.call("status")["resolution"] == resolution, "the reload")
        time.sleep(0.5)

    def close_water():
        east = draw(-900, -100)
        ring = [[east, 300], [east + 50, 300], [east, 350], [east, 300]]
        own.call("add_zone", id="lane", polygon=[[ring]])
        time.sleep(0.5)

    def work():
        own.call("set_vehicle", charge=draw(60, 100))
        own.call("add_jobs", jobs=[{"east": draw(-900, 900), "north": -450}])
        if job := own.call("take_job")["job"]:
            own.call("plan", id="own")
            own.call("cancel_job", id=job["id"])
        time.sleep(0.2)

    def come_and_go():
        visitor.start().stop()

    def repeat(step):
        while time.monotonic() < end:
            step()
            time.sleep(0.002)

    visitor = swarm.add("visitor", (0, -450), **bay)
    with Server("--socket", own.socket) as server, closing(server.events()):
        steps = [move, abandon, reload, come_and_go, close_water, work,
                 ask("cell"), ask("neighbours"), ask("status"), ask("assign", targets=[PLACE]),
                 ask("cell", id="peer"), ask("trip", **PLACE), ask("owner", **PLACE),
                 ask("station"), ask("partition", water=True), lambda: server.get("/board"),
                 lambda: server.get("/metrics"),
                 lambda: server.request("/api/owner?east=1&north=-450")]
        with ThreadPoolExecutor(len(steps)) as pool:
            list(pool.map(repeat, steps))
    assert own.call("status")["counters"]["cell_updates"] > 5
