"""The words that tests and benchmarks use for jobs on real daemons."""

import pytest

from harness import QUICK, Refused, wait_for


def job(id, east, north=0, **fields):
    return {"id": id, "east": east, "north": north, **fields}


def add(daemon, *jobs):
    return daemon.call("add_jobs", jobs=list(jobs))


def jobs_of(daemon):
    return {each["id"]: each for each in daemon.call("jobs", all=True)["jobs"]}


def states_of(daemon):
    return {id: (each["state"], each["vehicle"]) for id, each in jobs_of(daemon).items()}


def await_state(daemons, id, state, vehicle):
    wait_for(lambda: all(states_of(daemon).get(id) == (state, vehicle) for daemon in daemons),
             f"{id} to be {state} for {vehicle}")


def take(daemon):
    """Asks until it is given a job, as mission software would, and returns the job's id."""
    return wait_for(lambda: daemon.call("take_job")["job"], f"a job for {daemon.id}")["id"]


def refusal(daemon, method, **params):
    with pytest.raises(Refused) as caught:
        daemon.call(method, **params)
    return caught.value


def start_fleet(swarm, count, **config):
    """Vehicles a, b and so on, 1 km apart from the origin eastwards, each with a state_dir."""
    ids = "abcdefgh"[:count]
    fleet = [swarm.start(id, (1000 * number, 0),
                         **{"gossip": QUICK, "state_dir": swarm.dir / id, **config})
             for number, id in enumerate(ids)]
    swarm.await_agreement()
    return fleet
