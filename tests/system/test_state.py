"""state.db: the lost vehicles across restarts and reboots, and a disk that fails."""

import resource
import shutil
import sqlite3
import time
from contextlib import closing

import pytest

from harness import QUICK, ROOT, wait_for
from missions import jobs_of, states_of
from seas import ORIGIN, WALLED_BAY, write_area

DAY = 86400


@pytest.fixture
def state(swarm):
    return swarm.dir / "state" / "state.db"


def sql(state, statement):
    with closing(sqlite3.connect(state)) as database, database:
        return database.execute(statement).fetchall()


def lost(daemon):
    return daemon.call("lost")["vehicles"]


def lose_one(swarm, own, id="gone"):
    peer = swarm.start(id, (123.456, -7), gossip=QUICK, origin=own.config.get("origin"))
    wait_for(lambda: own.peers().get(id, {}).get("position"), "the peer")
    peer.stop()
    return wait_for(lambda: [each for each in lost(own) if each["id"] == id], "its loss")[0]


def await_stored(state, ids):
    rows = [(id,) for id in ids]
    wait_for(lambda: sql(state, "SELECT key FROM records ORDER BY rowid") == rows, "the write")


@pytest.mark.parametrize("origin", [None, {"lat": 54, "lon": 10}])
def test_the_lost_outlast_a_kill_until_they_return(swarm, state, origin):
    own = swarm.start("own", state_dir=state.parent, gossip=QUICK, origin=origin)
    before, began = lose_one(swarm, own), time.monotonic()
    await_stored(state, ["gone"])
    own.kill()
    [after] = lost(own.start())
    assert 0 < after.pop("age") - before.pop("age") < time.monotonic() - began + 5
    assert after == before and own.call("status")["warnings"] == []
    assert sql(state, "PRAGMA user_version") + sql(state, "PRAGMA journal_mode") == [(1,), ("wal",)]
    swarm.daemons[-1].start()
    await_stored(state, [])


def test_the_last_256_are_kept(swarm, state):
    own = swarm.start("own", state_dir=state.parent, gossip=QUICK)
    lose_one(swarm, own)
    own.stop()
    sql(state, """WITH RECURSIVE numbers (n) AS (VALUES (300) UNION SELECT n - 1 FROM numbers
                                                 LIMIT 255)
                  INSERT INTO records SELECT kind, 'auv' || n, time, value, NULL
                  FROM records, numbers""")
    ids = [f"auv{n}" for n in range(300, 45, -1)]
    assert [each["id"] for each in lost(own.start())] == ["gone", *ids]
    lose_one(swarm, own, "newest")
    assert [each["id"] for each in lost(own)] == [*ids, "newest"]
    await_stored(state, [*ids, "newest"])


def test_a_place_stays_where_it_was_when_the_origin_changes(swarm, state):
    own = swarm.start("own", state_dir=state.parent, gossip=QUICK, origin={"lat": 54, "lon": 10})
    before = lose_one(swarm, own)["position"]
    own.stop()
    assert lost(own.start(origin=None))[0]["position"] is None
    own.stop()
    after = lost(own.start(origin={"lat": 54.1, "lon": 10}))[0]["position"]
    assert (after["lat"], after["lon"]) == pytest.approx((before["lat"], before["lon"]), abs=1e-7)


def test_ages_stay_sensible_whatever_the_date(swarm, state):
    own = swarm.start("own", state_dir=state.parent, gossip=QUICK)
    age = lose_one(swarm, own)["age"]
    uptime = time.clock_gettime(time.CLOCK_BOOTTIME)
    rebooted = "boot = 'another', date = date"
    for change, passed in [(f"date = date - {30 * DAY}", 0),
                           (f"date = date + {30 * DAY}", 0),
                           (f"{rebooted} - {uptime + 3 * DAY}", uptime + 3 * DAY),
                           (f"{rebooted} + {3 * DAY}", uptime),
                           (f"{rebooted} * 0", uptime)]:
        began = time.monotonic()
        own.stop()
        sql(state, f"UPDATE clock SET {change}")
        age, before = lost(own.start())[0]["age"], age
        assert age - before == pytest.approx(passed, abs=time.monotonic() - began + 60), change


def test_a_file_of_format_1_opens_with_all_that_it_holds(swarm, state):
    """Release 1.2.0 wrote it. It is never to be edited or made anew."""
    shutil.copytree(ROOT / "tests/system/format_1", state.parent)
    own = swarm.start("own", (-500, 0), state_dir=state.parent, origin=ORIGIN, cruise_speed=1,
                      area=write_area(swarm.dir / "bay.geojson", WALLED_BAY))
    assert states_of(own) == {"done": ("done", "own"), "cancelled": ("cancelled", None),
                              "released": ("open", None), "taken": ("taken", "own"),
                              "ré-open": ("open", None)}
    jobs = jobs_of(own)
    wanted = {"needs": ["ctd"], "only": "auv-2", "note": "=1+1", "duration": 60}
    assert {key: jobs["ré-open"][key] for key in wanted} == wanted
    assert jobs["ré-open"]["within"] + jobs["ré-open"]["age"] == pytest.approx(7200)
    assert (jobs["done"]["result"], jobs["done"]["position"]["east"]) == ("4 °C", -400.125)
    assert [(each["id"], each["state"]) for each in lost(own)] == [("gone", "left")]
    assert own.call("vehicle")["service"] == "out"
    assert [(zone["id"], zone["ttl"]) for zone in own.call("zones")["zones"]] == [("lane", None)]


def cut_short(state):
    state.write_bytes(state.read_bytes()[:6000])


def scribble_on_the_index(state):
    head, _, tail = state.read_bytes().rpartition(b"lostgone")
    state.write_bytes(head + b"lostgoon" + tail)


@pytest.mark.parametrize("harm, words", [
    (lambda state: state.write_text("not a database " * 99), "is damaged"),
    (cut_short, "is damaged"),
    (scribble_on_the_index, "is damaged"),
    (lambda state: sql(state, "PRAGMA user_version = 2"), "newer release"),
], ids=["text", "cut short", "index", "newer"])
def test_a_file_that_cannot_be_used_is_kept_and_gossip_goes_on(swarm, state, harm, words):
    own = swarm.start("own", state_dir=state.parent, gossip=QUICK)
    lose_one(swarm, own)
    own.stop()
    harm(state)
    harmed = state.read_bytes()
    own.start().await_warning("not being stored", str(state), words)
    lose_one(swarm, own, "later")
    own.stop()
    assert state.read_bytes() == harmed


@pytest.mark.slow
def test_what_a_full_disk_or_a_removed_file_missed_is_written_later(swarm, state):
    own = swarm.start("own", state_dir=state.parent, gossip=QUICK)
    lose_one(swarm, own)
    returner = swarm.daemons[-1]
    await_stored(state, ["gone"])
    _, hard = resource.prlimit(own.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(own.process.pid, resource.RLIMIT_FSIZE, (4096, hard))
    lose_one(swarm, own, "second")
    own.await_warning("not being stored", str(state))
    returner.start()
    wait_for(lambda: "gone" in own.peers(), "its return")
    resource.prlimit(own.process.pid, resource.RLIMIT_FSIZE, (hard, hard))
    wait_for(lambda: not own.call("status")["warnings"], "the warning to end")
    await_stored(state, ["second"])

    state.unlink()
    lose_one(swarm, own, "third")
    own.await_warning("was removed")
    wait_for(lambda: not own.call("status")["warnings"], "the warning to end")
    await_stored(state, ["second", "third"])


def test_a_folder_serves_one_daemon_and_changes_only_at_a_restart(swarm, state):
    own = swarm.start("own", env={"STATE_DIRECTORY": str(state.parent)})
    swarm.start("second", state_dir=state.parent).await_warning("another daemon uses")
    swarm.start("third", state_dir=swarm.dir / "no" / "such").await_warning("No such file")
    own.reload(state_dir=swarm.dir)
    own.await_warning("need a restart: state_dir")
