"""evoronctl against real daemons."""

import os
import signal
import time

import pytest

from fleets import FLOW, TRIO, assert_one_line, write_csv, write_fleet
from harness import ctl, ctl_json

SETTINGS = {"flow": {"speed": 0.5, "toward": 90}, "origin": {"lat": 54.5, "lon": 10.2}}
TRACK = ("id", "time", "east", "north")
EPOCH = 1_700_000_000


def start_trio(swarm):
    daemons = [swarm.start(id, at, **SETTINGS) for id, at in TRIO.items()]
    swarm.await_agreement()
    return daemons


def test_a_daemon_and_a_fleet_file_give_the_same_answers(swarm, tmp_path):
    _, b, _ = start_trio(swarm)
    fleet = ("--fleet", write_fleet(tmp_path, TRIO), *FLOW, "--origin", "54.5,10.2")
    for command in (["cell", "a", "--edges"], ["partition"], ["graph", "c", "--edges"],
                    ["positions"]):
        assert b.ctl(*command).stdout == ctl(*fleet, *command).stdout
        assert b.ctl_json(*command) == ctl_json(*fleet, *command)
    assert b.ctl_json("cell") == ctl_json(*fleet, "cell", "b")
    assert b.ctl("plot").stdout == ctl(*fleet, "plot").stdout


def test_json_is_the_reply_to_the_last_bit(swarm):
    a, _, _ = start_trio(swarm)
    assert repr(a.ctl_json("partition")) == repr(a.call("partition"))


def test_status_and_peers_for_people(swarm):
    a, b, _ = start_trio(swarm)
    status = a.ctl("status").stdout
    for part in ("a of swarm evoron", "members   3", "0.5 m/s toward 090°", "54.500000° N"):
        assert part in status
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
