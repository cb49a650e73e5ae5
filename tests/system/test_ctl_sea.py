"""How evoronctl shows currents and routes: on the map, and in the reports for people."""

import math

import pytest
from shapely.geometry import LineString, Point

from fleets import FLOW, TRIO, write_csv, write_fleet, write_lake
from harness import ctl, ctl_json
from models import HERE, START, regular, truth, write
from test_ctl_map import Map, hue, numbers, outline

NOON = "2024-05-01T12:00:00Z"
# In the two arms of the lake, and in its base.
ON_LAKE = {"west": (-650, 700), "base": (-700, -700)}
IN_EAST_ARM = ("--east", 650, "--north", 800)


@pytest.fixture
def tide(tmp_path):
    rows = [("2024-05-01T11:00:00Z", 0.2, 135), ("2024-05-01T13:00:00Z", 0.6, 135)]
    table = write_csv(tmp_path / "tide.csv", rows, ("time", "speed", "toward"))
    return ("--fleet", write_fleet(tmp_path, TRIO), "--currents", table, "--at", NOON)


@pytest.fixture
def lake(tmp_path):
    return ("--fleet", write_fleet(tmp_path, ON_LAKE), "--area", write_lake(tmp_path),
            "--origin", "54.5,10.2", "--cruise-speed", 1)


def shafts(drawn):
    """The tail and the tip of each arrow."""
    strokes = map(numbers, drawn.part("arrows").get("d").split("M")[1::2])
    return [(stroke[:2], stroke[2:]) for stroke in strokes]


def bearing(tail, tip):
    return math.degrees(math.atan2(tip[0] - tail[0], tail[1] - tip[1])) % 360


def routes(drawn):
    paths = ((path, numbers(path.get("d"))) for path in drawn.part("routes"))
    return [(path.get("stroke"), LineString(zip(xy[::2], xy[1::2]))) for path, xy in paths]


def test_a_tide_is_drawn_as_arrows_with_its_date(tide):
    drawn = Map(*tide)
    assert len(shafts(drawn)) > 50
    assert all(bearing(*shaft) == pytest.approx(135, abs=1) for shaft in shafts(drawn))
    assert f"Current at {NOON}" in drawn.text and "0.4 m/s toward 135°" in drawn.text


def test_each_arrow_shows_the_forecast_at_its_place(tmp_path):
    drawn = Map("--fleet", write_fleet(tmp_path, {"a": (0, 0), "b": (2000, 0)}), "--currents",
                write(tmp_path / "f.nc", regular()), "--origin", f"{HERE.lat},{HERE.lon}",
                "--at", START, "--cruise-speed", 1, "--resolution", 100)
    origin, scale = drawn.dots["a"], drawn.metres_per_pixel()
    lengths = []
    for tail, tip in shafts(drawn):
        east, north = (tail[0] + tip[0]) / 2 - origin.x, origin.y - (tail[1] + tip[1]) / 2
        current = truth(east * scale, north * scale, 0)
        if abs(east * scale) < 3000 and abs(north * scale) < 2500 and math.hypot(*current) > 0.1:
            assert math.cos(math.radians(bearing(tail, tip)) - math.atan2(*current)) > 0.999
            lengths.append(math.dist(tail, tip) / math.sqrt(math.hypot(*current)))
    assert len(lengths) > 200 and max(lengths) < 1.06 * min(lengths)
    assert "as the arrows show" in drawn.text


def test_a_steady_flow_with_straight_trips_needs_no_arrows_or_routes(tmp_path):
    fleet = write_fleet(tmp_path, TRIO)
    drawn = Map("--fleet", fleet, *FLOW, "--targets", fleet)
    assert drawn.part("arrows") is None and drawn.part("routes") is None


@pytest.mark.parametrize("count, has_routes", [(100, True), (101, False)])
def test_routes_are_left_out_among_many_targets(tide, tmp_path, count, has_routes):
    targets = write_csv(tmp_path / "t.csv", [(n, 5) for n in range(count)], ("east", "north"))
    drawn = Map(*tide, "--targets", targets)
    assert ("no routes for over 100 targets" in drawn.text) != has_routes
    assert len(routes(drawn)) == count if has_routes else drawn.part("routes") is None


def test_status_names_the_date_and_the_span_of_the_currents(tide):
    assert ("  flow      0.4 m/s toward 135°\n"
            f"  date      {NOON}\n"
            "  currents  from 2024-05-01T11:00:00Z to 2024-05-01T13:00:00Z\n"
            "  engine    exact, in straight lines\n") in ctl("status", *tide).stdout


def test_a_straight_trip_over_land_says_so(lake):
    assert "  route   1.30 km in 1 leg, crossing land\n" in ctl(
        "trip", "west", *IN_EAST_ARM, *lake).stdout


def test_a_route_round_land_is_drawn_on_the_water_in_its_owners_colour(lake, tmp_path):
    options = (*lake, *FLOW, "--routes", "around_land", "--resolution", 20)
    drawn = Map(*options, "--targets", write_csv(tmp_path / "t.csv", [("buoy", 650, 800)]))
    reply = ctl_json("owner", *IN_EAST_ARM, *options)
    (colour, line), = routes(drawn)
    truth = LineString([(point["east"], point["north"]) for point in reply["route"]])
    assert line.length * drawn.metres_per_pixel() == pytest.approx(truth.length, rel=0.01)
    assert Point(line.coords[0]).distance(drawn.dots[reply["owner"]]) < 0.2
    assert outline(drawn.part("shore")).buffer(0.5).contains(line)
    assert hue(colour) == pytest.approx(hue(drawn.cells[reply["owner"]].get("fill")), abs=0.02)
    assert "round land" in drawn.text and "out of reach" not in drawn.text

    told = ctl("owner", *IN_EAST_ARM, *options).stdout
    assert f"{truth.length / 1000:.2f} km in {len(reply['route']) - 1} legs\n" in told
    assert "through the water, at first\n" in told
    assert "marching, round land, with nodes 20.0 m apart" in ctl("status", *options).stdout


def test_what_no_vehicle_can_reach_is_marked(lake, tmp_path):
    """The current outruns the vehicles, and runs south, so the east arm is closed to them."""
    options = (*lake, "--metric", "time", "--flow", "1.2@180", "--routes", "around_land",
               "--resolution", 20)
    targets = write_csv(tmp_path / "t.csv", [("below", -650, 300), ("beyond", 650, 800)])
    drawn = Map(*options, "--targets", targets)
    assert len(routes(drawn)) == drawn.part("unreached").get("d").count("M") == 1
    assert "1 out of reach" in drawn.text and "water out of reach" in drawn.text
    assert ctl("assign", targets, *options).stdout.splitlines()[2] == "beyond,,,,,,true"
