# SPDX-License-Identifier: GPL-2.0-or-later
"""The benchmarks. Each module has `add_options` and `run`."""

import argparse

from tools.lab.bench import aims, backbone, failover, idle, mesh, overload, paths
from tools.lab.bench import blackhole, hidden, lossy, planned, prefixes, single, soak
from tools.lab.bench import bonding, downloads, fading, forwarding, gateways, restart
from tools.lab.bench import bgp, changes, site, subscribers, sweep, switch, towers
from tools.lab.bench import shaping, uplinks
from tools.lab.bench.harness import Bench, common_options

BENCHMARKS = [
    aims,
    paths,
    single,
    mesh,
    idle,
    switch,
    failover,
    planned,
    restart,
    overload,
    hidden,
    fading,
    changes,
    lossy,
    gateways,
    forwarding,
    bonding,
    downloads,
    shaping,
    uplinks,
    site,
    towers,
    blackhole,
    subscribers,
    soak,
    backbone,
    prefixes,
    bgp,
    sweep,
]


def add_commands(parser: argparse.ArgumentParser) -> None:
    commands = parser.add_subparsers(required=True, metavar="BENCHMARK")
    for module in BENCHMARKS:
        command = commands.add_parser(
            module.__name__.rpartition(".")[2],
            parents=[common_options()],
            conflict_handler="resolve",
            help=str(module.__doc__).replace("%", "%%"),
            description=module.__doc__,
            formatter_class=argparse.ArgumentDefaultsHelpFormatter,
        )
        module.add_options(command)
        command.set_defaults(run=lambda args, run=module.run: run(Bench(args)))
