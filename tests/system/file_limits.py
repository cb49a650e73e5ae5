"""Files at and past each limit. The tests check the answers, and the benchmark times them."""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Optional

from harness import EVORONCTL, EVOROND

MIB = 1 << 20
MEMORY_CAP = 1 << 30
SQUARE = '{"type":"Polygon","coordinates":[[[0,0],[0.1,0],[0.1,0.1],[0,0.1],[0,0]]]'


@dataclass
class Case:
    name: str
    kind: str  # config, fleet, targets, graph or area
    text: Callable[[], str]
    refusal: Optional[str] = None  # a part of the message, or None if the file must work
    latitude: int = 0  # of an area's origin

    @property
    def status(self):
        return 0 if not self.refusal else 1 if self.kind == "graph" else 2

    def command(self, folder):
        """Writes the file, and returns what reads it under the memory cap."""
        path = folder / self.kind
        path.write_text(self.text(), encoding="utf-8")
        offline = (EVORONCTL, "--origin", "0,0", "--flow", "1@90", "--fleet")
        if self.kind == "fleet":
            return capped(*offline, path, "neighbours", "0")
        if self.kind == "graph":
            return capped(*offline, path, "graph", "0", "--edges")
        if self.kind == "targets":
            (folder / "fleet").write_text(vehicles(2))
            return capped(*offline, folder / "fleet", "assign", path)
        if self.kind == "area":
            path = folder / "config"
            path.write_text(f"origin: {{lat: {self.latitude}, lon: 0}}\narea: area\n")
        return capped(EVOROND, "--check", "--config", path)


def capped(program, *arguments):
    # AddressSanitizer reserves terabytes of address space, so it cannot start under the cap.
    sanitized = b"__asan_init" in program.read_bytes()
    return [*([] if sanitized else ["prlimit", f"--as={MEMORY_CAP}"]), program, *arguments]


def filled(size, start, unit, end=""):
    """Exactly `size` bytes: as many units as fit, then spaces."""
    count, spare = divmod(size - len(start) - len(end), len(unit))
    return start + unit * count + " " * spare + end


def vehicles(count):
    return "id,east,north\n" + "".join(f"{i},{i * 7919 % 10007},{i}\n" for i in range(count))


def chain(count):
    """Each peer of vehicle 0 dominates all later ones, which makes count(count - 1)/2 edges."""
    return vehicles(1) + "".join(f"{i},{i * i},{i}\n" for i in range(1, count + 1))


def comb(teeth):
    ring = [[(-1) ** i * 10, 79 + i / teeth] for i in range(teeth)] + [[-11, 80], [-11, 78]]
    return json.dumps({"type": "Polygon", "coordinates": [ring + ring[:1]]})


def long_row(size):
    return "id,east,north,note\n" + filled(size, "0,1,2,", "x") + "\n"


def multiplying_aliases():
    lists = [f"&l{i} [{', '.join([f'*l{i - 1}'] * 10)}]" for i in range(1, 40)]
    return "peers:\n  - &l0 a:1\n" + "".join(f"  - {item}\n" for item in lists)


def round_lake(points):
    """24 bytes a point at most."""
    turns = [2 * math.pi * i / points for i in (*range(points), 0)]
    ring = ",".join(f"[{math.cos(turn):.7f},{math.sin(turn):.7f}]" for turn in turns)
    return f'{{"type":"Polygon","coordinates":[[{ring}]]}}'


CASES = [
    Case("configuration of 1 MiB", "config", lambda: filled(MIB, "id: a\n", "# note\n")),
    Case("configuration past 1 MiB", "config", lambda: filled(MIB + 1, "", "# note\n"), "1 MiB"),
    Case("10,000 peers", "config", lambda: f"peers: [&a a:1{', *a' * 9999}]"),
    Case("peers past 10,000", "config", lambda: filled(MIB, "peers: [&a a:1", ",*a", "]"),
         "10,000"),
    Case("aliases that multiply", "config", multiplying_aliases, "peers: expected a value"),
    Case("endless anchors", "config", lambda: f"a: [{','.join(f'&{i} 1' for i in range(99999))}]",
         "limit of 64"),
    Case("endless directives", "config", lambda: "".join(f"%TAG !{i}! a\n" for i in range(60000)),
         "limit of 64"),
    Case("YAML nested in brackets", "config", lambda: "[" * MIB, "limit of 16"),
    Case("YAML nested in dashes", "config", lambda: filled(MIB, "", "- "), "limit of 16"),
    Case("NaN in a configuration", "config", lambda: "gossip: {hold: .nan}", "finite"),
    Case("infinity in a configuration", "config", lambda: "cruise_speed: 1e999", "finite"),

    Case("10,000 vehicles", "fleet", lambda: vehicles(10000)),
    Case("vehicles past 10,000", "fleet", lambda: vehicles(10001), "10,000"),
    Case("vehicle at 500 km", "fleet", lambda: "id,east,north\n0,300000,-400000"),
    Case("vehicle past 500 km", "fleet", lambda: "id,east,north\n0,1e300,0", "500 km"),
    Case("vehicle on the far side of the Earth", "fleet", lambda: "id,lat,lon\n0,0,180", "500 km"),
    Case("target at 500 km", "targets", lambda: "east,north\n-500000,0"),
    Case("target past 500 km", "targets", lambda: "east,north\n-500000.01,0", "500 km"),
    Case("target on the far side of the Earth", "targets", lambda: "lat,lon\n0,180", "500 km"),
    Case("NaN in a target", "targets", lambda: "east,north\n1,NaN", "finite"),
    Case("99,681 edges", "graph", lambda: chain(447)),
    Case("100,128 edges", "graph", lambda: chain(448), "100,000"),
    Case("edges among 10,000 vehicles", "graph", lambda: vehicles(10000), "100,000"),
    Case("CSV line of 1 MiB", "fleet", lambda: long_row(MIB)),
    Case("CSV line past 1 MiB", "fleet", lambda: long_row(MIB + 1), "1 MiB"),
    Case("header of 1 MiB", "fleet", lambda: filled(MIB, "id,east,north", ",a") + "\n0,1,2"),
    Case("quote never closed", "fleet", lambda: filled(4 * MIB, vehicles(1) + '"', "1,2,3\n"),
         "1 MiB"),
    Case("CSV without a header", "fleet", lambda: filled(MIB, "", "a;b,c\td|e\n"), "no header"),
    Case("NaN in a fleet", "fleet", lambda: "id,east,north\n0,nan,0", "finite"),
    Case("infinity in a fleet", "fleet", lambda: "id,lat,lon\n0,0,-1e999", "not a longitude"),

    Case("area of 64 MiB", "area",
         lambda: filled(64 * MIB, SQUARE + ',"properties":{"a":[0', ",123456.789", "]}}")),
    Case("area past 64 MiB", "area", lambda: filled(64 * MIB + 1, SQUARE, " ", "}"), "64 MiB"),
    Case("JSON nested in brackets", "area", lambda: "[" * MIB, "limit of 64"),
    Case("coordinates nested in brackets", "area",
         lambda: '{"type":"Polygon","coordinates":' + "[" * MIB + "]" * MIB + "}",
         "expected rings"),
    Case("endless JSON objects", "area", lambda: filled(16 * MIB, "[", "{},", "{}]"), "2,000,000"),
    Case("endless long sides", "area", lambda: comb(20000), "1,000,000", latitude=80),
    Case("NaN in an area", "area", lambda: SQUARE.replace("0.1", "NaN") + "}", "finite"),
    Case("infinity in an area", "area", lambda: SQUARE.replace("0.1", "1e999") + "}", "finite"),
]

# Too slow for every run of the tests.
HEAVY_CASES = [
    Case("64 MiB of shore", "area", lambda: round_lake(2_750_000).ljust(64 * MIB)),
    Case("64 MiB of one point", "area",
         lambda: filled(64 * MIB, '{"type":"Polygon","coordinates":[[[0,1],[1,0]', ",[0,0]",
                        "]]}")),
]
