# SPDX-License-Identifier: GPL-2.0-or-later
"""Networks with unequal link rates and gravity demands, close to their optimum."""

import random
import statistics

from tools.simbench.algorithms import reaction
from tools.simbench.antsim import Json, flags
from tools.simbench.bench import Bench, Network

GENERATED = 24
RATES_MBIT = (5, 10, 20)
PUBLISHED = ("nttnet.edges", "Abilene.graphml", "Geant2012.graphml")

# Faster links, as Poisson traffic overflows a buffer of a few packets whatever the routes.
SHALLOW = flags(load=0.9, buffer=0.005, rate_scale=8)
CASES = {
    "First 10 s at 90%": flags(load=0.9, traffic_from=5, measure_from=5, duration=15),
    "Unknown rates, 5 ms, 90%": SHALLOW + flags(unknown_rates=True),
    "Hidden FIFO, 5 ms, 90%": SHALLOW + flags(bottleneck="fifo"),
    "Steady at 97%": flags(load=0.97, duration=50),
}
# Fixed weights need no time to settle.
FIXED = flags(algorithm="optimal", traffic_from=0, measure_from=1, duration=6)


def generated(bench: Bench) -> list[Network]:
    shapes = ("random:{}", "random:{},degree=3", "scale-free:{}")
    sizes = (6, 8, 10, 12) if bench.quick else (10, 15, 20, 30)
    specs = [f"{shapes[i % 3].format(sizes[i % 4])},seed={i}" for i in range(GENERATED)]
    return [Network(spec, spec) for spec in specs]


def words_for(bench: Bench, network: Network, seed: int) -> list[str]:
    """The network with rates drawn at random."""
    draw = random.Random(seed)
    edges = "".join(
        f"{link['from']} {link['to']} {draw.choice(RATES_MBIT)}e6 {link['delaySeconds']}\n"
        for link in bench.antsim.ask("topology", network.flags())["links"]
    )
    return flags(
        topology=bench.antsim.store(edges),
        demand=f"gravity,seed={seed}",
        flows=1000,
        duration=20 if bench.quick else 60,
    )


def _measure(bench: Bench, network: Network, seed: int) -> Json:
    words = words_for(bench, network, seed)
    runs = {title: bench.antsim.run(words + case) for title, case in CASES.items()}
    fixed = {
        title: bench.antsim.run(words + case + FIXED) for title, case in CASES.items()
    }
    return {"runs": runs, "fixed": fixed}


def _summary(title: str, results: list[Json]) -> Json:
    runs = [result["runs"][title] for result in results]
    losses = [run["lossPercent"] for run in runs]
    fixed = [result["fixed"][title]["lossPercent"] for result in results]
    return {
        "Case": title,
        "Loss, median, %": statistics.median(losses),
        "Worst, %": max(losses),
        "Optimal weights, median, %": statistics.median(fixed),
        "Their worst, %": max(fixed),
        "Moved, median, %/s": statistics.median(
            run["pathChangePercentPerSecond"] for run in runs
        ),
        "Loops": sum(run.summary["loops"] for run in runs),
    }


def main(bench: Bench) -> None:
    networks = generated(bench) + bench.published(*PUBLISHED)
    results = bench.antsim.map(
        lambda seed: _measure(bench, networks[seed], seed), range(len(networks))
    )
    bench.table(
        "Loss on each network, %",
        [
            {"Network": network.name}
            | {title: run["lossPercent"] for title, run in result["runs"].items()}
            for network, result in zip(networks, results)
        ],
    )
    bench.table(
        f"Over {len(networks)} networks", [_summary(title, results) for title in CASES]
    )
    bench.table(
        "Reaction to a link that slows to a tenth",
        [
            {
                "Bottleneck": kind,
                "Reaction, s": reaction(bench, flags(bottleneck=kind)),
            }
            for kind in ("local", "fifo", "policer", "flow-queue")
        ],
    )
