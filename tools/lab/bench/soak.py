# SPDX-License-Identifier: GPL-2.0-or-later
"""A mesh under load whose links keep failing: nothing may grow."""

import argparse
import random
import time
from statistics import mean

from tools.lab import faults, udp
from tools.lab.bench.harness import Bench, Figures, positive
from tools.lab.network import Network
from tools.lab.protocols import Protocol
from tools.lab.simulator import random_mesh

BROKEN_SECONDS = 5
MENDED_SECONDS = 10
LOAD = 0.5


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--minutes", type=positive, default=30, help="for each daemon")


def _sizes(network: Network, daemon: str) -> Figures:
    routers = network.routers.values()
    return {
        "daemon's memory, MiB": mean(r.usage(daemon).private_mib for r in routers),
        "zebra's memory, MiB": mean(r.usage("zebra").private_mib for r in routers),
        "kernel next hops and groups": mean(len(r.ip("nexthop")) for r in routers),
    }


def run(bench: Bench) -> None:
    model = random_mesh(1)
    topology = model.topology()
    seconds = 60 * bench.args.minutes

    def measure(protocol: Protocol) -> Figures:
        chooser = random.Random(1)
        samples = []
        with bench.converged(topology, protocol) as network:
            pairs = udp.all_pairs(list(network.routers.values()))
            load = udp.Load(pairs, LOAD * model.optimum_mbit(), seconds)
            while load.elapsed() < seconds:
                link = chooser.choice(topology.links)
                fault = chooser.choice([faults.carrier_lost, faults.silenced])
                with fault(network, link.a, link.b):
                    time.sleep(BROKEN_SECONDS)
                time.sleep(MENDED_SECONDS)
                samples.append(_sizes(network, protocol.daemon))
                bench.trace(" ".join(f"{size:.3f}" for size in samples[-1].values()))
            figures = {"loss, %": udp.total(load.result()).loss_percent}
        # The first third is for filling caches: zebra keeps unused groups for 180 s.
        third = max(1, len(samples) // 3)
        periods = {"middle": samples[third : 2 * third], "last": samples[-third:]}
        for label in samples[0]:
            for name, period in periods.items():
                figures[f"{label}, {name} third"] = mean(x[label] for x in period)
        return figures

    title = f"{bench.args.minutes} minutes of load and failures; means over 12 routers"
    bench.compare(title, measure)
