"""Real daemons on loopback, and the words that system tests and benchmarks use for them."""

import itertools
import json
import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import msgpack

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("EVORON_BUILD", ROOT / "build"))
EVOROND = BUILD / "evorond"
EVORONCTL = BUILD / "evoronctl"

# Seconds. Only a hang should reach it, even under the sanitizers on a busy machine.
DEADLINE = 60
# Under the sanitizers, the leak check is most of a short run. For commands tested elsewhere too.
WITHOUT_LEAK_CHECK = {**os.environ, "ASAN_OPTIONS": "detect_leaks=0"}
# Gossip settings for tests that wait for a peer to fail.
QUICK = {"interval": 0.1, "timeout": 1, "bandwidth": 100_000}


def real_data_folder():
    """Of the data sets that the repository does not carry."""
    return Path(os.environ.get("EVORON_TEST_DATA", ROOT.parent / "shared" / "data"))


def wait_for(condition, what, deadline=DEADLINE, every=0.05):
    """Returns the first true value of condition()."""
    end = time.monotonic() + deadline
    while not (value := condition()):
        assert time.monotonic() < end, f"waited {deadline} s for {what}"
        time.sleep(every)
    return value


def run(*command, expect=0, **options):
    """Runs a program to its end, and checks its exit status unless `expect` is None."""
    options = {"timeout": DEADLINE * 3, "encoding": "utf-8", **options}
    done = subprocess.run([str(word) for word in command], capture_output=True, **options)
    assert expect in (None, done.returncode), (
        f"{done.args} exited {done.returncode}\n{done.stdout[-2000:]}\n{done.stderr[-4000:]}")
    return done


def ctl(*arguments, **options):
    return run(EVORONCTL, *arguments, **options)


def ctl_json(*arguments, **options):
    return json.loads(ctl("--json", *arguments, **options).stdout)


class Refused(Exception):
    def __init__(self, code, message):
        super().__init__(f"{code}: {message}")
        self.code = code
        self.message = message


class Client:
    """MessagePack-RPC with the stock package, so independent of the project's own client."""

    def __init__(self, path):
        self.socket = socket.socket(socket.AF_UNIX)
        try:
            self.socket.connect(str(path))
        except OSError:
            self.socket.close()
            raise
        self.socket.settimeout(DEADLINE)
        self.unpacker = msgpack.Unpacker(max_buffer_size=1 << 30)
        self.msgids = itertools.count(1)
        self.events = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def close(self):
        self.socket.close()

    def send(self, message):
        self.socket.sendall(msgpack.packb(message))

    def receive(self):
        """The next message, or None once the daemon has hung up."""
        while True:
            for message in self.unpacker:
                return message
            try:
                data = self.socket.recv(1 << 16)
            except ConnectionResetError:
                return None
            if not data:
                return None
            self.unpacker.feed(data)

    def call(self, method, **params):
        msgid = next(self.msgids)
        self.send([0, msgid, method, [params] if params else []])
        while (message := self.receive()) and message[0] == 2:
            self.events.append(message)
        if message is None:
            raise ConnectionResetError(f"the daemon hung up on {method}")
        if message[2] is not None:
            raise Refused(**message[2])
        assert message[:2] == [1, msgid]
        return message[3]

    def await_event(self, name, matches=lambda body: True):
        """Skips other events, and returns the map of the first that matches."""
        while True:
            message = self.events.pop(0) if self.events else self.receive()
            assert message, f"the daemon hung up before {name}"
            if message[:2] == [2, name] and matches(message[2][0]):
                return message[2][0]


class Daemon:
    """One evorond. `prefix` is a command to run it under, such as `ip netns exec NAME`."""

    def __init__(self, stem, config, prefix=(), env=None, program=EVOROND):
        self.config = {"socket": f"{stem}.sock", **config}
        self.config_path = Path(f"{stem}.yaml")
        self.log_path = Path(f"{stem}.log")
        self.id = self.config["id"]
        self.socket = self.config["socket"]
        self.prefix = prefix
        self.program = program
        self.env = env or {}
        self.process = None

    @property
    def address(self):
        return self.config["listen"]

    def configure(self, **changes):
        """Rewrites the file, as JSON, which is YAML too. A value of None removes its key."""
        merged = {**self.config, **changes}
        self.config = {key: value for key, value in merged.items() if value is not None}
        text = json.dumps(self.config, ensure_ascii=False, indent=1, default=str)
        self.config_path.write_text(text, encoding="utf-8")

    def start(self, wait=True, **changes):
        self.configure(**changes)
        with open(self.log_path, "ab") as log:
            self.process = subprocess.Popen(
                [*self.prefix, self.program, "--config", self.config_path],
                stdin=subprocess.DEVNULL, stdout=log, stderr=log, env={**os.environ, **self.env})
        if wait:
            self.await_ready()
        return self

    def await_ready(self):
        def answers():
            assert self.running, f"{self.id} ended as it started:\n{self.log}"
            try:
                return self.call("status")
            except (FileNotFoundError, ConnectionError):
                return None

        wait_for(answers, f"{self.id} to answer", every=0.01)

    @property
    def running(self):
        return self.process is not None and self.process.poll() is None

    @property
    def log(self):
        return self.log_path.read_text(encoding="utf-8", errors="replace")

    def connect(self):
        return Client(self.socket)

    def call(self, method, **params):
        with self.connect() as client:
            return client.call(method, **params)

    def ctl(self, *arguments, **options):
        return ctl("--socket", self.socket, *arguments, **options)

    def ctl_json(self, *arguments, **options):
        return ctl_json("--socket", self.socket, *arguments, **options)

    def peers(self):
        return {peer["id"]: peer for peer in self.call("peers")["peers"]}

    def neighbours(self):
        return [peer["id"] for peer in self.call("neighbours")["neighbours"]]

    def await_warning(self, *parts):
        """Returns the first status warning that holds every one of the parts."""
        def find():
            warnings = self.call("status")["warnings"]
            return next((text for text in warnings if all(part in text for part in parts)), None)

        return wait_for(find, f"{self.id} to warn of {parts}")

    def reload(self, **changes):
        self.configure(**changes)
        self.process.send_signal(signal.SIGHUP)

    def stop(self, how=signal.SIGTERM, wait=True):
        self.process.send_signal(signal.SIGCONT)
        self.process.send_signal(how)
        if wait:
            self.await_exit()

    def await_exit(self):
        """Also how a sanitizer's report, or a crash that nobody noticed, fails the test."""
        process, self.process = self.process, None
        try:
            status = process.wait(DEADLINE)
        finally:
            process.kill()
        assert status == 0, f"{self.id} exited {status}:\n{self.log}"

    def kill(self):
        process, self.process = self.process, None
        process.kill()
        process.wait()


class Swarm:
    """Daemons on a loopback address that no other test uses. Leaving `with` stops them."""

    _numbers = itertools.count()

    def __init__(self):
        # Not pytest's folder, whose path can be too long for a socket.
        self.dir = Path(tempfile.mkdtemp(prefix="evoron-", dir="/tmp"))
        pid = os.getpid()
        self.host = f"127.{1 + (pid >> 8) % 254}.{pid & 255}.{1 + next(self._numbers) % 254}"
        self._ports = itertools.count(7766)
        self.daemons = []

    def __enter__(self):
        return self

    def __exit__(self, failure, *_):
        try:
            leaving = [] if failure else self.live
            for daemon in leaving:
                daemon.stop(wait=False)
            for daemon in leaving:
                daemon.await_exit()
        finally:
            for daemon in self.live:
                daemon.kill()
            shutil.rmtree(self.dir)

    def new_address(self):
        return f"{self.host}:{next(self._ports)}"

    def add(self, id, at=None, prefix=(), env=None, program=EVOROND, **config):
        """A daemon, not yet started. `at` is (east, north). The first is the seed of the rest."""
        defaults = {"id": id, "listen": self.new_address()}
        if at:
            defaults["position"] = {"east": at[0], "north": at[1]}
        if self.daemons:
            defaults["peers"] = [self.daemons[0].address]
        daemon = Daemon(self.dir / str(len(self.daemons)), {**defaults, **config}, prefix, env,
                        program)
        self.daemons.append(daemon)
        return daemon

    def start(self, id, at=None, **config):
        return self.add(id, at, **config).start()

    @property
    def live(self):
        return [daemon for daemon in self.daemons if daemon.process]

    def agree(self, daemons=None):
        """Whether each holds just these members, each where it says that it is, and one digest."""
        daemons = daemons or self.live
        statuses = [daemon.call("status") for daemon in daemons]
        truth = {status["id"]: status["position"] for status in statuses}
        return len({status["digest"] for status in statuses}) == 1 and all(
            {id: peer["position"] for id, peer in daemon.peers().items()}
            == {id: position for id, position in truth.items() if id != daemon.id}
            for daemon in daemons)

    def await_agreement(self, daemons=None, deadline=DEADLINE):
        wait_for(lambda: self.agree(daemons), "all to agree", deadline)
