# SPDX-License-Identifier: GPL-2.0-or-later
"""Downloads, videos and calls over a site's cable, DSL and LTE lines, beside tuned ospfd."""

import argparse
from random import Random

from tools.lab.bench import everyday
from tools.lab.bench.harness import Bench
from tools.lab.topology import Link, Topology
from tools.lab.wire import Bottleneck, Medium

# Mbit/s down and up, and the round trip in ms. Each is drawn within SPREAD of these.
LINES = {"cable": (24, 4, 12), "dsl": (10, 2, 25), "lte": (12, 5, 45)}
SPREAD = 0.3


def add_options(parser: argparse.ArgumentParser) -> None:
    everyday.add_options(parser)


def line(name: str, down: float, up: float, trip: float, buffer_ms: int) -> Link:
    medium = Medium(
        trip / 2,
        bottleneck=Bottleneck(down, buffer_ms),
        bottleneck_back=Bottleneck(up, buffer_ms),
    )
    return Link(everyday.SERVER, "r2", medium=medium, suffix=name)


def draw(dice: Random) -> tuple[str, Topology]:
    links, words = [], []
    for name, usual in LINES.items():
        down, up, trip = (x * dice.uniform(1 - SPREAD, 1 + SPREAD) for x in usual)
        buffer_ms = dice.randint(*everyday.BUFFER_MS)
        links.append(line(name, down, up, trip, buffer_ms))
        words.append(f"{down:.0f}/{up:.1f} Mbit/s at {trip:.0f}+{buffer_ms} ms")
    return ", ".join(words), Topology(links, hosts_at=(everyday.SERVER, "r2"))


def run(bench: Bench) -> None:
    everyday.run(bench, "site", "over a site's three lines", draw)
