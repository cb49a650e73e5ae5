"""evoronctl's command line: what it refuses, and how it says so."""

import pytest

from fleets import assert_one_line
from harness import ctl


@pytest.fixture(autouse=True)
def no_daemon(monkeypatch, tmp_path):
    monkeypatch.setenv("EVORON_SOCKET", str(tmp_path / "none"))


@pytest.mark.parametrize("line, cause", [
    ("", "give a command"),
    ("stauts", 'did you mean "status"?'),
    ("position claer", 'did you mean "position clear"?'),
    ("flow 0.5@90", 'did you mean "flow set"?'),
    ("position --lat 1 --lon 2", 'did you mean "position set"?'),
    ("flow set 0.5", "SPEED@TOWARD"),
    ("flow set 0.5 90", "flow set takes SPEED@TOWARD"),
    ("map", 'did you mean "plot"?'),
    ("partition f.csv", "goes after --fleet"),
    ("plot -o map.PNG", "writes SVG"),
    ("xyzzy", "--help lists them"),
    ("help xyzzy", "--help lists them"),
    ("status --jsno", "did you mean --json?"),
    ("status --js", "unknown option"),
    ("status --json=yes", "takes no value"),
    ("status --socket", "--socket needs a value"),
    ("status --socket --json", "--socket needs a value"),
    ("status --dot", "status does not take --dot"),
    ("cell a b", 'unexpected "b"'),
    ("cell " + "x" * 65, "64"),
    ("cell --json --geojson", "not both"),
    ("cell --flow 1@90", "--flow needs --fleet"),
    ("cell a --fleet f.csv --socket s", "not both"),
    ("position clear --fleet f.csv", "does not take --fleet"),
    ("position set", "needs a place"),
    ("position set --lat 1", "needs a place"),
    ("position set --lat 1 --north 2", "needs a place"),
    ("position set --lat 91 --lon 2", "--lat"),
    ("position set --east 1 --north 2 --ttl -1", "--ttl"),
    ("replay t.csv", "replay needs ID"),
    ("replay t.csv a --rate 0", "above 0"),
    ("scatter 2.5", "whole number"),
    ("scatter 10001", "10000"),
])
def test_bad_usage_exits_2_before_any_daemon_is_asked(line, cause):
    assert_one_line(ctl(*line.split(), expect=2), cause)


@pytest.mark.parametrize("number", ["nan", "-1e999"])
def test_no_argument_takes_nan_or_infinity(number):
    for option in ("--timeout={}", "--flow={}@90", "--flow=1@{}", "--cruise-speed={}", "--at={}",
                   "--origin={},0", "--origin=0,{}", "--lat={}", "--lon={}", "--east={}",
                   "--north={}", "--ttl={}", "--rate={}", "--seed={}"):
        assert_one_line(ctl("help", option.format(number), expect=2), option.split("=")[0] + ": ")
    assert_one_line(ctl("scatter", "--", number, expect=2), number)


def test_version():
    assert ctl("--version").stdout.startswith("evoronctl 1.")
