"""Made-up water and currents, drawn in metres round an origin on the equator."""

import json
import math
import time
from datetime import datetime, timezone

import netCDF4
import numpy
from shapely.geometry import shape
from shapely.ops import unary_union

from fleets import write_csv

ORIGIN = {"lat": 0, "lon": 10}
# At the equator, and good to a centimetre within 10 km.
METRES_IN_DEGREE = {"east": 111319.49, "north": 110574.28}
# When every made-up file begins.
START = 1_700_000_400

# 2 km by 1 km. A wall 2 m thick hangs from the north shore, and leaves a gap of 100 m in the south.
WALLED_BAY = [(-1000, -500), (1000, -500), (1000, 500), (1, 500), (1, -400), (-1, -400), (-1, 500),
              (-1000, 500)]
# No route leads to it from the bay.
POND = [(1200, -100), (1400, -100), (1400, 100), (1200, 100)]


def iso(seconds):
    return datetime.fromtimestamp(seconds, timezone.utc).strftime("%Y-%m-%dT%H:%M:%SZ")


def offset_to(date):
    """The `currents.offset` that makes it that date now."""
    return date - math.floor(time.time())


def degrees(east, north):
    return [ORIGIN["lon"] + east / METRES_IN_DEGREE["east"], north / METRES_IN_DEGREE["north"]]


def write_area(path, *rings):
    pieces = [[[degrees(*point) for point in [*ring, ring[0]]]] for ring in rings]
    path.write_text(json.dumps({"type": "MultiPolygon", "coordinates": pieces}))
    return path


def write_tide(path, *rows):
    """Each row is (seconds after START, eastward, northward)."""
    return write_csv(path, [(iso(START + after), u, v) for after, u, v in rows],
                     ("time", "u (m/s)", "v (m/s)"))


def write_currents(path, current, reach=(2000, 1000), step=100, times=(0, 3600), origin=ORIGIN):
    """A CF forecast of current(east, north, seconds after START), which gives NaN for land."""
    east, north = (numpy.arange(-half, half + step / 2, step) for half in reach)
    shrink = math.cos(math.radians(origin["lat"]))
    axes = {
        "time": ("time", "seconds since 1970-01-01", START + numpy.array(times)),
        "lat": ("latitude", "degrees_north", origin["lat"] + north / METRES_IN_DEGREE["north"]),
        "lon": ("longitude", "degrees_east",
                origin["lon"] + east / METRES_IN_DEGREE["east"] / shrink),
    }
    after, north, east = numpy.meshgrid(times, north, east, indexing="ij")
    with netCDF4.Dataset(path, "w", format="NETCDF3_64BIT_OFFSET") as file:
        for name, (standard_name, units, values) in axes.items():
            file.createDimension(name, len(values))
            axis = file.createVariable(name, "f8", (name,))
            axis.setncatts({"standard_name": standard_name, "units": units})
            axis[:] = values
        for way, values in zip(("eastward", "northward"), current(east, north, after)):
            velocity = file.createVariable(way, "f4", tuple(axes))
            velocity.setncatts({"standard_name": f"{way}_sea_water_velocity", "units": "m s-1"})
            velocity[:] = values + 0 * east
    return path


def gyres(peak, width):
    """Whirls, each `width` metres across, that turn round once a tide."""
    def current(east, north, after):
        x, y = east * math.pi / width, north * math.pi / width
        strength = peak * numpy.cos(2 * math.pi * after / 44712)
        return -strength * numpy.sin(x) * numpy.cos(y), strength * numpy.cos(x) * numpy.sin(y)

    return current


def shape_of(polygon):
    return shape({"type": "MultiPolygon", "coordinates": polygon})


def misfit(polygons, water):
    """The share of the water that is in none of the polygons, or in several."""
    shapes = [shape_of(polygon) for polygon in polygons]
    union = unary_union(shapes)
    overlaps = sum(each.area for each in shapes) - union.area
    return (overlaps + union.symmetric_difference(shape_of(water)).area) / shape_of(water).area
