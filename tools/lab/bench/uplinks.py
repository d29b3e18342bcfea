# SPDX-License-Identifier: GPL-2.0-or-later
"""A site with three providers and NAT, beside a static route that is weighted by hand."""

import argparse
import socket
import time
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial
from random import Random
from statistics import mean
from typing import Callable

from tools.lab import tcp, transfers
from tools.lab.bench import downloads, shaping, site, trials
from tools.lab.bench.harness import Bench, Figures, add_daemons_option
from tools.lab.bench.trials import SHAPED, Trial
from tools.lab.network import Network
from tools.lab.providers import INTERNET, SITE, Site
from tools.lab.udp import Endpoint, inside

BY_HAND, SHAPED_BY_HAND = "weights", "weights+shape"
DOWNLOADS = 12
WEB_LOAD = 0.6
WEB_TIME = "mean time of a download, ms"
FLOWS_AT_ONCE, GAP_SECONDS = 8, 0.1
LOSS_PERCENT, FAULT_SECONDS = 10, 8
METERED_SECONDS, MONTH_SECONDS = 120, 31 * 86400


def add_options(parser: argparse.ArgumentParser) -> None:
    trials.add_options(parser, jobs_per_core=2.5, cases=list(CASES))
    add_daemons_option(parser, ["antd", SHAPED, BY_HAND, SHAPED_BY_HAND])
    parser.add_argument("--jitter", type=float, default=0, help="each way, in ms")
    parser.add_argument(
        "--gateways", action="store_true", help="a router for each line"
    )


def _bulk(place: Site, _: Random, network: Network) -> Figures:
    goal = tcp.PAYLOAD_SHARE * sum(line.down_mbit for line in place.lines)
    idle_ms = 2 * min(line.medium.delay_ms for line in place.lines)
    figures = {}
    for name, down, uploads in (
        ("CUBIC", "cubic", 0),
        ("BBR", "bbr", 0),
        ("CUBIC beside 3 uploads", "cubic", 3),
    ):
        phase = shaping.Phase(network, [down] * DOWNLOADS, ["cubic"] * uploads)
        figures[f"{name}: % of the sum"] = 100 * mean(phase.mbit[shaping.WARM :]) / goal
        figures[f"{name}: the call's rise, ms"] = shaping.late_ms(phase.call) - idle_ms
    return figures


def _web(place: Site, dice: Random, network: Network) -> Figures:
    plan = downloads.plan(dice, WEB_LOAD * sum(line.down_mbit for line in place.lines))
    ends = network.hosts[INTERNET], network.hosts[SITE]
    return {WEB_TIME: 1000 * mean(transfers.durations(*ends, plan, sink_opens=True))}


def _udp_socket(node: Endpoint) -> socket.socket:
    made = inside(node.namespace, lambda: socket.socket(type=socket.SOCK_DGRAM))
    made.bind((node.address, 0))
    made.setblocking(False)
    return made


def _last_use(network: Network, avoided: str, seconds: float) -> float:
    """When a new flow last failed to arrive by another uplink than the one with that address."""
    sent: list[float] = []
    elsewhere = set()
    with ExitStack() as stack:
        server = stack.enter_context(_udp_socket(network.hosts[INTERNET]))
        start = time.monotonic()
        while (now := time.monotonic() - start) < seconds + 1:
            for _ in range(FLOWS_AT_ONCE if now < seconds else 0):
                flow = stack.enter_context(_udp_socket(network.hosts[SITE]))
                flow.sendto(b"%d" % len(sent), server.getsockname())
                sent.append(now)
            time.sleep(GAP_SECONDS)
            with suppress(BlockingIOError):
                while True:
                    number, (address, _) = server.recvfrom(16)
                    if address != avoided:
                        elsewhere.add(int(number))
    return max((x for n, x in enumerate(sent) if n not in elsewhere), default=0)


def _faults(place: Site, dice: Random, network: Network) -> Figures:
    figures = {}
    # Each direction gets half of the loss, because a ping crosses both.
    for line, name, percent in zip(
        place.lines, (f"loses {LOSS_PERCENT}%", "is dead"), (LOSS_PERCENT / 2, 100)
    ):
        _last_use(network, "", 1 + dice.random())
        network.wires[line.link].set(replace(line.medium, loss_percent=percent))
        last = _last_use(network, line.address(network), FAULT_SECONDS)
        figures[f"seconds until new flows avoid an uplink that {name}"] = last
        network.wires[line.link].set(line.medium)
    return figures


def _metered(place: Site, _: Random, network: Network) -> Figures:
    line = place.lines[-1]
    time.sleep(25)
    before = sum(line.router(network).byte_counts(line.interface))
    time.sleep(METERED_SECONDS)
    used = sum(line.router(network).byte_counts(line.interface)) - before
    return {
        "MB a month on the idle metered line": used
        * MONTH_SECONDS
        / METERED_SECONDS
        / 1e6
    }


CASES: dict[str, tuple[str, Callable[[Site, Random, Network], Figures]]] = {
    "bulk": (f"{DOWNLOADS} downloads beside a call", _bulk),
    "web": (f"Heavy-tailed downloads at {WEB_LOAD:.0%} load, from cold", _web),
    "faults": ("An uplink fails", _faults),
    "metered": ("The last line is metered", _metered),
}


def _start(place: Site, case: str, network: Network, peer: str) -> None:
    if peer in (BY_HAND, SHAPED_BY_HAND):
        place.start_by_hand(network, shaped=peer == SHAPED_BY_HAND)
        return
    lines = ["ant-routing shape"] * (peer == SHAPED)
    place.start_antd(
        network, *lines, metered=place.lines[-1] if case == "metered" else None
    )


def _draw(case: str, args: argparse.Namespace, dice: Random, _: int) -> Trial:
    description, lines = site.draw(dice)
    jittery = [
        replace(x, medium=replace(x.medium, jitter_ms=args.jitter))
        for x in lines.links
        if x.medium
    ]
    place = Site.of(jittery, args.gateways)
    measure = partial(CASES[case][1], place, dice)
    return Trial(
        description,
        place.topology(),
        measure,
        {},
        {},
        start=partial(_start, place, case),
    )


def run(bench: Bench) -> None:
    peers = bench.args.daemons
    for case in bench.args.cases:
        # A static route notices no failure, and sends no ping.
        own = [peer for peer in peers if peer in ("antd", SHAPED)][-1:]
        bench.args.daemons = own if case in ("faults", "metered") else peers
        draw = partial(_draw, case, bench.args)
        results = trials.run(bench, "uplinks", CASES[case][0], draw)
        for runs in results.values() if case == "web" and BY_HAND in results else ():
            runs[:] = [
                {
                    **run,
                    "of that under the static route": run[WEB_TIME] / fixed[WEB_TIME],
                }
                for run, fixed in zip(runs, results[BY_HAND])
            ]
        trials.report(results)
