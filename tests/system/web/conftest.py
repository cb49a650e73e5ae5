"""One browser for all the tests, since it is slow to start."""

import pytest

from browser import Browser
from serving import Server
from trio import PLACES, SETTINGS


@pytest.fixture(scope="session")
def chromium():
    with Browser() as browser:
        yield browser


@pytest.fixture
def page(chromium):
    yield chromium
    errors = chromium.errors()
    chromium.driver.get("about:blank")
    assert errors == []


@pytest.fixture
def trio(swarm):
    """It has no origin."""
    daemons = [swarm.start(id, at, **SETTINGS) for id, at in PLACES.items()]
    swarm.await_agreement()
    return daemons


@pytest.fixture
def server(trio):
    with Server("--socket", trio[0].socket) as server:
        yield server
