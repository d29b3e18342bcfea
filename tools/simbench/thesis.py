# SPDX-License-Identifier: GPL-2.0-or-later
"""The Abira thesis's three scenarios, and its open problems."""

import math
import statistics
from dataclasses import dataclass
from typing import Mapping, Optional, Sequence

from tools.simbench import plots
from tools.simbench.antsim import Json, Run, flags
from tools.simbench.bench import Bench, Network, Spread
from tools.simbench.scenarios import Timeline
from tools.simbench.thesis_model import (
    ANT_INTERVAL_MS,
    SESSION_INTERVALS,
    Experiment,
    Model,
    routers,
)

SHORT_ANT_INTERVAL_MS = 30
TUNED = "queue-weight model-decay maximum-reinforcement data-exponent=1:4 noise=0:0.05"
TUNING_SEED = 100  # none of those on which the result is judged

FIGURES = {
    "Throughput, Mbit/s": "throughputMbit",
    "Loss, %": "lossPercent",
    "Mean delay, ms": "delayMeanMs",
    "P90, ms": "delayP90Ms",
}
COMPARED = {"Mean": "delayMeanMs", "P90": "delayP90Ms"}
COUNTS = {
    "Forward ants": "forwardAnts",
    "Communicators": "communicatorAnts",
    "Penalties": "penalties",
}


@dataclass
class Results:
    """Each variant's runs of one experiment, in the order of their seeds."""

    title: str
    start: float
    runs: dict[str, list[Run]]

    def _measured(self, run: Run, key: str) -> list[float]:
        rows = zip(run.series["seconds"], run.series[key])
        return [value for seconds, value in rows if seconds > self.start]

    def _row(self, runs: Sequence[Run], peers: Sequence[Run]) -> Json:
        row: Json = {
            heading: Spread.of([run[key] for run in runs])
            for heading, key in FIGURES.items()
        }
        # A seed fixes the links and the traffic, so runs are compared seed by seed.
        for name, key in COMPARED.items():
            excess = [a[key] - b[key] for a, b in zip(runs, peers)]
            wins = f"{sum(each < 0 for each in excess)} of {len(runs)}"
            row[f"{name}: difference"] = None if runs is peers else Spread.of(excess)
            row[f"{name}: seeds won"] = None if runs is peers else wins
        row["Control on a link, at most %"] = statistics.fmean(
            run["controlLinkMaxPercent"] for run in runs
        )
        for heading, key in COUNTS.items():
            totals = (math.fsum(self._measured(run, key)) for run in runs)
            row[heading] = round(statistics.fmean(totals))
        return row

    def rows(self) -> list[Json]:
        """Differences are from the first variant, and a seed is won by a lower delay."""
        peers = next(iter(self.runs.values()))
        return [
            {"Algorithm": name} | self._row(runs, peers)
            for name, runs in self.runs.items()
        ]

    def panel(self, title: str, key: str) -> plots.Panel:
        lines = {}
        for name, runs in self.runs.items():
            columns = zip(*(self._measured(run, key) for run in runs))
            lines[name] = (
                [time - self.start for time in self._measured(runs[0], "seconds")],
                [statistics.fmean(column) for column in columns],
            )
        log = key != "throughputMbit" and any(max(y) > 0 for _, y in lines.values())
        return plots.Panel(f"{self.title}: {title}", "seconds measured", lines, log)


@dataclass
class Study:
    bench: Bench
    model: Model
    seeds: int

    @classmethod
    def of(
        cls,
        bench: Bench,
        topology: Optional[str],
        seeds: Optional[int],
        percent: Optional[int],
    ) -> "Study":
        network = Network.named(topology) if topology else bench.backbone()
        percent = percent or (10 if bench.quick else 100)
        model = Model(Timeline.of(bench, network, percent / 100))
        return cls(bench, model, seeds or (2 if bench.quick else 10))

    def compare(
        self, title: str, experiment: Experiment, variants: Mapping[str, list[str]]
    ) -> Results:
        """Runs each variant on every seed, and prints the table."""
        antsim = self.bench.antsim
        networks = [self.model.network(seed + 1) for seed in range(self.seeds)]
        runs = {
            name: antsim.map(
                antsim.run, (each + experiment.words + variant for each in networks)
            )
            for name, variant in variants.items()
        }
        results = Results(title.capitalize(), experiment.start, runs)
        self.bench.table(results.title, results.rows())
        return results


def _rivals(ant_ms: int) -> dict[str, list[str]]:
    return {
        "AntNet-FA": routers("antnet-fa", ant_interval=ant_ms),
        "Abira": routers("abira", ant_interval=ant_ms),
    }


def _disturbances(study: Study, ant_ms: int, others: Mapping[str, Json]) -> None:
    """`others` has each scenario's variants beyond the thesis's two."""
    for name, experiment in study.model.disturbances(ant_ms).items():
        variants = _rivals(ant_ms) | others.get(name, {})
        results = study.compare(f"{name}, ants {ant_ms} ms apart", experiment, variants)
        panels = [
            results.panel("Mbit/s", "throughputMbit"),
            results.panel("mean delay, ms", "delayMeanMs"),
            results.panel("P90, ms", "delayP90Ms"),
            results.panel("communicators", "communicatorAnts"),
        ]
        plots.lines(study.bench.plot_path(f"-{name}-{ant_ms}"), panels)


def main(study: Study) -> None:
    antd: Json = {study.bench.default_algorithm(): []}
    penalty = {"Abira, penalty": routers("abira", penalty="on")}
    _disturbances(study, ANT_INTERVAL_MS, {"failures": penalty | antd, "hotspot": antd})
    lighter = study.model.lighter_hotspot()
    study.compare("lighter hotspot", lighter, _rivals(ANT_INTERVAL_MS))
    # This tells what Abira owes to its communicators from what it owes to its noise.
    silent = routers(
        "abira", ant_interval=SHORT_ANT_INTERVAL_MS, communicator_ants="off"
    )
    _disturbances(
        study, SHORT_ANT_INTERVAL_MS, {"failures": {"Abira, no communicators": silent}}
    )
    panels = []
    for load in SESSION_INTERVALS:
        variants = _rivals(ANT_INTERVAL_MS)
        results = study.compare(f"{load} load", study.model.steady(load), variants)
        panels += [
            results.panel("Mbit/s", "throughputMbit"),
            results.panel("P90, ms", "delayP90Ms"),
        ]
    plots.lines(study.bench.plot_path("-steady"), panels)


def _tune(study: Study) -> None:
    """Search at medium load, and try the result at every load."""
    medium = study.model.steady("medium").words
    words = [word for word in medium if not word.startswith("--interval")]
    words += study.model.network(TUNING_SEED) + routers("abira")
    words += [f"--vary={each}" for each in TUNED.split()]
    size = 2 if study.bench.quick else 6
    words += flags(particles=size, rounds=size)
    found = study.bench.antsim.ask("tune", words)["parameters"]
    study.bench.table(
        "What the particle swarm found", [{k: str(v) for k, v in found.items()}]
    )
    variants = {"Abira": routers("abira"), "Tuned": routers("abira", **found)}
    for load in SESSION_INTERVALS:
        study.compare(f"{load} load", study.model.steady(load), variants)


def open_problems(study: Study) -> None:
    variants = {
        "Abira": routers("abira"),
        "Penalty": routers("abira", penalty="on"),
        "Small penalty": routers("abira", penalty="on", penalty_limit=0.01),
        "Rare penalty": routers(
            "abira", penalty="on", penalty_range=-3, penalty_limit=0.1
        ),
        "Adaptive rate": routers("abira", adaptive_rate="on"),
    }
    panels = []
    for name, experiment in study.model.disturbances().items():
        results = study.compare(name, experiment, variants)
        panels += [
            results.panel("P90, ms", "delayP90Ms"),
            results.panel("forward ants", "forwardAnts"),
        ]
    plots.lines(study.bench.plot_path(), panels)
    _tune(study)
