#!/usr/bin/env python3
"""Usage: scripts/check-structure.py [ROOT]

Checks that the source keeps the shape that docs/architecture.md describes: includes point only
downwards, no modules or folders include each other in a circle, and no struct tag is defined
twice. Prints each fault, and exits with 1 if there is one.
"""

import graphlib
import re
import sys
from collections import defaultdict
from pathlib import Path, PurePosixPath
from typing import Callable, Iterator, NamedTuple

SOURCE_FOLDERS = ("lib", "proto", "daemon")
PUBLIC_FOLDERS = ("lib/include", "proto/include")

# Each layer, with the layers right below it. It may include those, and whatever they may.
LAYERS: dict[str, tuple[str, ...]] = {
    "lib/include": (),
    "lib/base": ("lib/include",),
    "lib": ("lib/base",),
    "lib/exact": ("lib",),
    "lib/marching": ("lib",),
    "lib/planning": ("lib",),
    "proto/include": (),
    "proto/tree": ("lib/base", "proto/include"),
    "proto/rpc": ("proto/tree",),
    "proto/gossip": ("proto/tree",),
    "proto/radio": ("proto/gossip",),
    "daemon/common/values": ("proto/radio",),
    "daemon/common/swarm": ("daemon/common/values",),
    "daemon/common/input": ("daemon/common/values",),
    "daemon/common/render": ("daemon/common/swarm",),
    "daemon/common": ("daemon/common/swarm", "daemon/common/input"),
    "daemon/common/invocation": ("daemon/common", "daemon/common/render", "proto/rpc"),
    "daemon/evorond": ("daemon/common", "proto/rpc"),
    "daemon/evoronctl": ("daemon/common/invocation",),
    "daemon/helpers/web": ("daemon/common/invocation",),
    "daemon/helpers/forecast": ("daemon/common/input", "lib"),
    "daemon/helpers/bay": ("lib/base",),
}

# Headers from outside the tree, and the only folders that may include them.
CONFINED: dict[str, tuple[str, ...]] = {
    r"uv\.h": ("daemon/evorond",),
    r"netcdf\.h": ("daemon/helpers/forecast", "daemon/helpers/bay"),
    r"(eccodes|hdf5|proj|proj_experimental|udunits2)\.h": ("daemon/helpers/forecast",),
    r"microhttpd\.h": ("daemon/helpers/web",),
    r"(msgpack|sodium|unistd)\b.*": ("proto", "daemon"),
    r"stdio\.h": ("lib/base", "proto", "daemon"),
}

INCLUDE = re.compile(r'^#\s*include\s+(["<])([^">]+)', re.MULTILINE)
TAG_DEFINITION = re.compile(r"\b(?:struct|union|enum)\s+(\w+)\s*\{")


class Include(NamedTuple):
    source: PurePosixPath
    target: PurePosixPath
    is_ours: bool

    def __str__(self) -> str:
        return f"{self.source} includes {self.target}"


def read_sources(root: Path) -> dict[PurePosixPath, str]:
    paths = (path for folder in SOURCE_FOLDERS for path in (root / folder).rglob("*.[ch]"))
    return {PurePosixPath(path.relative_to(root)): path.read_text() for path in sorted(paths)}


def find_includes(sources: dict[PurePosixPath, str]) -> Iterator[Include]:
    for source, text in sources.items():
        for bracket, name in INCLUDE.findall(text):
            public = (PurePosixPath(folder, name) for folder in PUBLIC_FOLDERS)
            target = next((path for path in public if path in sources), PurePosixPath(name))
            yield Include(source, target, bracket == '"' or target in sources)


def layer_of(path: PurePosixPath) -> str:
    """Only a layer without layers inside it takes in its subfolders."""
    for folder in map(str, path.parents):
        is_innermost = not any(layer.startswith(f"{folder}/") for layer in LAYERS)
        if folder in LAYERS and (is_innermost or folder == str(path.parent)):
            return folder
    return str(path.parent)


def reach(layer: str) -> set[str]:
    return {layer}.union(*(reach(below) for below in LAYERS[layer]))


def direction_faults(sources: dict[PurePosixPath, str], includes: list[Include]) -> Iterator[str]:
    for layer in sorted({layer_of(path) for path in sources} - LAYERS.keys()):
        yield f"{layer} is in no layer; add it to LAYERS"
    for include in includes:
        layer = layer_of(include.source)
        if not include.is_ours:
            for pattern, folders in CONFINED.items():
                allowed = any(include.source.is_relative_to(folder) for folder in folders)
                if re.fullmatch(pattern, str(include.target)) and not allowed:
                    yield f"{include}, which is only for {', '.join(folders)}"
        elif include.target not in sources:
            yield f"{include}, which is no source file as named from the root"
        elif layer in LAYERS and layer_of(include.target) not in reach(layer):
            yield f"{include}, which is not below {layer}"


def circle_faults(includes: list[Include], unit: Callable[[PurePosixPath], str]) -> Iterator[str]:
    """Names a circle by its includes, breaks it, and looks for the next."""
    uses: dict[str, dict[str, Include]] = defaultdict(dict)
    for include in includes:
        if include.is_ours and unit(include.source) != unit(include.target):
            uses[unit(include.source)].setdefault(unit(include.target), include)
    while True:
        try:
            graphlib.TopologicalSorter(uses).prepare()
            return
        except graphlib.CycleError as error:
            circle: list[str] = error.args[1][::-1]
        steps = [uses[user][used] for user, used in zip(circle, circle[1:])]
        yield f"a circle, {' -> '.join(circle)}: {'; '.join(map(str, steps))}"
        del uses[circle[0]][circle[1]]


def tag_faults(sources: dict[PurePosixPath, str]) -> Iterator[str]:
    places: dict[str, list[str]] = defaultdict(list)
    for path, text in sources.items():
        for tag in TAG_DEFINITION.findall(text):
            places[tag].append(str(path))
    for tag, paths in places.items():
        if len(paths) > 1:
            yield f"the tag {tag} is defined in {' and '.join(paths)}"


def main() -> int:
    sources = read_sources(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent.parent)
    includes = list(find_includes(sources))
    faults = [
        *direction_faults(sources, includes),
        *circle_faults(includes, lambda path: str(path.with_suffix(""))),
        *circle_faults(includes, lambda path: f"{path.parent}/"),
        *tag_faults(sources),
    ]
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
