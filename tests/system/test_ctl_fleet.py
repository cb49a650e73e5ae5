"""evoronctl --fleet, and the made-up fleets of `scatter`."""

import itertools
import json
import math
import re

import pytest

from fleets import FLOW, TRIO, assert_one_line, awkward_fleet, write_csv, write_fleet
from harness import ctl, ctl_json

GEOGRAPHIC = ("id", "lat", "lon")


@pytest.fixture
def trio(tmp_path):
    return ("--fleet", write_fleet(tmp_path, TRIO), *FLOW)


def test_real_fleets_have_the_neighbours_that_cgal_finds(real_data):
    for case in json.loads(real_data("expected_neighbours.json").read_text()):
        lines = ctl("partition", "--tsv", "--fleet", real_data(case["fleet"]), "--at", case["at"],
                    "--origin", "{lat},{lon}".format(**case["origin"]),
                    "--flow", "{speed}@{toward}".format(**case["flow"])).stdout.splitlines()
        rows = [line.split("\t") for line in lines]
        assert {row[0]: row[1:] for row in rows} == case["neighbours"]


def test_tsv_for_shell_scripts(trio):
    assert ctl(*trio, "positions", "--tsv").stdout == (
        "origin\na\t0.000\t0.000\nb\t100.000\t300.000\nc\t-50.000\t620.125\n")
    assert ctl(*trio, "positions", "--tsv", "--origin", "54.5,-10.25").stdout.startswith(
        "origin\t54.5\t-10.25\n")
    assert ctl(*trio, "neighbours", "b", "--tsv").stdout == "b\ta\tc\n"


def test_tables_for_people(tmp_path):
    fleet = ("--fleet", write_fleet(tmp_path, {"west": (-500, 0), "east": (500, 0)}))
    assert ctl(*fleet, "partition").stdout == (
        "VEHICLE     WATER   SHARE  NEIGHBOURS\n"
        "east     1.00 km²  50.0 %  west\n"
        "west     1.00 km²  50.0 %  east\n"
        "\n"
        "2 vehicles, 2.00 km² in all\n")
    assert ctl(*fleet, "cell", "west").stdout == (
        "west at 500 m west, 0 m north, in a swarm of 2\n"
        "  water       1.00 km², centroid at 500 m west, 0 m north\n"
        "  neighbours  east\n")
    assert ctl(*fleet, "neighbors", "west").stdout == (
        "NEIGHBOUR   BORDER  POSITION                 AGE\n"
        "east       1.00 km  500 m east, 0 m north  0.0 s\n")


def test_a_shadowed_vehicle_is_explained(tmp_path):
    fleet = ("--fleet", write_fleet(tmp_path, {"head": (0, 0), "tail": (50, 0)}), *FLOW)
    assert "none: shadowed by head" in ctl(*fleet, "cell", "tail").stdout
    assert "cruise_speed" in ctl(*fleet, "status", "tail").stdout


def test_bounds_for_people(trio):
    assert re.fullmatch(r"""Bounds of b
  lower \(N_D\) +c
  lower, augmented +a, c
  neighbours +a, c
  upper \(N_G\) +a, c
  disk radius +\d+ m
  inner water +[\d.]+ ha
  outer water +[\d.]+ ha
""", ctl(*trio, "bounds", "b").stdout)


@pytest.mark.parametrize("apart, border, water", [
    (2, "200 m", "2.02 ha"), (999.9, "1.00 km", "1.00 km²"), (9e4, "90.0 km", "8100 km²")])
def test_units_suit_the_size(tmp_path, apart, border, water):
    fleet = ("--fleet", write_fleet(tmp_path, {"a": (0, 0), "b": (apart, 0)}))
    assert f" {border} " in ctl(*fleet, "neighbours", "a").stdout
    assert f" {water}," in ctl(*fleet, "cell", "a").stdout


def test_edges_are_listed_on_request(trio):
    assert "infinity" in ctl(*trio, "cell", "a", "--edges").stdout
    assert "edges" not in ctl_json(*trio, "graph", "a")
    assert "edges" in ctl_json(*trio, "graph", "a", "--edges")


def test_ids_stay_text_in_json_and_tables(tmp_path):
    vehicles = awkward_fleet()
    fleet = ("--fleet", write_fleet(tmp_path, vehicles), *FLOW)
    in_order = sorted(vehicles, key=str.encode)
    assert [cell["id"] for cell in ctl_json(*fleet, "partition")["cells"]] == in_order
    rows = ctl(*fleet, "positions").stdout.splitlines()[1:]
    assert [row[:len(id)] for id, row in zip(in_order, rows)] == in_order
    assert {len(row) + (3 if "潜" in row else 0) for row in rows} == {len(rows[0])}
    assert ctl_json(*fleet, "cell", "--", "-x")["id"] == "-x"


@pytest.mark.parametrize("places, middle", [
    ([(54.50, 10.1), (54.52, 10.1)], (54.51, 10.1)),
    ([(0, 179.98), (0, -179.96)], (0, -179.99)),
])
def test_the_default_origin_is_the_middle_of_the_fleet(tmp_path, places, middle):
    fleet = write_csv(tmp_path / "f.csv", [(i, *at) for i, at in enumerate(places)], GEOGRAPHIC)
    origin = ctl_json("status", "--fleet", fleet)["origin"]
    assert (origin["lat"], origin["lon"]) == pytest.approx(middle, abs=1e-6)


def test_a_stray_fix_is_the_one_blamed(tmp_path):
    rows = [("a", 54.5, 10.1), ("b", 54.6, 10.2), ("stray", 0, 0), ("z", 54.4, 10.3)]
    fleet = write_csv(tmp_path / "f.csv", rows, GEOGRAPHIC)
    assert_one_line(ctl("partition", "--fleet", fleet, expect=2), "f.csv:4", "stray", "500 km")


def test_options_override_the_configuration(tmp_path):
    config = tmp_path / "evorond.yaml"
    config.write_text("origin: {lat: 1, lon: 2}\nflow: {speed: 0.3, toward: 45}\n")
    fleet = ("--fleet", write_fleet(tmp_path, TRIO), "--config", config)
    status = ctl_json(*fleet, "status")
    assert (status["origin"], status["flow"]["toward"]) == ({"lat": 1, "lon": 2}, 45)
    status = ctl_json(*fleet, "status", "--origin=-3,4", "--flow=1@-90")
    assert (status["origin"], status["flow"]["toward"]) == ({"lat": -3, "lon": 4}, 270)


def test_the_metric_and_its_cruise_speed(trio):
    assert_one_line(ctl(*trio, "flow", "--metric=time", expect=2), "--cruise-speed")
    assert_one_line(ctl(*trio, "flow", "--metric=time", "--cruise-speed=0.5", expect=2), "above")
    trip = ctl_json(*trio, "trip", "a", "--east=600", "--north=0", "--metric=time",
                    "--cruise-speed=1.5")
    assert (trip["time"], trip["speed"]) == pytest.approx((300, 1.5))


def test_a_flow_given_the_wrong_way_round_draws_a_warning(trio):
    assert "SPEED@TOWARD" in ctl(*trio, "flow", "--flow", "90@0.5").stderr
    assert ctl(*trio, "flow").stderr == ""


def test_at_picks_the_moment_and_gives_ages(tmp_path):
    rows = [("a", "2024-01-01T00:00:00Z", 1, 0), ("a", "2024-01-01T00:02:00Z", 2, 0)]
    fleet = write_csv(tmp_path / "f.csv", rows, ("id", "time", "east", "north"))
    reply = ctl_json("position", "a", "--fleet", fleet, "--at", "2024-01-01T00:01:30Z")
    assert (reply["position"]["east"], reply["age"]) == (1, 90)


def test_refusals_exit_1_and_bad_files_exit_2(trio, tmp_path):
    assert_one_line(ctl(*trio, "cell", "nobody", expect=1), "nobody")
    assert_one_line(ctl(*trio[:2], "graph", "a", expect=1), "slack")
    assert_one_line(ctl(*trio, "cell", expect=2), "ID")
    assert_one_line(ctl("partition", "--fleet", tmp_path / "absent.csv", expect=2), "absent.csv")
    bad = write_fleet(tmp_path, {"a": (0, "north")}, "bad.csv")
    assert_one_line(ctl("partition", "--fleet", bad, expect=2), "bad.csv:2")


def test_scatter_is_repeatable_and_spread_out():
    text = ctl("scatter", 12).stdout
    assert text == ctl("scatter", 12, "--seed", 1).stdout != ctl("scatter", 12, "--seed", 2).stdout
    vehicles = ctl_json("positions", "--fleet", "-", input=text)["vehicles"]
    assert [vehicle["id"] for vehicle in vehicles] == [f"auv{n:02}" for n in range(1, 13)]
    places = [(vehicle["position"]["east"], vehicle["position"]["north"]) for vehicle in vehicles]
    assert min(math.dist(*pair) for pair in itertools.combinations(places, 2)) > 50
    assert ctl("scatter", 2, "--origin", "54.5,10.2").stdout.startswith("id,lat,lon\nauv1,54.")
