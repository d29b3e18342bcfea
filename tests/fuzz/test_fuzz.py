# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs each fuzz target briefly, on the same inputs every time."""

import os
import re
import subprocess
from pathlib import Path

import pytest

FUZZ = Path(__file__).parents[2] / "tools/fuzz"

# Runs, and the edges that they must cover: a target that no longer gets past the first check of
# its input would otherwise still pass.
TARGETS = {
    "decoder": (30000, 120),
    "defaults": (20000, 45),
    "engine": (1000, 2000),
    "queues": (20000, 150),
    "readers": (10000, 150),
}

# Values learned from comparisons include addresses, and a reload goes by the clock.
REPEATABLE = ["-seed=1", "-use_cmp=0", "-reload=0"]


def fuzz(folder, *arguments):
    return subprocess.run(
        [FUZZ, *arguments],
        env={**os.environ, "ANTD_FUZZ_DIR": str(folder)},
        capture_output=True,
        text=True,
        errors="replace",
    )


# One test, since the targets share objects and two builds must not run at once.
def test_targets_run_clean(tmp_path):
    assert fuzz(tmp_path, "--list").stdout.split() == sorted(TARGETS)
    for target, (runs, edges) in TARGETS.items():
        result = fuzz(tmp_path, target, "0", f"-runs={runs}", *REPEATABLE)
        assert result.returncode == 0, f"{target}: {result.stderr[-6000:]}"
        assert int(re.search(r"DONE +cov: (\d+)", result.stderr)[1]) >= edges, target


@pytest.mark.parametrize(
    "arguments, complaint",
    [(["nothing"], "no target 'nothing'"), (["engine", "soon"], "'soon' is not")],
)
def test_bad_arguments_are_named(tmp_path, arguments, complaint):
    result = fuzz(tmp_path, *arguments)
    assert result.returncode == 2 and complaint in result.stderr
