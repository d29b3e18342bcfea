# SPDX-License-Identifier: GPL-2.0-or-later
"""One flow over three links with `load-sharing per-packet`, beside the best link and MPTCP."""

import argparse
from functools import partial
from random import Random
from statistics import mean
from typing import Callable

from tools.lab import mptcp, tcp, transfers, udp
from tools.lab.bench import trials
from tools.lab.bench.harness import Bench, Figures
from tools.lab.bench.trials import PER_PACKET, Trial
from tools.lab.network import Network
from tools.lab.topology import THREE_PATHS, Link, Topology, disjoint_paths
from tools.lab.wire import Medium

WARM, END = 5, 15
CONGESTION = {"CUBIC": "cubic", "BBR": "bbr"}
MPTCP = "MPTCP with CUBIC"
SUM = "the links' sum"
DATAGRAM_LOAD = 0.8

# The second link's medium and the third's, given the delay of the first.
MEDIA: dict[str, Callable[[Random, int], Medium]] = {
    "close": lambda dice, ms: Medium(ms + dice.randint(0, 5)),
    "far": lambda dice, ms: Medium(ms + dice.randint(5, 40)),
    "jitter": lambda dice, ms: Medium(ms, jitter_ms=dice.randint(0, 30)),
    "loss": lambda dice, ms: Medium(ms, dice.choice([0.05, 0.5, 2])),
}


def add_options(parser: argparse.ArgumentParser) -> None:
    trials.add_options(parser, jobs_per_core=2.5, cases=[*MEDIA, "datagrams"])


def _measure(mbit: float, network: Network) -> Figures:
    def rate(congestion: str, protocol: int = 0) -> float:
        ends = network.hosts["r1"], network.hosts["r2"]
        return mean(transfers.bulk(*ends, congestion, END, protocol)[WARM:])

    figures = {name: rate(congestion) for name, congestion in CONGESTION.items()}
    if not network.daemon:
        mptcp.add_subflows(network, "r1", "r2")
        figures[MPTCP] = rate("cubic", transfers.IPPROTO_MPTCP)
    return {**figures, SUM: mbit * tcp.PAYLOAD_SHARE}


def _draw(case: str, dice: Random, _: int) -> Trial:
    near = dice.randint(2, 10)
    rates = [dice.randint(15, 20), dice.randint(10, 14), dice.randint(5, 9)]
    media = [Medium(near), MEDIA[case](dice, near), MEDIA[case](dice, near)]
    # The widest link is the best, unless it is the one at fault.
    if case in ("close", "far"):
        dice.shuffle(media)
    links = [Link("r1", "r2", *each) for each in zip(rates, media, "abc")]
    return Trial(
        ", ".join(
            f"{mbit} Mbit/s at {x.delay_ms}+{x.jitter_ms} ms losing {x.loss_percent}%"
            for mbit, x in zip(rates, media)
        ),
        Topology(links, hosts_at=("r1", "r2")),
        partial(_measure, sum(rates)),
        weights={"r1": {"to-r2a": 1}, "r2": {"to-r1a": 1}},
        ospf_uses={},
    )


def _measure_datagrams(network: Network) -> Figures:
    mbit = DATAGRAM_LOAD * sum(route.mbit for route in THREE_PATHS)
    pair = network.hosts["r1"], network.hosts["r2"]
    counts = udp.Load([pair], mbit, trials.END, flows_per_pair=1).result()
    count = udp.total(counts[trials.WARM :])
    return {"loss, %": count.loss_percent, "delay, ms": count.delay_ms}


def _draw_datagrams(dice: Random, _: int) -> Trial:
    description = ", ".join(f"{x.mbit} Mbit/s over {x.hops} hops" for x in THREE_PATHS)
    return Trial(description, disjoint_paths(THREE_PATHS), _measure_datagrams, {}, {})


def _ratios(ours: Figures, alone: Figures) -> Figures:
    figures = {f"{MPTCP}, % of {SUM}": 100 * alone[MPTCP] / alone[SUM]}
    for name in CONGESTION:
        figures[f"{name}, % of {SUM}"] = 100 * ours[name] / ours[SUM]
        figures[f"{name}, % of the best link alone"] = 100 * ours[name] / alone[name]
    return {**figures, trials.BUSY: ours[trials.BUSY]}


def run(bench: Bench) -> None:
    for case in bench.args.cases:
        if case not in MEDIA:
            bench.args.daemons = [PER_PACKET]
            title = f"One UDP flow at {DATAGRAM_LOAD:.0%} of three paths"
            trials.report(trials.run(bench, case, title, _draw_datagrams))
            continue
        bench.args.daemons = [PER_PACKET, "weights"]
        title = f"One TCP flow over three links: {case}"
        results = trials.run(bench, case, title, partial(_draw, case))
        trials.report({PER_PACKET: list(map(_ratios, *results.values()))})
