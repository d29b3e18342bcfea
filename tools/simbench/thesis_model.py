# SPDX-License-Identifier: GPL-2.0-or-later
"""The network, the traffic and the routers of the Abira thesis, as antsim's options."""

import random
from dataclasses import dataclass

from tools.simbench.antsim import Json, flags
from tools.simbench.bench import CAPACITY_MBIT, scenario
from tools.simbench.scenarios import (
    NTT_NODES,
    NTT_OPTIMUM,
    PACKET_BYTES,
    SESSION_BITS,
    WARM_UP,
    Change,
    Timeline,
)

LINK_DELAYS = (0.002, 0.005)
LONG_SESSION_BITS = 16e6
SESSION_INTERVALS = {"low": 4.7, "medium": 2.7, "high": 1.7}
STEADY_SECONDS = 100
ROW_SECONDS = 5
ANT_INTERVAL_MS = 300

ROUTERS: Json = {
    # They never detect a failure.
    "probe-interval": 0,
    "hold-time": 3600000,
    # Nothing caps their ants.
    "control-share": 100,
    "max-ants": 100000,
    # They apply equation 9 as it is written, so a record time earns a reinforcement of 1.
    "squash": 0,
    "maximum-reinforcement": 1,
    # They know nothing of shortest paths.
    "even-start": "on",
}


def routers(algorithm: str, **settings: object) -> list[str]:
    named = {name.replace("_", "-"): value for name, value in settings.items()}
    return flags(algorithm=algorithm, per_packet=True, set={**ROUTERS, **named})


@dataclass
class Experiment:
    """Its options lack the network and the routers. `start` is when measuring starts."""

    words: list[str]
    start: float


@dataclass
class Model:
    timeline: Timeline

    def network(self, seed: int) -> list[str]:
        """The thesis gives only a range for the links' delays, so each seed draws its own."""
        antsim, draw = self.timeline.bench.antsim, random.Random(seed)
        edges = "".join(
            f"{link['from']} {link['to']} {CAPACITY_MBIT}e6 {draw.uniform(*LINK_DELAYS):.6f}\n"
            for link in antsim.ask("topology", self.timeline.network.flags())["links"]
        )
        return flags(topology=antsim.store(edges), seed=seed)

    def _seconds(self, seconds: float) -> float:
        return round(seconds * self.timeline.scale, 6)

    def _offered(self, bits: float, load: str) -> float:
        """The rate at which new sessions bring bits, scaled to this network's optimum."""
        share = NTT_NODES * bits / SESSION_INTERVALS[load] / NTT_OPTIMUM
        return share * self.timeline.optimum

    def _experiment(
        self, bits: float, gap: float, offered: float, times: tuple[float, float, float]
    ) -> Experiment:
        traffic_from, start, end = map(self._seconds, times)
        words = flags(
            demand=f"sessions,bits={bits * self.timeline.scale},gap={gap}",
            offered=round(offered / 1e6, 3),
            packet_size=PACKET_BYTES,
            buffer_packets=1000,
            traffic_from=traffic_from,
            measure_from=start,
            duration=end,
            interval=self._seconds(ROW_SECONDS),
        )
        return Experiment(words, start)

    def steady(self, load: str) -> Experiment:
        """The thesis's 2 Mbytes would overload the network at every load, so these are 2 Mbit."""
        times = (WARM_UP, WARM_UP, WARM_UP + STEADY_SECONDS)
        offered = self._offered(SESSION_BITS, load)
        return self._experiment(SESSION_BITS, 0.005, offered, times)

    def _disturbed(self, load: str, changes: list[Change], ant_ms: int) -> Experiment:
        """
        Measures from the first change to the last. No session ends before then, so the load
        depends only on how many have opened. Frequent ants are costly to simulate, and so the
        time before the first change shrinks with their interval, while as many sessions open
        and as many ants set out in it.
        """
        first, last = changes[0][0], changes[-1][0]
        shrink = ant_ms / ANT_INTERVAL_MS
        start = (WARM_UP + first) * shrink
        offered = self._offered(LONG_SESSION_BITS, load)
        times = (WARM_UP * shrink, start, start + last - first)
        experiment = self._experiment(LONG_SESSION_BITS, 0.3, offered / shrink, times)
        lines = [
            f"{self._seconds(start + seconds - first)} {change}"
            for seconds, change in [(first, f"traffic offered {offered:.0f}"), *changes]
        ]
        file = self.timeline.bench.antsim.store(scenario(lines))
        experiment.words += flags(scenario=file)
        return experiment

    def disturbances(self, ant_ms: int = ANT_INTERVAL_MS) -> dict[str, Experiment]:
        """The hotspot has the session interval of section 6.4.3, not that of its captions."""
        return {
            "failures": self._disturbed("low", self.timeline.failures(), ant_ms),
            "hotspot": self._disturbed("medium", self.timeline.surge(), ant_ms),
        }

    def lighter_hotspot(self) -> Experiment:
        """The hotspot as the captions have it."""
        return self._disturbed("low", self.timeline.surge(), ANT_INTERVAL_MS)
