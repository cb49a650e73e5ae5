"""What each release promised: its daemons and its evoronctl keep working beside today's."""

import json

import pytest

from harness import EVORONCTL, EVOROND, QUICK, run, wait_for
from keys import new_key, write_keys
from radios import Mesh, chain
from release import COMMITS, assert_keeps, built_release

FLOW = {"speed": 0.5, "toward": 90}
PLACES = [(0, 0), (1000, 100), (400, -700), (-300, 600)]
QUESTIONS = [
    ["neighbours"], ["cell"], ["partition"], ["graph"], ["bounds"], ["flow"],
    ["owner", "--east", 700, "--north", 50], ["trip", "--east", -200, "--north", 300],
]


def start_fleet(swarm, programs, **config):
    """One sealed daemon of each program, all with the same configuration."""
    key_file = write_keys(swarm.dir / "key", new_key())
    daemons = [swarm.start(f"auv{n}", at, program=program, flow=FLOW, key_file=key_file, **config)
               for n, (program, at) in enumerate(zip(programs, PLACES))]
    swarm.await_agreement()
    return daemons


@pytest.mark.parametrize("seed_is_old", [True, False])
def test_a_sealed_mixed_fleet_shares_moves_flows_and_departures(swarm, release, seed_is_old):
    pair = [release.evorond, EVOROND] if seed_is_old else [EVOROND, release.evorond]
    daemons = start_fleet(swarm, pair * 2)
    assert [daemon.call("status")["warnings"] for daemon in daemons] == [[]] * 4

    for n, daemon in enumerate(daemons[:2]):
        daemon.ctl("position", "set", "--east", 50 + 800 * n, "--north", 20)
        daemon.ctl("flow", "set", f"0.25@{100 + n}")
        wait_for(lambda: all(other.call("flow")["toward"] == 100 + n for other in daemons),
                 "all to take the flow")
        swarm.await_agreement()

    for daemon in daemons[2:]:
        daemon.stop()
    swarm.await_agreement()


def test_all_releases_share_one_swarm(swarm):
    daemons = start_fleet(swarm, [*(built_release(each).evorond for each in COMMITS), EVOROND])
    assert not any(daemon.call("status")["warnings"] for daemon in daemons)


def test_each_release_sees_the_other_fail_and_return(swarm, release):
    daemons = start_fleet(swarm, [release.evorond, EVOROND] * 2, gossip=QUICK)
    for daemon in daemons[2:]:
        daemon.kill()
    swarm.await_agreement()
    for daemon in daemons[2:]:
        daemon.start()
    swarm.await_agreement()


def test_either_evoronctl_gets_the_releases_answers_from_either_daemon(swarm, release):
    old, new, *_ = start_fleet(swarm, [release.evorond, EVOROND, EVOROND])

    def ask(program, daemon, *words):
        return run(program, "--socket", daemon.socket, *words).stdout

    for question in QUESTIONS:
        if question[0] not in ("partition", "flow", "owner"):
            question = [*question, "auv2"]
        expected = json.loads(ask(release.evoronctl, old, "--json", *question))
        for program, daemon in (release.evoronctl, new), (EVORONCTL, old), (EVORONCTL, new):
            assert_keeps(json.loads(ask(program, daemon, "--json", *question)), expected,
                         question[0])
            assert ask(program, daemon, *question)

    targets = swarm.dir / "targets.csv"
    targets.write_text("id,east,north\nbuoy,900,0\nwreck,-250,640\n")
    expected = ask(release.evoronctl, old, "assign", targets)
    for program, daemon in (release.evoronctl, new), (EVORONCTL, old):
        assert ask(program, daemon, "assign", targets) == expected
        assert all("auv2" in ask(program, daemon, word) for word in ("peers", "positions", "plot"))
        assert daemon.id in ask(program, daemon, "status")


@pytest.mark.parametrize("first_is_old", [True, False])
def test_a_mixed_chain_relays_moves_and_a_crash(swarm, network, release, first_is_old):
    programs = [release.evorond, EVOROND] if first_is_old else [EVOROND, release.evorond]
    gossip = {"interval": 0.2, "timeout": 4, "bandwidth": 5000, "packet_size": 200}
    first, *_, last = Mesh(swarm, network, chain(5), gossip, programs=programs).daemons
    swarm.await_agreement()
    first.call("set_position", east=5, north=7, ttl=0)
    swarm.await_agreement()
    last.kill()
    swarm.await_agreement()
