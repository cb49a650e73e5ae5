"""Where a forecast has no values: land, gaps, and the outline that `shore` prints."""

import json
import re

import numpy as np
import pytest
import shapely
from pytest import approx
from shapely.geometry import MultiPoint, Point, box, shape
from shapely.ops import transform, unary_union

from harness import ctl
from models import (CELL, EASTWARD, HERE, LAT, LON, NORTHWARD, WHEN, ask, cells, changed,
                    current_in, fvcom, hourly, picked, regular, roms, triangles, truth, ugrid,
                    without, write, write_box)

# The seven western columns are land, so the last value is at 500 m east.
IS_LAND = np.arange(13) < 7


def with_land(mark, **attributes):
    return changed(regular(), "uo vo", lambda v: np.where(IS_LAND, mark, v), **attributes)


def with_mask(name, land, **attributes):
    mask = np.tile(np.where(IS_LAND, land, 1 - land), (11, 1)).astype("i1")
    return {**with_land(2), name: (("lat", "lon"), mask, attributes)}


def shore_of(path, *arguments):
    outline = shape(json.loads(ctl("shore", path, *arguments).stdout)["geometry"])
    assert outline.is_valid, shapely.validation.explain_validity(outline)
    return outline


def in_metres(outline):
    return transform(lambda lon, lat: HERE.metres(np.array(lon), np.array(lat)), outline)


@pytest.fixture
def area(tmp_path):
    return "--area", write_box(tmp_path / "area.geojson", -2500, -2000, 2500, 2000)


COASTS = {
    "_FillValue": lambda: with_land(3, _FillValue=3.),
    "missing_value": lambda: with_land(-9.9, missing_value=np.float32([7, -9.9])),
    "valid range": lambda: with_land(5, valid_max=4.),
    "NaN": lambda: with_land(np.nan),
    "undeclared": lambda: with_land(1e37),
    "mask": lambda: with_mask("mask", 0),
    "mask of the land": lambda: with_mask("m", 1, standard_name="land_binary_mask"),
    "mask with flags": lambda: with_mask("mask", 1, flag_meanings="water land"),
}


@pytest.mark.parametrize("name", COASTS)
def test_a_missing_value_is_no_current_and_the_nearest_fills_the_strip(tmp_path, area, name):
    path = write(tmp_path / "f.nc", COASTS[name]())
    assert current_in(path, *area, where=(-400, 0)) == approx(truth(500, 0, WHEN), abs=0.003)


def test_further_than_two_cells_flow_holds_and_a_warning_gives_the_share(tmp_path, area):
    path = write(tmp_path / "f.nc", with_land(np.nan))
    assert current_in(path, *area, "--flow", "0.4@90", where=(-800, 0)) == approx((0.4, 0),
                                                                                  abs=1e-4)
    warning = ask(path, "flow", "--resolution", 500, *area).stderr
    assert 37 <= int(re.search(r"(\d+) % of the water has no forecast", warning)[1]) <= 41
    assert ask(write(path, regular()), "flow", "--resolution", 500, *area).stderr == ""


def test_a_gap_at_one_time_is_filled_at_that_time(tmp_path, area):
    gap = IS_LAND & (np.arange(3) == 1)[:, None, None]
    path = write(tmp_path / "f.nc", changed(regular(), "uo vo", lambda v: np.where(gap, np.nan, v)))
    assert current_in(path, *area, where=(-400, 0), hours=1) == approx(truth(500, 0, 1), abs=0.003)
    assert current_in(path, *area, where=(-400, 0), hours=2) == approx(truth(-400, 0, 2), abs=0.003)


def test_a_radar_may_see_nothing_in_its_last_hour(tmp_path, area):
    model = changed(picked(regular(), "time", [0, 1, 2, 2]), "time", lambda _: np.arange(4.))
    gap = np.arange(13) < np.reshape([0, 3, 1, 13], (4, 1, 1))
    path = write(tmp_path / "f.nc", changed(model, "uo vo", lambda v: np.where(gap, np.nan, v)))
    assert current_in(path, *area, "--flow", "0.4@0", hours=3) == approx((0, 0.4), abs=1e-4)


def test_a_masked_side_of_a_cell_is_left_out_of_its_centre(tmp_path, area):
    model, is_open = roms(angle=0), np.arange(12) != 5
    model = {**changed(model, "u", lambda u: np.where(is_open, 0.5, 3) + 0 * u),
             "mask_u": (("eta_u", "xi_u"), np.tile(is_open, (11, 1)).astype("f8"), {})}
    assert current_in(write(tmp_path / "f.nc", model), *area, where=(0, 0))[0] == approx(0.5,
                                                                                         abs=0.003)


def test_the_shore_is_the_union_of_the_wet_cells_however_they_touch(tmp_path):
    is_wet = np.random.default_rng(1).random((11, 13)) < 0.62
    path = write(tmp_path / "f.nc", changed(regular(), "uo", lambda u: np.where(is_wet, u, np.nan)))
    known = unary_union([box(east - CELL / 2, north - CELL / 2, east + CELL / 2, north + CELL / 2)
                         for row, north in zip(is_wet, cells(11)) for east in cells(13)[row]])
    shore = shore_of(path)
    assert in_metres(shore).symmetric_difference(known).area < 1e-4 * known.area
    assert len(shore.geoms) == len(known.geoms) > 1
    assert all(piece.exterior.is_ccw for piece in shore.geoms)
    assert any(piece.interiors for piece in shore.geoms)


def test_the_shore_of_a_mesh_leaves_out_what_is_always_dry(tmp_path):
    east, north, faces = triangles()
    is_wet = np.ones((3, len(faces)), "i4")
    is_wet[:, 64], is_wet[0, 30] = 0, 0
    path = write(tmp_path / "f.nc", {**fvcom(), "wet_cells": (("time", "nele"), is_wet, {})})
    island = MultiPoint(np.c_[east, north][faces[64]]).convex_hull
    known = MultiPoint(np.c_[east, north]).convex_hull - island
    assert in_metres(shore_of(path)).symmetric_difference(known).area < 0.01 * island.area


def mesh_of(nodes, faces):
    """Nodes in kilometres east and north, with a current on every face."""
    lon, lat = HERE.degrees(*np.array(nodes, float).T * 1000)
    current = np.full((3, len(faces)), 0.1)
    return {**without(ugrid(), "edge_x", "edge_y"), "px": (("a",), lon, LON),
            "py": (("a",), lat, LAT), "links": (("c", "d"), np.array(faces, "i4"), {}),
            "net_ucx": (("time", "c"), current, EASTWARD),
            "net_ucy": (("time", "c"), current, NORTHWARD)}


@pytest.mark.parametrize("nodes, faces, square_kilometres", [
    pytest.param([(0, 0), (2, 0), (2, 1), (-2, 0), (-2, -1)], [(0, 0, 1, 2), (0, 0, 3, 4)], 2,
                 id="triangles that repeat the node where they touch"),
    pytest.param([(0, 0), (4, 0), (-2, 3), (-2, -3), (-1, 1), (-1, -1)],
                 [(0, 3, 1), (0, 1, 4), (0, 4, 5), (0, 5, 1), (0, 1, 2), (0, 2, 3)], 18,
                 id="a mesh that folds over itself"),
    pytest.param([(0, 0), (2, 0), (2, 1)], [(0, 1, 2), (0, 1, -1), (-1, -1, -1)], 1,
                 id="faces of fewer than three nodes"),
])
def test_the_shore_of_an_untidy_mesh(tmp_path, nodes, faces, square_kilometres):
    shore = shore_of(write(tmp_path / "f.nc", mesh_of(nodes, faces)))
    assert in_metres(shore).area == approx(square_kilometres * 1e6, rel=1e-3)


def test_a_straight_shore_has_points_only_at_its_corners(tmp_path):
    [water] = shore_of(write(tmp_path / "f.nc", regular())).geoms
    assert len(water.exterior.coords) == 5


def test_a_channel_one_cell_wide_is_water_on_a_staggered_grid(tmp_path):
    model = changed(roms(angle=0), "mask_rho", lambda mask: mask * (np.arange(13) == 6))
    path = write(tmp_path / "f.nc", changed(model, "u", lambda u: u * np.nan))
    assert in_metres(shore_of(path)).bounds == approx((-250, -2750, 250, 2750), abs=0.1)


def test_the_shore_is_that_of_the_depth(tmp_path):
    is_below_floor = IS_LAND & (np.arange(3) > 0)[:, None, None]
    path = write(tmp_path / "f.nc", changed(regular(depths=[0, 10, 20]), "uo vo",
                                            lambda v: np.where(is_below_floor, np.nan, v)))
    assert in_metres(shore_of(path)).bounds[0] == approx(-3250, abs=0.1)
    assert in_metres(shore_of(path, "--depth", 10)).bounds[0] == approx(250, abs=0.1)


def test_a_global_shore_is_cut_at_180_and_nowhere_else(tmp_path):
    lon, lat = np.arange(1., 360, 3), np.arange(-60., 91, 3)
    u = np.zeros((3, len(lat), len(lon)))
    u[:, 20:23, [-1, 0, 59, 60]] = np.nan
    axes = ("time", "lat", "lon")
    path = write(tmp_path / "f.nc", {**hourly(), "lon": (("lon",), lon, LON),
                                     "lat": (("lat",), lat, LAT), "u": (axes, u, EASTWARD),
                                     "v": (axes, u, NORTHWARD)})
    [ocean] = shore_of(path).geoms
    assert ocean.bounds == (-180, -61.5, 180, 90) and len(ocean.interiors) == 1
    assert ocean.area == approx(360 * 151.5 - 2 * 6 * 9)
    near = shore_of(path, "--origin", "30,40")
    assert near.contains(Point(40, 30)) and near.area < ocean.area / 20


def test_without_an_area_the_water_is_what_shore_prints(tmp_path):
    path = write(tmp_path / "f.nc", with_land(np.nan))
    printed = tmp_path / "shore.geojson"
    printed.write_text(ctl("shore", path).stdout)
    cell = json.loads(ask(path, "cell", "a", "--resolution", 200).stdout)
    assert cell["area"] == approx(6 * 11 * CELL ** 2, rel=1e-3)
    assert cell == json.loads(ask(path, "cell", "a", "--resolution", 200, "--area", printed).stdout)
