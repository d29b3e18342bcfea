# SPDX-License-Identifier: GPL-2.0-or-later
r"""
Packets must not circle on a default route when a router lacks their own prefix.

      r6 --- r2 --- r3 --- r4         r1 originates the default routes,
              \            /          and traffic goes from r6 to r4
               r1 ------ r5

ANTD_TRIES says how often each fault is tried.
"""

import json
import os
import signal
from contextlib import contextmanager

import pytest
from testbed import ROUTER, Link, eventually, load, network, throughout

pytestmark = [pytest.mark.antd]

LINKS = [Link(f"r{a} r{b}") for a, b in ("12", "23", "34", "45", "51", "62")]
TRIES = range(int(os.environ.get("ANTD_TRIES", 1)))
FAMILIES = "-4", "-6"
# Data starts with a hop limit of 64, and no way round the ring takes 14 hops.
COUNT_LOOPS = (
    "add table inet loops; add counter inet loops seen;"
    "add chain inet loops forward { type filter hook forward priority 0; };"
    "add rule inet loops forward ip ttl < 50 counter name seen;"
    "add rule inet loops forward ip6 hoplimit < 50 counter name seen"
)


@pytest.fixture(scope="module")
def net():
    with network(__name__, LINKS) as built:
        built.r1.configure(ROUTER, "default-information originate always")
        # Each router on the way of the traffic has its default route pointing back.
        built.r5.configure("interface to-r1", "ant-routing cost 20000")
        built.r1.configure("interface to-r5", "ant-routing cost 20000")
        for router in built.routers:
            router.run(["nft", COUNT_LOOPS])
            router.vtysh("write memory")
        yield built


def looped(router):
    """The packets since the last call."""
    listing = json.loads(router.run("nft -j reset counter inet loops seen"))
    return listing["nftables"][-1]["counter"]["packets"]


def backstops(router):
    routes = (router.ip(family, "route", "show", "proto", "199") for family in FAMILIES)
    return {x["dst"] for each in routes for x in each if x.get("metric") == 2**32 - 2}


def wait_until_running(router):
    eventually(lambda: router.show().get("status") == "running")


@contextmanager
def no_loop(net, address=None, address6=None):
    """Sends to r4 during the block, and until that has been reached again."""
    for router in net.routers:
        wait_until_running(router)
    net.r2.wait_for_share(net.r4, "to-r3", 0.9)
    eventually(lambda: net.r3.shares(net.r4) == {"to-r4": 1})
    net.r3.wait_for_share("192.0.2.1", "to-r2", 0.9)
    for router in net.routers:
        looped(router)
    # A backup hop would keep the route in the kernel.
    with net.r3.configured(ROUTER, "maximum-paths 1"):
        with load(net.r6, net.r4.at(address or net.r4.address), mbit=4), load(
            net.r6.at(net.r6.address6), net.r4.at(address6 or net.r4.address6), mbit=4
        ):
            yield
            eventually(lambda: net.r6.reaches(net.r4))
    assert not {router: count for router in net.routers if (count := looped(router))}


@contextmanager
def carrier_lost(net):
    with net.r4.link_down("to-r3"):
        yield
        net.r3.wait_for_route(net.r4, "to-r2")
        eventually(lambda: net.r6.reaches(net.r4))


@pytest.mark.parametrize("_", TRIES)
def test_a_lost_carrier(net, _):
    with no_loop(net), carrier_lost(net):
        pass


@pytest.mark.parametrize("_", TRIES)
def test_a_lost_carrier_just_after_a_graceful_restart(net, _):
    command = "vtysh -c 'graceful-restart ant-routing'"
    with no_loop(net):
        with net.r3.ending("antd"):
            # It is refused until the last one is over.
            eventually(lambda: net.r3.attempt(command)[0] == 0)
        net.r3.start("antd")
        with carrier_lost(net):
            wait_until_running(net.r3)


@pytest.mark.parametrize("_", TRIES)
def test_two_crashes_in_a_row(net, _):
    with no_loop(net):
        net.r3.stop("antd", signal.SIGKILL)
        net.r3.start("antd")
        throughout(lambda: not looped(net.r2), seconds=3)
        net.r4.stop("antd", signal.SIGKILL)
        net.r4.start("antd")
        wait_until_running(net.r4)


def test_a_prefix_that_vanishes_at_its_origin(net):
    addresses = "198.18.40.1", "2001:db8:40::1"
    for address in addresses:
        net.r4.run(f"ip address add {address} dev lo")
        net.r6.wait_for_route(address, "to-r2")
        eventually(lambda: address in net.r6.ant_routes())
    with no_loop(net, *addresses):
        for address in addresses:
            net.r4.run(f"ip address del {address} dev lo")
        for router in net.routers:
            eventually(lambda: not backstops(router) & set(addresses))


@pytest.mark.parametrize("daemon", ["antd", "zebra"])
def test_no_backstop_outlives_a_daemon(net, daemon):
    eventually(lambda: {net.r4.address, net.r4.address6} <= backstops(net.r6))
    net.r6.stop(daemon, signal.SIGKILL if daemon == "antd" else signal.SIGTERM)
    eventually(lambda: not backstops(net.r6))
    net.r6.start(daemon)
    eventually(lambda: {net.r4.address, net.r4.address6} <= backstops(net.r6))


def test_zebra_sweeps_the_backstops_that_it_finds_at_its_start(net):
    net.r6.stop("zebra")
    net.r6.run("ip route add unreachable 198.18.50.1 proto 199 metric 4294967294")
    net.r6.start("zebra")
    eventually(lambda: "198.18.50.1" not in backstops(net.r6))


def test_a_prefix_that_zebra_denies_follows_the_default_route(net):
    net.r6.configure(
        f"ip prefix-list R4 permit {net.r4.address}/32",
        "route-map NOT-R4 deny 10",
        "match ip address prefix-list R4",
        "route-map NOT-R4 permit 20",
    )
    with net.r6.configured(None, "ip protocol ant route-map NOT-R4"):
        eventually(
            lambda: net.r4.address not in net.r6.ant_routes() | backstops(net.r6)
        )
        assert net.r6.pings(net.r4.address)
