# SPDX-License-Identifier: GPL-2.0-or-later
"""What every benchmark is given, and how it reports."""

import json
import statistics
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Optional, Sequence

from tools.simbench.antsim import Antsim, BenchError, Json, flags

# The rate of the NTT backbone's links in the Abira thesis.
CAPACITY_MBIT = 6


@dataclass(frozen=True)
class Network:
    name: str
    topology: str

    @classmethod
    def named(cls, topology: str) -> "Network":
        return cls(Path(topology).stem, topology)

    def flags(self, capacity: float = CAPACITY_MBIT) -> list[str]:
        return flags(topology=self.topology, capacity=capacity)


@dataclass
class Bench:
    antsim: Antsim
    name: str
    out: Path
    quick: bool
    folder: Optional[Path]
    markdown: list[str] = field(default_factory=list)
    data: Json = field(default_factory=dict)

    def published(self, *files: str) -> list[Network]:
        """Networks from the topology folder; none if there is no folder."""
        paths = [self.folder / file for file in files] if self.folder else []
        for path in paths:
            if not path.is_file():
                raise BenchError(f"{path}: no such file")
        return [Network.named(str(path)) for path in paths]

    def backbone(self) -> Network:
        """The NTT backbone, or without it a generated network as sparse."""
        stand_in = Network("random:30", "random:30,degree=2.9")
        return [*self.published("nttnet.edges"), stand_in][0]

    def default_algorithm(self) -> str:
        return str(self.antsim.ask("algorithms")["algorithms"][0])

    def say(self, text: str) -> None:
        print(text + "\n", flush=True)
        self.markdown.append(text)

    def table(self, title: str, rows: Sequence[dict[str, Any]]) -> None:
        """Each row maps a column's heading to a value."""
        self.data[title] = rows
        lines = [list(rows[0]), *([_cell(v) for v in row.values()] for row in rows)]
        widths = [max(3, *map(len, column)) for column in zip(*lines)]
        lines.insert(1, ["-" * width for width in widths])
        padded = (" | ".join(map(str.ljust, line, widths)) for line in lines)
        self.say(f"### {title}\n\n" + "\n".join(f"| {line} |" for line in padded))

    def plot_path(self, suffix: str = "") -> Path:
        return self.out / f"{self.name}{suffix}.png"

    def save(self) -> None:
        text = "\n\n".join(self.markdown) + "\n"
        (self.out / f"{self.name}.md").write_text(text, encoding="utf-8")
        text = json.dumps(self.data, indent=1, default=vars) + "\n"
        (self.out / f"{self.name}.json").write_text(text, encoding="utf-8")


@dataclass
class Spread:
    """The mean and standard deviation of a figure over seeds."""

    mean: float
    deviation: float

    @classmethod
    def of(cls, values: Sequence[float]) -> "Spread":
        deviation = statistics.stdev(values) if len(values) > 1 else 0.0
        return cls(statistics.fmean(values), deviation)

    def __str__(self) -> str:
        return f"{_cell(self.mean)} ± {_cell(self.deviation)}"


def _cell(value: object) -> str:
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "**no**"
    if isinstance(value, float):
        return f"{value:,.{2 if abs(value) < 10 else 1 if abs(value) < 1000 else 0}f}"
    return str(value)


def scenario(lines: Sequence[str]) -> str:
    return "\n".join(["antsim-scenario 1", *lines]) + "\n"
