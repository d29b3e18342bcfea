# SPDX-License-Identifier: GPL-2.0-or-later
"""What earlier releases offered and wrote, for test_release.py to check."""

from pathlib import Path

# The interface of the last release, as record_release.py writes it.
NAMES = Path(__file__).parent / "names"
# Files as users of release 0.1.0 stored them. They are never recorded again.
STORED = Path(__file__).parent / "stored"
