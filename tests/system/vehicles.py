"""Made-up vehicles, and what their trips cost, worked out with no code of Evoron's."""

import heapq
import json
import math

import numpy
from shapely.geometry import LineString
from shapely.geometry.polygon import orient
from shapely.prepared import prep

from fleets import write_csv, write_fleet
from harness import QUICK
from seas import ORIGIN, WALLED_BAY, degrees, write_area

BOAT = {"speed": 1.5, "power": 75, "hotel_load": 25, "top_speed": 2}
GLIDER = {"speed": 0.35, "power": 1.5, "hotel_load": 0.5}
LAUNCH = {"speed": 4, "power": 3000, "hotel_load": 150, "top_speed": 6}
SUBMERSIBLE = {"speed": 1.2, "power": 60, "hotel_load": 30, "exponent": 2}


def write_vehicles(folder, vehicles):
    keys = list(dict.fromkeys(key for vehicle in vehicles.values() for key in vehicle))
    rows = [(id, *(vehicle.get(key, "") for key in keys)) for id, vehicle in vehicles.items()]
    return write_csv(folder / "vehicles.csv", rows, ("id", *keys))


def write_water(folder, water):
    """Of a polygon in metres."""
    rings = [[degrees(*point) for point in ring.coords]
             for ring in (water.exterior, *water.interiors)]
    path = folder / "water.geojson"
    path.write_text(json.dumps({"type": "Polygon", "coordinates": rings}))
    return path


def described_fleet(folder, water, fleet):
    """The options for a fleet that gives each id a place and a description."""
    return ("--fleet", write_fleet(folder, {id: place for id, (place, _) in fleet.items()}),
            "--vehicles", write_vehicles(folder, {id: kind for id, (_, kind) in fleet.items()}),
            "--area", write_water(folder, water), "--origin", "0,10")


def bay_settings(swarm):
    return {"origin": ORIGIN, "area": write_area(swarm.dir / "bay.geojson", WALLED_BAY),
            "resolution": 20, "gossip": QUICK}


def top_speed(kind):
    return kind.get("top_speed", kind["speed"])


def power(kind, speed):
    propulsion = kind["power"] - kind["hotel_load"]
    return kind["hotel_load"] + propulsion * (speed / kind["speed"]) ** kind.get("exponent", 3)


def leg_cost(kind, metric, flow, start, end):
    """In watt-hours or seconds, by trying many speeds over the ground. The flow is a vector."""
    length = math.dist(start, end)
    if length == 0:
        return 0
    east, north = (end[0] - start[0]) / length, (end[1] - start[1]) / length
    along, across = flow[0] * east + flow[1] * north, flow[0] * north - flow[1] * east
    spare = top_speed(kind) ** 2 - across ** 2
    if spare < 0 or along + math.sqrt(spare) <= 0:
        return math.inf
    if metric == "time":
        return length / (along + math.sqrt(spare))
    ground = numpy.linspace(max(along, 0), along + math.sqrt(spare), 200)[1:]
    return length * (power(kind, numpy.hypot(ground - along, across)) / ground).min() / 3600


def watt_hours_a_metre(kind):
    """In still water."""
    return leg_cost(kind, "energy", (0, 0), (0, 0), (1, 0))


class VisibilityGraph:
    """In a uniform flow, the best route is a taut string, which bends only round headlands."""

    def __init__(self, water):
        self.water = prep(water.buffer(1e-6, resolution=1))
        water = orient(water)
        self.shores = {}
        for ring in (water.exterior, *water.interiors):
            points = ring.coords[:-1]
            for before, point, after in zip(points[-1:] + points, points, points[1:] + points):
                if self.turn(before, point, after) < 0:
                    self.shores[point] = before, after
        self.sights = {point: [other for other in self.headlands_from(point)
                               if self.grazes(other, point)] for point in self.shores}

    @staticmethod
    def turn(a, b, c):
        return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])

    def grazes(self, start, headland):
        before, after = self.shores[headland]
        return self.turn(start, headland, before) * self.turn(start, headland, after) >= 0

    def sees(self, start, end):
        return self.water.covers(LineString([start, end]))

    def headlands_from(self, start):
        return [point for point in self.shores
                if point != start and self.grazes(start, point) and self.sees(start, point)]

    def costs(self, leg, start, targets):
        """`targets` gives each place its headlands_from()."""
        reached, waiting = {}, [(0, start)]
        while waiting:
            cost, point = heapq.heappop(waiting)
            if point not in reached:
                reached[point] = cost
                for other in self.sights.get(point) or self.headlands_from(point):
                    if other not in reached:
                        heapq.heappush(waiting, (cost + leg(point, other), other))
        return [leg(start, target) if self.sees(start, target) else
                min(reached.get(point, math.inf) + leg(point, target) for point in headlands)
                for target, headlands in targets.items()]
