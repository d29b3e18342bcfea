# SPDX-License-Identifier: GPL-2.0-or-later
"""Ways to break a link or a router for the length of a block."""

import time
from contextlib import contextmanager
from dataclasses import replace
from typing import Iterator, Sequence

from tools.lab import links
from tools.lab.network import Network
from tools.lab.node import Node, Router
from tools.lab.wire import Wire


@contextmanager
def carrier_lost(network: Network, near: str, far: str) -> Iterator[None]:
    network.routers[far].run("ip", "link", "set", f"to-{near}", "down")
    yield
    network.routers[far].run("ip", "link", "set", f"to-{near}", "up")


@contextmanager
def silenced(network: Network, near: str, far: str) -> Iterator[None]:
    network.routers[far].run("nft", links.deafen(f"to-{near}"))
    network.routers[near].run("nft", links.deafen(f"to-{far}"))
    yield
    for name in near, far:
        network.routers[name].run("nft", links.HEAR_AGAIN)


def pause(routers: Sequence[Router], daemon: str, seconds: float) -> None:
    """The daemon gets no processor time on these routers, while their kernels go on."""
    pids = [str(router.pid(daemon)) for router in routers]
    routers[0].sandbox.run("sh", "-c", 'kill -STOP "$@"', "sh", *pids)
    time.sleep(seconds)
    routers[0].sandbox.run("sh", "-c", 'kill -CONT "$@"', "sh", *pids)


@contextmanager
def not_forwarding(router: Node) -> Iterator[None]:
    router.run("sysctl", "-qw", "net.ipv4.ip_forward=0")
    yield
    router.run("sysctl", "-qw", "net.ipv4.ip_forward=1")


@contextmanager
def firewalled(router: Node) -> Iterator[None]:
    """As Docker leaves a machine: the policy for forwarded IPv4 is to drop it."""
    chain = "chain forward { type filter hook forward priority 0; policy drop; }"
    router.run("nft", f"table ip wall {{ {chain}; }}")
    yield
    router.run("nft", "delete table ip wall")


@contextmanager
def smaller_mtu(router: Node, interface: str, mtu: int) -> Iterator[None]:
    router.run("ip", "link", "set", interface, "mtu", str(mtu))
    yield
    router.run("ip", "link", "set", interface, "mtu", "1500")


@contextmanager
def large_packets_lost(wire: Wire, mtu: int) -> Iterator[None]:
    sound = wire.medium
    wire.set(replace(sound, mtu=mtu))
    yield
    wire.set(sound)


@contextmanager
def replaced_card(router: Node, interface: str) -> Iterator[None]:
    """The interface comes back at once with a new MAC address, which it keeps."""
    steps = "down", "address 02:00:00:00:00:01", "up"
    script = "\n".join(f"link set {interface} {step}" for step in steps)
    router.run("ip", "-batch", "-", stdin=script)
    yield
