# SPDX-License-Identifier: GPL-2.0-or-later
"""What a release offered and wrote: record_release.py keeps it, test_release.py checks it."""

from pathlib import Path

RECORDED = Path(__file__).parent / "0.1.0"
