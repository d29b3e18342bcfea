# SPDX-License-Identifier: GPL-2.0-or-later
"""Background load for a test."""

import math
import socket
from contextlib import contextmanager
from threading import Event, Thread

from tools.lab import calls, udp

LONGEST_SECONDS = 300
BATCH_SECONDS, PAYLOAD_BYTES, DISCARD_PORT = 0.005, 1400, 9


@contextmanager
def load(source, sink, mbit, flows=200):
    """Send UDP flows during the block. Afterwards the value holds the packet counts."""
    sender = udp.Load([(source, sink)], mbit, LONGEST_SECONDS, flows_per_pair=flows)
    count = udp.Count()
    try:
        yield count
    finally:
        vars(count).update(vars(udp.total(sender.stop())))


@contextmanager
def marked_flood(source, sink, mbit):
    """The same as one flow of full packets that are marked EF."""
    kind, done = socket.SOCK_DGRAM, Event()
    batch = math.ceil(mbit * 1e6 * BATCH_SECONDS / 8 / PAYLOAD_BYTES)

    def send():
        for _ in range(round(LONGEST_SECONDS / BATCH_SECONDS)):
            for _ in range(batch):
                sender.sendto(bytes(PAYLOAD_BYTES), (sink.address, DISCARD_PORT))
            if done.wait(BATCH_SECONDS):
                return

    with udp.inside(source.namespace, lambda: socket.socket(type=kind)) as sender:
        sender.setsockopt(socket.IPPROTO_IP, socket.IP_TOS, calls.TOS_EF)
        thread = Thread(target=send)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()
