# SPDX-License-Identifier: GPL-2.0-or-later
"""OSPF costs that suit a known demand, by local search.

The penalty and the two kinds of move are those of Fortz and Thorup, "Internet Traffic Engineering
by Optimizing OSPF Weights" (INFOCOM 2000).
"""

import heapq
import math
from collections import defaultdict
from dataclasses import dataclass
from random import Random
from typing import Mapping, Sequence

from tools.lab.topology import Topology

Matrix = Mapping[tuple[str, str], float]  # Mbit/s, by source and destination

# Pairs of a load and a slope: from that load on, each further Mbit/s adds so much penalty.
SLOPES = (0, 1), (1 / 3, 3), (2 / 3, 10), (0.9, 70), (1, 500), (1.1, 5000)
PER_MS = 0.001  # so little that delay only settles ties
MOST_COST = 20
RESTARTS, MOVES_PER_ARC = 4, 40


@dataclass(frozen=True)
class Arc:
    """One direction of a link."""

    tail: str
    head: str
    mbit: float
    delay_ms: float = 0
    interface: str = ""  # of the tail


def arcs_of(topology: Topology) -> list[Arc]:
    """Each link must have a shaper or a medium."""
    arcs = []
    for link in topology.links:
        there = back = link.mbit or math.inf
        delay = 0.0
        if medium := link.medium:
            there = min(there, medium.bottleneck.mbit)
            back = min(back, (medium.bottleneck_back or medium.bottleneck).mbit)
            delay = medium.delay_ms
        for tail, head, mbit in (link.a, link.b, there), (link.b, link.a, back):
            arcs.append(Arc(tail, head, mbit, delay, f"to-{head}{link.suffix}"))
    return arcs


class Routing:
    """Shortest paths, with an even split at each router. Costs are in the order of the arcs."""

    def __init__(self, arcs: Sequence[Arc], demand: Matrix) -> None:
        self._arcs = arcs
        self._into: dict[str, list[tuple[int, str]]] = defaultdict(list)
        self._out_of: dict[str, list[tuple[int, str]]] = defaultdict(list)
        for index, arc in enumerate(arcs):
            self._into[arc.head].append((index, arc.tail))
            self._out_of[arc.tail].append((index, arc.head))
        self._sources: dict[str, dict[str, float]] = defaultdict(dict)
        for (source, destination), mbit in demand.items():
            self._sources[destination][source] = mbit

    def _distances(self, costs: Sequence[int], destination: str) -> dict[str, int]:
        """The nearest router comes first."""
        found: dict[str, int] = {}
        heap = [(0, destination)]
        while heap:
            distance, router = heapq.heappop(heap)
            if router not in found:
                found[router] = distance
                for index, tail in self._into[router]:
                    if tail not in found:
                        heapq.heappush(heap, (distance + costs[index], tail))
        return found

    def carried(self, costs: Sequence[int]) -> list[float]:
        """The Mbit/s on each arc."""
        carried = [0.0] * len(costs)
        for destination, sources in self._sources.items():
            distances = self._distances(costs, destination)
            waiting = defaultdict(float, sources)
            for router in reversed(distances):
                if router not in waiting:
                    continue
                hops = [
                    (index, head)
                    for index, head in self._out_of[router]
                    if costs[index] + distances[head] == distances[router]
                ]
                for index, head in hops:
                    carried[index] += waiting[router] / len(hops)
                    waiting[head] += waiting[router] / len(hops)
        return carried

    def highest_load(self, costs: Sequence[int]) -> float:
        return max(x / arc.mbit for x, arc in zip(self.carried(costs), self._arcs))

    def penalty(self, costs: Sequence[int]) -> float:
        total = 0.0
        for mbit, arc in zip(self.carried(costs), self._arcs):
            total += PER_MS * arc.delay_ms * mbit
            for load, slope in reversed(SLOPES):
                if mbit > load * arc.mbit:
                    total += slope * (mbit - load * arc.mbit)
                    mbit = load * arc.mbit
        return total

    def _moved(self, costs: Sequence[int], dice: Random) -> list[int]:
        """
        Returns new costs, in which one has changed or some of a router's next hops have been made
        to tie.
        """
        moved = list(costs)
        index = dice.randrange(len(costs))
        if dice.random() < 0.5:
            moved[index] = dice.randint(1, MOST_COST)
            return moved
        distances = self._distances(costs, dice.choice(list(self._sources)))
        hops = self._out_of[self._arcs[index].tail]
        tied = dice.sample(hops, dice.randint(1, len(hops)))
        distance = 1 + max(distances[head] for _, head in tied)
        for index, head in hops:
            tie = distance - distances[head]
            moved[index] = tie if (index, head) in tied else max(costs[index], tie + 1)
        return moved

    def tuned(self, dice: Random) -> list[int]:
        found = []
        for _ in range(RESTARTS):
            costs = [dice.randint(MOST_COST // 4, MOST_COST // 2) for _ in self._arcs]
            least = self.penalty(costs)
            for _ in range(MOVES_PER_ARC * len(costs)):
                moved = self._moved(costs, dice)
                # Most moves change no path. Taking those too lets the search cross plateaus.
                if (penalty := self.penalty(moved)) <= least:
                    costs, least = moved, penalty
            found.append((least, costs))
        return min(found)[1]
