# SPDX-License-Identifier: GPL-2.0-or-later
"""TCP flows between two hosts, by iperf3."""

import re
import subprocess
from dataclasses import dataclass
from typing import Iterator

from tools.lab.network import Network
from tools.lab.node import Node
from tools.lab.sandbox import LabError

INTERVAL = re.compile(r"\[\s*(\w+)\]\s+[\d.]+-[\d.]+\s+sec .* ([\d.]+) Kbits/sec\s*$")
# Of a full Ethernet frame, which is what a shaper counts.
PAYLOAD_SHARE = 1448 / 1514


@dataclass(frozen=True)
class Second:
    mbit: float
    shares: dict[str, float]  # of each of r1's interfaces

    def __str__(self) -> str:
        shares = "".join(f"{share:8.0%}" for share in self.shares.values())
        return f"{shares}   {self.mbit:4.1f} {'#' * round(self.mbit)}"


def interval_mbit(line: str, flows: int) -> float | None:
    """The rate in a line of iperf3's report, if it is one second's total."""
    match = INTERVAL.match(line)
    if match and (match[1] == "SUM" or flows == 1):
        return float(match[2]) / 1000
    return None


def goodput(source: Node, sink: Node, flows: int, seconds: int) -> Iterator[float]:
    """Yield the Mbit/s that arrive in each second, as they do."""
    sandbox = source.sandbox
    # Rates are read at the receiver: the sender counts what it has merely buffered.
    listen = ["iperf3", "--server", "--one-off", "--forceflush", "--format", "k"]
    limit = ["timeout", str(seconds + 30)]
    server = sandbox.spawn(*sink.command(*limit, *listen), output=subprocess.PIPE)
    assert server.stdout
    for line in server.stdout:
        if "listening" in line:
            break
    send = ["iperf3", "--client", sink.address, "--interval", "0"]
    # Linux's usual congestion control, whatever this machine's default.
    send += ["--congestion", "cubic", "--parallel", str(flows), "--time", str(seconds)]
    client = sandbox.spawn(*source.command(*limit, *send), output=subprocess.PIPE)
    reported = 0
    for line in server.stdout:
        mbit = interval_mbit(line, flows)
        if mbit is not None and reported < seconds:
            reported += 1
            yield mbit
    report = client.communicate()[0]
    if reported < seconds:
        raise LabError(f"iperf3 stopped after {reported} s: {report[-200:].strip()}")


def across(network: Network, flows: int, seconds: int) -> Iterator[Second]:
    """Send from the host behind r1 to the one behind r2."""
    router, sink = network.routers["r1"], network.hosts["r2"]
    for mbit in goodput(network.hosts["r1"], sink, flows, seconds):
        shares = router.shares(sink.address)
        yield Second(mbit, {name: shares.get(name, 0) for name in router.interfaces})
