"""A released daemon that hears of radio vehicles through a gateway."""

from ether import Ether
from harness import wait_for


def test_a_release_keeps_working_behind_a_gateway(swarm, release):
    with Ether(swarm, 19200) as ether:
        gateway, near, far = ether.launch(3)
        old = swarm.start("old", (0, -500), key_file=ether.key_file, program=release.evorond)
        swarm.await_agreement()
        old.call("set_flow", speed=0.25, toward=45)
        for step in range(1, 9):
            far.call("set_position", east=300, north=step)
            old.call("set_position", east=step, north=-500)
            swarm.await_agreement()
        assert far.call("flow")["speed"] == 0.25
        status = old.call("status")
        assert status["warnings"] == [] and status["counters"]["packets_rejected"] == 0
        assert "failed" not in old.log

        far.kill()
        wait_for(lambda: set(old.peers()) == {gateway.id, near.id}, "the crash to be seen", 180)
