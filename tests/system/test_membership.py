"""Daemons find each other, follow moves, and notice who leaves, dies and returns."""

import random
import signal
import socket
import time

import pytest

from harness import QUICK, wait_for


def scatter(swarm, count, **config):
    places = random.Random(count)
    for number in range(count):
        at = places.randint(-900, 900), places.randint(-900, 900)
        swarm.start(f"auv-{number}", at, flow={"speed": 0.5, "toward": 90}, **config)
    swarm.await_agreement()
    return list(swarm.daemons)


def split_address(address):
    host, port = address.rsplit(":", 1)
    return host, int(port)


def test_eight_vehicles_with_the_defaults(swarm):
    seed, mover, leaver, watcher, *_ = scatter(swarm, 8)
    for daemon in swarm.live:
        for other in daemon.neighbours():
            assert daemon.id in next(d for d in swarm.live if d.id == other).neighbours()
        assert daemon.call("status")["warnings"] == []

    mover.call("set_position", east=1234.5, north=-77)
    swarm.await_agreement()
    assert watcher.peers()[mover.id]["position"] == {"east": 1234.5, "north": -77}

    with watcher.connect() as client:
        client.call("subscribe")
        leaver.stop(signal.SIGINT)
        assert client.await_event("leave") == {"id": leaver.id}
        seed.kill()
        assert client.await_event("fail")["id"] == seed.id
    swarm.await_agreement()
    assert watcher.call("status")["members"] == 6
    assert "hold has ended" not in watcher.log


def test_the_cell_is_rebuilt_only_when_the_roots_change(swarm):
    own = swarm.start("own", (0, 0), flow={"speed": 1, "toward": 90})
    places = {"left": (-10, 100), "right": (-10, -100), "far": (5000, 150)}
    *_, far = (swarm.start(id, at, flow=own.config["flow"]) for id, at in places.items())
    swarm.await_agreement()
    assert own.call("graph")["roots"] == ["left", "right"]
    own.call("cell")
    before = own.call("status")["counters"]

    far.call("set_position", east=6000, north=160)
    swarm.await_agreement()
    own.call("cell")
    after = own.call("status")["counters"]
    assert after["graph_insertions"] == before["graph_insertions"] + 1
    assert after["graph_deletions"] == before["graph_deletions"] + 1
    assert after["cell_updates"] == before["cell_updates"]

    far.call("set_position", east=-500, north=2)
    swarm.await_agreement()
    own.call("cell")
    assert own.call("status")["counters"]["cell_updates"] > after["cell_updates"]


def test_a_vehicle_whose_position_expires_is_a_member_without_water(swarm):
    first, second = scatter(swarm, 2)
    assert second.call("set_position", east=1, north=2, ttl=0.3)["source"] == "set"
    wait_for(lambda: first.peers()[second.id]["position"] is None, "the position to expire")
    assert second.call("position") == {"position": None, "age": None, "source": None}
    assert first.call("status")["members"] == 2
    assert first.neighbours() == []


@pytest.mark.parametrize("end", ["stop", "kill"])
@pytest.mark.parametrize("moves_house", [False, True])
def test_a_restarted_vehicle_is_believed(swarm, end, moves_house):
    first, second, _ = scatter(swarm, 3, gossip=QUICK)
    for step in range(5):
        second.call("set_position", east=step, north=0)
        swarm.await_agreement()
    getattr(second, end)()
    address = swarm.new_address() if moves_house else second.address
    second.start(listen=address, position={"east": 4000, "north": 4000})
    swarm.await_agreement()
    assert first.peers()[second.id]["address"] == address


def test_another_vehicle_takes_over_an_address(swarm):
    first, old = scatter(swarm, 2, gossip=QUICK)
    old.kill()
    swarm.start("new", (5, 5), listen=old.address, flow=old.config["flow"], gossip=QUICK)
    swarm.await_agreement()
    assert list(first.peers()) == ["new"]


def test_the_seed_may_start_last(swarm):
    seed = swarm.add("seed", (0, 0), gossip=QUICK)
    early = swarm.start("early", (9, 9), gossip=QUICK)
    early.await_warning("alone")
    seed.start()
    swarm.await_agreement()
    assert early.call("status")["warnings"] == []


def test_a_frozen_vehicle_fails_and_returns(swarm):
    first, second, third = scatter(swarm, 3, gossip=QUICK)
    third.process.send_signal(signal.SIGSTOP)
    swarm.await_agreement([first, second])
    third.process.send_signal(signal.SIGCONT)
    swarm.await_agreement()


def test_a_diver_keeps_its_water_while_it_is_held(swarm):
    first, diver = scatter(swarm, 2, gossip={**QUICK, "hold": 3600})
    diver.kill()
    wait_for(lambda: first.peers()[diver.id]["state"] == "held", "the diver to be held")
    assert first.neighbours() == [diver.id]
    assert first.call("status")["members"] == 1
    with first.connect() as client:
        client.call("subscribe")
        first.reload(gossip={**QUICK, "hold": 0.5})
        assert client.await_event("expire") == {"id": diver.id}
    assert not first.peers()
    assert f'"{diver.id}" did not return' in first.log


def test_malformed_packets_are_counted_and_change_nothing(swarm):
    first, _ = scatter(swarm, 2)
    before = first.call("status")
    noise = random.Random(1)
    packets = [b"", b"\xc1", b"\xdd\xff\xff\xff\xff", b"\x91" * 2000, bytes(60000)]
    packets += [noise.randbytes(noise.randint(1, 300)) for _ in range(50)]
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        sender.bind((swarm.host, 0))
        for packet in packets:
            sender.sendto(packet, split_address(first.address))
        expected = before["counters"]["packets_rejected"] + len(packets)
        wait_for(lambda: first.call("status")["counters"]["packets_rejected"] == expected,
                 "every packet to be rejected")
        with pytest.raises(BlockingIOError):
            sender.recv(1, socket.MSG_DONTWAIT)
    assert first.call("status")["digest"] == before["digest"]
    assert swarm.agree()


def test_another_swarm_is_ignored(swarm):
    first = swarm.start("first", (0, 0))
    stranger = swarm.start("stranger", (1, 1), swarm="other")
    wait_for(lambda: first.call("status")["counters"]["packets_rejected"], "a rejection")
    assert first.peers() == stranger.peers() == {}


def test_a_shared_id_is_reported_calmly(swarm):
    witness = swarm.start("witness", (0, 0), gossip=QUICK)
    twins = [swarm.start("twin", (east, 0), gossip=QUICK) for east in (10, 20)]
    wait_for(lambda: any("twin" in text and "share the id" in text
                         for daemon in twins for text in daemon.call("status")["warnings"]),
             "a twin to notice")
    before = witness.call("status")["counters"]["graph_insertions"]
    time.sleep(2)
    assert witness.call("status")["counters"]["graph_insertions"] <= before + 2
    assert all(len(daemon.log.splitlines()) < 12 for daemon in swarm.daemons)


def test_peers_may_be_host_names(swarm):
    with socket.socket(type=socket.SOCK_DGRAM) as spare:
        spare.bind(("127.0.0.1", 0))
        port = spare.getsockname()[1]
    swarm.start("seed", (0, 0), listen=f"127.0.0.1:{port}")
    swarm.start("other", (5, 5), peers=[f"localhost:{port}"])
    swarm.await_agreement()
