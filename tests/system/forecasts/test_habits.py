"""Models that depart from CF are read rightly, and where a file leaves a doubt it is named."""

import json

import numpy as np
import pytest
from osgeo import osr

from formats import polar
from models import (HERE, LAT, LON, adcirc, along, ask, assert_reads, cells, changed, curvilinear,
                    floor_depth, fvcom, hourly, over_time, regular, roms, triangles, turned, ugrid,
                    without, write)

STEREOGRAPHIC = "+proj=stere +lat_0=90 +lon_0=-80 +datum=WGS84"
# How far that map's x is turned to the left of east, at HERE.
MAP_TURN = np.radians(-80 - HERE.lon)


def along_grid(**attributes):
    return changed(curvilinear(is_along_grid=True), "uo vo", standard_name=None, **attributes)


def on_map(lon, lat):
    plain, projected = osr.SpatialReference(), osr.SpatialReference()
    plain.ImportFromProj4("+proj=longlat +datum=WGS84")
    projected.ImportFromProj4(STEREOGRAPHIC)
    points = osr.CoordinateTransformation(plain, projected).TransformPoints(
        np.c_[lon.ravel(), lat.ravel()])
    return np.array(points).T[:2].reshape(2, *lon.shape)


def mesh_along_map():
    model = ugrid()
    u, v = along(model["net_ucx"][1], model["net_ucy"][1], MAP_TURN)
    model = changed(model, "net_ucx", lambda _: u, standard_name="sea_water_x_velocity")
    model = changed(model, "net_ucy", lambda _: v, standard_name="sea_water_y_velocity")
    return {**model, "crs": ((), np.array(0), {"proj4": STEREOGRAPHIC})}


def mesh_on_an_unnamed_map():
    model = changed(ugrid(), "net_ucx", standard_name="sea_water_x_velocity")
    return {**model, **{name: (("a",), values, {"units": "m"})
                        for name, values in zip("xy", triangles())}}


def speed_and_direction(way="to", turn=0):
    model = regular()
    axes, (speed, direction) = model["uo"][0], polar(model["uo"][1], model["vo"][1])
    return {**without(model, "uo", "vo"),
            "a": (axes, speed * 100, {"standard_name": "sea_water_speed", "units": "cm/s"}),
            "b": (axes, direction + turn, {"standard_name": f"sea_water_velocity_{way}_direction"})}


def delft3d(is_projected=False, angle=0.5):
    """x runs down the rows. The corners have coordinates too, and the levels only numbers."""
    sigma = -(np.arange(4) + 0.5) / 4
    model = {**hourly(), "K": (("K",), np.arange(4), {}),
             "SIG_LYR": (("SIG_LYR",), sigma, {"standard_name": "ocean_sigma_coordinate"})}

    def places(m, n):
        return [part.T for part in turned(cells(13) + m, cells(11) + n, angle)]

    for name, axes, shift in ("COR", ("MC", "NC"), 250), ("Z", ("M", "N"), 0):
        x, y = HERE.degrees(*places(shift, shift))
        kinds = [{"standard_name": f"projection_{axis}_coordinate"} for axis in "xy"]
        (x, y), kinds = (on_map(x, y), kinds) if is_projected else ((x, y), (LON, LAT))
        model |= {f"X{name}": (axes, x, kinds[0]), f"Y{name}": (axes, y, kinds[1])}
    for i, (name, axes, shift) in enumerate([("U1", ("MC", "N"), (250, 0)),
                                             ("V1", ("M", "NC"), (0, 250))]):
        depths = -sigma[:, None, None] * floor_depth(*places(*shift))
        model[name] = (("time", "K", *axes), along(*over_time(*places(*shift), depths), angle)[i],
                       {"units": "m/s"})
    return {**model, "DPS0": (("M", "N"), floor_depth(*places(0, 0)), {}),
            "crs": ((), np.array(0), {"proj4": STEREOGRAPHIC} if is_projected else {}),
            "ALFAS": (("M", "N"), np.full((13, 11), np.degrees(angle - MAP_TURN * is_projected)),
                      {"units": "arc_degrees"})}


def layered(name, levels, **attributes):
    """ADCIRC's mesh, with five levels from the floor up. `levels` is given their share of it."""
    east, north, _ = triangles()
    shares, floor = np.linspace(1, 0, 5), floor_depth(east, north)
    u, v = over_time(east, north, shares[:, None] * floor)
    model, values = adcirc(), levels(shares)
    return {**model, "depth": (("node",), floor, {}),
            name: (("k", "node")[:values.ndim], values, attributes),
            "u-vel": (("time", "k", "node"), u, model["u-vel"][2]),
            "v-vel": (("time", "k", "node"), v, model["v-vel"][2])}


def listed(sign, **attributes):
    floor = floor_depth(*triangles()[:2])
    return layered("zz", lambda shares: sign * shares[:, None] * floor, units="m", **attributes)


def joined(model, time):
    """As tools leave it that join files: every variable has the time axis."""
    return {name: (axes, values, known) if time in axes or axes == (name,)
            else ((time, *axes), np.array([values] * 3), known)
            for name, (axes, values, known) in model.items()}


SURFACES = {
    "only a long name says x": (lambda: along_grid(long_name="sea_water_x_velocity"), None),
    "nothing says which way": (lambda: changed(curvilinear(), "uo vo", standard_name=None),
                               "uo leaves in doubt whether it points east"),
    "the names disagree on which way": (
        lambda: changed(curvilinear(is_along_grid=True), "uo", long_name="Eastward velocity"),
        "is read as along x"),
    "the names disagree, the other way round": (
        lambda: changed(curvilinear(), "uo", long_name="current along i-axis"), "read as eastward"),
    "an angle that the grid belies": (
        lambda: {**changed(curvilinear(), "uo vo", standard_name=None),
                 "angle": (("y", "x"), np.zeros((11, 13)), {})}, "angle does not fit the lines"),
    "a calendar that may be 13 days behind": (
        lambda: changed(regular(), "time", calendar="julian"), "is read as standard"),
    "a zone beside the units": (
        lambda: changed(regular(), "time", time_zone="CET"), "time_zone of time is ignored"),
    "levels above the floor": (lambda: changed(
        regular(depths=[30, 15, 0]), "depth", lambda depths: 40 - depths, positive=None,
        long_name="height above sea bed"), None),
    "nothing says which way, on a straight grid": (
        lambda: changed(curvilinear(0), "uo vo", standard_name=None), None),
    "a mesh along a map": (mesh_along_map, None),
    "a mesh along a map that is not named": (mesh_on_an_unnamed_map, "names no projection"),
    "speed and direction": (speed_and_direction, None),
    "speed and direction, from": (lambda: speed_and_direction("from", 180), None),
    "places in radians": (lambda: changed(regular(), "lon lat", np.radians, units="radians"), None),
}
LEVELS = {
    "Delft3D": (delft3d, None),
    "Delft3D without its angle": (lambda: without(delft3d(), "ALFAS"), None),
    "Delft3D on a map": (lambda: delft3d(True), None),
    "Delft3D on a map, without its angle": (lambda: without(delft3d(True), "ALFAS"), None),
    "sigma from -1 to 1": (lambda: layered("sigma", lambda shares: 1 - 2 * shares), None),
    "sigma up from 0": (lambda: layered("sigma", lambda shares: 1 - shares, positive="up"), None),
    "sigma down from 0": (lambda: layered("sigma", np.array, positive="down"), None),
    "sigma from 0, either way": (lambda: layered("sigma", np.array), "with 0 at the surface"),
    "the floor's height, in feet": (lambda: changed(
        layered("sigma", np.negative), "depth", lambda h: -h / 0.3048, units="ft"), None),
    "listed heights": (lambda: listed(-1, long_name="height of vertical grid level"), None),
    "listed depths": (lambda: listed(1, long_name="depth of each level"), None),
    "levels above the mean surface": (lambda: changed(
        regular(depths=[30, 4, -13]), "depth", np.negative, positive="up"), None),
    "ROMS, joined": (lambda: joined(roms(), "ocean_time"), None),
    "FVCOM, joined": (lambda: joined(fvcom(), "time"), None),
}


@pytest.mark.parametrize("name", [*SURFACES, *LEVELS])
def test_a_habit(tmp_path, name):
    model, warning = {**SURFACES, **LEVELS}[name]
    assert_reads(write(tmp_path / "f.nc", model()), 12 * (name in LEVELS), warning)


def test_the_configuration_may_name_a_speed_and_a_direction(tmp_path):
    model = changed(speed_and_direction(), "b", standard_name=None, long_name="toward", units="deg")
    path = write(tmp_path / "f.nc", {**regular(), **model})
    (tmp_path / "c.yaml").write_text(f"currents: {{file: {path}, variables: [a, b]}}")
    named, found = (json.loads(ask(path, "flow", "--resolution", 500, *more).stdout)
                    for more in (("--config", tmp_path / "c.yaml"), ()))
    assert named == pytest.approx(found, abs=1e-3)
