"""evoronctl against a stand-in daemon, for replies that a real one never or rarely gives."""

import contextlib
import json
import math
import random
import socketserver
import struct
import tempfile
import threading
from pathlib import Path

import msgpack
import pytest

from harness import ctl


class Refusal(dict):
    """A result that is sent as the error."""


@contextlib.contextmanager
def daemon_that_replies(**results):
    """Gives the options that lead to it. Bytes are sent as text, whatever they hold."""
    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            requests = msgpack.Unpacker()
            while data := self.request.recv(1 << 16):
                requests.feed(data)
                for _, msgid, method, _ in requests:
                    result = results[method]
                    outcome = (result, None) if isinstance(result, Refusal) else (None, result)
                    self.request.sendall(msgpack.packb([1, msgid, *outcome], use_bin_type=False))

    with tempfile.TemporaryDirectory() as folder:
        with socketserver.UnixStreamServer(str(Path(folder) / "mock.sock"), Handler) as server:
            threading.Thread(target=server.serve_forever, args=[0.01]).start()
            try:
                yield "--socket", server.server_address
            finally:
                server.shutdown()


def strict_json(text, **options):
    return json.loads(text, parse_constant=pytest.fail, **options)


def figures(number):
    return number.partition("e")[0].replace(".", "").strip("-0")


def test_numbers_have_the_fewest_digits_that_read_back_the_same():
    chance = random.Random(1)
    numbers = [49.99999999999999, 0.8, 0.1 + 0.2, 1234567.1, 1e-10, 1e15, 1e23, 100.0, 0.0, -0.0,
               *(chance.uniform(-1, 1) * 10 ** chance.randint(-12, 12) for _ in range(2000)),
               *struct.unpack("2000d", chance.randbytes(16000))]
    numbers = [number for number in numbers if number == 0 or 1e-300 < abs(number) < math.inf]
    with daemon_that_replies(status={"numbers": numbers}) as mock:
        printed = strict_json(ctl(*mock, "status", "--json").stdout, parse_float=str)["numbers"]
    assert [float(text).hex() for text in printed] == [number.hex() for number in numbers]
    assert [figures(text) for text in printed] == [figures(repr(number)) for number in numbers]


def test_what_json_cannot_hold_becomes_null():
    text = "".join(map(chr, range(1, 0x200))) + "\u2028\U0001f30a"
    odd = [math.nan, math.inf, -math.inf, msgpack.ExtType(1, b"x"),
           b"\xff", b"\xed\xa0\x80", b"\xc0\xaf", b"a\0b"]
    with daemon_that_replies(status={text: text, "odd": odd}) as mock:
        assert strict_json(ctl(*mock, "status", "--json").stdout) == {text: text, "odd": [None] * 8}


@pytest.mark.parametrize("far", [7e6, 1e30, -1.7e308, 1.7e308, math.inf, math.nan, None, "text"])
def test_geojson_survives_a_corner_that_is_not_on_the_earth(far):
    ring = [[0, 0], [far, 0], [far, far], [0, 100], [0, 0]]
    with daemon_that_replies(status={"origin": {"lat": 54.5, "lon": 10.2}},
                             cell={"id": "a", "polygon": [[ring]]}) as mock:
        assert strict_json(ctl(*mock, "cell", "--geojson").stdout)["properties"]["id"] == "a"


@pytest.mark.parametrize("option", ["--geojson", "--gpx", "--waypoints"])
@pytest.mark.parametrize("reply, cause", [
    ({"id": "a"}, "gives no route"),
    ({"id": "a", "route": [{"lat": lat, "lon": 2, "essential": True} for lat in (1, None)]},
     "not on the Earth"),
])
def test_no_file_is_written_without_a_whole_route(option, reply, cause):
    with daemon_that_replies(status={"origin": {"lat": 54.5, "lon": 10.2}}, trip=reply) as mock:
        done = ctl(*mock, "trip", option, "--east=1", "--north=2", expect=1)
    assert done.stdout == "" and cause in done.stderr
