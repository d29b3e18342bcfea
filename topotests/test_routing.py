# SPDX-License-Identifier: GPL-2.0-or-later
r"""
Routes, weights and recovery, on antd's defaults.

       +-------- r2 --------+       8 Mbit/s
      r1                    r4
       +--- r3 ------ r5 ---+       4 Mbit/s
"""

import signal
from contextlib import ExitStack

import pytest
from testbed import ROUTER, Link, eventually, load, network
from testbed.schema import algorithms

pytestmark = [pytest.mark.antd]

LINKS = [
    Link("r1 r2", 8),
    Link("r2 r4", 8),
    Link("r1 r3", 4),
    Link("r3 r5", 4),
    Link("r5 r4", 4),
]


@pytest.fixture(scope="module")
def net():
    with network(__name__, LINKS) as built:
        yield built


def test_adjacency(net):
    expected = {(net.r2.address, "to-r2"), (net.r3.address, "to-r3")}
    eventually(net.r1.neighbors, expected.__eq__)


def test_pings_cross_several_hops(net):
    for other in net.routers[1:]:
        eventually(lambda: net.r1.pings(other.address))
        eventually(lambda: net.r1.pings(other.address6))


def test_zebra_knows_the_routes_as_ant(net):
    for family, prefix in ("ip", "198.18.0.4/32"), ("ipv6", "2001:db8::4/128"):
        routes = net.r1.gear.vtysh_cmd(f"show {family} route ant json", isjson=True)
        assert routes[prefix][0]["protocol"] == "ant"
        assert routes[prefix][0]["selected"]


def test_load_beyond_one_path_gets_unequal_weights_in_the_same_group(net):
    def group():
        return net.r1.ip("route", "show", net.r4.address)[0]["nhid"]

    def follow_capacity(shares):
        return shares.get("to-r2", 0) > shares.get("to-r3", 0) > 0.15

    before = group()
    with load(net.r1, net.r4, mbit=10):
        eventually(lambda: net.r1.shares(net.r4), follow_capacity)
        eventually(lambda: net.r1.shares(net.r4.address6), follow_capacity)
    assert group() == before


def test_weights_leave_a_congested_path_and_return(net):
    # Between the ends of one link, where no routing can move it.
    near = net.r2.at(net.r2.link_addresses["to-r4"])
    far = net.r4.at(net.r4.link_addresses["to-r2"])
    with load(net.r1, net.r4, mbit=2):
        net.r1.wait_for_share(net.r4, "to-r2", 0.6)
        with load(near, far, mbit=8.5):
            net.r1.wait_for_share(net.r4, "to-r3", 0.7)
        net.r1.wait_for_share(net.r4, "to-r2", 0.6)


def test_recovery_from_a_link_failure(net):
    with net.r4.link_down("to-r2"):
        net.r1.wait_for_route(net.r4, "to-r3")
        eventually(lambda: net.r2.reaches(net.r4))
    eventually(lambda: "to-r4" in net.r2.shares(net.r4))


def test_recovery_from_a_router_failure(net):
    net.r2.stop("antd", signal.SIGKILL)
    with net.r2.deaf("to-*"):
        net.r1.wait_for_route(net.r4, "to-r3")
        eventually(lambda: net.r1.reaches(net.r4))
        eventually(lambda: net.r2.address not in net.r5.ant_routes())
    net.r2.start("antd")
    eventually(lambda: net.r5.reaches(net.r2))


def test_write_and_restart_give_the_same_configuration(net):
    with net.r5.configured(ROUTER, "algorithm antnet-fa"):
        net.r5.vtysh("write memory")
        before = net.r5.running_config()
        assert " algorithm antnet-fa\n" in before
        net.r5.restart_frr()
        assert net.r5.running_config() == before
        eventually(lambda: net.r1.reaches(net.r5))


@pytest.mark.parametrize("algorithm", algorithms())
def test_each_algorithm_routes_around_a_failure(net, algorithm):
    with ExitStack() as stack:
        # One router at a time, and r5 never: different algorithms work together.
        for router in net.r1, net.r2, net.r3, net.r4:
            stack.enter_context(router.configured(ROUTER, f"algorithm {algorithm}"))
            eventually(lambda: net.r1.pings(net.r4.address))
        assert net.r1.show()["algorithm"] == algorithm
        shares = eventually(lambda: net.r1.shares(net.r4))
        with net.r1.link_down(max(shares, key=shares.get)):
            eventually(lambda: net.r1.reaches(net.r4))
