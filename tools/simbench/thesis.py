# SPDX-License-Identifier: GPL-2.0-or-later
"""The Abira thesis's three scenarios, and its open problems."""

import statistics
from dataclasses import dataclass
from typing import Mapping, Optional, Sequence

from tools.simbench import plots
from tools.simbench.antsim import Json, Run, flags
from tools.simbench.bench import Bench, Network, Spread
from tools.simbench.scenarios import Timeline

Results = dict[str, list[Run]]

# The thesis's routers never detect a failure, and nothing caps their ants.
PAPERS_MODEL: Json = {
    "probe-interval": 0,
    "hold-time": 3600000,
    "control-share": 100,
}
DISTURBED = {"failures": (200, 350), "hotspot": (250, 350)}
TUNED = "queue-weight model-decay maximum-reinforcement data-exponent=1:4 noise=0:0.05"
TUNING_SEED = 100  # none of those on which the result is judged


def _as_in_papers(algorithm: str, **settings: object) -> list[str]:
    named = {name.replace("_", "-"): value for name, value in settings.items()}
    return flags(algorithm=algorithm, per_packet=True, set={**PAPERS_MODEL, **named})


@dataclass
class Study:
    bench: Bench
    timeline: Timeline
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
        timeline = Timeline.of(bench, network, percent / 100)
        return cls(bench, timeline, seeds or (2 if bench.quick else 10))

    def run(self, words: list[str], variants: Mapping[str, list[str]]) -> Results:
        antsim = self.bench.antsim
        seeds = [flags(seed=seed + 1) for seed in range(self.seeds)]
        return {
            name: antsim.map(antsim.run, (words + variant + seed for seed in seeds))
            for name, variant in variants.items()
        }

    def during(self, run: Run, key: str, span: tuple[float, float]) -> list[float]:
        start, end = map(self.timeline.at, span)
        rows = zip(run.series["seconds"], run.series[key])
        return [value for seconds, value in rows if start < seconds <= end]

    def _row(self, scenario: str, runs: Sequence[Run], peers: Sequence[Run]) -> Json:
        def total(key: str) -> float:
            span = (0, float("inf"))
            return statistics.fmean(sum(self.during(run, key, span)) for run in runs)

        row: Json = {
            "Throughput, Mbit/s": Spread.of([run["throughputMbit"] for run in runs]),
            "Loss, %": Spread.of([run["lossPercent"] for run in runs]),
            "Mean delay, ms": Spread.of([run["delayMeanMs"] for run in runs]),
            "P90, ms": Spread.of([run["delayP90Ms"] for run in runs]),
        }
        if scenario in DISTURBED:
            spans = (
                self.during(run, "delayP90Ms", DISTURBED[scenario]) for run in runs
            )
            row["P90 while disturbed"] = Spread.of(
                [statistics.median(s) for s in spans]
            )
        wins = sum(a["delayP90Ms"] < b["delayP90Ms"] for a, b in zip(runs, peers))
        return row | {
            "Seeds won": None if runs is peers else f"{wins} of {len(runs)}",
            "Forward ants": round(total("forwardAnts")),
            "Communicators": round(total("communicatorAnts")),
            "Penalties": round(total("penalties")),
        }

    def report(self, scenario: str, results: Results, peer: str) -> None:
        """A seed is won by a lower 90th percentile than the peer's on the same traffic."""
        rows = [
            {"Algorithm": name} | self._row(scenario, runs, results[peer])
            for name, runs in results.items()
        ]
        self.bench.table(f"{scenario.capitalize()} (seeds won against {peer})", rows)

    def panel(self, title: str, key: str, results: Results) -> plots.Panel:
        lines = {}
        for name, runs in results.items():
            span = (0, float("inf"))
            times = self.during(runs[0], "seconds", span)
            columns = zip(*(self.during(run, key, span) for run in runs))
            lines[name] = (
                [seconds - self.timeline.at(0) for seconds in times],
                [statistics.fmean(column) for column in columns],
            )
        log = key != "throughputMbit" and any(max(y) > 0 for _, y in lines.values())
        return plots.Panel(title, "seconds", lines, log)


def main(study: Study) -> None:
    variants: dict[str, list[str]] = {
        "AntNet": _as_in_papers("antnet"),
        "AntNet-FA": _as_in_papers("antnet-fa"),
        "Abira": _as_in_papers("abira"),
        "Abira, penalty": _as_in_papers("abira", penalty="on"),
        study.bench.default_algorithm(): [],
    }
    steady = []
    for scenario, words in study.timeline.steady().items():
        results = study.run(words, variants)
        study.report(scenario, results, "AntNet-FA")
        steady += [
            study.panel(f"Throughput at {scenario}, Mbit/s", "throughputMbit", results),
            study.panel("90th-percentile delay, ms", "delayP90Ms", results),
        ]
    plots.lines(study.bench.plot_path("-steady"), steady)
    for scenario, words in study.timeline.disturbances().items():
        results = study.run(words, variants)
        study.report(scenario, results, "AntNet-FA")
        panels = [
            study.panel("Throughput, Mbit/s", "throughputMbit", results),
            study.panel("Mean delay, ms", "delayMeanMs", results),
            study.panel("90th-percentile delay, ms", "delayP90Ms", results),
            study.panel(
                "Communicator ants in an interval", "communicatorAnts", results
            ),
        ]
        plots.lines(study.bench.plot_path(f"-{scenario}"), panels)


def _tune(study: Study) -> None:
    """Search at medium load, and try the result at every load."""
    loads = study.timeline.steady()
    words = [x for x in loads["medium load"] if not x.startswith("--interval")]
    words += _as_in_papers("abira") + [f"--vary={each}" for each in TUNED.split()]
    size = 2 if study.bench.quick else 6
    words += flags(seed=TUNING_SEED, particles=size, rounds=size)
    found = study.bench.antsim.ask("tune", words)["parameters"]
    study.bench.table(
        "What the particle swarm found", [{k: str(v) for k, v in found.items()}]
    )
    variants = {
        "Abira": _as_in_papers("abira"),
        "Tuned": _as_in_papers("abira", **found),
    }
    for scenario, words in loads.items():
        study.report(scenario, study.run(words, variants), "Abira")


def open_problems(study: Study) -> None:
    variants = {
        "Abira": _as_in_papers("abira"),
        "Penalty": _as_in_papers("abira", penalty="on"),
        "Small penalty": _as_in_papers("abira", penalty="on", penalty_limit=0.01),
        "Rare penalty": _as_in_papers(
            "abira", penalty="on", penalty_range=-3, penalty_limit=0.1
        ),
        "Adaptive rate": _as_in_papers("abira", adaptive_rate="on"),
    }
    panels = []
    for scenario, words in study.timeline.disturbances().items():
        results = study.run(words, variants)
        study.report(scenario, results, "Abira")
        panels += [
            study.panel(
                f"90th-percentile delay, ms: {scenario}", "delayP90Ms", results
            ),
            study.panel("Forward ants in an interval", "forwardAnts", results),
        ]
    plots.lines(study.bench.plot_path(), panels)
    _tune(study)
