"""The control socket: its methods, its events, and clients that misbehave."""

import math
import resource
import select
import socket
import time
from contextlib import ExitStack, suppress

import msgpack
import pytest

from harness import Refused, wait_for
from processes import MEMORY_CAP, cpu_seconds, open_descriptors

FLOW = {"speed": 0.5, "toward": 90}


def refusal(daemon, method, **params):
    with pytest.raises(Refused) as caught:
        daemon.call(method, **params)
    return caught.value


def test_a_notification_is_carried_out_and_gets_no_reply(swarm):
    daemon = swarm.start("a", (1, 2))
    with daemon.connect() as client:
        for notification in ([2, "set_position", [{"east": 7, "north": 8}]], [2, "status", []],
                             [2, "partition", []], [2, "fly", []], [2, "status"], [2, 3, 4]):
            client.send(notification)
        client.send([0, 9, "position", []])
        kind, msgid, error, reply = client.receive()
    assert (kind, msgid, error, reply["position"]) == (1, 9, None, {"east": 7, "north": 8})
    assert 'notification: there is no method "fly"' in daemon.log


def test_a_position_is_set_and_cleared(swarm):
    daemon = swarm.start("a", (1, 2), origin={"lat": 54.4, "lon": 10.2})
    assert daemon.call("position")["source"] == "config"
    reply = daemon.call("set_position", lat=54.41, lon=10.2)
    assert reply["source"] == "set"
    assert reply["position"]["north"] == pytest.approx(1113.1, abs=0.1)
    assert daemon.call("clear_position") == {"position": None, "age": None, "source": None}
    assert refusal(daemon, "cell").code == "no_position"


BAD_CALLS = [
    ("set_position", {}, "bad_request"),
    ("set_position", {"east": 1}, "bad_request"),
    ("set_position", {"east": "1", "north": 2}, "bad_request"),
    ("set_position", {"east": math.nan, "north": 2}, "bad_request"),
    ("set_position", {"east": 1, "north": 2, "ttl": -1}, "bad_request"),
    ("set_position", {"east": 1, "north": 2, "ttl": math.inf}, "bad_request"),
    ("set_position", {"east": 1, "north": 2, "tll": 5}, "bad_request"),
    ("set_position", {"lat": 1, "lon": 2}, "bad_request"),
    ("set_position", {"east": 500_001, "north": 0}, "too_large"),
    ("clear_position", {"id": "b"}, "bad_request"),
    ("set_flow", {"speed": 1}, "bad_request"),
    ("set_flow", {"speed": -1, "toward": 0}, "bad_request"),
    ("set_flow", {"speed": 1, "toward": math.inf}, "bad_request"),
    ("reset_flow", {"speed": 1}, "bad_request"),
    ("subscribe", {"events": []}, "bad_request"),
    ("cell", {"id": "nobody"}, "unknown_vehicle"),
    ("launch", {}, "unknown_method"),
]


def test_a_refused_call_changes_nothing(swarm):
    daemon = swarm.start("a", (1, 2), flow=FLOW)
    before = daemon.call("cell"), daemon.call("flow")
    with daemon.connect() as client:
        for method, params, code in BAD_CALLS:
            assert refusal(client, method, **params).code == code, (method, params)
        assert "set_position" in refusal(client, "set_postion").message
        assert (client.call("cell"), client.call("flow")) == before


def test_a_malformed_request_is_answered_and_the_connection_lives(swarm):
    with swarm.start("a").connect() as client:
        for message in [7, [], [0, 1], [1, 1, None, None], [0, 1, 5, []], [0, 1, "status", [1]]]:
            client.send(message)
            assert client.receive()[2]["code"] == "bad_request"
        assert client.call("status")["id"] == "a"


def padded_request(size):
    """A request of exactly that many bytes, for a vehicle that does not exist."""
    def pack(length):
        return msgpack.packb([0, 9, "cell", [{"id": "x" * length}]])
    return pack(2 * size - len(pack(size)))


def nested_request(depth):
    return b"\x94\x00\x09\xa4cell" + b"\x91" * (depth - 1) + b"\x00"


@pytest.mark.parametrize("request_bytes, code, words", [
    (b"\x94\x00\x09\xa4cell\xdd\xff\xff\xff\xff", "too_large", "1 MiB"),
    (padded_request((1 << 20) + 1), "too_large", "1 MiB"),
    (padded_request(1 << 20), "unknown_vehicle", "xxx"),
    (nested_request(17), "too_large", "16"),
    (nested_request(100_000), "too_large", "16"),
    (nested_request(16), "bad_request", "params"),
    (b"\x94\x00\x09\xc1", "bad_request", "MessagePack"),
], ids=["billions", "past the size", "at the size", "past the depth", "abyss", "at the depth",
        "garbage"])
def test_limits_of_a_request(swarm, request_bytes, code, words):
    daemon = swarm.start("a", prefix=MEMORY_CAP)
    before = cpu_seconds(daemon)
    with daemon.connect() as client:
        with suppress(ConnectionError):
            client.socket.sendall(request_bytes)
        _, msgid, error, _ = client.receive()
    assert (msgid, error["code"]) == (9, code) and words in error["message"], error
    assert cpu_seconds(daemon) - before < 1
    assert daemon.call("status")["id"] == "a"


@pytest.mark.skipif(not MEMORY_CAP, reason="the sanitizers do not run under a memory cap")
def test_every_client_may_send_the_largest_request_at_once(swarm):
    daemon = swarm.start("a", prefix=MEMORY_CAP)
    request = padded_request(1 << 20)
    with ExitStack() as stack:
        clients = [stack.enter_context(daemon.connect()) for _ in range(256)]
        for piece in (request[:-1], request[-1:]):
            for client in clients:
                client.socket.sendall(piece)
        assert {client.receive()[2]["code"] for client in clients} == {"unknown_vehicle"}


def test_a_request_of_a_million_items_fits_in_memory(swarm):
    daemon = swarm.start("a", (0, 0), prefix=MEMORY_CAP)
    assert refusal(daemon, "assign", targets=[{}] * 1_000_000).code == "bad_request"


def test_requests_may_come_in_pieces_or_in_bulk(swarm):
    with swarm.start("a", (0, 0)).connect() as client:
        for byte in msgpack.packb([0, 5, "flow", []]):
            client.socket.send(bytes([byte]))
        assert client.receive()[:3] == [1, 5, None]

        methods = ["partition", "status", "cell"] * 200
        client.socket.sendall(b"".join(msgpack.packb([0, msgid, method, []])
                                       for msgid, method in enumerate(methods)))
        client.socket.shutdown(socket.SHUT_WR)
        assert [reply[1] for reply in iter(client.receive, None)] == list(range(len(methods)))


def test_a_client_may_leave_before_its_reply(swarm):
    daemon = swarm.start("a", (0, 0))
    with daemon.connect() as patient:
        patient.call("partition")
        before = open_descriptors(daemon)
        for method in ["status", "partition", "subscribe"] * 30:
            with daemon.connect() as client:
                client.send([0, 1, method, []])
        wait_for(lambda: open_descriptors(daemon) <= before, "their descriptors to close")
        assert patient.call("status")["id"] == "a"


def test_a_request_that_is_cut_short_is_refused(swarm):
    with swarm.start("a").connect() as client:
        client.socket.sendall(msgpack.packb([0, 9, "status", []])[:-1])
        client.socket.shutdown(socket.SHUT_WR)
        (_, msgid, error, _), = iter(client.receive, None)
    assert (msgid, error["code"]) == (9, "bad_request") and "middle" in error["message"]


def test_a_subscriber_that_has_no_more_to_say_is_served_until_it_leaves(swarm):
    daemon = swarm.start("a", (0, 0))
    with daemon.connect() as other:
        with daemon.connect() as client:
            client.send([0, 1, "subscribe", []])
            client.socket.shutdown(socket.SHUT_WR)
            for east in range(3):
                other.call("set_position", east=east, north=0)
                client.await_event("cell", lambda cell: cell["position"]["east"] == east)
            before = open_descriptors(daemon)
        wait_for(lambda: open_descriptors(daemon) < before, "its descriptor to close")


def test_a_client_that_never_reads_is_no_longer_read(swarm):
    daemon = swarm.start("a", (0, 0))
    requests = msgpack.packb([0, 1, "status", []]) * 1000
    with daemon.connect() as deaf:
        deaf.socket.settimeout(1)
        with pytest.raises(TimeoutError):
            for _ in range(1000):
                deaf.socket.sendall(requests)
        assert daemon.call("status")["id"] == "a"


def test_a_subscriber_that_never_reads_is_dropped_in_the_end(swarm):
    daemon = swarm.start("a", (0, 0))
    with daemon.connect() as deaf, daemon.connect() as busy:
        deaf.call("subscribe")
        for step in range(12_000):
            busy.call("set_flow", speed=1, toward=step % 360)
        assert sum(1 for _ in iter(deaf.receive, None)) < 2000
    assert "does not read" in daemon.log


def test_256_clients_at_once(swarm):
    daemon = swarm.start("a", prefix=MEMORY_CAP)
    with ExitStack() as stack:
        clients = [stack.enter_context(daemon.connect()) for _ in range(256)]
        assert all(client.call("status")["id"] == "a" for client in clients)
        lurkers = [stack.enter_context(daemon.connect()) for _ in range(100)]
        turned_away = refusal(daemon, "status")
        assert turned_away.code == "too_large" and "256" in turned_away.message
        assert lurkers[0].receive()[2]["code"] == "too_large"
        clients.pop().close()
        clients[0].call("status")
        assert lurkers[-1].call("status")["id"] == "a"


def test_out_of_descriptors_it_gossips_on_and_recovers(swarm):
    daemon, peer = swarm.start("a", (0, 0)), swarm.start("b", (5, 5))
    swarm.await_agreement()
    with daemon.connect() as first:
        with ExitStack() as stack:
            first.call("status")
            _, most = resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE)
            resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE, (32, most))
            for _ in range(40):
                stack.enter_context(daemon.connect())
            wait_for(lambda: any("cannot accept" in text
                                 for text in first.call("status")["warnings"]), "a warning")
            first.call("set_position", east=77, north=0)
            wait_for(lambda: peer.peers()["a"]["position"]["east"] == 77, "the move to spread")
            daemon.reload()
            wait_for(lambda: "Too many open files" in daemon.log, "the reload to fail")
        assert daemon.call("status")["members"] == 2
        daemon.reload()
        wait_for(lambda: not first.call("status")["warnings"], "the warning to end")


def test_events_tell_the_whole_story(swarm):
    daemon = swarm.start("a", flow=FLOW)
    with daemon.connect() as client:
        assert client.call("subscribe") == {} and client.events == []
        assert client.receive() == [2, "cell", [{"id": "a", "position": None}]]

        daemon.call("set_position", east=0, north=0)
        assert client.receive() == [2, "cell", [daemon.call("cell")]]

        peer = swarm.start("b", (10, 300), flow=FLOW)
        assert client.receive() == [2, "join", [{"id": "b"}]]
        client.await_event("cell", lambda cell: cell["neighbours"] == ["b"])

        peer.call("set_flow", speed=1, toward=45)
        flow = client.await_event("flow")
        assert (flow["toward"], flow["source"], flow["set_by"]) == (45, "set", "b")

        peer.stop()
        assert client.await_event("leave") == {"id": "b"}
        client.await_event("cell", lambda cell: cell["members"] == 1)


def test_a_cell_is_sent_when_its_box_changes_and_not_for_nothing(swarm):
    places = {"own": (0, 0), "left": (-10, 100), "right": (-10, -100), "far": (5000, 150),
              "within": (4000, 120)}
    own, *_, far, within = (swarm.start(id, at, flow=FLOW) for id, at in places.items())
    swarm.await_agreement()
    with own.connect() as client:
        client.call("subscribe")
        before = client.await_event("cell")
        own.call("set_position", east=0, north=0)
        within.call("set_position", east=4000, north=130)
        swarm.await_agreement()
        far.call("set_position", east=9000, north=150)
        after = client.await_event("cell")
    assert after["area"] > before["area"] and after["edges"] == before["edges"]


def test_a_cell_that_changed_and_changed_back_is_not_sent_again(swarm):
    daemon = swarm.start("a", (0, 0))
    with daemon.connect() as client:
        client.send([0, 1, "subscribe", []])
        wait_for(lambda: b"cell" in client.socket.recv(1 << 16, socket.MSG_PEEK), "the first cell")
        for east in 5, 0:
            daemon.call("set_position", east=east, north=0)
        client.await_event("cell")
        assert not select.select([client.socket], [], [], 0.3)[0]
        daemon.call("set_position", east=9, north=0)
        assert client.await_event("cell")["position"]["east"] == 9


def test_a_slow_subscriber_gets_the_newest_cell(swarm):
    daemon = swarm.start("a", (0, 0))
    with daemon.connect() as slow, daemon.connect() as quick:
        slow.call("subscribe")
        quick.call("subscribe")
        for east in range(1, 41):
            daemon.call("set_position", east=east, north=0)
            quick.await_event("cell", lambda cell: cell["position"]["east"] == east)
        seen = [slow.await_event("cell")["position"]["east"]]
        while seen[-1] != 40:
            seen.append(slow.await_event("cell")["position"]["east"])
    assert len(seen) <= 3


@pytest.mark.parametrize("in_flight", [1, 3])
def test_unread_replies_do_not_hold_a_cell_back(swarm, in_flight):
    """A control loop sends its position, sleeps, and only then reads what has come."""
    with swarm.start("a", (0, 0)).connect() as client:
        client.call("subscribe")
        client.await_event("cell")
        request = [0, 1, "set_position", [{"east": 5, "north": 0}]]
        for _ in range(in_flight - 1):
            client.send(request)
        # Byte by byte, so that it takes one message and leaves the others in the socket.
        messages = msgpack.Unpacker(client.socket.makefile("rb", buffering=0), read_size=1)
        for _ in range(200):
            client.send(request)
            time.sleep(0.02)
            if next(messages)[1] == "cell":
                return
    pytest.fail("no cell came")
