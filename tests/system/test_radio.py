"""Real daemons on a radio. The simulator in tests/sim/ has the hard cases."""

import random
import select
import socket
import subprocess
import sys
import threading

import pytest
from shapely.geometry import box

from ether import FEND, Ether, Modem, unkiss
from harness import EVOROND, ROOT, run, wait_for
from keys import new_key, write_keys
from missions import add, await_state, job, take
from radios import chain
from vehicles import BOAT, write_water

FAST = 115200


@pytest.fixture
def ether(swarm):
    with Ether(swarm, FAST) as ether:
        yield ether


def links_of(daemon):
    return {link["id"]: (link["via"], link["direct"]) for link in daemon.call("status")["links"]}


def radio_warnings(daemon):
    return [text for text in daemon.call("status")["warnings"] if "radio" in text]


def test_a_gateway_joins_radio_and_udp(swarm, ether):
    gateway, glider = ether.launch(2)
    shore = swarm.start("shore", (0, -500), key_file=ether.key_file)
    swarm.await_agreement()
    assert links_of(gateway) == {"auv-1": ("radio", True), "shore": ("udp", True)}
    assert links_of(glider) == {"auv-0": ("radio", True), "shore": ("radio", False)}
    assert glider.peers()["shore"]["address"] is gateway.peers()["auv-1"]["address"] is None
    assert shore.call("status")["radio"] is None
    radio = glider.call("status")["radio"]
    assert radio["frames_sent"] > 0 and radio["frames_received"] > radio["frames_rejected"] == 0
    assert 0 < radio["air_share"] < 0.5
    assert "frames sent" in glider.ctl("status").stdout

    shore.call("set_flow", speed=0.25, toward=45)
    glider.call("set_position", east=7.125, north=-3.5)
    swarm.await_agreement()
    assert glider.call("flow")["speed"] == 0.25
    assert not any(b"auv-" in unkiss(frame.chunk) for frame in ether.sent)

    glider.stop()
    wait_for(lambda: "auv-1" not in shore.peers(), "the farewell to reach the shore")


@pytest.mark.slow
def test_descriptions_zones_and_jobs_cross_it(swarm, ether):
    water = {"origin": "0,10", "resolution": 50,
             "area": write_water(swarm.dir, box(-1000, -1000, 1000, 1000))}
    boat = ether.add("boat", (0, 0), vehicle={**BOAT, "battery": 500}, **water).start()
    shore = ether.add("shore", None, observer=True, **water).start()
    boat.call("set_vehicle", charge=61.25)
    wait_for(lambda: shore.peers().get("boat", {}).get("charge") == 61.25, "the charge")
    wait_for(lambda: shore.call("vehicle", id="boat")["power"] == 75, "the description")
    lane = [(100, -300), (200, -300), (200, 300), (100, 300)]
    shore.call("add_zone", id="lane", polygon=[[lane]])
    wait_for(lambda: boat.call("zones")["zones"], "the zone")
    add(shore, job("sample", 500))
    boat.call("finish_job", id=take(boat))
    await_state([boat, shore], "sample", "done", "boat")


@pytest.mark.slow
def test_a_modem_may_come_late_send_noise_and_be_unplugged(swarm, ether):
    steady = ether.add("steady", (0, 0)).start()
    late = ether.add("late", (50, 0), plugged=False).start()
    late.await_warning("the radio has no link on serial:", "no such file")
    steady.await_warning("no vehicle answers on the radio")
    late.modem.plug()
    swarm.await_agreement()
    wait_for(lambda: radio_warnings(late) == radio_warnings(steady) == [], "the warnings to end")

    with ether.lock:
        late.modem.deliver(random.Random(1).randbytes(3000))
    late.await_warning("noise", "baud rate")
    assert late.call("status")["radio"]["frames_rejected"] > 0

    late.modem.unplug()
    late.await_warning("the radio has no link")
    wait_for(lambda: not steady.peers() and not late.peers(), "each to miss the other")
    late.modem.plug()
    swarm.await_agreement()


@pytest.mark.slow
def test_a_chain_with_short_frames_agrees_and_sees_a_crash(swarm):
    with Ether(swarm, 38400, links=chain(3)) as ether:
        first, _, last = ether.launch(3, radio={"frame_size": 64})
        swarm.await_agreement()
        assert links_of(first) == {"auv-1": ("radio", True), "auv-2": ("radio", False)}
        last.kill()
        wait_for(lambda: "auv-2" not in first.peers(), "the crash to be seen", 120)
        assert max(len(unkiss(frame.chunk)) for frame in ether.sent) <= 64


def test_the_example_bridge_carries_bare_datagrams(swarm, ether):
    """Its two modems are wired back to back, and the ether only lends its lock and key."""
    modems = [Modem(ether, swarm.dir / f"text{number}") for number in range(2)]
    done = threading.Event()

    def cross():
        while not done.is_set():
            for master in select.select([modem.master for modem in modems], [], [], 0.1)[0]:
                with open(master, "rb", buffering=0, closefd=False) as line:
                    other = next(modem for modem in modems if modem.master != master)
                    other.deliver(line.read(4096).replace(b"SEND", b"RECV"))

    bridges = []
    for number, modem in enumerate(modems):
        modem.plug()
        with socket.socket(type=socket.SOCK_DGRAM) as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
        bridges.append(subprocess.Popen(
            [sys.executable, ROOT / "docs/examples/radio_bridge.py", str(port), modem.path]))
        swarm.start(f"auv-{number}", (number, 0), peers=None, key_file=ether.key_file,
                    radio={"address": f"udpout:127.0.0.1:{port}", "rate": 50000})
    wire = threading.Thread(target=cross)
    wire.start()
    try:
        swarm.await_agreement()
    finally:
        done.set()
        wire.join()
        for bridge, modem in zip(bridges, modems):
            bridge.terminate()
            bridge.wait()
            modem.unplug()


def test_a_daemon_that_listens_sends_once_its_bridge_has_spoken(swarm):
    address = swarm.new_address()
    daemon = swarm.start("plain", (0, 0), insecure=True,
                         radio={"address": f"udpin:{address}", "rate": 50000})
    daemon.await_warning("its bridge has yet to send")
    host, port = address.split(":")
    with socket.socket(type=socket.SOCK_DGRAM) as bridge:
        bridge.settimeout(60)
        bridge.sendto(b"", (host, int(port)))
        frame = bridge.recv(1000)
    assert b"plain" in frame and not (frame.startswith(FEND) and frame.endswith(FEND))


def test_the_warning_of_a_missing_bridge_ends_although_the_bridge_hears_nobody(swarm):
    address = swarm.new_address()
    daemon = swarm.start("early", (0, 0), insecure=True,
                         radio={"address": f"udpout:{address}", "rate": 50000})
    daemon.await_warning("the radio has no link", "refused")
    host, port = address.split(":")
    with socket.socket(type=socket.SOCK_DGRAM) as bridge:
        bridge.bind((host, int(port)))
        wait_for(lambda: not any("no link" in text for text in radio_warnings(daemon)),
                 "the warning to end")


def test_a_channel_that_is_too_slow_is_warned_of_and_a_change_needs_a_restart(ether):
    daemon = ether.add("slow", (0, 0), radio={"rate": 100}).start()
    daemon.await_warning("the radio is too slow", "5 s")
    daemon.reload(radio={**daemon.config["radio"], "duty": 50}, gossip={"timeout": 60})
    daemon.await_warning("need a restart: radio")
    assert not any("too slow" in text for text in radio_warnings(daemon))
    daemon.reload(radio=None, key_file=None)
    daemon.await_warning("without key_file")


SERIAL = "serial:/dev/no-such-modem:9600"


@pytest.mark.parametrize("config, complaint", [
    ({"radio": SERIAL, "key_file": None}, "radio: anyone with a radio could forge"),
    ({"radio": "tcp:127.0.0.1:8001"}, "radio.rate is missing"),
    ({"radio": {"rate": 1200}}, "radio: the address is missing"),
    ({"radio": {"address": SERIAL, "frame_size": 63}}, "radio.frame_size"),
    ({"radio": {"address": SERIAL, "frame_size": 1001}}, "radio.frame_size"),
    ({"radio": {"address": SERIAL, "duty": 0}}, "radio.duty"),
    ({"radio": {"address": SERIAL, "duty": 101}}, "radio.duty"),
    ({"radio": {"address": SERIAL, "rate": 0}}, "radio.rate"),
    ({"radio": {"address": SERIAL, "preamble": -1}}, "radio.preamble"),
    ({"radio": {"address": SERIAL, "rate": 100, "duty": 0.1}}, "one frame in 1.5 hours"),
    ({"radio": SERIAL, "mavlink": "serial:/dev/no-such-modem:57600", "origin": "54,10"},
     "mavlink has this address too"),
    ({"radio": {"address": "udpin:127.0.0.1:7766", "rate": 1200}, "listen": "127.0.0.1:7766"},
     "listen has this port too"),
    ({"radio": {"address": "udpin:127.0.0.1:7766", "rate": 1200}, "listen": "0.0.0.0:7766"},
     "listen has this port too"),
    ({"radio": {"address": "udpout:127.0.0.1:7766", "rate": 1200}, "listen": "0.0.0.0:7766"},
     "listen has this port too"),
    ({"radio": {"address": "udpin:0.0.0.0:14551", "rate": 1200},
      "mavlink": "udpin:127.0.0.1:14551", "origin": "54,10"}, "mavlink has this address too"),
])
def test_check_refuses_what_cannot_work(swarm, config, complaint):
    daemon = swarm.add("auv", **{"key_file": write_keys(swarm.dir / "key", new_key()), **config})
    daemon.configure()
    done = run(EVOROND, "--check", "--config", daemon.config_path, expect=None)
    assert done.returncode != 0 and complaint in done.stderr


def test_check_needs_no_modem_and_warns_of_a_rate_beyond_the_line(swarm):
    daemon = swarm.add("auv", insecure=True, radio={"address": SERIAL, "rate": 64000})
    daemon.configure()
    done = run(EVOROND, "--check", "--config", daemon.config_path)
    assert "carries only 7680 bits a second" in done.stdout + done.stderr
