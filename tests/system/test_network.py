"""Daemons on hosts of their own, with a network that is late, lossy, split or one-way."""

import itertools
import time

import pytest

from harness import QUICK, wait_for
from network import with_own_etc

PATIENT = {**QUICK, "timeout": 4}


def move_all(swarm, north):
    for number, daemon in enumerate(swarm.live):
        daemon.call("set_position", east=100 * number, north=north + number)


def await_calm(swarm):
    swarm.await_agreement()
    wait_for(lambda: not any(daemon.call("status")["warnings"] for daemon in swarm.live),
             "the warnings to end")


def test_ipv4_and_ipv6_meet_at_a_vehicle_that_has_both(swarm, network, launch):
    both, four, six = (network.add_host() for _ in range(3))
    hub = launch(both, listen="[::]:7766")
    launch(four)
    launch(six, listen=f"[{six.ipv6}]:7766", peers=[f"[{both.ipv6}]:7766"])
    swarm.await_agreement()
    assert [peer["address"] for peer in hub.peers().values()] == [
        f"{four.ipv4}:7766", f"[{six.ipv6}]:7766"]


@pytest.mark.parametrize("listen, group", [
    ("0.0.0.0:7766", "239.77.0.1:7766"),
    ("{ipv4}:7766", "239.77.0.1:7767"),
    ("[::]:7766", "[ff02::7766]:7766"),
    ("[{ipv6}]:7766", "[ff05::7766]:7767"),
    ("[{link_local}%radio]:7766", "[ff02::7766%radio]:7767"),
])
def test_multicast_on_an_interface_that_comes_and_goes(swarm, network, launch, listen, group):
    hosts = network.add_host(), network.add_host(), network.add_host(plugged=False)
    *others, late = (launch(host, listen=listen.format(**vars(host)), multicast=group, peers=None)
                     for host in hosts)
    for _ in range(2):
        late.await_warning("waiting for the network")
        swarm.await_agreement(others)
        hosts[-1].plug()
        swarm.await_agreement()
        wait_for(lambda: not any("waiting" in text for text in late.call("status")["warnings"]),
                 "the warning to end")
        hosts[-1].unplug()


def test_multicast_serves_several_daemons_on_one_host(swarm, network, launch):
    host = network.add_host(plugged=False)
    for port in (7001, 7002, 7003):
        launch(host, listen=f"127.0.0.1:{port}", multicast="239.77.0.1:7766", peers=None)
    await_calm(swarm)


def test_a_reload_never_takes_the_key_from_an_open_address(swarm, network, launch):
    first, second = (launch(network.add_host()) for _ in range(2))
    first.reload(listen="127.0.0.1:7766", peers=None, key_file=None)
    first.await_warning("reload failed", "key_file")
    move_all(swarm, 500)
    swarm.await_agreement()
    assert second.call("status")["counters"]["packets_rejected"] == 0


def test_an_address_that_comes_late(swarm, network, launch):
    launch(network.add_host())
    host = network.add_host(plugged=False)
    late = launch(host, listen=f"{host.ipv4}:7766")
    late.await_warning("cannot listen", host.ipv4)
    assert late.call("cell")["members"] == 1
    host.plug()
    swarm.await_agreement()


def test_a_seed_is_found_on_an_interface_that_returned_with_another_number(swarm, network, launch):
    seed, host = network.add_host(), network.add_host()
    launch(host, listen="[::]:7766", peers=[f"[{seed.link_local}%radio]:7766"])
    host.unplug()
    host.plug()
    launch(seed, listen="[::]:7766", peers=None)
    swarm.await_agreement()


def test_a_name_is_looked_up_until_it_leads_to_a_peer(swarm, network, launch):
    seed, host = network.add_host(), network.add_host()
    prefix = with_own_etc(host, swarm.dir, {"hosts": "", "nsswitch.conf": "hosts: files\n"})
    daemon = launch(host, peers=["mothership:7766"], prefix=prefix)
    daemon.await_warning("cannot look up", "mothership")

    (swarm.dir / "hosts").write_text("10.77.0.99 mothership\n")
    wait_for(lambda: not any("look up" in text for text in daemon.call("status")["warnings"]),
             "the name to lead to an empty address")
    launch(seed, peers=None)
    (swarm.dir / "hosts").write_text(f"{seed.ipv4} mothership\n")
    await_calm(swarm)


def test_a_reload_keeps_the_address_of_a_name_that_no_longer_resolves(swarm, network, launch):
    seed, host = network.add_host(), network.add_host()
    prefix = with_own_etc(host, swarm.dir, {"hosts": f"{seed.ipv4} mothership\n",
                                            "nsswitch.conf": "hosts: files\n"})
    daemon = launch(host, peers=["mothership:7766"], prefix=prefix)
    daemon.await_warning("alone")
    (swarm.dir / "hosts").write_text("")
    daemon.reload(peers=["10.77.0.99:7766", "mothership:7766"])
    daemon.await_warning("cannot look up", "mothership")
    launch(seed, peers=None)
    swarm.await_agreement()


def test_loss_drops_nobody(swarm, network, launch):
    for _ in range(5):
        launch(network.add_host(), gossip=PATIENT)
    network.impair(loss=30)
    for north in range(10):
        move_all(swarm, north)
        swarm.await_agreement()
    assert not any("failed" in daemon.log for daemon in swarm.live)


def test_a_split_that_outlasts_every_timeout_heals(swarm, network, launch):
    daemons = [launch(network.add_host()) for _ in range(4)]
    swarm.await_agreement()
    across = list(itertools.product(network.hosts[:2], network.hosts[2:]))
    network.impair(blocked=across + [(b, a) for a, b in across])
    move_all(swarm, 500)
    daemons[3].call("set_flow", speed=1, toward=45)
    swarm.await_agreement(daemons[:2])
    swarm.await_agreement(daemons[2:])
    time.sleep(3 * QUICK["timeout"])
    network.impair()
    swarm.await_agreement()
    assert daemons[0].call("flow")["toward"] == 45


def test_a_chain_relays_from_end_to_end(swarm, network, launch):
    hosts = [network.add_host() for _ in range(5)]
    network.impair(blocked=[(a, b) for (i, a), (j, b) in itertools.permutations(enumerate(hosts), 2)
                            if abs(i - j) > 1])
    for previous, host in zip([hosts[0], *hosts], hosts):
        launch(host, peers=[f"{previous.ipv4}:7766"], gossip=PATIENT)
    swarm.await_agreement()
    move_all(swarm, 500)
    swarm.await_agreement()


def test_a_deaf_vehicle_harms_nobody(swarm, network, launch):
    *others, deaf = (launch(network.add_host(), gossip={**QUICK, "timeout": 2}) for _ in range(4))
    swarm.await_agreement()
    network.impair(blocked=[(host, network.hosts[-1]) for host in network.hosts[:-1]])
    wait_for(lambda: not deaf.peers(), "the deaf vehicle to lose everyone")
    time.sleep(3)
    for daemon, other in itertools.permutations(others, 2):
        assert f'"{other.id}" failed' not in daemon.log


def test_failed_sends_are_counted_and_never_made_up_for(swarm, network, launch):
    watcher, mute = (launch(network.add_host(), gossip=PATIENT) for _ in range(2))
    swarm.await_agreement()
    network.hosts[1].filter("inet", "output", "meta l4proto udp drop")
    for east in range(1000, 1020):
        mute.call("set_position", east=east, north=0)
    mute.await_warning("not permitted")
    mute.call("set_position", east=2000, north=0)
    start, before = time.monotonic(), mute.call("status")["counters"]["send_failures"]
    time.sleep(1)
    failures = mute.call("status")["counters"]["send_failures"] - before
    assert before > 0 and failures < 100 * (time.monotonic() - start)

    insertions = watcher.call("status")["counters"]["graph_insertions"]
    network.hosts[1].filter("inet", "output")
    swarm.await_agreement()
    assert watcher.call("status")["counters"]["graph_insertions"] == insertions + 1
    assert len(mute.log.splitlines()) < 10


def test_the_interface_carries_no_more_than_the_bandwidth(swarm, network, launch):
    frugal = {"interval": 0.1, "bandwidth": 1000, "packet_size": 200}
    hosts = [network.add_host() for _ in range(4)]
    hosts[0].filter("inet", "output", "meta l4proto udp ip length > 228 counter drop",
                    "meta l4proto udp counter")
    start = time.monotonic()
    busy, *_ = (launch(host, gossip=frugal) for host in hosts)
    for east in range(100):
        busy.call("set_position", east=east, north=0)
        time.sleep(0.02)
    swarm.await_agreement()
    oversized, sent = hosts[0].counted_bytes()
    assert oversized == 0 and 0 < sent <= 1000 * (time.monotonic() - start) + 228
    assert sent <= busy.call("status")["counters"]["bytes_sent"]
