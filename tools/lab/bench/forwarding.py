# SPDX-License-Identifier: GPL-2.0-or-later
"""Small packets through two routers, as fast as one processor can forward them."""

import argparse
import socket
import time
from contextlib import ExitStack
from ipaddress import ip_network
from statistics import median

from tools.lab.bench.harness import Bench, markdown, number, positive, spread
from tools.lab.bench.trials import SETTLING_SECONDS
from tools.lab.calls import TOS_EF
from tools.lab.network import Network, built
from tools.lab.protocols import PROTOCOLS
from tools.lab.topology import Link, Topology
from tools.lab.udp import HEADER_BYTES, inside

LINE = Topology([Link("r1", "r2")], hosts_at=("r1", "r2"))
UDP_SEGMENT = 103
PAYLOAD_BYTES, SEGMENTS = 64, 64
TURNS, TURN_SECONDS = 20, 0.05
BARE = "bare kernel"
SHARED = "a prefix with two origins"
BONDED, SHAPED, REALTIME = "per-packet over two links", "shape", "real-time packets"
CASES: dict[str, list[str]] = {
    "ospfd": [],
    "per-flow": [],
    "per-packet": ["load-sharing per-packet"],
    BONDED: ["load-sharing per-packet"],
    SHARED: [],
    SHAPED: [],
    REALTIME: [],
}


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--runs", type=positive, default=5, help=f"of {TURNS} turns")


class Flood:
    """The sender's kernel cuts each write into packets, so that the routers do most."""

    def __init__(self, network: Network, stack: ExitStack, tos: int = 0) -> None:
        def opened(name: str) -> socket.socket:
            namespace = network.hosts[name].namespace
            made = inside(namespace, lambda: socket.socket(type=socket.SOCK_DGRAM))
            return stack.enter_context(made)

        # With offloads on, the routers would forward each write as one merged packet.
        network.hosts["r1"].run(*"ip link set to-r1 gso_max_segs 1".split())
        self._far = network.hosts["r2"]
        sink, self._source = opened("r2"), opened("r1")
        sink.bind((self._far.address, 0))
        self._source.setsockopt(socket.IPPROTO_IP, socket.IP_TOS, tos)
        self._source.connect(sink.getsockname())
        self._source.setsockopt(socket.SOL_UDP, UDP_SEGMENT, PAYLOAD_BYTES)

    def turn(self) -> float:
        """Packets a second that reach the far host."""
        data = bytes(PAYLOAD_BYTES * SEGMENTS)
        before, start = self._far.byte_counts("to-r2")[0], time.monotonic()
        while (elapsed := time.monotonic() - start) < TURN_SECONDS:
            self._source.send(data)
        arrived = self._far.byte_counts("to-r2")[0] - before
        return arrived / (PAYLOAD_BYTES + HEADER_BYTES) / elapsed


def _bare(stack: ExitStack) -> Network:
    network = stack.enter_context(built(LINE))
    network.raise_links()
    network.route_by_hand("r1", {"to-r2": 1})
    network.route_by_hand("r2", {"to-r1": 1})
    return network


def _routed(bench: Bench, case: str, stack: ExitStack) -> Network:
    protocol = PROTOCOLS["antd"].with_router_lines([*CASES[case], *bench.args.config])
    protocol = PROTOCOLS.get(case, protocol)
    spare = [Link("r1", "r3")] * (case == SHARED)
    second = [Link("r1", "r2", suffix="b")] * (case == BONDED)
    topology = Topology([*LINE.links, *spare, *second], LINE.hosts_at)
    if case == SHAPED:
        protocol = protocol.with_interface_lines(["ant-routing shape"])
    network = stack.enter_context(bench.converged(topology, protocol))
    if spare:
        network.routers["r3"].vtysh("configure", protocol.router_lines[0], "drain")
        subnet = ip_network(f"{network.hosts['r2'].address}/30", strict=False)
        network.routers["r3"].vtysh(
            "configure", protocol.router_lines[0], f"network {subnet}"
        )
    return network


def run(bench: Bench) -> None:
    with ExitStack() as stack:
        floods = {BARE: Flood(_bare(stack), stack)}
        for case in CASES:
            tos = TOS_EF if case == REALTIME else 0
            floods[case] = Flood(_routed(bench, case, stack), stack, tos)
        time.sleep(SETTLING_SECONDS)
        runs = [
            [{name: x.turn() for name, x in floods.items()} for _ in range(TURNS)]
            for _ in range(bench.args.runs)
        ]
    rows = [["median (range)", "thousand packets a second", f"of the {BARE}"]]
    for name in floods:
        rate = median(turn[name] for turns in runs for turn in turns)
        ratios = [median(turn[name] / turn[BARE] for turn in turns) for turns in runs]
        rows.append([name, number(rate / 1000), spread(ratios)])
    print(f"\n{markdown(rows)}")
