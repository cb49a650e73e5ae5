"""One known current, written down as each kind of ocean model would write it.

A model is a dict of variables, each (dimensions, stored numbers, attributes), which a test may
change before it writes them.
"""

import json
import math
from dataclasses import dataclass

import netCDF4
import numpy as np

from harness import ctl

START = 1_716_422_400  # 2024-05-23T00:00:00Z
HOURS = np.array([0., 1, 2])
CELL = 500
# A quarter of an hour after the second time, and on no point of any grid.
WHEN, WHERE = 1.25, (330, -190)
EASTWARD = {"standard_name": "eastward_sea_water_velocity", "units": "m s-1"}
NORTHWARD = {"standard_name": "northward_sea_water_velocity", "units": "m s-1"}
LON, LAT = {"units": "degrees_east"}, {"units": "degrees_north"}


@dataclass(frozen=True)
class Site:
    lat: float = 48.5
    lon: float = -123.2

    def metres_in_degree(self):
        squash = 1 - 0.00669438 * math.sin(math.radians(self.lat)) ** 2
        across = math.radians(6378137) / math.sqrt(squash)
        return across * math.cos(math.radians(self.lat)), across * (1 - 0.00669438) / squash

    def degrees(self, east, north):
        """Longitude and latitude. The longitude may run past 180."""
        across, along = self.metres_in_degree()
        return self.lon + east / across, self.lat + north / along

    def metres(self, lon, lat):
        across, along = self.metres_in_degree()
        return ((lon - self.lon + 180) % 360 - 180) * across, (lat - self.lat) * along


HERE = Site()


def truth(east, north, hours, depth=0):
    """Linear, so that interpolation keeps it. Half a cell's slip changes it by over 0.01 m/s."""
    return (0.3 + 1e-4 * east - 5e-5 * north + 0.1 * hours - 0.02 * depth,
            -0.2 + 6e-5 * east + 8e-5 * north - 0.05 * hours + 0.01 * depth)


def over_time(east, north, depth=0):
    """The truth by time, then by whatever axes the arguments have together."""
    rank = np.broadcast(east, north, depth).ndim
    return truth(east, north, HOURS.reshape(-1, *[1] * rank), depth)


def along(u, v, angle):
    """The components along axes that are turned to the left by the angle."""
    return u * np.cos(angle) + v * np.sin(angle), v * np.cos(angle) - u * np.sin(angle)


def hourly(name="time"):
    return {name: ((name,), HOURS, {"units": "hours since 2024-05-23 00:00:00"})}


def cells(count):
    return (np.arange(count) - (count - 1) / 2) * CELL


def turned(x, y, angle):
    return along(x[None, :], y[:, None], -angle)


def regular(site=HERE, depths=None):
    """13 by 11 points, as CMEMS writes them."""
    lon, lat = site.degrees(cells(13), cells(11))
    model = {**hourly(), "lon": (("lon",), lon, LON), "lat": (("lat",), lat, LAT)}
    axes, depth = ("time", "lat", "lon"), 0
    if depths is not None:
        model["depth"] = (("depth",), np.array(depths, float), {"units": "m", "positive": "down"})
        axes, depth = ("time", "depth", "lat", "lon"), np.reshape(depths, (-1, 1, 1))
    u, v = over_time(*turned(cells(13), cells(11), 0), depth)
    return {**model, "uo": (axes, u, EASTWARD), "vo": (axes, v, NORTHWARD)}


def curvilinear(angle=0.7, is_along_grid=False):
    east, north = turned(cells(13), cells(11), angle)
    lon, lat = HERE.degrees(east, north)
    u, v = along(*over_time(east, north), angle * is_along_grid)
    names = [{**EASTWARD, "standard_name": f"sea_water_{axis}_velocity"} for axis in "xy"]
    u_name, v_name = names if is_along_grid else (EASTWARD, NORTHWARD)
    return {**hourly(), "nav_lon": (("y", "x"), lon, LON), "nav_lat": (("y", "x"), lat, LAT),
            "uo": (("time", "y", "x"), u, u_name), "vo": (("time", "y", "x"), v, v_name)}


def floor_depth(east, north):
    return 40 + east / 200 + north / 400


def roms(transform=2, sides=slice(1, -1), angle=0.6):
    """A staggered, turned grid with levels that follow the floor. It keeps these of the sides."""
    s = (np.arange(8) + 0.5) / 8 - 1
    stretching, hc = (1 - np.cosh(3 * s)) / (np.cosh(3) - 1), 10
    if transform == 1:
        stretching = np.sinh(3 * s) / np.sinh(3)
    model = {**hourly("ocean_time"), "s_rho": (("s_rho",), s, {"positive": "up"}),
             "Cs_r": (("s_rho",), stretching, {}), "hc": ((), np.array(hc), {}),
             "theta_s": ((), np.array(3.), {}), "theta_b": ((), np.array(0.), {}),
             "Vtransform": ((), np.array(transform, "i4"), {})}
    s, stretching = s[:, None, None], stretching[:, None, None]
    for point, x, y in (("rho", cells(13), cells(11)), ("u", cells(14)[sides], cells(11)),
                        ("v", cells(13), cells(12)[sides])):
        axes = (f"eta_{point}", f"xi_{point}")
        east, north = turned(x, y, angle)
        lon, lat = HERE.degrees(east, north)
        h = floor_depth(east, north)
        model |= {f"lon_{point}": (axes, lon, LON), f"lat_{point}": (axes, lat, LAT)}
        if point == "rho":
            model |= {"h": (axes, h, {"units": "meter"}), "mask_rho": (axes, h * 0 + 1, {}),
                      "angle": (axes, h * 0 + angle, {"units": "radians"})}
            continue
        z = hc * s + (h - hc) * stretching if transform == 1 else (
            h * (hc * s + h * stretching) / (hc + h))
        model[point] = (("ocean_time", "s_rho", *axes),
                        along(*over_time(east, north, -z), angle)["uv".index(point)],
                        {"long_name": f"{point}-momentum component", "units": "meter second-1"})
    return model


def triangles():
    """The east and north of the nodes, and the three nodes of each triangle, from 0."""
    east, north = (part.ravel() for part in turned(cells(13), cells(11), 0.3))
    corner = np.arange(13 * 11).reshape(11, 13)[:-1, :-1].ravel()[:, None]
    return east, north, np.concatenate([corner + [0, 1, 14], corner + [0, 13, 14]]).astype("i4")


def fvcom():
    east, north, faces = triangles()
    lon, lat = HERE.degrees(east, north)
    sigma, h = -(np.arange(5)[:, None] + 0.5) / 5, floor_depth(east, north)
    u, v = over_time(east[faces].mean(1), north[faces].mean(1), -sigma * h[faces].mean(1))
    axes = ("time", "siglay", "nele")
    return {**hourly(), "lon": (("node",), lon % 360, LON), "lat": (("node",), lat, LAT),
            "lonc": (("nele",), lon[faces].mean(1), LON),
            "latc": (("nele",), lat[faces].mean(1), LAT),
            "nv": (("three", "nele"), faces.T + 1, {}), "h": (("node",), h, {}),
            "siglay": (("siglay", "node"), sigma + 0 * h,
                       {"standard_name": "ocean_sigma/general_coordinate", "positive": "up"}),
            "u": (axes, u, EASTWARD), "v": (axes, v, NORTHWARD),
            "ua": (("time", "nele"), u.mean(1), {"long_name": "Vertically Averaged x-velocity"}),
            "va": (("time", "nele"), v.mean(1), {"long_name": "Vertically Averaged y-velocity"})}


def adcirc():
    east, north, faces = triangles()
    lon, lat = HERE.degrees(east, north)
    u, v = over_time(east, north)
    return {"time": (("time",), HOURS * 3600,
                     {"units": "seconds since 2024-05-23 00:00:00        ! NCDATE - BASE_DATE"}),
            "x": (("node",), lon, LON), "y": (("node",), lat, LAT),
            "element": (("nele", "nvertex"), faces + 1, {"start_index": 1}),
            "u-vel": (("time", "node"), u, {"standard_name": "eastward_water_velocity",
                                            "units": "m s-1", "_FillValue": -99999.}),
            "v-vel": (("time", "node"), v, {"standard_name": "northward_water_velocity",
                                            "units": "m s-1", "_FillValue": -99999.})}


def schism():
    """Both components in one variable, with levels from the floor up, and a spare corner."""
    east, north, faces = triangles()
    lon, lat = HERE.degrees(east, north)
    z = floor_depth(east, north)[:, None] * np.linspace(-1, 0, 5)
    nodes, layers = "nSCHISM_hgrid_node", "nSCHISM_vgrid_layers"
    velocity = np.stack(over_time(east[:, None], north[:, None], -z), -1)
    return {**hourly(), "SCHISM_hgrid_node_x": ((nodes,), lon, LON),
            "SCHISM_hgrid_node_y": ((nodes,), lat, LAT),
            "SCHISM_hgrid_face_nodes": (("face", "corner"), np.c_[faces + 1, faces[:, 0] * 0 - 1],
                                        {"start_index": 1}),
            "zcor": (("time", nodes, layers), np.array([z] * 3), {}),
            "hvel": (("time", nodes, layers, "two"), velocity, {"units": "m/s"})}


def ugrid():
    """Squares, numbered from 0, with the values on the faces and coordinates on the edges too."""
    east, north, _ = triangles()
    lon, lat = HERE.degrees(east, north)
    faces = np.arange(143, dtype="i4").reshape(11, 13)[:-1, :-1].reshape(-1, 1) + [0, 1, 14, 13]
    u, v = over_time(east[faces].mean(1), north[faces].mean(1))
    return {**hourly(), "edge_x": (("b",), lon[:50], LON), "edge_y": (("b",), lat[:50], LAT),
            "net": ((), np.array(0), {"cf_role": "mesh_topology", "node_coordinates": "px py",
                                      "face_node_connectivity": "links"}),
            "px": (("a",), lon, LON), "py": (("a",), lat, LAT), "links": (("c", "d"), faces, {}),
            "net_ucx": (("time", "c"), u, EASTWARD), "net_ucy": (("time", "c"), v, NORTHWARD)}


def without(model, *names):
    return {name: variable for name, variable in model.items() if name not in names}


def changed(model, names, values=lambda old: old, **attributes):
    """New values and attributes for the space-separated names. None removes an attribute."""
    model = dict(model)
    for name in names.split():
        axes, old, known = model[name]
        kept = {key: value for key, value in {**known, **attributes}.items() if value is not None}
        model[name] = (axes, np.asarray(values(old)), kept)
    return model


def picked(model, axis, indices):
    return {name: (axes, values.take(indices, axes.index(axis)) if axis in axes else values, known)
            for name, (axes, values, known) in model.items()}


def reordered(model, *order):
    def reorder(axes, values, known):
        new = sorted(axes, key=order.index)
        return tuple(new), values.transpose([axes.index(axis) for axis in new]), known

    return {name: reorder(*variable) for name, variable in model.items()}


def write(path, model, kind="NETCDF3_64BIT_OFFSET", unlimited=(), **attributes):
    with netCDF4.Dataset(path, "w", format=kind) as file:
        file.setncatts(attributes)
        for name, (axes, values, known) in model.items():
            for axis, length in zip(axes, values.shape):
                if axis not in file.dimensions:
                    file.createDimension(axis, None if axis in unlimited else length)
            stored = "i4" if values.dtype == "i8" and kind != "NETCDF4" else values.dtype
            variable = file.createVariable(name, stored, axes, zlib=kind == "NETCDF4",
                                           fill_value=known.get("_FillValue"))
            variable.set_auto_maskandscale(False)
            variable.setncatts(without(known, "_FillValue"))
            variable[...] = values
    return path


def write_box(path, west, south, east, north, site=HERE):
    corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
    path.write_text(json.dumps({"type": "Polygon",
                                "coordinates": [[site.degrees(*corner) for corner in corners]]}))
    return path


def ask(path, *arguments, where=WHERE, hours=WHEN, site=HERE, **options):
    """Asks about a vehicle at the origin, where the plane's east is the true one."""
    lon, lat = site.degrees(*where)
    return ctl("--fleet", "-", "--currents", path, "--cruise-speed", 1, "--json",
               "--at", round(START + hours * 3600), *arguments,
               input=f"id,lat,lon\na,{lat},{lon}\n", **options)


def velocity_of(flow):
    toward = math.radians(flow["toward"])
    return flow["speed"] * math.sin(toward), flow["speed"] * math.cos(toward)


def current_in(path, *arguments, resolution=200, **options):
    done = ask(path, "flow", "--resolution", resolution, *arguments, **options)
    return velocity_of(json.loads(done.stdout))


def assert_reads(path, depth=0, warning=None, read=None):
    """It gives the truth at that depth, or at `read`, with that warning or none."""
    done = ask(path, "flow", "--resolution", 500, "--depth", depth)
    known = truth(*WHERE, WHEN, depth if read is None else read)
    assert math.dist(velocity_of(json.loads(done.stdout)), known) < 0.004, (done.stdout, known)
    assert warning in done.stderr if warning else not done.stderr, done.stderr
