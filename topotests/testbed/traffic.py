# SPDX-License-Identifier: GPL-2.0-or-later
"""Background load for a test."""

from contextlib import contextmanager

from tools.lab import udp

LONGEST_SECONDS = 300


@contextmanager
def load(source, sink, mbit):
    """Send UDP flows during the block. Afterwards the value holds the packet counts."""
    sender = udp.Load([(source, sink)], mbit, LONGEST_SECONDS, flows_per_pair=200)
    count = udp.Count()
    try:
        yield count
    finally:
        vars(count).update(vars(udp.total(sender.stop())))
