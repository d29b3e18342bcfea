# SPDX-License-Identifier: GPL-2.0-or-later
"""What `site` and `towers` share: people's traffic, beside ospfd tuned for that very demand."""

import argparse
import asyncio
from collections import defaultdict
from functools import partial
from random import Random
from typing import Callable, Sequence

from tools.lab import demand, people, tuning
from tools.lab.bench import trials
from tools.lab.bench.harness import Bench, Figures, add_daemons_option, positive
from tools.lab.bench.trials import PER_PACKET, SHAPED, Trial
from tools.lab.network import Network
from tools.lab.observe import Warnings
from tools.lab.sandbox import LabError
from tools.lab.topology import Topology
from tools.lab.udp import real_time

SERVER = "r1"
BUFFER_MS = 100, 300
# No link here has loss of its own, so this warning is always false.
LOSSY = "loses data even when it is not full"
FALSE_WARNINGS = "false warnings of a lossy link"

Draw = Callable[[Random], tuple[str, Topology]]  # with its description


def add_options(parser: argparse.ArgumentParser) -> None:
    trials.add_options(parser, jobs_per_core=1.5)
    add_daemons_option(parser, ["antd", "ospfd", SHAPED, PER_PACKET])
    add = parser.add_argument
    add("--seconds", type=positive, default=50, help="of videos and calls")
    add("--load", type=positive, default=70, help="in %% of what the links can carry")
    parser.set_defaults(daemons="antd,ospfd", runs=3)


def _measure(users: Sequence[demand.User], seconds: int, network: Network) -> Figures:
    is_antd = network.daemon == "antd"
    warnings = Warnings(network.routers.values() if is_antd else (), LOSSY)
    with real_time(), warnings.watched():
        outcome = asyncio.run(people.play(users, network.hosts, SERVER, seconds))
    return {
        **outcome.figures(),
        **({FALSE_WARNINGS: warnings.count} if is_antd else {}),
        trials.SHORTFALL: outcome.shortfall_percent(),
    }


def _trial(draw: Draw, args: argparse.Namespace, dice: Random, _: int) -> Trial:
    description, topology = draw(dice)
    arcs = tuning.arcs_of(topology)
    users = demand.draw_users(dice, arcs, SERVER, args.seconds, args.load / 100)
    if not users:
        raise LabError("not one user fits: raise --load or --seconds")
    matrix = demand.matrix(users, SERVER, args.seconds)
    routing = tuning.Routing(arcs, matrix)
    costs = routing.tuned(dice)
    by_interface: dict[str, dict[str, int]] = defaultdict(dict)
    for arc, cost in zip(arcs, costs):
        by_interface[arc.tail][arc.interface] = cost
    return Trial(
        f"{description}; {len(users)} users fill the fullest link to"
        f" {demand.Cuts(arcs, SERVER).load(matrix):.0%} at best,"
        f" and to {routing.highest_load(costs):.0%} under the tuned costs",
        topology,
        partial(_measure, users, args.seconds),
        weights={},
        ospf_uses={},
        ospf_costs=by_interface,
    )


def run(bench: Bench, name: str, where: str, draw: Draw) -> None:
    title = f"Downloads, videos and calls for {bench.args.seconds} s {where}"
    trials.report(trials.run(bench, name, title, partial(_trial, draw, bench.args)))
