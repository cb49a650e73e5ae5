"""Asking the live map about a place."""

import math
import time

import pytest
from selenium.webdriver.common.keys import Keys

from fleets import write_fleet, write_lake
from harness import wait_for
from serving import Server, StandIn
from trio import PLACES, to_pixel
from vehicles import bay_settings


def test_a_click_shows_the_owner_the_route_its_cost_and_the_runner_up(page, trio, server):
    page.open(server.url)
    page.await_count(".cell", 3)
    dots = page.dots()
    reply = trio[0].call("owner", east=350, north=200)
    page.click(*to_pixel(dots, 350, 200))
    page.await_text("#trip-title", f"{reply['owner']} owns")
    facts = dict(zip(page.each("#trip dt"), page.each("#trip dd")))
    assert float(facts["Energy"].split()[0]) == pytest.approx(reply["energy"], rel=0.02)
    assert facts["Runner-up"].split()[0] == reply["runner_up"]["id"]
    route = page.each(".route", "e.getTotalLength()")[0]
    assert route == pytest.approx(math.dist(dots[reply["owner"]], to_pixel(dots, 350, 200)), abs=4)
    wait_for(lambda: page.each(".second-route", "e.getTotalLength()")[0] > 0, "the second route")

    page.each("#trip-close", "e.click()")
    assert page.each("#trip, .target") == [] and page.each(".route", "e.getTotalLength()") == [0]


def test_a_route_goes_round_land_and_neither_land_nor_water_out_of_reach_has_one(page, swarm):
    settings = {"origin": {"lat": 54.5, "lon": 10.2}, "area": write_lake(swarm.dir),
                "routes": "around_land", "resolution": 25, "metric": "time", "cruise_speed": 1}
    daemons = [swarm.start(id, at, **settings) for id, at in (("a", (0, -800)), ("b", (400, -800)))]
    swarm.await_agreement()
    with Server("--socket", daemons[0].socket) as server:
        page.open(server.url)
        page.await_count(".station", 2)
        page.click_on("#fit-water")
        dots, place = page.dots(), (-400, 900)
        pixel = to_pixel(dots, place[0], place[1] + 800)
        route = daemons[0].call("owner", east=place[0], north=place[1])["route"]
        corners = [to_pixel(dots, point["east"], point["north"] + 800) for point in route]
        page.click(*pixel)
        page.await_text("#trip-title", "a owns")
        length = sum(map(math.dist, corners, corners[1:]))
        assert length > math.dist(corners[0], corners[-1]) + 10
        assert page.each(".route", "e.getTotalLength()")[0] == pytest.approx(length, abs=5)

        daemons[0].call("set_flow", speed=1.5, toward=180)
        page.await_text("#trip-title", "No vehicle can reach")

        for east, north in (0, 500), (0, -500), (1100, 0):  # the shore, the island, and beyond
            page.click(*to_pixel(dots, east, north + 800))
            page.await_text("#trip-title", "This is land")
            assert page.each("#trip dd") == [] and page.each(".route", "e.getTotalLength()") == [0]
            page.click_on("#trip-close")


def test_water_within_the_clearance_is_not_called_plain_land(page, swarm):
    settings = {**bay_settings(swarm), "clearance": 100}
    own, _ = (swarm.start(id, at, **settings) for id, at in [("a", (-500, 0)), ("b", (500, 0))])
    swarm.await_agreement()
    with Server("--socket", own.socket) as server:
        page.open(server.url)
        page.await_count(".cell", 2)
        (west, y), (east, _) = (page.dots()[id] for id in "ab")
        page.click(west + 0.55 * (east - west), y)
        page.await_text("#trip-title", "This is land, or too near it")
        assert "keep 100 m from the shore" in page.text("#trip-remarks")


def test_an_open_answer_follows_moves_an_outage_and_the_loss_of_its_owner(page, trio, server):
    a, b, c = trio
    page.open(server.url)
    page.await_count(".cell", 3)
    page.click(*to_pixel(page.dots(), 380, 60))
    page.await_text("#trip-title", "b owns this place")
    c.call("set_position", east=370, north=60, ttl=0)
    page.await_text("#trip-title", "c owns this place")

    a.kill()
    page.await_text("#link", "No contact")
    page.click(*to_pixel(page.dots(), 380, 10))
    page.await_text("#trip-title", "No answer until contact returns")
    assert " m east, " in page.text("#trip-place")
    a.start(peers=[b.address])
    page.await_text("#trip-title", "b owns this place")
    b.kill()
    page.await_text("#trip-title", "b owns this place, but is lost")
    b.start()
    wait_for(lambda: page.text("#trip-title") == "b owns this place", "its return")
    b.stop()
    page.await_text("#trip-title", "c owns this place")


def test_an_answer_is_asked_again_only_after_a_change_and_is_dropped_with_its_pin(page, swarm):
    def answer(method, params):
        if method != "owner":
            return daemon.call(method, **params)
        return None if is_stuck else {**daemon.call(method, **params), "beyond_forecast": True}

    daemon, is_stuck = swarm.start("a", (0, 0)), False
    with StandIn(swarm, answer) as slow, Server("--socket", slow.path, "--timeout", 600) as server:
        page.open(server.url)
        page.await_count(".cell", 1)
        page.click(700, 200)
        page.await_text("#trip", "outlasts the forecast")
        polls = slow.asked.count("peers")
        wait_for(lambda: slow.asked.count("peers") > polls + 8, "more than a second to pass")
        assert slow.asked.count("owner") == 1

        is_stuck = True
        daemon.call("set_position", east=5, north=5)
        wait_for(lambda: slow.waiting, "the question")
        page.await_text("#trip-age", "s old")
        page.press(Keys.ESCAPE)
        wait_for(lambda: not slow.waiting, "it to be dropped")


@pytest.mark.parametrize("lat, lon, written", [
    (37.86272, -122.45833, ["37° 51.763' N, 122° 27.500' W", "37.86272, -122.45833"]),
    (-4.9999999, 8.01, ["05° 00.000' S, 008° 00.600' E", "-5.00000, 8.01000"]),
    (-41, -179.99, ["41° 00.000' S, 179° 59.400' W", "-41.00000, -179.99000"])])
def test_a_place_can_be_copied_in_an_outage(page, tmp_path, lat, lon, written):
    fleet = tmp_path / "fleet.csv"
    fleet.write_text(f"id,lat,lon\na,{lat},{lon}\n")
    with Server("--fleet", fleet, "--origin", f"{lat + 0.1},{(lon + 179.9) % 360 - 180}") as server:
        page.open(server.url)
        page.await_count(".cell", 1)
    page.await_text("#link", "No contact")
    page.click_on(".name")
    assert page.each("#vehicle-place span") == written and page.each("#trip") == []
    page.evaluate("document.oncopy = () => { window.copied = String(getSelection()); }")
    page.click_on("#vehicle-place button")
    assert page.evaluate("return window.copied") == written[0]
    page.click(*page.dots()["a"])
    page.await_text("#trip-place", written[0][:4])


def test_a_double_click_only_zooms_and_the_keyboard_can_ask(page, tmp_path):
    def spread():
        dots = page.dots()
        return math.dist(dots["a"], dots["b"])

    with Server("--fleet", write_fleet(tmp_path, PLACES), "--flow", "0.5@90") as server:
        page.open(server.url)
        page.await_count(".cell", 3)
        for pause in 0, 0.4:  # The second is slow enough for its first click to drop a pin.
            before = spread()
            page.click(800, 400)
            time.sleep(pause)
            page.click(800, 400, count=2)
            wait_for(lambda: spread() == pytest.approx(2 * before, rel=0.01), "the zoom")
            time.sleep(0.4)
            assert page.each("#trip, .target") == []

        page.open(server.url)
        page.await_count(".cell", 3)
        start = page.dots()["a"]
        while page.evaluate("return document.activeElement.id") != "map":
            page.press(Keys.TAB)
        for step in range(1, 5):  # So far that a leaves the view, which must not spring back.
            page.press(Keys.ARROW_RIGHT)
            wait_for(lambda: abs(page.dots()["a"][0] + 80 * step - start[0]) < 0.01
                     and not page.each(".leaflet-pan-anim"), "the map to move")
        page.press(Keys.ENTER)
        page.await_text("#trip-title", "owns this place")
        sight, pin = page.box("#sight"), page.box(".target")
        assert (pin["x"], pin["y"]) == pytest.approx((sight["x"] + 12, sight["y"] + 12), abs=2)
