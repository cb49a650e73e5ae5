"""However a model writes the current down, the same current is read."""

import csv
import json
import math

import numpy as np
import pytest
from pytest import approx

from harness import ctl_json
from models import (EASTWARD, HERE, HOURS, LAT, LON, NORTHWARD, START, WHEN, WHERE, Site, adcirc,
                    along, ask, cells, changed, current_in, curvilinear, fvcom, hourly, over_time,
                    picked, regular, reordered, roms, schism, triangles, truth, turned, ugrid,
                    velocity_of, without, write, write_box)

CLOSE = 0.003
DEPTHS = [0.5, 4, 10, 30]


def expected(depth=0):
    return approx(truth(*WHERE, WHEN, depth), abs=CLOSE)


def beside(model, **decoys):
    """Adds pairs of variables that hold something else."""
    axes, values, _ = model["uo"]
    for name, (first, second) in decoys.items():
        model = {f"{name}_1": (axes, values * 0 + 2, first),
                 f"{name}_2": (axes, values * 0 + 2, second), **model}
    return model


def named(pattern, **more):
    return [{"standard_name": pattern.format(way), "units": "m/s", **more}
            for way in ("eastward", "northward")]


def nemo():
    """Each component has its own coordinates, along the same two dimensions."""
    model = hourly("time_counter")
    for index, (name, x, y) in enumerate([("u", 250, 0), ("v", 0, 250)]):
        east, north = turned(cells(13) + x, cells(11) + y, 1.0)
        lon, lat = HERE.degrees(east, north)
        lon[:2, :2] = lat[:2, :2] = -1
        model |= {f"nav_lon_{name}": (("y", "x"), lon, LON),
                  f"nav_lat_{name}": (("y", "x"), lat, LAT),
                  f"{name}o": (("time_counter", "y", "x"),
                               along(*over_time(east, north), 1.0)[index],
                               {"standard_name": f"sea_water_{'xy'[index]}_velocity",
                                "units": "m/s", "coordinates": f"nav_lat_{name} nav_lon_{name}"})}
    return model


def mom():
    (xh, yh), (xq, yq) = HERE.degrees(cells(13), cells(11)), HERE.degrees(cells(14), cells(12))
    return {**hourly(), "xh": (("xh",), xh, LON), "xq": (("xq",), xq, LON),
            "yh": (("yh",), yh, LAT), "yq": (("yq",), yq, LAT),
            "u": (("time", "yh", "xq"), over_time(*turned(cells(14), cells(11), 0))[0], EASTWARD),
            "v": (("time", "yq", "xh"), over_time(*turned(cells(13), cells(12), 0))[1], NORTHWARD)}


def rtofs():
    model = changed(curvilinear(0.1), "nav_lon", lambda lon: np.r_[lon[:-1] + 360, lon[:1] + 1142])
    return {"Date": (("time",), 20240523 + HOURS / 24, {"units": "day as %Y%m%d.%f"}), **model}


def oscar():
    model = changed(reordered(regular(), "time", "lon", "lat"), "time", calendar="julian")
    return beside(model, ug=named("geostrophic_{}_sea_water_velocity"))


def backward_x():
    model = curvilinear(is_along_grid=True)
    return picked({**model, "x": (("x",), cells(13), {"axis": "X"})}, "x", range(12, -1, -1))


SURFACES = {
    "regular": regular,
    "longitudes from 0 to 360": lambda: changed(regular(), "lon", lambda lon: lon + 360,
                                                valid_range=[-180., 180.]),
    "latitudes descend": lambda: picked(regular(), "lat", range(10, -1, -1)),
    "axes in another order": lambda: reordered(regular(), "lon", "time", "lat"),
    "packed, in cm/s": lambda: changed(regular(), "uo vo",
                                       lambda v: np.round((v * 100 - 5) / 0.05).astype("i2"),
                                       scale_factor=0.05, add_offset=5., units="cm s**-1"),
    "unsigned": lambda: changed(regular(), "uo vo",
                                lambda v: np.round((v + 4) * 1e4).astype("u2").view("i2"),
                                scale_factor=1e-4, add_offset=-4., _Unsigned="true",
                                valid_range=np.array([-3, 3], "f4")),
    "knots": lambda: changed(regular(), "uo vo", lambda v: v * 3600 / 1852, units="Knots"),
    "known by its name alone": lambda: changed(
        regular(), "uo vo", standard_name="", long_name="Velocity (Navier-Stokes current)"),
    "among other velocities": lambda: beside(
        regular(), wind=named("{}_wind"), ice=named("{}_sea_ice_velocity"),
        mean=named("barotropic_{}_sea_water_velocity"),
        floor=named("{}_sea_water_velocity_at_bottom"),
        flag=named("{}_sea_water_velocity status_flag"),
        doubt=named("{}_sea_water_velocity", long_name="mapping error")),
    "times out of order, and one twice": lambda: changed(
        picked(regular(), "time", [2, 1, 0, 1]), "uo",
        lambda u: u + np.reshape([0, 3, 0, 0], (4, 1, 1))),
    "turned, but eastward already": lambda: {
        **curvilinear(), "angle": (("y", "x"), np.full((11, 13), 0.7), {})},
    "along a turned grid": lambda: curvilinear(is_along_grid=True),
    "along a turned grid, x first": lambda: reordered(curvilinear(is_along_grid=True),
                                                      "time", "x", "y"),
    "along a turned grid, x backward": backward_x,
    "NEMO": nemo, "MOM": mom, "RTOFS": rtofs, "OSCAR": oscar, "ADCIRC": adcirc, "UGRID": ugrid,
    "SCHISM": schism,
}
# Each with the depth that is asked for, and the depth whose current that gives.
LEVELS = {
    "between levels": (lambda: regular(depths=DEPTHS), 7, 7),
    "above the top level": (lambda: regular(depths=DEPTHS), 0, 0.5),
    "below the last level": (lambda: regular(depths=DEPTHS), 500, 30),
    "heights that rise": (lambda: changed(regular(depths=DEPTHS[::-1]), "depth", np.negative,
                                          positive="up"), 0, 0.5),
    "depths in cm": (lambda: changed(regular(depths=DEPTHS), "depth", lambda d: d * 100,
                                     units="centimeters"), 7, 7),
    "ROMS": (roms, 12, 12),
    "ROMS, first transform": (lambda: roms(1), 12, 12),
    "ROMS, top level": (roms, 0, 0.590),
    "ROMS without its curve": (lambda: without(roms(), "Cs_r"), 12, 12),
    "ROMS, first transform, without its curve": (lambda: without(roms(1), "Cs_r"), 12, 12),
    "ROMS, wrongly labelled as eastward": (
        lambda: changed(changed(roms(), "u", **EASTWARD), "v", **NORTHWARD), 12, 12),
    "ROMS without its angle": (lambda: without(roms(), "angle"), 12, 12),
    "ROMS with only the centres' coordinates": (
        lambda: without(roms(), "lon_u", "lat_u", "lon_v", "lat_v"), 12, 12),
    "ROMS cut to keep the first sides": (lambda: roms(sides=slice(0, -1)), 12, 12),
    "ROMS cut to keep the last sides": (lambda: roms(sides=slice(1, None)), 12, 12),
    "FVCOM": (fvcom, 12, 12),
    "FVCOM, top layer": (fvcom, 0, 4.1175),
    "SCHISM": (schism, 12, 12),
}


@pytest.mark.parametrize("name", SURFACES)
def test_the_surface_current(tmp_path, name):
    assert current_in(write(tmp_path / "f.nc", SURFACES[name]())) == expected()


@pytest.mark.parametrize("name", LEVELS)
def test_the_current_at_a_depth(tmp_path, name):
    model, asked, read = LEVELS[name]
    assert current_in(write(tmp_path / "f.nc", model()), "--depth", asked) == expected(read)


@pytest.mark.parametrize("kind", ["NETCDF3_CLASSIC", "NETCDF3_64BIT_DATA", "NETCDF4"])
def test_each_format_is_known_by_its_content(tmp_path, kind):
    path = write(tmp_path / "f.nc", regular(), kind, unlimited=["time"])
    assert current_in(path.rename(tmp_path / "[x]#mode=zarr\\ tide.csv")) == expected()


@pytest.mark.parametrize("proj, mapping, unit", [
    ("+proj=stere +lat_0=90 +lat_ts=60 +lon_0=-45 +x_0=3000 +ellps=WGS84",
     {"grid_mapping_name": "polar_stereographic", "latitude_of_projection_origin": 90.,
      "standard_parallel": 60., "straight_vertical_longitude_from_pole": -45.,
      "false_easting": 3.}, "km"),
    ("+proj=stere +lat_0=-90 +k=0.99 +lon_0=20 +R=6371000",
     {"grid_mapping_name": "polar_stereographic", "latitude_of_projection_origin": -90.,
      "scale_factor_at_projection_origin": 0.99, "straight_vertical_longitude_from_pole": 20.,
      "earth_radius": 6371000.}, "m"),
    ("+proj=lcc +lat_1=33 +lat_2=45 +lat_0=40 +lon_0=-97 +ellps=WGS84",
     {"grid_mapping_name": "lambert_conformal_conic", "standard_parallel": [33., 45.],
      "latitude_of_projection_origin": 40., "longitude_of_central_meridian": -97.}, "m"),
    ("+proj=merc +lat_ts=40 +lon_0=-120 +ellps=WGS84",
     {"grid_mapping_name": "mercator", "standard_parallel": 40.,
      "longitude_of_projection_origin": -120.}, "m"),
    ("+proj=tmerc +lat_0=10 +lon_0=-120 +k=0.9996 +x_0=500000 +ellps=WGS84",
     {"grid_mapping_name": "transverse_mercator", "latitude_of_projection_origin": 10.,
      "longitude_of_central_meridian": -120., "scale_factor_at_central_meridian": 0.9996,
      "false_easting": 500000.}, "m"),
    ("+proj=ob_tran +o_proj=eqc +o_lat_p=30 +lon_0=-100 +R=57.29577951308232",
     {"grid_mapping_name": "rotated_latitude_longitude", "grid_north_pole_latitude": 30.,
      "grid_north_pole_longitude": 80.}, "degrees")])
def test_a_grid_with_only_a_projection_is_where_proj_puts_it(tmp_path, proj, mapping, unit):
    from osgeo import osr

    forward = osr.CoordinateTransformationOptions()
    forward.SetOperation("+proj=pipeline +step +proj=unitconvert +xy_in=deg +xy_out=rad +step "
                         + proj)
    to_map = osr.CoordinateTransformation(None, None, forward)
    from_map = to_map.GetInverse()
    site = Site(-65, 60) if "lat_0=-90" in proj else HERE
    step = 1e-5 if unit == "degrees" else 1
    x, y = (middle + cells(12) * step for middle in to_map.TransformPoint(site.lon, site.lat)[:2])
    lon, lat, _ = np.array([from_map.TransformPoints([(a, b) for a in x]) for b in y[::-1]]).T
    east, north = site.metres(lon.T, lat.T)
    u, v = along(*over_time(east, north),
                 np.arctan2(np.gradient(north, axis=1), np.gradient(east, axis=1)))
    scale = 1000 if unit == "km" else 1
    model = {**hourly(), "crs": ((), np.array(0), mapping),
             "x": (("x",), x / scale, {"units": unit}),
             "y": (("y",), y[::-1] / scale, {"units": unit}),
             **{name: (("time", "y", "x"), values,
                       {"standard_name": f"{axis}_sea_water_velocity", "units": "m/s",
                        "grid_mapping": "crs"})
                for name, axis, values in (("a", "x", u), ("b", "y", v))}}
    assert current_in(write(tmp_path / "f.nc", model), site=site) == expected()


@pytest.mark.parametrize("site, lon", [
    (Site(10, -0.3), np.arange(0., 360)), (Site(10, 179.8), np.arange(-180., 181)),
    (Site(-10, 19.6), np.arange(20., 420)), (Site(10, -179.7), np.r_[-180.:-176, 177.:180])])
def test_the_water_may_lie_across_a_seam(tmp_path, site, lon):
    lat = site.lat + np.arange(-6., 7)
    east, north = site.metres(lon[None, :], lat[:, None])
    u, v = np.clip(over_time(east / 100, north / 100), -3, 3)
    axes = ("time", "lat", "lon")
    path = write(tmp_path / "f.nc", {**hourly(), "lon": (("lon",), lon, LON),
                                     "lat": (("lat",), lat, LAT), "u": (axes, u, EASTWARD),
                                     "v": (axes, v, NORTHWARD)})
    assert current_in(path, site=site, where=(0, 0), resolution=20000) == approx(
        truth(0, 0, WHEN), abs=CLOSE)
    cell = json.loads(ask(path, "cell", "a", "--resolution", 20000, site=site).stdout)
    assert len(cell["polygon"]) == 1 and len(cell["polygon"][0]) == 1


def test_far_from_the_origin_east_is_turned_to_the_plane(tmp_path):
    path = write(tmp_path / "f.nc", changed(changed(regular(), "uo", np.ones_like),
                                            "vo", np.zeros_like))
    turn = math.radians(4) * math.sin(math.radians(HERE.lat))
    assert current_in(path, "--origin", f"{HERE.lat},{HERE.lon - 4}", "--lat", HERE.lat, "--lon",
                      HERE.lon) == approx((math.cos(turn), math.sin(turn)), abs=CLOSE)


@pytest.mark.parametrize("units, values, more", [
    ("days since 1858-11-17 00:00:00", np.float32(60453 + HOURS / 24), {}),
    ("days since 1858-11-17", np.float32(60453 + HOURS / 24).astype("f8"), {}),
    ("minutes since 2024-5-22 18:30 -5:30", HOURS * 60, {}),
    ("Seconds Since 20240523T020000+0200", HOURS * 3600, {}),
    ("hour since 2024-05-23T00:00:00.0Z", HOURS, {"calendar": "Gregorian"}),
    ("hours since 23-May-2024 00:00", HOURS, {}),
    ("hours since 1-1-1 00:00:0.0", 24 * 739030 + HOURS, {}),
    ("days since 0001-01-01", 739028 + HOURS / 24, {"calendar": "proleptic_gregorian"}),
    ("nanoseconds since 1970-01-01", (START + HOURS * 3600).astype("i8") * 10**9, {})])
def test_times_in_any_spelling_give_the_right_minute(tmp_path, units, values, more):
    path = write(tmp_path / "f.nc", {**regular(), "time": (("time",), values,
                                                           {"units": units, **more})}, "NETCDF4")
    currents = json.loads(ask(path, "status", "--resolution", 500).stdout)["currents"]
    assert (currents["from"], currents["to"]) == (START, START + 7200)


def test_fvcoms_exact_times_count_and_need_not_be_even(tmp_path):
    minutes, since = np.array([1, 8, 121]), {"units": "days since 1858-11-17 00:00:00"}
    path = write(tmp_path / "f.nc", {
        **fvcom(), "time": (("time",), np.float32(60453 + minutes / 1440), since),
        "Itime": (("time",), np.full(3, 60453), since), "Itime2": (("time",), minutes * 60000, {})})
    assert current_in(path, "--depth", 12, hours=8 / 60) == approx(truth(*WHERE, 1, 12), abs=CLOSE)


def test_a_file_with_one_time_or_none_holds_for_ever(tmp_path):
    timeless = {name: (axes[1:], values[1], known) if "time" in axes else (axes, values, known)
                for name, (axes, values, known) in without(regular(), "time").items()}
    for model in picked(regular(), "time", [1]), timeless:
        assert current_in(write(tmp_path / "f.nc", model), hours=9000) == approx(
            truth(*WHERE, 1), abs=CLOSE)


def test_the_configuration_names_the_variables_and_their_unit(tmp_path):
    model = changed(regular(), "uo vo", lambda v: v * 100, standard_name=None, units=None)
    path = write(tmp_path / "f.nc", {**regular(), "p": model["uo"], "q": model["vo"],
                                     **changed({"uo": regular()["uo"]}, "uo", np.zeros_like)})
    config = tmp_path / "evorond.yaml"
    config.write_text(f"currents: {{file: {path}, variables: [p, q], unit: cm/s}}")
    assert current_in(path, "--config", config) == expected()


def test_without_a_unit_it_is_metres_a_second_with_a_warning(tmp_path):
    path = write(tmp_path / "f.nc", changed(regular(), "uo vo", units=None))
    done = ask(path, "flow", "--resolution", 500)
    assert velocity_of(json.loads(done.stdout)) == expected()
    assert "uo names no unit" in done.stderr and "currents.unit" in done.stderr


@pytest.mark.parametrize("name", ["cmems.nc", "hfradar.nc", "norkyst.nc", "roms_wcofs.nc",
                                  "roms_fjords.nc", "fvcom_sf.nc", "rtofs_saildocs.grb",
                                  "s111_dcf2.h5", "s111_dcf3.h5"])
def test_real_forecasts_give_what_other_programs_read(real_data, tmp_path, name):
    answers = "expected.csv" if name.endswith(".nc") else "expected_grib_s111.csv"
    with open(real_data(f"currents/{answers}")) as file:
        rows = [row for row in csv.DictReader(file) if row["file"] == name]
    assert rows
    for row in rows:
        area = write_box(tmp_path / "area.geojson", -900, -900, 900, 900,
                         Site(float(row["lat"]), float(row["lon"])))
        flow = ctl_json("flow", "--fleet", "-", "--currents", real_data(f"currents/{name}"),
                        "--depth", row["depth"], "--at", row["time"], "--cruise-speed", 1,
                        "--area", area, "--resolution", 200,
                        input=f"id,lat,lon\na,{row['lat']},{row['lon']}\n")
        known = float(row["u"]), float(row["v"])
        assert math.dist(velocity_of(flow), known) < 0.03 + 0.1 * math.hypot(*known), row


def test_a_lone_peak_keeps_its_height(tmp_path):
    east, north, faces = triangles()
    model = changed(fvcom(), "u v", lambda v: 0 * v + (np.arange(len(faces)) == 64))
    area = write_box(tmp_path / "area.geojson", -4000, -4000, 4000, 4000)
    assert current_in(write(tmp_path / "f.nc", model), "--area", area,
                      where=(east[faces[64]].mean(), north[faces[64]].mean())) == approx(
                          (1, 1), abs=CLOSE)


@pytest.mark.parametrize("model", [fvcom, schism, roms])
def test_a_window_in_a_corner_gives_what_the_whole_gives(tmp_path, model):
    area = write_box(tmp_path / "area.geojson", 1450, 2050, 1550, 2150)
    assert current_in(write(tmp_path / "f.nc", model()), "--area", area, "--depth", 12,
                      where=(1500, 2100), resolution=10) == approx(truth(1500, 2100, WHEN, 12),
                                                                   abs=CLOSE)
