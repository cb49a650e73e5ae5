"""Clients of `evoronctl serve` that are slow, silent or too many, and what they cost the daemon."""

import socket
import time
from contextlib import ExitStack, closing

import msgpack
import pytest

from fleets import TRIO, write_fleet
from harness import DEADLINE, ctl, wait_for
from processes import bytes_written, open_descriptors, thread_count
from serving import Server


@pytest.fixture
def server(tmp_path):
    with Server("--fleet", write_fleet(tmp_path, TRIO)) as server:
        yield server


def test_the_client_after_64_is_refused_until_one_leaves(server):
    with ExitStack() as stack:
        streams = [stack.enter_context(closing(server.events())) for _ in range(64)]
        assert {stream.response.status for stream in streams} == {200}
        response = server.request("/api/status")
        assert response.status == 503 and "64" in response.json["message"]
        streams[0].close()
        wait_for(lambda: server.request("/api/status").status == 200, "a free place")


@pytest.mark.parametrize("begun", [
    b"", b"GET / HTTP/1.1\r\nHo", b"GET / HTTP/1.1\r\nHost: [::1]\r\nContent-Length: 9\r\n\r\n"])
def test_silent_connections_keep_nobody_out_and_take_bounded_room(server, begun):
    with ExitStack() as stack, closing(server.events()) as stream:
        for count in range(450):
            stack.enter_context(server.open_socket()).sendall(begun)
            if count % 50 == 49:
                assert server.get("/api/status").json["members"] == 3
        wait_for(lambda: thread_count(server) < 140, "the oldest to be closed")
        assert stream.is_open()


def test_a_client_that_does_not_read_holds_up_nobody(tmp_path):
    fleet = tmp_path / "fleet.csv"
    fleet.write_text(ctl("scatter", 300).stdout)
    with Server("--fleet", fleet, "--flow", "0.5@90") as server, socket.socket() as stalled:
        stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
        stalled.connect(server.address)
        stalled.sendall(b"GET /api/partition HTTP/1.1\r\nHost: localhost\r\n\r\n" * 20)
        assert stalled.recv(12) == b"HTTP/1.1 200"
        for _ in range(3):
            assert len(server.get("/api/partition").json["cells"]) == 300


def test_a_head_may_have_16_kib_and_no_more(server):
    def send_head(size):
        start = b"GET /api/flow HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nX: "
        end = b"\r\n\r\n"
        with server.open_socket() as client, client.makefile("rb") as reply:
            client.sendall(start + b"x" * (size - len(start + end)) + end)
            return reply.read()

    assert send_head(16384).startswith(b"HTTP/1.1 200")
    for size in 16385, 60000:
        reply = send_head(size)
        assert reply.startswith(b"HTTP/1.1 431") and b"16 KiB" in reply


def test_what_is_not_http_ends_only_its_own_connection(server):
    with server.open_socket() as client:
        client.sendall(b"\x16\x03\x01\x00 hello\r\n\r\n")
        assert not client.recv(100).startswith(b"HTTP/1.1 200")
    assert server.get("/api/status").json["members"] == 3


def test_pages_and_streams_share_their_connections_to_the_daemon(swarm):
    daemon = swarm.start("a", (0, 0))
    with Server("--socket", daemon.socket) as server, ExitStack() as stack:
        def open_page():
            stack.enter_context(closing(server.events())).await_event("cell")
            wait_for(lambda: server.layer("stations"), "the last layer")

        open_page()
        connections, written = open_descriptors(daemon), bytes_written(daemon)
        status_size, start = len(daemon.ctl("status", "--json").stdout), time.monotonic()
        for _ in range(19):
            open_page()
        for _ in range(300):
            server.get("/board")
        rounds = 5 * (time.monotonic() - start) + 3
        assert open_descriptors(daemon) <= connections
        assert bytes_written(daemon) - written < 2 * rounds * status_size


def test_without_a_page_nothing_is_asked_and_nothing_old_is_kept(swarm):
    def is_left_alone():
        written = bytes_written(daemon)
        time.sleep(1)
        return bytes_written(daemon) == written

    daemon = swarm.start("a", (0, 0))
    with Server("--socket", daemon.socket) as server:
        wait_for(lambda: server.layer("cells"), "the cells")
        wait_for(is_left_alone, "the questions to stop")
        assert server.get("/board").json == {}
        wait_for(lambda: server.layer("cells"), "the cells again")


@pytest.fixture
def subscribed(swarm):
    """A server, a stream that is read, one that is not, and a stand-in for the daemon's events."""
    with ExitStack() as stack:
        server = stack.enter_context(Server("--socket", swarm.dir / "socket"))
        listener = stack.enter_context(socket.socket(socket.AF_UNIX))
        listener.bind(str(swarm.dir / "socket"))
        listener.listen()
        listener.settimeout(DEADLINE)
        quick, stalled = (stack.enter_context(closing(server.events())) for _ in range(2))
        daemon = stack.enter_context(listener.accept()[0])
        daemon.sendall(msgpack.packb([1, msgpack.unpackb(daemon.recv(100))[1], None, {}]))

        def send(name, number, padding=0):
            daemon.sendall(msgpack.packb([2, name, [{"number": number, "id": "x" * padding}]]))

        yield send, quick, stalled


def test_a_slow_reader_of_events_skips_cells_and_nothing_else(subscribed):
    send, quick, stalled = subscribed
    for number in range(100):
        send("cell", number, 200_000)
        send("join", number)
        assert quick.await_event("join")["number"] == number
    events = [stalled.next_event()]
    while (events[-1]["event"], events[-1]["number"]) != ("join", 99):
        events.append(stalled.next_event())
    cells = [event["number"] for event in events if event["event"] == "cell"]
    assert [event["number"] for event in events if event["event"] == "join"] == list(range(100))
    assert cells == sorted(cells) and cells[-1] == 99 and len(cells) < 100


def test_a_reader_that_has_missed_an_event_is_dropped(subscribed):
    send, quick, stalled = subscribed
    send("cell", 0, 20_000_000)
    quick.await_event("cell")
    for start in range(0, 11_000, 1000):
        for number in range(start, start + 1000):
            send("join", number)
        assert [quick.next_event()["number"] for _ in range(1000)] == [*range(start, start + 1000)]
    assert not any('"join"' in line for line in stalled.lines())
