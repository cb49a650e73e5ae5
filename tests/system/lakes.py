"""Made-up water around latitude 0, longitude 0."""

import cmath
import itertools
import json
import math


def ragged_ring(lon, lat, radius, count):
    angles = [2 * math.pi * step / count for step in range(count)]
    offsets = [cmath.rect(radius * (1 + 0.1 * math.sin(17 * angle)), angle) for angle in angles]
    points = [[lon + offset.real, lat + offset.imag] for offset in offsets]
    return points + points[:1]


def write_lake(path, shore_points=5000, rows=10):
    """A lake 55 km across, with a square grid of islands."""
    steps = [0.03 * (step - (rows - 1) / 2) for step in range(rows)]
    islands = [ragged_ring(lon, lat, 0.005, 60) for lon, lat in itertools.product(steps, steps)]
    shore = ragged_ring(0, 0, 0.25, shore_points)
    path.write_text(json.dumps({"type": "Polygon", "coordinates": [shore, *islands]}))
    return path
