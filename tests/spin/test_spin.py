# SPDX-License-Identifier: GPL-2.0-or-later
"""The quick share of the model checks. checks.py runs all of them."""

import pytest

from tests.spin.checks import QUICK
from tests.spin.models import read_report, verify


@pytest.mark.parametrize("name", QUICK)
def test_model(name, tmp_path):
    assert verify(QUICK[name], tmp_path).violated == QUICK[name].violates


@pytest.mark.parametrize(
    "warning", ["Warning: Search not completed", "error: max search depth too small"]
)
def test_a_partial_search_proves_nothing(warning):
    with pytest.raises(RuntimeError, match="cut short"):
        read_report(f"{warning}\ndepth reached 9, errors: 0\n 12 states, stored\n")
