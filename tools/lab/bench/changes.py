# SPDX-License-Identifier: GPL-2.0-or-later
"""The seconds after a change: a burst out of silence, and the return of a line that has faded."""

import argparse
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from random import Random
from statistics import mean

from tools.lab import transfers, udp
from tools.lab.bench import trials
from tools.lab.bench.harness import Bench, Figures
from tools.lab.bench.trials import PER_PACKET, Trial
from tools.lab.network import Network
from tools.lab.topology import Link, Topology
from tools.lab.wire import Bottleneck, Medium

BURSTS, BURST_LOAD, SILENCE_SECONDS = 3, 0.7, 20
DELAYS_MS = 2, 4, 6

FADE_AT, RETURN_AT, END = 15, 25, 75
FADED, BUFFER_MS = 1 / 6, 100
FULL_USE = 0.9


def add_options(parser: argparse.ArgumentParser) -> None:
    trials.add_options(parser, jobs_per_core=2.5, cases=["bursts", "return"])


def _measure_bursts(mbit: float, network: Network) -> Figures:
    counts = []
    for _ in range(BURSTS):
        time.sleep(SILENCE_SECONDS)
        pair = network.hosts["r1"], network.hosts["r2"]
        counts += udp.Load([pair], mbit, 1, flows_per_pair=200).result()
    return {"loss, %": udp.total(counts).loss_percent}


def _draw_bursts(dice: Random, _: int) -> Trial:
    mbit = dice.randint(5, 15)
    links = [Link("r1", "r2", mbit, Medium(ms), x) for ms, x in zip(DELAYS_MS, "abc")]
    names = [f"to-r2{x}" for x in "abc"]
    return Trial(
        f"three links of {mbit} Mbit/s",
        Topology(links, hosts_at=("r1", "r2")),
        partial(_measure_bursts, BURST_LOAD * mbit * len(links)),
        weights={},
        ospf_uses={"r1": names},
    )


def _line(delay_ms: float, mbit: float) -> Medium:
    return Medium(delay_ms, bottleneck=Bottleneck(mbit, BUFFER_MS))


def _measure_return(link: Link, network: Network) -> Figures:
    wire = network.wires[link]
    usual = wire.medium
    with ThreadPoolExecutor(1) as pool:
        ends = network.hosts["r1"], network.hosts["r2"]
        download = pool.submit(transfers.bulk, *ends, "cubic", END)
        time.sleep(FADE_AT)
        wire.set(_line(usual.delay_ms, FADED * usual.bottleneck.mbit))
        time.sleep(RETURN_AT - FADE_AT)
        wire.set(usual)
        rates = download.result()
    before, after = mean(rates[FADE_AT // 2 : FADE_AT]), rates[RETURN_AT:]
    full = (at for at, rate in enumerate(after) if rate >= FULL_USE * before)
    return {
        "before, Mbit/s": before,
        "while it is faded, Mbit/s": mean(rates[FADE_AT:RETURN_AT]),
        "back after, s": next(full, len(after)),
    }


def _draw_return(dice: Random, _: int) -> Trial:
    rates, delay = [dice.randint(20, 28), dice.randint(8, 12)], dice.randint(4, 10)
    links = [
        Link("r1", "r2", medium=_line(delay + more, mbit), suffix=x)
        for mbit, more, x in zip(rates, (0, dice.randint(0, 4)), "ab")
    ]
    return Trial(
        f"{rates} Mbit/s",
        Topology(links, hosts_at=("r1", "r2")),
        partial(_measure_return, links[0]),
        weights={},
        ospf_uses={},
    )


def run(bench: Bench) -> None:
    if "bursts" in bench.args.cases:
        bench.args.daemons = ["antd", "ospfd"]
        title = f"Bursts of 1 s at {BURST_LOAD:.0%} of three known links"
        trials.report(trials.run(bench, "bursts", title, _draw_bursts))
    if "return" in bench.args.cases:
        bench.args.daemons = [PER_PACKET]
        title = "One sprayed download, while the wider of two lines fades for 10 s"
        trials.report(trials.run(bench, "return", title, _draw_return))
