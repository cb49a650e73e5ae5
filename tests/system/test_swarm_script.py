"""scripts/swarm.sh, as a newcomer runs it, and with real fleets against CGAL's answers."""

import json
import os
import re
import signal
import socket
import subprocess
import urllib.request
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import pytest

from harness import BUILD, DEADLINE, ROOT, WITHOUT_LEAK_CHECK, Client, Refused, run, wait_for

SCRIPT = ROOT / "scripts" / "swarm.sh"
ENV = {**WITHOUT_LEAK_CHECK, "EVORON_BUILD": str(BUILD)}


def first_port():
    """Each pytest worker has its own range, below the one that the kernel hands out."""
    return 20000 + 100 * int(os.environ.get("PYTEST_XDIST_WORKER", "gw0")[2:])


def processes_using(folder):
    found = []
    for path in Path("/proc").glob("[0-9]*/cmdline"):
        try:
            words = path.read_bytes().split(b"\0")
        except OSError:
            continue
        if b"/evoron" in words[0] and any(bytes(folder) in word for word in words):
            found.append(int(path.parent.name))
    return found


def call(path, method):
    with Client(path) as client:
        return client.call(method)


@pytest.fixture
def script(swarm):
    def run_script(*arguments, **options):
        return run(SCRIPT, "--dir", swarm.dir, "--port", first_port(), *arguments, env=ENV,
                   **options)

    yield run_script
    run_script("stop")
    assert processes_using(swarm.dir) == []


def test_the_demonstration_runs_from_start_to_end(script, swarm):
    output = script().stdout
    before, after = output.split("Killing")
    assert "All 8 agree" in before and all(f"auv{n}" in before for n in range(1, 9))
    assert "All 7 agree" in after and "taken over" in after
    labels = "".join(ElementTree.parse(swarm.dir / "swarm.svg").getroot().itertext())
    assert len(set(re.findall(r"auv\d", labels))) == 7
    assert processes_using(swarm.dir) == [] and list(swarm.dir.glob("*.sock")) == []


@pytest.mark.parametrize("fleet, vehicles", [("ny_harbor_ais.csv", 55),
                                             ("kiel_bight_drifters.csv", 6)])
def test_each_daemon_of_a_real_fleet_finds_the_neighbours_that_cgal_does(
        script, swarm, real_data, fleet, vehicles):
    cases = json.loads(real_data("expected_neighbours.json").read_text())
    case = next(case for case in cases if case["fleet"] == fleet)
    script("start", "--fleet", real_data(fleet), "--at", case["at"],
           "--origin", "{lat},{lon}".format(**case["origin"]),
           "--flow", "{speed}@{toward}".format(**case["flow"]))

    assert len(processes_using(swarm.dir)) == vehicles
    found = {path.stem: call(path, "cell")["neighbours"] for path in swarm.dir.glob("*.sock")}
    assert found == case["neighbours"]


def await_changing_cell(path):
    areas = set()

    def changed():
        try:
            areas.add(call(path, "cell")["area"])
        except Refused as refusal:
            assert refusal.code == "no_position"
        return len(areas) >= 3

    wait_for(changed, "the cell to change")


def test_cells_change_as_real_drifters_move(script, swarm, real_data):
    script("start", "--fleet", real_data("kiel_bight_drifters.csv"), "--rate", 3600,
           "--flow", "0.2@60")
    await_changing_cell(swarm.dir / "d2.sock")


def test_a_cell_changes_as_a_neighbour_is_replayed(script, swarm):
    rows = [f"rover,{1600000000 + 10 * step},0,{100 + step}" for step in range(2000)]
    (swarm.dir / "tracks.csv").write_text(
        "\n".join(["id,time,east,north", "buoy,1600000000,0,0", *rows]))
    script("start", "--fleet", swarm.dir / "tracks.csv", "--rate", 100)
    await_changing_cell(swarm.dir / "buoy.sock")


def test_the_daemons_read_a_tide_table_at_the_time_given(script, swarm):
    table = swarm.dir / "tide.csv"
    table.write_text("time,u (m/s),v\n2001-02-03 04:00,0,0\n2001-02-03 14:00,1,0\n")
    done = script("start", "-n", 2, "--currents", table, "--at", "3 Feb 2001 09:00")
    assert done.stderr == ""
    for id in ("auv1", "auv2"):
        status = call(swarm.dir / f"{id}.sock", "status")
        assert status["warnings"] == [] and 0 <= status["currents"]["date"] - 981190800 <= 60
        assert status["flow"]["speed"] == pytest.approx(0.5, abs=0.01)


def test_a_swarm_shares_the_bay_and_goes_round_its_island(script, swarm):
    assert script("start", "--bay", "-n", 2, "--resolution", 40).stderr == ""
    with Client(swarm.dir / "auv1.sock") as client:
        status = client.call("status")
        assert (status["engine"], status["resolution"], status["warnings"]) == ("marching", 40, [])
        assert client.call("flow", east=-2500, north=0)["toward"] == pytest.approx(90, abs=20)
        client.call("set_position", east=-900, north=100)
        trip = client.call("trip", east=300, north=100)
    assert not trip["crosses_land"] and max(abs(stop["north"]) for stop in trip["route"]) > 550


def test_vehicles_are_scattered_over_a_forecast_that_has_no_area(script, swarm):
    run(BUILD / "evoron-bay", swarm.dir / "unused.geojson", swarm.dir / "forecast.nc")
    script("start", "-n", 2, "--currents", swarm.dir / "forecast.nc", "--at", "2025-06-02",
           "--depth", 3, "--cruise-speed", 1, "--resolution", 100)
    assert 2e6 < call(swarm.dir / "auv1.sock", "cell")["area"] < 12e6


def test_a_time_outside_the_currents_is_refused(script, swarm):
    table = swarm.dir / "tide.csv"
    table.write_text("time,u (m/s),v\n2001-02-03 04:00,0,0\n2001-02-03 14:00,1,0\n")
    assert "2001-02-03" in script("start", "--currents", table, expect=2).stderr


def test_sailing_vehicles_stay_in_a_box_and_show_on_the_map(script, swarm):
    output = script("start", "-n", 3, "--sail", "--serve", "127.0.0.1:0", "--rate", 200).stdout
    await_changing_cell(swarm.dir / "auv1.sock")
    assert "box.geojson" in (swarm.dir / "auv1.yaml").read_text()
    url = re.search(r"http://127\.0\.0\.1:\d+/", output)[0]
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
            url + "api/status", timeout=DEADLINE) as reply:
        assert json.load(reply)["id"] == "auv1"


def test_ids_stay_text_and_never_leave_the_folder(script, swarm):
    fit = ["no", "007", "it's $(true) *", "Søby: #1", "vehicle-1"]
    unfit = ["../out", "-rf", ".."]
    rows = [f"{id},{n * n},{50 * n}" for n, id in enumerate(fit + unfit)]
    (swarm.dir / "fleet.csv").write_text("\n".join(["id,east,north", *rows]), encoding="utf-8")
    output = script("start", "--fleet", swarm.dir / "fleet.csv").stdout

    sockets = dict(re.findall(r"^(.*) has the socket (.*)$", output, re.MULTILINE))
    assert sorted(sockets) == sorted(unfit)
    sockets.update({id: swarm.dir / f"{id}.sock" for id in fit})
    for id, path in sockets.items():
        assert Path(path).parent == swarm.dir and call(path, "status")["id"] == id


def test_ctrl_c_ends_the_daemons(swarm):
    with subprocess.Popen(
            [SCRIPT, "--dir", swarm.dir, "--port", str(first_port())], env=ENV,
            stdout=subprocess.PIPE, text=True, start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        assert any("agree" in line for line in process.stdout)
        os.killpg(process.pid, signal.SIGINT)
        assert process.wait(DEADLINE) == 130
    assert processes_using(swarm.dir) == []


def test_a_daemon_that_cannot_start_ends_the_rest(script, swarm):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as squatter:
        squatter.bind(("127.0.0.1", first_port() + 1))
        assert "auv2 ended" in script("start", "-n", 3, expect=1).stderr
    assert processes_using(swarm.dir) == []


def test_a_second_start_leaves_the_first_swarm_alone(script, swarm):
    script("start", "-n", 2)
    assert "is running" in script("start", "-n", 2, expect=1).stderr
    assert call(swarm.dir / "auv1.sock", "status")["members"] == 2


def test_stop_spares_a_process_that_inherited_a_pid(script, swarm):
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE) as bystander:
        (swarm.dir / "processes").write_text(f"{bystander.pid} 1\n")
        script("stop")
    assert bystander.returncode == 0


@pytest.mark.parametrize("arguments, cause", [
    (["-n", "many"], "many"),
    (["--flow", "fast"], "fast"),
    (["--fleet", "absent.csv"], "absent.csv"),
    (["--rate", "2"], "--fleet"),
    (["--at", "2020-06-30"], "--currents"),
    (["--bay", "--area", "lake.geojson"], "--bay"),
    (["--routes", "around_land"], "area"),
    (["-n", 1, "--serve", "nowhere"], "has no port"),
    (["--currents", "absent.nc"], "absent.nc"),
    (["--control"], "--serve"),
    (["--jobs", "0"], "from 1 to 2000"),
    (["--goal", "best"], "best"),
    (["-n", 1, "--jobs", "absent.csv"], "absent.csv"),
    (["--colour"], "--colour"),
])
def test_bad_usage_gets_one_line(script, arguments, cause):
    message = script(*arguments, expect=2).stderr
    assert cause in message and message.count("\n") == 1


def test_vehicles_are_scattered_with_their_descriptions_and_charge(script, swarm):
    vehicles = swarm.dir / "ours.csv"
    vehicles.write_text("id,speed,power,hotel_load,battery,abilities,home_east,home_north,charge\n"
                        '"it\'s, ""b""",1.5,75,25,5e6,ctd a]b,10,-20,55.5\n'
                        "g,0.35,3,1,,,,,\n")
    script("start", "--vehicles", vehicles)
    with Client(swarm.dir / "g.sock") as client:
        def boat():
            return client.call("vehicle", id='it\'s, "b"')

        wait_for(lambda: boat()["charge"] == 55.5, "the charge")
        assert (boat()["battery"], boat()["abilities"]) == (5e6, ["ctd", "a]b"])
        assert (boat()["home"]["east"], boat()["home"]["north"]) == (10, -20)
        assert client.call("vehicle")["speed"] == 0.35


def test_a_bad_file_of_vehicles_names_its_line(script, swarm):
    vehicles = swarm.dir / "ours.csv"
    vehicles.write_text("id,speed,power,hotel_load\na,1,5,25\n")
    assert "ours.csv:2" in script("--vehicles", vehicles, expect=2).stderr


@pytest.mark.slow
def test_a_mixed_fleet_shares_the_bay(script, swarm):
    script("start", "--bay", "--mixed", "-n", 4)
    peers = call(swarm.dir / "boat1.sock", "peers")["peers"]
    assert {peer["id"]: peer["service"] for peer in peers} == dict.fromkeys(
        ["auv1", "glider1", "launch1"], "in")
    status, vehicle = (call(swarm.dir / "glider1.sock", method) for method in ("status", "vehicle"))
    assert status["warnings"] == [] and vehicle["home"] == status["position"]


def test_made_up_jobs_suit_the_fleet_and_a_new_swarm_starts_without_them(script, swarm):
    script("start", "--mixed", "-n", 2, "--jobs", 10, "--resolution", 40)
    jobs = call(swarm.dir / "boat1.sock", "jobs")["jobs"]
    assert len(jobs) == 10 and any(job["within"] for job in jobs)
    assert {need for job in jobs for need in job["needs"] or []} == {"camera", "ctd"}
    assert all(job["vehicle"] for job in jobs)
    script("stop")
    script("start", "--mixed", "-n", 1, "--resolution", 40)
    assert call(swarm.dir / "boat1.sock", "jobs")["jobs"] == []
