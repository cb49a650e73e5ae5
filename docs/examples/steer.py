#!/usr/bin/python3
"""Steers a simulated vehicle to its station. When all do, the swarm spreads out."""

import argparse
import math
import random
import socket
import sys
import time
from typing import Any

import msgpack


class Refused(Exception):
    pass


class Evorond:
    """MessagePack-RPC needs no more than this."""

    def __init__(self, path: str) -> None:
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.connect(path)
        self.replies = msgpack.Unpacker(self.socket.makefile("rb", buffering=0))

    def call(self, method: str, **params: object) -> Any:
        self.socket.sendall(msgpack.packb([0, 1, method, [params]]))
        reply = next(self.replies, None)
        if reply is None:
            raise ConnectionError("the daemon closed the connection")
        _, _, error, result = reply
        if error:
            raise Refused(error["message"])
        return result


def step(daemon: Evorond, reach: float) -> tuple[str, float, float]:
    """Moves up to `reach` metres. Returns the id, the cell's area and how far its station was."""
    cell, station = daemon.call("cell"), daemon.call("station")["station"]
    here = complex(cell["position"]["east"], cell["position"]["north"])
    if station:
        way = complex(station["east"], station["north"]) - here
    else:  # Shadowed by another vehicle: step aside.
        way = reach * complex(random.uniform(-1, 1), random.uniform(-1, 1))
    there = here + (way if abs(way) <= reach else way * reach / abs(way))
    daemon.call("set_position", east=there.real, north=there.imag, ttl=0)
    return cell["id"], cell["area"], abs(way)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("socket")
    parser.add_argument("--steps", type=int, default=60, help="how many (default 60)")
    parser.add_argument("--reach", type=float, default=100, help="metres a step (default 100)")
    parser.add_argument("--pause", type=float, default=0.5, help="seconds a step (default 0.5)")
    options = parser.parse_args()

    id, area, distance = "", 0.0, math.inf
    try:
        daemon = Evorond(options.socket)
        for _ in range(options.steps):
            id, area, distance = step(daemon, options.reach)
            time.sleep(options.pause)
    except (OSError, Refused) as error:
        sys.exit(f"{options.socket}: {error}")
    print(f"{id} has {area / 1e4:.0f} ha, and was {distance:.0f} m from its station")


if __name__ == "__main__":
    main()
