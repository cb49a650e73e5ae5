"""Small fleets for the tests of evoronctl."""

import csv
import json

from harness import DEADLINE, ctl

# Before a command whose output a test reads as it comes, so that a missing line cannot hang it.
WITH_DEADLINE = ("timeout", str(3 * DEADLINE))
FLOW = ("--flow", "0.5@90")
TRIO = {"a": (0, 0), "b": (100, 300), "c": (-50, 620.125)}

# Each means something to a shell, a spreadsheet, XML, DOT, JSON or printf.
AWKWARD_IDS = ["007", "no", "=1+1", "-x", "@me", "+47", "<b>&amp;</b>", 'say "hi"', "back\\",
               "\\N \\n", "a,b;c", "%s%n", "Ægir ☃", "潜水艇", "it's", "]]>", "x" * 64]


def write_csv(path, rows, header=("id", "east", "north")):
    with open(path, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([header, *rows])
    return path


def write_fleet(folder, vehicles, name="fleet.csv"):
    return write_csv(folder / name, [(id, *place) for id, place in vehicles.items()])


def awkward_fleet():
    return {id: (i * 379 % 1000, i * 61) for i, id in enumerate(AWKWARD_IDS)}


def assert_one_line(done, *parts):
    """A failure prints nothing but one line on standard error."""
    assert done.stdout == ""
    assert done.stderr.startswith("evoronctl: ") and done.stderr.count("\n") == 1, done.stderr
    for part in parts:
        assert part in done.stderr


def write_lake(folder, lat=54.5, lon=10.2):
    """A U of about 2 km, open to the north, with an island in its base."""
    def ring(*corners):
        return [[lon + x / 1000, lat + y / 1000] for x, y in [*corners, corners[0]]]

    path = folder / "lake.geojson"
    path.write_text(json.dumps({"type": "Polygon", "coordinates": [
        ring((-15, -9), (15, -9), (15, 9), (5, 9), (5, 0), (-5, 0), (-5, 9), (-15, 9)),
        ring((-2, -6), (2, -6), (2, -3), (-2, -3))]}))
    return path


def fleet_on_lake(folder, count=8):
    """The options for a scattered fleet on that lake."""
    water = ("--area", write_lake(folder), "--origin", "54.5,10.2")
    (folder / "fleet.csv").write_text(ctl("scatter", count, *water).stdout)
    return ("--fleet", folder / "fleet.csv", *water)
