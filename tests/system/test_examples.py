"""The examples in docs/examples, against real daemons."""

import os
import re
import sys
from concurrent.futures import ThreadPoolExecutor

from harness import BUILD, ROOT, run, wait_for
from seas import ORIGIN, POND, WALLED_BAY, write_area

EXAMPLES = ROOT / "docs" / "examples"


def test_each_target_is_taken_by_the_vehicle_that_drifts_to_it(swarm):
    flow = {"speed": 0.5, "toward": 90}
    west = swarm.start("west", (0, 0), flow=flow)
    east = swarm.start("east", (1000, 100), flow=flow)
    swarm.await_agreement()

    def take(daemon):
        # The buoy is ten times nearer to `east`, but straight downstream of `west`.
        return run(BUILD / "own_targets", "buoy", 1000, 0, "wreck", 1100, 100,
                   env={**os.environ, "EVORON_SOCKET": daemon.socket}).stdout

    assert re.fullmatch(r"buoy: steer \d+ degrees at 0.00 m/s\n", take(west))
    assert re.fullmatch(r"wreck: steer \d+ degrees at 0.00 m/s\n", take(east))


def test_the_c_example_passes_over_a_target_that_nobody_can_reach(swarm):
    daemon = swarm.start("boat", (200, 0), origin=ORIGIN, cruise_speed=1, routes="around_land",
                         resolution=20, area=write_area(swarm.dir / "a.geojson", WALLED_BAY, POND))
    done = run(BUILD / "own_targets", "pond", 1300, 0, "buoy", 600, 0,
               env={**os.environ, "EVORON_SOCKET": daemon.socket})
    assert done.stdout == "buoy: steer 90 degrees at 1.00 m/s\n"


def test_the_c_example_says_that_no_daemon_answers(swarm):
    done = run(BUILD / "own_targets", "buoy", 0, 0, expect=1,
               env={**os.environ, "EVORON_SOCKET": str(swarm.dir / "absent.sock")})
    assert "start evorond" in done.stderr


def test_a_docked_swarm_that_steers_to_its_stations_spreads_over_the_bay(swarm):
    for n in range(4):
        swarm.start(f"auv{n}", (-1100, -900 + 10 * (n // 2)), flow={"speed": 0.3, "toward": 90},
                    origin={"lat": 54.55, "lon": 10.3}, area=EXAMPLES / "bay.geojson",
                    cruise_speed=1.5)
    swarm.await_agreement()

    def smallest_share():
        areas = [cell["area"] for cell in swarm.daemons[0].call("partition")["cells"]]
        return min(areas) / sum(areas)

    def steer(daemon):
        return run(sys.executable, EXAMPLES / "steer.py", daemon.socket, "--steps", 20,
                   "--pause", 0.05).stdout

    def spreads():
        with ThreadPoolExecutor() as pool:
            assert all("station" in report for report in pool.map(steer, swarm.daemons))
        return smallest_share() > 0.08

    assert smallest_share() == 0
    wait_for(spreads, "each vehicle to have a fair share")
