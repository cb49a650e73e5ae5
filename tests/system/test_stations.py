"""Stations, and vehicles that sail to them, against optimisers that share no code with Evoron."""

import contextlib
import itertools
import json
import subprocess

import numpy
import pytest
import shapely.geometry
import shapely.ops
import shapely.prepared

from fleets import assert_one_line, fleet_on_lake, write_fleet
from harness import EVORONCTL, QUICK, ctl, ctl_json, wait_for

FLOW, CRUISE = 0.4 + 0j, 1  # toward the east
GROUND = abs(FLOW + CRUISE * 1j)


def energy(start, places):
    """Points are complex numbers."""
    way = places - start
    return 2 * (GROUND * abs(way) - (way * FLOW.conjugate()).real)


def as_complex(point):
    return complex(point["east"], point["north"])


def polygon_of(cell):
    return shapely.geometry.shape({"type": "MultiPolygon", "coordinates": cell["polygon"]})


def raster(polygon, count):
    step = (polygon.area / count) ** 0.5
    west, south, east, north = polygon.bounds
    inside = shapely.prepared.prep(polygon).contains
    return numpy.array([complex(x, y) for x in numpy.arange(west + step / 2, east, step)
                        for y in numpy.arange(south + step / 2, north, step)
                        if inside(shapely.geometry.Point(x, y))])


def write_sea(folder):
    path = folder / "sea.geojson"
    corners = [[0, 0], [0.027, 0], [0.027, 0.018], [0, 0.018], [0, 0]]
    path.write_text(json.dumps({"type": "Polygon", "coordinates": [corners]}))
    return path


def test_a_station_is_the_cheapest_point_of_a_cell_round_an_island(tmp_path):
    fleet = (*fleet_on_lake(tmp_path, 2), "--flow", "0.4@90", "--cruise-speed", CRUISE)
    for cell in ctl_json("partition", *fleet)["cells"]:
        reply, places = ctl_json("station", cell["id"], *fleet), raster(polygon_of(cell), 1500)
        station = as_complex(reply["station"])
        assert polygon_of(cell).contains(shapely.geometry.Point(station.real, station.imag))
        there = energy(station, places).mean()
        assert there <= 1.002 * energy(places[:, None], places).mean(axis=1).min()
        assert reply["cost_there"] == pytest.approx(there, rel=0.02)
        assert reply["cost"] == pytest.approx(
            energy(as_complex(cell["position"]), places).mean(), rel=0.02)


def taut_energies(water, points):
    """Between every two points, for a string pulled tight round the corners of the shore."""
    corners = [complex(*xy) for ring in (water.exterior, *water.interiors) for xy in ring.coords]
    nodes = numpy.array([*points, *corners])
    afloat = shapely.prepared.prep(water.buffer(0.01)).contains
    costs = energy(nodes[:, None], nodes)
    for (i, a), (j, b) in itertools.combinations(enumerate(nodes), 2):
        if a != b and not afloat(shapely.geometry.LineString([(a.real, a.imag), (b.real, b.imag)])):
            costs[i, j] = costs[j, i] = numpy.inf
    for corner in range(len(points), len(nodes)):
        costs = numpy.minimum(costs, costs[:, [corner]] + costs[[corner], :])
    return costs[:len(points), :len(points)]


@pytest.mark.parametrize("count", [1, 2])
def test_a_station_for_routes_is_the_cheapest_point_round_the_land(tmp_path, count):
    fleet = (*fleet_on_lake(tmp_path, count), "--flow", "0.4@90", "--cruise-speed", CRUISE,
             "--routes", "around_land", "--resolution", 10)
    cells = ctl_json("partition", *fleet)["cells"]
    water = shapely.ops.unary_union([polygon_of(cell).buffer(0.1) for cell in cells]).simplify(1)
    reply, places = ctl_json("station", cells[0]["id"], *fleet), raster(polygon_of(cells[0]), 150)
    station = as_complex(reply["station"])
    assert polygon_of(cells[0]).contains(shapely.geometry.Point(station.real, station.imag))
    starts = [station, as_complex(reply["position"])]
    there, here, *elsewhere = taut_energies(water.buffer(1, join_style=2),
                                            [*starts, *places])[:, 2:].mean(axis=1)
    assert there <= 1.01 * min(elsewhere)
    assert [reply["cost_there"], reply["cost"]] == pytest.approx([there, here], rel=0.04)


def test_a_vehicle_that_the_current_outruns_keeps_to_the_head_of_its_water(tmp_path):
    reply = ctl_json("station", "a", "--fleet", write_fleet(tmp_path, {"a": (500, 1000)}),
                     "--area", write_sea(tmp_path), "--origin", "0,0", "--flow", "2@90", "--metric",
                     "time", "--cruise-speed", 1, "--routes", "around_land", "--resolution", 10)
    assert abs(as_complex(reply["station"]) - (500 + 1000j)) < 100
    assert reply["cost_there"] == pytest.approx(reply["cost"], rel=0.1)


def test_a_vehicle_without_water_has_no_station(tmp_path):
    fleet = ("--fleet", write_fleet(tmp_path, {"a": (0, 0), "b": (0, 0)}))
    reply = ctl_json("station", "b", *fleet)
    assert [reply[field] for field in ("id", "station", "cost", "cost_there")] == ["b", *[None] * 3]
    assert ctl("station", "b", *fleet).stdout == "b has no water, and so no station\n"
    assert " s from where it is" in ctl("station", "a", *fleet, "--metric", "time",
                                        "--cruise-speed", 2).stdout


def mean_cost(vehicles, places):
    return energy(vehicles[:, None], places).min(axis=0).mean()


def best_mean_cost(count, places):
    """Lloyd's method from many starts, with a step of Weiszfeld's for each cell."""
    def settle(vehicles):
        for _ in range(60):
            owned = energy(vehicles[:, None], places).argmin(axis=0) == numpy.arange(count)[:, None]
            pull = owned / numpy.maximum(abs(places - vehicles[:, None]), 1)
            vehicles = (pull @ places - owned.sum(axis=1) * FLOW / GROUND) / pull.sum(axis=1)
        return mean_cost(vehicles, places)

    random = numpy.random.default_rng(1)
    return min(settle(random.choice(places, count, replace=False) + 7 + 7j) for _ in range(10))


@contextlib.contextmanager
def sailing(daemon, rate):
    with subprocess.Popen([EVORONCTL, "--socket", daemon.socket, "sail", "--rate", str(rate)],
                          stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


def await_rest(daemons, places):
    """Until none has moved for a while, and together they are within 5 % of the optimum."""
    history, enough = [], 1.05 * best_mean_cost(len(daemons), places)

    def has_settled():
        history.append([as_complex(daemon.call("position")["position"]) for daemon in daemons])
        return (history[-10:] == history[-1:] * 10
                and mean_cost(numpy.array(history[-1]), places) < enough)

    wait_for(has_settled, "the vehicles to settle", deadline=300, every=0.2)


@pytest.mark.parametrize("engine", [
    pytest.param({}, id="exact"),
    pytest.param({"routes": "around_land", "resolution": 40}, id="march", marks=pytest.mark.slow),
])
def test_six_from_one_corner_settle_near_the_optimum_and_close_a_gap(swarm, tmp_path, engine):
    sea = {"area": write_sea(tmp_path), "origin": {"lat": 0, "lon": 0}, "cruise_speed": CRUISE,
           "flow": {"speed": FLOW.real, "toward": 90}, "gossip": {**QUICK, "timeout": 3},
           **engine}
    daemons = [swarm.start(f"v{i}", at=(20 + 10 * i, 20 + 3 * i * i), **sea) for i in range(6)]
    swarm.await_agreement()
    water = daemons[0].call("partition", water=True)["water"]
    places = raster(polygon_of({"polygon": water}), 1500)
    with contextlib.ExitStack() as stack:
        sailors = [stack.enter_context(sailing(daemon, 2000)) for daemon in daemons]
        await_rest(daemons, places)

        daemons.pop(2).kill()
        assert sailors[2].wait(60) == 3
        swarm.await_agreement()
        await_rest(daemons, places)


def test_a_vehicle_in_slack_water_sails_to_the_middle(swarm, tmp_path):
    daemon = swarm.start("a", at=(10, 10), area=write_sea(tmp_path), origin={"lat": 0, "lon": 0})
    middle = as_complex(daemon.call("cell")["centroid"])
    with sailing(daemon, 2000):
        wait_for(lambda: abs(as_complex(daemon.call("position")["position"]) - middle) < 2,
                 "it to arrive")


def test_sail_needs_a_position(swarm):
    assert_one_line(swarm.start("a").ctl("sail", expect=1), "no position")
