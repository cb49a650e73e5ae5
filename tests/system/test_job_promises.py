"""The five promises of docs/jobs.md, on real daemons and a real disk."""

import itertools
import random
import resource
import sqlite3
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import pytest

from harness import QUICK, wait_for
from missions import add, await_state, job, jobs_of, refusal, start_fleet, states_of, take

FLOW = {"speed": 0.5, "toward": 70}


def state_file(daemon):
    return daemon.config["state_dir"] / "state.db"


def repeats(daemon):
    return daemon.call("status")["counters"]["jobs_repeated"]


def test_what_was_acknowledged_survives_a_kill_of_all(swarm):
    a, b = fleet = start_fleet(swarm, 2, flow=FLOW)
    add(a, job("done", 10, only="a"), job("cancelled", 5000, needs=["wings"]))
    a.call("finish_job", id=take(a), result="fine")
    a.call("cancel_job", id="cancelled")
    add(b, job("taken", 1010))
    assert take(b) == "taken"
    for daemon in fleet:
        daemon.kill()
    for daemon in fleet:
        daemon.start()
    truth = {"done": ("done", "a"), "cancelled": ("cancelled", None), "taken": ("taken", "b")}
    wait_for(lambda: states_of(a) == states_of(b) == truth, "all to be back")
    assert jobs_of(b)["done"]["result"] == "fine"


def test_a_kill_in_the_middle_of_writes_loses_nothing_and_splits_no_batch(swarm):
    own = swarm.add("own", state_dir=swarm.dir / "state")
    chance, numbers, stored = random.Random(1), itertools.count(), set()
    for _ in range(6):
        own.start()
        killer = threading.Timer(chance.uniform(0.01, 0.06), own.process.kill)
        with suppress(ConnectionError), own.connect() as client:
            killer.start()
            for batch in numbers:
                jobs = [job(f"{batch}-{n}", n) for n in range(3)]
                client.call("add_jobs", jobs=jobs)
                stored |= {each["id"] for each in jobs}
        killer.join()
        own.kill()
    found = set(jobs_of(own.start()))
    assert found >= stored
    assert len(found) == 3 * len({id.split("-")[0] for id in found})


def test_vehicles_that_ask_at_once_never_share_a_job(swarm):
    fleet = start_fleet(swarm, 4, flow=FLOW, jobs={"goal": "soonest"})
    chance = random.Random(1)

    def work(number):
        daemon, done = fleet[number], []
        add(daemon, *(job(f"{daemon.id}{n}", chance.uniform(0, 3000), n) for n in range(5)))
        while len(jobs := jobs_of(daemon)) < 20 or any(
                each["state"] != "done" for each in jobs.values()):
            if given := daemon.call("take_job")["job"]:
                done.append(daemon.call("finish_job", id=given["id"])["id"])
            time.sleep(0.02)
        return done

    with ThreadPoolExecutor(len(fleet)) as pool:
        done = sum(pool.map(work, range(len(fleet))), [])
    assert len(done) == len(set(done)) == 20 and not any(map(repeats, fleet))


@pytest.mark.parametrize("how", ["stop", pytest.param("kill", marks=pytest.mark.slow)])
def test_the_job_of_a_lost_leader_is_done_by_another_and_stays_done(swarm, how):
    a, b = start_fleet(swarm, 2, flow=FLOW)
    add(a, job("near-a", 10))
    assert take(a) == "near-a"
    await_state([b], "near-a", "taken", "a")
    getattr(a, how)()
    b.call("finish_job", id=take(b))
    a.start()
    assert a.call("take_job")["job"] is None
    await_state([a, b], "near-a", "done", "b")
    assert repeats(a) == repeats(b) == 0


@pytest.mark.slow
def test_a_held_vehicle_keeps_its_job_until_the_hold_ends(swarm):
    a, b = start_fleet(swarm, 2, flow=FLOW, gossip={**QUICK, "hold": 3600})
    add(a, job("near-a", 10))
    assert take(a) == "near-a"
    await_state([b], "near-a", "taken", "a")
    a.kill()
    wait_for(lambda: b.call("lost")["vehicles"], "the hold to begin")
    add(b, job("later", 20))
    b.call("finish_job", id=take(b))
    assert states_of(b) == {"near-a": ("taken", "a"), "later": ("done", "b")}
    b.reload(gossip={**QUICK, "hold": 0.1})
    assert take(b) == "near-a"


@pytest.mark.slow
def test_both_sides_of_a_split_work_and_one_holder_is_left(swarm, network, launch):
    hosts = [network.add_host() for _ in range(2)]
    a, b = fleet = [launch(host, flow=FLOW) for host in hosts]
    swarm.await_agreement()
    add(a, job("shared", 1))
    assert take(a) == "shared"
    await_state(fleet, "shared", "taken", a.id)
    network.impair(blocked=[hosts, hosts[::-1]])
    assert take(b) == "shared"
    for number, daemon in enumerate(fleet):
        add(daemon, job("namesake", number, needs=["wings"]))
    with a.connect() as subscriber:
        subscriber.call("subscribe")
        network.impair()
        subscriber.await_event("job", lambda told: told["vehicle"] == b.id)
    assert a.call("take_job")["job"] is None and take(b) == "shared"
    wait_for(lambda: repeats(a) == repeats(b) == 1 and len(jobs_of(b)) == 3, "the count")
    assert states_of(a) == states_of(b)
    assert sorted(id[:9] for id in jobs_of(a)) == ["namesake", "namesake~", "shared"]


def test_a_deadline_is_put_right_by_a_peer_after_a_reboot_with_a_wrong_date(swarm):
    a, b = start_fleet(swarm, 2, flow=FLOW)
    add(b, job("soon", 10, within=7200))
    wait_for(lambda: "soon" in jobs_of(a), "the job")
    b.stop()
    with closing(sqlite3.connect(state_file(b))) as database, database:
        database.execute("UPDATE clock SET boot = 'another', date = date - 30 * 86400")
    b.start()
    wait_for(lambda: jobs_of(b)["soon"]["within"] > 7000, "the deadline to be put right")
    assert jobs_of(a)["soon"]["within"] > 7000
    add(b, job("saved-with-all-before-it", 1))
    for daemon in a, b:
        daemon.stop()
    assert jobs_of(b.start())["soon"]["within"] > 7000


def test_an_old_copy_of_the_state_loses_no_later_job(swarm):
    a, b = start_fleet(swarm, 2)
    add(b, job("first", 1))
    b.stop()
    copy = state_file(b).read_bytes()
    add(b.start(), job("second", 2))
    wait_for(lambda: "second" in jobs_of(a), "the job")
    b.stop()
    state_file(b).write_bytes(copy)
    add(b.start(peers=None, listen=swarm.new_address()), job("third", 3))
    b.reload(peers=[a.address])
    wait_for(lambda: set(jobs_of(a)) == set(jobs_of(b)) == {"first", "second", "third"}, "all")


@pytest.mark.slow
def test_a_full_disk_refuses_and_others_do_the_work(swarm):
    a, b = fleet = start_fleet(swarm, 2, flow=FLOW)
    _, hard = resource.prlimit(a.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(a.process.pid, resource.RLIMIT_FSIZE, (4096, hard))
    assert "cannot be stored" in refusal(a, "add_jobs", jobs=[job("refused", 1)]).message
    a.await_warning("not being stored")
    add(b, job("near-a", 10))
    assert take(b) == "near-a"
    await_state(fleet, "near-a", "taken", "b")
    resource.prlimit(a.process.pid, resource.RLIMIT_FSIZE, (hard, hard))
    wait_for(lambda: not a.call("status")["warnings"], "the warning to end")
    add(a, job("later", 1))
    for daemon in fleet:
        daemon.kill()
    assert list(jobs_of(a.start())) == ["near-a", "later"]


def test_a_wrong_byte_in_a_job_counts_as_damage_and_the_peers_supply_the_truth(swarm):
    a, b = start_fleet(swarm, 2)
    add(b, job("one", 1, note="the truth"))
    wait_for(lambda: "one" in jobs_of(a), "the job")
    b.stop()
    harmed = state_file(b).read_bytes().replace(b"the truth", b"the troth")
    state_file(b).write_bytes(harmed)
    b.start().await_warning("is damaged")
    assert wait_for(lambda: jobs_of(b).get("one"), "the job")["note"] == "the truth"
    assert "is damaged" in refusal(b, "cancel_job", id="one").message
    b.stop()
    assert state_file(b).read_bytes() == harmed
