"""A running `evoronctl serve`, plain HTTP to it, and a stand-in for its daemon."""

import http.client
import json
import re
import select
import signal
import socket
import socketserver
import subprocess
import threading
import time
from contextlib import suppress
from typing import NamedTuple

import msgpack

from harness import DEADLINE, EVORONCTL, Refused


class Response(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    text: str

    @property
    def json(self):
        return json.loads(self.text)


class EventStream:
    def __init__(self, server):
        self.connection = server.connect()
        self.connection.request("GET", "/events")
        self.response = self.connection.getresponse()
        # The server's own signs of life would keep the socket from ever timing out.
        self.deadline = time.monotonic() + 2 * DEADLINE

    def close(self):
        self.response.close()
        self.connection.close()

    def is_open(self):
        watcher = select.poll()
        watcher.register(self.response, select.POLLRDHUP)
        return not watcher.poll(0)

    def lines(self):
        """Up to the end of the stream."""
        while line := self.response.readline().decode():
            assert time.monotonic() < self.deadline, "the stream brings nothing that was awaited"
            yield line

    def next_event(self):
        line = next((line for line in self.lines() if line.startswith("data: ")), None)
        assert line, "the stream ended"
        return json.loads(line.removeprefix("data: "))

    def await_event(self, name, matches=lambda event: True):
        while (event := self.next_event())["event"] != name or not matches(event):
            pass
        return event


class Server:
    """Listens on a free port of loopback. Leaving `with` stops it."""

    def __init__(self, *arguments, listen="127.0.0.1:0", program=EVORONCTL, **options):
        self.process = subprocess.Popen(
            [program, "serve", "--listen", listen, *map(str, arguments)],
            stdout=subprocess.PIPE, encoding="utf-8", **options)
        line = self.process.stdout.readline()
        self.url, host, port = re.search(r"(http://(.*):(\d+)/)", line).groups()
        self.address = (host.strip("[]"), int(port))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()

    def stop(self):
        self.process.send_signal(signal.SIGTERM)
        try:
            assert self.process.wait(DEADLINE) == 0
        finally:
            self.process.kill()
            self.process.stdout.close()

    def connect(self):
        return http.client.HTTPConnection(*self.address, timeout=DEADLINE)

    def open_socket(self):
        return socket.create_connection(self.address, DEADLINE)

    def request(self, path, method="GET", body=None, **headers):
        connection = self.connect()
        try:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            return Response(response.status, response.headers, response.read().decode())
        finally:
            connection.close()

    def get(self, path):
        response = self.request(path)
        assert response.status == 200, response
        return response

    def events(self):
        return EventStream(self)

    def metrics(self):
        lines = self.get("/metrics").text.split("\n")
        samples = (line.rpartition(" ") for line in lines if line and not line.startswith("#"))
        return {name: float(value) for name, _, value in samples}

    def layer(self, name):
        """What a page would draw just now, or None."""
        return self.get("/board").json.get(name, {}).get("body")


class _StandInHandler(socketserver.StreamRequestHandler):
    rbufsize = 0

    def handle(self):
        with suppress(ConnectionError):
            for _, number, method, params in msgpack.Unpacker(self.rfile):
                self.server.asked.append(method)
                try:
                    reply = [None, self.server.answer(method, params[0] if params else {})]
                except Refused as refusal:
                    reply = [{"code": refusal.code, "message": refusal.message}, None]
                if reply == [None, None]:
                    self.server.waiting.add(self.connection)
                else:
                    self.wfile.write(msgpack.packb([1, number, *reply]))
        self.server.waiting.discard(self.connection)


class StandIn(socketserver.ThreadingUnixStreamServer):
    """Replies with answer(method, params). None leaves the client `waiting` until it goes."""

    daemon_threads = True
    request_queue_size = 128

    def __init__(self, swarm, answer):
        self.path = str(swarm.dir / "stand-in")
        super().__init__(self.path, _StandInHandler)
        self.answer = answer
        self.asked = []
        self.waiting = set()
        threading.Thread(target=self.serve_forever, args=[0.01]).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()
