# SPDX-License-Identifier: GPL-2.0-or-later
"""Packets lost when a link of a ring breaks."""

import argparse
import time
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Callable, ContextManager, Iterator

from tools.lab import faults, udp
from tools.lab.bench.harness import Bench, Figures, add_daemons_option, positive
from tools.lab.network import Network
from tools.lab.observe import CpuUse
from tools.lab.protocols import PROTOCOLS, Protocol, ospf_with_bfd
from tools.lab.sandbox import wait_for
from tools.lab.topology import ring

STEADY_SECONDS = 6  # also lets ospfd's five-second limit on new LSAs run out
BROKEN_SECONDS = 6
PEERS = {
    **PROTOCOLS,
    "ospfd+bfdd": ospf_with_bfd("receive-interval 50", "transmit-interval 50"),
}


@dataclass(frozen=True)
class Case:
    label: str
    sink: str
    fault: Callable[[Network, str, str], ContextManager[None]]
    link: tuple[str, str]
    packets_per_second: int = 1000
    frame_bytes: int = udp.FRAME_BYTES
    flows: int = 256
    source: str = "r1"


@contextmanager
def _paused(network: Network, near: str, _: str) -> Iterator[None]:
    faults.pause([network.routers[near]], network.daemon, seconds=1)
    yield


# From r1, r4 is three hops away in both directions.
CASES = {
    "carrier": Case("far link, carrier lost", "r3", faults.carrier_lost, ("r2", "r3")),
    "silent": Case("far link, silent", "r3", faults.silenced, ("r2", "r3")),
    "thin": Case(
        "silent link, one flow of 10 small packets a second",
        "r3",
        faults.silenced,
        ("r2", "r3"),
        packets_per_second=10,
        frame_bytes=80,
        flows=1,
        # From further away, the one flow might take the other way round.
        source="r2",
    ),
    "second-hop": Case(
        "one of two first hops", "r4", faults.carrier_lost, ("r1", "r2")
    ),
    "pause": Case("middle daemon paused for 1 s", "r3", _paused, ("r2", "r3")),
}


def add_options(parser: argparse.ArgumentParser) -> None:
    add_daemons_option(parser, PEERS)
    parser.add_argument("--case", choices=CASES, help="run only this one")
    parser.add_argument("--runs", type=positive, default=3, help="breaks of each kind")


def _break(
    bench: Bench, network: Network, protocol: Protocol, case: Case
) -> tuple[float, dict[str, float]]:
    """Returns the outage in milliseconds, and the percent of a core that was in use before it."""
    source, sink = network.routers[case.source], network.routers[case.sink]
    load = udp.Load(
        [(source, sink)],
        mbit=case.packets_per_second * case.frame_bytes * 8 / 1e6,
        seconds=120,
        flows_per_pair=case.flows,
        frame_bytes=case.frame_bytes,
    )
    wait_for(lambda: source.shares(sink.address), 60, "a route")
    short_way = "to-r2" if case.source == "r1" else "to-r3"
    if case.sink == "r3":
        wait_for(
            lambda: source.shares(sink.address).get(short_way), 90, "the short way"
        )
    daemons = protocol.daemon, *protocol.helpers
    uses = [CpuUse(network.routers.values(), daemon) for daemon in daemons]
    time.sleep(STEADY_SECONDS)
    percents = zip(*(use.percents() for use in uses))
    cpu = {name: sum(each) for name, each in zip(network.routers, percents)}
    shares = source.shares(sink.address)
    near, far = case.link
    # Of two first hops, the busier one is broken. Losses are scaled up by the link's share, so on
    # a link with little traffic a single packet would count for many.
    if near == "r1" and shares.get("to-r6", 0) > shares.get("to-r2", 0):
        near, far = "r1", "r6"
    first_second = int(load.elapsed())
    with case.fault(network, near, far):
        time.sleep(BROKEN_SECONDS)
        lost = udp.total(load.stop()[first_second:]).lost
    bench.trace(f"{case.label}: {lost} packets lost, shares before {shares}")
    # Only the flows that crossed the link could be lost.
    crossed = shares["to-r6" if far == "r6" else short_way]
    return 1000 * lost / case.packets_per_second / crossed, cpu


def run(bench: Bench) -> None:
    def measure(protocol: Protocol) -> list[Figures]:
        runs: list[Figures] = []
        for name in [bench.args.case] if bench.args.case else CASES:
            case = CASES[name]
            with bench.converged(ring(6, mbit=100), protocol) as network:
                for _ in range(bench.args.runs):
                    ms, cpu = _break(bench, network, protocol, case)
                    runs.append({f"{case.label}, ms": ms})
                    if name == "silent":
                        runs.append(
                            {
                                "CPU of the middle router, % of a core": cpu["r2"],
                                "CPU of all six, % of a core": sum(cpu.values()),
                            }
                        )
        return runs

    bench.compare(
        "Outage in a ring of six, at 1,000 packets a second unless it says otherwise",
        measure,
        protocols=PEERS,
    )
