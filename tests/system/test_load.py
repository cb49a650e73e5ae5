"""One daemon in a large swarm: heavy queries, the limits, and memory."""

import select
from contextlib import ExitStack

import pytest

from crowd import Crowd, scattered
from fleets import write_csv, write_fleet
from harness import Refused, ctl_json, wait_for
from lakes import write_lake
from processes import MEMORY_CAP, VALGRIND

CONFIG = {"flow": {"speed": 0.5, "toward": 90}, "origin": {"lat": 0, "lon": 0},
          "gossip": {"timeout": 3600}}


def start_among(swarm, places, **config):
    daemon = swarm.start("own", (0, 0), **{**CONFIG, "prefix": MEMORY_CAP, **config})
    with Crowd(daemon) as crowd:
        crowd.place(places)
    return daemon


def has_reply(client):
    return bool(select.select([client.socket], [], [], 0)[0])


@pytest.mark.parametrize("count", [5, 1100], ids=["on the loop", "on other threads"])
def test_each_query_gives_what_the_same_fleet_gives_from_a_file(swarm, count):
    places = scattered(count, 5000)
    daemon = start_among(swarm, places)
    fleet = write_fleet(swarm.dir, {"own": (0, 0), **places})
    targets = write_csv(swarm.dir / "targets.csv", [("buoy", 30, -40), ("wreck", 900, 900)])
    place = ["--east", 30, "--north", -40]
    for command in [["cell", "own"], ["cell", "auv-1"], ["partition"], ["graph", "auv-1"],
                    ["bounds", "own"], ["owner", *place], ["trip", *place, "auv-1"],
                    ["assign", targets]]:
        assert daemon.ctl_json(*command) == ctl_json(
            "--fleet", fleet, "--config", daemon.config_path, *command), command


def test_ten_thousand_vehicles_and_no_more(swarm):
    daemon = start_among(swarm, scattered(9999, 50_000))
    status = daemon.call("status")
    assert (status["members"], status["warnings"]) == (10_000, [])
    assert len(daemon.peers()) == 9999
    with Crowd(daemon) as crowd:
        crowd.place({"one-too-many": (1, 1)})
    daemon.await_warning("10,000")
    assert daemon.call("status")["members"] == 10_000
    with pytest.raises(Refused, match="too_large.*100,?000"):
        daemon.call("graph", edges=True)


def test_others_are_served_while_heavy_queries_queue(swarm):
    daemon = start_among(swarm, scattered(999, 50_000))
    with ExitStack() as stack:
        light, *heavy = (stack.enter_context(daemon.connect()) for _ in range(101))
        for client in heavy:
            client.send([0, 7, "partition", []])
        light.call("set_position", east=123, north=456)
        assert light.call("cell", id="auv-7")["id"] == "auv-7"
        assert not has_reply(heavy[-1])
        assert len(heavy[0].receive()[3]["cells"]) == 1000
    assert daemon.call("partition")["cells"][-1] == daemon.call("cell")


def test_replies_that_nobody_reads_do_not_pile_up(swarm):
    daemon = start_among(swarm, scattered(9999, 50_000))
    with ExitStack() as stack:
        deaf = [stack.enter_context(daemon.connect()) for _ in range(60)]
        for client in deaf:
            client.send([0, 7, "peers", []])
        wait_for(lambda: has_reply(deaf[-1]), "the last reply")
        assert deaf[0].receive() is None
        assert len(deaf[-1].receive()[3]["peers"]) == 9999
    assert "does not read" in daemon.log


def test_large_requests_take_turns(swarm):
    daemon = start_among(swarm, scattered(99, 5000))
    targets = [{"east": east, "north": east % 100} for east in range(3000)]
    with ExitStack() as stack:
        clients = [stack.enter_context(daemon.connect()) for _ in range(10)]
        for client in clients:
            client.send([0, 7, "assign", [{"targets": targets}]])
        clients.pop(1).close()
        replies = [client.receive()[3] for client in reversed(clients)]
    assert len(replies[0]["targets"]) == 3000 and all(each == replies[0] for each in replies)


def test_a_cell_with_300_neighbours_reaches_subscribers(swarm):
    arc = {f"auv-{step}": (-10 * step ** 1.5, 100 * step) for step in range(1, 301)}
    daemon = start_among(swarm, arc)
    with daemon.connect() as client:
        client.call("subscribe")
        assert len(client.await_event("cell")["neighbours"]) == 300
        for east in range(1, 6):
            client.call("set_position", east=east, north=0)
        assert client.await_event("cell", lambda cell: cell["position"]["east"] == 5) == (
            daemon.call("cell"))


def test_a_newer_packet_version_is_reported(swarm):
    daemon = swarm.start("own")
    with Crowd(daemon) as crowd:
        crowd.send([("future", (0, 0))], version=2)
    daemon.await_warning("newer version 2")
    assert daemon.peers() == {}


def test_valgrind_finds_nothing_after_a_busy_life(swarm):
    if not VALGRIND:
        pytest.skip("needs valgrind and a build without the sanitizers")
    daemon = start_among(swarm, scattered(80, 5000), prefix=VALGRIND,
                         area=write_lake(swarm.dir / "lake.json", shore_points=100, rows=1),
                         gpsd={"address": swarm.new_address()})
    swarm.start("peer", (5, 5), **CONFIG)
    with daemon.connect() as subscriber, daemon.connect() as leaver:
        subscriber.call("subscribe")
        subscriber.call("set_flow", speed=1, toward=30)
        subscriber.call("partition")
        daemon.reload(cruise_speed=2)
        wait_for(lambda: "reloaded" in daemon.log, "the reload")
        leaver.send([0, 1, "partition", []])
        subscriber.socket.send(b"\x94\x00")
        daemon.reload(metric="nonsense")
        daemon.stop()
    assert "==" not in daemon.log
