# SPDX-License-Identifier: GPL-2.0-or-later
"""A large table, redistributed across three hops while weights adapt."""

import argparse
import time
from ipaddress import IPv4Network
from itertools import islice
from statistics import mean

from tools.lab import tcp
from tools.lab.bench.harness import Bench, Figures, positive
from tools.lab.network import Network
from tools.lab.observe import Changes, ControlTraffic, CpuUse
from tools.lab.protocols import Protocol
from tools.lab.sandbox import wait_for
from tools.lab.topology import Route, disjoint_paths

POOL = IPv4Network("100.64.0.0/10")  # only announced; nothing is sent there
FEW = 100
SETTLING_SECONDS = 10
TRAFFIC_SECONDS = 15
SHOW = {"antd": "ant-routing route", "ospfd": "ip ospf route", "babeld": "babel route"}


def add_compat_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--nexthop-compat-mode",
        choices=("0", "1"),
        default="0",
        help="the sysctl; at 1 the kernel reports every route of a changed group",
    )


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--count", type=positive, default=100_000, help="of prefixes")
    add_compat_option(parser)


def _announce(network: Network, protocol: Protocol, count: int) -> float:
    """Redistribute routes at r2, and return the seconds until r1's kernel has them."""
    origin, far = network.routers["r2"], network.routers["r1"]
    gateway = network.hosts["r2"].address
    before = far.route_count()
    routes = (f"route add {each} via {gateway}" for each in islice(POOL, count))
    origin.run("ip", "-batch", "-", stdin="\n".join(routes))
    last = f"show ip route {POOL[count - 1]}/32 json"
    wait_for(lambda: "kernel" in origin.vtysh(last), 120, "zebra to read the routes")
    start = time.monotonic()
    origin.vtysh(
        "configure", protocol.router_lines[0], f"{protocol.redistribute} kernel"
    )
    wait_for(lambda: far.route_count() >= before + count, 600, "the prefixes")
    return time.monotonic() - start


def _measure(bench: Bench, protocol: Protocol, count: int) -> Figures:
    topology = disjoint_paths([Route(3, 100), Route(3, 50)])
    with bench.converged(topology, protocol) as network:
        compat = f"net.ipv4.nexthop_compat_mode={bench.args.nexthop_compat_mode}"
        for router in network.routers.values():
            router.run("sysctl", "-qw", compat)
        far = network.routers["r1"]
        seconds = _announce(network, protocol, count)
        time.sleep(SETTLING_SECONDS)
        memory = far.usage(protocol.daemon).resident_mib
        changes, control = Changes([far]), ControlTraffic([far])
        zebra = CpuUse([far], "zebra")
        goodput = mean(each.mbit for each in tcp.across(network, 48, TRAFFIC_SECONDS))
        notices = changes.lines()
        figures = {
            "seconds to reach the far kernel": seconds,
            "resident memory there, MiB": memory,
            "goodput of 150 Mbit/s, mean": goodput,
            "zebra's CPU meanwhile, % of a core": zebra.percents()[0],
            "next-hop group updates": sum("group" in line for line in notices),
            "route updates": sum("nhid" in line for line in notices),
            "control traffic, kbit/s": control.busiest_kbit(),
        }
        changes = Changes(network.routers.values())
        start = time.monotonic()
        far.vtysh(f"show {SHOW[protocol.daemon]}")
        figures["seconds to show the table"] = time.monotonic() - start
        time.sleep(SETTLING_SECONDS)
        withdrawn = (x for x in changes.lines() if x.startswith("Deleted 1"))
        figures["routes withdrawn because of it"] = sum(1 for _ in withdrawn)
        return figures


def run(bench: Bench) -> None:
    for count in FEW, bench.args.count:
        bench.compare(
            f"{count:,} prefixes, three hops away",
            lambda protocol: _measure(bench, protocol, count),
        )
