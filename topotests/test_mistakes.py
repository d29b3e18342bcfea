# SPDX-License-Identifier: GPL-2.0-or-later
"""
Mistakes and refusals cost no more than they must, and are named.

      r1 --- r2 --- r3       r2 - r3 has only IPv4 addresses
"""

from contextlib import contextmanager

import pytest
from testbed import ROUTER, Link, eventually, network, throughout

pytestmark = [pytest.mark.antd]

ODD_ONE, BYSTANDER = "198.18.50.0/24", "198.18.60.0/24"


def prepare(net):
    net.r3.run("sysctl -w net.ipv6.conf.to-r2.disable_ipv6=1")


@pytest.fixture(scope="module")
def net():
    links = [Link("r1 r2"), Link("r2 r3", families="4")]
    with network(__name__, links, prepare=prepare) as built:
        built.ipv4_only = {built.r3}
        yield built


@contextmanager
def odd_one_out(net, action, *lines):
    """r1's zebra treats one of r2's prefixes differently, and the other must not notice."""

    def bystander():
        return net.r1.ip("route", "show", BYSTANDER)

    net.r1.configure(f"ip prefix-list ODD seq 5 permit {ODD_ONE}")
    net.r1.configure(
        f"route-map IN {action} 10", "match ip address prefix-list ODD", *lines
    )
    net.r1.configure("route-map IN permit 20")
    with net.r1.configured(None, "ip protocol ant route-map IN"):
        with net.r2.configured(ROUTER, f"network {BYSTANDER}"):
            before = eventually(bystander)
            with net.r2.configured(ROUTER, f"network {ODD_ONE}"):
                eventually(lambda: net.r1.show(f"route {ODD_ONE}")["routes"])
                throughout(bystander, before.__eq__, seconds=2)
                assert ODD_ONE not in net.r1.ant_routes()
                yield
                assert bystander() == before
    net.r1.configure("no route-map IN")


def test_a_refusal_by_policy_is_final(net):
    with odd_one_out(net, "deny"):
        assert not net.r1.warning(ODD_ONE)


def test_only_the_route_that_the_kernel_refused_is_tried_again(net):
    source = "198.18.0.101"
    with odd_one_out(net, "permit", f"set src {source}"):
        eventually(lambda: net.r1.warning(ODD_ONE, "to-r2", "set src"))
        net.r1.run(f"ip address add {source}/32 dev lo")
        eventually(lambda: ODD_ONE in net.r1.ant_routes())
        eventually(lambda: not net.r1.warning(ODD_ONE))


@pytest.mark.parametrize(
    "address, cause", [("fe80::99", "IPv4"), ("198.19.2.2", "own address")]
)
@pytest.mark.parametrize("others", [[], ["ant-routing neighbor 198.19.2.3"]])
def test_a_useless_static_neighbor_is_named_and_does_no_harm(
    net, address, cause, others
):
    lost = net.r2.counter("neighborsLost")
    with net.r2.configured(
        "interface to-r3", *others, f"ant-routing neighbor {address}"
    ):
        eventually(lambda: net.r2.warning("to-r3", address, cause), seconds=10)
        assert net.r2.counter("neighborsLost") == lost
        net.r2.vtysh("clear ant-routing neighbor")
        eventually(lambda: net.r2.neighbor("to-r3").get("state") == "up")
    assert not net.r2.warning(address)


def test_sends_that_keep_failing_are_shown_and_logged(net):
    net.r1.vtysh("debug ant-routing packets")
    eventually(lambda: "bytes to ff02::114" in net.r1.output("antd"), seconds=15)
    net.r1.vtysh("no debug ant-routing packets")
    block = (
        "add table inet wall; add chain inet wall out { type filter hook output priority 0; };"
        "add rule inet wall out udp dport 1021 drop"
    )
    net.r1.run(["nft", block])
    try:
        eventually(lambda: net.r1.warning("to-r2", "not permitted", "firewall"))
        assert "to-r2: cannot send to" in net.r1.output("antd")
    finally:
        net.r1.run("nft delete table inet wall")
    eventually(lambda: not net.r1.warning("to-r2"))
