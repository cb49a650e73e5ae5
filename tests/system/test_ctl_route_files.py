"""Routes as GeoJSON, GPX and missions, read back by GDAL, GPSBabel and a ground station's rules."""

import csv
import io
import json
from xml.etree import ElementTree

import pytest

from fleets import AWKWARD_IDS, FLOW, TRIO, assert_one_line, awkward_fleet, write_fleet, write_lake
from harness import ctl, ctl_json, run
from route_files import mission_places

FORMATS = ("--geojson", "--gpx", "--waypoints")
GPX = "{http://www.topografix.com/GPX/1/1}"


def gdal_feature(path, *layer):
    text = run("ogr2ogr", "-f", "GeoJSON", "/vsistdout/", path, *layer).stdout
    feature, = json.loads(text)["features"]
    return feature


def gpsbabel_places(path):
    text = run("gpsbabel", "-r", "-i", "gpx", "-f", path, "-o", "unicsv", "-F", "-").stdout
    return [(float(row["Longitude"]), float(row["Latitude"]))
            for row in csv.DictReader(io.StringIO(text))]


def export(folder, option, *arguments):
    path = folder / f"route.{option.strip('-')}"
    path.write_text(ctl(option, *arguments).stdout, encoding="utf-8")
    return path


def assert_near(places, route, degrees):
    assert len(places) == len(route)
    for place, point in zip(places, route):
        assert tuple(place) == pytest.approx((point["lon"], point["lat"]), abs=degrees)


@pytest.mark.parametrize("command, origin", [(["trip", "b"], "54.5,10.2"), (["owner"], "-33,-71")])
def test_every_file_holds_the_route(tmp_path, command, origin):
    query = (*command, "--east=400", "--north=-90", "--fleet", write_fleet(tmp_path, TRIO), *FLOW,
             f"--origin={origin}")
    reply = ctl_json(*query)
    id = reply.get("owner") or reply["id"]
    geojson, gpx, mission = (export(tmp_path, option, *query) for option in FORMATS)

    line = gdal_feature(geojson)
    assert line["geometry"]["type"] == "LineString"
    assert line["properties"] == pytest.approx(
        {"id": id, **{key: reply[key] for key in "energy time heading speed crosses_land".split()}})
    assert_near(line["geometry"]["coordinates"], reply["route"], 1e-8)

    line = gdal_feature(gpx, "routes")
    assert line["properties"]["name"] == id
    assert_near(line["geometry"]["coordinates"], reply["route"], 1e-8)
    assert_near(gpsbabel_places(gpx), reply["route"], 1e-6)
    assert_near(mission_places(mission.read_text()), reply["route"], 1e-8)


def test_ids_stay_text(tmp_path):
    fleet = ("--fleet", write_fleet(tmp_path, awkward_fleet()), "--origin=54.5,10.2", *FLOW)
    for id in AWKWARD_IDS:
        query = ("trip", "--east=5", "--north=5", *fleet, "--", id)
        assert json.loads(ctl("--geojson", *query).stdout)["properties"]["id"] == id
        assert ElementTree.fromstring(ctl("--gpx", *query).stdout).findtext(
            f"{GPX}rte/{GPX}name") == id


@pytest.mark.parametrize("side", [1, -1])
def test_geojson_is_cut_at_180_degrees(tmp_path, side):
    fleet = write_fleet(tmp_path, {"a": (-100 * side, 0)})
    query = ("owner", f"--east={300 * side}", "--north=400", "--fleet", fleet, "--origin=-17,180")
    start, end = ctl_json(*query)["route"]
    geometry = json.loads(ctl("--geojson", *query).stdout)["geometry"]
    cut = start["lat"] + (end["lat"] - start["lat"]) / 4
    assert geometry["type"] == "MultiLineString"
    assert_near(geometry["coordinates"][0], [start, {"lon": 180 * side, "lat": cut}], 1e-7)
    assert_near(geometry["coordinates"][1], [{"lon": -180 * side, "lat": cut}, end], 1e-7)


def test_gpx_has_no_longitude_of_180(tmp_path):
    fleet = write_fleet(tmp_path, {"a": (0, 0)})
    text = ctl("owner", "--gpx", "--east=0", "--north=9", "--fleet", fleet, "--origin=0,180").stdout
    points = ElementTree.fromstring(text).iter(f"{GPX}rtept")
    assert [float(point.get("lon")) for point in points] == [-180, -180]


@pytest.mark.parametrize("option", FORMATS)
def test_a_route_over_land_draws_a_warning(tmp_path, option):
    fleet = ("--fleet", write_fleet(tmp_path, {"a": (-600, 500)}), "--origin=54.5,10.2",
             "--area", write_lake(tmp_path))
    assert "leaves the water" in ctl("owner", option, "--east=600", "--north=500", *fleet).stderr
    assert ctl("owner", option, "--east=-600", "--north=0", *fleet).stderr == ""


@pytest.mark.parametrize("option", FORMATS)
def test_a_route_needs_an_origin_and_one_format(tmp_path, option):
    query = ("owner", option, "--east=1", "--north=2", "--fleet", write_fleet(tmp_path, TRIO))
    assert_one_line(ctl(*query, expect=2), "needs an origin")
    assert_one_line(ctl(*query, "--json", expect=2), "not both")
