"""Positions from an autopilot, over each kind of link."""

import itertools
import signal
import struct
import time

import pytest

from autopilots import (COMMAND, GPS, HEARTBEAT, LINKS, POSITION, SYS_STATUS, SYSTEM_TIME, Serial,
                        Tcp, UdpIn, UdpOut, encode, gps, heartbeat, position, report, split)
from harness import EVOROND, run, wait_for
from seas import START, write_tide

ORIGIN = {"lat": 54.5, "lon": 10.25}
ROV_ORIGIN = {"lat": 48.386142, "lon": -124.630572}


def start_on(swarm, link, origin=ORIGIN, **settings):
    daemon = swarm.start("a", origin=origin, mavlink={"address": link.address, **settings})
    link.plug()
    return daemon


def is_at(asked, lat, lon):
    point = asked.call("position")["position"]
    return point and abs(point["lat"] - lat) < 2e-8 and abs(point["lon"] - lon) < 2e-8


def move(link, daemon, lat, lon=10.25, **options):
    def has_moved():
        link.send(report(lat, lon, **options))
        return is_at(daemon, lat, lon)

    wait_for(has_moved, f"the position {lat}, {lon}")


def await_warning(daemon, link, data, *parts):
    """Keeps sending the data meanwhile."""
    def find():
        link.send(data)
        return [text for text in daemon.call("status")["warnings"]
                if all(part in text for part in parts)]

    wait_for(find, f"a warning of {parts}")


def play(link, log):
    """Sends the log up to each position in turn, and yields that if its sender is known by then."""
    pending, is_known = b"", False
    for frame in split(log.read_bytes(), stamp_size=8):
        pending += frame.whole
        is_known |= frame[:3] == (HEARTBEAT, 1, 1)
        if frame.id == POSITION:
            link.send(pending)
            pending = b""
            if is_known:
                yield [degrees / 1e7 for degrees in struct.unpack_from("<ii", frame.payload, 4)]


@pytest.mark.parametrize("kind", LINKS)
def test_real_logs(swarm, real_data, kind):
    blind, diving = (real_data(f"mavlink/rov_{each}_fix.tlog") for each in ("without", "with"))
    with kind(swarm) as link:
        daemon = start_on(swarm, link, ROV_ORIGIN)
        with daemon.connect() as client:
            places = [client.call("position")["position"] for _ in play(link, blind)]
            assert len(places) > 100 and not any(places)
            daemon.await_warning("no position", "has no fix")

            # Every third is one a second, so some fall in each of the GPS's drop-outs.
            track = itertools.islice(play(link, diving), 2, None, 3)
            seen = [wait_for(lambda: is_at(client, *place), place, every=0.001) for place in track]
            assert len(seen) > 260
            assert client.call("position")["source"] == "mavlink"
            assert client.call("status")["warnings"] == []


@pytest.mark.parametrize("kind", [UdpOut, Tcp, Serial])
def test_a_link_comes_late_goes_away_and_comes_back(swarm, kind):
    with kind(swarm) as link:
        daemon = swarm.start("a", origin=ORIGIN, mavlink=link.address)
        for lat in 54.501, 54.502:
            daemon.await_warning("no link", link.address, "still trying")
            link.plug()
            move(link, daemon, lat)
            assert daemon.call("status")["warnings"] == []
            link.unplug()


@pytest.mark.slow
def test_a_connection_that_falls_silent_is_made_again(swarm):
    with Tcp(swarm) as link:
        daemon = start_on(swarm, link)
        with link.end:
            link.plug()
        move(link, daemon, 54.501)


def test_status_says_what_is_wrong_at_each_step(swarm):
    with UdpIn(swarm) as link:
        daemon = start_on(swarm, link)
        daemon.await_warning("no link", "nothing arrives")
        await_warning(daemon, link, b"$GPGGA,,,,,,0\r\n", "not MAVLink")
        await_warning(daemon, link, heartbeat(255, 190, type=6, autopilot=8), "no autopilot")
        await_warning(daemon, link, heartbeat(), "no position", "sends none")
        await_warning(daemon, link, gps(1) + position(54.6, 10.25), "no position", "has no fix")
        await_warning(daemon, link, report(1, 1), "500 km")
        assert daemon.call("position")["position"] is None
        move(link, daemon, 54.501)
        assert daemon.call("status")["warnings"] == []
        await_warning(daemon, link, report(54.7, 10.25, system=2), "second autopilot", "system 2")
        assert is_at(daemon, 54.501, 10.25)


def test_a_reload_keeps_to_the_first_autopilot_until_another_is_named(swarm):
    with UdpIn(swarm) as link:
        daemon = start_on(swarm, link)
        move(link, daemon, 54.501)
        daemon.reload(cruise_speed=1)
        wait_for(lambda: "reloaded" in daemon.log, "the reload")
        await_warning(daemon, link, report(54.7, 10.25, system=2), "second autopilot")
        assert is_at(daemon, 54.501, 10.25)

        daemon.reload(mavlink={"address": link.address, "system": 3})
        daemon.await_warning("nothing arrives")
        await_warning(daemon, link, report(54.7, 10.25, system=2), "system id 3", "one with 2")
        move(link, daemon, 54.503, system=3)
        assert daemon.call("status")["warnings"] == []


def test_a_quiet_autopilot_is_asked_and_nobody_else(swarm):
    with UdpIn(swarm) as link, UdpIn(swarm) as bystander:
        start_on(swarm, link)
        bystander.place = link.place
        bystander.plug()
        heard = []

        def has_asked_twice():
            link.send(heartbeat(7))
            bystander.send(heartbeat(255, 190, type=6, autopilot=8))
            heard.extend(link.receive(0.2))
            return sum(frame.id == COMMAND for frame in heard) >= 2

        wait_for(has_asked_twice, "two requests")
        assert {frame[:3] for frame in heard} == {(HEARTBEAT, 7, 193), (COMMAND, 7, 193)}
        requests = [struct.unpack_from("<ff20xHBB", frame.payload)
                    for frame in heard if frame.id == COMMAND]
        # The intervals are in microseconds.
        assert requests[:2] == [(POSITION, 250_000, 511, 7, 1), (GPS, 1_000_000, 511, 7, 1)]
        assert bystander.receive(0) == []


def test_an_autopilot_that_repeats_itself_expires(swarm):
    with Tcp(swarm) as link:
        daemon = start_on(swarm, link, timeout=1)
        move(link, daemon, 54.501, uptime=5000)
        await_warning(daemon, link, report(54.501, 10.25, uptime=5000), "repeats an old fix")
        assert daemon.call("position")["position"] is None
        move(link, daemon, 54.501)


@pytest.mark.parametrize("kind", [UdpIn, Tcp, Serial])
def test_what_waited_while_the_daemon_stood_still_is_old(swarm, kind):
    with kind(swarm) as link:
        daemon = start_on(swarm, link)
        move(link, daemon, 54.501)
        daemon.process.send_signal(signal.SIGSTOP)
        link.send(report(54.502, 10.25))
        time.sleep(2)
        daemon.process.send_signal(signal.SIGCONT)
        wait_for(lambda: is_at(daemon, 54.502, 10.25), "the position that waited")
        assert daemon.call("position")["age"] >= 1.9


def test_what_a_serial_line_held_before_it_was_opened_is_dropped(swarm):
    with Serial(swarm) as link:
        daemon = swarm.start("a", origin=ORIGIN, mavlink=link.address)
        link.plug(waiting=report(54.501, 10.25))
        await_warning(daemon, link, heartbeat(), "no position")
        assert daemon.call("position")["position"] is None


def test_a_set_position_outranks_the_autopilot(swarm):
    with UdpIn(swarm) as link:
        daemon = start_on(swarm, link)
        daemon.call("set_position", lat=54.6, lon=10.25, ttl=0)
        link.send(report(54.501, 10.25))
        wait_for(lambda: not daemon.call("status")["warnings"], "the position to be read")
        assert daemon.call("position")["source"] == "set"
        assert daemon.call("clear_position")["source"] == "mavlink"
        assert "beyond loopback" not in daemon.log


def test_the_autopilots_date_finds_the_tide(swarm):
    tide = write_tide(swarm.dir / "tide.csv", (0, 1, 0), (600, 0, 1))
    with UdpIn(swarm) as link:
        daemon = swarm.start("a", origin=ORIGIN, mavlink=link.address, currents=tide)
        link.plug()
        link.send(heartbeat() + encode(SYSTEM_TIME, struct.pack("<Q", (START + 300) * 10**6)))
        wait_for(lambda: daemon.call("flow")["toward"] == 45, "the flow at that date")


def test_a_file_that_is_no_serial_device_is_named_and_left_alone(swarm):
    path = swarm.dir / "notes.txt"
    path.write_text("notes")
    daemon = swarm.start("a", origin=ORIGIN, mavlink=f"serial:{path}:57600")
    daemon.await_warning("not a serial device")
    assert path.read_text() == "notes"


def test_check_refuses_a_bad_address(swarm):
    daemon = swarm.add("a", origin=ORIGIN, mavlink="udp:127.0.0.1:14550")
    daemon.configure()
    done = run(EVOROND, "--config", daemon.config_path, "--check", expect=2)
    assert "mavlink" in done.stderr and "udpin:HOST:PORT" in done.stderr


def test_listening_beyond_loopback_is_noted(swarm):
    if run("unshare", "--net", "true", expect=None).returncode != 0:
        pytest.skip("network namespaces are not allowed here")
    daemon = swarm.start("a", origin=ORIGIN, mavlink="udpin:0.0.0.0:14551",
                         prefix=("unshare", "--net"))
    wait_for(lambda: "beyond loopback; it has no authentication" in daemon.log, "the note")


def test_a_set_charge_outranks_the_autopilots_while_it_lasts(swarm):
    def has_charge(percent):
        # SYS_STATUS: 12.6 V, 2 A and 64 %.
        link.send(heartbeat() + encode(SYS_STATUS, struct.pack("<IIIHHhHHHHHHb", *[0] * 4, 12600,
                                                               200, *[0] * 6, 64)))
        return daemon.call("vehicle")["charge"] == percent

    with UdpIn(swarm) as link:
        daemon = start_on(swarm, link)
        wait_for(lambda: has_charge(64), "the autopilot's charge")
        assert daemon.call("set_vehicle", charge=30, ttl=0)["charge"] == 30
        assert has_charge(30)
        daemon.call("set_vehicle", charge=30, ttl=0.1)
        wait_for(lambda: has_charge(64), "the set charge to expire")


def test_a_battery_that_talks_nonsense_gives_no_charge(swarm, real_data):
    log = real_data("mavlink/ardusub_bench_battery.tlog").read_bytes()
    with Tcp(swarm) as link:
        daemon = start_on(swarm, link)
        link.send(log)
        move(link, daemon, 54.501)
        assert daemon.call("set_vehicle")["charge"] is None
