# SPDX-License-Identifier: GPL-2.0-or-later
"""antd stops and starts at once on a router that traffic has no way round."""

import argparse
import time

from tools.lab import udp
from tools.lab.bench.harness import Bench, Figures, positive
from tools.lab.node import Router
from tools.lab.protocols import Protocol
from tools.lab.topology import Topology, chain

LINE = Topology(chain(["r1", "r2", "r3"], mbit=100))
PACKETS_PER_SECOND = 1000


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seconds", type=positive, default=6, help="after each start")


def _restart(router: Router, signal: str) -> None:
    router.stop(
        "antd", by=lambda: router.sandbox.run("kill", signal, str(router.pid("antd")))
    )
    router.start("antd")


def run(bench: Bench) -> None:
    def measure(protocol: Protocol) -> Figures:
        figures = {}
        with bench.converged(LINE, protocol) as network:
            source, transit, sink = network.routers.values()
            for name, signal in ("a plain stop", "-TERM"), ("a crash", "-KILL"):
                load = udp.Load([(source, sink)], 8, 600)
                _restart(transit, signal)
                time.sleep(bench.args.seconds)
                lost = udp.total(load.stop()).lost
                figures[f"seconds lost: {name}"] = lost / PACKETS_PER_SECOND
        return figures

    bench.compare("r2 restarts, between r1 and r3", measure, only=["antd"])
