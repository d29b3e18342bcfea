# SPDX-License-Identifier: GPL-2.0-or-later
"""Small PNG plots."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Mapping, Sequence

from matplotlib.figure import Figure

Line = tuple[Sequence[float], Sequence[float]]


@dataclass
class Panel:
    title: str
    x_label: str
    lines: Mapping[str, Line]
    log: bool = False


def _save(figure: Any, axes: Any, path: Path) -> None:
    handles, labels = axes.get_legend_handles_labels()
    if len(labels) > 1:
        figure.legend(handles, labels, loc="upper center", ncol=5, frameon=False)
    figure.tight_layout(rect=(0, 0, 1, 1 - 0.35 / figure.get_figheight()))
    figure.savefig(path, dpi=80, metadata={"Software": None})


def lines(path: Path, panels: Sequence[Panel], columns: int = 2) -> None:
    """The first panel gives the legend."""
    rows = -(-len(panels) // columns)
    figure = Figure(figsize=(10, 0.4 + 2.6 * rows))
    colours = {name: f"C{i}" for i, name in enumerate(panels[0].lines)}
    for index, panel in enumerate(panels):
        axes = figure.add_subplot(rows, columns, index + 1)
        for name, (x, y) in panel.lines.items():
            marker = "." if len(x) < 25 else None
            axes.plot(x, y, label=name, color=colours.get(name), marker=marker)
        axes.set(title=panel.title, xlabel=panel.x_label)
        if panel.log:
            axes.set_yscale("log", nonpositive="mask")
        axes.grid(alpha=0.3)
    _save(figure, figure.axes[0], path)


def bars(
    path: Path,
    labels: Sequence[str],
    panels: Mapping[str, Mapping[str, Sequence[float]]],
) -> None:
    """One panel for each title, with a group of bars for each label."""
    figure = Figure(figsize=(10, 1.2 + 0.27 * len(labels)))
    row = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    for axes, (title, groups) in zip(row, panels.items()):
        height = 0.8 / len(groups)
        for index, (name, values) in enumerate(groups.items()):
            shift = (index + 0.5) * height - 0.4
            axes.barh(
                [y + shift for y in range(len(labels))], values, height, label=name
            )
        axes.set_title(title, fontsize=10)
        axes.grid(axis="x", alpha=0.3)
    row[0].set_yticks(range(len(labels)), labels)
    row[0].set_ylim(len(labels) - 0.5, -0.5)
    _save(figure, row[0], path)
