# SPDX-License-Identifier: GPL-2.0-or-later
"""Whether the results hang on any one constant of the estimator or the allocator."""

import re
import statistics
import subprocess
from pathlib import Path
from typing import Iterator, Sequence

from tools.simbench import odd_links, transients, unequal
from tools.simbench.antsim import Antsim, BenchError, Json, flags
from tools.simbench.bench import Bench

ENGINE = Path(__file__).parents[2] / "antd/engine"
FILES = (
    "base/clock.c",
    "base/price.h",
    "link/delivery.c",
    "link/estimator.c",
    "link/gauge.c",
    "link/meter.c",
    "link/price.c",
    "check/train.c",
    "trail/request.c",
    "trail/split.c",
    "trail/traffic.c",
    "colony/available.c",
    "colony/candidates.c",
    "colony/cost.c",
    "colony/origins.c",
    "base/allocator.c",
    "algorithm/forager.c",
)
PARAMETERS = {"shift-rate": 0.04, "price-steepness": 16}
FACTORS = 0.75, 1.25
# A case may lose this many times its usual loss, or this many percent.
TIMES_USUAL, HARMLESS = 2, 0.5
SEEDS = range(1, 6)

DEFINITION = re.compile(r"^#define ([A-Z_]+) ([0-9(][^/\n]*(?:/ [^/\n]*)*)", re.M)
# One build serves for all variants: each use of a constant reads its factor from the environment.
VARIED = (
    "#define {name} ((__typeof__({value}))(({value}) * ({{ static double factor;"
    ' if (!factor) factor = atof(getenv("{key}") ?: "1"); factor; }})))'
)


def vary(file: str, text: str) -> tuple[str, list[str]]:
    """The source with each constant multiplied by a variable, and those variables."""
    keys = []

    def replace(match: "re.Match[str]") -> str:
        keys.append(f"{file}:{match[1]}")
        return VARIED.format(name=match[1], value=match[2].strip(), key=keys[-1])

    return DEFINITION.sub(replace, text), keys


def _build(build: Path, folder: Path) -> list[str]:
    keys = []
    for file in FILES:
        text, found = vary(file, (ENGINE / file).read_text(encoding="utf-8"))
        copy = folder / "antd/engine" / file
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_text(f"#include <zebra.h>\n{text}", encoding="utf-8")
        keys += found
    command = ["make", "-s", "-C", str(build), "varied-antsim", f"VARIED={folder}"]
    if subprocess.run(command, check=False).returncode:
        raise BenchError(f"{' '.join(command)} failed")
    return keys


def _cases(bench: Bench) -> dict[str, list[list[str]]]:
    def parallel(kind: str, seed: int, ends: str = "st") -> list[str]:
        paths = odd_links.Parallel.drawn(bench, odd_links.BOTTLENECKS[kind], seed)
        return paths.words(ends=ends) + flags(load=odd_links.UDP_LOAD, duration=40)

    def full(seed: int) -> list[str]:
        network = unequal.generated(bench)[4 * seed]
        return unequal.words_for(bench, network, seed) + flags(load=0.97, duration=30)

    cases = {
        name: [words(bench, seed) for seed in SEEDS]
        for name, words in transients.LOSS_CASES.items()
    }
    cases["Steady at 97%"] = [full(seed) for seed in SEEDS]
    cases["Uplinks"] = [
        parallel("The router's own queue", seed, "ts") + flags(outside="t")
        for seed in SEEDS
    ]
    for kind in ("FIFO, 50 ms", "Policer", "The same, stated 5 times too fast"):
        changes = odd_links.BOTTLENECKS[kind]
        cases[f"Steady: {kind}"] = [parallel(kind, seed) for seed in SEEDS]
        cases[f"Fading: {kind}"] = [
            odd_links.fading_words(bench, changes, seed) for seed in SEEDS
        ]
    return cases


def _variants(keys: Sequence[str]) -> Iterator[tuple[str, float, list[str], list[str]]]:
    """Yields each variant's name and factor, and the environment and options that apply it."""
    for factor in FACTORS:
        for key in keys:
            yield key, factor, [f"{key}={factor}"], []
        for name, value in PARAMETERS.items():
            yield name, factor, [], flags(set={name: value * factor})


def main(bench: Bench, build: Path) -> None:
    folder = bench.out.resolve() / "varied"
    keys = _build(build, folder)
    antsim = Antsim(folder / "antsim", folder, 1, [])
    cases = _cases(bench)

    def losses(environment: list[str], options: list[str]) -> dict[str, float]:
        def loss(words: list[str]) -> float:
            run = antsim.ask("run", words + options, ["env", *environment])
            return float(run["lossPercent"])

        return {
            name: statistics.median(map(loss, runs)) for name, runs in cases.items()
        }

    usual, variants = losses([], []), list(_variants(keys))
    results = bench.antsim.map(lambda variant: losses(*variant[2:]), variants)
    rows: list[Json] = []
    for case, loss in usual.items():
        worst, name, factor = max(
            (result[case], *variant[:2]) for variant, result in zip(variants, results)
        )
        rows.append(
            {
                "Case": case,
                "Usual loss, %": loss,
                "Worst": worst,
                "With": f"{name} × {factor}",
                "Within bounds": worst <= max(TIMES_USUAL * loss, HARMLESS),
            }
        )
    count = len(keys) + len(PARAMETERS)
    bench.table(f"Each of {count} constants changed by a quarter either way", rows)
