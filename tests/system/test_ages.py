"""Old data is never shown as fresh: not after a suspend, a pause, or a queue in the radio."""

import time

import pytest

from harness import QUICK, run, wait_for
from pauses import Sleeper, stopped

PAUSE = 3


@pytest.fixture
def sleeper(swarm):
    return Sleeper(swarm)


def test_ages_and_lifetimes_include_a_suspend(swarm, sleeper):
    daemon = swarm.start("sleeper", env=sleeper.env)
    daemon.call("set_flow", speed=1, toward=0)
    with daemon.connect() as client:
        client.call("set_position", east=1, north=2, ttl=PAUSE - 1)
        with sleeper.suspended(daemon, PAUSE):
            client.send([0, 0, "position", []])  # so that it is the first thing to be read
        assert client.receive()[3]["position"] is None
    assert daemon.call("flow")["age"] >= PAUSE


def test_timers_ring_on_a_computer_that_has_slept_before(swarm):
    slept = ["unshare", "--time", "--boottime", "86400"]
    if run(*slept, "cat", "/proc/uptime", expect=None).returncode != 0:
        pytest.skip("cannot make a time namespace")
    with swarm.start("sleeper", prefix=slept).connect() as client:
        client.call("set_position", east=1, north=2, ttl=0.5)
        client.call("subscribe")
        client.await_event("cell", lambda cell: cell["position"] is None)


def test_a_vehicle_that_slept_past_the_timeout_is_back_with_its_true_age(swarm, sleeper):
    watcher = swarm.start("watcher", (0, 0), gossip=QUICK)
    daemon = swarm.start("sleeper", env=sleeper.env, gossip=QUICK)
    daemon.call("set_position", east=100, north=0)
    swarm.await_agreement()
    sleeper.suspend(daemon, PAUSE)
    assert daemon.call("position")["age"] >= PAUSE
    swarm.await_agreement()
    assert watcher.peers()["sleeper"]["age"] >= PAUSE - 0.2


def test_a_datagram_that_waited_in_the_socket_has_aged(swarm):
    patient = {**QUICK, "timeout": 600}
    watcher, mover = (swarm.start(id, (n, 0), gossip=patient) for n, id in enumerate("ab"))
    swarm.await_agreement()
    with stopped(watcher):
        mover.call("set_position", east=500, north=0)
        time.sleep(0.5)
        mover.kill()
        time.sleep(PAUSE)
    wait_for(lambda: watcher.peers()["b"]["position"]["east"] == 500, "the datagram to be read")
    assert watcher.peers()["b"]["age"] >= PAUSE


@pytest.mark.parametrize("connected_before", [True, False])
def test_a_position_that_waited_in_the_control_socket_has_aged(swarm, connected_before):
    daemon = swarm.start("auv")
    client = daemon.connect() if connected_before else None
    if client:
        client.call("status")
    with stopped(daemon):
        client = client or daemon.connect()
        for east in range(3):
            client.send([0, east, "set_position", [{"east": east, "north": 0}]])
        time.sleep(PAUSE)
    with client:
        assert all(client.receive()[3]["age"] >= PAUSE for _ in range(3))
        assert client.call("set_position", east=9, north=0)["age"] < 1
