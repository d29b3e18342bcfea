# SPDX-License-Identifier: GPL-2.0-or-later
"""
Paths that keep their sessions and lose data. r1 reaches r3 through r2, or directly over
a dearer link.
"""

from contextlib import contextmanager

import pytest
from testbed import Link, eventually, load, network, throughout

pytestmark = [pytest.mark.antd]

LINKS = [Link("r1 r2"), Link("r2 r3"), Link("r1 r3")]


@pytest.fixture(scope="module")
def net():
    with network(__name__, LINKS) as built:
        for router, other in (built.r1, built.r3), (built.r3, built.r1):
            router.configure(f"interface to-{other}", "ant-routing cost 20000")
        built.r2.run("sysctl -w net.ipv4.conf.all.rp_filter=1")
        yield built


@pytest.fixture(autouse=True)
def through_r2(net):
    """Every fault is also mended, and the next test finds the path in use again."""
    net.r1.wait_for_share(net.r3, "to-r2", 0.9)
    yield
    for router in net.routers:
        eventually(lambda: warnings(router), lambda text: "avoid" not in text)
    net.r1.wait_for_share(net.r3, "to-r2", 0.9)


def warnings(router):
    return "\n".join(router.show()["warnings"])


def wait_for_warning(router, words):
    eventually(lambda: warnings(router), lambda text: words in text)


@contextmanager
def changed(router, command, undo):
    router.run(command)
    try:
        yield
    finally:
        router.run(undo)


def sysctl_off(router, name):
    return changed(router, f"sysctl -w {name}=0", f"sysctl -w {name}=1")


def filtered(router, chain, family="ip"):
    table = f"table {family} fault"
    rules = f"{table} {{ chain c {{ type filter hook {chain}; }}; }}"
    return changed(router, ["nft", rules], ["nft", f"delete {table}"])


def test_unequal_mtus_are_avoided_one_way_and_named(net):
    with changed(net.r2, "ip link set to-r1 mtu 1300", "ip link set to-r1 mtu 1500"):
        net.r1.wait_for_route(net.r3, "to-r3")
        wait_for_warning(net.r1, "to-r2: large packets to 198.18.0.2 (r2) are lost")
        assert "its MTU is 1300" in warnings(net.r1)
        assert net.r1.neighbor("to-r2")["losesLargePackets"]
        assert not net.r2.neighbor("to-r1")["losesLargePackets"]
        assert net.r1.pings(net.r3.address, "-s 1472 -M do")


def test_large_packets_lost_on_the_way_are_found_under_traffic(net):
    chain = "ingress device to-r1 priority 0; meta length > 1499 drop"
    with load(net.r1, net.r3, 0.3), filtered(net.r2, chain, "netdev"):
        net.r1.wait_for_route(net.r3, "to-r3")
        wait_for_warning(net.r1, "does not carry 1500 bytes")


@pytest.mark.parametrize(
    "name, remedy",
    [
        ("net.ipv4.ip_forward", "net.ipv4.conf.all.forwarding=1"),
        ("net.ipv4.conf.to-r1.forwarding", "net/ipv4/conf/to-r1/forwarding=1"),
    ],
)
def test_a_router_with_forwarding_off_is_avoided_and_named(net, name, remedy):
    with sysctl_off(net.r2, name):
        net.r1.wait_for_route(net.r3, "to-r3")
        wait_for_warning(net.r2, remedy)
        wait_for_warning(net.r1, "neighbor 198.18.0.2 (r2) does not forward IPv4")
        assert not net.r1.neighbor("to-r2")["forwardsIpv4"]
        assert net.r1.shares(net.r2).get("to-r2", 0) > 0.9
        eventually(lambda: net.r1.pings(net.r3.address))


def test_ipv6_forwarding_off_moves_only_ipv6(net):
    with sysctl_off(net.r2, "net.ipv6.conf.all.forwarding"):
        net.r1.wait_for_route(net.r3.address6, "to-r3")
        eventually(lambda: net.r1.pings(net.r3.address6))
        assert net.r1.shares(net.r3)["to-r2"] > 0.9


def test_a_drop_policy_is_avoided_and_named(net):
    with load(net.r1, net.r3, 0.3), filtered(net.r2, "forward priority 0; policy drop"):
        net.r1.wait_for_route(net.r3, "to-r3")
        wait_for_warning(net.r2, "The firewall does not forward IPv4")
        wait_for_warning(net.r1, "neighbor 198.18.0.2 (r2) does not forward IPv4")


def test_a_drop_policy_for_ipv6_is_found_by_a_ping_beside_ipv4_traffic(net):
    policy = filtered(net.r2, "forward priority 0; policy drop", "ip6")
    with policy, load(net.r1, net.r3, 0.3):
        eventually(lambda: net.r1.pings(net.r3.address6))
        wait_for_warning(net.r2, "The firewall does not forward IPv6")
        assert net.r1.shares(net.r3)["to-r2"] > 0.9


@pytest.mark.parametrize(
    "rules",
    ["policy accept; meta l4proto udp drop", "policy drop; meta l4proto udp accept"],
)
def test_a_filter_that_drops_some_traffic_moves_nothing(net, rules):
    with filtered(net.r2, f"forward priority 0; {rules}"), load(net.r1, net.r3, 0.3):
        throughout(
            lambda: net.r1.shares(net.r3),
            lambda shares: shares.get("to-r2", 0) > 0.9,
            seconds=4,
        )
        assert "avoid" not in warnings(net.r2)
