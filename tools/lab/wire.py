# SPDX-License-Identifier: GPL-2.0-or-later
"""What lies between a link's ends, out of the routers' sight. tools/wire carries it out."""

import subprocess
from dataclasses import dataclass

from tools.lab.sandbox import BUILD, LabError, Sandbox

ETHERNET_BYTES = 14


@dataclass(frozen=True)
class Bottleneck:
    """A token bucket behind a queue. Without a buffer it is a policer."""

    mbit: float
    buffer_ms: float
    burst_bytes: int = 3000
    by_flow: bool = False  # serve flows in turn, and sparse ones first


@dataclass(frozen=True)
class Medium:
    """The same in both directions, unless the way back has a bottleneck of its own."""

    delay_ms: float = 0
    loss_percent: float = 0
    bottleneck: Bottleneck = Bottleneck(mbit=1e5, buffer_ms=1)
    mtu: int = 1500  # larger packets vanish
    jitter_ms: float = 0  # the most that is added to the delay; frames keep their order
    bottleneck_back: Bottleneck | None = None  # from the link's second end to its first


def _settings(medium: Medium, neck: Bottleneck) -> tuple[float, ...]:
    """Returns the settings of one direction, in the order in which lab-wire reads them."""
    return (
        medium.delay_ms / 1000,
        medium.loss_percent / 100,
        medium.mtu + ETHERNET_BYTES,
        neck.mbit * 1e6 / 8,
        neck.burst_bytes,
        neck.mbit * 125 * neck.buffer_ms,
        int(neck.by_flow),
        medium.jitter_ms / 1000,
    )


class Wire:
    """Two new taps in the sandbox's own namespace, joined by a medium."""

    def __init__(self, sandbox: Sandbox, taps: list[str], medium: Medium) -> None:
        program = str(BUILD.resolve() / "lab-wire")
        self._process = sandbox.spawn(
            program, *taps, output=subprocess.PIPE, source=subprocess.PIPE
        )
        self.set(medium)

    def set(self, medium: Medium) -> None:
        there = _settings(medium, medium.bottleneck)
        back = _settings(medium, medium.bottleneck_back or medium.bottleneck)
        assert self._process.stdin and self._process.stdout
        print(*there, *back, file=self._process.stdin, flush=True)
        if (answer := self._process.stdout.readline()) != "ok\n":
            raise LabError(f"lab-wire failed: {answer.strip()}")
        self.medium = medium
