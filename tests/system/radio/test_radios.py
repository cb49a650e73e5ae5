"""Real daemons with default settings adapt to bad radios, which takes them a while."""

import pytest

from harness import wait_for
from radios import behind_tunnel, count_drops, slow_down, start_on, understated_ages


@pytest.mark.slow
def test_ages_stay_true_behind_a_slow_radio_with_a_deep_queue(swarm, network):
    near, far = network.add_host(), network.add_host()
    slow_down(near, 4800)
    slow_down(far, 4800)
    mover = start_on(swarm, near, "mover", (0, 0), [])
    watcher = start_on(swarm, far, "watcher", (500, 0), [near])
    swarm.await_agreement()
    errors, bandwidths = [], set()
    for when, error in understated_ages(mover, watcher, 40, 20):
        errors += [error] if when > 30 else []
        bandwidths |= {link["bandwidth"] for link in mover.call("status")["links"]}
    assert max(errors) < 5 and count_drops(swarm.live) == 0
    assert min(bandwidths - {None}) < 1000 and "the link to watcher is slow" in mover.log


def test_a_newcomer_joins_through_a_tunnel_that_drops_long_datagrams(swarm, network):
    newcomer = behind_tunnel(swarm, network, 1000)
    wait_for(lambda: len(newcomer.peers()) == 24, "the newcomer to see everyone")
    seed = swarm.daemons[0]
    seed.await_warning("newcomer", "datagrams")
    [link] = (link for link in seed.call("status")["links"] if link["id"] == "newcomer")
    assert link["packet_size"] <= 1000
