"""Usage: paper.py RESULTS.jsonl FOLDER. Checks, prints and draws what paper.c measured."""
import json
import math
import statistics
import sys
from collections import defaultdict
from pathlib import Path

from chart import BLUE, GREY, ORANGE, Axis, Chart, svg_of

PEERS = Axis("peers, n", list(range(0, 161, 20)))


def expected_roots(n):
    """The exact mean size of N_G, derived in docs/paper.md."""
    return 4 * sum(((7 / 8) ** k - (5 / 8) ** k) / k for k in range(1, n + 1))


def sizes_of(row):
    return [size for size, trials in enumerate(row["histogram"]) for _ in range(trials)]


def mean_of(row):
    return statistics.fmean(sizes_of(row))


def error_of(row):
    return statistics.stdev(sizes_of(row)) / sum(row["histogram"]) ** 0.5


def draw_means(means):
    chart = Chart("Mean size of N_G over 5,000 trials", PEERS, Axis("roots", list(range(6))))
    chart.line([(0, 4.5), (160, 4.5)], ORANGE, dashed=True)
    chart.label((160, 4.6), "the paper's bound, 4.5", ORANGE, "end")
    chart.line([(n, expected_roots(n)) for n in range(1, 161)], GREY)
    chart.label((160, 4.1), "line: the exact mean", GREY, "end")
    chart.dots([(n, mean_of(row)) for n, row in means.items()], BLUE)
    chart.label((160, 3.75), "dots: Evoron", BLUE, "end")
    chart.dots([(60, 4.34)], ORANGE, radius=3.5)
    chart.label((60, 4.1), "the paper: 4.34", ORANGE, "middle")
    return svg_of([chart])


def draw_histograms(histograms):
    charts = []
    for n, row in histograms.items():
        chart = Chart(f"n = {n}: mean {mean_of(row):.2f}", Axis("roots", list(range(0, 15, 2))),
                      Axis("trials of 1,000", [0, 100, 200, 300]), size=(290, 220))
        chart.bars([bar for bar in enumerate(row["histogram"]) if bar[1] > 0], BLUE)
        charts.append(chart)
    return svg_of(charts, columns=3)


def draw_ratio(means, after_each):
    chart = Chart("R, and the time that N_G saves", PEERS, Axis("ratio", list(range(0, 51, 10))))
    chart.line([(n, n / mean_of(row)) for n, row in means.items()], GREY)
    chart.label((128, 34), "R = n / mean size of N_G", GREY, "end")
    chart.dots([(n, row["all"] / row["roots"]) for n, row in after_each.items()], BLUE)
    chart.label((160, 7), "dots: time from all points / time from N_G", BLUE, "end")
    chart.dots([(32, 12.1)], ORANGE, radius=3.5)
    chart.label((30, 14), "the paper, one fleet: 12.1", ORANGE, "middle")
    return svg_of([chart])


def draw_times(after_each, at_once):
    charts = []
    powers = math.ceil(math.log10(1.5e6 * max(row["all"] for row in after_each.values())))
    axis = Axis("µs for a cell", [10 ** power for power in range(powers + 1)], logarithmic=True)
    for title, rows in ("Drawn after each point", after_each), ("Drawn once", at_once):
        chart = Chart(title, PEERS, axis, size=(435, 320))
        for source, words, colour, offset in (("all", "from all points", BLUE, 1.3),
                                              ("roots", "from N_G alone", ORANGE, 0.6)):
            times = [(n, row[source] * 1e6) for n, row in rows.items()]
            chart.line(times, colour)
            chart.label((160, times[-1][1] * offset), words, colour, "end")
        charts.append(chart)
    return svg_of(charts, columns=2)


def print_table(means, histograms, after_each, at_once):
    print("    n  mean of 1,000 trials   exact  largest       R")
    for n, row in histograms.items():
        print(f"{n:5} {mean_of(row):14.2f} ± {error_of(row):.2f} {expected_roots(n):7.3f}"
              f" {max(sizes_of(row)):8} {n / mean_of(row):7.1f}")
    print(f"largest mean of 5,000 trials: {max(map(mean_of, means.values())):.2f}"
          " (the paper: below 4.5, and 4.34 at n = 60)")
    print(f"n = 32: R is {32 / mean_of(means[32]):.1f} (the paper, for one fleet: 10.7)")
    for title, row in ("drawn after each point", after_each[32]), ("drawn once", at_once[32]):
        print(f"n = 32, {title}: {row['all'] * 1e6:.1f} µs from all points,"
              f" {row['roots'] * 1e6:.1f} µs from N_G, ratio {row['all'] / row['roots']:.1f}")


def check(means, histograms, after_each, at_once):
    for row in [*means.values(), *histograms.values()]:
        if abs(mean_of(row) - expected_roots(row["n"])) > 4 * error_of(row):
            sys.exit(f"n = {row['n']}: a mean of {mean_of(row)} is too far from the exact one")
    if any(row["different"] for row in [*after_each.values(), *at_once.values()]):
        sys.exit("N_G alone gave another cell than all points did")


def main():
    results = defaultdict(dict)
    for row in map(json.loads, Path(sys.argv[1]).read_text().splitlines()):
        results[row["experiment"]][row["n"]] = row
    check(**results)
    print_table(**results)
    figures = {"mean": draw_means(results["means"]),
               "histograms": draw_histograms(results["histograms"]),
               "ratio": draw_ratio(results["means"], results["after_each"]),
               "time": draw_times(results["after_each"], results["at_once"])}
    folder = Path(sys.argv[2])
    folder.mkdir(parents=True, exist_ok=True)
    for name, svg in figures.items():
        (folder / f"paper-{name}.svg").write_text(svg, encoding="utf-8")
        print("wrote", folder / f"paper-{name}.svg")


if __name__ == "__main__":
    main()
