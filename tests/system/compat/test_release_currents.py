"""Release 1.0.0 knows no currents, but must warn of a peer that has them."""

import pytest

from harness import QUICK
from seas import ORIGIN, WALLED_BAY, write_area, write_tide


@pytest.mark.parametrize("key", ["currents", "routes", "resolution"])
def test_each_side_names_the_other_and_the_digests_differ(swarm, release, key):
    common = {"origin": ORIGIN, "area": write_area(swarm.dir / "bay.geojson", WALLED_BAY),
              "cruise_speed": 1, "gossip": QUICK}
    value = {"currents": write_tide(swarm.dir / "tide.csv", (0, 0.5, 0)), "routes": "around_land",
             "resolution": 20}[key]
    old = swarm.start("old", (200, 0), program=release.evorond, **common)
    new = swarm.start("new", (800, 0), **common)
    swarm.await_agreement()
    new.reload(**{key: value})
    old.await_warning("new has a different metric")
    new.await_warning("old has a different", key)
    assert old.call("status")["digest"] != new.call("status")["digest"]
