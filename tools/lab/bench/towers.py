# SPDX-License-Identifier: GPL-2.0-or-later
"""Downloads, videos and calls in a wireless ISP of ten towers, beside tuned ospfd."""

import argparse
from random import Random

from tools.lab.bench import everyday
from tools.lab.bench.harness import Bench
from tools.lab.topology import Link, Topology
from tools.lab.wire import Bottleneck, Medium

TOWERS = 10
AT_GATEWAY = 3  # so many of the nearest towers have a radio to the gateway
SECOND_RADIO = 0.6  # the chance that a tower has two ways towards the gateway
GATEWAY_MBIT, OTHER_MBIT = (8, 20), (4, 14)
DELAY_MS = 1, 4


def add_options(parser: argparse.ArgumentParser) -> None:
    everyday.add_options(parser)


def _radio(dice: Random, a: str, b: str) -> Link:
    mbit = dice.randint(*(GATEWAY_MBIT if a == everyday.SERVER else OTHER_MBIT))
    neck = Bottleneck(mbit, dice.randint(*everyday.BUFFER_MS))
    return Link(a, b, medium=Medium(dice.randint(*DELAY_MS), bottleneck=neck))


def draw(dice: Random) -> tuple[str, Topology]:
    """Towers stand around the gateway, and aim at the closest of those that are nearer to it."""
    places = [complex(dice.uniform(-1, 1), dice.uniform(-1, 1)) for _ in range(TOWERS)]
    built: dict[str, complex] = {}
    links = []
    for number, place in enumerate(sorted(places, key=abs), 2):
        targets = sorted(built, key=lambda name: abs(built[name] - place))
        if len(built) < AT_GATEWAY:
            targets.insert(0, everyday.SERVER)
        radios = 2 if dice.random() < SECOND_RADIO else 1
        links += [_radio(dice, target, f"r{number}") for target in targets[:radios]]
        built[f"r{number}"] = place
    return f"{len(links)} radios", Topology(links, hosts_at=(everyday.SERVER, *built))


def run(bench: Bench) -> None:
    everyday.run(bench, "towers", f"from a gateway to {TOWERS} towers", draw)
