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
LOADS = {
    name: round(NTT_NODES * SESSION_BITS / session_interval / NTT_OPTIMUM, 4)
    for name, session_interval in (("low", 4.7), ("medium", 2.7), ("high", 1.7))
}
HOTSPOT_LOAD = (NTT_NODES - 1) * 8 * PACKET_BYTES / 0.03 / NTT_OPTIMUM
NTT_CAST = ("21", "40", "4")

WARM_UP = 100
STEADY_SECONDS = 100
DISTURBED_SECONDS = 500
ROWS = 100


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

    def _words(self, load: float, gap: float, seconds: float) -> list[str]:
        return self.network.flags() + flags(
            demand=f"sessions,bits={SESSION_BITS * self.scale},gap={gap}",
            load=load,
            packet_size=PACKET_BYTES,
            buffer_packets=1000,
            traffic_from=self.at(0),
            measure_from=self.at(0),
            duration=self.at(seconds),
            interval=seconds * self.scale / ROWS,
        )

    def steady(self) -> dict[str, list[str]]:
        return {
            f"{name} load": self._words(load, 0.005, STEADY_SECONDS)
            for name, load in LOADS.items()
        }

    def _disturbed(self, changes: list[tuple[float, str]]) -> list[str]:
        lines = [f"{self.at(seconds)} node {change}" for seconds, change in changes]
        file = self.bench.antsim.store(scenario(lines))
        return self._words(LOADS["low"], 0.3, DISTURBED_SECONDS) + flags(scenario=file)

    def disturbances(self) -> dict[str, list[str]]:
        first, second = self.failing
        rate = round(HOTSPOT_LOAD * self.optimum)
        return {
            "failures": self._disturbed(
                [
                    (200, f"{first} stall"),
                    (250, f"{second} stall"),
                    (300, f"{first} up"),
                    (350, f"{second} up"),
                ]
            ),
            "hotspot": self._disturbed(
                [
                    (250, f"{self.hotspot} hotspot {rate}"),
                    (350, f"{self.hotspot} hotspot 0"),
                ]
            ),
        }
