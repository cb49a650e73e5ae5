"""The programs of another architecture, which cross.sh has built, beside this machine's."""

import json
import os
from pathlib import Path

import pytest
from pytest import approx

from formats import write_each_kind
from harness import EVORONCTL, run
from models import HERE, START, fvcom, roms, write

OTHER = Path(os.environ["EVORON_OTHER_BUILD"])


@pytest.mark.parametrize("kind", ["plain", "projected", "grib", "s111", "roms", "fvcom"])
def test_a_forecast_gives_the_same_shore_digest_and_trip(tmp_path, kind):
    path = {**write_each_kind(tmp_path), "fvcom": write(tmp_path / "fvcom", fvcom()),
            "roms": write(tmp_path / "roms", roms(), "NETCDF3_CLASSIC")}[kind]
    settings = ["--fleet", "-", "--origin", f"{HERE.lat},{HERE.lon}", "--currents", path, "--depth",
                7, "--cruise-speed", 1, "--resolution", 100, "--at", START + 600, "--json"]

    def answers(program):
        def ask(*question):
            fleet = "id,east,north\na,0,0\nb,900,400\n"
            return json.loads(run(program, *settings, *question, input=fleet).stdout)

        # Points on a grid may be joined by either diagonal, which moves a shore but not a digest.
        return (kind == "s111" or run(program, "shore", path).stdout, ask("status")["digest"],
                ask("trip", "a", "--east", -1500, "--north", 800)["energy"])

    shore, digest, energy = answers(EVORONCTL)
    assert answers(OTHER / "evoronctl") == (shore, digest, approx(energy, rel=1e-4))


def test_the_daemon_accepts_a_forecast(tmp_path):
    config = tmp_path / "evorond.yaml"
    config.write_text(json.dumps({
        "id": "a", "origin": {"lat": HERE.lat, "lon": HERE.lon}, "cruise_speed": 1,
        "resolution": 100, "currents": str(write(tmp_path / "f.nc", roms(), "NETCDF4"))}))
    run(OTHER / "evorond", "--config", config, "--check")
