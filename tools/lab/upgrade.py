# SPDX-License-Identifier: GPL-2.0-or-later
"""A rolling upgrade from an earlier build to this one, a router at a time, under traffic."""

import json
import time
from pathlib import Path
from typing import Callable

from tools.lab import faults, udp
from tools.lab.network import Network, built
from tools.lab.node import Router
from tools.lab.protocols import PROTOCOLS
from tools.lab.sandbox import LabError, wait_for
from tools.lab.topology import Link, Topology, ring

LINKS = [*ring(6, mbit=10).links, Link("r1", "r4", 10), Link("r2", "r5", 10)]
# The order is irregular, so that old and new routers meet in many combinations.
ORDER = "r1", "r3", "r2", "r5", "r6", "r4"
SIGNED = {"r1", "r2", "r3", "r4"}
MBIT = 12
STEADY_SECONDS = 3


def _sign(router: Router) -> None:
    lines = ["configure", "key chain ants", "key 1", "key-string secret"]
    for interface in router.interfaces:
        if {router.name, interface.removeprefix("to-")} <= SIGNED:
            lines.append(f"interface {interface}")
            lines.append("ant-routing authentication key-chain ants")
    router.vtysh(*lines, "end", "write memory")


def _start_today(router: Router, *daemons: str) -> None:
    """With the frr.conf that the earlier build wrote."""
    router.installation = None
    for daemon in daemons:
        router.start(daemon)
    router.sandbox.run("vtysh", "-N", router.name, "--boot")


def _plainly(router: Router) -> None:
    for daemon in "antd", "zebra", "mgmtd":
        router.stop(daemon)
    _start_today(router, "mgmtd", "zebra", "antd")


def _gracefully(router: Router) -> None:
    """zebra stays, as it holds the routes. mgmtd has antd's commands, so it goes too."""
    router.stop("antd", by=lambda: router.vtysh("graceful-restart ant-routing"))
    router.stop("mgmtd")
    _start_today(router, "mgmtd", "antd")


def _is_settled(network: Network) -> bool:
    for router in network.routers.values():
        summary = json.loads(router.vtysh("show ant-routing json"))
        if summary.get("status") != "running":
            return False
        if summary["neighborCount"] != len(router.interfaces):
            return False
    return network.is_reachable()


def _settle(network: Network) -> None:
    wait_for(lambda: _is_settled(network), 90, "all adjacencies and routes")
    time.sleep(STEADY_SECONDS)


def _malformed(router: Router) -> int:
    counters = json.loads(router.vtysh("show ant-routing statistics json"))
    return int(counters["packetsMalformed"])


def _roll(network: Network, upgrade: Callable[[Router], None]) -> list[str]:
    """Upgrade every router, and return what went wrong."""
    routers = list(network.routers.values())
    pairs = udp.all_pairs(list(network.hosts.values()))
    load = udp.Load(pairs, MBIT, seconds=900)
    malformed = 0
    for name in ORDER:
        malformed += _malformed(network.routers[name])
        upgrade(network.routers[name])
        _settle(network)
        if upgrade is _plainly and name == "r2":
            # Half are new: old and new must also repair a route together.
            with faults.silenced(network, "r3", "r4"):
                time.sleep(STEADY_SECONDS)
            _settle(network)
        print(f"  {name} is upgraded after {load.elapsed():.0f} s")
    count = udp.total(load.stop())
    looped = sum(router.expired_packets() for router in routers)
    malformed += sum(map(_malformed, routers))
    print(f"  {count.sent} packets sent, {count.lost} lost, {looped} looped")

    after = udp.total(udp.Load(pairs, MBIT, STEADY_SECONDS).result())
    checks = {
        "packets looped": looped,
        "packets were lost": count.lost if upgrade is _gracefully else 0,
        "packets were lost afterwards": after.lost,
        "of antd's packets were not understood": malformed,
    }
    return [f"{number} {what}" for what, number in checks.items() if number]


def run(earlier: Path, logs: Path | None) -> None:
    if not (earlier / "lib/frr/antd").exists():
        raise LabError(f"there is no lib/frr/antd in {earlier}")
    troubles = []
    for name, upgrade in {"plain": _plainly, "graceful": _gracefully}.items():
        print(f"Rolling upgrade with {name} restarts")
        with built(Topology(LINKS, hosts_at=ORDER), logs and logs / name) as network:
            for router in network.routers.values():
                router.installation = earlier.resolve()
            network.start(PROTOCOLS["antd"])
            for router in network.routers.values():
                _sign(router)
            network.converge()
            _settle(network)
            troubles += [f"{name}: {each}" for each in _roll(network, upgrade)]
    if troubles:
        raise LabError("; ".join(troubles))
    print("No loop formed, and graceful restarts lost no packet.")
