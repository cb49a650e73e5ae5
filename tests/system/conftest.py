import os
from pathlib import Path

import pytest

from harness import ROOT, Swarm
from release import built_release


@pytest.fixture
def swarm():
    with Swarm() as swarm:
        yield swarm
        # pytest shows this only for a test that failed.
        for daemon in swarm.daemons:
            if daemon.log_path.exists():
                print(f"--- log of {daemon.id} ---\n{daemon.log[-3000:]}")


@pytest.fixture
def real_data():
    """Finds a data set that the repository does not carry, or skips the test."""
    folder = Path(os.environ.get("EVORON_TEST_DATA", ROOT.parent / "shared" / "data"))

    def find(name):
        if not (folder / name).exists():
            pytest.skip(f"{name} is not in $EVORON_TEST_DATA")
        return folder / name

    return find


@pytest.fixture(scope="session")
def release():
    """The programs of release 1.0.0. Tests that use it belong in compat/, as it takes a build."""
    return built_release()
