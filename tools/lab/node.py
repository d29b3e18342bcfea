# SPDX-License-Identifier: GPL-2.0-or-later
"""A network namespace: a host, or a router with its FRR daemons."""

import json
import shutil
import socket
import sys
from collections import Counter
from dataclasses import dataclass
from ipaddress import IPv4Address, ip_network
from pathlib import Path
from typing import Any, Callable

from tools.lab.sandbox import LabError, Sandbox, wait_for
from tools.lab.udp import inside

BPF_PENDING = "about to be attached"


@dataclass(frozen=True)
class Usage:
    cpu_seconds: float
    resident_mib: float
    private_mib: float  # without the libraries that all daemons share


def kernel_shares(ip: Callable[..., Any], address: str) -> dict[str, float]:
    """The part of the flows to `address` that each interface gets, asking `ip -j`."""
    routes = ip("-6" if ":" in address else "-4", "route", "show", "match", address)
    if not routes:
        return {}
    route = max(routes, key=lambda each: _prefix_length(each["dst"]))
    hops = {hop["id"]: hop for hop in ip("nexthop", "show")}
    used = hops.get(route.get("nhid"), {"group": []})
    weights: Counter[str] = Counter()
    for member in used.get("group", [used]):
        weights[hops[member["id"]].get("dev", "none")] += member.get("weight", 1)
    return {name: weight / weights.total() for name, weight in weights.items()}


def _prefix_length(destination: str) -> int:
    return 0 if destination == "default" else ip_network(destination).prefixlen


class Node:
    def __init__(self, sandbox: Sandbox, name: str, address: str) -> None:
        self.sandbox = sandbox
        self.name = name
        self.address = address
        self.namespace = sandbox.path(f"/run/netns/{name}")

    def command(self, *words: str) -> list[str]:
        return ["ip", "netns", "exec", self.name, *words]

    def run(self, *words: str, stdin: str = "") -> str:
        return self.sandbox.run(*self.command(*words), stdin=stdin)

    def ip(self, *words: str) -> Any:
        return json.loads(self.sandbox.run("ip", "-n", self.name, "-j", *words))

    def _net_table(self, name: str) -> list[list[str]]:
        """A table of /proc/net, which is cheap enough to poll on many routers."""
        text = inside(self.namespace, Path("/proc/thread-self/net", name).read_text)
        return [row.split() for row in text.splitlines()]

    def byte_counts(self, interface: str) -> tuple[int, int]:
        """Received and sent."""
        row = next(x for x in self._net_table("dev") if x[0] == f"{interface}:")
        return int(row[1]), int(row[9])

    def expired_packets(self) -> int:
        """IPv4 packets whose TTL ran out here, as that of a looping one does."""
        names, values = self._net_table("snmp")[:2]
        return int(values[names.index("InHdrErrors")])


class Router(Node):
    def __init__(self, sandbox: Sandbox, name: str, address: str) -> None:
        super().__init__(sandbox, name, address)
        self.interfaces: dict[str, float | None] = {}  # each one's rate in Mbit/s
        self.installation: Path | None = None  # another FRR than build/root
        self.hostname = name  # that daemons find when they start
        for folder in "/etc/frr", "/run/frr", "/var/lib/frr":
            path = sandbox.path(f"{folder}/{name}")
            path.mkdir()
            shutil.chown(path, "frr", "frr")
        sandbox.path(f"/etc/frr/{name}/vtysh.conf").touch()

    def _program(self, path: str, usual: str) -> list[str]:
        if not self.installation:
            return [usual]
        libraries = f"LD_LIBRARY_PATH={self.installation}/lib"
        return ["env", libraries, str(self.installation / path)]

    def _vtysh(self, *options: str) -> str:
        program = self._program("bin/vtysh", "vtysh")
        return self.sandbox.run(*program, "-N", self.name, *options)

    def start(self, daemon: str, *options: str) -> None:
        log = f"/var/log/frr/{self.name}-{daemon}"
        words = self._program(f"lib/frr/{daemon}", f"/usr/lib/frr/{daemon}")
        words += ["-d", "-N", self.name, "-P", "0", *options]
        words += ["--log", f"file:{log}.log", "--log-level", "informational"]
        # Every daemon starts with the host name of the kernel, which routers must not share.
        script = f'printf %s "$0" >/proc/sys/kernel/hostname && "$@" >{log}.err 2>&1'
        try:
            self.run("unshare", "--uts", "sh", "-c", script, self.hostname, *words)
        except LabError:
            reason = self.sandbox.path(f"{log}.err").read_text().strip()
            raise LabError(f"{daemon} did not start on {self.name}: {reason}") from None

    def stop(self, daemon: str, by: Callable[[], object] | None = None) -> None:
        """Make a daemon exit, with SIGTERM unless `by` does it."""
        process = self.proc(daemon)
        if by:
            by()
        else:
            self.sandbox.run("kill", process.name)
        wait_for(lambda: not process.exists(), 30, f"{daemon} to exit")

    def load(self, configuration: str) -> None:
        path = f"/etc/frr/{self.name}/frr.conf"
        self.sandbox.path(path).write_text(configuration)
        shutil.chown(self.sandbox.path(path), "frr", "frr")
        self._vtysh("-f", path)

    def vtysh(self, *commands: str) -> str:
        return self._vtysh(*(word for each in commands for word in ("-c", each)))

    def show(self, daemon: str, command: str) -> str:
        """Ask on the daemon's own socket, for starting vtysh costs too much to poll with."""
        with socket.socket(socket.AF_UNIX) as vty:
            vty.settimeout(30)
            vty.connect(str(self.sandbox.path(f"/run/frr/{self.name}/{daemon}.vty")))
            vty.sendall(f"show {command}\0".encode())
            # An answer ends with three zero bytes and the command's status.
            answer = b""
            while answer[-4:-1] != bytes(3):
                if not (more := vty.recv(1 << 16)):
                    raise LabError(f"{daemon} on {self.name} did not answer")
                answer += more
        text = answer[:-4].decode()
        if answer[-1]:
            raise LabError(f"`show {command}` failed on {self.name}: {text.strip()}")
        return text

    def is_starting(self) -> bool:
        """antd installs its first routes before the kernel has verified its BPF programs."""
        if not self.sandbox.path(f"/run/frr/{self.name}/antd.vty").exists():
            return False
        return BPF_PENDING in self.show("antd", "ant-routing interface json")

    def set_ospf_cost(self, interface: str, cost: int) -> None:
        self.vtysh("configure", f"interface {interface}", f"ip ospf cost {cost}")

    def pid(self, daemon: str) -> int:
        """The daemon's process id inside the sandbox."""
        return int(self.sandbox.path(f"/run/frr/{self.name}/{daemon}.pid").read_text())

    def proc(self, daemon: str) -> Path:
        path = self.sandbox.path(f"/proc/{self.pid(daemon)}")
        if not path.exists():
            raise LabError(f"{daemon} has died on {self.name}; --logs saves its log")
        return path

    def usage(self, daemon: str) -> Usage:
        proc = self.proc(daemon)
        threads = proc.glob("task/*/schedstat")
        rows = (row.split() for row in (proc / "status").read_text().splitlines())
        kib = {row[0]: int(row[1]) for row in rows if row[-1] == "kB"}
        return Usage(
            cpu_seconds=sum(int(each.read_text().split()[0]) for each in threads) / 1e9,
            resident_mib=kib["VmRSS:"] / 1024,
            private_mib=kib["RssAnon:"] / 1024,
        )

    def destinations(self) -> set[str]:
        """The first address of each IPv4 route in the kernel."""
        words = (int(row[1], 16) for row in self._net_table("route")[1:])
        return {str(IPv4Address(word.to_bytes(4, sys.byteorder))) for word in words}

    def route_count(self) -> int:
        rows = self._net_table("fib_triestat")
        return next(int(row[1]) for row in rows if row[:1] == ["Prefixes:"])

    def shares(self, address: str) -> dict[str, float]:
        return kernel_shares(self.ip, address)
