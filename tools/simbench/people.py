# SPDX-License-Identifier: GPL-2.0-or-later
"""Downloads, video and calls over a household's lines and a wireless ISP, beside tuned OSPF."""

import math
import random
import statistics
from dataclasses import dataclass
from functools import partial
from typing import Callable, Optional, Sequence

from tools.simbench import ospf
from tools.simbench.antsim import Json, Run, flags
from tools.simbench.bench import Bench, scenario
from tools.simbench.ospf import Link

LOADS = (0.6, 0.85)
VIDEO_MBIT = 3
VIDEO_SHARE = 0.75
CALL_MBIT = 214 * 8 * 50 / 1e6
ACK_SHARE = 66 / 1200

# Cable, DSL and LTE: Mbit/s down and up, and the round trip in seconds.
LINES = ((24, 4, 0.012), (10, 2, 0.025), (12, 5, 0.045))
FAST_MBIT = 1000
TOWERS = 10

# This many of the search's best sets of costs are simulated, and the best of those runs is
# reported.
FINALISTS = 3

COLUMNS = {
    "downloadP50Seconds": "Download, median, s",
    "downloadP95Seconds": "Download, 95th, s",
    "videoStalls": "Stalls",
    "videoStalledPercent": "Stalled, %",
    "callDelayP50Ms": "Call, median, ms",
    "callDelayP95Ms": "Call, 95th, ms",
    "callLossPercent": "Call loss, %",
    "pathChangePercentPerSecond": "Moved, %/s",
}


@dataclass
class Access:
    """Node 0 has the Internet, and `sizes` says how much the other nodes want of it."""

    links: list[Link]
    sizes: dict[int, float]
    calls: int


def household(draw: random.Random) -> Access:
    """The home's router, node 1, has a tunnel over each line to a router in a data centre."""
    links = []
    for node, line in enumerate(LINES, 2):
        down, up, round_trip = (figure * draw.uniform(0.7, 1.3) for figure in line)
        links.append(Link((0, node), FAST_MBIT, FAST_MBIT, 0.0001))
        links.append(Link((node, 1), down, up, round_trip / 2))
    return Access(links, {1: 1}, calls=2)


def wireless_isp(draw: random.Random) -> Access:
    """Each tower has radios to the two nearest of those that are nearer to the gateway."""
    places = [(draw.uniform(-1, 1), draw.uniform(-1, 1)) for _ in range(TOWERS - 1)]
    places = [(0, 0), *sorted(places, key=lambda place: math.hypot(*place))]
    links = []
    for tower, place in enumerate(places):
        near = sorted((math.dist(place, places[n]), n) for n in range(tower))
        for _, other in near[:2]:
            down = draw.uniform(15, 50)
            links.append(Link((other, tower), down, down / 3, draw.uniform(1e-3, 4e-3)))
    sizes = {tower: draw.uniform(1, 3) for tower in range(1, TOWERS)}
    return Access(links, sizes, calls=TOWERS)


NETWORKS: dict[str, tuple[str, Callable[[random.Random], Access]]] = {
    "household": ("A household's three lines", household),
    "wireless-isp": ("A wireless ISP of ten towers", wireless_isp),
}


@dataclass
class Case:
    bench: Bench
    access: Access
    seed: int

    def network(self, costs: Sequence[int]) -> list[str]:
        store = self.bench.antsim.store
        sizes = "".join(f"0 {n} {size}\n" for n, size in self.access.sizes.items())
        return flags(
            topology=store(ospf.graph(self.access.links, costs)), demand=store(sizes)
        )

    def optimum(self) -> float:
        words = self.network(ospf.by_rate(self.access.links))
        return float(self.bench.antsim.ask("optimum", words)["optimumMbit"])

    def seat_viewers(self, load: float) -> int:
        """Makes each node's size a whole number of viewers, so that the demand is exact."""
        sizes = self.access.sizes
        scale = VIDEO_SHARE * load * self.optimum() / VIDEO_MBIT / sum(sizes.values())
        viewers = dict.fromkeys(sizes, 0)
        for _ in range(int(scale * sum(sizes.values()))):
            viewers[max(sizes, key=lambda n: scale * sizes[n] - viewers[n])] += 1
        self.access.sizes = {node: count for node, count in viewers.items() if count}
        return sum(viewers.values())

    def demand(self, total: float) -> ospf.Flows:
        """The mean traffic both ways in Mbit/s, with calls and acknowledgements."""
        voice = self.access.calls * CALL_MBIT
        demand = {}
        for node, size in self.access.sizes.items():
            share = size / sum(self.access.sizes.values())
            demand[0, node] = share * total
            demand[node, 0] = share * (voice + ACK_SHARE * (total - voice))
        return demand

    def buffers(self) -> list[str]:
        """Each modem and radio has a queue of its own, which the routers cannot see."""
        draw = random.Random(-self.seed)
        lines = [
            f"0 link {link.ends[0]} {link.ends[1]} buffer {draw.uniform(0.1, 0.3):.3f}"
            for link in self.access.links
        ]
        return flags(
            bottleneck="fifo", scenario=self.bench.antsim.store(scenario(lines))
        )


def _badness(run: Run) -> tuple[float, float]:
    return run["videoStalledPercent"], run["downloadP95Seconds"]


def _measure(case: Case, load: float) -> dict[str, Run]:
    links, calls = case.access.links, case.access.calls
    videos = case.seat_viewers(load)
    total = load * case.optimum()
    # Rounding to whole viewers can lower the optimum, and downloads must keep a part.
    downloads = max(total - videos * VIDEO_MBIT - calls * CALL_MBIT, 0.05 * total)
    words = case.buffers() + flags(
        videos=videos,
        video_rate=VIDEO_MBIT,
        downloads=round(downloads, 3),
        calls=calls,
        seed=case.seed,
        traffic_from=5,
        measure_from=10 if case.bench.quick else 25,
        duration=20 if case.bench.quick else 85,
    )

    def run(costs: Sequence[int], **options: object) -> Run:
        return case.bench.antsim.run(case.network(costs) + words + flags(**options))

    usual = ospf.by_rate(links)
    untuned = run(usual, algorithm="ecmp-cost")
    finalists = ospf.tuned(links, case.demand(total), case.seed)[:FINALISTS]
    rivals = [run(costs, algorithm="ecmp-cost") for costs in finalists]
    return {
        "antd": run(usual),
        "antd, shaped": run(usual, shape=True),
        "OSPF, tuned": min([*rivals, untuned], key=_badness),
        "OSPF, costs by rate": untuned,
        "Ideal weights": run(usual, algorithm="optimal"),
    }


def _row(runs: Sequence[Run]) -> Json:
    """Most networks have no stall, so a median of those would hide the ones that do."""
    over: dict[str, Callable[[list[float]], float]] = {
        "videoStalls": lambda stalls: round(sum(stalls)),
        "videoStalledPercent": statistics.fmean,
    }
    return {
        title: over.get(key, statistics.median)([run[key] for run in runs])
        for key, title in COLUMNS.items()
    } | {"Loops": sum(run.summary["loops"] for run in runs)}


def _rows(bench: Bench, drawn: Callable[[random.Random], Access]) -> list[Json]:
    seeds = range(1, 2 if bench.quick else 7)
    rows = []
    for load in LOADS:
        cases = [Case(bench, drawn(random.Random(seed)), seed) for seed in seeds]
        results = bench.antsim.map(partial(_measure, load=load), cases)
        rows += [
            {"Load, %": round(100 * load), "Routing": routing}
            | _row([result[routing] for result in results])
            for routing in results[0]
        ]
    return rows


def main(bench: Bench, only: Optional[Sequence[str]]) -> None:
    for name, (title, drawn) in NETWORKS.items():
        if not only or name in only:
            bench.table(title, _rows(bench, drawn))
