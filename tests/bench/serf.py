"""A cluster of Serf agents, driven over Serf's RPC."""

import select
import socket
import subprocess

import msgpack

from harness import DEADLINE, wait_for
from keys import new_key

RPC_PORT = 7373


class Connection:
    def __init__(self, host):
        self.socket = socket.create_connection((host, RPC_PORT), DEADLINE)
        self.unpacker = msgpack.Unpacker(raw=True)
        self.ask("handshake", {"Version": 1})
        self.await_header()

    def ask(self, command, *body):
        self.socket.sendall(b"".join(map(msgpack.packb, ({"Command": command, "Seq": 1}, *body))))
        self.waiting = True

    def receive(self):
        while True:
            for message in self.unpacker:
                return message
            data = self.socket.recv(1 << 16)
            assert data, "Serf hung up"
            self.unpacker.feed(data)

    def await_header(self):
        self.waiting = False
        error = self.receive()[b"Error"]
        # The tags are set all the same: Serf only gave up waiting for their broadcast to end.
        assert not error or b"timeout waiting for update broadcast" in error, error

    def is_free(self):
        if self.waiting and select.select([self.socket], [], [], 0)[0]:
            self.await_header()
        return not self.waiting


class FailureWatcher(Connection):
    def __init__(self, host):
        super().__init__(host)
        self.ask("stream", {"Type": "member-failed"})
        self.await_header()

    def read_failures(self):
        """Call when the socket is readable."""
        self.unpacker.feed(self.socket.recv(1 << 16))
        return [member[b"Name"].decode()
                for message in self.unpacker for member in message.get(b"Members", [])]


class Agent:
    def __init__(self, number, key):
        self.id = f"auv-{number}"
        self.host = f"127.0.1.{number + 1}"
        self.process = subprocess.Popen(
            ["serf", "agent", f"-node={self.id}", f"-bind={self.host}:7946", f"-encrypt={key}",
             f"-rpc-addr={self.host}:{RPC_PORT}", *(["-join=127.0.1.1:7946"] if number else [])],
            stdout=subprocess.DEVNULL)
        self.publishers = []

    def connect(self):
        try:
            self.observer = Connection(self.host)
        except ConnectionRefusedError:
            return False
        return True

    def publish(self, east, north):
        """A `tags` call holds its connection for up to 5 s, so take one that is free."""
        connection = next((each for each in self.publishers if each.is_free()), None)
        if not connection:
            self.publishers.append(connection := Connection(self.host))
        connection.ask("tags", {"Tags": {"position": f"{east},{north}"}, "DeleteTags": []})

    def observe(self):
        """The position held for each other live member."""
        self.observer.ask("members")
        self.observer.await_header()
        held = {member[b"Name"].decode(): (member[b"Tags"] or {}).get(b"position")
                for member in self.observer.receive()[b"Members"] if member[b"Status"] == b"alive"}
        return {id: text and tuple(map(int, text.split(b","))) for id, text in held.items()
                if id != self.id}

    def neighbours(self):
        """Serf has none."""
        return []

    def watch_failures(self):
        return FailureWatcher(self.host)

    def kill(self):
        self.process.kill()
        self.process.wait()


def start_agents(count, stack):
    key = new_key().strip()
    agents = []
    for number in range(count):
        agents.append(agent := Agent(number, key))
        stack.callback(agent.kill)
        wait_for(agent.connect, "Serf to start")
    return agents
