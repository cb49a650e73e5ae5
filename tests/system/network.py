"""Hosts in network namespaces of their own, joined by a switch that can lose packets.

A namespace has no name. It lives as long as a process that waits on our pipe, so nothing is left
behind even when the tests are killed, and no packet can leave it.
"""

import ctypes
import os
import re
import shutil
import subprocess

from harness import run

TOOLS = ("unshare", "nsenter", "ip", "nft")
os.environ["PATH"] += ":/usr/sbin:/sbin"


def why_no_namespaces():
    """None where they can be made."""
    if missing := [tool for tool in TOOLS if not shutil.which(tool)]:
        return f"network namespaces need {', '.join(missing)}"
    probe = run("unshare", "--net", "--mount", "sh", "-c",
                "ip link add type veth && ip link add type bridge && nft add table bridge faults",
                expect=None)
    return f"cannot make network namespaces: {probe.stderr.strip()}" if probe.returncode else None


class Namespace:
    def __init__(self):
        self.holder = subprocess.Popen(["unshare", "--net", "cat"], bufsize=0,
                                       stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.holder.stdin.write(b".")
        assert self.holder.stdout.read(1) == b".", "unshare failed"
        self.prefix = ["nsenter", f"--net=/proc/{self.holder.pid}/ns/net"]
        self.ip("link set lo up")

    def close(self):
        self.holder.communicate()

    def enter(self):
        """Moves this thread here for good, and with it all that it starts."""
        with open(f"/proc/{self.holder.pid}/ns/net") as namespace:
            assert ctypes.CDLL(None).setns(namespace.fileno(), 0) == 0

    def ip(self, *commands):
        run(*self.prefix, "ip", "-batch", "-", input="\n".join(commands))

    def show(self, command):
        return run(*self.prefix, "ip", *command.split()).stdout

    def filter(self, family, hook, *rules):
        """Replaces the namespace's firewall."""
        chain = "".join(f"{rule}\n" for rule in (f"type filter hook {hook} priority 0", *rules))
        run(*self.prefix, "nft", "-f", "-",
            input=f"flush ruleset\ntable {family} faults {{\nchain faults {{\n{chain}}}\n}}\n")

    def counted_bytes(self):
        """For each rule of the firewall that has a counter."""
        rules = run(*self.prefix, "nft", "list", "ruleset").stdout
        return [int(count) for count in re.findall(r"bytes (\d+)", rules)]


class Host(Namespace):
    def __init__(self, switch, number):
        super().__init__()
        self.switch = switch
        self.port = f"port{number}"
        self.ipv4 = f"10.77.0.{number}"
        self.ipv6 = f"fd77::{number}"
        self.link_local = f"fe80::{number}"
        self.mac = f"02:00:00:00:00:{number:02x}"

    def plug(self):
        self.switch.ip(f"link add {self.port} type veth peer name radio netns {self.holder.pid}",
                       f"link set {self.port} master switch up")
        self.ip(f"link set radio address {self.mac} addrgenmode none",
                f"address add {self.ipv4}/24 dev radio",
                f"address add {self.ipv6}/64 dev radio nodad",
                f"address add {self.link_local}/64 dev radio nodad", "link set radio up")

    def unplug(self):
        self.ip("link delete radio")


class Network:
    def __init__(self):
        self.switch = Namespace()
        self.switch.ip("link add switch up type bridge mcast_snooping 0")
        self.hosts = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for namespace in [*self.hosts, self.switch]:
            namespace.close()

    def add_host(self, plugged=True):
        host = Host(self.switch, len(self.hosts) + 1)
        self.hosts.append(host)
        if plugged:
            host.plug()
        return host

    def impair(self, loss=0, blocked=()):
        """Loses that percentage of UDP packets, and all for each blocked (sender, receiver)."""
        rules = [f"iifname {a.port} oifname {b.port} meta l4proto udp drop" for a, b in blocked]
        if loss:
            rules.append(f"meta l4proto udp numgen random mod 100 < {loss} drop")
        self.switch.filter("bridge", "forward", *rules)


def with_own_etc(host, folder, files):
    """A prefix that runs on the host, with files from the folder in place of those in /etc."""
    for name, text in files.items():
        (folder / name).write_text(text)
    mounts = "".join(f"mount --bind {folder / name} /etc/{name} && " for name in files)
    return [*host.prefix, "unshare", "--mount", "sh", "-c", mounts + 'exec "$@"', "sh"]
