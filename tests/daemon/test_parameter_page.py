# SPDX-License-Identifier: GPL-2.0-or-later
import subprocess
import sys
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
ARGUMENTS = ["antd/daemon/cli/parameters.py", "markdown", "yang/frr-antd.yang"]


def test_the_page_of_parameters_is_current():
    wanted = subprocess.check_output([sys.executable, *ARGUMENTS], cwd=TOP, text=True)
    remedy = f"run: python3 {' '.join(ARGUMENTS)} >doc/parameters.md"
    assert (TOP / "doc/parameters.md").read_text() == wanted, remedy
