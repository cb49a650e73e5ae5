"""evorond and node-mavlink read each other's frames."""

import json
import subprocess
from pathlib import Path

import pytest

from fleets import WITH_DEADLINE
from harness import Swarm, wait_for

AUTOPILOT = Path(__file__).with_name("autopilot.js")
LAT, LON = -33.8567844, -70.2152967


@pytest.mark.parametrize("make, framing, filter_id", [
    ("ARDUPILOTMEGA", "v2", 193), ("ARDUPILOTMEGA", "v1", 193), ("PX4", "signed", 230)])
def test_a_quiet_autopilot_is_asked_and_understood(make, framing, filter_id):
    command = [*WITH_DEADLINE, "node", AUTOPILOT, make, framing, str(LAT), str(LON)]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as node, Swarm() as swarm:
        try:
            lines = map(json.loads, node.stdout)
            daemon = swarm.start("a", origin={"lat": -33.85, "lon": -70.2},
                                 mavlink=f"tcp:127.0.0.1:{next(lines)}")
            heard, requests = [], []
            while len(requests) < 4:
                heard.append(next(lines))
                requests = [each for each in heard if each["name"] == "COMMAND_LONG"]
            point = wait_for(lambda: daemon.call("position")["position"], "the position")
        finally:
            node.terminate()

    assert (point["lat"], point["lon"]) == pytest.approx((LAT, LON), abs=2e-8)
    assert {each["name"] for each in heard} == {"HEARTBEAT", "COMMAND_LONG"}
    assert [each["seq"] for each in heard] == list(range(len(heard)))
    assert {(each["type"], each["autopilot"], each["mavlinkVersion"])
            for each in heard if each["name"] == "HEARTBEAT"} == {(18, 8, 3)}
    assert [(each["_param1"], each["_param2"]) for each in requests] == [
        (33, 250_000), (24, 1e6), (filter_id, 1e6), (2, 1e6)]
    for each in requests:
        assert each["protocol"] == ("MAV_V1" if framing == "v1" else "MAV_V2")
        assert (each["command"], each["targetSystem"], each["targetComponent"]) == (511, 42, 1)
        assert (each["sysid"], each["compid"]) == (42, 193)
