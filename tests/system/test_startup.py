"""Starting, refusing to start, and the socket's file."""

import os
import re
import shutil
import signal
import socket
import stat
from pathlib import Path

import pytest

from harness import EVOROND, ROOT, run, wait_for


def refusal(daemon, *flags, expect, **changes):
    daemon.configure(**changes)
    done = run(EVOROND, "--config", daemon.config_path, *flags, expect=expect)
    assert len(done.stderr.splitlines()) == 1, done.stderr
    return done.stderr


def test_the_help_and_the_manual_list_the_same_flags():
    flags = {"-c", "--config", "--id", "--check", "-h", "--help", "--version"}
    manual = (ROOT / "docs/man/evorond.8").read_text().replace("\\-", "-")
    for text in (run(EVOROND, "--help").stdout, run(EVOROND, "-h").stdout, manual):
        assert set(re.findall(r"(?<![\w-])--?[a-z]+", text)) == flags


def test_version():
    assert run(EVOROND, "--version").stdout.startswith("evorond 1.")


@pytest.mark.parametrize("arguments", [[], ["--bogus"], ["--config"], ["--config", "a", "b"]])
def test_bad_usage_points_to_the_help(arguments):
    assert "--help" in run(EVOROND, *arguments, expect=2).stderr


def test_a_missing_file_is_named(swarm):
    message = run(EVOROND, "--config", swarm.dir / "absent.yaml", expect=2).stderr
    assert "absent.yaml" in message and len(message.splitlines()) == 1


def test_check_starts_nothing(swarm):
    running = swarm.start("a")
    run(EVOROND, "--config", running.config_path, "--check")
    run(EVOROND, "--check", "-c", running.config_path)
    assert running.call("status")["id"] == "a"


def test_the_id_flag_outranks_the_file_through_a_reload(swarm):
    daemon = swarm.add("in-the-file", prefix=["sh", "-c", 'exec "$@" --id 007', "sh"]).start()
    daemon.reload(flow={"speed": 1, "toward": 0})
    wait_for(lambda: daemon.call("flow")["speed"] == 1, "the reload")
    status = daemon.call("status")
    assert (status["id"], status["warnings"]) == ("007", [])


@pytest.mark.parametrize("id", ["", "x" * 65, "two\nlines"])
def test_a_bad_id_flag_is_refused(swarm, id):
    assert "id" in refusal(swarm.add("a"), "--check", "--id", id, expect=2)


def test_the_id_is_the_host_name_unless_given(swarm):
    daemon = swarm.add("a").start(id=None)
    assert daemon.call("status")["id"] == socket.gethostname()


@pytest.mark.parametrize("flags", [[], ["--check"]])
@pytest.mark.parametrize("key, changes", [
    ("metric", {"metric": "speed"}),
    ("position", {"position": {"east": 400_000, "north": 400_000}}),
    ("key_file", {"key_file": "absent.key"}),
    ("area", {"area": "absent.geojson", "origin": {"lat": 54.5, "lon": 10.25}}),
    ("socket", {"socket": "/tmp/" + "s" * 120}),
])
def test_a_bad_value_is_named_with_its_line(swarm, flags, key, changes):
    daemon = swarm.add("a")
    message = refusal(daemon, *flags, expect=2, **changes)
    lines = daemon.config_path.read_text().splitlines()
    line = 1 + next(index for index, text in enumerate(lines) if f'"{key}"' in text)
    assert f"{daemon.config_path}:{line}: {key}" in message


def test_leaving_loopback_needs_a_key(swarm):
    daemon = swarm.add("a", listen="0.0.0.0:7766")
    assert "key_file" in refusal(daemon, "--check", expect=2)
    daemon.configure(insecure=True)
    run(EVOROND, "--config", daemon.config_path, "--check")


def test_the_socket_is_for_the_group_and_goes_with_the_daemon(swarm):
    path = swarm.dir / "run" / "a.sock"
    daemon = swarm.start("a", socket=str(path))
    assert stat.S_IMODE(path.stat().st_mode) == 0o660
    daemon.stop()
    assert not path.exists()


@pytest.mark.parametrize("again", [signal.SIGTERM, signal.SIGINT, signal.SIGHUP])
def test_more_signals_do_not_spoil_a_stop(swarm, again):
    daemon = swarm.start("a")
    daemon.reload()
    wait_for(lambda: "reloaded" in daemon.log, "a reload, which starts other threads")
    daemon.stop(wait=False)
    while daemon.running:
        daemon.process.send_signal(again)
    daemon.await_exit()


@pytest.mark.parametrize("closing", ["<&-", "<&- >&- 2>&-"])
def test_the_standard_streams_may_be_closed(swarm, closing):
    swarm.start("a", prefix=["sh", "-c", f'exec "$@" {closing}', "sh"]).stop()


def test_a_socket_left_by_a_crash_is_replaced(swarm):
    daemon = swarm.start("a")
    daemon.kill()
    assert Path(daemon.socket).is_socket()
    assert daemon.start().call("status")["id"] == "a"


def test_a_live_socket_is_left_alone(swarm):
    first = swarm.start("first")
    assert "another daemon" in refusal(swarm.add("second", socket=first.socket), expect=1)
    assert first.call("status")["id"] == "first"


def test_an_ordinary_file_is_left_alone(swarm):
    daemon = swarm.add("a")
    Path(daemon.socket).write_text("precious")
    assert "not a socket" in refusal(daemon, expect=1)
    assert Path(daemon.socket).read_text() == "precious"


def test_a_successors_socket_is_not_removed(swarm):
    daemon = swarm.start("a")
    with socket.socket(socket.AF_UNIX) as successor:
        successor.bind(str(swarm.dir / "next"))
        successor.listen()
        os.replace(swarm.dir / "next", daemon.socket)
        daemon.stop()
        assert Path(daemon.socket).is_socket()


def test_a_socket_that_is_removed_is_made_again(swarm):
    folder = swarm.dir / "run"
    daemon = swarm.start("a", socket=str(folder / "a.sock"))
    with daemon.connect() as earlier:
        shutil.rmtree(folder)
        daemon.await_ready()
        assert stat.S_IMODE(os.stat(daemon.socket).st_mode) == 0o660
        wait_for(lambda: "made again" in daemon.log, "the log to say so")

        (swarm.dir / "notes").write_text("keep me")
        os.replace(swarm.dir / "notes", daemon.socket)
        wait_for(lambda: "not a socket" in str(earlier.call("status")["warnings"]), "a warning")
        assert (folder / "a.sock").read_text() == "keep me"
        os.unlink(daemon.socket)
        daemon.await_ready()
    assert daemon.call("status")["warnings"] == []
    daemon.stop()
    assert not os.path.exists(daemon.socket)


def test_a_packet_size_beyond_the_limit_draws_a_warning(swarm):
    daemon = swarm.start("a", gossip={"packet_size": 9000})
    warning = daemon.await_warning("gossip.packet_size", "9000", "1400")
    assert warning in run(EVOROND, "--config", daemon.config_path, "--check").stderr
    largest = swarm.start("b", gossip={"packet_size": 1400}, peers=None)
    assert largest.call("status")["warnings"] == []


def test_a_port_in_use_is_an_error(swarm):
    first = swarm.start("first")
    second = swarm.add("second", listen=first.address)
    assert first.address in refusal(second, expect=1)
    assert not Path(second.socket).exists()
