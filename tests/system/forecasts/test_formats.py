"""GRIB and S-111 give the same current as NetCDF does."""

import json

import numpy as np
import pytest
from pytest import approx
from shapely.geometry import Point, shape

from fleets import assert_one_line
from formats import (joined, message, messages, polar, records, regular_grid, regular_places, s111,
                     write_hdf5)
from harness import ctl
from models import (HERE, HOURS, WHEN, WHERE, along, ask, assert_reads, current_in, truth)

FIRST = "SurfaceCurrent/SurfaceCurrent.01"


def write_grib(folder, parts):
    (folder / "f").write_bytes(b"".join(parts))
    return folder / "f"


def weather(edition):
    wind = messages(edition, ("wind_u", "wind_v"), regular_grid(0.25), lambda u, v: (v, u))
    return wind + messages(edition, ("waves",), change=lambda u, v: (abs(u),))


def older_run(edition):
    grid = regular_grid()
    return [message(edition, name, 7, np.arange(143) / 100, grid, dataDate=20240522, dataTime=1800)
            for name in "uv"]


def on_a_map(edition, **keys):
    """Polar stereographic, with its components along the map's axes."""
    grid = {"Nx": 13, "Ny": 11, "DxInMetres": 800, "DyInMetres": 800, "jScansPositively": 1,
            "orientationOfTheGridInDegrees": 260, "resolutionAndComponentFlags": 8,
            "latitudeOfFirstGridPointInDegrees": HERE.lat - 0.05,
            "longitudeOfFirstGridPointInDegrees": HERE.lon + 360 - 0.07}
    sample = "polar_stereographic_sfc"
    # The first point, and then steps that are true at 60°, on a sphere of the Earth's size.
    grid |= {"LaDInDegrees": 60, "shapeOfTheEarth": 0} if edition == 2 else {}
    scale, turn = 6367470 * (1 + np.sin(np.radians(60))), np.radians(HERE.lon + 100 - 0.07)
    reach = scale * np.tan(np.radians(45 - (HERE.lat - 0.05) / 2))
    x, y = np.meshgrid(reach * np.sin(turn) + np.arange(13) * 800,
                       np.arange(11) * 800 - reach * np.cos(turn))
    east, north = HERE.metres(np.degrees(np.arctan2(x, -y)).ravel() - 100,
                              90 - 2 * np.degrees(np.arctan(np.hypot(x, y) / scale)).ravel())
    angle = np.radians(-100 - HERE.lon)
    return [message(edition, name, hours, values, grid, sample, **keys) for hours in HOURS
            for name, values in zip("uv", along(*truth(east, north, hours), angle))]


def with_a_rounded_step(edition):
    """Edition 1 would store 0.0054 as 0.005."""
    return messages(edition, grid={**regular_grid(0.0054), "jDirectionIncrementInDegrees": 0.005})


def as_means(edition):
    """Each is over the two hours round its time."""
    grid = regular_grid()
    kind = {"timeRangeIndicator": 3} if edition == 1 else {
        "productDefinitionTemplateNumber": 8, "typeOfStatisticalProcessing": 0}
    return [message(edition, name, 0, values, grid, dataDate=20240522, dataTime=2300, **kind,
                    stepRange=f"{hours:.0f}-{hours + 2:.0f}") for hours in HOURS
            for name, values in zip("uv", truth(*regular_places(grid), hours))]


def reduced(edition):
    """Every other row has a point less."""
    grid, counts = regular_grid(), 13 - np.arange(11) % 2
    lon, lat = np.concatenate([[np.linspace(-6, 6, count), np.full(count, 5 - row)]
                               for row, count in enumerate(counts)], axis=1) * 0.005
    grid = {**{key: grid[key] for key in grid if key[0] == "l" or key[0] == "j"}, "Nj": 11,
            "pl": counts, **({"numberOfDataPoints": len(lon)} if edition == 2 else {})}
    return [message(edition, name, hours, values, grid, "reduced_ll_sfc") for hours in HOURS for
            name, values in zip("uv", truth(*HERE.metres(HERE.lon + lon, HERE.lat + lat), hours))]


def numbered(category, first, **keys):
    grid = regular_grid(**keys)
    return [message(2, "u", hours, values, grid, parameterCategory=category,
                    parameterNumber=first + i) for hours in HOURS
            for i, values in enumerate(truth(*regular_places(grid), hours))]


GRIBS = {
    "with a rounded step": with_a_rounded_step,
    "as means": as_means,
    "on a reduced grid": reduced,
    "among wind and waves, in a bulletin": lambda edition: [
        b"ZCZC\r\r\n", *weather(edition), *messages(edition)[::-1], b"\r\r\nNNNN"],
    "from the south-east": lambda edition: messages(
        edition, grid=regular_grid(iScansNegatively=1, jScansPositively=1)),
    "by columns": lambda edition: messages(edition, grid=regular_grid(jPointsAreConsecutive=1)),
    "with an older run after it": lambda edition: messages(edition) + older_run(edition),
    "on a map": on_a_map,
}


@pytest.mark.parametrize("edition", [1, 2])
@pytest.mark.parametrize("name", GRIBS)
def test_grib(tmp_path, name, edition):
    assert_reads(write_grib(tmp_path, GRIBS[name](edition)))


@pytest.mark.parametrize("category, first", [(1, 5), (3, 14), (3, 16), (4, 23), (4, 25)])
def test_grib_by_each_number_of_a_current(tmp_path, category, first):
    assert_reads(write_grib(tmp_path, numbered(category, first)))


@pytest.mark.parametrize("warning, parts", {
    "so the WMO's is used": lambda: messages(1, table2Version=0),
    "whose level is of type 9": lambda: messages(1, indicatorOfTypeOfLevel=9),
    "two currents of one run": lambda: messages(2, change=lambda u, v: (v, u)) + messages(2),
    "last latitude does not fit": lambda: [
        message(2, name, hours, values, {**regular_grid(), "latitudeOfLastGridPointInDegrees": 48.})
        for hours in HOURS
        for name, values in zip("uv", truth(*regular_places(regular_grid()), hours))],
}.items())
def test_what_grib_leaves_in_doubt_is_named(tmp_path, warning, parts):
    assert_reads(write_grib(tmp_path, parts()), warning=warning)


@pytest.mark.parametrize("edition", [1, 2])
def test_grib_at_a_depth(tmp_path, edition):
    path = write_grib(tmp_path, [*messages(edition, depth=10), *messages(edition)])
    assert_reads(path, depth=4)
    assert_reads(path)


def test_grib_with_both_components_in_one_message(tmp_path):
    land = np.where(regular_places(regular_grid())[0] > 2000, np.nan, 0)
    parts = messages(2, change=lambda u, v: (u + land, v + land), packingType="grid_complex")
    assert_reads(write_grib(tmp_path, map(joined, parts[:3], parts[3:])))


def test_grib_of_a_speed_and_a_direction(tmp_path):
    assert_reads(write_grib(tmp_path, messages(1, ("speed", "direction"), change=polar)),
                 warning="read as toward")


def is_water_in(path, *places):
    water = shape(json.loads(ctl("shore", path).stdout)["geometry"])
    return [water.contains(Point(HERE.degrees(*place))) for place in places]


def test_what_grib_leaves_out_is_land(tmp_path):
    land = np.where(regular_places(regular_grid())[0] > 1000, np.nan, 0)
    path = write_grib(tmp_path, messages(1, change=lambda u, v: (u + land, v + land)))
    assert is_water_in(path, (0, 0), (1500, 0)) == [True, False]


@pytest.mark.parametrize("cause, parts", {
    "holds no current, only: u v swh": lambda: weather(2),
    "at 2024-05-23T02:00:00Z it lacks one of the two parts": lambda: messages(1)[:-1],
    "at 2024-05-23T00:00:00Z it lacks one of the two parts": lambda: messages(2)[:3],
    "cut short, within a GRIB message": lambda: [b"".join(messages(2))[:-1]],
    "several grids": lambda: messages(1) + messages(1, grid=regular_grid(0.25)),
    "several members": lambda: [part for n in (1, 2) for part in messages(
        2, productDefinitionTemplateNumber=1, perturbationNumber=n)],
    "several levels whose depths": lambda: [part for n in (1, 2) for part in messages(
        1, typeOfLevel="hybrid", level=n)],
    "both moments and means": lambda: messages(2) + as_means(2),
    "holds no current": lambda: messages(
        2, productDefinitionTemplateNumber=8, typeOfStatisticalProcessing=2),
    '"polar_stereographic" in scanning mode 64, cannot': lambda: on_a_map(
        1, projectionCentreFlag=128),
    '"lambert" in scanning mode 64, cannot': lambda: on_a_map(
        2, gridType="lambert", Latin1InDegrees=-30.),
    "scanning mode 16": lambda: messages(2, alternativeRowScanning=1),
}.items())
def test_grib_that_cannot_be_used_is_refused_with_the_cause(tmp_path, cause, parts):
    assert_one_line(ask(write_grib(tmp_path, parts()), "flow", expect=2), cause)


def edited(nodes, name, **attributes):
    return {**nodes, name: {**nodes[name], **attributes}}


def with_tables(nodes, change):
    return {name: change(node) if name.endswith("values") else node for name, node in nodes.items()}


def from_the_north():
    return edited(with_tables(s111(), np.flipud), "SurfaceCurrent",
                  **{"sequencingRule.scanDirection": "longitude, -latitude"})


def as_table(*shape):
    return {name: node.reshape(shape) if name.endswith("alues") else node
            for name, node in s111(is_grid=False).items()}


def with_bounds_outside(is_from_corner):
    about, halves = s111()[FIRST], {}
    for axis, bound in ("Longitud", "eastBoundLongitude"), ("Latitud", "northBoundLatitude"):
        half = about[f"gridSpacing{axis}inal"] / 2
        halves |= {f"gridOrigin{axis}e": about[f"gridOrigin{axis}e"] - half * is_from_corner,
                   bound: about[bound] + half}
    return edited(edited(s111(), FIRST, **halves), "SurfaceCurrent", dataOffsetCode=5)


def in_utm():
    """The zone's middle meridian is so near that its north is the true one, within 0.2°."""
    return edited(edited(s111(), "/", horizontalCRS=32610), FIRST,
                  gridOriginLongitude=485225.6 - 3000, gridOriginLatitude=5371894.8 - 2500,
                  gridSpacingLongitudinal=500, gridSpacingLatitudinal=500)


def in_metres_a_second():
    nodes = with_tables(s111(), lambda table: records(
        surfaceCurrentSpeed=table.surfaceCurrentSpeed * 1852 / 3600,
        surfaceCurrentDirection=table.surfaceCurrentDirection))
    nodes["Group_F/SurfaceCurrent"]["uom.name"][0] = "metres per second"
    return nodes


def second_of_two():
    elsewhere = edited(s111(), FIRST, gridOriginLatitude=0, southBoundLatitude=0,
                       northBoundLatitude=1)
    return {**{name.replace(".01", ".02"): node for name, node in s111().items()}, **elsewhere}


S111S = {
    "a grid": (s111, None),
    "points": (lambda: s111(is_grid=False), None),
    "from the north": (from_the_north, None),
    "by columns": (lambda: with_tables(s111(), np.transpose), None),
    "points in one column": (lambda: as_table(-1, 1), None),
    "points in one row": (lambda: as_table(1, -1), None),
    "a number of three digits": (
        lambda: {name.replace(".01", ".001"): node for name, node in s111().items()}, None),
    "a difference": (lambda: edited(s111(), FIRST, dataDynamicity=7), "the difference between"),
    "centres": (lambda: with_bounds_outside(is_from_corner=False), None),
    "centres, or from a corner": (lambda: edited(s111(), "SurfaceCurrent", dataOffsetCode=5),
                                  "read as the centre"),
    "centres, from a corner": (lambda: with_bounds_outside(is_from_corner=True), None),
    "in UTM": (in_utm, None),
    "in m/s": (in_metres_a_second, None),
    "a wrong interval": (lambda: edited(s111(), FIRST, timeRecordInterval=60), None),
    "a repeated time": (lambda: edited(s111(), f"{FIRST}/Group_002", timePoint="20240523T000000Z"),
                        "timePoints do not fit"),
    "the second of two": (second_of_two, "only SurfaceCurrent.02 is read"),
}


@pytest.mark.parametrize("name", S111S)
def test_s111(tmp_path, name):
    nodes, warning = S111S[name]
    assert_reads(write_hdf5(tmp_path / "f", nodes()), warning=warning)


@pytest.mark.parametrize("is_grid", [True, False])
def test_where_s111_has_no_value_or_no_point_is_land(tmp_path, is_grid):
    path = write_hdf5(tmp_path / "f", s111(is_grid, lambda east, north: np.hypot(
        east + 1000, north) > 900))
    assert is_water_in(path, (-1000, 0), (1000, 0), (1200, 1300)) == [False, True, True]
    assert current_in(path) == approx(truth(*WHERE, WHEN), abs=0.003)


@pytest.mark.parametrize("cause, nodes", {
    "dataCodingFormat is 8": lambda: edited(s111(), "SurfaceCurrent", dataCodingFormat=8),
    "lacks the values of Group_004": lambda: edited(s111(), FIRST, numGRP=4),
    "numPointsLatitudinal that fit": lambda: edited(s111(), FIRST, numPointsLatitudinal=12),
    "lacks a speed and a direction": lambda: {
        **s111(), f"{FIRST}/Group_003/values": records(surfaceCurrentSpeed=np.ones((11, 13)))},
    "is not linear": lambda: edited(s111(), "SurfaceCurrent", **{"sequencingRule.type": 2}),
    '"INT.IHO.S-104.2.0", and lacks': lambda: {"/": {"productSpecification": "INT.IHO.S-104.2.0"}},
    "no EPSG code": lambda: edited(s111(), "/", horizontalCRS=-1),
    "its times cannot be told": lambda: edited(
        edited(s111(), FIRST, timeRecordInterval=0), f"{FIRST}/Group_002", timePoint="soon"),
}.items())
def test_s111_that_cannot_be_used_is_refused_with_the_cause(tmp_path, cause, nodes):
    assert_one_line(ask(write_hdf5(tmp_path / "f", nodes()), "flow", expect=2), cause)
