"""A vehicle that fails or leaves can be found again, from the socket and the log."""

import pytest

from harness import QUICK, Refused, wait_for

ORIGIN = {"lat": 54, "lon": 10}


def lost(daemon):
    return {vehicle["id"]: vehicle for vehicle in daemon.call("lost")["vehicles"]}


def await_lost(daemon, id):
    return wait_for(lambda: lost(daemon).get(id), f"{id} to be lost")


def test_the_lost_are_listed_at_their_last_place_until_they_return(swarm):
    settings = {"origin": ORIGIN, "gossip": QUICK}
    own, failing, leaving, diver = (swarm.start(id, (100 * i, 7), **settings) for i, id in
                                    enumerate(["own", "failing", "leaving", "diver"]))
    shore = swarm.start("shore", **settings)
    swarm.await_agreement()
    places = {id: peer["position"] for id, peer in own.peers().items()}
    assert own.call("lost") == {"vehicles": []}
    diver.call("clear_position")
    wait_for(lambda: own.peers()["diver"]["position"] is None, "the dive")

    with own.connect() as client:
        client.call("subscribe")
        leaving.stop()
        for daemon in failing, diver, shore:
            daemon.kill()
        event = client.await_event("fail", lambda body: body["id"] == "failing")
    assert event["position"] == places["failing"] and event["age"] > 0
    wait_for(lambda: len(lost(own)) == 4, "all to be lost")
    assert {id: (each["state"], each["position"]) for id, each in lost(own).items()} == {
        id: ("left" if id == "leaving" else "failed", place) for id, place in places.items()}
    assert list(lost(own)["shore"]) == ["id", "state", "position", "age"]
    assert lost(own)["shore"]["age"] is None and lost(own)["failing"]["age"] >= event["age"]
    [line] = [line for line in own.log.splitlines() if '"failing" failed' in line]
    assert line.endswith("it was at {lat:.6f}, {lon:.6f}".format(**places["failing"]))
    for method in "position", "station", "plan":
        with pytest.raises(Refused, match='unknown_vehicle: "leaving" has left; `evoronctl lost`'):
            own.call(method, id="leaving")

    failing.start(position=None)
    wait_for(lambda: "failing" not in lost(own), "its return")
    failing.stop()
    assert await_lost(own, "failing")["position"] == places["failing"]


def test_a_held_vehicle_is_lost_to_a_newcomer_too(swarm):
    gossip = {**QUICK, "hold": 600}
    own = swarm.start("own", (0, 0), gossip=gossip)
    held = swarm.start("held", (3, 4), gossip=gossip)
    swarm.await_agreement()
    held.kill()
    age = await_lost(own, "held")["age"]
    assert "it was at east 3.0, north 4.0" in own.log
    found = await_lost(swarm.start("newcomer", gossip=gossip), "held")
    assert (found["state"], found["position"]) == ("failed", {"east": 3, "north": 4})
    assert found["age"] > age - 0.5
