"""evoronctl against real daemons."""

import base64
import json
import os
import re
import signal
import subprocess
import time

import pytest

from fleets import TRIO, WITH_DEADLINE, assert_one_line, write_csv, write_fleet, write_lake
from harness import DEADLINE, EVORONCTL, ctl, ctl_json

SETTINGS = {"flow": {"speed": 0.5, "toward": 90}, "origin": {"lat": 54.5, "lon": 10.2}}
TRACK = ("id", "time", "east", "north")
EPOCH = 1_700_000_000


def start_trio(swarm, **settings):
    daemons = [swarm.start(id, at, **SETTINGS, **settings) for id, at in TRIO.items()]
    swarm.await_agreement()
    return daemons


@pytest.mark.parametrize("on_lake", [False, True])
def test_a_daemon_and_a_fleet_file_give_the_same_answers(swarm, tmp_path, on_lake):
    _, b, _ = start_trio(swarm, area=write_lake(tmp_path) if on_lake else None)
    file = write_fleet(tmp_path, TRIO)
    fleet = ("--fleet", file, "--config", b.config_path)
    for command in (["cell", "a", "--edges"], ["partition"], ["graph", "c", "--edges"],
                    ["positions"], ["bounds", "a"], ["flow"], ["assign", file],
                    ["owner", "--lat", 54.51, "--lon", 10.2],
                    ["trip", "c", "--east", 7, "--north", -900]):
        assert b.ctl(*command).stdout == ctl(*fleet, *command).stdout
        assert b.ctl_json(*command) == ctl_json(*fleet, *command)
    assert b.ctl_json("cell") == ctl_json(*fleet, "cell", "b")
    for command in (["plot"], ["plot", "a", "--targets", file], ["partition", "--geojson"],
                    ["graph", "a", "--dot"], ["neighbours", "c", "--tsv"]):
        assert b.ctl(*command).stdout == ctl(*fleet, *command).stdout


def test_json_is_the_reply_to_the_last_bit(swarm):
    a, _, _ = start_trio(swarm)
    assert repr(a.ctl_json("partition")) == repr(a.call("partition"))


def test_status_and_peers_for_people(swarm):
    a, b, _ = start_trio(swarm)
    status = a.ctl("status").stdout
    for part in ("a of swarm evoron", "members   3", "0.5 m/s toward 090°", "54.500000° N"):
        assert part in status
    assert a.ctl("position", "b").stdout.startswith("54.502695° N, 10.201544° E (100 m east")
    assert a.ctl("peers").stdout.splitlines()[1].split()[:3] == ["b", "alive", b.address]


def test_position_set_and_clear(swarm):
    a = swarm.start("a")
    assert "No position" in a.ctl("position").stdout
    assert_one_line(a.ctl("cell", expect=1), "no position")
    assert "5.00 m west, 1.20 km north" in a.ctl(
        "position", "set", "--east", "-5", "--north", "1200", "--ttl", "0").stdout
    assert a.ctl_json("position")["position"] == {"east": -5, "north": 1200}
    assert_one_line(a.ctl("position", "set", "--lat", 1, "--lon", 2, expect=1), "origin")
    assert a.ctl_json("position", "clear")["position"] is None


def test_flow_set_and_reset(swarm):
    a = swarm.start("a", metric="time", cruise_speed=1, **SETTINGS)
    assert re.fullmatch(r"0.8 m/s toward 200°\n  source  set by a, .* s ago\n",
                        a.ctl("flow", "set", "0.8@200").stdout)
    assert_one_line(a.ctl("flow", "set", "1@0", expect=1), "cruise")
    assert a.ctl_json("flow")["toward"] == 200
    assert a.ctl_json("flow", "reset") == {
        "speed": 0.5, "toward": 90, "source": "config", "set_by": None, "age": None}


def test_watch_prints_each_event_at_once_and_ends_with_the_daemon(swarm):
    a = swarm.start("a", (0, 0))
    people, programs = (
        subprocess.Popen([*WITH_DEADLINE, EVORONCTL, "--socket", a.socket, "watch", *flags],
                         encoding="utf-8", stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        for flags in ([], ["--json"]))

    def expect(event, words):
        line = next(line for line in people.stdout if line.split()[1] == event)
        assert re.fullmatch(rf"\d\d:\d\d:\d\d  {event:5}  {words}\n", line)
        return next(each for each in map(json.loads, programs.stdout) if each["event"] == event)

    assert expect("cell", "4.00 ha in a swarm of 1") == {"event": "cell", **a.call("cell")}
    b = swarm.start("b")
    assert expect("join", "b") == {"event": "join", "id": "b"}
    b.ctl("flow", "set", "1@45")
    assert expect("flow", "1 m/s toward 045°, set by b")["set_by"] == "b"
    b.stop()
    assert expect("leave", "b") == {"event": "leave", "id": "b"}
    a.stop()
    for watcher in people, programs:
        assert watcher.communicate()[1].count("\n") == 1
        assert watcher.returncode == 3


def test_keygen_makes_a_new_key_that_a_daemon_takes(swarm, tmp_path):
    key = ctl("keygen").stdout
    assert len(base64.b64decode(key)) == 32 and key.strip() != ctl_json("keygen")["key"]
    (tmp_path / "key").write_text(key)
    swarm.start("a", key_file=tmp_path / "key")


def test_the_socket_comes_from_the_option_then_the_environment(swarm):
    a, b = swarm.start("a"), swarm.start("b")
    environment = {**os.environ, "EVORON_SOCKET": a.socket}
    assert ctl_json("status", env=environment)["id"] == "a"
    assert ctl_json("status", "--socket", b.socket, env=environment)["id"] == "b"


def test_a_missing_or_frozen_daemon_exits_3(swarm):
    assert_one_line(ctl("status", "--socket", swarm.dir / "none", expect=3), "none", "evorond")
    a = swarm.start("a")
    a.process.send_signal(signal.SIGSTOP)
    assert_one_line(a.ctl("status", "--timeout", 0.2, expect=3))


@pytest.mark.slow
def test_a_station_and_the_partition_are_awaited_longer_than_the_rest(swarm):
    a = swarm.start("a", (0, 0))
    a.process.send_signal(signal.SIGSTOP)
    patient = [subprocess.Popen([EVORONCTL, "--socket", a.socket, command],
                                stdout=subprocess.DEVNULL) for command in ("station", "partition")]
    a.ctl("cell", expect=3)
    time.sleep(1)
    a.process.send_signal(signal.SIGCONT)
    assert [process.wait(DEADLINE) for process in patient] == [0, 0]


def test_replay_keeps_the_time_of_the_whole_file(swarm, tmp_path):
    a = swarm.start("a")
    tracks = write_csv(tmp_path / "t.csv", [
        ("other", EPOCH, 0, 0), ("a", EPOCH + 600, 2, 0), ("a", EPOCH + 500, 1, 0)], TRACK)
    began = time.monotonic()
    assert a.ctl_json("replay", tracks, "a", "--rate", 1000) == {"id": "a", "sent": 2, "skipped": 0}
    assert time.monotonic() - began >= 0.6
    assert a.call("position")["position"] == {"east": 2, "north": 0}


def test_replay_from_a_moment_starts_at_the_last_fix_before_it(swarm, tmp_path):
    a = swarm.start("a")
    tracks = write_csv(tmp_path / "t.csv", [("a", EPOCH + 3600 * i, i, 0) for i in range(3)], TRACK)
    assert a.ctl_json("replay", tracks, "a", "--at", EPOCH + 7200)["sent"] == 1
    assert a.ctl_json("replay", tracks, "a", "--at", EPOCH + 7199.9)["sent"] == 2


def test_replay_skips_a_fix_beyond_the_limit(swarm, tmp_path):
    a = swarm.start("a")
    tracks = write_csv(tmp_path / "t.csv", [("a", EPOCH, 7, 0), ("a", EPOCH + 1, 6e5, 0)], TRACK)
    done = a.ctl("replay", tracks, "a")
    assert "t.csv:3" in done.stderr and "500 km" in done.stderr
    assert a.call("position")["position"]["east"] == 7


@pytest.mark.parametrize("id, status, cause", [("a", 1, "needs an origin"), ("b", 2, '"b"')])
def test_replay_says_why_it_cannot(swarm, tmp_path, id, status, cause):
    tracks = write_csv(tmp_path / "t.csv", [("a", EPOCH, 54.5, 10.2)], ("id", "time", "lat", "lon"))
    assert_one_line(swarm.start("a").ctl("replay", tracks, id, expect=status), cause)
