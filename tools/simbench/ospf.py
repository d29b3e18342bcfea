# SPDX-License-Identifier: GPL-2.0-or-later
"""OSPF's costs, tuned for one demand by local search after Fortz and Thorup."""

import heapq
import math
import random
from collections import defaultdict
from dataclasses import dataclass
from typing import Sequence

Pair = tuple[int, int]
Flows = dict[Pair, float]

MAX_COST = 16
RESTARTS = 4
STEPS_PER_LINK = 100
# As in their objective, a full link weighs far more than two that are half full.
STEEPNESS = 8


@dataclass(frozen=True)
class Link:
    """Rates are in Mbit/s, `down` from the first end to the second. Times are in seconds."""

    ends: Pair
    down: float
    up: float
    delay: float


def graph(links: Sequence[Link], costs: Sequence[int]) -> str:
    """The network in REPETITA's format, which has a rate and a cost for each direction."""
    count = 1 + max(max(link.ends) for link in links)
    lines = [f"NODES {count}", *(f"{node} 0 0" for node in range(count))]
    lines.append(f"EDGES {2 * len(links)}")
    for link, cost in zip(links, costs):
        for (a, b), rate in ((link.ends, link.down), (link.ends[::-1], link.up)):
            lines.append(
                f"{a}-{b} {a} {b} {cost} {rate * 1e3:.0f} {link.delay * 1e6:.0f}"
            )
    return "\n".join(lines) + "\n"


def by_rate(links: Sequence[Link]) -> list[int]:
    """The usual costs, with a reference bandwidth of 10 Gbit/s."""
    return [max(1, round(1e4 / link.down)) for link in links]


def _distances(neighbors: dict[int, dict[int, int]], root: int) -> dict[int, int]:
    """In order, nearest first."""
    found: dict[int, int] = {}
    heap = [(0, root)]
    while heap:
        distance, node = heapq.heappop(heap)
        if node not in found:
            found[node] = distance
            for other, cost in neighbors[node].items():
                if other not in found:
                    heapq.heappush(heap, (distance + cost, other))
    return found


def loads(links: Sequence[Link], costs: Sequence[int], demand: Flows) -> list[float]:
    """The share of each direction's rate that the demand takes under ECMP."""
    neighbors: dict[int, dict[int, int]] = defaultdict(dict)
    for link, cost in zip(links, costs):
        a, b = link.ends
        neighbors[a][b] = neighbors[b][a] = cost
    carried: Flows = defaultdict(float)
    for target in sorted({target for _, target in demand}):
        far = _distances(neighbors, target)
        waiting = {node: demand.get((node, target), 0.0) for node in far}
        for node in reversed(far):
            if waiting[node] and node != target:
                hops = [
                    n for n, c in neighbors[node].items() if far[n] + c == far[node]
                ]
                for hop in hops:
                    carried[node, hop] += waiting[node] / len(hops)
                    waiting[hop] += waiting[node] / len(hops)
    return [carried[link.ends] / link.down for link in links] + [
        carried[link.ends[::-1]] / link.up for link in links
    ]


def tuned(links: Sequence[Link], demand: Flows, seed: int) -> list[list[int]]:
    """The costs that the search tried, one set for each way to route, the best first."""
    draw = random.Random(seed)
    tried: dict[tuple[float, ...], tuple[float, list[int]]] = {}
    for _ in range(RESTARTS):
        best, least = [MAX_COST // 2] * len(links), math.inf
        for _ in range(STEPS_PER_LINK * len(links)):
            costs = list(best)
            for link in draw.sample(range(len(links)), draw.randint(1, 2)):
                costs[link] = draw.randint(1, MAX_COST)
            shares = tuple(round(share, 6) for share in loads(links, costs, demand))
            penalty = sum(share**STEEPNESS for share in shares)
            tried[shares] = penalty, costs
            # Many changes of cost move no traffic. The search accepts those too, or it would get
            # stuck.
            if penalty <= least:
                best, least = costs, penalty
    return [costs for _, costs in sorted(tried.values())]
