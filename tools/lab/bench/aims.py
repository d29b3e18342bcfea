# SPDX-License-Identifier: GPL-2.0-or-later
"""Checks each of the default algorithm's goals, first in antsim and then on real routers."""

import argparse
import subprocess
import sys
from pathlib import Path

from tools.lab.bench import idle, mesh, paths, single
from tools.lab.bench.harness import Bench
from tools.lab.sandbox import TOP, LabError

ON_ROUTERS = paths, single, mesh, idle


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--topologies", type=Path, metavar="FOLDER", help="as for tools.simbench")


def run(bench: Bench) -> None:
    command = [sys.executable, "-m", "tools.simbench", "figures"]
    if bench.args.topologies:
        command.append(f"--topologies={bench.args.topologies.resolve()}")
    if subprocess.run(command, cwd=TOP).returncode:
        raise LabError("the runs in antsim failed")
    for module in ON_ROUTERS:
        parser = argparse.ArgumentParser(conflict_handler="resolve")
        module.add_options(parser)
        module.run(Bench(parser.parse_args([], argparse.Namespace(**vars(bench.args)))))
