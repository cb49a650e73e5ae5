"""owner, trip and assign."""

import csv
import io
import itertools
import json
import math
import random
import subprocess
import threading
from subprocess import PIPE

import pytest

from fleets import (AWKWARD_IDS, FLOW, TRIO, WITH_DEADLINE, assert_one_line, awkward_fleet,
                    fleet_on_lake, write_csv, write_fleet)
from harness import EVORONCTL, ctl, ctl_json


@pytest.fixture
def trio(tmp_path):
    return ("--fleet", write_fleet(tmp_path, TRIO), *FLOW)


def least_energy(start, end):
    """The paper's closed form, for FLOW."""
    return 2 * 0.5 * (math.dist(start, end) - (end[0] - start[0]))


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_trips_for_people(trio):
    assert ctl(*trio, "trip", "a", "--east", 0, "--north", 1000).stdout == (
        "Best trip of a\n"
        "  energy  1000 m²/s\n"
        "  time    33 min 20 s\n"
        "  steer   315° at 0.707 m/s through the water\n")
    assert ctl(*trio, "owner", "--east", 5000, "--north", 0).stdout == (
        "a owns that place, outside the shared water\n"
        "  energy     0 m²/s\n"
        "  time       2 h 47 min\n"
        "  steer      no need: drift\n"
        "  runner-up  b, with 9.18 m²/s in 2 h 44 min\n")
    assert "slack water" in ctl(*trio[:2], "owner", "--east", 9, "--north", 0).stdout


def test_assign_agrees_with_trying_every_vehicle(trio, tmp_path):
    draw = random.Random(1).uniform
    places = [(round(draw(-900, 900), 3), round(draw(-900, 900), 3)) for _ in range(1024)]
    targets = write_csv(tmp_path / "t.csv", places, ("east", "north"))
    text = ctl(*trio, "assign", targets).stdout
    assert text.startswith("id,owner,energy,time,heading,speed,inside\n")
    replies = ctl_json(*trio, "assign", targets)["targets"]
    assert [row["id"] for row in rows_of(text)] == [str(n) for n in range(1, 1025)]
    for place, row, reply in zip(places, rows_of(text), replies, strict=True):
        energy, owner = min((least_energy(at, place), id) for id, at in TRIO.items())
        assert row["owner"] == reply["owner"] == owner
        assert float(row["energy"]) == pytest.approx(energy, abs=1e-5)
        for field in "energy", "time", "heading", "speed":
            assert float(row[field]) == pytest.approx(reply[field], rel=1e-9)
    alone = ctl_json(*trio, "owner", "--east", places[-1][0], "--north", places[-1][1])
    del alone["route"]
    assert replies[-1] == {"id": "1024", **alone}


def test_assign_tells_land_from_water_and_leaves_no_time_empty(tmp_path):
    targets = write_csv(tmp_path / "t.csv", [("island", 54.4955, 10.2), ("bay", 54.505, 10.21)],
                        ("name", "Latitude", "Longitude"))
    rows = rows_of(ctl(*fleet_on_lake(tmp_path), "assign", targets).stdout)
    assert [(row["id"], row["time"], row["inside"]) for row in rows] == [
        ("island", "", "false"), ("bay", "", "true")]


def test_columns_name_those_of_the_targets_beside_a_plain_fleet(trio, tmp_path):
    targets = write_csv(tmp_path / "t.csv", [(620, -50)], ("x", "y"))
    assert_one_line(ctl(*trio, "assign", targets, expect=2), "--columns")
    reply = ctl_json(*trio, "assign", targets, "--columns", "east=y,north=x")
    assert reply["targets"][0]["owner"] == "c"


@pytest.mark.parametrize("command", [["assign"], ["plot", "--targets"]])
@pytest.mark.parametrize("role", ["id", "time", "east"])
def test_a_named_column_must_be_in_the_fleet_or_the_targets(trio, tmp_path, command, role):
    targets = write_csv(tmp_path / "t.csv", [(1, 2, 3)], ("east", "north", "corrected"))
    assert_one_line(ctl(*trio, *command, targets, "--columns", f"{role}=corected", expect=2),
                    "t.csv", '"corected"')
    ctl(*trio, *command, targets, "--columns", f"{role}=corrected")


def test_no_targets_give_an_empty_answer(trio):
    assert ctl_json(*trio, "assign", "-", input="east,north\n") == {"targets": []}
    assert ctl(*trio, "assign", "-", input="east,north\n").stdout.count("\n") == 1


def test_a_spreadsheet_finds_no_formula_in_an_id(tmp_path):
    fleet = write_fleet(tmp_path, awkward_fleet())
    rows = rows_of(ctl("assign", fleet, "--fleet", fleet).stdout)
    expected = ["'" + id if id[0] in "=+-@" else id for id in AWKWARD_IDS]
    assert [row["id"] for row in rows] == [row["owner"] for row in rows] == expected
    replies = ctl_json("assign", fleet, "--fleet", fleet)["targets"]
    assert [reply["id"] for reply in replies] == AWKWARD_IDS


def test_white_space_hides_no_formula(swarm):
    done = swarm.start(" =1+1", (0, 0)).ctl("assign", "-", input="east,north\n1,2\n")
    assert rows_of(done.stdout)[0]["owner"] == "' =1+1"


@pytest.mark.parametrize("rows, cause", [
    ("east,north\n1,2\n6e5,0\n", "500 km"), ("east,north\n1,2\n3,four\n", "four"),
    ("lat,lon\n\n1,2\n", "--origin")])
def test_a_bad_target_is_named_by_its_line(trio, tmp_path, rows, cause):
    (tmp_path / "t.csv").write_text(rows)
    assert_one_line(ctl(*trio, "assign", tmp_path / "t.csv", expect=2), "t.csv:3", cause)


@pytest.mark.parametrize("good", [0, 3, 512, 700])
@pytest.mark.parametrize("bad, code", [('3,"fo""ur"', "bad_request"), ("6e5,0", "too_large")])
def test_json_stays_valid_at_a_bad_row_and_holds_every_row_before_it(trio, good, bad, code):
    rows = "east,north\n" + "1,2\n" * good + f"{bad}\n5,6\n"
    done = ctl(*trio, "assign", "-", "--json", input=rows, expect=2)
    reply = json.loads(done.stdout)
    assert [target["id"] for target in reply["targets"]] == [str(n + 1) for n in range(good)]
    assert reply["error"]["code"] == code
    assert f":{good + 2}: " in reply["error"]["message"]
    assert done.stderr == f"evoronctl: {reply['error']['message']}\n"


def test_json_stays_valid_when_the_daemon_is_lost(swarm):
    daemon = swarm.start("a", (0, 0))
    with subprocess.Popen([*WITH_DEADLINE, EVORONCTL, "--socket", daemon.socket, "assign", "-",
                           "--json"], bufsize=0, stdin=PIPE, stdout=PIPE, stderr=PIPE) as process:
        process.stdin.write(b"id,east,north\n" + (b"t" * 60 + b",1,0\n") * 1020)
        first = process.stdout.read(1)
        daemon.kill()
        reply = json.loads(first + process.communicate(b"last,1,0\n")[0])
    assert process.returncode == 3
    assert len(reply["targets"]) == 512 and reply["error"]["code"] == "no_daemon"


@pytest.mark.parametrize("from_daemon", [False, True])
def test_assign_answers_a_stream_that_has_no_end(swarm, trio, from_daemon):
    """Together the targets are far more than one request may hold."""
    source = ("--socket", swarm.start("a", (0, 0)).socket) if from_daemon else trio
    with subprocess.Popen([*WITH_DEADLINE, EVORONCTL, *source, "assign", "-"], bufsize=0,
                          stdin=PIPE, stdout=PIPE, stderr=PIPE) as process:
        def feed():
            with pytest.raises(BrokenPipeError):
                process.stdin.write(b"id,east,north\n")
                while True:
                    process.stdin.write((b"t" * 64 + b",1,0\n") * 50)

        feeder = threading.Thread(target=feed)
        feeder.start()
        with io.BufferedReader(process.stdout) as output:
            last, = itertools.islice(output, 30_000, 30_001)
        feeder.join()
        assert last.startswith(b"t" * 64 + b",a,")
        assert (process.stderr.read(), process.wait()) == (b"", 0)
