# SPDX-License-Identifier: GPL-2.0-or-later
"""Watching routers: from the kernel's side whichever daemon runs, and antd's warnings."""

import json
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from threading import Event
from typing import Iterable, Iterator

from tools.lab.node import Router
from tools.lab.wire import ETHERNET_BYTES

# Load is IPv4 UDP or TCP; whatever else a router sends is its routing protocol's.
CONTROL_RULE = (
    'add rule inet control out oifname "{interface}" meta nfproto . meta l4proto'
    " != {{ ipv4 . udp, ipv4 . tcp, ipv4 . icmp }} counter"
)


class Changes:
    """The kernel's notices of IPv4 routes and of next hops, from now on."""

    def __init__(self, routers: Iterable[Router]) -> None:
        self._notices = tempfile.TemporaryFile("a+")
        for router in routers:
            for watch in ["-4", "monitor", "route"], ["monitor", "nexthop"]:
                command = router.command("ip", "-oneline", *watch)
                router.sandbox.spawn(*command, output=self._notices.fileno())

    def lines(self) -> list[str]:
        self._notices.seek(0)
        return self._notices.readlines()


class ControlTraffic:
    """What the routing daemons offer to each link from now on, dropped or not."""

    def __init__(self, routers: Iterable[Router]) -> None:
        self._since: dict[Router, float] = {}
        for router in routers:
            script = [
                "add table inet control",
                "flush table inet control",
                "add chain inet control out { type filter hook output priority 0; }",
                *(CONTROL_RULE.format(interface=name) for name in router.interfaces),
            ]
            router.run("nft", "-f", "-", stdin="\n".join(script))
            self._since[router] = time.monotonic()

    def busiest_kbit(self) -> float:
        """The mean rate in the busiest direction of any link."""
        rates = []
        for router, since in self._since.items():
            listing = router.run("nft", "-j", "list", "table", "inet", "control")
            seconds = time.monotonic() - since
            for item in json.loads(listing)["nftables"]:
                if "rule" in item:
                    counter = item["rule"]["expr"][-1]["counter"]
                    size = counter["bytes"] + ETHERNET_BYTES * counter["packets"]
                    rates.append(size * 8 / 1000 / seconds)
        return float(max(rates))


class Warnings:
    """How often `show ant-routing` starts to give a warning that holds these words."""

    def __init__(self, routers: Iterable[Router], words: str) -> None:
        self._routers = list(routers)
        self._words = words
        self._standing: set[tuple[str, str]] = set()
        self.count = 0

    def poll(self) -> None:
        standing = {
            (router.name, line)
            for router in self._routers
            for line in router.show("antd", "ant-routing").splitlines()
            if self._words in line
        }
        self.count += len(standing - self._standing)
        self._standing = standing

    @contextmanager
    def watched(self) -> Iterator[None]:
        """Polls each second meanwhile."""
        done = Event()

        def watch() -> None:
            while not done.wait(1):
                self.poll()

        with ThreadPoolExecutor(1) as pool:
            watching = pool.submit(watch)
            try:
                yield
            finally:
                done.set()
            watching.result()


class CpuUse:
    """The processor time that one daemon takes on each router, from now on."""

    def __init__(self, routers: Iterable[Router], daemon: str) -> None:
        self._daemon = daemon
        self._before = {router: router.usage(daemon).cpu_seconds for router in routers}
        self._since = time.monotonic()

    def percents(self) -> list[float]:
        seconds = time.monotonic() - self._since
        return [
            100 * (router.usage(self._daemon).cpu_seconds - before) / seconds
            for router, before in self._before.items()
        ]


class MachineUse:
    """How busy all the machine's processors are, from now on."""

    def __init__(self) -> None:
        self._idle, self._all = self._ticks()

    @staticmethod
    def _ticks() -> tuple[int, int]:
        ticks = [int(word) for word in Path("/proc/stat").read_text().split()[1:9]]
        return ticks[3] + ticks[4], sum(ticks)

    def percent(self) -> float:
        idle, every = self._ticks()
        return 100 - 100 * (idle - self._idle) / (every - self._all)
