# SPDX-License-Identifier: GPL-2.0-or-later
"""Faults that forward and backward ants find, with those ants and without."""

import random
import statistics

from tools.simbench.antsim import Json, flags
from tools.simbench.bench import Bench, scenario

START, END = 20, 80
# Data goes from a to c, and the nearer way is through b.
FAULTS = {
    "A firewall closes": ("Boomerang", f"{START + 5} node b firewall"),
    "An idle link loses large packets": ("Full-size", "0 link b c mtu 1300"),
}


def _seconds_lost(bench: Bench, fault: str, ants: str, seed: int) -> float:
    draw = random.Random(seed)
    rate = draw.randint(5, 30) * 1e6
    near, far = draw.randint(1, 5) / 1e3, draw.randint(15, 40) / 1e3
    store = bench.antsim.store
    words = flags(
        topology=store(f"a b {rate} {near}\nb c {rate} {near}\na c {rate} {far}\n"),
        demand=store(f"a c {rate / 5}\n"),
        scenario=store(scenario([fault])),
        packet_size=1514,
        seed=seed,
        traffic_from=START,
        measure_from=START,
        duration=END,
        set={"backward-ants": ants},
    )
    return bench.antsim.run(words)["lossPercent"] / 100 * (END - START)


def report(bench: Bench) -> None:
    seeds = range(1, 3 if bench.quick else 16)
    rows = []
    for name, (ant, fault) in FAULTS.items():
        row: Json = {"Fault": name, "Ant": ant}
        for title, ants in ("With", "on"), ("Without", "off"):
            lost = bench.antsim.map(
                lambda seed: _seconds_lost(bench, fault, ants, seed), seeds
            )
            row[f"{title}, median"] = statistics.median(lost)
            row[f"{title}, worst"] = max(lost)
        rows.append(row)
    bench.table(f"Seconds of traffic lost, of {END - START}", rows)
