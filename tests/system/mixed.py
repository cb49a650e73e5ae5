"""Made-up vehicles that differ, and a bay for them."""

from harness import QUICK
from seas import ORIGIN, WALLED_BAY, write_area
from vehicles import power, top_speed

BOAT = {"speed": 1.5, "power": 75, "hotel_load": 25, "top_speed": 2}
GLIDER = {"speed": 0.35, "power": 3, "hotel_load": 1}
LAUNCH = {"speed": 4, "power": 2000, "hotel_load": 100, "top_speed": 6}
SUBMERSIBLE = {"speed": 1.2, "power": 60, "hotel_load": 30, "exponent": 2}


def bay_settings(swarm):
    return {"origin": ORIGIN, "area": write_area(swarm.dir / "bay.geojson", WALLED_BAY),
            "resolution": 20, "gossip": QUICK}


def watt_hours_a_metre(vehicle):
    """In still water, at the cheapest of a thousand speeds."""
    speeds = [top_speed(vehicle) * step / 1000 for step in range(1, 1001)]
    return min(power(vehicle, speed) / speed for speed in speeds) / 3600
