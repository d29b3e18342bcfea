# SPDX-License-Identifier: GPL-2.0-or-later
"""Ways to break the link between two routers for the length of a block."""

from contextlib import contextmanager
from typing import Iterator

from tools.lab import links
from tools.lab.network import Network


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
