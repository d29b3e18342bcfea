# SPDX-License-Identifier: GPL-2.0-or-later
"""The default algorithm's load, delay, steadiness and overhead, beside baselines."""

import statistics
from dataclasses import dataclass
from typing import Sequence

from tools.simbench import ablation, plots
from tools.simbench.antsim import Json, Run, flags
from tools.simbench.bench import CAPACITY_MBIT, Bench, Network, Spread
from tools.simbench.load import LOSS_LIMIT, TARGET_PERCENT, highest_load
from tools.simbench.scenarios import Timeline

HIGH = TARGET_PERCENT / 100
LOW = 0.2
SLOWEST_MBIT = 4
PARTS = ("load", "delay", "steadiness", "disturbances", "held", "ablation", "curves")


@dataclass
class Case:
    bench: Bench
    network: Network
    demand: str

    def label(self) -> Json:
        return {"Network": self.network.name, "Demand": self.demand}

    def words(self, capacity: float = CAPACITY_MBIT, **options: object) -> list[str]:
        return self.network.flags(capacity) + flags(demand=self.demand, **options)

    def run(self, load: float, capacity: float = CAPACITY_MBIT, **more: object) -> Run:
        return self.bench.antsim.run(self.words(capacity, **more) + flags(load=load))


def _cases(bench: Bench) -> list[Case]:
    networks = bench.published(
        "nttnet.edges", "Abilene.graphml", "Geant2012.graphml", "Interoute.graphml"
    )
    for seed in (2, 6) if bench.quick else range(1, 11):
        nodes = 8 + 4 * seed
        networks.append(Network(f"random:{nodes}", f"random:{nodes},seed={seed}"))
    return [
        Case(bench, net, kind) for net in networks for kind in ("uniform", "gravity")
    ]


def _table(bench: Bench, title: str, rows: Sequence[Json]) -> None:
    """Prints the table, and then the median and range of each figure over the cases."""
    bench.table(title, rows)
    lines = []
    for key in rows[0]:
        values = [row[key] for row in rows if type(row[key]) in (int, float)]
        if len(values) > 2:
            low, middle, high = min(values), statistics.median(values), max(values)
            lines.append(f"- {key}: {middle:.2f} ({low:.2f} to {high:.2f})")
    if lines:
        bench.say("\n".join(["Median (range):", "", *lines]))


def _judge(bench: Bench, title: str, rows: Sequence[Json]) -> None:
    _table(bench, title, rows)
    bench.say(f"Met in {sum(row['Met'] for row in rows)} of {len(rows)} cases.")


def _load(case: Case) -> Json:
    run = case.run(HIGH)
    return case.label() | {
        "Offered, Mbit/s": run["offeredMbit"],
        "Loss, %": run["lossPercent"],
        "ECMP": case.run(HIGH, algorithm="ecmp-hops")["lossPercent"],
        "Ideal weights": case.run(HIGH, algorithm="optimal")["lossPercent"],
        "Loops": run.summary["loops"],
        "Met": run["lossPercent"] <= LOSS_LIMIT and not run["loops"],
    }


def _delay(case: Case) -> Json:
    run, shortest = case.run(LOW), case.run(LOW, algorithm="shortest-delay")
    ratio = run["delayMeanMs"] / shortest["delayMeanMs"]
    return case.label() | {
        "Mean delay, ms": run["delayMeanMs"],
        "Shortest-delay": shortest["delayMeanMs"],
        "Excess, %": 100 * (ratio - 1),
        "Met": ratio <= 1.05 and run["lossPercent"] <= LOSS_LIMIT,
    }


def _steadiness(case: Case) -> Json:
    runs = [case.run(LOW), case.run(HIGH)]
    moved = [run["pathChangePercentPerSecond"] for run in runs]
    control = max(run["controlLinkMaxPercent"] for run in runs)
    slowest = None
    if not case.bench.quick:
        slowest = case.run(HIGH, SLOWEST_MBIT)["controlLinkMaxPercent"]
    return case.label() | {
        "Moved at 20% load, %/s": moved[0],
        "At 90% load": moved[1],
        "× least possible": runs[1].summary["hashMovesOverLeast"],
        f"Control, % of {CAPACITY_MBIT} Mbit/s": control,
        f"% of {SLOWEST_MBIT} Mbit/s": slowest,
        "Met": max(moved) <= 2 and max(control, slowest or 0) <= 1,
    }


def _disturbances(bench: Bench) -> list[Json]:
    timeline = Timeline.of(bench, bench.backbone(), 0.2 if bench.quick else 1)
    algorithms = [bench.default_algorithm(), "abira", "antnet-fa"]
    seeds = range(1, 2 if bench.quick else 3)
    rows = []
    for name, words in timeline.disturbances().items():
        row: Json = {"Scenario": name}
        for algorithm in algorithms:
            runs = bench.antsim.map(
                bench.antsim.run,
                (words + flags(algorithm=algorithm, seed=seed) for seed in seeds),
            )
            row[algorithm] = Spread.of([run["delayP90Ms"] for run in runs])
            row[f"{algorithm} loss, %"] = Spread.of(
                [r["lossPercent"] for r in runs]
            ).mean
        ours, *theirs = (row[algorithm].mean for algorithm in algorithms)
        rows.append(row | {"Met": ours <= min(theirs)})
    return rows


def _held(case: Case) -> Json:
    antsim = case.bench.antsim
    return case.label() | {
        "antd": highest_load(antsim, case.words()),
        "ECMP": highest_load(antsim, case.words(algorithm="ecmp-hops")),
        "Ideal weights": highest_load(antsim, case.words(algorithm="optimal")),
    }


def _report_held(bench: Bench, cases: Sequence[Case]) -> None:
    rows = bench.antsim.map(_held, cases)
    _table(bench, f"Highest load held at {LOSS_LIMIT}% loss, % of the optimum", rows)
    panels = {
        f"Load held, % of the optimum: {demand} demand": {
            name: [row[name] for row in rows if row["Demand"] == demand]
            for name in ("antd", "ECMP", "Ideal weights")
        }
        for demand in ("uniform", "gravity")
    }
    plots.bars(bench.plot_path("-held"), [row["Network"] for row in rows[::2]], panels)


def _ablation(bench: Bench, cases: Sequence[Case]) -> list[Json]:
    rows = []
    switched_off: dict[str, list[str]] = {
        "Both": [],
        "Communicator ants only": ["backward-ants"],
        "Backward ants only": ["communicator-ants"],
        "Neither": ["backward-ants", "communicator-ants"],
    }
    for name, off in switched_off.items():
        settings = dict.fromkeys(off, "off")
        runs = bench.antsim.map(lambda case: case.run(HIGH, set=settings), cases)
        losses = [run["lossPercent"] for run in runs]
        control = [r["controlBitsPerSecond"] / r["links"] / 2e3 for r in runs]
        rows.append(
            {
                "Ants": name,
                "Mean loss, %": Spread.of(losses).mean,
                "Worst": max(losses),
                "Cases met": f"{sum(x <= LOSS_LIMIT for x in losses)} of {len(runs)}",
                "Mean delay, ms": Spread.of([r["delayMeanMs"] for r in runs]).mean,
                "Control, kbit/s a link": Spread.of(control).mean,
            }
        )
    return rows


def _plot_curves(bench: Bench) -> None:
    case = Case(bench, bench.backbone(), "uniform")
    loads = [0.2, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0]
    choices: dict[str, Json] = {
        "antd": {},
        "ECMP": {"algorithm": "ecmp-hops"},
        "Ideal weights": {"algorithm": "optimal"},
    }
    sweeps = {
        name: bench.antsim.map(lambda load: case.run(load, **options), loads)
        for name, options in choices.items()
    }

    def by_load(title: str, key: str) -> plots.Panel:
        lines = {n: (loads, [run[key] for run in runs]) for n, runs in sweeps.items()}
        return plots.Panel(title, "share of the optimal load", lines)

    def by_time(title: str, key: str) -> plots.Panel:
        series = {n: runs[loads.index(HIGH)].series for n, runs in sweeps.items()}
        lines = {name: (rows["seconds"], rows[key]) for name, rows in series.items()}
        return plots.Panel(title, "seconds from a cold start", lines)

    panels = [
        by_load(f"Loss on {case.network.name}, %", "lossPercent"),
        by_load("Mean delay, ms", "delayMeanMs"),
        by_time("Loss at 90% load, %", "lossPercent"),
        by_time("Traffic that changes path, %/s", "pathChangePercentPerSecond"),
    ]
    plots.lines(bench.plot_path("-curves"), panels)


def main(bench: Bench, parts: Sequence[str]) -> None:
    parts = parts or (PARTS[:3] if bench.quick else PARTS)
    cases = _cases(bench)
    for part, title, measure in (
        ("load", "Loss at 90% of the optimal load", _load),
        ("delay", "Delay at 20% load", _delay),
        (
            "steadiness",
            "Path changes, and control traffic on the busiest link",
            _steadiness,
        ),
    ):
        if part in parts:
            _judge(bench, title, bench.antsim.map(measure, cases))
    if "disturbances" in parts:
        _judge(
            bench, "90th-percentile delay under disturbance, ms", _disturbances(bench)
        )
    if "held" in parts:
        _report_held(bench, cases)
    if "ablation" in parts:
        bench.table("What each kind of ant gives at 90% load", _ablation(bench, cases))
        ablation.report(bench)
    if "curves" in parts:
        _plot_curves(bench)
