# SPDX-License-Identifier: GPL-2.0-or-later
"""`algorithm sweep` moves traffic to a faster path that appears, and loses nothing."""

import argparse
import time

from tools.lab import faults, udp
from tools.lab.bench.harness import Bench, Figures, positive
from tools.lab.protocols import Protocol
from tools.lab.sandbox import wait_for
from tools.lab.topology import Topology, chain

TOPOLOGY = Topology(
    chain(["r1", "r2", "r3", "r4"], 100, delay_ms=3)
    + chain(["r4", "r5", "r6", "r7", "r8"], 100)
    + chain(["r1", "r8", "r4"], 100)
)


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seconds", type=positive, default=10, help="on each path")


def run(bench: Bench) -> None:
    def measure(protocol: Protocol) -> Figures:
        sweeping = protocol.with_router_lines(["algorithm sweep"])
        with bench.converged(TOPOLOGY, sweeping) as network:
            source, sink = network.routers["r1"], network.routers["r4"]

            def switch_to(interface: str) -> float:
                only = {interface: 1}
                return wait_for(
                    lambda: source.shares(sink.address) == only, 60, interface
                )

            with faults.carrier_lost(network, "r1", "r8"):
                switch_to("to-r2")
                load = udp.Load([(source, sink)], mbit=8, seconds=600)
                before = load.between(0, bench.args.seconds)
            seconds = switch_to("to-r8")
            moved = int(load.elapsed()) + 1
            time.sleep(bench.args.seconds)
            counts = load.stop()
        return {
            "delay over r2 and r3, ms": before.delay_ms,
            "delay over r8, ms": udp.total(counts[moved:]).delay_ms,
            "seconds until the traffic moves": seconds,
            "packets lost": udp.total(counts).lost,
        }

    title = (
        "Eight routers; r1-r8-r4 comes up beside r1-r2-r3-r4; 1,000 packets a second"
    )
    bench.compare(title, measure, only=["antd"])
