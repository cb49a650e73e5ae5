"""The live map in Chromium, on real daemons."""

import math
import signal
import statistics

import pytest

from browser import DESKTOP, PHONE
from fleets import fleet_on_lake, write_fleet
from harness import run, wait_for
from models import HERE, START, regular, truth, write
from serving import Server
from tiles import TileServer
from trio import FLOW, MARKUP, PLACES, shows_c_at, to_pixel


def fill_at(page, pixel):
    return page.evaluate("""
        const cells = [...document.querySelectorAll('.cell')];
        const toCell = cells[0].getScreenCTM().inverse();
        const point = new DOMPoint(...arguments[0]).matrixTransform(toCell);
        return cells.filter(cell => cell.isPointInFill(point)).map(e => e.getAttribute('fill'));
    """, pixel)


def colour_of(page, id):
    return page.each(f'.vehicle [data-id="{id}"] .dot', "e.style.getPropertyValue('--colour')")


@pytest.mark.parametrize("size", [DESKTOP, PHONE])
def test_it_draws_the_swarm_and_asks_only_its_own_server(page, trio, server, size):
    page.open(server.url, size)
    page.await_count(".cell", 3)
    page.await_count(".station", 3)
    assert sorted(page.each(".name bdi")) == page.each("#vehicles bdi") == ["a", "b", "c"]
    assert all(age.endswith(" s") for age in page.each(".name small"))
    assert shows_c_at(page, *PLACES["c"])
    assert page.text("#link") == "Live" and page.text(".leaflet-control-scale").endswith(" m")

    dots = page.dots()
    assert len({colour_of(page, id)[0] for id in PLACES}) == 3
    for place in (150, 50), (330, 250), (100, 280):
        owner = trio[0].call("owner", east=place[0], north=place[1])["owner"]
        assert fill_at(page, to_pixel(dots, *place)) == colour_of(page, owner)
    crosses = page.each(".station", "[e.getBoundingClientRect().x, e.getBoundingClientRect().y]")
    for id in PLACES:
        station = trio[0].call("station", id=id)["station"]
        due = to_pixel(dots, station["east"], station["north"])
        assert min(math.dist(due, cross) for cross in crosses) < 4

    assert page.evaluate("return document.documentElement.scrollWidth") == size[0]
    asked = page.evaluate("return performance.getEntriesByType('resource').map(e => e.name)")
    assert asked and all(url.startswith(server.url) for url in asked)


def arrows(page):
    """The middle and the direction of each long arrow, from the first two points of its stroke."""
    strokes = page.each(".arrows", "e.getAttribute('d')")[0].split("M")[1:]
    ends = [[[float(n) for n in point.split()] for point in stroke.split("L")[:2]]
            for stroke in strokes]
    return [(((tail[0] + tip[0]) / 2, (tail[1] + tip[1]) / 2),
             math.degrees(math.atan2(tip[0] - tail[0], tail[1] - tip[1])) % 360)
            for tail, tip in (pair for pair in ends if len(pair) == 2) if math.dist(tail, tip) > 15]


def arrow_shafts(page):
    return [direction for _, direction in arrows(page)]


def test_it_follows_a_move_the_flow_and_a_crash(page, trio, server):
    a, _, c = trio
    page.open(server.url)
    page.await_count(".cell", 3)
    shafts = arrow_shafts(page)
    assert len(shafts) > 20 and shafts == pytest.approx([90] * len(shafts), abs=5)
    assert fill_at(page, to_pixel(page.dots(), 380, 160)) == colour_of(page, "b")

    c.call("set_position", east=300, north=200)
    wait_for(lambda: shows_c_at(page, 300, 200), "the dot to move")
    wait_for(lambda: fill_at(page, to_pixel(page.dots(), 380, 160)) == colour_of(page, "c"),
             "the cell to move")
    a.call("set_flow", speed=0.3, toward=200)
    wait_for(lambda: all(abs(shaft - 200) < 5 for shaft in arrow_shafts(page)), "arrows to turn")

    c.kill()
    page.await_text('tr[data-id="c"]', "lost")
    assert page.each(".vehicle .dot.lost", "e.parentNode.dataset.id") == ["c"]
    assert fill_at(page, to_pixel(page.dots(), 380, 160)) == ["url(#hatch)"]
    trio[1].stop()
    page.await_text('tr[data-id="b"]', "left")
    page.await_count(".cell", 2)


def test_the_arrows_of_a_forecast_follow_it_from_place_to_place(page, tmp_path):
    with Server("--fleet", write_fleet(tmp_path, {"a": (0, 0), "b": (400, 0)}), "--currents",
                write(tmp_path / "f.nc", regular()), "--origin", f"{HERE.lat},{HERE.lon}",
                "--at", START, "--cruise-speed", 1, "--resolution", 100) as server:
        page.open(server.url)
        page.await_count(".cell", 2)
        page.click_on("#fit-water")
        left, dots = page.each("#map", "e.getBoundingClientRect().x")[0], page.dots()
        scale = (dots["b"][0] - dots["a"][0]) / 400
        drawn = arrows(page)
        errors = []
        for (x, y), direction in drawn:
            current = truth((left + x - dots["a"][0]) / scale, (dots["a"][1] - y) / scale, 0)
            errors.append(abs(direction - math.degrees(math.atan2(*current)) % 360))
        # Along the shore an arrow has samples on one side only.
        assert len(drawn) > 100 and statistics.median(errors) < 1 and max(errors) < 10
        assert max(arrow_shafts(page)) - min(arrow_shafts(page)) > 60
        assert "2024-05-23 00:00 UTC" in page.text("#facts")


def opacity_of(page, selector):
    """With that of the filters on all that holds it."""
    return page.evaluate("""
        let opacity = 1;
        for (let e = document.querySelector(arguments[0]); e; e = e.parentElement) {
            const style = getComputedStyle(e);
            opacity *= style.opacity * (style.filter.match(/opacity.([.0-9]+)/) || [0, 1])[1];
        }
        return opacity;""", selector)


def test_it_says_plainly_what_is_lost_and_recovers_unaided(page, trio):
    def await_recovery():
        page.await_text("#link", "Live")
        page.await_count("#notice", 0)

    def await_loss(of):
        title = wait_for(lambda: page.text(".is-lost #notice-title"), "a loss")
        assert title == f"Lost contact with {of}"
        assert "/" not in page.text("#notice")
        assert opacity_of(page, ".name") == 1 and opacity_of(page, ".cell") < 0.5
        assert page.box("#notice")["top"] >= page.box("#map")["bottom"], "it hides no vehicle"

    a = trio[0]
    with Server("--socket", a.socket) as server:
        page.open(server.url, PHONE)
        page.await_count(".cell", 3)
        for process, name in (a.process, "Evoron on a"), (server.process, "the web server"):
            process.send_signal(signal.SIGSTOP)
            try:
                await_loss(name)
            finally:
                process.send_signal(signal.SIGCONT)
            await_recovery()
        a.kill()
        await_loss("Evoron on a")
        assert "The map is " in page.text("#notice")
        a.start(peers=[trio[1].address])
        await_recovery()
    await_loss("the web server")
    trio[2].call("set_position", east=200, north=100)
    with Server("--socket", a.socket, listen="%s:%d" % server.address):
        await_recovery()
        wait_for(lambda: shows_c_at(page, 200, 100), "the move meanwhile")


def test_it_waits_for_a_daemon_and_for_a_position(page, swarm):
    daemon = swarm.add("a")
    with Server("--socket", daemon.socket) as server:
        page.open(server.url)
        page.await_text("#notice", "No contact with Evoron yet")
        daemon.start()
        page.await_text("#notice", "No vehicle has a position")
        daemon.call("set_position", east=5000, north=-7000)
        page.await_count(".cell", 1)
        x, y = page.dots()["a"]
        assert 0 < x < DESKTOP[0] and 0 < y < DESKTOP[1]


def test_ids_and_warnings_stay_text(page, swarm):
    own = swarm.start("__proto__", (0, 0), swarm=MARKUP, flow=FLOW)
    swarm.start(MARKUP, (300, 100), swarm=MARKUP)
    warning = own.await_warning(MARKUP)
    with Server("--socket", own.socket) as server:
        page.open(server.url)
        page.await_count(".cell", 2)
        x, y = page.dots()[MARKUP]
        page.click(x + 5, y)
        page.await_text("#trip-title", f"{MARKUP} owns")
        assert warning in page.each("#warnings li") and page.text("h1") == MARKUP
        assert sorted(page.each(".name bdi")) == [f"{MARKUP[:11]}…{MARKUP[-12:]}", "__proto__"]
        page.click_on("tbody:last-of-type button")
        assert page.each("tbody.is-chosen bdi") == [MARKUP]
        assert page.each("img", "e.getAttribute('src')") == ["icon.svg"]


def test_an_old_fix_looks_stale(page, tmp_path):
    fleet = tmp_path / "fleet.csv"
    fleet.write_text("id,time,east,north\n"
                     "old,2020-01-01T00:00:00Z,0,0\nnew,2020-01-01T00:05:00Z,99,9\n")
    with Server("--fleet", fleet) as server:
        page.open(server.url)
        page.await_count(".cell", 2)
        assert page.each(".vehicle .dot.stale", "e.parentNode.textContent") == ["old 5 min"]
        assert page.each(".vehicle .dot.live", "e.parentNode.textContent") == ["new 0 s"]


def test_a_crowd_on_a_lake_has_land_and_no_names_on_top_of_each_other(page, tmp_path):
    with Server(*fleet_on_lake(tmp_path, 200), "--flow", "0.3@45", "--cruise-speed", 1) as server:
        page.open(server.url)
        page.await_count(".cell", 200)
        assert page.each(".shore", "e.getAttribute('d')")[0].count("M") == 2
        boxes = page.each(".name", "e.getBoundingClientRect()")
        assert len(boxes) > 100
        assert not any(a["left"] + 1 < b["right"] and b["left"] + 1 < a["right"]
                       and a["top"] + 1 < b["bottom"] and b["top"] + 1 < a["bottom"]
                       for i, a in enumerate(boxes) for b in boxes[:i])


def test_tiles_lie_under_the_right_water(page, tmp_path):
    fleet = write_fleet(tmp_path, {"a": (0, 0), "b": (40000, 0), "c": (0, 30000)})
    with TileServer() as tiles, Server("--fleet", fleet, "--origin", "-41,179.8", "--tiles",
                                       tiles.url, "--tiles-credit", MARKUP) as server:
        page.open(server.url)
        page.await_count(".cell", 3)
        wait_for(lambda: tiles.has_served(lat=-41, lon=179.8), "the tile of the origin")
        assert page.text("#credit") == MARKUP

        truth = server.get("/api/position?id=b").json["position"]
        lat, lon, east, north = page.driver.execute_async_script("""
            import('./frame.js').then(({ globeFrame }) => {
                const frame = globeFrame({ lat: -41, lon: 179.8 }), place = frame.toMap([40000, 0]);
                arguments[0]([place.lat, place.lng, ...frame.toPlane(place)]);
            });""")
        assert (lat, lon - 360) == pytest.approx((truth["lat"], truth["lon"]), abs=1e-8)
        assert (east, north) == pytest.approx((40000, 0), abs=1e-3)
        page.click(*page.dots()["b"])
        page.await_text("#trip-title", "b owns")


def test_it_says_when_tiles_are_missing(page, tmp_path):
    fleet = write_fleet(tmp_path, PLACES)
    with TileServer() as tiles:
        tiles.status = 403
        with Server("--fleet", fleet, "--origin", "54,10", "--tiles", tiles.url) as server:
            page.open(server.url)
            page.await_text("#notice", "The tile server refuses")
            tiles.status = 200
            page.click_on(".leaflet-control-zoom-in")
            page.await_count("#notice", 0)
        with Server("--fleet", fleet, "--tiles", tiles.url) as server:
            page.open(server.url)
            page.await_text("#notice", "Tiles need an origin")


def test_promtool_accepts_the_metrics(swarm):
    own = swarm.start('a"\\{é} #', (0, 0))
    swarm.start(MARKUP, (100, 50))
    swarm.await_agreement()
    own.call("add_jobs", jobs=[{"east": 1, "north": 1}])
    with Server("--socket", own.socket) as server:
        up = server.get("/metrics").text
        assert 'evoron_jobs{state="open"} 1' in up
        own.stop()
        for text in up, server.get("/metrics").text:
            assert "evoron_up" in text
            run("promtool", "check", "metrics", input=text)
