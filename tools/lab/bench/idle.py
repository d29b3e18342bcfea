# SPDX-License-Identifier: GPL-2.0-or-later
"""What a network without traffic costs."""

import argparse
import time

from tools.lab.bench.harness import Bench, Figures, positive
from tools.lab.observe import Changes, ControlTraffic
from tools.lab.protocols import Protocol
from tools.lab.simulator import random_mesh

SETTLING_SECONDS = 15


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seconds", type=positive, default=60, help="of watching")


def run(bench: Bench) -> None:
    def measure(protocol: Protocol) -> Figures:
        with bench.converged(random_mesh(1).topology(), protocol) as network:
            time.sleep(SETTLING_SECONDS)
            changes = Changes(network.routers.values())
            control = ControlTraffic(network.routers.values())
            time.sleep(bench.args.seconds)
            for line in changes.lines():
                bench.trace(line.strip())
            return {
                "changes to kernel routes and next hops": len(changes.lines()),
                "control traffic on the busiest link, kbit/s": control.busiest_kbit(),
            }

    bench.compare(f"An idle mesh of 12 routers, for {bench.args.seconds} s", measure)
