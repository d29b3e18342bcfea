# SPDX-License-Identifier: GPL-2.0-or-later
"""Waiting on conditions. The limits are generous: they cost time only on failure."""

import time

from lib.topotest import run_and_expect

POLL_SECONDS = 0.25


def eventually(probe, accept=bool, seconds=60):
    """Poll until `accept(probe())` holds, and return what the probe gave."""
    seen = None

    def attempt():
        nonlocal seen
        try:
            seen = probe()
            return bool(accept(seen))
        except LookupError as missing:
            # A row or a key that the probe asks for may not be there yet.
            seen = missing
            return False

    tries = round(seconds / POLL_SECONDS)
    reached, _ = run_and_expect(attempt, True, count=tries, wait=POLL_SECONDS)
    assert reached, f"after {seconds} s the probe still gives {seen!r}"
    return seen


def throughout(probe, accept=bool, seconds=3):
    """Check that `accept(probe())` keeps holding."""
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        seen = probe()
        assert accept(seen), f"the probe gave {seen!r}"
        time.sleep(POLL_SECONDS)
