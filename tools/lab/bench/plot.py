# SPDX-License-Identifier: GPL-2.0-or-later
"""The picture of `bench paths`."""

from pathlib import Path
from typing import Mapping, Sequence

from matplotlib.figure import Figure

from tools.lab.tcp import Second
from tools.lab.topology import Route


def goodput_and_shares(
    runs: Mapping[str, Sequence[Second]], routes: Sequence[Route], file: Path
) -> None:
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    goodput, shares = figure.subplots(2, sharex=True)
    for (name, seconds), style in zip(runs.items(), ("-", "--", ":")):
        times = range(1, len(seconds) + 1)
        goodput.plot(times, [each.mbit for each in seconds], style, label=name)
    capacity = sum(route.mbit for route in routes)
    goodput.axhline(capacity, color="grey", linewidth=0.7, label="summed capacity")
    goodput.set(ylabel="goodput, Mbit/s", ylim=(0, 1.1 * capacity))
    goodput.legend(ncol=4, loc="lower right", frameon=False)

    name = "antd" if "antd" in runs else next(iter(runs))
    percents = zip(*([100 * x for x in each.shares.values()] for each in runs[name]))
    shares.stackplot(
        times,
        *percents,
        labels=[f"{route.hops} hops, {route.mbit:g} Mbit/s" for route in routes],
        colors=["#6baed6", "#bdd7e7", "#eff3ff"],
    )
    shares.set(ylabel=f"{name}'s weights, %", xlabel="seconds", ylim=(0, 100))
    shares.set(xlim=(1, times[-1]))
    shares.legend(ncol=3, loc="lower right")
    figure.savefig(file, dpi=100)
