"""Positions from gpsd: a real one fed with logs, and a scripted one for what it will not do."""

import itertools
import json
import operator
import os
import pty
import re
import shutil
import signal
import socket
import subprocess
import threading
import time
import tty
from contextlib import ExitStack, contextmanager, suppress
from functools import reduce

import pytest

from autopilots import UdpIn, report
from harness import DEADLINE, run, wait_for
from network import with_own_etc

ORIGIN = {"lat": 54.5, "lon": 10.25}
NO_POSITION = {"position": None, "age": None, "source": None}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as spare:
        return spare.getsockname()[1]


def coordinates(point):
    return point and (round(point["lat"], 6), round(point["lon"], 6))


def await_position(daemon, lat, lon):
    wait_for(lambda: coordinates(daemon.call("position")["position"]) == (lat, lon),
             f"the position {lat}, {lon}")


class ScriptedGpsd:
    def __init__(self, host):
        self.listener = socket.socket()
        self.listener.bind((host, 0))
        self.listener.settimeout(DEADLINE)
        self.address = "%s:%d" % self.listener.getsockname()
        self.links = []

    def accept(self, greeting=True):
        self.listener.listen()
        link, _ = self.listener.accept()
        link.settimeout(DEADLINE)
        self.links.append(link)
        if greeting:
            self.say({"class": "VERSION", "proto_major": 3, "proto_minor": 14})
        assert link.recv(80) == b'?WATCH={"enable":true,"json":true};\n'

    def say(self, message):
        self.links[-1].sendall(json.dumps(message).encode() + b"\r\n")

    def fix(self, lat, lon, **more):
        self.say({"class": "TPV", "mode": 3, "lat": lat, "lon": lon, **more})


@pytest.fixture
def gpsd(swarm):
    scripted = ScriptedGpsd(swarm.host)
    yield scripted
    for each in [scripted.listener, *scripted.links]:
        each.close()


def start_on(swarm, gpsd, at=None, **settings):
    daemon = swarm.start("a", at, origin=ORIGIN, gpsd={"address": gpsd.address, **settings})
    gpsd.accept()
    return daemon


@pytest.mark.parametrize("other", [{"class": "TPV", "mode": 1}, {"class": "SKY"}, None])
def test_a_lost_fix_ages_and_then_expires(swarm, gpsd, other):
    daemon = start_on(swarm, gpsd, at=(0, 0), timeout=2)
    ages = []

    def has_expired():
        if other:
            gpsd.say(other)
        ages.append(daemon.call("position")["age"])
        return ages[-1] is None

    gpsd.fix(54.501, 10.25, time="2006-01-01T00:00:00Z")
    await_position(daemon, 54.501, 10.25)
    wait_for(has_expired, "the fix to expire")
    assert ages[:-1] == sorted(ages[:-1]) and ages[0] < ages[-2] <= 2
    assert daemon.call("position") == NO_POSITION
    daemon.await_warning("gpsd", "no fix")


def test_gpsd_starts_late_restarts_and_hangs(swarm, gpsd):
    daemon = swarm.start("a", origin=ORIGIN, gpsd={"address": gpsd.address})
    daemon.await_warning("gpsd", gpsd.address, "refused")
    gpsd.accept()
    gpsd.fix(54.501, 10.25)
    await_position(daemon, 54.501, 10.25)

    gpsd.links[-1].sendall(b'{"class":"TPV","mo')
    gpsd.links[-1].close()
    gpsd.accept()
    gpsd.fix(54.502, 10.25)
    await_position(daemon, 54.502, 10.25)

    assert gpsd.links[-1].recv(10) == b"?VERSION;\n"
    # The kernel accepts for a gpsd that hangs, so a new connection does not end the warning.
    gpsd.accept(greeting=False)
    assert gpsd.links[-1].recv(10) == b"?VERSION;\n"
    assert any("timed out" in text for text in daemon.call("status")["warnings"])
    gpsd.fix(54.503, 10.25)
    await_position(daemon, 54.503, 10.25)
    assert daemon.call("status")["warnings"] == []


def test_each_address_of_a_name_is_tried(swarm, network):
    files = {"hosts": "127.0.0.1 mast\n10.77.0.99 mast\n", "host.conf": "multi on\n",
             "nsswitch.conf": "hosts: files\n"}
    prefix = with_own_etc(network.add_host(plugged=False), swarm.dir, files)
    daemon = swarm.start("a", origin=ORIGIN, gpsd="mast:2947", prefix=prefix)
    daemon.await_warning("gpsd", "refused")
    daemon.await_warning("gpsd", "unreachable")


def test_a_position_near_zero_is_refused_with_a_warning(swarm, gpsd):
    daemon = start_on(swarm, gpsd, at=(3, 4))
    gpsd.fix(0.0001, -0.0002)
    daemon.await_warning("gpsd", "500 km")
    assert daemon.call("position")["source"] == "config"
    gpsd.fix(54.501, 10.25)
    await_position(daemon, 54.501, 10.25)
    assert daemon.call("status")["warnings"] == []


def test_gpsd_is_asked_again_when_a_receiver_comes_or_goes(swarm, gpsd):
    daemon = start_on(swarm, gpsd)
    commands = (line for line in gpsd.links[-1].makefile() if line != "?VERSION;\n")
    gpsd.say({"class": "DEVICE", "path": "bow", "activated": "2006-01-01T00:00:00Z"})
    assert next(commands).startswith("?WATCH")
    gpsd.say({"class": "DEVICE", "path": "bow", "activated": 0})
    assert next(commands) == "?DEVICES;\n"
    gpsd.say({"class": "DEVICES", "devices": []})
    daemon.await_warning("no receiver")
    assert next(commands).startswith("?WATCH")


def test_a_longitude_may_count_up_to_360(swarm, gpsd):
    daemon = swarm.start("a", origin={"lat": 54.5, "lon": -10}, gpsd=gpsd.address)
    gpsd.accept()
    gpsd.fix(54.5, 350.001)
    await_position(daemon, 54.5, -9.999)


def test_a_spare_receiver_takes_over_after_half_of_a_short_timeout(swarm, gpsd):
    daemon = start_on(swarm, gpsd, timeout=3)
    gpsd.fix(54.501, 10.25, device="bow")
    await_position(daemon, 54.501, 10.25)
    wait_for(lambda: (age := daemon.call("position")["age"]) is None or age > 1.6, "the fix to age")
    gpsd.fix(54.502, 10.25, device="stern")
    await_position(daemon, 54.502, 10.25)


def test_a_set_position_outranks_gpsd(swarm, gpsd):
    daemon = start_on(swarm, gpsd)
    daemon.call("set_position", lat=54.6, lon=10.25, ttl=0)
    daemon.await_warning("gpsd", "no fix")
    gpsd.fix(54.501, 10.25)
    wait_for(lambda: not daemon.call("status")["warnings"], "the fix to be read")
    assert daemon.call("position")["source"] == "set"
    assert daemon.call("clear_position")["source"] == "gpsd"


def test_an_autopilot_outranks_gpsd_until_its_position_expires(swarm, gpsd):
    with UdpIn(swarm) as link:
        daemon = swarm.start("a", origin=ORIGIN, gpsd=gpsd.address,
                             mavlink={"address": link.address, "timeout": 2})
        gpsd.accept()
        link.plug()
        gpsd.fix(54.501, 10.25)
        await_position(daemon, 54.501, 10.25)

        def source():
            gpsd.fix(54.501, 10.25)
            return daemon.call("position")["source"]

        wait_for(lambda: link.send(report(54.502, 10.25)) or source() == "mavlink", "the autopilot")
        wait_for(lambda: source() == "gpsd", "gpsd to take over")


def test_another_datum_is_named(swarm, gpsd):
    daemon = start_on(swarm, gpsd)
    gpsd.fix(54.501, 10.25, datum="ED50")
    daemon.await_warning("datum", "ED50")
    gpsd.fix(54.502, 10.25, datum="WGS84")
    await_position(daemon, 54.502, 10.25)
    assert daemon.call("status")["warnings"] == []


def test_a_dead_receivers_fix_is_not_renewed_by_a_reconnection_or_a_reload(swarm, gpsd):
    daemon = start_on(swarm, gpsd, timeout=1)
    gpsd.fix(54.501, 10.25, time="2023-04-24T12:00:00Z")
    wait_for(lambda: "has expired" in daemon.log, "the fix to expire")
    daemon.reload()
    wait_for(lambda: "reloaded" in daemon.log, "the reload")
    gpsd.links[-1].close()
    gpsd.accept()
    gpsd.fix(54.501, 10.25, time="2023-04-24T12:00:00Z")
    daemon.await_warning("repeats an old fix")
    assert daemon.log.count("has expired") == 1


def test_a_fix_that_waited_while_the_daemon_stood_still_is_old(swarm, gpsd):
    daemon = start_on(swarm, gpsd)
    daemon.process.send_signal(signal.SIGSTOP)
    gpsd.fix(54.501, 10.25)
    time.sleep(2)
    daemon.process.send_signal(signal.SIGCONT)
    await_position(daemon, 54.501, 10.25)
    assert daemon.call("position")["age"] >= 1.9


def test_the_device_is_honoured_and_may_be_changed(swarm, gpsd):
    daemon = start_on(swarm, gpsd, device="/dev/stern")
    gpsd.fix(54.501, 10.25, device="/dev/bow")
    gpsd.fix(54.502, 10.25, device="/dev/stern")
    gpsd.fix(54.503, 10.25, device="/dev/bow")
    await_position(daemon, 54.502, 10.25)

    daemon.reload(gpsd={"address": gpsd.address, "device": "/dev/bow"})
    gpsd.accept()
    gpsd.fix(54.504, 10.25, device="/dev/bow")
    await_position(daemon, 54.504, 10.25)


@contextmanager
def running(folder, program, *arguments):
    """One of gpsd's programs, with all that it starts."""
    env = {**os.environ, "TMPDIR": str(folder), "PATH": os.environ["PATH"] + ":/usr/sbin",
           "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={folder}/no-bus"}
    if not shutil.which(program, path=env["PATH"]):
        pytest.skip(f"{program} is not installed")
    command = [program, *map(str, arguments)]
    # gpsd offers its fixes on D-Bus and in shared memory, where made-up ones do not belong.
    if run("unshare", "--ipc", "true", expect=None).returncode == 0:
        command = ["unshare", "--ipc", *command]
    with subprocess.Popen(command, env=env, stdin=subprocess.DEVNULL,
                          start_new_session=True) as process:
        try:
            yield
        finally:
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(5)
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


@contextmanager
def new_receiver():
    """A pseudo-terminal. Gives its far end, and the path by which gpsd may open it."""
    master, line = pty.openpty()
    with open(master, "wb", buffering=0) as receiver, open(line, "rb"):
        tty.setraw(line)
        os.fchmod(line, 0o666)
        yield receiver, os.ttyname(line)


def play(log, receiver, is_over):
    os.set_blocking(receiver.fileno(), False)
    lines = [line for line in log.read_bytes().splitlines(True) if not line.startswith(b"#")]
    for line in itertools.cycle(lines):
        if is_over.wait(0.02):
            return
        receiver.write(line)


@contextmanager
def real_gpsd(port, folder, *logs):
    """Plays the logs in a loop, each as a receiver of its own."""
    is_over, paths = threading.Event(), []
    with ExitStack() as stack:
        for log in logs:
            receiver, path = stack.enter_context(new_receiver())
            paths.append(path)
            player = threading.Thread(target=play, args=(log, receiver, is_over))
            player.start()
            stack.callback(player.join)
            stack.callback(is_over.set)
        with running(folder, "gpsd", "-N", "-n", "-b", "-S", port, *paths):
            yield


def sentences(second, lat, lon):
    def angle(degrees, width):
        return f"{int(degrees):0{width}}{degrees % 1 * 60:09.6f}"

    clock = f"12{second // 60:02}{second % 60:02}.00"
    place = f"{angle(lat, 2)},N,{angle(lon, 3)},E"
    bodies = (f"GPGGA,{clock},{place},1,08,1.0,2.0,M,40.0,M,,",
              f"GPRMC,{clock},A,{place},1.0,0.0,240423,,,A")
    return "".join(f"${body}*{reduce(operator.xor, body.encode()):02X}\r\n"
                   for body in bodies).encode()


def write_log(path, track):
    path.write_bytes(b"".join(sentences(second, *place) for second, place in enumerate(track)))
    return path


@contextmanager
def plugged_in(control):
    """A receiver on a pseudo-terminal, announced to gpsd as udev would. Gives its far end."""
    with new_receiver() as (receiver, path):
        with socket.socket(socket.AF_UNIX) as link:
            link.connect(str(control))
            link.sendall(f"+{path}\r\n".encode())
            assert link.recv(80) == b"OK\n"
        yield receiver


def places_in(log):
    """Every latitude and longitude in the sentences of an NMEA log."""
    def degrees(whole, minutes, side):
        return (int(whole) + float(minutes) / 60) * (-1 if side in "SW" else 1)

    found = re.findall(r",(\d\d)([\d.]+),([NS]),(\d{3})([\d.]+),([EW]),", log.read_text())
    return [(degrees(*each[:3]), degrees(*each[3:])) for each in found]


def follow(daemon, track, tolerated=()):
    """Waits until the vehicle has been at every fix of the track, and nowhere else."""
    unseen = set(track)

    def has_seen_all():
        if point := client.call("position")["position"]:
            near = {(lat, lon) for lat, lon in [*track, *tolerated]
                    if abs(lat - point["lat"]) < 1e-7 and abs(lon - point["lon"]) < 1e-7}
            assert near, f"{point} is not on the track"
            unseen.difference_update(near)
        return not unseen

    with daemon.connect() as client:
        wait_for(has_seen_all, "every fix of the track", every=0.005)


def test_a_real_gpsd_that_starts_late_and_restarts(swarm):
    port = free_port()
    daemon = swarm.start("a", origin=ORIGIN, gpsd={"address": f"localhost:{port}"})
    peer = swarm.start("b", origin=ORIGIN)
    for lon in (10.25, 10.26):
        track = [(54.5 + step / 1000, lon) for step in range(10)]
        with real_gpsd(port, swarm.dir, write_log(swarm.dir / "track.log", track)):
            wait_for(lambda: (coordinates(daemon.call("position")["position"]) or (0, 0))[1] == lon,
                     "the first fix")
            follow(daemon, track)
        swarm.await_agreement()
        assert coordinates(peer.peers()["a"]["position"])[1] == lon


def test_a_real_receiver_is_plugged_in_late_lies_moored_and_dies(swarm):
    port, control = free_port(), swarm.dir / "gpsd.sock"
    daemon = swarm.start("a", origin=ORIGIN, gpsd={"address": f"127.0.0.1:{port}", "timeout": 2})
    seconds = itertools.count()

    def age_after(second):
        receiver.write(sentences(second, 54.501, 10.25))
        return daemon.call("position")["age"]

    with running(swarm.dir, "gpsd", "-N", "-S", port, "-F", control):
        daemon.await_warning("gpsd has no receiver")
        with plugged_in(control) as receiver:
            wait_for(lambda: age_after(next(seconds)) is not None, "the first fix", every=0.1)
            outlived = time.monotonic() + 2.5
            wait_for(lambda: age_after(next(seconds)) is not None and time.monotonic() > outlived,
                     "a moored vehicle's fix", every=0.1)
            last = next(seconds)
            wait_for(lambda: age_after(last) is None, "the repeated fix to expire", every=0.1)
            daemon.await_warning("repeats an old fix")


def test_two_real_receivers_do_not_alternate(swarm):
    port = free_port()
    tracks = {lon: [(54.5 + step / 1000, lon) for step in range(10)] for lon in (10.25, 10.26)}
    logs = [write_log(swarm.dir / f"{lon}.log", track) for lon, track in tracks.items()]
    daemon = swarm.start("a", origin=ORIGIN, gpsd={"address": f"127.0.0.1:{port}"})
    with real_gpsd(port, swarm.dir, *logs):
        _, lon = wait_for(lambda: coordinates(daemon.call("position")["position"]), "a fix")
        follow(daemon, tracks[lon])


@pytest.mark.parametrize("name", ["mtk-3301.log", "humminbird-M37.log"])
def test_real_logs_give_what_gpsd_decodes(swarm, real_data, name):
    lines = real_data(f"{name}.chk").read_text(errors="replace").splitlines()
    reports = [json.loads(line) for line in lines if line.startswith('{"class":"TPV"')]
    track = [(each["lat"], each["lon"]) for each in reports if each["mode"] >= 2 and "lat" in each]
    port = free_port()
    daemon = swarm.start("a", origin=dict(zip(("lat", "lon"), track[0])),
                         gpsd={"address": f"127.0.0.1:{port}"})
    with real_gpsd(port, swarm.dir, real_data(name)):
        # On its first pass, which is all that the .chk holds, gpsd skips a few of the log's fixes.
        follow(daemon, track, tolerated=places_in(real_data(name)))
