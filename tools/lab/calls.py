# SPDX-License-Identifier: GPL-2.0-or-later
"""Voice calls: small packets at an even pace each way, marked for expedited forwarding."""

import asyncio
import socket
import struct
import time
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from tools.lab.udp import HEADER_BYTES, Endpoint, inside

PER_SECOND = 50
PAYLOAD_BYTES = 172  # 20 ms of G.711, and the RTP header
MBIT = PER_SECOND * (PAYLOAD_BYTES + HEADER_BYTES) * 8 / 1e6
TOS_EF = 46 << 2
SO_TIMESTAMPNS = 35
HEADER = struct.Struct("dI")  # when it was sent, and its number
TIMESPEC = struct.Struct("ll")
# After a longer hold-up of this program, packets are skipped and not sent in a burst.
LATE_SECONDS = 0.1
DRAIN_SECONDS = 2


@dataclass
class Voice:
    """One direction of one call."""

    sent: int = 0
    skipped: int = 0
    overtaken: int = 0
    # The delay in seconds of each packet that arrived, by its number.
    arrived: dict[int, float] = field(default_factory=dict)
    speaker: Any = None  # its address, as the listener sees it

    @property
    def delays(self) -> list[float]:
        return list(self.arrived.values())


def _opened(node: Endpoint, tos: int) -> socket.socket:
    kind = socket.SOCK_DGRAM | socket.SOCK_NONBLOCK
    family = socket.AF_INET6 if ":" in node.address else socket.AF_INET
    made = inside(node.namespace, lambda: socket.socket(family, kind))
    if family == socket.AF_INET6:
        made.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_TCLASS, tos)
    else:
        made.setsockopt(socket.IPPROTO_IP, socket.IP_TOS, tos)
    # The kernel notes when a packet arrives, so reading it late adds no delay.
    made.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
    made.bind((node.address, 0))
    return made


def _listen(sock: socket.socket, voice: Voice) -> None:
    space = socket.CMSG_SPACE(TIMESPEC.size)
    with suppress(BlockingIOError):
        while True:
            data, notes, _, voice.speaker = sock.recvmsg(HEADER.size, space)
            seconds, nanoseconds = TIMESPEC.unpack(notes[0][2])
            sent, number = HEADER.unpack(data)
            voice.overtaken += number < next(reversed(voice.arrived), 0)
            voice.arrived[number] = seconds + nanoseconds / 1e9 - sent


async def call(
    one: Endpoint, other: Endpoint, seconds: float, tos: int = TOS_EF
) -> tuple[Voice, Voice]:
    """
    Returns what became of the voice of `one`, and of that of `other`. The first may be behind NAT,
    for the second speaks only once it has heard it.
    """
    voices = Voice(), Voice()
    with _opened(one, tos) as near, _opened(other, tos) as far:
        ways = (near, far, voices[0]), (far, near, voices[1])
        start = time.monotonic()
        for index in range(round(seconds * PER_SECOND)):
            due = start + index / PER_SECOND
            await asyncio.sleep(due - time.monotonic())
            for speaker, listener, voice in ways:
                _listen(listener, voice)
                target = far.getsockname() if speaker is near else voices[0].speaker
                if not target:
                    continue
                if time.monotonic() - due > LATE_SECONDS:
                    voice.skipped += 1
                    continue
                voice.sent += 1
                # Without a route the packet is lost like any other.
                with suppress(OSError):
                    payload = HEADER.pack(time.time(), index).ljust(PAYLOAD_BYTES)
                    speaker.sendto(payload, target)
        await asyncio.sleep(DRAIN_SECONDS)
        for _, listener, voice in ways:
            _listen(listener, voice)
    return voices


def round_trips(voices: tuple[Voice, Voice]) -> dict[float, float]:
    """The two delays' sum in ms, by the second at which both packets were sent."""
    there, back = (voice.arrived for voice in voices)
    both = sorted(there.keys() & back.keys())
    return {n / PER_SECOND: 1000 * (there[n] + back[n]) for n in both}


def spoilt(voices: tuple[Voice, Voice]) -> float:
    """The percentage of packets that were lost or out of order."""
    bad = sum(x.sent - len(x.arrived) + x.overtaken for x in voices)
    return 100 * bad / max(1, sum(x.sent for x in voices))
