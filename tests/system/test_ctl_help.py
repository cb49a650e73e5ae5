"""The help, the manual page and the bash completion, which must all know the same commands."""

import os
import json
import re
import shlex

import pytest

from fleets import TRIO, write_csv, write_fleet
from harness import BUILD, EVORONCTL, ROOT, ctl, run
from missions import take
from seas import gyres, write_currents

COMMANDS = ["status", "peers", "positions", "lost", "neighbours", "cell", "partition", "station",
            "graph", "bounds", "owner", "trip", "assign", "jobs", "job add", "job take", "job done",
            "job release", "job cancel", "plan", "plot", "serve", "watch", "position",
            "position set", "position clear", "vehicle", "vehicle set",
            "flow", "flow set", "flow reset", "zones", "zone add", "zone remove", "replay", "sail",
            "shore", "scatter", "keygen", "help"]
OPTIONS = """--socket --timeout --json --help --version --fleet --config --flow --metric
    --cruise-speed --area --origin --at --columns --lat --lon --east --north --ttl --rate --seed
    --targets --output --edges --geojson --dot --tsv --currents --depth --routes --resolution
    --gpx --waypoints --listen --insecure --tiles --tiles-credit
    --vehicles --clearance --within --home --charge --service --for --control
    --goal --id --duration --needs --only --note --result --all --jobs --csv""".split()

# Splits the line as readline does, calls the function as bash would, and notes a wish for files.
COMPLETE = r"""
    source "$1"; shift
    compopt() { echo FILES; }
    COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
    _evoronctl "$1" "${COMP_WORDS[-1]#=}"
    ((${#COMPREPLY[@]} == 0)) || printf '%s\n' "${COMPREPLY[@]}"
"""


def options_in(text):
    return set(re.findall(r"^  (?:-., )?(--[a-z-]+)", text, re.M))


def complete(line, **options):
    words = re.findall(r"[=:@]|[^ =:@]+", line) + [""] * (line.endswith(" ") or not line)
    done = run("bash", "-c", COMPLETE, "-", ROOT / "conf/evoronctl.bash", EVORONCTL, *words,
               **options)
    assert done.stderr == ""
    return set(done.stdout.splitlines())


def test_no_command_or_option_comes_or_goes_unnoticed():
    listed = ctl("--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
    assert re.findall(r"^  ([a-z]+(?: [a-z]+)?)", listed, re.M) == COMMANDS
    assert options_in(ctl("help", "options").stdout) == set(OPTIONS)


def test_every_help_has_an_example_that_works(swarm, tmp_path):
    settings = {"origin": {"lat": 54.5, "lon": 10.2}, "flow": {"speed": 0.5, "toward": 90}}
    for name, corners in (("sea", [[10.1, 54.4], [10.4, 54.4], [10.2, 54.7]]),
                          ("lane", [[10.2, 54.52], [10.21, 54.52], [10.2, 54.53]])):
        (tmp_path / f"{name}.geojson").write_text(
            json.dumps({"type": "Polygon", "coordinates": [corners + corners[:1]]}))
    daemon = swarm.start("auv3", (0, 0), area=tmp_path / "sea.geojson", **settings)
    write_fleet(tmp_path, TRIO)
    write_fleet(tmp_path, TRIO, "targets.csv")
    jobs = write_fleet(tmp_path, {f"s{n}": (n, 0) for n in (1, 2, 3)}, "jobs.csv")
    daemon.ctl("job", "add", jobs)
    write_csv(tmp_path / "tracks.csv", [("auv3", 1.7e9, 1, 2)], ("id", "time", "east", "north"))
    write_currents(tmp_path / "forecast.nc", gyres(0.5, 1000))
    overview = ctl("--help").stdout
    assert ctl("flow", "set", "-h").stdout == ctl("help", "flow", "set").stdout
    for command in COMMANDS:
        text = ctl("help", *command.split()).stdout
        assert max(map(len, (text + overview).splitlines())) <= 80
        example = text.split("Example:\n  evoronctl ")[1]
        assert example.startswith(command) and example in overview
        if command in ("job done", "job release"):
            take(daemon)
        if command not in ("sail", "serve", "watch"):
            ctl(*shlex.split(example), cwd=tmp_path, env={"EVORON_SOCKET": daemon.socket})


def test_the_manual_has_an_entry_for_every_command_and_option():
    source = (ROOT / "docs/man/evoronctl.1").read_text().replace("\\-", "-")
    tags = "\n".join(re.findall(r"^\.TP\n\.B\w? (.*)", source, re.M)).replace('"', "")
    for command in COMMANDS:
        assert re.search(rf"^{command}\b", tags, re.M), command
    assert set(re.findall(r"--[a-z-]+", tags)) == set(OPTIONS)


def test_completion_offers_every_command_and_its_own_options():
    assert complete("") == {command.split()[0] for command in COMMANDS}
    offered = complete("--")
    for command in COMMANDS:
        own = complete(f"{command} --")
        assert own == options_in(ctl("help", *command.split()).stdout)
        offered |= own
    assert offered == set(OPTIONS)


@pytest.mark.parametrize("line, offers", [
    ("--json neigh", {"neighbours"}),
    ("--socket s --flow=0.5@90 pl", {"plan", "plot"}),
    ("flow ", {"set", "reset"}),
    ("help flow r", {"reset"}),
    ("flow set 1@90 --j", {"--json"}),
    ("position set --t", {"--ttl", "--timeout"}),
    ("cell --metric ", {"energy", "time"}),
    ("cell --routes ", {"straight", "around_land"}),
    ("cell --metric=t", {"time"}),
    ("cell --fleet=", {"FILES"}),
    ("plot -o ", {"FILES"}),
    ("job add ", {"FILES"}),
    ("plan --goal ", {"cheapest", "soonest"}),
    ("assign ", {"FILES"}),
    ("owner --lat ", set()),
    ("--fleet fleet.csv cell ", {"a", "b", "c"}),
    ("--fleet fleet.csv neighbors b", {"b"}),
    ("trip --fleet=fleet.csv --east 1 --north -2 ", {"a", "b", "c"}),
    ("--fleet fleet.csv cell a ", set()),
    ("--socket none cell ", set()),
])
def test_completion_follows_the_line(tmp_path, line, offers):
    write_fleet(tmp_path, TRIO)
    assert complete(line, cwd=tmp_path) == offers


def test_completion_quotes_ids_and_never_runs_them(swarm, tmp_path):
    daemon = swarm.start("$(touch ran) *", (0, 0))
    offers = complete(f"--socket {daemon.socket} cell ", cwd=tmp_path)
    assert [shlex.split(offer) for offer in offers] == [[daemon.id]]
    assert not (tmp_path / "ran").exists()


def test_the_guide_shows_what_its_commands_print(tmp_path):
    offline = (ROOT / "docs/evoronctl.md").read_text().split("## Ask a running swarm")[0]
    steps = re.findall(r"^\$ (.*)\n((?:(?!\$ |```).*\n)*)", offline, re.M)
    assert len(steps) > 10
    for command, shown in steps:
        done = run("bash", "-o", "pipefail", "-c", command, cwd=tmp_path,
                   env={**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}"})
        assert done.stdout == shown, command
