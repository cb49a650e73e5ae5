"""The commands for jobs, on real daemons."""

import csv
import io
import json
import subprocess

from fleets import assert_one_line, write_csv
from harness import EVORONCTL, wait_for
from missions import await_state, jobs_of, start_fleet
from seas import ORIGIN


def test_a_job_from_its_command_to_its_result(swarm):
    a, b = start_fleet(swarm, 2, origin=ORIGIN, cruise_speed=1)
    with subprocess.Popen([EVORONCTL, "--socket", b.socket, "watch"], text=True,
                          stdout=subprocess.PIPE) as watch:
        try:
            watch.stdout.readline()
            added = b.ctl("job", "add", "--east", 100, "--north", 0, "--id", "=1+1",
                          "--within", "2h", "--duration", "5min", "--only", "a",
                          "--note", '@SUM(A1)\n"x",\tend')
            assert added.stdout == "Added 1 job: =1+1\n"
            await_state([a, b], "=1+1", "open", "a")
            assert len(b.ctl("jobs").stdout.splitlines()) == 2
            assert "the last is done in 6 min 40 s" in b.ctl("plan").stdout
            assert "stop 1 of a" in b.ctl("plot").stdout
            assert a.ctl("plan", "--waypoints").stdout.count("\t16\t300\t") == 1

            wait_for(lambda: "Job =1+1 is taken by a" in a.ctl("job", "take").stdout, "the job")
            assert "is done by a" in a.ctl("job", "done", "=1+1", "--result", "-3 °C").stdout
            told = next(line for line in watch.stdout if "done" in line)
            assert "=1+1 is done by a: -3 °C" in told
        finally:
            watch.terminate()
    assert a.ctl("jobs").stdout == "No jobs.\n"
    [row] = csv.DictReader(io.StringIO(a.ctl("jobs", "--all", "--csv").stdout))
    assert (row["id"], row["note"], row["result"], row["duration"]) == (
        "'=1+1", '\'@SUM(A1)\n"x",\tend', "'-3 °C", "300")
    [feature] = json.loads(a.ctl("jobs", "--all", "--geojson").stdout)["features"]
    assert (feature["properties"]["id"], feature["geometry"]["type"]) == ("=1+1", "Point")
    assert_one_line(a.ctl("job", "cancel", "nothing", expect=1), "nothing")


def test_a_file_adds_all_or_nothing_and_a_list_reads_back(swarm):
    [a] = start_fleet(swarm, 1, origin=ORIGIN, cruise_speed=1)
    header = ("id", "east", "north", "needs", "note")
    good = ("@j", 100.125, -7, "ctd camera", "-5, b")
    path = write_csv(swarm.dir / "jobs.csv", [good, ("k", 9e5, 0, "", "")], header)
    assert_one_line(a.ctl("job", "add", path, expect=2), "jobs.csv:3", "500 km")
    assert jobs_of(a) == {}

    a.ctl("job", "add", write_csv(path, [good], header))
    path.write_text(a.ctl("jobs", "--csv").stdout)
    assert "finished" not in a.ctl("job", "add", path).stdout
    assert [(job["needs"], job["note"]) for job in jobs_of(a).values()] == [
        (["camera", "ctd"], "-5, b")]
    assert "is cancelled" in a.ctl("job", "cancel", "@j").stdout

    write_csv(path, [(*good[:3], "camera ctd", good[4])], header)
    assert "1 job had been finished before" in a.ctl("job", "add", path).stdout
    write_csv(path, [("k", 0, 0, "", ""), ("@j", 0, 0, "", "")], header)
    assert_one_line(a.ctl("job", "add", path, expect=1), "jobs.csv:3", "already called")
    assert list(jobs_of(a)) == ["@j"]
    a.ctl("job", "add", "--lat", 0.558, "--lon", 10.123, "--id", "typed")
    assert "typed,0.558,10.123," in a.ctl("jobs", "--csv").stdout


def test_a_survey_sheet_keeps_its_stations_and_is_told_what_nobody_has(swarm):
    [a] = start_fleet(swarm, 1, cruise_speed=1, vehicle={"abilities": ["ctd"]})
    a.ctl("job", "add", write_csv(swarm.dir / "sheet.csv", [("B1", 10, 0, "CTD")],
                                  ("Station", "East", "North", "Needs")))
    wait_for(lambda: 'abilities "CTD"' in a.ctl("jobs").stdout, "the reason")
    assert list(jobs_of(a)) == ["B1"]


def test_a_peer_with_another_goal_is_named(swarm):
    a = swarm.start("a", (0, 0), jobs={"goal": "cheapest"})
    swarm.start("usual", (5, 0))
    swarm.start("hasty", (9, 0), jobs={"goal": "soonest"})
    a.await_warning("hasty", "goal")
    assert not [warning for warning in a.call("status")["warnings"] if "usual" in warning]
