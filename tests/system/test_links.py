"""What real daemons find out about their links and each other, and what `status` says of it."""

import time

from harness import QUICK, wait_for
from radios import Mesh, chain, count_drops


def links_of(daemon):
    return {link["id"]: link for link in daemon.call("status")["links"]}


def test_a_thin_chain_agrees_and_spends_little_on_peers_out_of_reach(swarm, network):
    """The benchmark's chain, five times as fast."""
    mesh = Mesh(swarm, network, chain(4),
                {"interval": 0.2, "timeout": 2, "bandwidth": 2500, "packet_size": 200})
    swarm.await_agreement()
    wait_for(lambda: mesh.share_out_of_reach(2) <= 0.15, "the budget to go to the links that work")
    assert count_drops(mesh.daemons) == 0

    links = links_of(mesh.daemons[1])
    assert {id: link["direct"] for id, link in links.items()} == {
        "auv-0": True, "auv-2": True, "auv-3": False}
    assert links["auv-0"]["packet_size"] == 200
    assert "2 direct, 1 relayed" in mesh.daemons[1].ctl("status").stdout


def test_a_neighbour_is_allowed_no_longer_a_silence_than_any_peer(swarm):
    first, _ = (swarm.start(id, (n, 0)) for n, id in enumerate("ab"))
    swarm.await_agreement()
    status = first.call("status")
    assert 5 <= status["neighbour_timeout"] <= status["timeout"]
    assert status["links_omitted"] == 0


def test_a_peer_with_another_hold_is_named(swarm):
    diver = swarm.start("diver", (0, 0), gossip={**QUICK, "hold": 600})
    boat = swarm.start("boat", (50, 0), gossip=QUICK)
    diver.await_warning("boat", "hold")
    boat.await_warning("diver", "hold")
    boat.reload(gossip={**QUICK, "hold": 600})
    wait_for(lambda: not diver.call("status")["warnings"], "the warning to end")


def test_a_flow_set_before_hearing_of_an_older_one_wins(swarm):
    first = swarm.start("first", (0, 0), gossip=QUICK)
    for toward in 10, 20, 30:
        first.call("set_flow", speed=1, toward=toward)
    time.sleep(2)
    restarted = swarm.start("restarted", (50, 0), gossip=QUICK, peers=None)
    restarted.call("set_flow", speed=1, toward=200)
    restarted.reload(peers=[first.address])
    swarm.await_agreement()
    assert first.call("flow")["toward"] == 200
