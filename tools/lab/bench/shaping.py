# SPDX-License-Identifier: GPL-2.0-or-later
"""Calls beside downloads over bonded lines with `ant-routing shape`, and shapers set by hand."""

import argparse
import asyncio
import math
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from random import Random
from statistics import mean
from typing import Callable, Sequence

from tools.lab import calls, links, mptcp, tcp, transfers
from tools.lab.bench import site, trials
from tools.lab.bench.harness import Bench, Figures, add_daemons_option
from tools.lab.bench.trials import BONDED_AND_SHAPED, PER_PACKET, Trial
from tools.lab.network import Network
from tools.lab.providers import HAND_SHARE
from tools.lab.sessions import MASQUERADE
from tools.lab.topology import Link, Topology
from tools.lab.wire import Bottleneck, Medium

SERVER, SITE = "r1", "r2"
BY_HAND = "weights"
WARM, END = 4, 12
# The line that is nearest keeps this share of its rate, from and until these seconds.
FADE, FADE_FROM, FADE_UNTIL, FADE_END = 0.2, 4, 9, 17
FULL_USE = 0.85
# The congestion control of each download and of each upload.
LOADS: dict[str, tuple[list[str], list[str]]] = {
    "one BBR download": (["bbr"], []),
    "one CUBIC download": (["cubic"], []),
    "8 downloads, 2 uploads": (["cubic", "bbr"] * 4, ["cubic", "bbr"]),
}
HARMLESS_MS = 15


def add_options(parser: argparse.ArgumentParser) -> None:
    trials.add_options(parser, jobs_per_core=2, cases=list(CASES))
    add_daemons_option(parser, [BONDED_AND_SHAPED, PER_PACKET, BY_HAND])
    parser.set_defaults(runs=4, daemons=f"{BONDED_AND_SHAPED},{BY_HAND}")


def _far_lines(dice: Random) -> tuple[str, Topology]:
    near = dice.randint(3, 10)
    delays = [near, near + dice.randint(5, 40), near + dice.randint(5, 40)]
    rates = [dice.randint(15, 24), dice.randint(10, 14), dice.randint(5, 9)]
    dice.shuffle(rates)
    lines = [
        Link(
            SERVER,
            SITE,
            medium=Medium(
                ms,
                bottleneck=Bottleneck(mbit, 300),
                bottleneck_back=Bottleneck(mbit / 3, 300),
            ),
            suffix=suffix,
        )
        for ms, mbit, suffix in zip(delays, rates, "abc")
    ]
    words = (f"{mbit} Mbit/s at {ms} ms" for mbit, ms in zip(rates, delays))
    return ", ".join(words), Topology(lines, hosts_at=(SERVER, SITE))


CASES: dict[str, Callable[[Random], tuple[str, Topology]]] = {
    "household": site.draw,
    "far": _far_lines,
}


def _rates(topology: Topology) -> dict[str, dict[str, float]]:
    """Of each line, by the router and the interface that sends into it."""
    rates: dict[str, dict[str, float]] = {SERVER: {}, SITE: {}}
    for line in topology.links:
        assert line.medium and line.medium.bottleneck_back
        rates[SERVER][f"to-{SITE}{line.suffix}"] = line.medium.bottleneck.mbit
        rates[SITE][f"to-{SERVER}{line.suffix}"] = line.medium.bottleneck_back.mbit
    return rates


def _shape_by_hand(network: Network, topology: Topology) -> None:
    for name, rates in _rates(topology).items():
        network.routers[name].run("nft", links.CALLS_FIRST)
        for interface, mbit in rates.items():
            commands = links.priority_shaper(interface, HAND_SHARE * mbit)
            network.routers[name].run("tc", "-batch", "-", stdin="\n".join(commands))


class Phase:
    """Some transfers, and beside them a call and unmarked pings. The site opens them all."""

    def __init__(
        self,
        network: Network,
        downloads: Sequence[str],
        uploads: Sequence[str] = (),
        seconds: int = END,
        protocol: int = 0,
        meanwhile: Callable[[], None] = lambda: None,
    ) -> None:
        server, client = network.hosts[SERVER], network.hosts[SITE]

        async def talk() -> list[tuple[calls.Voice, calls.Voice]]:
            each = (calls.call(client, server, seconds, x) for x in (calls.TOS_EF, 0))
            return await asyncio.gather(*each)

        with ThreadPoolExecutor(len(downloads) + len(uploads) + 1) as pool:
            fetch = partial(
                transfers.bulk,
                server,
                client,
                seconds=seconds,
                protocol=protocol,
                sink_opens=True,
            )
            down = [pool.submit(fetch, name) for name in downloads]
            others = [
                pool.submit(transfers.bulk, client, server, name, seconds)
                for name in uploads
            ]
            changes = pool.submit(meanwhile)
            self.call, self.pings = asyncio.run(talk())
            rates: list[list[float]] = [each.result() for each in down]
            self.mbit = [sum(x) for x in zip(*rates)]
            for each in others:
                each.result()
            changes.result()


def late_ms(voices: tuple[calls.Voice, calls.Voice]) -> float:
    """The 95th percentile of the round trip, once the transfers have warmed up."""
    trips = calls.round_trips(voices)
    late = sorted(ms for second, ms in trips.items() if second >= WARM)
    return late[int(0.95 * len(late))] if late else math.nan


def _fade(network: Network, line: Link) -> None:
    wire = network.wires[line]
    clear, neck = wire.medium, wire.medium.bottleneck
    time.sleep(FADE_FROM)
    wire.set(replace(clear, bottleneck=replace(neck, mbit=FADE * neck.mbit)))
    time.sleep(FADE_UNTIL - FADE_FROM)
    wire.set(clear)


def _fading(network: Network, line: Link, idle_ms: float, goal: float) -> Figures:
    fade = partial(_fade, network, line)
    phase = Phase(network, ["cubic"] * 8, seconds=FADE_END, meanwhile=fade)
    trips = calls.round_trips(phase.call)
    fading = {s: ms for s, ms in trips.items() if FADE_FROM <= s < FADE_UNTIL}
    # The call may have moved to a line with more delay, and stayed there. So its lateness is
    # measured from its least delay during the fade.
    least = min((ms for s, ms in fading.items() if s > FADE_FROM + 1), default=idle_ms)
    late = [second for second, ms in fading.items() if ms > least + HARMLESS_MS]
    # A single late packet does not extend the episode: it takes five within 0.2 s.
    ends = [b for a, b in zip(late, late[4:]) if b - a < 0.2]
    full = (n for n, x in enumerate(phase.mbit[FADE_UNTIL:]) if x > FULL_USE * goal)
    return {
        "fade: the call is back after, s": max(ends, default=FADE_FROM) - FADE_FROM,
        "fade: the line is in full use again after, s": next(full, math.nan),
    }


def _measure(topology: Topology, network: Network) -> Figures:
    rates = _rates(topology)[SERVER]
    share = tcp.PAYLOAD_SHARE - (20 / 1514 if topology.ipv6 else 0)
    goal, best = share * sum(rates.values()), share * max(rates.values())
    nearest = min(topology.links, key=lambda x: x.medium.delay_ms if x.medium else 0)
    assert nearest.medium
    idle_ms = 2 * nearest.medium.delay_ms
    network.routers[SERVER].run("nft", MASQUERADE.format(interface="to-h1"))
    if not network.daemon:
        _shape_by_hand(network, topology)

    figures = {}
    for name, (downloads, uploads) in LOADS.items():
        phase = Phase(network, downloads, uploads)
        mbit = mean(phase.mbit[WARM:])
        figures[f"{name}: % of the sum"] = 100 * mbit / goal
        if not uploads:
            figures[f"{name}: % of the best line"] = 100 * mbit / best
        figures[f"{name}: the call's rise, ms"] = late_ms(phase.call) - idle_ms
        figures[f"{name}: the pings' rise, ms"] = late_ms(phase.pings) - idle_ms
        figures[f"{name}: the call's lost or overtaken, %"] = calls.spoilt(phase.call)
    figures.update(_fading(network, nearest, idle_ms, goal))
    if not network.daemon:
        mptcp.add_subflows(network, SITE, SERVER)
        phase = Phase(network, ["cubic"], protocol=transfers.IPPROTO_MPTCP)
        figures["one MPTCP download: % of the sum"] = (
            100 * mean(phase.mbit[WARM:]) / goal
        )
    return figures


def _draw(case: str, dice: Random, run: int) -> Trial:
    description, topology = CASES[case](dice)
    topology = replace(topology, ipv6=bool(run % 2))
    return Trial(
        f"{description}; IPv{6 if topology.ipv6 else 4}",
        topology,
        partial(_measure, topology),
        weights=_rates(topology),
        ospf_uses={},
    )


def run(bench: Bench) -> None:
    for case in bench.args.cases:
        title = f"A site behind NAT on a server, over three lines: {case}"
        trials.report(trials.run(bench, case, title, partial(_draw, case)))
