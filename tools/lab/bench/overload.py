# SPDX-License-Identifier: GPL-2.0-or-later
"""A link offered 150% of its rate in both directions, with no priority queue."""

import argparse

from tools.lab import udp
from tools.lab.bench.harness import Bench, Figures, positive
from tools.lab.observe import Changes, ControlTraffic
from tools.lab.protocols import Protocol
from tools.lab.topology import Topology, chain

MBIT = 4


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seconds", type=positive, default=300, help="of overload")


def run(bench: Bench) -> None:
    def measure(protocol: Protocol) -> Figures:
        with bench.converged(Topology(chain(["r1", "r2"], MBIT)), protocol) as network:
            routers = list(network.routers.values())
            changes = Changes(routers)
            control = ControlTraffic(routers)
            pairs = udp.all_pairs(routers)
            load = udp.Load(pairs, 1.5 * MBIT * len(pairs), bench.args.seconds)
            loss = udp.total(load.result()).loss_percent
            gone = tuple(f"Deleted {router.address} " for router in routers)
            withdrawals = sum(line.startswith(gone) for line in changes.lines())
            return {
                "routes withdrawn": withdrawals,
                "changes to kernel routes and next hops": len(changes.lines()),
                "loss, % (33.3 is unavoidable)": loss,
                "control traffic, % of the link": control.busiest_kbit() / MBIT / 10,
            }

    bench.compare(f"6 Mbit/s into {MBIT}, for {bench.args.seconds} s", measure)
