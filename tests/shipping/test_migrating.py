# SPDX-License-Identifier: GPL-2.0-or-later
"""Follows doc/migrating.md on a chain of three routers, with the page's own lines."""

import re
from itertools import permutations

from tools.lab.network import built
from tools.lab.protocols import PROTOCOLS
from tools.lab.sandbox import TOP, wait_for
from tools.lab.topology import Topology, chain

PAGE = (TOP / "doc/migrating.md").read_text()
CONVERT, TAKE_BACK = re.findall(r"```frr\n(.*?)```", PAGE, re.DOTALL)[:2]
HASTE = ["timers throttle lsa all 0", "timers lsa min-arrival 0"]


def enter(router, block):
    for interface in router.interfaces:
        router.vtysh("configure", *block.replace("eth0", interface).splitlines())


def expect(network, on_antd):
    """The pairs within `on_antd` use antd, the rest OSPF, and the two ends reach each other."""
    routers = network.routers

    def protocols(source, target):
        routes = routers[source].ip("-N", "route", "show", routers[target].address)
        return [route["protocol"] for route in routes]

    def is_so():
        return all(
            protocols(a, b) == ["199" if {a, b} <= on_antd else "188"]
            for a, b in permutations(routers, 2)
        )

    wait_for(is_so, 60, f"antd's routes among {on_antd} and OSPF's elsewhere")
    ends = routers["r1"].address, routers["r3"].address
    routers["r1"].run("ping", "-c", "1", "-w", "30", "-I", *ends)


def test_routers_move_over_one_at_a_time_and_back():
    with built(Topology(chain(["r1", "r2", "r3"]))) as network:
        r1, r2, r3 = network.routers.values()
        network.start(PROTOCOLS["ospfd"].with_router_lines(HASTE))
        for router in r1, r2, r3:
            router.start("antd")
        network.converge()

        enter(r1, CONVERT)
        enter(r2, CONVERT)
        expect(network, {"r1", "r2"})
        enter(r3, CONVERT)
        expect(network, {"r1", "r2", "r3"})
        enter(r1, TAKE_BACK)
        expect(network, {"r2", "r3"})
