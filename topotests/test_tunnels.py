# SPDX-License-Identifier: GPL-2.0-or-later
"""
Two sites reach each other by default route, and announce their WAN subnets in a tunnel.

      r1 --- r2 --- r3       r2 is the provider; its links do not run antd
"""

from contextlib import ExitStack, contextmanager

import pytest
from testbed import Link, eventually, load, network, throughout, tun_tunnel

pytestmark = [pytest.mark.antd]

FAR_WAN, FAR_WAN6 = "198.19.2.0/24", "2001:db8:2::/64"


@pytest.fixture(scope="module")
def net():
    links = [Link("r1 r2", enabled=False), Link("r2 r3", enabled=False)]
    with network(__name__, links) as built:
        for number, site in enumerate((built.r1, built.r3), 1):
            site.configure(
                f"ip route 0.0.0.0/0 198.19.{number}.2",
                f"ipv6 route ::/0 2001:db8:{number}::2",
                "interface tunnel",
                "ant-routing enable",
            )
        yield built


@pytest.fixture(autouse=True)
def converged():
    """There are no routes until a test has made its tunnel."""


def vxlan(stack, site, local, remote):
    site.run(
        f"ip link add tunnel up type vxlan id 7 dstport 4789 local {local} remote {remote}"
    )
    stack.callback(site.run, "ip link del tunnel")


def vxlan_by_fdb(stack, site, local, remote):
    site.run(f"ip link add tunnel up type vxlan id 7 dstport 4789 local {local}")
    stack.callback(site.run, "ip link del tunnel")
    site.run(f"bridge fdb append 00:00:00:00:00:00 dev tunnel dst {remote}")


def tun(stack, site, local, remote):
    process = site.gear.popen(
        ["/usr/bin/python3", tun_tunnel.__file__, "tunnel", local, remote]
    )
    stack.callback(process.wait)
    stack.callback(process.terminate)
    eventually(lambda: site.attempt("ip link set tunnel up")[0] == 0)


@contextmanager
def tunnel(net, kind, ends=("198.19.1.1", "198.19.2.3")):
    with ExitStack() as stack:
        kind(stack, net.r1, *ends)
        kind(stack, net.r3, *ends[::-1])
        yield
    eventually(lambda: not net.r1.ant_routes() and not net.r3.ant_routes())


def check_held_back(net, prefix):
    eventually(lambda: net.r1.warning("tunnel", prefix, "held back"), seconds=30)
    eventually(lambda: net.r1.reaches(net.r3))
    throughout(lambda: net.r1.pings(net.r3.address), seconds=1)
    assert prefix not in net.r1.ant_routes()
    assert net.r1.show(f"route {prefix}")["routes"][0]["status"] == "captures a tunnel"


@pytest.mark.parametrize("kind", [vxlan, vxlan_by_fdb, tun])
def test_the_route_to_the_far_end_is_held_back(net, kind):
    with tunnel(net, kind):
        check_held_back(net, FAR_WAN)
        assert FAR_WAN6 in net.r1.ant_routes()


def test_so_it_is_over_ipv6_until_a_longer_route_leads_there(net):
    with tunnel(net, vxlan, ("2001:db8:1::1", "2001:db8:2::3")):
        check_held_back(net, FAR_WAN6)
        with net.r1.configured(None, "ipv6 route 2001:db8:2::3/128 2001:db8:1::2"):
            eventually(lambda: FAR_WAN6 in net.r1.ant_routes())
            assert net.r1.reaches(net.r3) and not net.r1.warning("held back")
        eventually(lambda: FAR_WAN6 not in net.r1.ant_routes())


def test_a_route_that_carries_the_tunnel_keeps_its_other_next_hops(net):
    """antd runs under the tunnel too, which joins the loopbacks."""

    def hops():
        return {
            x["interface"]
            for x in net.r1.show("pheromone 198.18.0.3")["destinations"][0]["hops"]
            if x["weight"]
        }

    with ExitStack() as stack:
        for router, other in (
            (net.r1, "r2"),
            (net.r2, "r1"),
            (net.r2, "r3"),
            (net.r3, "r2"),
        ):
            lines = "ant-routing enable", "ant-routing bandwidth 1000"
            stack.enter_context(router.configured(f"interface to-{other}", *lines))
        net.wait_until_reachable()
        vxlan(stack, net.r1, net.r1.address, net.r3.address)
        vxlan(stack, net.r3, net.r3.address, net.r1.address)
        with load(net.r1, net.r3, mbit=0.9):
            eventually(lambda: (net.r3.address, "tunnel") in net.r1.neighbors())
            eventually(hops, {"to-r2"}.__eq__)
            throughout(hops, {"to-r2"}.__eq__, seconds=5)
            net.r1.wait_for_route(net.r3, "to-r2")
            assert (net.r3.address, "tunnel") in net.r1.neighbors()
