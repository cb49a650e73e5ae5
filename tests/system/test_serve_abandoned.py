"""`evoronctl serve` drops the work that nobody waits for, and spares the daemon."""

import socket
import time
from contextlib import ExitStack

import pytest

from fleets import write_fleet
from harness import wait_for
from processes import thread_count
from seas import START, gyres, write_currents
from serving import Server, StandIn

CLIENTS = 60
PLACE = "east=1&north=2"


@pytest.fixture
def daemon(swarm):
    return swarm.start("a", (0, 0))


def stalling_at(stalled, daemon):
    return lambda method, params: None if method == stalled else daemon.call(method, **params)


def send_request(server, path):
    client = server.open_socket()
    client.sendall(f"GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
    return client


def test_the_daemon_is_hung_up_on_for_each_client_that_hangs_up(swarm, daemon):
    with StandIn(swarm, stalling_at("owner", daemon)) as slow, \
            Server("--socket", slow.path, "--timeout", 600) as server, \
            send_request(server, f"/api/owner?{PLACE}"):
        with ExitStack() as clients:
            for _ in range(CLIENTS):
                clients.enter_context(send_request(server, f"/api/owner?{PLACE}"))
            wait_for(lambda: len(slow.waiting) == CLIENTS + 1, "all the questions")
        wait_for(lambda: len(slow.waiting) == 1, "all but the patient one to be dropped")
        assert server.get("/api/status").json["id"] == "a" and len(slow.waiting) == 1


def test_a_client_that_has_only_finished_sending_gets_its_answer(swarm, daemon):
    def answer(method, params):
        time.sleep(0.5 * (method == "owner"))
        return daemon.call(method, **params)

    with StandIn(swarm, answer) as slow, Server("--socket", slow.path) as server, \
            send_request(server, f"/api/owner?{PLACE}") as client, client.makefile("rb") as reply:
        client.shutdown(socket.SHUT_WR)
        assert reply.readline() == b"HTTP/1.1 200 OK\r\n"


def test_a_station_is_dropped_when_the_last_page_closes(swarm, daemon):
    with StandIn(swarm, stalling_at("station", daemon)) as slow, \
            Server("--socket", slow.path, "--timeout", 600) as server:
        wait_for(lambda: server.layer("cells") and slow.waiting, "the question for a station")
        wait_for(lambda: not slow.waiting, "it to be dropped")
        assert slow.asked.count("station") == 1
        wait_for(lambda: server.layer("cells") and slow.waiting, "it to be asked for a new page")


def test_the_marches_of_a_fleet_file_are_cancelled(tmp_path):
    """One such station takes far longer than the test may."""
    whirls = write_currents(tmp_path / "whirls.nc", gyres(4, 500), step=20, times=(0, 20000))
    with Server("--fleet", write_fleet(tmp_path, {"a": (0, 0)}), "--origin", "0,10",
                "--currents", whirls, f"--at={START}", "--metric", "time", "--cruise-speed", 1,
                "--resolution", 2) as server:
        idle = thread_count(server)
        with send_request(server, "/api/station?id=a"):
            with ExitStack() as clients:
                for _ in range(CLIENTS):
                    clients.enter_context(send_request(server, "/api/station?id=a"))
                wait_for(lambda: thread_count(server) > idle + CLIENTS, "all the questions")
            wait_for(lambda: thread_count(server) == idle + 1, "those that wait to be dropped")
        wait_for(lambda: thread_count(server) == idle, "the march to end", deadline=10)
        assert server.get("/api/status").json["members"] == 1


def test_all_open_answers_together_take_a_tenth_of_the_daemons_time(swarm, daemon):
    work, began = 0.1, []

    def answer(method, params):
        if method == "owner":
            began.append(time.monotonic())
            time.sleep(work)
        return daemon.call(method, **params)

    with StandIn(swarm, answer) as slow, Server("--socket", slow.path) as server:
        start = time.monotonic()
        assert server.get(f"/owner-again?{PLACE}").json["owner"] == "a"
        wait_for(lambda: server.request(f"/owner-again?{PLACE}").status == 200, "the next turn")
        assert len(began) == 2 and began[1] - start >= 10 * work
