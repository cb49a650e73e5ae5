"""Three vehicles, and where the page draws them."""

import math

from harness import QUICK

MARKUP = '<img src=x onerror="alert(1)">&amp;'
FLOW = {"speed": 0.5, "toward": 90}
SETTINGS = {"flow": FLOW, "cruise_speed": 1, "gossip": {**QUICK, "hold": 600}}
PLACES = {"a": (0, 0), "b": (400, 0), "c": (0, 300)}


def to_pixel(dots, east, north):
    """Where a place must be, with north up, given where the page has put a and b."""
    scale = (dots["b"][0] - dots["a"][0]) / PLACES["b"][0]
    return dots["a"][0] + east * scale, dots["a"][1] - north * scale


def shows_c_at(page, east, north):
    dots = page.dots()
    return math.dist(dots["c"], to_pixel(dots, east, north)) < 3
