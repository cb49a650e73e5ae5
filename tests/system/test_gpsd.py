"""Positions from gpsd: a real one fed by gpsfake, and a scripted one for what it will not do."""

import json
import operator
import os
import re
import shutil
import signal
import socket
import subprocess
from contextlib import contextmanager, suppress
from functools import reduce

import pytest

from harness import DEADLINE, run, wait_for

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

    def accept(self):
        self.listener.listen()
        link, _ = self.listener.accept()
        link.settimeout(DEADLINE)
        self.links.append(link)
        self.say({"class": "VERSION", "proto_major": 3, "proto_minor": 14})
        assert link.recv(80) == b'?WATCH={"enable":true,"json":true};\n'

    def say(self, report):
        self.links[-1].sendall(json.dumps(report).encode() + b"\r\n")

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


@pytest.mark.parametrize("report", [{"class": "TPV", "mode": 1}, {"class": "SKY"}, None])
def test_a_lost_fix_ages_and_then_expires(swarm, gpsd, report):
    daemon = start_on(swarm, gpsd, at=(0, 0), timeout=2)
    ages = []

    def has_expired():
        if report:
            gpsd.say(report)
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
    gpsd.accept()
    gpsd.fix(54.503, 10.25)
    await_position(daemon, 54.503, 10.25)
    assert daemon.call("status")["warnings"] == []


def test_a_position_near_zero_is_refused_with_a_warning(swarm, gpsd):
    daemon = start_on(swarm, gpsd, at=(3, 4))
    gpsd.fix(0.0001, -0.0002)
    daemon.await_warning("gpsd", "500 km")
    assert daemon.call("position")["source"] == "config"
    gpsd.fix(54.501, 10.25)
    await_position(daemon, 54.501, 10.25)
    assert daemon.call("status")["warnings"] == []


def test_a_set_position_outranks_gpsd(swarm, gpsd):
    daemon = start_on(swarm, gpsd)
    daemon.call("set_position", lat=54.6, lon=10.25, ttl=0)
    daemon.await_warning("gpsd", "no fix")
    gpsd.fix(54.501, 10.25)
    wait_for(lambda: not daemon.call("status")["warnings"], "the fix to be read")
    assert daemon.call("position")["source"] == "set"
    assert daemon.call("clear_position")["source"] == "gpsd"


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
def real_gpsd(port, folder, *logs):
    """Plays the logs in a loop, each as a receiver of its own."""
    if not shutil.which("gpsfake"):
        pytest.skip("gpsfake is not installed")
    command = ["gpsfake", "--quiet", "--cycle", "0.02", "--port", str(port), *logs]
    # gpsd offers its fixes on D-Bus and in shared memory, where made-up ones do not belong.
    if run("unshare", "--ipc", "true", expect=None).returncode == 0:
        command = ["unshare", "--ipc", *command]
    env = {**os.environ, "TMPDIR": str(folder), "PATH": os.environ["PATH"] + ":/usr/sbin",
           "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={folder}/no-bus"}
    with subprocess.Popen(command, env=env, stdin=subprocess.DEVNULL,
                          start_new_session=True) as gpsfake:
        try:
            yield
        finally:
            gpsfake.terminate()
            with suppress(subprocess.TimeoutExpired):
                gpsfake.wait(5)
            with suppress(ProcessLookupError):
                os.killpg(gpsfake.pid, signal.SIGKILL)


def write_log(path, track):
    def angle(degrees, width):
        return f"{int(degrees):0{width}}{degrees % 1 * 60:09.6f}"

    with open(path, "w", newline="\r\n") as log:
        for second, (lat, lon) in enumerate(track):
            time, place = f"1200{second:02}.00", f"{angle(lat, 2)},N,{angle(lon, 3)},E"
            for body in (f"GPGGA,{time},{place},1,08,1.0,2.0,M,40.0,M,,",
                         f"GPRMC,{time},A,{place},1.0,0.0,240423,,,A"):
                print(f"${body}*{reduce(operator.xor, body.encode()):02X}", file=log)
    return path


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
