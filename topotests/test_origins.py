# SPDX-License-Identifier: GPL-2.0-or-later
"""
A prefix that moves between the ends of a chain.

      r1 --- r2 --- r3 --- r4
"""

import pytest
from testbed import ROUTER, Link, eventually, network

pytestmark = [pytest.mark.antd]

LINKS = [Link("r1 r2"), Link("r2 r3"), Link("r3 r4")]
OUTSIDE = "198.18.50.1"
ORIGINATE = "default-information originate ipv4 always metric"


@pytest.fixture(scope="module")
def net():
    with network(__name__, LINKS) as built:
        built.wait_until_reachable()
        yield built


def test_a_prefix_waits_for_a_next_hop_whose_zebra_is_slow(net):
    def route():
        return net.r3.show("route 0.0.0.0/0")["routes"][0]

    net.r4.configure(ROUTER, f"{ORIGINATE} 10")
    net.r3.wait_for_route(OUTSIDE, "to-r4")
    with net.r2.paused("zebra"):
        net.r1.configure(ROUTER, f"{ORIGINATE} 1")
        # r2's kernel still sends these packets to r3.
        known = eventually(route, lambda x: len(x["origins"]) == 2)
        assert known["destination"] == net.r4.address
    net.r3.wait_for_route(OUTSIDE, "to-r2")
