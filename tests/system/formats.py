"""The current of models.py, written as GRIB and as S-111."""

from ctypes import CDLL, POINTER, byref, c_double, c_long, c_size_t, c_void_p, string_at

import h5py
import numpy as np

from models import HERE, HOURS, cells, over_time, regular, truth, turned, without, write

# Debian's Python package for ecCodes points every PROJ in its environment at a missing folder.
ECCODES = CDLL("libeccodes.so")
ECCODES.codes_grib_handle_new_from_samples.restype = POINTER(c_void_p)
KNOT = 1852 / 3600
MISSING = 9999.
# The keys that name each parameter, in each edition.
PARAMETERS = {
    1: {name: {"table2Version": 2, "indicatorOfParameter": number} for name, number in dict(
        u=49, v=50, speed=48, direction=47, wind_u=33, wind_v=34, waves=100).items()},
    2: {name: dict(zip(("discipline", "parameterCategory", "parameterNumber"), numbers))
        for name, numbers in dict(u=(10, 1, 2), v=(10, 1, 3), speed=(10, 1, 1),
                                  direction=(10, 1, 0), wind_u=(0, 2, 2), wind_v=(0, 2, 3),
                                  waves=(10, 0, 3)).items()},
}


def polar(u, v):
    return np.hypot(u, v), np.degrees(np.arctan2(u, v)) % 360


def regular_grid(step=0.005, **keys):
    """13 by 11 points, from the north-west unless the keys say otherwise."""
    lons = np.array([-6, 6])[::-1 if keys.get("iScansNegatively") else 1] * step + HERE.lon
    lats = np.array([5, -5])[::-1 if keys.get("jScansPositively") else 1] * step + HERE.lat
    return {"Ni": 13, "Nj": 11, "iDirectionIncrementInDegrees": step,
            "jDirectionIncrementInDegrees": step, **keys,
            **{f"{axis}Of{end}GridPointInDegrees": float(value)
               for axis, ends in (("longitude", lons), ("latitude", lats))
               for end, value in zip(("First", "Last"), ends)}}


def regular_places(grid):
    """The east and north of its points, in their order."""
    lon, lat = np.meshgrid(*(np.linspace(grid[f"{axis}OfFirstGridPointInDegrees"],
                                         grid[f"{axis}OfLastGridPointInDegrees"], grid[count])
                             for axis, count in (("longitude", "Ni"), ("latitude", "Nj"))))
    order = "F" if grid.get("jPointsAreConsecutive") else "C"
    return HERE.metres(lon.ravel(order), lat.ravel(order))


def set_key(handle, key, value):
    if isinstance(value, str):
        return ECCODES.codes_set_string(handle, key, value.encode(), byref(c_size_t(len(value))))
    if isinstance(value, np.ndarray):
        setter = ECCODES.codes_set_long_array if key == b"pl" else ECCODES.codes_set_double_array
        return setter(handle, key, value.ctypes, c_size_t(value.size))
    if isinstance(value, float):
        return ECCODES.codes_set_double(handle, key, c_double(value))
    return ECCODES.codes_set_long(handle, key, c_long(value))


def message(edition, name, hours, values, grid, sample="regular_ll_sfc", **keys):
    handle = ECCODES.codes_grib_handle_new_from_samples(None, f"{sample}_grib{edition}".encode())
    for key, value in {"centre": 7, **PARAMETERS[edition][name], "dataDate": 20240523,
                       "dataTime": 0, "step": int(hours), **grid, "bitsPerValue": 16,
                       "bitmapPresent": int(np.isnan(values).any()), **keys,
                       "values": np.nan_to_num(values, nan=MISSING)}.items():
        assert set_key(handle, key.encode(), value) == 0, key
    start, size = c_void_p(), c_size_t()
    ECCODES.codes_get_message(handle, byref(start), byref(size))
    content = string_at(start, size.value)
    ECCODES.codes_handle_delete(handle)
    return content


def messages(edition, names=("u", "v"), grid=None, change=lambda u, v: (u, v), depth=0, **keys):
    """All the times of one name come before those of the next."""
    grid = grid or regular_grid()
    if depth:
        keys |= {"typeOfLevel": "depthBelowSea", "level": depth}
    return [message(edition, name, hours, change(*truth(*regular_places(grid), hours, depth))[i],
                    grid, **keys) for i, name in enumerate(names) for hours in HOURS]


def joined(first, second):
    """Two messages of edition 2 as one, as NOAA packs its vectors: with one grid and one bitmap."""
    body, at = first[16:-4], 16
    while at < len(second) - 4:
        section = second[at:at + int.from_bytes(second[at:at + 4], "big")]
        at += len(section)
        if section[4] >= 4:
            body += b"\0\0\0\6\6\xfe" if section[4:6] == b"\6\0" else section
    return first[:8] + (20 + len(body)).to_bytes(8, "big") + body + b"7777"


def records(**members):
    return np.rec.fromarrays([np.float32(values) for values in members.values()],
                             names=list(members))


def s111(is_grid=True, is_wet=lambda east, north: east == east):
    """Each path of the file, with its attributes or its table."""
    east, north = turned(cells(13), cells(11), 0 if is_grid else 0.3)
    lon, lat = HERE.degrees(east, north)
    speed, direction = (np.where(is_wet(east, north), part, -9999.)
                        for part in polar(*np.divide(over_time(east, north), KNOT)))
    first = "SurfaceCurrent/SurfaceCurrent.01"
    formats = h5py.enum_dtype({"regularGrid": 2, "ungeorectifiedGrid": 3}, "u1")
    nodes = {
        "/": {"productSpecification": "INT.IHO.S-111.2.0", "horizontalCRS": 4326},
        "Group_F/SurfaceCurrent": np.array(
            [("surfaceCurrentSpeed", "knot", "-9999.00"),
             ("surfaceCurrentDirection", "degree", "-9999.0")],
            [(name, "S32") for name in ("code", "uom.name", "fillValue")]),
        "SurfaceCurrent": {"dataCodingFormat": np.array(2 if is_grid else 3, formats),
                           "sequencingRule.scanDirection": "longitude,latitude"},
        first: {"dateTimeOfFirstRecord": "20240523T000000Z", "timeRecordInterval": 3600,
                "numGRP": 3, "gridOriginLongitude": lon[0, 0], "gridOriginLatitude": lat[0, 0],
                "gridSpacingLongitudinal": lon[0, 1] - lon[0, 0], "numPointsLongitudinal": 13,
                "gridSpacingLatitudinal": lat[1, 0] - lat[0, 0], "numPointsLatitudinal": 11,
                "westBoundLongitude": lon.min(), "eastBoundLongitude": lon.max(),
                "southBoundLatitude": lat.min(), "northBoundLatitude": lat.max()}}
    kept = ... if is_grid else is_wet(east, north)
    if not is_grid:
        nodes[f"{first}/Positioning/geometryValues"] = records(latitude=lat[kept],
                                                               longitude=lon[kept])
    for i in range(len(HOURS)):
        nodes[f"{first}/Group_00{i + 1}"] = {"timePoint": np.bytes_(f"20240523T0{i}0000Z")}
        nodes[f"{first}/Group_00{i + 1}/values"] = records(
            surfaceCurrentDirection=direction[i][kept], surfaceCurrentSpeed=speed[i][kept],
            speedUncertainty=speed[i][kept] * 0)
    return nodes


def write_hdf5(path, nodes):
    with h5py.File(path, "w") as file:
        for name, node in nodes.items():
            if isinstance(node, dict):
                file.require_group(name).attrs.update(node)
            else:
                file[name] = node
    return path


def projected(**mapping):
    """The regular model, with only x and y in the UTM zone of HERE."""
    model = without(regular(), "lon", "lat")
    return {**model, "crs": ((), np.array(0), mapping or {"epsg_code": "EPSG:32610"}),
            "x": (("lon",), 485225.6 + cells(13), {"units": "m"}),
            "y": (("lat",), 5371894.9 + cells(11), {"units": "m"})}


def write_each_kind(folder):
    """A forecast for each library that the helper uses."""
    (folder / "grib").write_bytes(b"".join(messages(2)))
    return {"plain": write(folder / "plain", regular(), "NETCDF4"),
            "projected": write(folder / "projected", projected()), "grib": folder / "grib",
            "s111": write_hdf5(folder / "s111", s111(is_grid=False))}
