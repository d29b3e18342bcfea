# SPDX-License-Identifier: GPL-2.0-or-later
"""One TCP flow alone, which can use only one of three paths."""

import argparse
from statistics import mean

from tools.lab import tcp
from tools.lab.bench.harness import Bench, Figures, positive
from tools.lab.protocols import Protocol
from tools.lab.topology import THREE_PATHS, disjoint_paths


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seconds", type=positive, default=15, help="of each flow")
    parser.add_argument("--runs", type=positive, default=4, help="flows in turn")


def run(bench: Bench) -> None:
    def measure(protocol: Protocol) -> Figures:
        means = []
        with bench.converged(disjoint_paths(THREE_PATHS), protocol) as network:
            # Each connection has a new port, and so a new place in the hash.
            for _ in range(bench.args.runs):
                rates = []
                for second in tcp.across(network, 1, bench.args.seconds):
                    rates.append(second.mbit)
                    bench.trace(f"{len(rates):3} {second}")
                means.append(mean(rates))
        return {"mean goodput, Mbit/s": mean(means), "worst flow, Mbit/s": min(means)}

    bench.compare("One TCP flow over 20, 10 and 10 Mbit/s", measure)
