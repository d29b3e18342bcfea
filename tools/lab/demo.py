# SPDX-License-Identifier: GPL-2.0-or-later
"""The demo: ospfd and then antd carry the same TCP flows over three unequal paths."""

from statistics import mean

from tools.lab import kept, tcp
from tools.lab.network import Network, built
from tools.lab.protocols import PROTOCOLS
from tools.lab.sandbox import TOP
from tools.lab.topology import THREE_PATHS, disjoint_paths

FLOWS = 48
CAPACITY = sum(route.mbit for route in THREE_PATHS)

INTRODUCTION = f"""\
Eight FRR routers, and {FLOWS} TCP flows from h1 to h2:

            +---------- r3 ----------+             20 Mbit/s
    h1 --- r1 ------ r4 --- r5 ----- r2 --- h2     10 Mbit/s
            +--- r6 --- r7 --- r8 ---+             10 Mbit/s"""

FAREWELL = """
The network is still up. In {top}:

    sudo /usr/bin/python3 -m tools.lab vtysh r1     # try: show ant-routing route
    sudo /usr/bin/python3 -m tools.lab exec h1 ping {address}
    sudo /usr/bin/python3 -m tools.lab down

While several are up, put `--id {id}` after vtysh, exec or down."""


def _carry(network: Network, name: str, seconds: int) -> float:
    """Show each second of a run, and return the mean goodput of its second half."""
    print(f"\nStarting mgmtd, zebra and {name} on each router...")
    network.start(PROTOCOLS[name])
    network.converge()
    print("second  via r3  via r4  via r6   goodput in Mbit/s")
    rates = []
    for second in tcp.across(network, FLOWS, seconds):
        rates.append(second.mbit)
        print(f"{len(rates):6}{second}")
    return mean(rates[len(rates) // 2 :])


def run(seconds: int, keep: bool) -> None:
    print(INTRODUCTION)
    topology = disjoint_paths(THREE_PATHS)
    with built(topology) as network:
        ospfd = _carry(network, "ospfd", min(seconds, 6))
    with built(topology) as network:
        antd = _carry(network, "antd", seconds)
        print(f"\nOf the {CAPACITY:g} Mbit/s that the three paths have together,")
        print(f"    ospfd carried {ospfd:.1f} Mbit/s")
        print(f"    antd  carried {antd:.1f} Mbit/s, {antd / ospfd:.2f} times as much")
        if keep:
            kept.keep(network.sandbox)
            address = network.hosts["r2"].address
            print(FAREWELL.format(top=TOP, address=address, id=network.sandbox.pid))
