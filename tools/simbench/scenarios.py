# SPDX-License-Identifier: GPL-2.0-or-later
"""The experiments of the Abira thesis (Imas Rodríguez, 2013, section 6), for any topology."""

from collections import Counter
from dataclasses import dataclass

from tools.simbench.antsim import flags
from tools.simbench.bench import Bench, Network, scenario

# The thesis's traffic as shares of the NTT backbone's optimum, so that it carries over.
NTT_NODES, NTT_OPTIMUM = 57, 70.933e6
SESSION_BITS = 2e6
PACKET_BYTES = 512
LOW_LOAD = round(NTT_NODES * SESSION_BITS / 4.7 / NTT_OPTIMUM, 4)
HOTSPOT_LOAD = (NTT_NODES - 1) * 8 * PACKET_BYTES / 0.03 / NTT_OPTIMUM
NTT_CAST = ("21", "40", "4")

WARM_UP = 100
DISTURBED_SECONDS = 500
ROWS = 100

Change = tuple[float, str]  # the thesis's time, and the rest of a scenario's line


@dataclass
class Timeline:
    bench: Bench
    network: Network
    scale: float
    failing: tuple[str, str]
    hotspot: str
    optimum: float

    @classmethod
    def of(cls, bench: Bench, network: Network, scale: float) -> "Timeline":
        """Off the NTT backbone, the two best-linked nodes fail and the third is the hotspot."""
        links = bench.antsim.ask("topology", network.flags())["links"]
        degrees = Counter(link[end] for link in links for end in ("from", "to"))
        cast = [name for name, _ in degrees.most_common(3)] * 2
        if network.name == "nttnet":
            cast = list(NTT_CAST)
        optimum = bench.antsim.ask("optimum", network.flags())["optimumMbit"] * 1e6
        return cls(bench, network, scale, (cast[0], cast[1]), cast[2], optimum)

    def at(self, seconds: float) -> float:
        """The simulator's time for the thesis's, which starts with the traffic."""
        return round((WARM_UP + seconds) * self.scale, 6)

    def failures(self) -> list[Change]:
        first, second = self.failing
        return [
            (200, f"node {first} stall"),
            (250, f"node {second} stall"),
            (300, f"node {first} up"),
            (350, f"node {second} up"),
        ]

    def surge(self) -> list[Change]:
        rate = round(HOTSPOT_LOAD * self.optimum)
        return [
            (250, f"node {self.hotspot} hotspot {rate}"),
            (350, f"node {self.hotspot} hotspot 0"),
        ]

    def _disturbed(self, changes: list[Change]) -> list[str]:
        lines = [f"{self.at(seconds)} {change}" for seconds, change in changes]
        return self.network.flags() + flags(
            demand=f"sessions,bits={SESSION_BITS * self.scale},gap=0.3",
            load=LOW_LOAD,
            packet_size=PACKET_BYTES,
            buffer_packets=1000,
            traffic_from=self.at(0),
            measure_from=self.at(0),
            duration=self.at(DISTURBED_SECONDS),
            interval=DISTURBED_SECONDS * self.scale / ROWS,
            scenario=self.bench.antsim.store(scenario(lines)),
        )

    def disturbances(self) -> dict[str, list[str]]:
        """The thesis's changes under a light load. `thesis_model` has its own, heavier load."""
        return {
            "failures": self._disturbed(self.failures()),
            "hotspot": self._disturbed(self.surge()),
        }
