"""evoronctl plot, judged by reading its SVG back."""

import colorsys
import itertools
import math
import re
import sys
from xml.etree import ElementTree

import pytest
from shapely.geometry import Point, Polygon

from fleets import (FLOW, TRIO, assert_one_line, awkward_fleet, fleet_on_lake, write_csv,
                    write_fleet)
from harness import ROOT, ctl, ctl_json, run


def numbers(text):
    return [float(number) for number in re.findall(r"-?[\d.]+", text)]


def outline(element):
    """The region that a path fills, by the even-odd rule."""
    region = Polygon()
    for ring in map(numbers, element.get("d").split("Z")):
        if len(ring) >= 6:
            region ^= Polygon(zip(ring[::2], ring[1::2])).buffer(0)
    return region


class Map:
    def __init__(self, *arguments):
        self.root = ElementTree.fromstring(ctl("plot", *arguments).stdout)
        self.text = "\n".join(self.root.itertext())
        self.cells = self.by_title("cells")
        self.dots = {id: Point(float(dot.get("cx")), float(dot.get("cy")))
                     for id, dot in self.by_title("vehicles").items()}
        self.labels = [label.text for label in self.part("labels")]

    def part(self, id):
        return self.root.find(f".//*[@id='{id}']")

    def by_title(self, group):
        return {item[0].text.rpartition(": ")[0]: item for item in self.part(group)}

    def metres_per_pixel(self):
        bar, _, _, length = self.part("scale")
        number, unit = length.text.split()
        return float(number) * {"m": 1, "km": 1000}[unit] / float(bar.get("width"))


def test_cells_are_drawn_to_the_scale_bar_with_north_up(tmp_path):
    fleet = (*fleet_on_lake(tmp_path), "--flow", "0.5@200", "--cruise-speed", 1)
    drawn, cells = Map(*fleet), ctl_json("partition", *fleet)["cells"]
    scale = drawn.metres_per_pixel()
    first = cells[0]
    for cell in cells:
        region, dot = outline(drawn.cells[cell["id"]]), drawn.dots[cell["id"]]
        assert region.area * scale ** 2 == pytest.approx(cell["area"], rel=0.01)
        assert region.contains(dot)
        offset = dot.x - drawn.dots[first["id"]].x, drawn.dots[first["id"]].y - dot.y
        assert [pixels * scale for pixels in offset] == pytest.approx(
            [cell["position"][axis] - first["position"][axis] for axis in ("east", "north")], abs=2)
    assert len(outline(drawn.part("shore")).interiors) == 1
    assert drawn.part("flow")[1].get("transform") == "rotate(200)"
    assert "".join(drawn.part("north").itertext()) == "N"


@pytest.mark.parametrize("settings", [(), FLOW, (*FLOW, "--metric", "time", "--cruise-speed", 1)])
def test_neighbours_never_share_a_colour(tmp_path, settings):
    (tmp_path / "fleet.csv").write_text(ctl("scatter", 300).stdout)
    fleet = ("--fleet", tmp_path / "fleet.csv", *settings)
    colours = {id: path.get("fill") for id, path in Map(*fleet).cells.items()}
    assert len(colours) == 300
    for line in ctl("partition", "--tsv", *fleet).stdout.splitlines():
        id, *neighbours = line.split("\t")
        assert colours[id] not in {colours[neighbour] for neighbour in neighbours}


def test_labels_of_a_heap_of_vehicles_keep_apart(tmp_path):
    heap = {f"h{i}": (i % 3, i * 0.7) for i in range(9)}
    drawn = Map("--fleet", write_fleet(tmp_path, {**heap, "a": (-900, -900), "b": (900, 900)}))
    assert sorted(drawn.labels) == ["a", "b", *heap]
    anchors = [(float(label.get("x")), float(label.get("y"))) for label in drawn.part("labels")]
    assert min(math.dist(*pair) for pair in itertools.combinations(anchors, 2)) > 12
    assert len(drawn.part("leaders")) == len(heap)


def test_all_55_vessels_are_labelled(real_data):
    drawn = Map("--fleet", real_data("ny_harbor_ais.csv"), "--at", "2020-06-30T00:30:00Z",
                "--flow", "0.8@200")
    assert len(set(drawn.labels)) == 55


def test_what_cannot_be_shown_is_said(tmp_path):
    crowd = {f"c{i}": (i % 20, i / 20) for i in range(200)}
    drawn = Map("--fleet", write_fleet(tmp_path, {**crowd, "loner": (900, 900)}))
    assert drawn.labels == ["loner"] and "200 too crowded to label" in drawn.text
    queue = write_fleet(tmp_path, {"head": (0, 0), "tail": (50, 0)})
    targets = write_csv(tmp_path / "t.csv", [("near", 0, 9), ("far", 0, 9000)])
    text = Map("--fleet", queue, *FLOW, "--targets", targets).text
    assert "1 shadowed" in text and "2 targets (1 off the map)" in text


def test_targets_take_the_colour_of_their_owner(tmp_path):
    fleet = ("--fleet", write_fleet(tmp_path, TRIO))
    beside = [(id + side, east + step, north) for id, (east, north) in TRIO.items()
              for side, step in (("w", -40), ("e", 40))]
    drawn = Map(*fleet, "--targets", write_csv(tmp_path / "t.csv", beside))
    owners = []
    for marks in drawn.part("targets"):
        corners = [Point(numbers(mark)[:2]) for mark in marks.get("d").split("z")[:-1]]
        owner, = (id for id, path in drawn.cells.items() if outline(path).contains(corners[0]))
        assert len(corners) == 2 and outline(drawn.cells[owner]).contains(corners[1])
        assert hue(marks.get("fill")) == pytest.approx(hue(drawn.cells[owner].get("fill")), abs=.02)
        owners.append(owner)
    assert sorted(owners) == list(TRIO)


def hue(colour):
    return colorsys.rgb_to_hsv(*bytes.fromhex(colour[1:]))[0]


def test_one_vehicle_is_shown_with_its_neighbours_and_bounds(tmp_path):
    vehicles = {**TRIO, "d": (400, -500), "e": (450, 900)}
    fleet = ("--fleet", write_fleet(tmp_path, vehicles), *FLOW)
    drawn, bounds = Map(*fleet, "b"), ctl_json(*fleet, "bounds", "b")
    inner, cell, outer = (outline(drawn.part(name)) for name in ("inner", "focus", "outer"))
    assert 0 < inner.area < cell.area < outer.area and cell.contains(drawn.dots["b"])
    assert float(drawn.part("disk").get("r")) * drawn.metres_per_pixel() == pytest.approx(
        bounds["disk_radius"], rel=0.01)
    others = set(vehicles) - {"b", *bounds["neighbours"]}
    grey, = {drawn.cells[id].get("fill") for id in others}
    assert grey not in {drawn.cells[id].get("fill") for id in bounds["neighbours"]}


def test_bounds_are_left_out_where_they_do_not_apply(tmp_path):
    for settings in (), (*FLOW, "--cruise-speed", 1):
        drawn = Map("b", "--fleet", write_fleet(tmp_path, TRIO), *settings)
        assert drawn.part("focus") is not None and drawn.part("disk") is None


@pytest.mark.parametrize("vehicles", [
    {"a": (0, 0)}, {"a": (5, 5), "b": (5, 5)}, {"a": (0, 0), "b": (0, 0.001)},
    {"b": (0, 0), "a": (99, 0)}, {"a": (-499e3, 0), "b": (499e3, 1)}, awkward_fleet()])
def test_any_fleet_gives_a_map_that_renders(tmp_path, vehicles):
    fleet = ("--fleet", write_fleet(tmp_path, vehicles), *FLOW)
    for focus in (), ("--", max(vehicles, key=len)):
        assert ctl("plot", *fleet, "-o", tmp_path / "map.svg", *focus).stdout == ""
        assert not re.search(r"\b(nan|inf)\b", (tmp_path / "map.svg").read_text())
        run("rsvg-convert", tmp_path / "map.svg", "-o", tmp_path / "map.png")


def test_ids_stay_text(tmp_path):
    vehicles = awkward_fleet()
    fleet = ("--fleet", write_fleet(tmp_path, vehicles))
    assert sorted(Map(*fleet).labels) == sorted(vehicles)
    assert "<b>&amp;</b> holds" in Map(*fleet, "<b>&amp;</b>").text


def test_a_character_that_xml_cannot_hold_is_replaced(tmp_path):
    fleet = write_fleet(tmp_path, {"a\ufffe": (0, 0), "b\uffff": (100, 0)})
    assert sorted(Map("--fleet", fleet).labels) == ["a\ufffd", "b\ufffd"]


def test_a_failure_leaves_an_earlier_map_alone(tmp_path):
    fleet = ("--fleet", write_fleet(tmp_path, TRIO))
    earlier = tmp_path / "map.svg"
    earlier.write_text("earlier")
    assert_one_line(ctl("plot", "nobody", *fleet, "-o", earlier, expect=1), "nobody")
    assert_one_line(ctl("plot", *fleet, "--targets", "absent", "-o", earlier, expect=2), "absent")
    assert_one_line(ctl("plot", *fleet, "-o", "./fleet.csv", cwd=tmp_path, expect=2), "overwrite")
    assert earlier.read_text() == "earlier"
    assert_one_line(ctl("plot", *fleet, "-o", "/dev/full", expect=2), "No space")


def test_the_map_of_the_guide_can_be_made_again():
    made = ElementTree.fromstring(run(sys.executable, ROOT / "docs/images/partition.py").stdout)
    kept = ElementTree.parse(ROOT / "docs/images/partition.svg").getroot()
    labels = [[text.text for text in map.findall(".//{*}text")] for map in (made, kept)]
    assert labels[0] == labels[1] and "auv6" in labels[0]
