# SPDX-License-Identifier: GPL-2.0-or-later
"""One router of a test, seen through vtysh and through its kernel."""

import json
import signal
import sys
from collections import namedtuple
from contextlib import contextmanager
from pathlib import Path

from testbed.polling import eventually
from tools.lab import links
from tools.lab.node import BPF_PENDING, kernel_shares

Endpoint = namedtuple("Endpoint", "namespace address")
# What FRR 10.7 says on entering a section that exists.
NO_CHANGES = "% Configuration applied with notes:\nNo changes found to be committed!\n"
# mgmtd refuses changes while it sends a daemon that has just connected its configuration.
LOCKED = "could not lock running DS"
BACKSTOP_METRIC = 2**32 - 2


class Router:
    """rN has the loopback addresses 198.18.0.N, its router id, and 2001:db8::N."""

    def __init__(self, gear):
        self.gear = gear
        self.name = gear.name
        self.number = int(gear.name[1:])
        self.address = f"198.18.0.{self.number}"
        self.address6 = f"2001:db8::{self.number}"
        self.namespace = Path(f"/proc/{gear.net.pid}/ns/net")
        self.link_addresses = {}

    def __repr__(self):
        return self.name

    def at(self, address):
        """This router as a source or sink of load, under another of its addresses."""
        return Endpoint(self.namespace, address)

    def attempt(self, command):
        """Run a command, and return its exit status and all its output."""

        def once():
            status, out, err = self.gear.net.cmd_status(command, warn=False)
            return status, out + err

        return eventually(once, lambda result: LOCKED not in result[1])

    def run(self, command):
        status, output = self.attempt(command)
        assert status == 0, f"{self.name}: {command}: {output}"
        return output

    def ip(self, *words):
        return json.loads(self.gear.net.cmd_raises(["ip", "-j", *words]) or "[]")

    @staticmethod
    def vtysh_command(*lines):
        return ["vtysh", *(word for line in lines for word in ("-c", line))]

    def vtysh(self, *lines):
        return self.run(self.vtysh_command(*lines)).replace(NO_CHANGES, "")

    def configure(self, *lines):
        self.vtysh("configure terminal", *lines)

    @contextmanager
    def configured(self, section, *lines):
        """Add lines to a section during the block; `no` and each line removes them."""
        entry = [section] if section else []
        self.configure(*entry, *lines)
        try:
            yield
        finally:
            self.configure(*entry, *(f"no {line}" for line in reversed(lines)))

    def show(self, what=""):
        return json.loads(self.vtysh(f"show ant-routing {what} json"))

    def neighbors(self):
        """The router id and interface of each neighbour that is up."""
        rows = self.show("neighbor").get("neighbors", [])
        return {(x["routerId"], x["interface"]) for x in rows if x["state"] == "up"}

    def neighbor(self, interface):
        return next(iter(self.show(f"neighbor {interface}").get("neighbors", [])), {})

    def interface(self, name):
        return self.show(f"interface {name}")["interfaces"][0]

    def warning(self, *words):
        """The first warning that has all the words, or None."""
        found = (x for x in self.show()["warnings"] if all(w in x for w in words))
        return next(found, None)

    def counter(self, key):
        return self.show("statistics")[key]

    def running_config(self):
        """Without the log settings, which the framework changes at each start."""
        lines = self.vtysh("show running-config no-header").splitlines(keepends=True)
        return "".join(line for line in lines if not line.startswith("log "))

    def shares(self, target):
        """Each interface's part of the kernel's route to a router or an address."""
        return kernel_shares(self.ip, getattr(target, "address", target))

    def wait_for_route(self, target, *interfaces):
        """Wait until the route uses just these interfaces; none, until it has gone."""
        eventually(lambda: self.shares(target), lambda s: set(s) == set(interfaces))

    def wait_for_share(self, target, interface, least):
        eventually(lambda: self.shares(target), lambda s: s.get(interface, 0) > least)

    def ant_routes(self):
        """The destinations of the kernel routes that came from antd, but for backstops."""
        tables = (
            self.ip(family, "route", "show", "proto", "199") for family in ("-4", "-6")
        )
        routes = (route for table in tables for route in table)
        return {x["dst"] for x in routes if x.get("metric") != BACKSTOP_METRIC}

    def pings(self, address, options=""):
        source = self.address6 if ":" in address else self.address
        return self.attempt(f"ping -c 1 -W 1 {options} -I {source} {address}")[0] == 0

    def reaches(self, other):
        return self.pings(other.address) and self.pings(other.address6)

    @contextmanager
    def link_down(self, interface):
        self.gear.link_enable(interface, False)
        try:
            yield
        finally:
            self.gear.link_enable(interface, True)

    @contextmanager
    def deaf(self, interface):
        """Drop all that arrives on an interface, with carrier up."""
        self.run(["nft", links.deafen(interface)])
        try:
            yield
        finally:
            self.run(["nft", links.HEAR_AGAIN])

    def pid(self, daemon):
        return int(self.run(f"cat /var/run/frr/{daemon}.pid"))

    @contextmanager
    def paused(self, daemon):
        pid = self.pid(daemon)
        self.run(f"kill -STOP {pid}")
        try:
            yield
        finally:
            self.run(f"kill -CONT {pid}")

    @contextmanager
    def ending(self, daemon):
        """The block makes the daemon exit; wait until it has."""
        pid = self.pid(daemon)
        yield pid
        eventually(lambda: self.attempt(f"kill -0 {pid}")[0])
        self.run(f"rm -f /var/run/frr/{daemon}.pid")

    def stop(self, daemon, how=signal.SIGTERM):
        with self.ending(daemon) as pid:
            self.run(f"kill -{how:d} {pid}")

    def start(self, *daemons):
        """Start daemons as FRR's init script does, the saved configuration included."""
        self.gear.net.startRouterDaemons(list(daemons))
        self.run("vtysh -b")
        if "antd" in daemons:
            self.wait_for_bpf()

    def wait_for_bpf(self):
        """antd installs its first routes before the kernel has verified its BPF programs."""
        command = "vtysh -d antd -c 'show ant-routing interface json'"
        eventually(lambda: BPF_PENDING not in self.attempt(command)[1])

    def start_without_bpf(self):
        self.start_under(
            f"{sys.executable} {Path(__file__).with_name('without_bpf.py')}"
        )

    def start_under(self, wrapper):
        self.run(f"{wrapper} /usr/lib/frr/antd -d >/dev/null 2>&1")
        eventually(lambda: self.attempt("vtysh -d antd -c 'show version'")[0] == 0)
        eventually(lambda: "warnings" in self.show())

    def output(self, daemon, kind="log"):
        return self.gear.net.getLog(kind, daemon)

    def restart_frr(self):
        daemons = [name for name, runs in self.gear.net.daemons.items() if runs]
        for daemon in reversed(daemons):
            self.stop(daemon)
        self.start(*daemons)
