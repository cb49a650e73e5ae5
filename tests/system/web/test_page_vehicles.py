"""Finding a vehicle on the live map."""

import random

import pytest

from browser import DESKTOP, PHONE
from fleets import write_csv, write_fleet, write_lake
from harness import QUICK, Refused, wait_for
from serving import Server, StandIn
from trio import PLACES, shows_c_at
from vehicles import BOAT, bay_settings

# For each id, the vehicle whose dot is painted last at the middle of its own.
ON_TOP = """
    return Object.fromEntries([...document.querySelectorAll('.vehicle .dot')].map(dot => {
        dot.style.pointerEvents = 'auto';
        return dot;
    }).map(dot => {
        const { x, y, width, height } = dot.getBoundingClientRect();
        const top = document.elementFromPoint(x + width / 2, y + height / 2);
        return [dot.parentNode.dataset.id, top && top.parentNode.dataset.id];
    }));
"""


def share_filled(page):
    """Of the map's width or height, by the vehicles, which must all be on it."""
    box, (xs, ys) = page.box("#map"), zip(*page.dots().values())
    assert box["left"] < min(xs) and max(xs) < box["right"]
    assert box["top"] < min(ys) and max(ys) < box["bottom"]
    return max((max(xs) - min(xs)) / box["width"], (max(ys) - min(ys)) / box["height"])


@pytest.mark.parametrize("knows_lost", [True, False])
def test_a_lost_vehicle_stays_until_it_returns(page, swarm, knows_lost):
    def answer(method, params):
        if method == "lost" and not knows_lost:
            raise Refused("unknown_method", "there is no method lost")
        return shore.call(method, **params)

    shore = swarm.start("shore", gossip=QUICK)
    _, _, c = [swarm.start(id, at, gossip=QUICK) for id, at in PLACES.items()]
    with StandIn(swarm, answer) as daemon, Server("--socket", daemon.path) as server:
        page.open(server.url)
        page.await_count(".station", 3)
        assert page.each("#facts dd")[0] == "3 vehicles", "the shore station is none"
        c.kill()
        page.await_count(".cell", 2)
        if knows_lost:
            page.open(server.url)
        page.await_count(".station", 2)
        page.await_text("#lost-count", "1 lost")
        assert page.each("#facts dd")[0] == "2 vehicles, 1 lost"
        assert page.each("#vehicles bdi")[0] == "c" and shows_c_at(page, *PLACES["c"])
        assert page.text(".vehicle .lost .name").startswith("c lost, ")

        page.click(*page.dots()["c"])
        assert page.each("#vehicle-place span") == ["0 m east, 300 m north"]
        since = page.text("#vehicle-facts")
        assert since.startswith("Last seen") and since.endswith(" s ago")
        wait_for(lambda: page.text("#vehicle-facts") != since, "the time to run on")
        c.start()
        page.await_count("#lost-count", 0)


def test_the_view_leaves_out_those_that_are_long_gone(page, trio, swarm):
    def answer(method, params):
        gone = [("old", "failed", 9e4, 9e4), ("home", "left", 9e4, 5), ("new", "failed", -400, 5)]
        return trio[0].call(method, **params) if method != "lost" else {"vehicles": [
            {"id": id, "state": state, "position": {"east": east, "north": 0}, "age": age}
            for id, state, east, age in gone]}

    def in_view():
        return {id for id, (x, _) in page.dots().items() if page.box("#map")["x"] < x < DESKTOP[0]}

    with StandIn(swarm, answer) as daemon, Server("--socket", daemon.path) as server:
        page.open(server.url)
        page.await_count(".cell", 3)
        assert in_view() == {*PLACES, "new"}
        page.click_on('tr[data-id="old"]')
        assert in_view() == {"old", "home"}


@pytest.fixture
def harbour(tmp_path):
    """Pairs that share a berth. The stale one lies further south, which Leaflet puts on top."""
    rng = random.Random(1)
    berths = [(rng.gauss(0, 9000), rng.gauss(0, 9000)) for _ in range(28)]
    rows = [(f"{kind}{n}", f"2020-01-01T00:0{minute}:00Z", east, north - south)
            for n, (east, north) in enumerate(berths)
            for kind, minute, south in (("live", 5, 0), ("stale", 0, 150))]
    return write_csv(tmp_path / "harbour.csv", rows, ("id", "time", "east", "north"))


@pytest.fixture
def new_york(real_data):
    return real_data("ny_harbor_ais.csv")


@pytest.mark.parametrize("size", [DESKTOP, PHONE])
@pytest.mark.parametrize("fleet", ["harbour", "new_york"])
def test_a_crowd_fills_the_view_and_any_of_it_can_be_picked_out(page, request, fleet, size):
    with Server("--fleet", request.getfixturevalue(fleet)) as server:
        page.open(server.url, size)
        wait_for(lambda: page.each(".cell"), "the cells")
        assert share_filled(page) > 0.7
        live = page.each(".vehicle .dot.live", "e.parentNode.dataset.id")
        on_top = page.evaluate(ON_TOP)
        assert len(live) > 20 and {on_top[id] for id in live} <= set(live)

        page.zoom_in()
        hidden = page.evaluate(f"""
            const onTop = () => {{ {ON_TOP} }};
            return [...document.querySelectorAll('tr[data-id]')].filter(row => {{
                row.click();
                const {{ id }} = row.dataset, mark = document.querySelector('.vehicle .is-chosen');
                const {{ top, bottom }} = document.querySelector('#vehicle-place p')
                    .getBoundingClientRect();
                return onTop()[id] !== id || mark.dataset.id !== id || mark.lastChild.hidden ||
                    top === bottom || top < 0 || bottom > innerHeight;
            }}).map(row => row.dataset.id);""")
        assert hidden == []


def test_a_small_fleet_in_much_water_fills_the_view(page, tmp_path):
    fleet = write_fleet(tmp_path, {"a": (-800, -800), "b": (-500, -700), "c": (-700, -500)})
    lake = write_lake(tmp_path)
    with Server("--fleet", fleet, "--area", lake, "--origin", "54.5,10.2") as server:
        page.open(server.url)
        page.await_count(".cell", 3)
        assert share_filled(page) > 0.5
        page.click_on("#fit-water")
        assert share_filled(page) < 0.2
        page.click_on("#fit")
        assert share_filled(page) > 0.5


@pytest.mark.parametrize("size", [DESKTOP, PHONE])
def test_long_ids_can_be_told_apart(page, tmp_path, size):
    ids = ["wave-glider-01", "wave-glider-02",
           *(f"autonomous-surface-vehicle-no-{n}" for n in "12"),
           *(f"north-harbour-{n}-survey-catamaran" for n in "12")]
    fleet = write_fleet(tmp_path, {id: (0, 100 * n) for n, id in enumerate(ids)})
    with Server("--fleet", fleet) as server:
        page.open(server.url, size)
        page.await_count(".cell", len(ids))
        names = page.each(".name bdi")
        assert len(set(names)) == len(ids) and "autonomous-…vehicle-no-1" in names
        assert sorted(page.each("#vehicles bdi")) == sorted(ids)
        assert all(page.each("#vehicles bdi", """e.scrollWidth <= e.clientWidth &&
            e.getBoundingClientRect().right <= e.closest('td').getBoundingClientRect().right"""))


def test_a_station_fades_when_the_swarm_has_long_moved_on(page, trio, swarm):
    def answer(method, params):
        return None if method == "station" and is_stuck else trio[0].call(method, **params)

    is_stuck = False
    with StandIn(swarm, answer) as slow, Server("--socket", slow.path) as server:
        page.open(server.url)
        page.await_count(".station", 3)
        assert page.each(".station .is-old") == []
        is_stuck = True
        trio[2].call("set_position", east=300, north=200)
        page.await_count(".station .is-old", 3)
        assert set(page.each(".station > div", "getComputedStyle(e).opacity")) == {"0.25"}
        assert page.each(".tethers", "e.getTotalLength()") == [0]


def test_the_list_gives_charge_and_service_and_answers_are_in_watt_hours(page, swarm):
    settings = {**bay_settings(swarm), "vehicle": {**BOAT, "battery": 500}}
    a, b = swarm.start("a", (-500, 0), **settings), swarm.start("b", (500, 0), **settings)
    with Server("--socket", a.socket) as server:
        page.open(server.url)
        page.await_count(".cell", 2)
        a.call("set_vehicle", charge=80, ttl=0)
        b.call("set_vehicle", charge=12.4, ttl=0)
        page.await_text("#vehicles", "low charge")
        assert page.each("td.charge") == ["80 %", "12 %"]
        page.await_text("tr[data-id=b] .area", "0 m²")
        x, y = page.dots()["a"]
        page.click(x - 40, y + 40)
        page.await_text("#trip-facts", " Wh")
        assert "Charge left" in page.text("#trip-facts")
