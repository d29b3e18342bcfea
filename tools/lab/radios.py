# SPDX-License-Identifier: GPL-2.0-or-later
"""Radio links that fade in turn under steady UDP. No router is told their rates."""

import time
from dataclasses import dataclass
from typing import Iterator, Sequence

from tools.lab import udp
from tools.lab.network import Network
from tools.lab.topology import Link, Topology
from tools.lab.wire import Bottleneck, Medium

FLOWS = 200
FADED = 0.2
LOAD = 0.85  # of the least that the radios ever carry together
BUFFER_MS = 50


@dataclass(frozen=True)
class Second:
    rates: list[float]  # of the radios
    shares: list[float]  # that r1 gave each, at the end
    count: udp.Count


@dataclass(frozen=True)
class Radios:
    """Each leads from r1 to a router that has a cable to r2."""

    mbit: Sequence[float]
    delay_ms: Sequence[float]

    @property
    def load_mbit(self) -> float:
        return LOAD * (sum(self.mbit) - (1 - FADED) * max(self.mbit))

    def _medium(self, index: int, mbit: float) -> Medium:
        return Medium(self.delay_ms[index], bottleneck=Bottleneck(mbit, BUFFER_MS))

    def links(self) -> list[Link]:
        return [
            Link("r1", f"r{index + 3}", medium=self._medium(index, mbit))
            for index, mbit in enumerate(self.mbit)
        ]

    def topology(self) -> Topology:
        cables = [Link("r2", link.b) for link in self.links()]
        return Topology([*self.links(), *cables], hosts_at=("r1", "r2"))

    def _rates(self, progress: float) -> list[float]:
        """
        Returns the radios' rates. At first none is faded, and then each is in turn, for equal
        times.
        """
        faded = int(progress * (len(self.mbit) + 1)) - 1
        return [x * FADED if i == faded else x for i, x in enumerate(self.mbit)]

    def carry(self, network: Network, seconds: int) -> Iterator[Second]:
        """Yields each second once its packets have had time to arrive."""
        source, sink = network.hosts["r1"], network.hosts["r2"]
        load = udp.Load([(source, sink)], self.load_mbit, seconds, FLOWS)
        waiting: list[tuple[list[float], list[float]]] = []
        for second in range(seconds + 1):
            rates = self._rates(second / seconds)
            for index, link in enumerate(self.links()):
                network.wires[link].set(self._medium(index, rates[index]))
            if waiting:
                yield Second(*waiting.pop(), load.between(second - 1, second))
            time.sleep(max(0, second + 1 - load.elapsed()))
            shares = network.routers["r1"].shares(sink.address)
            waiting.append((rates, [shares.get(f"to-{x.b}", 0) for x in self.links()]))
        load.result()
