# SPDX-License-Identifier: GPL-2.0-or-later
"""What all benchmarks share: options, networks, and a table of figures with ratios."""

import argparse
import math
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import count
from pathlib import Path
from typing import Callable, Collection, Iterator, Mapping, Sequence

from tools.lab.network import Network, built
from tools.lab.protocols import PROTOCOLS, Protocol
from tools.lab.topology import Topology

Figures = Mapping[str, float]  # NaN stands for "never"


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number above 0")
    return int(text)


def names_among(known: Collection[str], text: str) -> list[str]:
    names = list(dict.fromkeys(text.split(",")))
    for name in names:
        if name not in known:
            raise argparse.ArgumentTypeError(f"'{name}' is none of {list(known)}")
    return names


def add_daemons_option(parser: argparse.ArgumentParser, known: Collection[str]) -> None:
    parser.add_argument(
        "--daemons",
        type=partial(names_among, known),
        default=",".join(known),
        help="which to run",
    )


def common_options() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(add_help=False)
    add = parser.add_argument
    add_daemons_option(parser, PROTOCOLS)
    add(
        "--config",
        action="append",
        default=[],
        metavar="LINE",
        help="add a line under `router ant-routing`; may be repeated",
    )
    add("--logs", type=Path, metavar="FOLDER", help="save the daemons' logs")
    add("--verbose", action="store_true", help="show each measurement as it is made")
    return parser


def number(value: float | None) -> str:
    if value is None:
        return "-"
    if math.isnan(value):
        return "never"
    return f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}"


def _ratio(ours: float | None, theirs: float | None) -> str:
    if ours is None or not theirs or math.isnan(ours / theirs):
        return "-"
    return f"{ours / theirs:.2f}"


def table(results: Mapping[str, Figures]) -> str:
    """A Markdown table: a column for each daemon, then antd's ratio to each peer."""
    peers = [name for name in results if name != "antd" and "antd" in results]
    rows = [["", *results, *(f"antd/{peer}" for peer in peers)]]
    for label in dict.fromkeys(key for each in results.values() for key in each):
        values = {name: figures.get(label) for name, figures in results.items()}
        ratios = (_ratio(values["antd"], values[peer]) for peer in peers)
        rows.append([label, *map(number, values.values()), *ratios])
    return markdown(rows)


def markdown(rows: list[list[str]]) -> str:
    widths = [max(3, *map(len, column)) for column in zip(*rows)]
    rows.insert(1, ["-" * widths[0], *("-" * (each - 1) + ":" for each in widths[1:])])
    return "\n".join(
        "| "
        + " | ".join([label.ljust(widths[0]), *map(str.rjust, rest, widths[1:])])
        + " |"
        for label, *rest in rows
    )


@dataclass
class Bench:
    args: argparse.Namespace

    def __post_init__(self) -> None:
        self._runs = count(1)

    def trace(self, message: str) -> None:
        if self.args.verbose:
            print(f"    {message}")

    @contextmanager
    def started(
        self, topology: Topology, protocol: Protocol, declare_bandwidth: bool = True
    ) -> Iterator[Network]:
        """A network whose daemons run and whose links are still down."""
        logs = (
            self.args.logs and self.args.logs / f"{next(self._runs)}-{protocol.daemon}"
        )
        with built(topology, logs) as network:
            network.start(protocol, declare_bandwidth)
            yield network

    @contextmanager
    def converged(
        self, topology: Topology, protocol: Protocol, declare_bandwidth: bool = True
    ) -> Iterator[Network]:
        with self.started(topology, protocol, declare_bandwidth) as network:
            network.converge()
            yield network

    def compare(
        self,
        title: str,
        measure: Callable[[Protocol], Figures],
        only: Sequence[str] = (),
        protocols: Mapping[str, Protocol] = PROTOCOLS,
    ) -> None:
        only = only or list(protocols)
        print(f"\n{title}")
        results = {}
        for name in filter(only.__contains__, self.args.daemons):
            print(f"  running {name}...")
            extra = self.args.config if name == "antd" else []
            results[name] = measure(protocols[name].with_router_lines(extra))
        print(f"\n{table(results)}" if results else f"  only for {', '.join(only)}")
