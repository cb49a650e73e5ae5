"""What a released daemon makes of descriptions and service."""

from fleets import assert_one_line
from harness import QUICK, wait_for
from vehicles import BOAT, bay_settings


def plain_settings(swarm):
    return {**bay_settings(swarm), "resolution": None, "cruise_speed": 1}


def test_it_warns_of_a_described_peer_and_is_named_in_turn(swarm, release):
    old = swarm.start("old", (500, 0), program=release.evorond, **plain_settings(swarm))
    boats = [swarm.start(f"boat{n}", (-500, 100 * n), vehicle=BOAT, **plain_settings(swarm))
             for n in range(2)]
    old.await_warning("boat0 has a different cruise_speed")
    boats[0].await_warning("old is not described")
    wait_for(lambda: "boat1" in boats[0].peers() and boats[0].call("vehicle", id="boat1")["speed"],
             "a description to come")
    assert old.call("status")["counters"]["packets_rejected"] == 0


def test_it_sees_a_peer_that_is_out_as_having_no_position(swarm, release):
    old = swarm.start("old", (0, 0), program=release.evorond, gossip=QUICK)
    new = swarm.start("new", (100, 0), gossip=QUICK, vehicle={"abilities": ["ctd"]})
    swarm.await_agreement()
    new.call("set_vehicle", service="out", charge=50)
    wait_for(lambda: old.peers()["new"]["position"] is None, "the position to go")
    new.call("set_vehicle", service="in")
    swarm.await_agreement()
    assert old.call("status")["warnings"] == []


def test_it_warns_of_a_clearance(swarm, release):
    old = swarm.start("old", (500, 0), program=release.evorond, **plain_settings(swarm))
    new = swarm.start("new", (-500, 0), clearance=10, **plain_settings(swarm))
    old.await_warning("new has a different area")
    new.await_warning("old has a different", "clearance")


def test_it_is_named_while_there_are_zones_and_is_not_disturbed(swarm, release):
    settings = {**plain_settings(swarm), "state_dir": None}
    old = swarm.start("old", (500, 0), program=release.evorond, **settings)
    new = swarm.start("new", (-500, 0), **{**settings, "state_dir": swarm.dir / "state"})
    new.call("add_zone", id="patch", polygon=[[[(400, 0), (600, 0), (600, 200)]]])
    new.await_warning("old", "zones")
    new.call("remove_zone", id="patch")
    swarm.await_agreement()
    assert new.call("status")["warnings"] == old.call("status")["warnings"] == []
    assert_one_line(old.ctl("zones", expect=1), "1.2")
