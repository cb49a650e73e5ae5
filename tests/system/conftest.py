import pytest

from harness import QUICK, Swarm, real_data_folder
from keys import new_key, write_keys
from network import Network, why_no_namespaces
from release import COMMITS, built_release


def pytest_make_parametrize_id(val, argname):
    """Every worker must give a test the same name, and a file's bytes may hold the time."""
    return argname if isinstance(val, bytes) else None


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: run by `make check-slow`, not by `make check`")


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
    folder = real_data_folder()

    def find(name):
        if not (folder / name).exists():
            pytest.skip(f"{name} is not in $EVORON_TEST_DATA")
        return folder / name

    return find


@pytest.fixture(params=COMMITS)
def release(request):
    """The programs of each release. Tests that use it belong in compat/, as it takes a build."""
    return built_release(request.param)


@pytest.fixture
def network():
    if reason := why_no_namespaces():
        pytest.skip(reason)
    with Network() as network:
        yield network


@pytest.fixture
def launch(swarm, network):
    """Starts a vehicle on a host. Unless told otherwise, the first host is its seed."""
    key_file = write_keys(swarm.dir / "key", new_key())

    def launch(host, **config):
        number = len(swarm.daemons)
        defaults = {"listen": "0.0.0.0:7766", "peers": [f"{network.hosts[0].ipv4}:7766"],
                    "key_file": key_file, "gossip": QUICK, "prefix": host.prefix}
        return swarm.start(f"auv-{number}", (100 * number, number ** 2), **{**defaults, **config})

    return launch
