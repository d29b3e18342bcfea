# SPDX-License-Identifier: GPL-2.0-or-later
"""UDP between all pairs of a random mesh, beside antsim's prediction."""

import argparse
import json
from dataclasses import replace
from functools import partial

from tools.lab import udp
from tools.lab.bench.harness import Bench, Figures, add_daemons_option, positive
from tools.lab.bird import BIRD
from tools.lab.network import Network
from tools.lab.protocols import PROTOCOLS, Protocol
from tools.lab.simulator import Model, random_mesh

MEASURED_SECONDS = 15
# These are the first three seeds whose meshes ECMP by hop count cannot serve at 85% of the
# optimum.
HARD_SEEDS = [3, 4, 8]
TRACED = ["neighborsSuspected", "neighborsLost", "installs", "packetsSent"]
# As in their papers, these choose a hop for each packet.
SPRAYED = "antnet", "abira"
PEERS = {
    **PROTOCOLS,
    "bird": BIRD,
    **{
        name: PROTOCOLS["antd"].with_router_lines(
            [f"algorithm {name}", "load-sharing per-packet"]
        )
        for name in SPRAYED
    },
}
SIMULATED_AS = {
    "antd": ["--algorithm=forager"],
    "ospfd": ["--algorithm=ecmp-hops"],
    **{name: [f"--algorithm={name}", "--load-sharing=per-packet"] for name in SPRAYED},
}


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_daemons_option(parser, PEERS)
    add("--seeds", type=positive, nargs="+", default=HARD_SEEDS, help="of the meshes")
    add("--percent", type=positive, default=85, help="the load, of the optimum")
    add("--after", type=positive, default=30, help="seconds before measuring")


def _counters(network: Network) -> dict[str, int]:
    show = "show ant-routing statistics json"
    each = [json.loads(router.vtysh(show)) for router in network.routers.values()]
    return {key: sum(counters[key] for counters in each) for key in TRACED}


def _measure(bench: Bench, model: Model, protocol: Protocol) -> Figures:
    start, end = bench.args.after, bench.args.after + MEASURED_SECONDS
    mbit = model.optimum_mbit() * bench.args.percent / 100
    topology = model.topology()
    with bench.converged(
        replace(topology, hosts_at=topology.routers), protocol
    ) as network:
        counts = udp.Load(
            udp.all_pairs(list(network.hosts.values())), mbit, end
        ).result()
        if protocol.daemon == "antd" and bench.args.verbose:
            bench.trace(f"over all routers: {_counters(network)}")
    bench.trace("loss, %: " + " ".join(f"{each.loss_percent:.1f}" for each in counts))
    measured = udp.total(counts[start:])
    figures = {
        "offered, Mbit/s": measured.mbit_sent(MEASURED_SECONDS),
        "mean delay, ms": measured.delay_ms,
        "loss, %": measured.loss_percent,
    }
    for name, options in SIMULATED_AS.items():
        if protocol == PEERS[name]:
            result = model.run(options, mbit, start, end)
            figures["mean delay in antsim, ms"] = result["delayMeanMs"]
            figures["loss in antsim, %"] = result["lossPercent"]
    return figures


def run(bench: Bench) -> None:
    title = (
        f"Meshes at {bench.args.percent}% of their optimum, after {bench.args.after} s"
    )
    meshes = [partial(_measure, bench, random_mesh(seed)) for seed in bench.args.seeds]
    bench.compare(title, meshes, protocols=PEERS)
