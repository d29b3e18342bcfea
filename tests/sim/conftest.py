# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs the antsim of the build folder."""

import csv
import json
import os
import subprocess
from pathlib import Path

import pytest

TOP = Path(__file__).parents[2]


class Antsim:
    program = Path(os.environ.get("ANTD_BUILD", TOP / "build")).resolve() / "antsim"
    samples = TOP / "tests/sim/samples"

    def __init__(self, folder):
        self.folder = folder

    def file(self, name, text):
        (self.folder / name).write_text(text)
        return name

    def scenario(self, *lines):
        return self.file("scenario", "\n".join(["antsim-scenario 1", *lines]))

    def call(self, command, *words):
        return subprocess.run(
            [self.program, *command.split(), *words],
            cwd=self.folder,
            capture_output=True,
            text=True,
            timeout=300,
        )

    def text(self, command, *words):
        result = self.call(command, *words)
        assert result.returncode == 0, result.stderr
        return result.stdout

    def json(self, command, *words):
        return json.loads(self.text(command, *words, "--json"))

    def warnings(self, command):
        result = self.call(command)
        assert result.returncode == 0, result.stderr
        return result.stderr

    def refusal(self, command):
        result = self.call(command)
        assert result.returncode == 1
        return result.stderr.splitlines()[-1]

    def rates(self, options):
        """Mbit/s by "from to", with the way back only where it differs."""
        return {
            f"{link['from']} {link['to']}": round(link["bitsPerSecond"] / 1e6, 3)
            for link in self.json(f"topology {options}")["links"]
        }

    def demand(self, options):
        """Mbit/s by "from to"."""
        lines = self.text(f"demand {options}").splitlines()[1:]
        rows = (line.rpartition(" ") for line in lines)
        return {pair: float(rate) / 1e6 for pair, _, rate in rows}

    def sample(self, name):
        return (self.samples / name).read_text()

    def rows(self, name):
        with open(self.folder / name) as file:
            return list(csv.DictReader(file))

    def column(self, name, key):
        return [float(row[key]) for row in self.rows(name)]


@pytest.fixture
def antsim(tmp_path):
    return Antsim(tmp_path)


@pytest.fixture
def link(antsim):
    """A packet takes 1 ms to send and 5 ms to cross."""
    antsim.file("net", "a b 9.6e6 0.005")
    antsim.file("matrix", "a b 4.8e6")
    return antsim
