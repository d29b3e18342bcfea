# SPDX-License-Identifier: GPL-2.0-or-later
"""Time to leave a path that keeps its adjacencies but loses data, and to use it again."""

import argparse
import math
import time
from functools import partial
from random import Random
from typing import Callable, ContextManager, Sequence

from tools.lab import faults, udp
from tools.lab.bench import trials
from tools.lab.bench.harness import Bench, Figures
from tools.lab.bench.trials import Trial
from tools.lab.network import Network
from tools.lab.topology import Link, Topology
from tools.lab.wire import Medium

STEADY_SECONDS, BROKEN_SECONDS, MENDED_SECONDS = 4, 15, 20
FRAME_BYTES = 1514
SMALL_MTU = 1300
STEPS_PER_SECOND = 20
POLL_SECONDS = 0.25

# Traffic goes from r1 to r2 by way of r3. Their direct link is longer.
FIRST_HOP = Link("r1", "r3", medium=Medium())
Fault = Callable[[Network], ContextManager[None]]
FAULTS: dict[str, Fault] = {
    "sysctl": lambda net: faults.not_forwarding(net.routers["r3"]),
    "firewall": lambda net: faults.firewalled(net.routers["r3"]),
    "mtu": lambda net: faults.smaller_mtu(net.routers["r2"], "to-r3", SMALL_MTU),
    "large": lambda net: faults.large_packets_lost(net.wires[FIRST_HOP], SMALL_MTU),
    "mac": lambda net: faults.replaced_card(net.routers["r3"], "to-r1"),
}


def add_options(parser: argparse.ArgumentParser) -> None:
    trials.add_options(parser, jobs_per_core=8, cases=list(FAULTS))


def seconds_until_whole(counts: Sequence[udp.Count]) -> float:
    """When the last packet was lost; never, if that was in the last two seconds."""
    end = max((step + 1 for step, count in enumerate(counts) if count.lost), default=0)
    return (
        math.nan if end > len(counts) - 2 * STEPS_PER_SECOND else end / STEPS_PER_SECOND
    )


def _share_by_r3(network: Network, mbit: float, seconds: float) -> float:
    router, start = network.routers["r2"], time.monotonic()
    before = router.byte_counts("to-r3")[0]
    time.sleep(seconds)
    arrived = router.byte_counts("to-r3")[0] - before
    return arrived * 8 / 1e6 / mbit / (time.monotonic() - start)


def _seconds_until_reused(network: Network, mbit: float) -> float:
    start = time.monotonic()
    while (waited := time.monotonic() - start) < MENDED_SECONDS:
        if _share_by_r3(network, mbit, POLL_SECONDS) > 0.5:
            return waited
    return math.nan


def _measure(fault: Fault, mbit: float, phase: float, network: Network) -> Figures:
    load = udp.Load(
        [(network.hosts["r1"], network.hosts["r2"])],
        mbit,
        seconds=2 * (STEADY_SECONDS + BROKEN_SECONDS + MENDED_SECONDS),
        flows_per_pair=200,
        frame_bytes=FRAME_BYTES,
        counts_per_second=STEPS_PER_SECOND,
    )
    time.sleep(STEADY_SECONDS - 1 + phase)
    share = _share_by_r3(network, mbit, 1)
    with fault(network):
        start = int(load.elapsed() * STEPS_PER_SECOND)
        time.sleep(BROKEN_SECONDS)
    reused = _seconds_until_reused(network, mbit)
    broken = load.stop()[start : start + BROKEN_SECONDS * STEPS_PER_SECOND]
    return {
        "traffic on that path before, %": 100 * share,
        "seconds until no more is lost": seconds_until_whole(broken),
        f"seconds' worth lost, of {BROKEN_SECONDS}": udp.total(broken).loss_percent
        * BROKEN_SECONDS
        / 100,
        "seconds until half is back, once mended": reused,
        trials.SHORTFALL: load.shortfall_percent(),
    }


def _draw(fault: Fault, dice: Random, _: int) -> Trial:
    mbit, delay = round(dice.uniform(1, 2), 1), dice.randint(10, 40)
    links = [FIRST_HOP, Link("r3", "r2"), Link("r1", "r2", medium=Medium(delay))]
    return Trial(
        f"{mbit} Mbit/s; the other way takes {delay} ms",
        Topology(links, hosts_at=("r1", "r2")),
        partial(_measure, fault, mbit, dice.random()),
        weights={"r1": {"to-r3": 1}, "r3": {"to-r2": 1}},
        ospf_uses={"r1": ["to-r3"], "r2": ["to-r3"], "r3": ["to-r1", "to-r2"]},
        bfd=True,
    )


def run(bench: Bench) -> None:
    for case in bench.args.cases:
        title = f"A fault on the nearer of two paths: {case}"
        trials.report(trials.run(bench, case, title, partial(_draw, FAULTS[case])))
