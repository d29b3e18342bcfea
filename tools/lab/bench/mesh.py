# SPDX-License-Identifier: GPL-2.0-or-later
"""UDP between all pairs of a random mesh, beside antsim's prediction."""

import argparse
import json
from functools import partial

from tools.lab import udp
from tools.lab.bench.harness import Bench, Figures, positive
from tools.lab.network import Network
from tools.lab.protocols import Protocol
from tools.lab.simulator import Model, random_mesh

MEASURED_SECONDS = 15
# The first three whose meshes hop-count ECMP cannot serve at 85% of the optimum.
HARD_SEEDS = [3, 4, 8]
TRACED = ["neighborsSuspected", "neighborsLost", "installs", "packetsSent"]
SIMULATED_AS = {"antd": "forager", "ospfd": "ecmp-hops"}


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--seeds", type=positive, nargs="+", default=HARD_SEEDS, help="of the meshes")
    add("--percent", type=positive, default=85, help="the load, of the optimum")
    add("--after", type=positive, default=30, help="seconds before measuring")


def _counters(network: Network) -> dict[str, int]:
    show = "show ant-routing statistics json"
    each = [json.loads(router.vtysh(show)) for router in network.routers.values()]
    return {key: sum(counters[key] for counters in each) for key in TRACED}


def _measure(bench: Bench, model: Model, mbit: float, protocol: Protocol) -> Figures:
    start, end = bench.args.after, bench.args.after + MEASURED_SECONDS
    with bench.converged(model.topology(), protocol) as network:
        pairs = udp.all_pairs(list(network.routers.values()))
        counts = udp.Load(pairs, mbit, end).result()
        if protocol.daemon == "antd" and bench.args.verbose:
            bench.trace(f"over all routers: {_counters(network)}")
    bench.trace("loss, %: " + " ".join(f"{each.loss_percent:.1f}" for each in counts))
    measured = udp.total(counts[start:])
    figures = {
        "offered, Mbit/s": measured.mbit_sent(MEASURED_SECONDS),
        "mean delay, ms": measured.delay_ms,
        "loss, %": measured.loss_percent,
    }
    if protocol.daemon in SIMULATED_AS and not bench.args.config:
        algorithm = SIMULATED_AS[protocol.daemon]
        figures["loss in antsim, %"] = model.loss_percent(algorithm, mbit, start, end)
    return figures


def run(bench: Bench) -> None:
    for seed in bench.args.seeds:
        model = random_mesh(seed)
        mbit = model.optimum_mbit() * bench.args.percent / 100
        title = f"Mesh {seed} at {bench.args.percent}% of its optimum"
        title += f", after {bench.args.after} s"
        bench.compare(title, partial(_measure, bench, model, mbit))
