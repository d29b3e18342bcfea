# SPDX-License-Identifier: GPL-2.0-or-later
"""The demo's second scene: downloads and a call at a site with three uplinks."""

import math
from statistics import mean
from typing import Callable

from tools.lab import calls
from tools.lab.bench import site
from tools.lab.bench.shaping import WARM, Phase, late_ms
from tools.lab.bench.uplinks import DOWNLOADS
from tools.lab.network import Network, built
from tools.lab.providers import Line, Site

BUFFER_MS = 200
MS_PER_MARK = 10
PLACE = Site([Line(site.line(x, *usual, BUFFER_MS)) for x, usual in site.LINES.items()])

INTRODUCTION = """
Now one router at a site with three providers, and {downloads} downloads beside a call:

                 +--- {} ---+
    h2 --- r2 ---+--- {} ---+--- the Internet
                 +--- {} ---+

Each modem buffers {buffer} ms. The static route is weighted by the true rates. antd is told no
rate: each line has `ant-routing uplink` and `ant-routing shape`."""


def _label(line: Line) -> str:
    trip = 2 * line.medium.delay_ms
    return f"{line.link.suffix:5} {line.down_mbit:.0f} Mbit/s, {trip:.0f} ms"


def _carry(name: str, start: Callable[[Network], None], seconds: int) -> str:
    """Show each second of a run, and return its summary."""
    print(f"\nDownloading for {seconds} s, routed by {name}...")
    with built(PLACE.topology()) as network:
        start(network)
        phase = Phase(network, ["cubic"] * DOWNLOADS, seconds=seconds)
    trips = calls.round_trips(phase.call)
    print("second  Mbit/s   the call's round trip")
    for second, mbit in enumerate(phase.mbit):
        now = [ms for sent, ms in trips.items() if int(sent) == second]
        ms = mean(now) if now else 0
        call = f"{ms:5.0f} ms {'#' * round(ms / MS_PER_MARK)}" if now else "    lost"
        print(f"{second + 1:6}  {mbit:6.1f} {call}")
    return (
        f"{name:14} carried {mean(phase.mbit[WARM:]):.1f} Mbit/s,"
        f" and 95% of the call came back within {late_ms(phase.call):.0f} ms"
    )


def run(radio_seconds: int) -> None:
    seconds = WARM + math.ceil(radio_seconds / 4)
    labels = map(_label, PLACE.lines)
    print(INTRODUCTION.format(*labels, downloads=DOWNLOADS, buffer=BUFFER_MS))
    static = _carry(
        "a static route", lambda x: PLACE.start_by_hand(x, shaped=False), seconds
    )
    antd = _carry("antd", lambda x: PLACE.start_antd(x, "ant-routing shape"), seconds)
    print(f"\nAfter the first {WARM} s,\n    {static}\n    {antd}")
