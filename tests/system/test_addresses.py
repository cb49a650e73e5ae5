"""Hosts with several addresses or interfaces, zones, slow names, and neighbours that vanish."""

import time

import pytest

from harness import QUICK, wait_for
from network import with_own_etc

STATEFUL = ("ct state established accept", "meta l4proto udp drop")


@pytest.mark.parametrize("listen, second, asked", [
    ("0.0.0.0", "10.77.0.101/24", "10.77.0.101"),
    ("[::]", "10.77.0.101/24", "10.77.0.101"),
    ("[::]", "fd77::101/64 nodad preferred_lft 0", "[fd77::101]"),
])
def test_a_seed_answers_from_the_address_that_was_asked(swarm, network, launch, listen, second,
                                                        asked):
    seed, host = network.add_host(), network.add_host()
    seed.ip(f"address add dev radio {second}")
    host.filter("inet", "input", *STATEFUL)
    launch(seed, listen=f"{listen}:7766", peers=None)
    newcomer = launch(host, listen=f"{listen}:7766", peers=[f"{asked}:7766"])
    swarm.await_agreement()
    assert newcomer.peers()["auv-0"]["address"] == f"{asked}:7766"


def test_a_vehicle_speaks_on_when_the_address_that_was_asked_is_gone(swarm, network, launch):
    seed, host = network.add_host(), network.add_host()
    seed.ip("address add dev radio 10.77.0.101/24")
    patient = {**QUICK, "timeout": 600}
    first = launch(seed, peers=None, gossip=patient)
    launch(host, peers=["10.77.0.101:7766"], gossip=patient)
    swarm.await_agreement()
    seed.ip("address delete dev radio 10.77.0.101/24")
    first.call("set_position", east=5, north=5)
    swarm.await_agreement()
    assert first.call("status")["counters"]["send_failures"] == 0


def test_a_named_zone_on_an_address_that_is_not_link_local(swarm, network, launch):
    seed, host = network.add_host(), network.add_host()
    launch(seed, listen=f"[{seed.ipv6}%radio]:7766", peers=None)
    launch(host, listen="[::]:7766", peers=[f"[{seed.ipv6}%radio]:7766"])
    swarm.await_agreement()


@pytest.mark.parametrize("listen, group, route", [
    ("[::]", "ff02::7766", "ff02::7766/128 dev radio"),
    ("[::]", "ff02::7766", "ff02::/16 dev radio table local"),
    ("[::]", "ff05::7766%radio", None),
    ("[{ipv6}]", "ff02::7766", None),
    ("[{ipv6}%radio]", "ff02::7766", None),
])
def test_a_group_is_joined_on_the_interface_that_is_meant(swarm, network, launch, listen, group,
                                                          route):
    for number in range(2):
        host = network.add_host(plugged=False)
        host.ip("link add payload up type veth peer name sonar", "link set sonar up",
                f"address add fd99::{number + 1}/64 dev payload nodad")
        host.plug()
        if route:
            wait_for(lambda: "radio" in host.show("-6 route show table local ff00::/8"), "the link")
            host.ip(f"route add {route}")
        daemon = launch(host, listen=listen.format(**vars(host)) + ":7766", peers=None,
                        multicast=f"[{group}]:7767")
    swarm.await_agreement()
    assert f"joined the group [{group}]:7767 on radio" in daemon.log


def test_slow_names_hold_up_no_other(swarm, network, launch):
    seed, host = network.add_host(), network.add_host()
    host.filter("inet", "input", "udp dport 53 drop")
    prefix = with_own_etc(host, swarm.dir, {
        "hosts": f"{seed.ipv4} mothership\n",
        "resolv.conf": "nameserver 127.0.0.1\noptions timeout:30 attempts:5\n",
        "nsswitch.conf": "hosts: files dns\n"})
    launch(seed, peers=None)
    daemon = launch(host, peers=[f"boat{n}.test:7766" for n in range(9)] + ["mothership:7766"],
                    prefix=prefix)
    swarm.await_agreement()
    assert len(daemon.call("partition")["cells"]) == 2
    daemon.reload()
    wait_for(lambda: "reloaded" in daemon.log, "the reload")
    daemon.stop()


def test_peers_that_wait_for_arp_cost_a_live_one_nothing(swarm, network, launch):
    """The kernel keeps a datagram for three seconds while it asks who has the address."""
    own, live, doomed = (network.add_host() for _ in range(3))
    doomed.ip(*(f"address add 10.77.0.{100 + n}/24 dev radio" for n in range(20)))
    patient = {**QUICK, "timeout": 600, "bandwidth": 1_000_000}
    mover, watcher = launch(own, gossip=patient), launch(live, gossip=patient)
    vanishing = [launch(doomed, listen=f"10.77.0.{100 + n}:7766", gossip=patient)
                 for n in range(20)]
    wait_for(lambda: len(mover.peers()) == 21, "all to join")
    for daemon in vanishing:
        daemon.kill()
    doomed.unplug()
    time.sleep(1)  # the kernel itself would go on trusting its table for longer
    own.ip("neighbour flush dev radio")
    for east in range(80):
        mover.call("set_position", east=east, north=0)
        time.sleep(0.05)
    assert mover.call("status")["counters"]["send_failures"] == 0
    assert watcher.peers()[mover.id]["position"]["east"] > 40
