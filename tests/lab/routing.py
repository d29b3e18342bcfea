# SPDX-License-Identifier: GPL-2.0-or-later
"""Routes for tests that need no daemon."""

from tools.lab import udp
from tools.lab.sandbox import wait_for


def link_pair(network):
    """Route between r1 and r2."""
    network.raise_links()
    r1, r2 = network.routers.values()
    r1.run("ip", "route", "add", "default", "via", "198.19.0.2")
    r2.run("ip", "route", "add", "default", "via", "198.19.0.1")
    wait_for(lambda: udp.Load([(r1, r2)], 0.1, 1).result()[0].received, 30, "a packet")
    return [(r1, r2)]
