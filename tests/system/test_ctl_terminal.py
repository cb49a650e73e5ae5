"""What evoronctl does for a terminal, and spares a pipe."""

import os
import pty
import re
import subprocess
from contextlib import contextmanager, suppress

import pytest

from fleets import FLOW, TRIO, fleet_on_lake, write_csv, write_fleet
from harness import DEADLINE, EVORONCTL, ctl, wait_for

ESCAPE = "\x1b"


class Terminal:
    def __init__(self):
        self.master, self.device = pty.openpty()
        os.set_blocking(self.master, False)
        self.received = b""

    @property
    def text(self):
        with suppress(BlockingIOError):
            while True:
                self.received += os.read(self.master, 1 << 16)
        return self.received.decode(errors="replace").replace("\r\n", "\n")

    @contextmanager
    def running(self, *arguments, env=None, **streams):
        streams = {"stdout": self.device, "stderr": self.device, **streams}
        with subprocess.Popen([EVORONCTL, *map(str, arguments)], **streams,
                              env={"TERM": "xterm", **(env or {})}) as process:
            try:
                yield process
            finally:
                process.kill()

    def show(self, *arguments, **options):
        with self.running(*arguments, **options) as process:
            wait_for(lambda: self.text and process.poll() is not None, "it to end", every=0.01)
        return self.drain()

    def drain(self):
        """The mark shows when all that was written before it has come through."""
        os.write(self.device, b"<end>")
        wait_for(lambda: self.text.endswith("<end>"), "the terminal to drain")
        text, self.received = self.text.removesuffix("<end>"), b""
        return text


@pytest.fixture
def terminal():
    terminal = Terminal()
    yield terminal
    os.close(terminal.master)
    os.close(terminal.device)


@pytest.fixture
def trio(tmp_path):
    return ("--fleet", write_fleet(tmp_path, TRIO), *FLOW)


@pytest.mark.parametrize("command", [["partition"], ["cell", "nobody"], ["--help"]])
def test_colour_only_on_a_terminal_and_never_with_no_color(terminal, trio, command):
    piped = ctl(*trio, *command, expect=None, env={"TERM": "xterm"})
    plain = piped.stdout + piped.stderr
    coloured = terminal.show(*trio, *command)
    assert coloured != plain == re.sub(ESCAPE + r"\[\d+m", "", coloured)
    assert terminal.show(*trio, *command, env={"NO_COLOR": "1"}) == plain
    assert terminal.show(*trio, *command, env={"TERM": "dumb"}) == plain
    assert terminal.show(*trio, *command, env={"NO_COLOR": ""}) == coloured


def test_formats_for_programs_have_no_colour(terminal, trio):
    for command in (["cell", "a", "--json"], ["graph", "a", "--dot"], ["partition", "--tsv"]):
        assert terminal.show(*trio, *command) == ctl(*trio, *command).stdout


@pytest.mark.parametrize("control", [ESCAPE, "\x9b", "\x07"])
def test_a_file_or_an_argument_cannot_steer_the_terminal(terminal, trio, tmp_path, control):
    text = f"a{control}[2J"
    file = write_fleet(tmp_path, {text: (0, 0)}, "steer.csv")
    for command in ((*trio, "assign", file), (*trio, "assign", file, "--json"),
                    ("partition", "--fleet", file), ("partition", "--fleet", text),
                    (*trio, "cell", text), (text,), ("status", "--socket", tmp_path / text)):
        shown = terminal.show(*command, env={"NO_COLOR": "1"})
        assert shown and control not in shown, command


def test_a_long_assign_shows_progress_and_wipes_it(terminal, trio):
    with terminal.running(*trio, "assign", "-", stdin=subprocess.PIPE,
                          stdout=subprocess.DEVNULL) as process:
        def feed():
            process.stdin.write(b"1.000000000000000,2.000000000000000\n" * 2000)
            return re.search(r"\rAssigned \d+ targets", terminal.text)

        process.stdin.write(b"east,north\n")
        wait_for(feed, "a progress line")
        process.stdin.close()
        assert process.wait(DEADLINE) == 0
    assert terminal.drain().endswith(f"\r{ESCAPE}[K")


def test_a_long_march_shows_progress_even_before_rows_on_a_terminal(terminal, tmp_path):
    fleet = (*fleet_on_lake(tmp_path), "--routes", "around_land", "--cruise-speed", 1)
    with terminal.running(*fleet, "--resolution", 0.8, "assign", fleet[1]):
        wait_for(lambda: re.search(r"\rMarching: \d+ %", terminal.text), "a progress line")


def test_a_long_replay_shows_progress_only_on_a_terminal(terminal, swarm, tmp_path):
    tracks = write_csv(tmp_path / "t.csv", [("a", "2024-05-01T12:00Z", 0, 0),
                                            ("a", "2024-05-01T13:00Z", 1, 0)],
                       ("id", "time", "east", "north"))
    daemon = swarm.start("a")
    with terminal.running("--socket", daemon.socket, "replay", tracks, "a"):
        wait_for(lambda: re.search(r"\rReplaying 2024-05-01T12:.*: 1 sent, 5\d min \d+ s to go",
                                   terminal.text), "a progress line")
    done = daemon.ctl("replay", tracks, "a", "--rate", 4000)
    assert (done.stdout, done.stderr) == ("Replayed 2 positions of a.\n", "")


def test_a_closed_pipe_ends_quietly_and_a_full_disk_does_not(swarm, trio):
    socket = ("--socket", swarm.start("a", (0, 0)).socket)
    for command in ((*trio, "partition"), (*trio, "partition", "--json"), (*trio, "plot"),
                    (*trio, "partition", "--geojson", "--origin=1,2"), (*trio, "assign", trio[1]),
                    (*trio, "graph", "a", "--dot"), ("scatter", "10000"), ("--help",),
                    ("keygen",), (*socket, "watch")):
        reading, writing = os.pipe()
        os.close(reading)
        with open(writing, "wb") as closed, open("/dev/full", "wb") as full:
            quiet, loud = (subprocess.run([EVORONCTL, *command], stdout=output, timeout=DEADLINE,
                                          stderr=subprocess.PIPE) for output in (closed, full))
        assert (quiet.returncode, quiet.stderr) == (0, b""), command
        assert loud.returncode == 2 and b"No space left" in loud.stderr, command
