"""Times scikit-fmm on the grid of the march's first case, and then runs the march's benchmark."""

import statistics
import subprocess
import sys
import time

import numpy
import skfmm

NODES = 1001
SPACING = 10.0
VEHICLES = 8
ROUNDS = 5


def peer_seconds():
    """It knows no currents, so it gets an easier problem: a speed that varies like the gyres."""
    x, y = numpy.meshgrid(numpy.linspace(0, 3 * numpy.pi, NODES),
                          numpy.linspace(0, 2 * numpy.pi, NODES))
    current = numpy.hypot(2 / 3 * numpy.sin(x) * numpy.cos(y), numpy.cos(x) * numpy.sin(y))
    speed = numpy.hypot(current, 1)
    starts = numpy.ones((NODES, NODES))
    rows, columns = numpy.random.default_rng(1).integers(NODES, size=(2, VEHICLES))
    starts[rows, columns] = -1
    seconds = []
    for _ in range(ROUNDS):
        start = time.process_time()
        skfmm.travel_time(starts, speed, dx=SPACING)
        seconds.append(time.process_time() - start)
    return statistics.median(seconds)


if __name__ == "__main__":
    program, data = sys.argv[1:]
    sys.exit(subprocess.run([program, data, str(peer_seconds())], check=False).returncode)
