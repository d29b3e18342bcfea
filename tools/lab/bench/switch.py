# SPDX-License-Identifier: GPL-2.0-or-later
"""What many routers on one segment cost: idle, beside a flow, and after a stall."""

import argparse
import time
from dataclasses import replace
from statistics import mean
from typing import Sequence

from tools.lab import faults, udp
from tools.lab.bench.harness import Bench, Figures, add_daemons_option, positive
from tools.lab.node import Router
from tools.lab.observe import CpuUse
from tools.lab.protocols import PROTOCOLS, Protocol
from tools.lab.sandbox import wait_for
from tools.lab.topology import Topology

SETTLING_SECONDS = 5
PERIOD_SECONDS = 10
OSPF = PROTOCOLS["ospfd"]
PEERS = {
    "antd": PROTOCOLS["antd"],
    "ospfd": replace(
        OSPF,
        interface_lines=[x for x in OSPF.interface_lines if "point-to-point" not in x],
    ),
}


def add_options(parser: argparse.ArgumentParser) -> None:
    add_daemons_option(parser, PEERS)
    parser.add_argument("--routers", type=positive, default=64, help="on the switch")


def _kbit(routers: Sequence[Router]) -> tuple[list[float], list[float]]:
    """Measures the kbit/s that each router receives and sends over one period."""
    before = [router.byte_counts("lan") for router in routers]
    time.sleep(PERIOD_SECONDS)
    after = [router.byte_counts("lan") for router in routers]
    received, sent = (
        [(b[way] - a[way]) * 8 / 1000 / PERIOD_SECONDS for a, b in zip(before, after)]
        for way in (0, 1)
    )
    return received, sent


def run(bench: Bench) -> None:
    names = [f"r{number}" for number in range(1, max(3, bench.args.routers) + 1)]

    def measure(protocol: Protocol) -> Figures:
        figures = {}
        with bench.started(Topology([], on_switch=names), protocol) as network:
            routers = list(network.routers.values())
            start = time.monotonic()
            network.converge()
            figures["seconds to full reachability"] = time.monotonic() - start
            time.sleep(SETTLING_SECONDS)

            cpu = CpuUse(routers, protocol.daemon)
            received, sent = _kbit(routers)
            figures["idle: most sent by one, kbit/s"] = max(sent)
            figures["idle: mean CPU, % of a core"] = mean(cpu.percents())
            figures["idle: received by a bystander, kbit/s"] = mean(received[2:])

            load = udp.Load([(routers[0], routers[1])], 8, 2 * PERIOD_SECONDS, 1)
            cpu = CpuUse(routers[2:], protocol.daemon)
            received, _ = _kbit(routers[2:])
            figures["one flow: mean CPU of a bystander, %"] = mean(cpu.percents())
            load.stop()
            figures["one flow: received by a bystander, kbit/s"] = mean(received)

            faults.pause(routers, protocol.daemon, PERIOD_SECONDS)
            figures["after a stall: most sent by one, kbit/s"] = max(_kbit(routers)[1])
            wait_for(network.is_reachable, 120, "the routes to return")
        bench.trace(str(figures))
        return figures

    bench.compare(f"{len(names)} routers on one switch", measure, protocols=PEERS)
