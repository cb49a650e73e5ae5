"""The check of the source's shape finds each fault that it is there to find."""
import subprocess
import sys

import pytest

from harness import ROOT


def faults_in(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    run = subprocess.run([sys.executable, ROOT / "scripts/check-structure.py", folder],
                         capture_output=True, text=True)
    assert run.returncode == (1 if run.stderr else 0)
    return run.stderr


def test_includes_that_point_down_pass(tmp_path):
    assert faults_in(tmp_path, {
        "lib/base/error.h": "struct error {};",
        "daemon/common/swarm/view.h": '#include "lib/base/error.h"\nstruct error *error;',
        "daemon/evorond/main.c": '#include <uv.h>\n#include "daemon/common/swarm/view.h"'}) == ""


@pytest.mark.parametrize("fault, files", [
    ("not below daemon/common/swarm", {
        "daemon/common/swarm/view.h": '#include "daemon/common/input/csv/a.h"',
        "daemon/common/input/csv/a.h": ""}),
    ("not below daemon/helpers/web", {
        "daemon/helpers/web/main.c": '#include "daemon/evoronctl/a.h"',
        "daemon/evoronctl/a.h": ""}),
    ("not below proto/gossip", {"proto/gossip/wire/read.c": '#include "proto/rpc/link.h"',
                                "proto/rpc/link.h": ""}),
    ("not below lib", {"lib/plane.c": "#include <evoron/client.h>",
                       "proto/include/evoron/client.h": ""}),
    ("only for daemon/evorond", {"proto/gossip/gossip.c": "#include <uv.h>"}),
    ("from the root", {"lib/a.c": '#include "a.h"', "lib/a.h": ""}),
    ("in no layer", {"daemon/extra/a.c": ""}),
    ("a circle, lib/", {"lib/a.c": '#include "lib/b.h"', "lib/a.h": "",
                        "lib/b.c": '#include "lib/a.h"', "lib/b.h": ""}),
    ("a circle, proto/gossip/", {
        "proto/gossip/a.c": '#include "proto/gossip/wire/b.h"', "proto/gossip/wire/b.h": "",
        "proto/gossip/wire/c.c": '#include "proto/gossip/d.h"', "proto/gossip/d.h": ""}),
    ("the tag entry", {"lib/a.c": "struct entry {};", "proto/rpc/b.c": "struct entry {};"}),
])
def test_a_fault_is_named(tmp_path, fault, files):
    assert fault in faults_in(tmp_path, files)
