"""How the benchmarks of real daemons print their figures."""

import math


def percentile(values, percent):
    return sorted(values)[math.ceil(len(values) * percent / 100) - 1]


def heading(title, *columns):
    print(f"\n{title}\n{'':44}" + "".join(f"{column:>14}" for column in columns), flush=True)


def row(name, *cells, met=None):
    verdict = "" if met is None else "  met" if met else "  MISSED"
    print(f"{name:44}" + "".join(f"{cell:>14}" for cell in cells) + verdict, flush=True)
