# SPDX-License-Identifier: GPL-2.0-or-later
"""
A client reaches the backup gateway only through the main one.

      r1 --- r2 --- r3       r2 is the main gateway, and r3 the backup
             |
             r4              r2's provider; that link does not run antd
"""

import pytest
from testbed import ROUTER, Link, eventually, network, throughout

pytestmark = [pytest.mark.antd]

ORIGINATE = "default-information originate"


@pytest.fixture(scope="module")
def net():
    links = [Link("r1 r2"), Link("r2 r3"), Link("r2 r4", enabled=False)]
    with network(__name__, links) as built:
        built.r2.configure(
            "ip route 0.0.0.0/0 198.19.3.4", "ipv6 route ::/0 2001:db8:3::4"
        )
        built.r3.configure(ROUTER, f"{ORIGINATE} always metric 100")
        yield built


@pytest.fixture(autouse=True)
def converged(net):
    eventually(lambda: metrics(net) == [100, 100])


def metrics(net):
    """Of the client's two default routes."""
    routes = net.r1.show("route").get("routes", [])
    return [x.get("metric") for x in routes if x["prefix"].endswith("/0")]


def test_a_silent_uplink_is_withdrawn_and_gone_round_until_it_is_steady(net):
    def exits():
        beyond = net.r4.address, net.r4.address6
        return {net.r2.ip("route", "get", each)[0]["dev"] for each in beyond}

    tracked = net.r4.address, net.r4.address6, "198.18.0.99"
    lines = [f"default-information track {each}" for each in tracked]
    with net.r2.configured(ROUTER, f"{ORIGINATE} metric 1", *lines):
        eventually(lambda: metrics(net) == [1, 1])
        throughout(lambda: metrics(net) == [1, 1])
        with net.r4.deaf("to-r2"):
            eventually(lambda: metrics(net) == [100, 100])
            eventually(exits, {"to-r3"}.__eq__)
            assert net.r2.warning("to-r4", "IPv4", "silent")
        throughout(lambda: metrics(net) == [100, 100], seconds=2)
        eventually(lambda: metrics(net) == [1, 1])
        eventually(exits, {"to-r4"}.__eq__)
        assert not net.r2.warning("silent")


def test_a_route_map_decides_on_the_default_route(net):
    net.r2.configure("route-map UP permit 10", "match interface to-r4", "set metric 7")
    with net.r2.configured(ROUTER, f"{ORIGINATE} route-map UP"):
        eventually(lambda: metrics(net) == [7, 7])
        net.r2.configure("route-map UP permit 10", "match interface to-r1")
        eventually(lambda: metrics(net) == [100, 100])
