"""Jobs, plans and zones on the live map."""

import math
import re

import numpy
import pytest
from selenium.webdriver.common.keys import Keys

from browser import PHONE
from fleets import write_fleet
from harness import wait_for
from missions import add, job, jobs_of, states_of, take
from seas import START, write_area, write_currents
from serving import Server
from trio import MARKUP, to_pixel
from vehicles import BOAT, LAUNCH, bay_settings

# The corners of each stroke of the paths that match, in the window's pixels.
STROKES = """
    return [...document.querySelectorAll(arguments[0])].flatMap(path => {
        const toWindow = path.getScreenCTM();
        return path.getAttribute('d').split('M').slice(1).map(stroke =>
            stroke.replace('z', '').split('L').map(pair => {
                const { x, y } = new DOMPoint(...pair.split(' ')).matrixTransform(toWindow);
                return [x, y];
            })).filter(stroke => stroke.length > 1);
    });
"""


def strokes(page, selector):
    return page.evaluate(STROKES, selector)


def await_marks(page, look, *places):
    def are_there():
        marks, dots = strokes(page, f".job-mark.{look}"), page.dots()
        middles = [numpy.mean(mark, axis=0) for mark in marks]
        return len(marks) == len(places) and all(
            any(math.dist(middle, to_pixel(dots, *place)) < 3 for middle in middles)
            for place in places)
    wait_for(are_there, f"{look} jobs at {places}")


def facts(page, card):
    return dict(zip(page.each(f"{card} dt"), page.each(f"{card} dd")))


def rows(page, parent="#job-rows"):
    return page.each(f"{parent} li", "e.dataset.id")


def test_jobs_follow_their_states_and_their_texts_stay_text(page, trio, server):
    a, b, _ = trio
    add(a, job(MARKUP, 300, 50, note=MARKUP, only="b"), job("hasty", 50, 250, within=1),
        job("cast", 200, 150, needs=["ctd"]), job("dropped", 100, 0))
    page.open(server.url)
    page.await_count(".cell", 3)
    await_marks(page, "planned", (300, 50), (50, 250), (100, 0))
    await_marks(page, "late", (50, 250))
    await_marks(page, "waiting", (200, 150))
    assert rows(page)[0] == "cast"
    assert page.each("#job-filters button") == ["4 to do", "1 waiting", "1 late"]

    page.click(*to_pixel(page.dots(), 200, 150))
    page.await_text("#job-remarks", "no vehicle in service has what it needs: ctd")
    assert page.each("#job-actions, #trip") == [], "nothing can be changed without --control"
    page.click_on("#jobs-late")
    assert rows(page) == ["hasty"]

    a.call("cancel_job", id="dropped")
    assert take(b) == MARKUP
    await_marks(page, "taken", (300, 50))
    b.call("finish_job", id=MARKUP, result=MARKUP)
    await_marks(page, "done", (300, 50))
    await_marks(page, "cancelled", (100, 0))
    page.click_on("#jobs-finished")
    assert rows(page) == [MARKUP, "dropped"], "the latest to finish comes first"
    page.click_on("#job-rows button")
    assert page.text("#job-id") == MARKUP and page.each("aside img") == []
    assert facts(page, "#job") == {"State": "Done by b", "Only for": "b", "Note": MARKUP,
                                   "Result": MARKUP}
    page.press(Keys.ESCAPE)
    assert page.each("#job") == []
    assert page.evaluate("return document.activeElement.parentNode.dataset.id") == MARKUP


def test_a_described_fleets_plan_goes_round_a_zone(page, swarm):
    bay = {**bay_settings(swarm), "area": write_area(
        swarm.dir / "open.geojson", [(-300, -400), (900, -400), (900, 500), (-300, 500)])}
    a = swarm.start("a", (0, 0), vehicle={**BOAT, "battery": 100, "abilities": ["ctd"]}, **bay)
    swarm.start("b", (400, 0), vehicle={**LAUNCH, "battery": 5000}, **bay).call(
        "set_vehicle", charge=90)
    a.call("set_vehicle", charge=80)
    swarm.await_agreement()
    lane = [(100, -100), (200, -100), (200, 600), (100, 600)]
    a.call("add_zone", id=MARKUP, polygon=[[lane]], ttl=7200)
    add(a, job("far", 600, 300, needs=["ctd"], duration=600), job("near", 0, 300, only="a"),
        job("shut", 150, 0))
    with Server("--socket", a.socket) as server:
        page.open(server.url)
        wait_for(lambda: len(strokes(page, ".plan:not(.is-sketch)")) == 2, "both routes")
        page.click_on('tr[data-id="a"]')
        plan, = a.call("plan", id="a")["plans"]
        assert rows(page, "#vehicle-stops") == [stop["job"] for stop in plan["stops"]]
        assert page.each(".stop-number") == ["1", "2"]
        wait_for(lambda: facts(page, "#vehicle").get("Charge left")
                 == f"{a.call('plan')['plans'][0]['charge_left']:.0f} %", "the charge left")
        told = re.fullmatch(r"2 jobs, done in (\d+) min", facts(page, "#vehicle")["Plan"])
        assert int(told[1]) == pytest.approx(plan["time"] / 60, abs=1.5)
        wait_for(lambda: max(y for leg in strokes(page, ".plan") for _, y in leg)
                 > to_pixel(page.dots(), 0, -95)[1], "a route south of the zone")

        page.click(*to_pixel(page.dots(), 150, 0))
        page.await_text("#job-remarks", f"The zone {MARKUP} closes this water for another 2 h")
        page.click(*to_pixel(page.dots(), 150, 400))
        page.await_text("#trip-title", "This water is closed")
        assert page.text(".zone-name") == MARKUP
        a.call("remove_zone", id=MARKUP)
        page.await_text("#trip-title", "a owns")
        assert facts(page, "#trip")["Energy"].endswith(" Wh") and page.each(".zone") == []
        assert facts(page, "#trip")["Charge left"].startswith("7")
        a.call("set_vehicle", charge=22)
        page.await_text("#trip-remarks", "Cheaper, but short of charge: a.")


def test_an_operator_adds_and_cancels_a_job_but_not_by_accident(page, trio):
    a = trio[0]
    with Server("--socket", a.socket, "--control") as server:
        page.open(server.url, PHONE)
        page.await_count(".cell", 3)
        page.click(*to_pixel(page.dots(), 250, 200))
        page.await_text("#trip-title", "owns this place")
        page.click_on("#trip-add summary")
        assert jobs_of(a) == {}
        page.each("[name=note]", "e.value = 'é'.repeat(101)")
        page.press(Keys.TAB, Keys.ENTER)
        page.await_text("#job-form-failure", "the limit is 200")
        page.press("é", Keys.TAB, "90", Keys.TAB, "1.5", Keys.TAB, "ctd, camera",
                   Keys.TAB, Keys.TAB, "007", Keys.ENTER, Keys.ENTER)
        page.await_text("#job-id", "007")
        added, = jobs_of(a).values()
        assert (added["note"], added["duration"], added["only"]) == ("é", 90, None)
        assert sorted(added["needs"]) == ["camera", "ctd"] and 5300 < added["within"] <= 5400
        assert math.dist((added["position"]["east"], added["position"]["north"]), (250, 200)) < 5
        assert page.evaluate("return document.documentElement.scrollWidth") == PHONE[0]

        page.click_on("#job-cancel")
        page.press(Keys.ENTER)  # as a key that bounces would
        page.await_count("#job-cancel", 1)
        assert states_of(a)["007"][0] == "open"
        page.press(Keys.ENTER, Keys.TAB, Keys.ENTER)
        page.await_text("#job-facts", "Cancelled")
        assert states_of(a)["007"][0] == "cancelled" and page.each("#job-actions") == []


def test_two_thousand_jobs_make_a_small_page_and_any_can_be_found(page, trio, server):
    add(trio[0], *(job(f"j{n}", n % 50 * 8, n // 50 * 7, needs=["ctd"], note=f"cast {n}.")
                   for n in range(2000)))
    page.open(server.url)
    wait_for(lambda: len(strokes(page, ".job-mark")) == 2000, "every job")
    assert len(page.each("*", "0")) < 1000 and page.each(".has-many-jobs", "0")
    page.click_on("#job-search")
    page.press("CAST 1234.", Keys.TAB, Keys.ENTER)
    assert rows(page) == ["j1234"] and page.text("#job-id") == "j1234"
    await_marks(page, "chosen", (34 * 8, 24 * 7))


def test_a_gap_in_the_forecast_is_not_drawn_as_slack_water(page, tmp_path):
    currents = write_currents(
        tmp_path / "f.nc", lambda east, north, after: (numpy.where(east < -500, math.nan, 0.5), 0))
    area = write_area(tmp_path / "a.geojson",
                      [(-1500, -900), (1500, -900), (1500, 900), (-1500, 900)])
    with Server("--fleet", write_fleet(tmp_path, {"a": (0, 0), "b": (400, 0)}), "--origin", "0,10",
                "--area", area, "--currents", currents, "--at", START, "--cruise-speed", 1,
                "--resolution", 100) as server:
        page.open(server.url)
        page.await_count(".cell", 2)
        page.click_on("#fit-water")
        assert page.each("#legend-gap") and "current, up to 0.5" in page.text("#legend")
        west, east = (to_pixel(page.dots(), east, 0)[0] for east in (-1000, -200))
        rings, arrows = ([stroke[0][0] for stroke in strokes(page, path)]
                         for path in (".gaps", ".arrows"))
        assert min(rings) < west and max(rings) < east and west < min(arrows)
