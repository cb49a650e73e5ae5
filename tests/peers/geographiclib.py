"""Usage: geographiclib.py LIBEVORON.SO. Compares the tangent plane with GeographicLib's tools."""
import ctypes
import math
import random
import subprocess
import sys

OK, TOO_FAR = 0, 3
RANGE = 500_000
TOLERANCE = 1e-6
ORIGINS = [(0, 0), (40.64, -74.05), (54.4, 10.2), (80, 15), (-17, 180), (-66, -179.99), (89.9, 0),
           (-90, 30)]


class Pair(ctypes.Structure):
    _fields_ = [("first", ctypes.c_double), ("second", ctypes.c_double)]


def call(function, origin, argument):
    result = Pair()
    status = function(Pair(*origin), Pair(*argument), ctypes.byref(result))
    return status, (result.first, result.second)


def run_tool(command, rows):
    text = "".join(" ".join(f"{number:.15f}" for number in row) + "\n" for row in rows)
    output = subprocess.run([*command, "-p", "9"], input=text, text=True, check=True,
                            capture_output=True).stdout
    return [tuple(map(float, line.split()[:2])) for line in output.splitlines()]


def places_at(origin, distances, rng):
    return run_tool(["GeodSolve"], [(*origin, rng.uniform(0, 360), far) for far in distances])


def cart_convert(origin, places):
    command = ["CartConvert", "-l", str(origin[0]), str(origin[1]), "0"]
    return run_tool(command, [(*place, 0) for place in places])


def errors_around(library, origin, rng):
    """How far each projection, and each inverse projected by CartConvert, is from its point."""
    distances = [RANGE * rng.random() ** 3 for _ in range(1000)] + [0] + [RANGE] * 100
    places = places_at(origin, distances, rng)
    points = cart_convert(origin, places)
    forward = [call(library.evoron_project, origin, place) for place in places]
    inverse = [call(library.evoron_unproject, origin, point) for point in points]
    assert all(status == OK for status, _ in forward + inverse), f"refused near {origin}"
    ours = [point for _, point in forward] + cart_convert(origin, [place for _, place in inverse])
    return [math.dist(*pair) for pair in zip(ours, points + points, strict=True)]


def check_range(library, origin, rng):
    distances = [RANGE + 0.5] * 100 + [rng.uniform(RANGE + 1, 2e7) for _ in range(100)]
    for place in places_at(origin, distances, rng):
        status, _ = call(library.evoron_project, origin, place)
        assert status == TOO_FAR, f"{place} is out of range of {origin}, yet accepted"


def main():
    library, rng, errors = ctypes.CDLL(sys.argv[1]), random.Random(1), []
    for origin in ORIGINS:
        errors += errors_around(library, origin, rng)
        check_range(library, origin, rng)
    print(f"GeographicLib: {len(errors)} conversions, at most {max(errors):.1e} m apart")
    return 0 if all(error < TOLERANCE for error in errors) else 1


if __name__ == "__main__":
    sys.exit(main())
