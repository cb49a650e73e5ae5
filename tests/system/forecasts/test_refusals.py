"""Files that cannot be used, and a helper that is missing, dies or hangs."""

import gzip
import json
import os
import signal
import socket

import h5py
import netCDF4
import numpy as np
import pytest
from pytest import approx

from fleets import assert_one_line
from harness import BUILD, ctl, wait_for
from models import (EASTWARD, HERE, LAT, LON, NORTHWARD, Site, ask, changed,
                    current_in, fvcom, picked, regular, roms, truth, velocity_of, without, write,
                    write_box)


def assert_refused(path, *parts, arguments=(), **options):
    assert_one_line(ask(path, "flow", *arguments, expect=2, **options), str(path), *parts)


def with_ensemble():
    return {name: (("member", *axes), np.array([values] * 2), known) if name in ("uo", "vo")
            else (axes, values, known) for name, (axes, values, known) in regular().items()}


def unwritten_end():
    return changed(regular(), "uo vo", lambda v: np.r_[v[:2], v[2:] * 0 + 9.969209968386869e36])


MODELS = {
    "could be any of uo, twin; name the two components with currents.variables":
        lambda: {**regular(), "twin": regular()["uo"]},
    "currents.variables, from: uo, vo":
        lambda: changed(regular(), "uo vo", standard_name="eastward_wind"),
    "no variable is marked as eastward_sea_water_velocity":
        lambda: changed(regular(), "uo vo", standard_name="", long_name="Stokes drift"),
    "360_day": lambda: changed(regular(), "time", calendar="360_day"),
    "months since": lambda: changed(regular(), "time", units="months since 2024-05-01"),
    "time 3 of 3 is missing": lambda: changed(regular(), "time", _FillValue=2.),
    "times end in 0": lambda: changed(regular(), "time", lambda hours: hours * [1, 1, 0]),
    "no values from 2024-05-23T02:00:00Z on": unwritten_end,
    "no values in or near the water": lambda: changed(regular(), "uo", lambda u: u * np.nan),
    "the limit is 15 m/s": lambda: changed(regular(), "uo vo", lambda v: v * 100),
    "not a known unit of speed": lambda: changed(regular(), "uo vo", units="m3 s-1"),
    "no longitudes and latitudes": lambda: without(regular(), "lon"),
    "does not cover the water": lambda: regular(Site(10, 10)),
    "at least 2 by 2": lambda: picked(regular(), "lat", [5]),
    'vary along "member"': with_ensemble,
    "whose depth (h) is not in the file": lambda: without(roms(), "h"),
    "does not say how deep": lambda: without(roms(), "hc"),
    "nv names the node 144": lambda: changed(fvcom(), "nv", lambda nodes: nodes + 1),
    "neither a grid nor a mesh": lambda: without(fvcom(), "nv"),
}


@pytest.mark.parametrize("cause", MODELS)
def test_a_forecast_that_cannot_be_used_is_refused_with_the_cause(tmp_path, cause):
    assert_refused(write(tmp_path / "f.nc", MODELS[cause]()), cause, arguments=["--depth", 5])


@pytest.mark.parametrize("content, cause", [
    (b"GRIB\0\0\0\2" + bytes(100), "GRIB"), (b"", "empty"), (b"\x89HD", "cut short"),
    (b"\n<!DOCTYPE html>\n<title>404</title>", "HTML"), (gzip.compress(b"CDF\1"), "gzip"),
    (b"CDF\1" + b"\xff" * 100, "damaged"), (b"\x89HDF\r\n\x1a\n" + bytes(999), "damaged")])
def test_another_kind_of_file_is_named(tmp_path, content, cause):
    (tmp_path / "f.nc").write_bytes(content)
    assert_refused(tmp_path / "f.nc", cause)


@pytest.mark.parametrize("kind, unlimited", [
    ("NETCDF3_CLASSIC", []), ("NETCDF3_64BIT_OFFSET", ["time"]), ("NETCDF3_64BIT_DATA", ["time"]),
    ("NETCDF4", [])])
def test_a_file_that_lacks_even_one_byte_is_cut_short(tmp_path, kind, unlimited):
    path = write(tmp_path / "f.nc", regular(), kind, unlimited)
    for size in path.stat().st_size - 1, 60:
        os.truncate(path, size)
        assert_refused(path, "cut short")


@pytest.mark.parametrize("node", ["/", "uo"])
def test_an_attribute_with_the_longest_name_that_hdf5_allows_is_refused(tmp_path, node):
    path = write(tmp_path / "f.nc", regular(), "NETCDF4")
    with h5py.File(path, "r+") as file:
        file[node].attrs["n" * 65534] = 1
    assert_refused(path, "NC_MAX_NAME exceeded")


def test_a_file_that_its_writer_still_has_open_is_refused(tmp_path):
    with netCDF4.Dataset(write(tmp_path / "f.nc", regular(), "NETCDF4"), "a"):
        assert_refused(tmp_path / "f.nc", "still being written")


def test_a_pipe_and_a_directory_are_refused_without_waiting(tmp_path):
    os.mkfifo(tmp_path / "f.nc")
    assert_refused(tmp_path / "f.nc", "a pipe")
    assert_refused(tmp_path, "a directory")


def test_a_path_is_never_taken_for_a_url(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/f.nc"
        assert_refused(url, "not from a URL", cwd=tmp_path)
        (tmp_path / url).parent.mkdir(parents=True)
        write(tmp_path / "f.nc", regular()).rename(tmp_path / url)
        ctl("shore", url, cwd=tmp_path)
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_of_a_huge_file_only_the_window_is_read_and_a_huge_window_is_refused(tmp_path):
    """It would hold 150 GB, were it filled in."""
    path = tmp_path / "f.nc"
    lon, lat = np.arange(-180, 180, 0.005), np.arange(-80, 80, 0.005)
    write(path, {"time": (("time",), np.arange(8.), regular()["time"][2]),
                 "lon": (("lon",), lon, LON), "lat": (("lat",), lat, LAT)}, "NETCDF4")
    row, column = np.searchsorted(lat, HERE.lat), np.searchsorted(lon, HERE.lon)
    with netCDF4.Dataset(path, "a") as file:
        for name, attributes in ("u", EASTWARD), ("v", NORTHWARD):
            variable = file.createVariable(name, "f4", ("time", "lat", "lon"),
                                           chunksizes=(1, 50, 50))
            variable.setncatts(attributes)
            variable[:, row - 20:row + 20, column - 20:column + 20] = 0.25
    area = write_box(tmp_path / "area.geojson", -2000, -2000, 2000, 2000)
    assert current_in(path, "--area", area) == approx((0.25, 0.25), abs=1e-4)
    assert_one_line(ctl("shore", path, expect=None), "limit is 100,000,000", "give an origin")
    assert_one_line(ask(path, "flow", site=Site(70, 0), expect=None), "limit is 100,000,000")


def with_helper(folder, script):
    helper = folder / "evoron-forecast"
    helper.write_text(f"#!/bin/sh\n{script}\n")
    helper.chmod(0o755)
    return {**os.environ, "EVORON_HELPERS": str(folder)}


def test_without_the_helper_the_error_says_what_to_install(tmp_path):
    assert_refused(write(tmp_path / "f.nc", regular()), "install libnetcdf-dev",
                   env={**os.environ, "EVORON_HELPERS": str(tmp_path)})


@pytest.mark.parametrize("script, cause", [
    ("kill -BUS $$", "died on it (Bus error)"), ("echo 1234567890", "garbled"),
    ("exit 127", "install libnetcdf"),
    pytest.param("exec sleep 600", "no progress for 10 s", marks=pytest.mark.slow),
    (f"touch -d 2001-01-01 /dev/stdin; exec {BUILD}/evoron-forecast $1", "changed while")])
def test_whatever_befalls_the_helper_the_error_names_it(tmp_path, script, cause):
    path = write(tmp_path / "f.nc", regular())
    assert_one_line(ask(path, "flow", env=with_helper(tmp_path, script), expect=None), cause)


def start_on(swarm, path, id="a", **options):
    return swarm.start(id, (0, 0), origin={"lat": HERE.lat, "lon": HERE.lon}, cruise_speed=1,
                       resolution=200, currents={"file": path}, **options)


def test_a_half_written_file_leaves_the_old_one_in_force(swarm, tmp_path):
    path = write(tmp_path / "f.nc", picked(regular(), "time", [0]))
    daemon = start_on(swarm, path)
    newer = write(tmp_path / "newer.nc", picked(regular(), "time", [2])).read_bytes()
    path.write_bytes(newer[:len(newer) // 2])
    daemon.reload()
    daemon.await_warning("cut short")
    assert velocity_of(daemon.call("flow")) == approx(truth(0, 0, 0), abs=0.003)
    path.write_bytes(newer)
    daemon.reload()
    wait_for(lambda: velocity_of(daemon.call("flow")) == approx(truth(0, 0, 2), abs=0.003)
             and not daemon.call("status")["warnings"], "the whole file to be read")


def test_a_daemon_answers_and_stops_while_its_helper_hangs(swarm, tmp_path):
    hung = tmp_path / "hung"
    script = f"[ -e {hung} ] && echo $$ >{hung} && exec sleep 600\nexec {BUILD}/evoron-forecast $1"
    daemon = start_on(swarm, write(tmp_path / "f.nc", picked(regular(), "time", [0])),
                      env=with_helper(tmp_path, script))
    hung.touch()
    daemon.reload()
    helper = int(wait_for(hung.read_text, "the helper to hang"))
    assert daemon.call("cell")["area"] > 0
    daemon.stop(signal.SIGTERM)
    assert "no progress" not in daemon.log and not os.path.exists(f"/proc/{helper}")


def test_the_digest_follows_the_content_and_the_depth_but_not_the_format(tmp_path):
    area = write_box(tmp_path / "area.geojson", -2000, -2000, 2000, 2000)

    def digest(name, model, kind="NETCDF4", depth=0):
        path = write(tmp_path / name, model, kind)
        status = ask(path, "status", "--depth", depth, "--resolution", 500, "--area", area)
        return json.loads(status.stdout)["digest"]

    first = digest("a.nc", regular())
    assert first == digest("b.nc", regular(), "NETCDF3_CLASSIC")
    assert first != digest("c.nc", regular(), depth=1)
    assert first != digest("d.nc", changed(regular(), "vo", lambda v: v + 0.01))
    assert first != digest("f.nc", changed(regular(), "lon", lambda lon: lon + 0.001))
    assert first != digest("e.nc", changed(regular(), "time", lambda hours: hours * 2))
