# SPDX-License-Identifier: GPL-2.0-or-later
"""Links that do not behave as the router's own interface says, with rates drawn at random."""

import random
import statistics
from dataclasses import dataclass
from typing import Callable, Sequence

from tools.simbench.antsim import Json, flags
from tools.simbench.bench import Bench, scenario

UDP_LOAD = 0.85
FAST = "1e10 0.0001"
SHALLOW = "buffer 0.003"

# What each case does to the slow links.
BOTTLENECKS: dict[str, list[str]] = {
    "The router's own queue": [],
    "The same, stated 5 times too fast": ["stated-rate {five_times}"],
    "FIFO, 3 ms": ["bottleneck fifo", SHALLOW],
    "FIFO, 50 ms": ["bottleneck fifo"],
    "FIFO, 500 ms": ["bottleneck fifo", "buffer 0.5"],
    "FIFO, 50 ms, behind 1 Gbit/s": ["bottleneck fifo", "stated-rate 1e9"],
    "Policer": ["bottleneck policer"],
    "Flow queuing": ["bottleneck flow-queue", "buffer 0.5"],
}


@dataclass
class Parallel:
    """Paths from s over 0, 1 and so on to t. Each has one slow link, and one fast."""

    bench: Bench
    seed: int
    rates: Sequence[float]
    delays: Sequence[float]
    changes: Sequence[str] = ()

    @classmethod
    def drawn(cls, bench: Bench, changes: Sequence[str], seed: int) -> "Parallel":
        # Poisson traffic overflows a buffer of a few packets whatever the routes.
        unit = 1e7 if SHALLOW in changes else 1e6
        draw = random.Random(seed)
        rates = [round(draw.uniform(4, 15), 1) * unit for _ in range(3)]
        delays = sorted(round(draw.uniform(0.002, 0.03), 4) for _ in rates)
        return cls(bench, seed, rates, delays, changes)

    def words(self, lines: Sequence[str] = (), ends: str = "st") -> list[str]:
        """`lines` are added to the scenario. The slow links are at the first of `ends`."""
        edges, changes = "", []
        for path, (rate, delay) in enumerate(zip(self.rates, self.delays)):
            slow = f"{ends[0]} {path}"
            edges += f"{slow} {rate} {delay}\n{ends[1]} {path} {FAST}\n"
            changes += [
                f"0 link {slow} {c.format(five_times=5 * rate)}" for c in self.changes
            ]
        store = self.bench.antsim.store
        return flags(
            topology=store(edges),
            demand=store("s t 1\n"),
            scenario=store(scenario([*changes, *lines])),
            seed=self.seed,
            flows=200,
            duration=40 if self.bench.quick else 90,
        )


def _over_seeds(bench: Bench, measure: Callable[[int], Json]) -> Json:
    """Each figure's median, and the range of the first."""
    rows = bench.antsim.map(measure, range(1, 6 if bench.quick else 16))
    columns = {key: [row[key] for row in rows] for key in rows[0]}
    loops = sum(columns.pop("Loops"))
    (title, first), *others = columns.items()
    return (
        {title: statistics.median(first), "Least": min(first), "Most": max(first)}
        | {key: statistics.median(values) for key, values in others}
        | {"Loops": loops}
    )


def _compare(bench: Bench, words: list[str], key: str, title: str) -> Json:
    run = bench.antsim.run(words)
    fixed = bench.antsim.run(words + flags(algorithm="optimal"))
    return {
        title: run[key],
        "Weights by rate": fixed[key],
        "Delay, ms": run["delayMeanMs"],
        "Moved, %/s": run["pathChangePercentPerSecond"],
        "Loops": run.summary["loops"],
    }


def _udp(bench: Bench, changes: list[str], seed: int) -> Json:
    words = Parallel.drawn(bench, changes, seed).words() + flags(load=UDP_LOAD)
    return _compare(bench, words, "lossPercent", "Loss, %")


def _uplinks(bench: Bench, changes: list[str], seed: int) -> Json:
    words = Parallel.drawn(bench, changes, seed).words(ends="ts")
    words += flags(load=UDP_LOAD, outside="t")
    return _compare(bench, words, "lossPercent", "Loss, %")


def _many_tcp(bench: Bench, changes: list[str], seed: int) -> Json:
    paths = Parallel.drawn(bench, changes, seed)
    title = "Goodput, % of the rates"
    row = _compare(bench, paths.words() + flags(tcp=30), "goodputMbit", title)
    return row | {
        k: row[k] * 1e8 / sum(paths.rates) for k in (title, "Weights by rate")
    }


def _lossy(bench: Bench, percent: float, seed: int) -> Json:
    draw = random.Random(seed)
    rate, near = draw.randint(10, 30) * 1e6, draw.randint(5, 20) / 1e3
    paths = Parallel(
        bench, seed, [rate, rate], [near, near + draw.randint(2, 10) / 1e3]
    )
    run, clean = (
        bench.antsim.run(paths.words([f"0 link s 0 {change}"]) + flags(tcp=2))
        for change in (f"loss {percent}", "down")
    )
    return {
        "Goodput, % of the clean link alone": 100
        * run["goodputMbit"]
        / clean["goodputMbit"],
        "Moved, %/s": run["pathChangePercentPerSecond"],
        "Loops": run.summary["loops"],
    }


def fading_words(bench: Bench, changes: list[str], seed: int) -> list[str]:
    """The nearest link fades to a fifth and recovers. Then the others do, so it is needed."""
    paths = Parallel.drawn(bench, changes, seed)
    near, *others = paths.rates
    steps = [(20, 0, near / 5), (40, 0, near)]
    steps += [(60, path, rate / 5) for path, rate in enumerate(others, 1)]
    least = min(near / 5 + sum(others), near + sum(others) / 5)
    words = paths.words([f"{t} link s {p} rate {r}" for t, p, r in steps])
    return words + flags(offered=UDP_LOAD * least / 1e6, duration=80, measure_from=20)


def _fading(bench: Bench, changes: list[str], seed: int) -> Json:
    return _compare(bench, fading_words(bench, changes, seed), "lossPercent", "Loss, %")


PARTS = {
    "udp": ("UDP at 85% of three links", _udp),
    "tcp": ("30 TCP flows over three links", _many_tcp),
    "fading": ("UDP at 85% of the least that three fading links offer", _fading),
    "uplinks": ("UDP at 85% of three gateways' uplinks", _uplinks),
}
LOSSY = "lossy"


def main(bench: Bench, only: Sequence[str]) -> None:
    def table(
        title: str, heading: str, cases: Json, measure: Callable[..., Json]
    ) -> None:
        def row(case: object) -> Json:
            return _over_seeds(bench, lambda seed: measure(bench, case, seed))

        bench.table(
            title, [{heading: name} | row(case) for name, case in cases.items()]
        )

    for name, (title, measure) in PARTS.items():
        if not only or name in only:
            table(title, "Bottleneck", BOTTLENECKS, measure)
    if not only or LOSSY in only:
        losses = {f"{percent}%": percent for percent in (0.1, 0.3, 1, 2, 5)}
        table("Two TCP flows, loss on the nearer link", "Loss", losses, _lossy)
