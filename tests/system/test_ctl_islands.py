"""Cells in an archipelago, against Shapely's intersection with the whole of it."""

import itertools
import json

import pytest
from shapely.geometry import shape

from fleets import write_fleet
from harness import DEADLINE, ctl, ctl_json
from lakes import ragged_ring


def write_archipelago(folder, lon, shore_points, rows):
    """A sea 5 km across. Every third island has a lake, and that an island of its own."""
    pitch = 0.024 / rows
    steps = [pitch * (step - (rows - 1) / 2) for step in range(rows)]
    spots = [(lon + east, north) for east, north in itertools.product(steps, steps)]
    sea = [ragged_ring(lon, 0, 0.03, shore_points),
           *(ragged_ring(*spot, pitch / 3, 8) for spot in spots)]
    lakes = [[ragged_ring(*spot, pitch / 5, 5), ragged_ring(*spot, pitch / 12, 3)]
             for spot in spots[::3]]
    path = folder / "sea.geojson"
    path.write_text(json.dumps({"type": "MultiPolygon", "coordinates": [sea, *lakes]}))
    return "--area", path, f"--origin=0,{lon}"


def cells_of(*options):
    return [shape({"type": "MultiPolygon", "coordinates": cell["polygon"]})
            for cell in ctl_json("partition", *options)["cells"]]


@pytest.mark.parametrize("shore_points", [5, 5000])
@pytest.mark.parametrize("metric", [(), ("--cruise-speed", 2)])
def test_each_cell_has_just_its_own_islands(tmp_path, shore_points, metric):
    water = write_archipelago(tmp_path, 0, shore_points, 12)
    [sea] = cells_of("--fleet", write_fleet(tmp_path, {"a": (0, 0)}), *water)
    vehicles = {i: (i * 1543 % 4001 - 2000, i * 97 - 2000) for i in range(42)}
    fleet = ("--fleet", write_fleet(tmp_path, vehicles), "--flow", "0.5@70", *metric)
    for clipped, unclipped in zip(cells_of(*fleet, *water), cells_of(*fleet), strict=True):
        expected = unclipped & sea
        assert clipped.is_valid
        assert (clipped ^ expected).area <= 0.1 * unclipped.length
        assert sorted(len(piece.interiors) for piece in clipped.geoms) == sorted(
            len(piece.interiors) for piece in getattr(expected, "geoms", [expected]))


@pytest.mark.parametrize("has_shore", [False, True])
def test_neighbours_share_the_very_same_points(tmp_path, has_shore):
    water = write_archipelago(tmp_path, 0, 5, 3) if has_shore else ()
    vehicles = {i: (i * 1543.1 % 4001 - 2000, i * 97.3 - 2000) for i in range(42)}
    cells = ctl_json("partition", "--fleet", write_fleet(tmp_path, vehicles), "--flow", "0.4@37",
                     "--cruise-speed", 1, *water)["cells"]
    points = [tuple(point) for cell in cells for piece in cell["polygon"] for ring in piece
              for point in ring[1:]]
    places = {(round(east, 5), round(north, 5)) for east, north in points}
    assert len(set(points)) == len(places) < 0.8 * len(points)


def test_geojson_keeps_thousands_of_islands_across_180_degrees(tmp_path):
    """Taking the islands out one by one would outlast the deadline."""
    def export(lon):
        fleet = ("--fleet", write_fleet(tmp_path, {"a": (0, 0)}))
        done = ctl("cell", "a", "--geojson", *fleet, *write_archipelago(tmp_path, lon, 50, 70),
                   timeout=DEADLINE)
        return shape(json.loads(done.stdout)["geometry"])

    whole, split = export(0), export(180)
    assert split.is_valid and split.bounds[::2] == (-180, 180)
    assert split.area == pytest.approx(whole.area, rel=1e-6)
    assert sum(len(piece.interiors) for piece in split.geoms) == sum(
        len(piece.interiors) for piece in whole.geoms)
