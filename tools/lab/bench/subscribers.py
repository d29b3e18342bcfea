# SPDX-License-Identifier: GPL-2.0-or-later
"""Traffic that leaves a good link because one subscriber's HTB class is full."""

import argparse
import time
from functools import partial
from random import Random
from typing import Sequence

from tools.lab import udp
from tools.lab.bench import trials
from tools.lab.bench.harness import Bench, Figures
from tools.lab.bench.trials import END, WARM, Trial
from tools.lab.network import Network
from tools.lab.node import Node
from tools.lab.topology import Link, Topology
from tools.lab.wire import Medium

# The parent of the subscribers' classes: the qdisc, or a class with the link's rate.
PARENTS = {"flat": "1:", "tree": "1:1"}
ADDRESSES = [f"198.18.200.{number}" for number in range(1, 5)]
OVERLOAD = 1.5  # of the first subscriber's class
OTHERS_MBIT = 2


def add_options(parser: argparse.ArgumentParser) -> None:
    trials.add_options(parser, jobs_per_core=8, cases=list(PARENTS))


def _shape(
    parent: str, link_mbit: int, plans: Sequence[float], network: Network
) -> None:
    def htb_class(above: str, number: int, mbit: float, ceiling: float) -> str:
        rates = f"rate {mbit}mbit ceil {ceiling}mbit quantum 1514"
        return f"class add dev to-r2a parent {above} classid 1:{number} htb {rates}"

    script = ["qdisc add dev to-r2a root handle 1: htb default 99"]
    if parent != "1:":
        script.append(htb_class("1:", 1, link_mbit, link_mbit))
    script.append(htb_class(parent, 99, link_mbit - sum(plans), link_mbit))
    for number, (address, mbit) in enumerate(zip(ADDRESSES, plans), 10):
        network.hosts["r1"].run("ip", "address", "add", address, "dev", "lo")
        script += [
            htb_class(parent, number, mbit, mbit),
            f"qdisc add dev to-r2a parent 1:{number} pfifo limit 50",
            f"filter add dev to-r2a parent 1: protocol ip u32"
            f" match ip src {address} flowid 1:{number}",
        ]
    network.routers["r1"].run("tc", "-batch", "-", stdin="\n".join(script))


def _measure(full_mbit: float, network: Network) -> Figures:
    host, router = network.hosts["r1"], network.routers["r1"]
    sources = [Node(host.sandbox, host.name, address) for address in ADDRESSES]
    pairs = [(source, network.hosts["r2"]) for source in sources]
    greedy = udp.Load(pairs[:1], OVERLOAD * full_mbit, END)
    others = udp.Load(pairs[1:], OTHERS_MBIT, END)
    time.sleep(WARM - others.elapsed())
    before = router.byte_counts("to-r2b")[1]
    time.sleep(END - others.elapsed())
    moved = router.byte_counts("to-r2b")[1] - before
    theirs = udp.total(others.result()[WARM:])
    sent = theirs.sent + udp.total(greedy.result()[WARM:]).sent
    return {
        f"on the backup in seconds {WARM + 1} to {END}, %": 100
        * moved
        / (sent * udp.FRAME_BYTES),
        "the other subscribers' delay, ms": theirs.delay_ms,
        "their loss, %": theirs.loss_percent,
        trials.SHORTFALL: max(each.shortfall_percent() for each in (greedy, others)),
    }


def _draw(parent: str, dice: Random, _: int) -> Trial:
    link_mbit, delay = dice.randint(40, 100), dice.randint(20, 60)
    plans = [
        round(dice.uniform(1, 3), 1),
        *(dice.randint(2, 10) for _ in ADDRESSES[1:]),
    ]
    links = [Link("r1", "r2", suffix="a"), Link("r1", "r2", None, Medium(delay), "b")]
    return Trial(
        f"classes of {plans} on {link_mbit} Mbit/s; the backup takes {delay} ms",
        Topology(links, hosts_at=("r1", "r2")),
        partial(_measure, plans[0]),
        weights={"r1": {"to-r2a": 1}},
        ospf_uses={"r1": ["to-r2a"]},
        prepare=partial(_shape, parent, link_mbit, plans),
    )


def run(bench: Bench) -> None:
    for case in bench.args.cases:
        title = f"The first subscriber sends {OVERLOAD:.0%} of its class: {case}"
        trials.report(trials.run(bench, case, title, partial(_draw, PARENTS[case])))
