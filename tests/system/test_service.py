"""Life as a service: reloading, keys, the swarm's settings, and what systemd is told."""

import json
import os
import signal
import socket
import subprocess
import time
from contextlib import suppress

import pytest

from crowd import Crowd
from harness import DEADLINE, EVOROND, QUICK, Refused, wait_for
from keys import new_key, write_keys

ORIGIN = {"lat": 54.5, "lon": 10.25}


def warnings(daemon):
    return daemon.call("status")["warnings"]


def reload(daemon, **changes):
    count = daemon.log.count("reloaded")
    daemon.reload(**changes)
    wait_for(lambda: daemon.log.count("reloaded") > count, "the reload")


def write_square(path, size):
    lon, lat = ORIGIN["lon"], ORIGIN["lat"]
    corners = [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]
    ring = [[lon + size * x, lat + size * y] for x, y in corners]
    path.write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    return path


def test_a_reload_applies_what_can_change(swarm):
    first = swarm.start("first", (0, 0), origin=ORIGIN)
    second = swarm.start("second", (100, 10), origin=ORIGIN, peers=None)
    boxed = second.call("cell")["area"]
    changes = {"flow": {"speed": 0.5, "toward": 45}, "metric": "time", "cruise_speed": 2,
               "area": write_square(swarm.dir / "area.json", 0.1), "gossip": {"timeout": 40}}
    reload(first, **changes)
    reload(second, peers=[first.address], **changes)
    swarm.await_agreement()
    status = second.call("status")
    assert (status["metric"], status["flow"]["toward"], status["timeout"]) == ("time", 45, 40)
    assert second.call("cell")["area"] > 100 * boxed
    assert status["warnings"] == []


def test_a_reload_names_what_needs_a_restart(swarm):
    daemon = swarm.start("a", (1, 1))
    original = dict(daemon.config)
    reload(daemon, id="b", listen=swarm.new_address(), origin=ORIGIN, cruise_speed=1)
    assert "id, listen, origin" in daemon.await_warning("restart")
    status = daemon.call("status")
    assert (status["id"], status["origin"]) == ("a", None)
    reload(daemon, **original, origin=None)
    assert warnings(daemon) == []


def test_what_needs_a_new_origin_waits_for_the_restart_too(swarm):
    daemon = swarm.start("a", (0, 0))
    boxed = daemon.call("cell")["area"]
    reload(daemon, origin=ORIGIN, area=write_square(swarm.dir / "area", 0.1),
           gpsd=swarm.new_address(), flow={"speed": 1, "toward": 90})
    assert warnings(daemon) == ["these changes need a restart: origin"]
    assert (daemon.call("cell")["area"], daemon.call("flow")["speed"]) == (boxed, 1)


def test_a_reload_reads_the_area_again(swarm):
    daemon = swarm.start("a", (0, 0), origin=ORIGIN, area=write_square(swarm.dir / "area", 0.01))
    with daemon.connect() as client:
        client.call("subscribe")
        small = client.await_event("cell")["area"]
        write_square(swarm.dir / "area", 0.02)
        daemon.reload()
        assert client.await_event("cell")["area"] == pytest.approx(4 * small, rel=1e-3)


def test_a_bad_file_leaves_the_configuration_in_force(swarm):
    daemon = swarm.start("a", (0, 0), flow={"speed": 1, "toward": 90})
    daemon.reload(flow={"speed": 2, "toward": 0}, origin=ORIGIN, area="absent.geojson")
    daemon.await_warning("reload", "absent.geojson")
    assert daemon.call("flow")["speed"] == 1
    reload(daemon, origin=None, area=None)
    assert daemon.call("flow")["speed"] == 2 and warnings(daemon) == []


def test_the_last_of_many_reloads_counts(swarm):
    daemon = swarm.start("a", (0, 0))
    for toward in range(1, 30):
        daemon.reload(flow={"speed": 1, "toward": toward})
    wait_for(lambda: daemon.call("flow")["toward"] == 29, "the last file")


def test_a_staged_key_change_loses_nobody(swarm):
    old, new = new_key(), new_key()
    for id in "abc":
        swarm.start(id, key_file=write_keys(swarm.dir / id, old), gossip={"interval": 0.1})
    swarm.await_agreement()
    for stage, keys in enumerate([(old, new), (new, old), (new,)]):
        for daemon in swarm.live:
            reload(daemon, key_file=write_keys(swarm.dir / daemon.id, *keys))
            daemon.call("set_position", east=stage, north=ord(daemon.id))
            swarm.await_agreement()
    for daemon in swarm.live:
        assert daemon.call("status")["counters"]["packets_rejected"] == 0
        assert "failed" not in daemon.log


def test_a_vehicle_that_missed_a_key_change_says_so(swarm):
    old, new = new_key(), new_key()
    first, second = (swarm.start(id, key_file=write_keys(swarm.dir / id, old), gossip=QUICK)
                     for id in "ab")
    swarm.await_agreement()
    reload(first, key_file=write_keys(swarm.dir / "a", new))
    second.await_warning("fail to open", first.address)
    wait_for(lambda: not second.peers(), "the two to part")
    reload(second, key_file=write_keys(swarm.dir / "b", new))
    swarm.await_agreement()


def test_packets_without_the_key_get_no_answer_and_change_nothing(swarm):
    daemon = swarm.start("a", (0, 0), key_file=write_keys(swarm.dir / "key", new_key()))
    before = daemon.call("cell")
    with Crowd(daemon) as crowd:
        crowd.place({"stranger": (5, 5)})
        assert daemon.call("status")["counters"]["packets_sent"] == 0
    assert daemon.call("cell") == before
    daemon.await_warning("fail to open")


def test_a_key_that_others_can_read_draws_a_warning(swarm):
    path = write_keys(swarm.dir / "key", new_key())
    path.chmod(0o644)
    daemon = swarm.start("a", key_file=path)
    daemon.await_warning(str(path), "read")
    path.chmod(0o600)
    reload(daemon)
    assert warnings(daemon) == []


def test_a_set_flow_overrides_every_file_until_it_is_reset(swarm):
    def await_flows(*expected):
        wait_for(lambda: [daemon.call("flow")["toward"] for daemon in swarm.live] == [*expected],
                 f"the flows {expected}")

    first, second = (swarm.start(id, flow={"speed": 1, "toward": toward})
                     for id, toward in [("a", 10), ("b", 20)])
    first.await_warning("b has a different flow")
    reply = first.call("set_flow", speed=0.5, toward=-90)
    assert (reply["toward"], reply["source"], reply["set_by"]) == (270, "set", "a")
    swarm.start("late", flow={"speed": 1, "toward": 30})
    await_flows(270, 270, 270)
    wait_for(lambda: not warnings(first), "the warning to end")

    reload(second, flow={"speed": 1, "toward": 25})
    await_flows(270, 270, 270)
    assert second.call("reset_flow")["source"] == "config"
    await_flows(10, 25, 30)


def test_a_flow_too_fast_for_the_time_metric_is_not_taken(swarm):
    slow = swarm.start("slow", metric="time", cruise_speed=1)
    fast = swarm.start("fast", metric="time", cruise_speed=3)
    with pytest.raises(Refused, match="bad_request"):
        slow.call("set_flow", speed=1, toward=0)
    fast.call("set_flow", speed=0.5, toward=0)
    wait_for(lambda: slow.call("flow")["speed"] == 0.5, "the gentle flow")
    fast.call("set_flow", speed=2, toward=0)
    slow.await_warning("flow set by", '"fast"')
    assert slow.call("flow")["speed"] == 0.5
    reload(slow, cruise_speed=3)
    assert slow.call("flow")["speed"] == 2


@pytest.mark.parametrize("word, difference", [
    ("metric", {"metric": "time"}),
    ("cruise_speed", {"cruise_speed": 3}),
    ("area", {"area": "area.json"}),
    ("origin", {"origin": {"lat": 54.6, "lon": 10.25}}),
])
def test_a_peer_with_other_settings_is_named(swarm, word, difference):
    write_square(swarm.dir / "area.json", 0.1)
    common = {"origin": ORIGIN, "cruise_speed": 2}
    first = swarm.start("first", (0, 0), **common)
    odd = swarm.start("odd", (50, 50), **{**common, **difference})
    first.await_warning("odd", word)
    assert first.call("status")["digest"] != odd.call("status")["digest"]
    assert first.neighbours() == ([] if word == "origin" else ["odd"])


@pytest.mark.parametrize("abstract", [False, True])
def test_systemd_hears_of_readiness_status_reloads_and_life(swarm, abstract):
    def await_message(start):
        while not (message := systemd.recv(4096).decode()).startswith(start):
            pass
        return message

    name = str(swarm.dir / "notify")
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind("\0" * abstract + name)
        systemd.settimeout(DEADLINE)
        env = {"NOTIFY_SOCKET": "@" * abstract + name, "WATCHDOG_USEC": "200000"}
        daemon = swarm.add("a", (0, 0), env=env).start(wait=False)
        await_message("READY=1")
        assert daemon.call("status")["id"] == "a"
        for _ in range(3):
            await_message("WATCHDOG=1")
        swarm.start("b")
        await_message("STATUS=a: 2 members")

        for metric in ("energy", "nonsense"):
            daemon.reload(metric=metric)
            assert "\nMONOTONIC_USEC=" in await_message("RELOADING=1")
            await_message("READY=1")
        assert "nonsense" in await_message("STATUS=")
        daemon.process.send_signal(signal.SIGTERM)
        await_message("STOPPING=1")
        assert daemon.process.wait(DEADLINE) == 0


def test_a_watchdog_that_is_meant_for_another_process_is_not_fed(swarm):
    name = str(swarm.dir / "notify")
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(name)
        systemd.settimeout(DEADLINE)
        swarm.start("a", env={"NOTIFY_SOCKET": name, "WATCHDOG_USEC": "200000",
                              "WATCHDOG_PID": str(os.getpid())}).stop()
        assert b"WATCHDOG=1" not in iter(lambda: systemd.recv(4096), b"STOPPING=1")


def test_readiness_reaches_a_systemd_that_was_too_busy(swarm):
    name = str(swarm.dir / "notify")
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(name)
        systemd.settimeout(DEADLINE)
        with suppress(BlockingIOError):
            while True:
                with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as other_service:
                    other_service.sendto(b"STATUS=", socket.MSG_DONTWAIT, name)
        swarm.start("a", env={"NOTIFY_SOCKET": name})
        assert b"READY=1" in iter(lambda: systemd.recv(4096), None)


def test_a_lasting_warning_is_logged_once(swarm):
    daemon = swarm.start("a", key_file=write_keys(swarm.dir / "key", new_key()))
    for _ in range(5):
        with Crowd(daemon) as crowd:
            crowd.place({"stranger": (5, 5)})
        time.sleep(0.5)
    wait_for(lambda: "fail to open" in daemon.log, "the warning")
    assert daemon.log.count("fail to open") == 1


@pytest.mark.parametrize("is_journal", [False, True])
def test_only_journal_lines_carry_their_priority(swarm, is_journal):
    daemon = swarm.add("a", peers=[swarm.new_address()], gossip=QUICK)
    daemon.log_path.touch()
    log = daemon.log_path.stat()
    daemon.env = {"JOURNAL_STREAM": f"{log.st_dev}:{log.st_ino + (not is_journal)}"}
    daemon.start()
    wait_for(lambda: "alone" in daemon.log, "a warning")
    daemon.reload(metric="nonsense")
    wait_for(lambda: "nonsense" in daemon.log, "an error")
    starts = {line[:3] for line in daemon.log.splitlines()}
    assert starts == ({"<3>", "<4>", "<6>"} if is_journal else {"evo"})


def test_a_closed_log_does_not_end_the_daemon(swarm):
    daemon = swarm.add("a")
    daemon.configure()
    reader, writer = os.pipe()
    os.close(reader)
    daemon.log_path.touch()
    daemon.process = subprocess.Popen([EVOROND, "--config", daemon.config_path], stderr=writer)
    os.close(writer)
    daemon.await_ready()
