# SPDX-License-Identifier: GPL-2.0-or-later
"""The seconds after a change: a line's return, a burst, and traffic that starts from cold."""

import random
import statistics
from functools import partial
from typing import Callable, Optional, Sequence

from tools.simbench.antsim import Json, Run, flags
from tools.simbench.bench import Bench
from tools.simbench.odd_links import UDP_LOAD, Parallel

ROUTINGS: dict[str, list[str]] = {
    "antd": [],
    "OSPF": flags(algorithm="ecmp-capacity"),
    "Ideal weights": flags(algorithm="optimal"),
}

FADE_ROUTINGS = ("antd", "Ideal weights")
FADE_AT, RETURN_AT, FADE_END = 30, 40, 100
ROW = 0.5
FULL_USE = 0.95
FULL_USE_SECONDS = 2
FADE_TRAFFIC = {
    "UDP at 85%": flags(load=UDP_LOAD),
    "Four downloads": flags(tcp=4),
    "One download": flags(tcp=1),
}

BURST_LOAD = 0.7
BURST_STARTS = range(30, 150, 30)

# The routers have found each other, but have seen no data.
FIRST_10_SECONDS = flags(traffic_from=5, measure_from=5, duration=15)
SLOWEST_MBIT, RATE_SPREAD = 3, 70
SHORTEST_DELAY, DELAY_SPREAD = 0.0001, 500


def _seeds(bench: Bench) -> range:
    return range(1, 3 if bench.quick else 12)


def time_to_full_use(rates: Sequence[float]) -> tuple[float, float]:
    """The throughput before the fade, and the seconds from the return until it is back."""
    before = statistics.fmean(rates[round(FADE_AT / 2 / ROW) : round(FADE_AT / ROW)])
    after, span = rates[round(RETURN_AT / ROW) :], round(FULL_USE_SECONDS / ROW)
    for row in range(len(after) - span + 1):
        if statistics.fmean(after[row : row + span]) >= FULL_USE * before:
            return before, row * ROW
    return before, float("inf")


def _fade(bench: Bench, traffic: list[str], seed: int) -> list[tuple[float, float]]:
    """Cable beside DSL. The cable fades to a sixth."""
    draw = random.Random(seed)
    rates = [round(rate * draw.uniform(0.7, 1.3)) for rate in (24e6, 10e6)]
    delays = [round(delay * draw.uniform(0.7, 1.3), 4) for delay in (0.006, 0.0125)]
    lines = Parallel(bench, seed, rates, delays, ["bottleneck fifo", "buffer 0.3"])
    steps = ((FADE_AT, rates[0] / 6), (RETURN_AT, rates[0]))
    words = lines.words([f"{when} link s 0 rate {rate}" for when, rate in steps])
    words += traffic + flags(duration=FADE_END, interval=ROW)
    runs = (bench.antsim.run(words + ROUTINGS[name]) for name in FADE_ROUTINGS)
    return [
        time_to_full_use([1e8 * r / sum(rates) for r in run.series["throughputMbit"]])
        for run in runs
    ]


def _fades(bench: Bench) -> list[Json]:
    rows = []
    for name, traffic in FADE_TRAFFIC.items():
        results = bench.antsim.map(partial(_fade, bench, traffic), _seeds(bench))
        for routing, runs in zip(FADE_ROUTINGS, zip(*results)):
            before, seconds = zip(*runs)
            rows.append(
                {
                    "Traffic": name,
                    "Routing": routing,
                    "Before, % of both rates": statistics.median(before),
                    "Back after, median, s": statistics.median(seconds),
                    "Worst, s": max(seconds),
                }
            )
    # JSON has no infinity.
    never = {float("inf"): f"Over {FADE_END - RETURN_AT - FULL_USE_SECONDS}"}
    return [{key: never.get(v, v) for key, v in row.items()} for row in rows]


def _bursts(bench: Bench, seed: int) -> list[str]:
    rate = random.Random(seed).randint(10, 30) * 1e6
    lines = [f"{at} traffic offered {BURST_LOAD * 3 * rate}" for at in BURST_STARTS]
    lines += [f"{at + 1} traffic offered 0" for at in BURST_STARTS]
    words = Parallel(bench, seed, [rate] * 3, [0.002, 0.004, 0.006]).words(lines)
    return words + flags(offered=0, measure_from=0, duration=BURST_STARTS[-1] + 2)


def _hidden(kind: str, bench: Bench, seed: int) -> list[str]:
    words = Parallel.drawn(bench, [f"bottleneck {kind}"], seed).words()
    return words + flags(load=UDP_LOAD) + FIRST_10_SECONDS


def _backbone(bench: Bench, seed: int) -> list[str]:
    """Rates and delays are spread evenly on a logarithmic scale."""
    draw = random.Random(seed)
    shape = flags(topology=f"random:{draw.randint(12, 24)},degree=3,seed={seed}")
    edges = "".join(
        f"{link['from']} {link['to']}"
        f" {SLOWEST_MBIT * 1e6 * RATE_SPREAD ** draw.random():.0f}"
        f" {SHORTEST_DELAY * DELAY_SPREAD ** draw.random():.6f}\n"
        for link in bench.antsim.ask("topology", shape)["links"]
    )
    return FIRST_10_SECONDS + flags(
        topology=bench.antsim.store(edges),
        demand="capacity",
        load=0.9,
        flows=1000,
        seed=seed,
    )


Words = Callable[[Bench, int], list[str]]

LOSS_CASES: dict[str, Words] = {
    "Rare bursts on three known links": _bursts,
    "Hidden FIFO, first 10 s": partial(_hidden, "fifo"),
    "Hidden policer, first 10 s": partial(_hidden, "policer"),
    "Hidden flow queuing, first 10 s": partial(_hidden, "flow-queue"),
    "Backbones, first 10 s": _backbone,
}


def _loss_row(bench: Bench, name: str) -> Json:
    def measure(seed: int) -> list[Run]:
        words = LOSS_CASES[name](bench, seed)
        return [bench.antsim.run(words + more) for more in ROUTINGS.values()]

    results = bench.antsim.map(measure, _seeds(bench))
    row: Json = {"Case": name}
    for routing, runs in zip(ROUTINGS, zip(*results)):
        losses = [run["lossPercent"] for run in runs]
        row[f"{routing}, median"] = statistics.median(losses)
        row[f"{routing}, worst"] = max(losses)
    return row | {"Loops": sum(runs[0].summary["loops"] for runs in results)}


PARTS = ("fade", "loss")


def main(bench: Bench, only: Optional[Sequence[str]]) -> None:
    if not only or "fade" in only:
        bench.table("A line fades for 10 s and returns", _fades(bench))
    if not only or "loss" in only:
        bench.table("Loss, %", [_loss_row(bench, name) for name in LOSS_CASES])
