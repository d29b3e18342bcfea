# SPDX-License-Identifier: GPL-2.0-or-later
"""The highest load that an algorithm holds."""

from typing import Sequence

from tools.simbench.antsim import Antsim, flags

LOSS_LIMIT = 0.5
TARGET_PERCENT = 90
STEP_PERCENT = 2


def highest_load(antsim: Antsim, words: Sequence[str]) -> int:
    """In percent of the optimum. Bisection takes loss to rise with the load."""
    held, failed, step = 0, 100 // STEP_PERCENT + 1, TARGET_PERCENT // STEP_PERCENT
    while failed - held > 1:
        run = antsim.run([*words, *flags(load=step * STEP_PERCENT / 100)])
        if run["lossPercent"] <= LOSS_LIMIT:
            held = step
        else:
            failed = step
        step = (held + failed) // 2
    return held * STEP_PERCENT
