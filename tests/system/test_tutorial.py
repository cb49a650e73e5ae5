"""docs/tutorial.md, typed into one shell."""

import csv
import re

import pytest

from harness import BUILD, ROOT, run
from test_swarm_script import ENV, SCRIPT, first_port, processes_using


@pytest.mark.slow
def test_the_tutorial_gets_every_job_done_once(swarm):
    page = (ROOT / "docs/tutorial.md").read_text()
    typed = ("".join(re.findall(r"^```sh\n(.*?)^```", page, re.M | re.S))
             .replace("/tmp/survey", str(swarm.dir)).replace("$PWD/build", str(BUILD))
             .replace("swarm.sh start", f"swarm.sh start --port {first_port()}"))
    try:
        done = run("bash", "-euo", "pipefail", "-c",
                   f"trap 'kill $(jobs -p) 2>/dev/null || true; wait' EXIT\n{typed}",
                   cwd=ROOT, env={**ENV, "PYTHONDONTWRITEBYTECODE": "1"})
    finally:
        run(SCRIPT, "stop", "--dir", swarm.dir, env=ENV)

    with open(ROOT / "docs/examples/survey.csv") as asked, open(swarm.dir / "results.csv") as found:
        ids = sorted(row["id"] for row in csv.DictReader(asked))
        results = {row["id"]: row for row in csv.DictReader(found)}
    assert sorted(re.findall(r"^auv\d did (\w+)$", done.stdout, re.M)) == ids
    assert {id: row["state"] for id, row in results.items()} == dict.fromkeys(ids, "done")
    assert (results["farm"]["vehicle"], results["slick"]["vehicle"]) == ("auv2", "auv1")
    assert processes_using(swarm.dir) == []
