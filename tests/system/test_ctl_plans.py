"""Plans from files: against answers worked out here, and as people and programs get them."""

import json
import random
from xml.etree import ElementTree

import pytest
from shapely.geometry import Polygon

from fleets import assert_one_line, write_csv, write_fleet
from harness import ctl, ctl_json
from route_files import mission_legs
from seas import POND, START, WALLED_BAY, degrees, iso, write_area, write_currents, write_tide
from vehicles import BOAT, GLIDER, VisibilityGraph, described_fleet, leg_cost, power

BAY = Polygon(WALLED_BAY)
PAIR = {"a": (0, 0), "b": (1000, 0)}


def write_jobs(folder, *jobs):
    """Each is an id, a place, and perhaps a map of further columns."""
    extras = [job[2] if len(job) > 2 else {} for job in jobs]
    keys = list(dict.fromkeys(key for extra in extras for key in extra))
    rows = [(job[0], *job[1], *(extra.get(key, "") for key in keys))
            for job, extra in zip(jobs, extras)]
    return "--jobs", write_csv(folder / "jobs.csv", rows, ("id", "east", "north", *keys))


def orders(plan):
    return {tour["id"]: [stop["job"] for stop in tour["stops"]] for tour in plan["plans"]}


def described(folder, fleet):
    return (*described_fleet(folder, BAY, fleet), "--resolution", 10)


def pair(folder):
    return "--fleet", write_fleet(folder, PAIR), "--cruise-speed", 1


@pytest.mark.parametrize("sea", [(), ("--flow", "0.5@90"), ("--flow", "0.5@0", "--cruise-speed", 1),
                                 ("--flow", "0.5@200", "--cruise-speed", 1, "--metric", "time")])
def test_a_lone_job_goes_to_its_owner(tmp_path, sea):
    draw = random.Random(1)
    fleet = {f"v{n}": (draw.uniform(-900, 900), draw.uniform(-900, 900)) for n in range(9)}
    options = ("--fleet", write_fleet(tmp_path, fleet), *sea)
    for _ in range(4):
        east, north = draw.uniform(-900, 900), draw.uniform(-900, 900)
        owner = ctl_json(*options, "owner", "--east", east, "--north", north)
        plan = ctl_json(*options, *write_jobs(tmp_path, ("j", (east, north))),
                        "plan", owner["owner"])
        [stop] = plan["plans"][0]["stops"]
        assert (stop["energy"], stop["arrival"]) == pytest.approx((owner["energy"], owner["time"]))


def test_a_described_plan_costs_what_taut_strings_do_and_keeps_the_reserve(tmp_path):
    flow, draw = (0.2, 0), random.Random(2)
    home = {"battery": 100, "charge": 55, "home_east": -800, "home_north": 0}
    fleet = {"thrifty": ((-500, 300), {**BOAT, **home}),
             "dear": ((900, 400), {**BOAT, "power": 300})}
    places = {f"j{n}": (draw.uniform(-950, 950), draw.uniform(-450, 450)) for n in range(16)}
    jobs = write_jobs(tmp_path, *((id, at, {"duration": "2 min"}) for id, at in places.items()))
    plan = ctl_json(*described(tmp_path, fleet), *jobs, "--flow", "0.2@90", "plan")
    graph = VisibilityGraph(BAY)

    def cost(kind, start, end):
        return graph.costs(lambda a, b: leg_cost(kind, "energy", flow, a, b), start,
                           {end: graph.headlands_from(end)})[0]

    assert sorted(sum(orders(plan).values(), [])) == sorted(places)
    for tour in plan["plans"]:
        at, kind = fleet[tour["id"]]
        for stop in tour["stops"]:
            assert stop["energy"] == pytest.approx(cost(kind, at, places[stop["job"]]), rel=0.01)
            at = places[stop["job"]]
    spent = tour["energy"] + len(tour["stops"]) * 25 / 30 + cost(kind, at, (-800, 0))
    assert tour["charge_left"] == pytest.approx(55 - spent, abs=0.2)
    assert 20 <= tour["charge_left"] < 30


def test_each_leg_meets_the_tide_of_its_own_time(tmp_path):
    tide = write_tide(tmp_path / "tide.csv", (0, 0.5, 0), (3000, 0.5, 0), (3600, -0.5, 0),
                      (20000, -0.5, 0))
    jobs = write_jobs(tmp_path, ("first", (-800, 0), {"duration": "1h"}), ("second", (-100, 0)))
    plan = ctl_json(*described(tmp_path, {"a": ((-900, 0), BOAT)}), *jobs, "--currents", tide,
                    "--at", START, "--goal", "cheapest", "plan")
    assert [stop["energy"] for stop in plan["plans"][0]["stops"]] == pytest.approx(
        [leg_cost(BOAT, "energy", (0.5, 0), (0, 0), (100, 0)),
         leg_cost(BOAT, "energy", (-0.5, 0), (0, 0), (700, 0))], rel=0.01)


@pytest.mark.parametrize("kind", [{**BOAT, "top_speed": 5}, None])
def test_a_plan_hurries_only_for_a_deadline_and_still_does_a_late_job(tmp_path, kind):
    options = described(tmp_path, {"a": ((-900, 0), kind)}) if kind else (
        "--fleet", write_fleet(tmp_path, {"a": (-900, 0)}), "--cruise-speed", 1)
    jobs = write_jobs(tmp_path, ("urgent", (-300, 0), {"within": 305}), ("easy", (-100, 0)),
                      ("hopeless", (-50, 0), {"within": 10}))
    stops = ctl_json(*options, *jobs, "plan", "a")["plans"][0]["stops"]
    assert [(stop["job"], stop["hurried"], stop["late"]) for stop in stops] == [
        ("urgent", True, False), ("easy", False, False), ("hopeless", False, True)]
    assert (stops[0]["arrival"], stops[0]["route"][-1]["time"]) == pytest.approx((300, 300), abs=1)
    assert stops[0]["energy"] == pytest.approx(power(kind, 2) / 12 if kind else 1500, rel=0.01)


def test_a_job_that_is_left_out_says_why(tmp_path):
    fleet = {"boat": ((-900, 0), {**BOAT, "battery": 20, "charge": 50, "abilities": "ctd"}),
             "glider": ((-500, 0), {**GLIDER, "abilities": "sonar"})}
    options = (*described(tmp_path, fleet), "--flow", "0.5@90",
               "--area", write_area(tmp_path / "two.geojson", WALLED_BAY, POND))
    jobs = write_jobs(tmp_path, ("land", (0, 900)), ("pond", (1300, 0)),
                      ("upstream", (-800, 0), {"needs": "sonar"}),
                      ("camera", (-850, 0), {"needs": "ctd camera"}),
                      ("far", (900, 0), {"needs": "ctd"}), ("stranger", (-850, 0), {"only": "c"}),
                      ("near", (-850, 0), {"needs": "ctd"}))
    plan = ctl_json(*options, *jobs, "plan")
    assert orders(plan) == {"boat": ["near"], "glider": []}
    assert {job["job"]: job["reason"] for job in plan["unplanned"]} == {
        "land": "outside", "pond": "unreachable", "upstream": "unreachable", "camera": "ability",
        "far": "battery", "stranger": "no_vehicle"}
    assert "Left out: far (no vehicle has the charge)." in ctl(*options, *jobs, "plan").stdout


def test_a_job_is_reached_round_a_current_that_bars_the_straight_way(tmp_path):
    jet = write_currents(tmp_path / "jet.nc", lambda east, north, _: (
        -1.0 * ((abs(north) < 50) & (abs(east + 500) < 250)), 0 * north), times=(0, 20000))
    plan = ctl_json(*described(tmp_path, {"g": ((-950, 0), GLIDER)}),
                    "--currents", jet, "--at", START,
                    *write_jobs(tmp_path, ("j", (-50, 0)), ("land", (0, 900))), "plan")
    assert orders(plan) == {"g": ["j"]}


def test_the_search_does_not_count_on_a_tide_that_will_have_turned(tmp_path):
    """The longest leg should run with the flood, although the ebb runs when the plan is made."""
    tide = write_tide(tmp_path / "tide.csv", (0, -1, 0), (1000, -1, 0), (1600, 1, 0), (40000, 1, 0))
    jobs = write_jobs(tmp_path, ("here", (-500, 0), {"duration": "2h", "within": 60}),
                      ("west", (-900, 0)), ("east", (-100, 0)))
    plan = ctl_json(*described(tmp_path, {"a": ((-500, 0), BOAT)}), *jobs, "--currents", tide,
                    "--at", START, "plan")
    assert orders(plan) == {"a": ["here", "west", "east"]}


def test_a_glider_is_not_chosen_for_the_slack_mean_of_a_tide_across_its_way(tmp_path):
    tide = write_tide(tmp_path / "tide.csv", (0, 0, 0), (400, 0, 0), (500, 0.3, 0), (7000, 0.3, 0),
                      (9000, -0.3, 0), (40000, -0.3, 0))
    fleet = {"glider": ((-500, -400), GLIDER),
             "boat": ((-500, -400), {**BOAT, "power": 9, "hotel_load": 3})}
    jobs = write_jobs(tmp_path, *((f"j{n}", (-500, 100 * n - 390), {"duration": "30 min"})
                                  for n in range(8)))
    plan = ctl_json(*described(tmp_path, fleet), *jobs, "--currents", tide, "--at", START, "plan")
    assert len(orders(plan)["boat"]) >= 7


def test_a_job_that_its_route_makes_late_goes_to_another_vehicle(tmp_path):
    """A narrow stream lies across the thrifty boat's way, where no guess looks."""
    stream = write_currents(tmp_path / "stream.nc", lambda east, north, _: (
        -1.5 * (abs(east + 500) < 50), 0 * north), times=(0, 20000))
    fleet = {"thrifty": ((-900, 0), BOAT), "dear": ((-100, 400), {**BOAT, "power": 3000,
                                                                  "hotel_load": 1000})}
    jobs = write_jobs(tmp_path, ("urgent", (-100, 0), {"within": 430}), ("near", (-890, 0)))
    plan = ctl_json(*described(tmp_path, fleet), *jobs, "--currents", stream, "--at", START, "plan")
    assert orders(plan) == {"thrifty": ["near"], "dear": ["urgent"]}


def test_soonest_spreads_the_work_and_the_report_points_to_it(tmp_path):
    jobs = write_jobs(tmp_path, *((f"j{n}", (100 * n, 0), {"duration": 600}) for n in range(1, 5)))
    options = (*pair(tmp_path), *jobs, "plan")
    assert orders(ctl_json(*options)) == {"a": ["j1", "j2", "j3", "j4"], "b": []}
    report = ctl(*options).stdout
    assert "the last is done in 46 min 40 s" in report and "--goal soonest" in report
    config = tmp_path / "evorond.yaml"
    config.write_text("id: a\njobs: {goal: soonest}\n")
    for way in ("--goal", "soonest"), ("--config", config), ("--metric", "time"):
        plan = ctl_json(*options, *way)
        assert (plan["goal"], orders(plan)) == ("soonest", {"a": ["j1", "j2"], "b": ["j4", "j3"]})
    assert "--goal" not in ctl(*options, "--goal", "soonest").stdout


def test_a_plan_goes_to_charts_autopilots_and_maps(tmp_path):
    options = (*described(tmp_path, {"a": ((-300, 0), BOAT)}),
               *write_jobs(tmp_path, ("<west>", (-100, 0), {"duration": 90}), ("east", (100, 0)),
                           ("land", (0, 520))))
    features = json.loads(ctl(*options, "plan", "--geojson").stdout)["features"]
    assert [(each["properties"]["job"], each["geometry"]["type"]) for each in features] == [
        ("<west>", "LineString"), ("<west>", "Point"), ("east", "LineString"), ("east", "Point")]
    assert min(lat for _, lat in features[2]["geometry"]["coordinates"]) < degrees(0, -400)[1]

    gpx = ElementTree.fromstring(ctl(*options, "plan", "a", "--gpx").stdout)
    names = [name.text for name in gpx.findall(".//{*}rtept/{*}name")]
    assert [name for name in names if not name.startswith("WP")] == ["<west>", "east"]

    mission = ctl(*options, "plan", "a", "--waypoints").stdout
    start, legs = mission_legs(mission)
    assert [*start, *legs[-1][1]] == pytest.approx([*degrees(-300, 0), *degrees(100, 0)], abs=1e-6)
    assert len(legs) == len(names) - 1 and mission.count("\t16\t90\t") == 1

    drawn = ElementTree.fromstring(ctl(*options, "plot").stdout).find(".//{*}g[@id='jobs']")
    assert [title.text.split(",")[0] for title in drawn.findall(".//{*}title")] == [
        "<west>: stop 1 of a", "east: stop 2 of a", "land: on land"]


@pytest.mark.parametrize("text", [
    "id,east,north,within,duration\nj,100,0,50,90\n",
    "Job;East (km);North;Within (min);Duration (min);Date\r\nj;0,1;0;0,8333333;1,5;2001-01-01\r\n",
    f"name,east,north,deadline,stay,vehicle\nj,100,0,{iso(START + 50)},0:01:30,b\n",
    "id,east,north,Deadline (UTC+2),duration,needs,only\n"
    "j,100,0,2023-11-15 00:20:50,90s,n/a,-\n" * 2,
])
def test_a_file_of_jobs_reads_as_people_save_it(tmp_path, text):
    (tmp_path / "jobs.csv").write_text(text)
    plan = ctl_json(*pair(tmp_path), "--at", START, "plan", "a", "--jobs", tmp_path / "jobs.csv")
    [stop] = plan["plans"][0]["stops"]
    assert (stop["job"], stop["duration"]) == ("j", 90)
    assert stop["arrival"] == pytest.approx(45, abs=0.01)


@pytest.mark.parametrize("row, cause", [
    ("k,1,,,,,", "north"), ("k,1,2,soon,,,", "within"), ("k,1,2,,-5,,", "duration"),
    ("k,1,2,,,90,", "within a year"), (f"k,1,2,5,,{iso(START)},", "keep one"),
    ("k,1,2,,,," + "x" * 201, "limit is 200"), ("j,1,2,,,,", "line 2"), ("k,9e5,0,,,,", "500 km"),
    ('k,"1,5",2,1.500,,,', "could be 1.5 or 1500"),
])
def test_a_bad_row_names_its_line(tmp_path, row, cause):
    path = tmp_path / "jobs.csv"
    path.write_text(f"id,east,north,within,duration,deadline,note\nj,0,0,,,,\n\n{row}\n")
    assert_one_line(ctl(*pair(tmp_path), "--at", START, "plan", "--jobs", path, expect=2),
                    "jobs.csv:4", cause)


def test_a_misspelt_heading_is_not_passed_over_in_silence(tmp_path):
    jobs = write_jobs(tmp_path, ("j", (1, 1), {"dedline": iso(START), "neds": "ctd"}))
    warnings = ctl(*pair(tmp_path), *jobs, "plan").stderr
    assert "did you mean deadline?" in warnings and "did you mean needs?" in warnings
