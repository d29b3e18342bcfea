# SPDX-License-Identifier: GPL-2.0-or-later
"""Places on the map, from Graphviz's neato (stress majorization: Gansner, Koren and North)."""

import cmath
import subprocess
from typing import Iterable

TIMEOUT_SECONDS = 120
# A link is about one unit long, and no two nodes are much closer than a third of that.
SETTINGS = """overlap=prism; overlap_scaling=1; overlap_shrink=false; splines=none;
    node [shape=point, width=0.2];"""
Edge = tuple[str, str]


def _neato(graph: str) -> dict[int, complex]:
    command = ["neato", "-Tplain"]
    try:
        done = subprocess.run(
            command,
            input=graph,
            capture_output=True,
            text=True,
            timeout=TIMEOUT_SECONDS,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise OSError(f"the map needs Graphviz's neato: {error}") from None
    if done.returncode:
        raise OSError(f"Graphviz's neato failed: {done.stderr.strip()}")
    rows = (line.split() for line in done.stdout.splitlines())
    return {
        int(row[1]): complex(float(row[2]), float(row[3]))
        for row in rows
        if row[0] == "node"
    }


def _aligned(
    places: dict[str, complex], before: dict[str, complex]
) -> dict[str, complex]:
    """Turn a drawing to match the one before, or else to lie along the x axis."""
    kept = [node for node in places if node in before]
    if len(kept) < 2:
        kept, before = list(places), {}
    centre = sum(places[node] for node in kept) / len(kept)
    places = {node: place - centre for node, place in places.items()}
    if before:
        shift = sum(before[node] for node in kept) / len(kept)
        angle = cmath.phase(sum(before[x] * places[x].conjugate() for x in kept))
    else:
        shift = 0
        angle = -cmath.phase(sum(place**2 for place in places.values())) / 2
    return {x: place * cmath.rect(1, angle) + shift for x, place in places.items()}


class Layout:
    """Nothing moves until a node or an edge is added, and then only a little."""

    def __init__(self) -> None:
        self._places: dict[str, complex] = {}
        self._edges: set[Edge] = set()

    def place(self, nodes: Iterable[str], edges: Iterable[Edge]) -> dict[str, complex]:
        names = sorted(nodes)
        pairs = {(min(edge), max(edge)) for edge in edges}
        if not (self._places.keys() >= set(names) and self._edges >= pairs):
            # A drawing of a small part of the network would be a poor start for the whole.
            if 2 * len(self._places.keys() & names) <= len(names):
                self._places = {}
            found = _neato(self._graph(names, pairs))
            places = {name: found[number] for number, name in enumerate(names)}
            self._places, self._edges = _aligned(places, self._places), pairs
        return self._places

    def _graph(self, names: list[str], pairs: set[Edge]) -> str:
        """Nodes go by number, so that no text from the network reaches Graphviz."""
        numbers = {name: number for number, name in enumerate(names)}
        starts = self._starts(pairs)
        # With "self", neato finds a good start of its own and ignores those given.
        lines = ["graph {", SETTINGS, f"start={1 if starts else 'self'};"]
        for name, number in numbers.items():
            at = starts.get(name)
            start = "" if at is None else f'pos="{at.real:f},{at.imag:f}"'
            lines.append(f"{number} [{start}];")
        lines += [f"{numbers[a]} -- {numbers[b]};" for a, b in sorted(pairs)]
        return "\n".join([*lines, "}"])

    def _starts(self, pairs: set[Edge]) -> dict[str, complex]:
        """The old places, and for each new node one beside a neighbour."""
        starts = dict(self._places)
        for number, (a, b) in enumerate(sorted(pairs)):
            for new, old in (a, b), (b, a):
                if new not in starts and old in starts:
                    starts[new] = starts[old] + cmath.rect(0.5, number)
        return starts
