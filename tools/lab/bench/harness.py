# SPDX-License-Identifier: GPL-2.0-or-later
"""What all benchmarks share: options, networks, and a table of figures with ratios."""

import argparse
import math
import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import count, product
from pathlib import Path
from statistics import median
from typing import Callable, Collection, Iterator, Mapping, Sequence

from tools.lab.network import Network, built
from tools.lab.protocols import PROTOCOLS, Protocol
from tools.lab.topology import Topology

Figures = Mapping[str, float]  # NaN stands for "never"
Result = Figures | list[Figures]  # of one network, on which several runs may be made
Measure = Callable[[Protocol], Result]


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
    add("--repeat", type=positive, default=1, help="runs of each daemon, unless drawn")
    add("--jobs", type=positive, default=1, help="networks side by side")
    add("--logs", type=Path, metavar="FOLDER", help="save the daemons' logs")
    add("--verbose", action="store_true", help="show each measurement as it is made")
    return parser


def number(value: float | None) -> str:
    if value is None:
        return "-"
    if math.isnan(value):
        return "never"
    return f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}"


def _median(values: Sequence[float]) -> float:
    """Never counts as the largest."""
    return median(math.inf if math.isnan(each) else each for each in values)


def spread(values: Sequence[float]) -> str:
    """The median and the range."""
    if not values:
        return "-"
    ordered = sorted(_median([each]) for each in values)
    low, middle, high = (
        number(math.nan if math.isinf(each) else round(each, 2))
        for each in (ordered[0], _median(values), ordered[-1])
    )
    return middle if low == high else f"{middle} ({low} to {high})"


def _ratio(ours: Sequence[float], theirs: Sequence[float]) -> str:
    medians = [_median(each) for each in (ours, theirs) if each]
    if len(medians) < 2 or math.inf in medians or not medians[1]:
        return "-"
    return f"{medians[0] / medians[1]:.2f}"


def table(results: Mapping[str, Sequence[Figures]]) -> str:
    """A Markdown table: a column for each daemon's runs, then antd's ratio to each peer."""
    peers = [name for name in results if name != "antd" and "antd" in results]
    rows = [["", *results, *(f"antd/{peer}" for peer in peers)]]
    every = [run for runs in results.values() for run in runs]
    for label in dict.fromkeys(key for run in every for key in run):
        values = {
            name: [run[label] for run in runs if label in run]
            for name, runs in results.items()
        }
        ratios = (_ratio(values["antd"], values[peer]) for peer in peers)
        rows.append([label, *map(spread, values.values()), *ratios])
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


# Functions cannot be sent to a process, so it is forked with them.
_forked: list[Callable[[], Result]] = []


def _call_forked(index: int) -> Result:
    return _forked[index]()


def _in_processes(runs: Sequence[Callable[[], Result]], jobs: int) -> list[Result]:
    if jobs == 1:
        return [run() for run in runs]
    _forked[:] = runs
    with ProcessPoolExecutor(jobs, multiprocessing.get_context("fork")) as pool:
        return list(pool.map(_call_forked, range(len(runs))))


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
        name = f"{next(self._runs)}-{protocol.daemon}-{os.getpid()}"
        logs = self.args.logs and self.args.logs / name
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
        measure: Measure | Sequence[Measure],
        only: Sequence[str] = (),
        protocols: Mapping[str, Protocol] = PROTOCOLS,
    ) -> None:
        """Each measure is a run of every daemon, and is repeated as the options say."""
        only = only or list(protocols)
        measures = [measure] if callable(measure) else list(measure)
        print(f"\n{title}")
        names = [name for name in self.args.daemons if name in only]
        results: dict[str, list[Figures]] = {name: [] for name in names}
        measures *= self.args.repeat
        for name in names:
            protocols[name].prepare()
        # In turns, since a machine's speed drifts from minute to minute.
        for first, name in product(range(0, len(measures), self.args.jobs), names):
            print(f"  running {name}...")
            protocol = protocols[name]
            if protocol.daemon == "antd":
                protocol = protocol.with_router_lines(self.args.config)
            turn = measures[first:][: self.args.jobs]
            runs = [partial(each, protocol) for each in turn]
            for result in _in_processes(runs, self.args.jobs):
                results[name] += result if isinstance(result, list) else [result]
        print(f"\n{table(results)}" if results else f"  only for {', '.join(only)}")
