"""A released daemon in a swarm that has jobs."""

from harness import QUICK
from missions import add, await_state, job, start_fleet, take


def test_it_gets_no_job_holds_none_up_and_is_named(swarm, release):
    old = swarm.start("0-old", (500, 0), program=release.evorond, gossip=QUICK)
    a, b = start_fleet(swarm, 2)
    assert a.call("status")["warnings"] == []
    add(b, job("near-old", 499, only="a"), job("for-old", 500, only="0-old"))
    assert take(a) == "near-old"
    await_state([a, b], "near-old", "taken", "a")
    await_state([a, b], "for-old", "open", None)
    a.await_warning("0-old", "knows no jobs")
    assert old.call("status")["counters"]["packets_rejected"] == 0
