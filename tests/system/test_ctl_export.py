"""--geojson as GDAL reads it, and --dot as Graphviz does."""

import csv
import io
import json
from xml.etree import ElementTree

import pytest
from shapely.geometry import Point, shape

from fleets import FLOW, TRIO, assert_one_line, awkward_fleet, fleet_on_lake, write_fleet
from harness import ctl, ctl_json, run

SVG = "{http://www.w3.org/2000/svg}"


def export(folder, *arguments):
    path = folder / "cells.geojson"
    path.write_text(ctl(*arguments, "--geojson").stdout, encoding="utf-8")
    return path


def assert_follows_rfc_7946(feature):
    assert feature.keys() == {"type", "properties", "geometry"} and feature["type"] == "Feature"
    region = shape(feature["geometry"])
    assert region.is_valid
    for piece, rings in zip(region.geoms, feature["geometry"]["coordinates"]):
        assert all(ring[0] == ring[-1] for ring in rings)
        assert piece.exterior.is_ccw and not any(hole.is_ccw for hole in piece.interiors)
        west, south, east, north = piece.bounds
        assert -180 <= west < east <= 180 and -90 <= south < north <= 90


def gdal_areas(path, lat, lon):
    """Square metres, in an equal-area projection of GDAL's own."""
    flat = json.loads(run("ogr2ogr", "-f", "GeoJSON", "/vsistdout/", path, "-t_srs",
                          f"+proj=laea +lat_0={lat} +lon_0={lon} +datum=WGS84").stdout)
    return {each["properties"]["id"]: shape(each["geometry"]).area for each in flat["features"]}


@pytest.mark.parametrize("lat, lon", [(54.5, 10.2), (-17, 180), (80, -179.995), (90, 0)])
def test_cells_keep_their_place_and_area_anywhere_on_earth(tmp_path, lat, lon):
    fleet = ("--fleet", write_fleet(tmp_path, TRIO), "--flow=0.5@70", f"--origin={lat},{lon}")
    path = export(tmp_path, "partition", *fleet)
    collection = json.loads(path.read_text())
    assert collection.keys() == {"type", "features"}
    for feature in collection["features"]:
        assert_follows_rfc_7946(feature)
        about = feature["properties"]
        assert shape(feature["geometry"]).intersects(Point(about["lon"], about["lat"]))
    areas = {cell["id"]: cell["area"] for cell in ctl_json("partition", *fleet)["cells"]}
    assert gdal_areas(path, lat, lon) == pytest.approx(areas, rel=2e-3)


def test_ogrinfo_opens_a_lake_with_its_island(tmp_path):
    fleet = (*fleet_on_lake(tmp_path, 2), "--flow", "0.5@200")
    path = export(tmp_path, "partition", *fleet)
    features = json.loads(path.read_text())["features"]
    cells = [shape(feature["geometry"]) for feature in features]
    lake = shape(json.loads((tmp_path / "lake.geojson").read_text()))
    assert (cells[0] | cells[1]).symmetric_difference(lake).area < 1e-3 * lake.area
    done = run("ogrinfo", "-ro", "-al", "-so", path)
    assert done.stderr == ""
    for part in ("Multi Polygon", "Feature Count: 2", "WGS 84", "id: String", "area: Real",
                 "neighbours: StringList"):
        assert part in done.stdout

    path = export(tmp_path, "cell", "auv2", *fleet)
    assert json.loads(path.read_text()) == features[1]
    assert "Feature Count: 1" in run("ogrinfo", "-ro", "-al", "-so", path).stdout


def test_gdal_reads_ids_as_text_and_a_shadowed_vehicle_without_geometry(tmp_path):
    vehicles = {**awkward_fleet(), "tail": (5000, 0)}
    path = export(tmp_path, "partition", "--fleet", write_fleet(tmp_path, vehicles), *FLOW,
                  "--origin", "1,2")
    table = run("ogr2ogr", "-f", "CSV", "/vsistdout/", path, "-lco", "GEOMETRY=AS_WKT").stdout
    rows = {row["id"]: row for row in csv.DictReader(io.StringIO(table))}
    assert rows.keys() == vehicles.keys()
    assert (rows["tail"]["WKT"], rows["tail"]["shadowed_by"]) == ("", "007")


def test_geojson_needs_an_origin(swarm, tmp_path):
    fleet = write_fleet(tmp_path, TRIO)
    assert_one_line(ctl("partition", "--geojson", "--fleet", fleet, expect=2), "--origin")
    assert_one_line(swarm.start("a", (0, 0)).ctl("cell", "--geojson", expect=1), "origin")


def test_graphviz_draws_the_graph_with_ids_as_text(tmp_path):
    command = ("graph", "no", "--fleet", write_fleet(tmp_path, awkward_fleet()), *FLOW)
    graph = ctl_json(*command, "--edges")
    source = ctl(*command, "--dot").stdout
    done = run("dot", "-Tsvg", input=source)
    assert done.stderr == ""
    ids = [node.find(SVG + "text").text for node in ElementTree.fromstring(done.stdout).iter()
           if node.get("class") == "node"]
    assert sorted(ids) == sorted(vertex["id"] for vertex in graph["vertices"])

    parsed = json.loads(run("dot", "-Tdot_json", input=source).stdout)
    ids = [vertex["id"] for vertex in graph["vertices"]]
    assert sorted([ids[edge["tail"]], ids[edge["head"]]] for edge in parsed["edges"]) == sorted(
        graph["edges"])
    assert [id for id, node in zip(ids, parsed["objects"]) if node.get("style")] == graph["roots"]
