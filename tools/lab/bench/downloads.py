# SPDX-License-Identifier: GPL-2.0-or-later
"""Heavy-tailed downloads over links of 10, 20 and 10 Mbit/s, and three flows over three paths."""

import argparse
from functools import partial
from itertools import accumulate
from random import Random
from statistics import mean

from tools.lab import tcp, transfers
from tools.lab.bench import trials
from tools.lab.bench.harness import Bench, Figures, add_daemons_option
from tools.lab.bench.trials import PER_PACKET, Trial
from tools.lab.demand import heavy_tailed_bytes
from tools.lab.network import Network
from tools.lab.topology import Link, Route, Topology, disjoint_paths

RATES = {"a": 10, "b": 20, "c": 10}
LOAD, SECONDS = 0.7, 30
TIME = "mean time of a download, ms"
EQUAL_PATHS = [Route(2, 10)] * 3
SETTLED = 8


def add_options(parser: argparse.ArgumentParser) -> None:
    trials.add_options(parser, jobs_per_core=2.5, cases=["short", "three"])
    add_daemons_option(parser, ["antd", PER_PACKET])


def plan(dice: Random, mbit: float) -> list[tuple[float, int]]:
    """When each download starts and how many bytes it has, for a load of that rate."""
    total = mbit * tcp.PAYLOAD_SHARE * 1e6 / 8 * SECONDS
    sizes: list[int] = []
    while sum(sizes) < total:
        sizes.append(heavy_tailed_bytes(dice))
    dice.shuffle(sizes)
    gaps = (dice.expovariate(len(sizes) / SECONDS) for _ in sizes)
    return list(zip(accumulate(gaps), sizes))


def _measure_short(starts: list[tuple[float, int]], network: Network) -> Figures:
    ends = network.hosts["r1"], network.hosts["r2"]
    return {TIME: 1000 * mean(transfers.durations(*ends, starts))}


def _draw_short(dice: Random, _: int) -> Trial:
    starts = plan(dice, LOAD * sum(RATES.values()))
    links = [Link("r1", "r2", mbit, suffix=x) for x, mbit in RATES.items()]
    return Trial(
        f"{len(starts)} downloads",
        Topology(links, hosts_at=("r1", "r2")),
        partial(_measure_short, starts),
        weights={
            near: {f"to-{far}{x}": mbit for x, mbit in RATES.items()}
            for near, far in (("r1", "r2"), ("r2", "r1"))
        },
        ospf_uses={},
    )


def _measure_three(network: Network) -> Figures:
    ends = network.hosts["r1"], network.hosts["r2"]
    rate = mean(list(tcp.goodput(*ends, len(EQUAL_PATHS), SETTLED + 3))[SETTLED:])
    payload = sum(route.mbit for route in EQUAL_PATHS) * tcp.PAYLOAD_SHARE
    return {f"after {SETTLED} s, % of the paths' sum": 100 * rate / payload}


def _draw_three(dice: Random, _: int) -> Trial:
    return Trial("10 Mbit/s each", disjoint_paths(EQUAL_PATHS), _measure_three, {}, {})


def run(bench: Bench) -> None:
    if "three" in bench.args.cases:
        title = "Three CUBIC flows over three equal paths"
        trials.report(trials.run(bench, "three", title, _draw_three))
    if "short" not in bench.args.cases:
        return
    bench.args.daemons.append("weights")
    title = f"Downloads at {LOAD:.0%} of the links' sum"
    results = trials.run(bench, "short", title, _draw_short)
    trials.report(
        {
            peer: [
                {**run, "of that under hand-set weights": run[TIME] / fixed[TIME]}
                for run, fixed in zip(runs, results["weights"])
            ]
            for peer, runs in results.items()
        }
    )
