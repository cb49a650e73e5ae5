"""Exported routes stay in the water, cost what was quoted, and have few waypoints to spare."""

import csv
import json
import math

import numpy
import pytest
from shapely.geometry import LineString, shape
from shapely.prepared import prep

from fleets import write_fleet
from harness import ctl, ctl_json
from route_files import mission_places
from seas import ORIGIN, START, WALLED_BAY, gyres, write_area, write_currents

CRUISE_SPEED = 1
LAKE_ORIGIN = {"lat": 45.758, "lon": -68.794}


def to_metres(places, origin):
    """East and north on the plane that touches WGS 84 at the origin."""
    lon, lat = numpy.radians([(origin["lon"], origin["lat"]), *places]).T
    flattening = 1 / 298.257223563
    squared = flattening * (2 - flattening)
    radius = 6378137 / numpy.sqrt(1 - squared * numpy.sin(lat) ** 2)
    out, up = radius * numpy.cos(lat), radius * (1 - squared) * numpy.sin(lat)
    east, out = out * numpy.sin(lon - lon[0]), out * numpy.cos(lon - lon[0])
    north = (up - up[0]) * math.cos(lat[0]) - (out - out[0]) * math.sin(lat[0])
    return numpy.column_stack([east, north])[1:]


def energy_of(start, end, current):
    """Of a straight leg through a current that stays as it is, at the best speed in each place."""
    shares = (numpy.arange(200) + 0.5) / 200
    u, v = current(*(start + numpy.outer(shares, end - start)).T, 0)
    east, north = end - start
    speed = numpy.sqrt(u * u + v * v + CRUISE_SPEED ** 2)
    return numpy.mean(2 * (speed * math.hypot(east, north) - u * east - v * north))


def fewest_points(places, points, water, current, limit):
    """How many of these points make the shortest list that stays in the water and the limit."""
    legs = {(i, j): energy_of(points[i], points[j], current)
            for j in range(len(points)) for i in range(j)
            if water.contains(LineString([places[i], places[j]]))}
    best = {0: 0}
    for count in range(2, len(points) + 1):
        best = {j: min((best[i] + legs[i, j] for i in best if (i, j) in legs), default=math.inf)
                for j in range(len(points))}
        if best[len(points) - 1] <= limit:
            return count
    return math.inf


def check_trip(folder, area, origin, current, start, end, *options):
    """Returns how many points the file has, the fewest that would do, and its energy."""
    query = ("trip", "a", f"--east={end[0]}", f"--north={end[1]}", "--area", area, *options,
             "--fleet", write_fleet(folder, {"a": start}), "--cruise-speed", CRUISE_SPEED,
             "--origin={lat},{lon}".format(**origin))
    reply = ctl_json(*query)
    quoted, route = reply["energy"], [(point["lon"], point["lat"]) for point in reply["route"]]
    # An autopilot keeps seven decimals.
    places = numpy.round(mission_places(ctl(*query, "--waypoints").stdout), 7)
    points = to_metres(places, origin)
    assert numpy.abs(points[[0, -1]] - [start, end]).max() < 0.02

    drawn = json.loads(area.read_text())
    water = prep(shape(drawn["features"][0]["geometry"] if "features" in drawn
                       else drawn.get("geometry", drawn)))
    assert water.contains(LineString(places))
    energy = sum(energy_of(*leg, current) for leg in zip(points, points[1:]))
    assert energy == pytest.approx(quoted, rel=0.01)
    fewest = fewest_points(route, to_metres(route, origin), water, current, 1.01 * quoted)
    return len(points), fewest, energy


def steady(speed, toward):
    angle = math.radians(toward)
    return lambda east, north, after: (speed * math.sin(angle), speed * math.cos(angle))


def test_a_route_round_a_wall_bends_only_at_its_end(tmp_path):
    count, _, _ = check_trip(tmp_path, write_area(tmp_path / "bay.json", WALLED_BAY), ORIGIN,
                             steady(0.3, 120), (-700, 300), (800, 200), "--routes=around_land",
                             "--flow=0.3@120", "--resolution=20")
    assert count == 4


@pytest.mark.parametrize("start, end", [
    ((-900, 400), (-100, -300)), ((-900, -400), (900, 400)), ((500, 0), (-500, 0))])
def test_a_route_through_whirls_has_few_waypoints_to_spare(tmp_path, start, end):
    current = gyres(0.8, 500)
    forecast = write_currents(tmp_path / "whirls.nc", current, step=20, times=(0,))
    count, fewest, _ = check_trip(tmp_path, write_area(tmp_path / "bay.json", WALLED_BAY), ORIGIN,
                                  current, start, end, "--currents", forecast, f"--at={START}",
                                  "--resolution=10")
    assert count <= 1.25 * fewest + 1


def test_routes_round_a_real_lakes_islands(tmp_path, real_data):
    with open(real_data("expected_lake_trips.csv")) as file:
        trips = [row for row in csv.DictReader(file)
                 if (row["metric"], float(row["cruise_speed"])) == ("energy", CRUISE_SPEED)]
    for trip in trips[::len(trips) // 3]:
        start, end = ((float(trip[f"{side}_east"]), float(trip[f"{side}_north"]))
                      for side in ("from", "to"))
        count, fewest, energy = check_trip(
            tmp_path, real_data("millinocket_lake.geojson"), LAKE_ORIGIN,
            steady(*map(float, trip["flow"].split("@"))), start, end, "--routes=around_land",
            "--flow", trip["flow"])
        assert energy == pytest.approx(float(trip["cost"]), rel=0.01) and count <= fewest + 1
