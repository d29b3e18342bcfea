# SPDX-License-Identifier: GPL-2.0-or-later
"""Voice calls: small packets at an even pace each way, marked for expedited forwarding."""

import asyncio
import socket
import struct
import time
from contextlib import suppress
from dataclasses import dataclass, field

from tools.lab.udp import HEADER_BYTES, STAMP, Endpoint, inside

PER_SECOND = 50
PAYLOAD_BYTES = 172  # 20 ms of G.711, and the RTP header
MBIT = PER_SECOND * (PAYLOAD_BYTES + HEADER_BYTES) * 8 / 1e6
TOS_EF = 46 << 2
SO_TIMESTAMPNS = 35
TIMESPEC = struct.Struct("ll")
# After a longer hold-up of this program, packets are skipped and not sent in a burst.
LATE_SECONDS = 0.1
DRAIN_SECONDS = 2


@dataclass
class Voice:
    """One direction of one call."""

    sent: int = 0
    skipped: int = 0
    delays: list[float] = field(default_factory=list)  # in seconds, of what arrived


def _opened(node: Endpoint) -> socket.socket:
    kind = socket.SOCK_DGRAM | socket.SOCK_NONBLOCK
    made = inside(node.namespace, lambda: socket.socket(type=kind))
    made.setsockopt(socket.IPPROTO_IP, socket.IP_TOS, TOS_EF)
    # The kernel notes when a packet arrives, so reading it late adds no delay.
    made.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
    made.bind((node.address, 0))
    return made


def _listen(sock: socket.socket, voice: Voice) -> None:
    with suppress(BlockingIOError):
        while True:
            data, notes, *_ = sock.recvmsg(STAMP.size, socket.CMSG_SPACE(TIMESPEC.size))
            seconds, nanoseconds = TIMESPEC.unpack(notes[0][2])
            voice.delays.append(seconds + nanoseconds / 1e9 - STAMP.unpack(data)[0])


async def call(one: Endpoint, other: Endpoint, seconds: float) -> tuple[Voice, Voice]:
    """Returns what became of the voice of `one`, and of that of `other`."""
    voices = Voice(), Voice()
    with _opened(one) as near, _opened(other) as far:
        ways = (near, far, voices[0]), (far, near, voices[1])
        start = time.monotonic()
        for index in range(round(seconds * PER_SECOND)):
            due = start + index / PER_SECOND
            await asyncio.sleep(due - time.monotonic())
            for speaker, listener, voice in ways:
                _listen(listener, voice)
                if time.monotonic() - due > LATE_SECONDS:
                    voice.skipped += 1
                    continue
                voice.sent += 1
                target = listener.getsockname()
                # Without a route the packet is lost like any other.
                with suppress(OSError):
                    speaker.sendto(STAMP.pack(time.time()).ljust(PAYLOAD_BYTES), target)
        await asyncio.sleep(DRAIN_SECONDS)
        for _, listener, voice in ways:
            _listen(listener, voice)
    return voices
