# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs antsim, in parallel, and remembers what it printed."""

import csv
import hashlib
import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Iterable, Sequence, TypeVar

Item = TypeVar("Item")
Value = TypeVar("Value")
Json = dict[str, Any]

COUNT_INSTRUCTIONS = ("valgrind", "--quiet", "--tool=cachegrind", "--cache-sim=no")


class BenchError(Exception):
    """A failure to report without a traceback."""


@dataclass
class Run:
    summary: Json
    series: dict[str, list[float]]
    cpu_seconds: float

    def __getitem__(self, key: str) -> float:
        return float(self.summary[key])


def flags(**options: object) -> list[str]:
    """Keyword arguments as antsim's options: True is a flag, a dict is repeated NAME=VALUE."""
    words = []
    for name, value in options.items():
        option = "--" + name.replace("_", "-")
        if isinstance(value, dict):
            words += [f"{option}={key}={item}" for key, item in value.items()]
        else:
            words.append(option if value is True else f"{option}={value}")
    return words


def read_series(path: Path) -> dict[str, list[float]]:
    with path.open(encoding="utf-8-sig") as file:
        try:
            header, *rows = filter(None, csv.reader(file))
            if header[0] != "seconds":
                raise ValueError('the first column is not "seconds"')
            return {
                key: [float(row[i]) for row in rows] for i, key in enumerate(header)
            }
        except (ValueError, IndexError, csv.Error) as error:
            raise BenchError(f"{path}: not a series from antsim: {error}") from error


class Antsim:
    def __init__(self, program: Path, cache: Path, jobs: int, settings: Sequence[str]):
        self._program = program
        self._version = hashlib.sha256(program.read_bytes()).digest()
        self._cache = cache
        self._jobs = jobs
        self._settings = settings
        cache.mkdir(parents=True, exist_ok=True)

    def _execute(
        self, words: Sequence[str], wrapper: Sequence[str] = ()
    ) -> tuple[Json, float]:
        with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as errors:
            command = [*wrapper, str(self._program), *words, "--json"]
            with subprocess.Popen(command, stdout=out, stderr=errors) as process:
                _, status, usage = os.wait4(process.pid, 0)
            out.seek(0)
            errors.seek(0)
            if status:
                cause = errors.read().decode(errors="replace").strip()
                raise BenchError(f"{' '.join(command)}\n{cause or f'status {status}'}")
            return json.load(out), usage.ru_utime + usage.ru_stime

    def ask(
        self, command: str, words: Sequence[str] = (), wrapper: Sequence[str] = ()
    ) -> Json:
        """Runs a command, and remembers nothing."""
        return self._execute([command, *words], wrapper)[0]

    def store(self, text: str) -> Path:
        """A file with that content, whose name changes when the content does."""
        path = self._cache / (hashlib.sha256(text.encode()).hexdigest()[:24] + ".txt")
        self._write(path, text)
        return path

    def _write(self, path: Path, text: str) -> None:
        with tempfile.NamedTemporaryFile("w", dir=self._cache, delete=False) as file:
            file.write(text)
        os.replace(file.name, path)

    def _entry(self, words: Sequence[str]) -> Path:
        key = hashlib.sha256(self._version + json.dumps(words).encode())
        for word in words:
            value = word.partition("=")[2]
            if word.startswith("--topology=") and os.path.isfile(value):
                key.update(Path(value).read_bytes())
        return self._cache / (key.hexdigest()[:24] + ".json")

    def run(self, words: Sequence[str], fresh: bool = False) -> Run:
        """Runs are deterministic, so each is made once. `fresh` is for timing one."""
        words = ["run", *self._settings, *words]
        entry = self._entry(words)
        if entry.exists() and not fresh:
            return Run(**json.loads(entry.read_text(encoding="utf-8")))
        with tempfile.NamedTemporaryFile() as series:
            summary, cpu = self._execute([*words, f"--series={series.name}"])
            run = Run(summary, read_series(Path(series.name)), cpu)
        self._write(entry, json.dumps(vars(run)))
        return run

    def instructions(self, words: Sequence[str]) -> int:
        """What a run executes, as Valgrind counts it. Unlike a time, it does not vary."""
        words = ["run", *self._settings, *words]
        entry = self._entry(["instructions", *words])
        if not entry.exists():
            with tempfile.NamedTemporaryFile("r") as counts:
                output = f"--cachegrind-out-file={counts.name}"
                self._execute(words, [*COUNT_INSTRUCTIONS, output])
                self._write(entry, counts.read().rpartition("summary:")[2])
        return int(entry.read_text(encoding="utf-8"))

    def map(self, work: Callable[[Item], Value], items: Iterable[Item]) -> list[Value]:
        """Like map(), on several cores, with a count on a terminal."""
        todo = list(items)
        results = []
        with ThreadPoolExecutor(self._jobs) as pool:
            for result in pool.map(work, todo):
                results.append(result)
                if sys.stderr.isatty():
                    end = "\r" if len(results) < len(todo) else "\r\033[K"
                    print(f"{len(results)}/{len(todo)}", end=end, file=sys.stderr)
        return results
