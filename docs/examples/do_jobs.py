#!/usr/bin/python3
"""do_jobs.py SOCKET: a simulated vehicle takes, sails and finishes jobs, until all are done."""

import sys
import time
from itertools import pairwise

from steer import Evorond, Refused

PAUSE, STEP = 0.25, 120  # For each pause on the wall, so many seconds pass at sea.


def place_after(route: list[dict[str, float]], seconds: float) -> dict[str, float]:
    for start, end in pairwise(route):
        if seconds < end["time"]:
            share = (seconds - start["time"]) / (end["time"] - start["time"])
            return {key: start[key] + share * (end[key] - start[key]) for key in ("east", "north")}
    return {key: route[-1][key] for key in ("east", "north")}


def work(daemon: Evorond) -> None:
    in_hand, stayed = None, 0.0
    while daemon.call("jobs")["jobs"]:
        time.sleep(PAUSE)
        # Ask every time, also while at work: the job may have been cancelled, or the route closed.
        reply = daemon.call("take_job")
        job, trip = reply["job"], reply["trip"]
        if reply["go_home"]:
            sys.exit("The battery is low. `evoronctl trip --home` gives the way home.")
        if not trip:  # There is no job, or no route to it until the tide turns.
            continue
        if job["id"] != in_hand:
            in_hand, stayed = job["id"], 0.0
        # A real vehicle gives the route to its autopilot, which tells the daemon where it is.
        daemon.call("set_position", **place_after(trip["route"], STEP), ttl=0)
        stayed += max(STEP - trip["time"], 0)
        if stayed > job["duration"]:
            try:
                daemon.call("finish_job", id=in_hand, result="sampled")
                print(f"{job['vehicle']} did {in_hand}", flush=True)
            except Refused as refusal:  # It was cancelled a moment ago, or went to another.
                print(refusal, flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try:
        work(Evorond(sys.argv[1]))
    except (OSError, Refused) as error:
        sys.exit(f"{sys.argv[1]}: {error}")
