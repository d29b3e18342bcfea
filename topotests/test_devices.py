# SPDX-License-Identifier: GPL-2.0-or-later
"""
Devices and qdiscs that small kernels lack. One network serves all: emulation is slow.

      r1 = r2    links a and b, for netem
                 links red1 and red2, in the VRF device red
      r2 - r3    a WireGuard tunnel, over a link that does not run antd
"""

from contextlib import contextmanager

import pytest
from testbed import ROUTER, Link, eventually, load, network

pytestmark = [pytest.mark.antd, pytest.mark.debian_kernel]

LINKS = [
    Link("r1 r2", suffix="a"),
    Link("r1 r2", suffix="b"),
    Link("r1 r2", suffix="red1"),
    Link("r1 r2", suffix="red2"),
    Link("r2 r3", families="4", enabled=False),
]
RED = f"{ROUTER} vrf red"


def red_addresses(router):
    return f"198.18.1.{router.number}", f"2001:db8:f::{router.number}"


def add_vrf(router, other):
    commands = [
        "link add red up type vrf table 10",
        f"link set to-{other}red1 master red",
        f"link set to-{other}red2 master red",
        *(f"address add {each} dev red" for each in red_addresses(router)),
    ]
    router.gear.net.cmd_raises("ip -batch -", stdin="\n".join(commands))


def add_tunnel(net):
    keys = {router: router.run("wg genkey").strip() for router in (net.r2, net.r3)}
    for router, other in (net.r2, net.r3), (net.r3, net.r2):
        router.run(
            "ip link add wg0 up type wireguard"
            f" && echo {keys[router]} | wg set wg0 listen-port 51820"
            f" private-key /dev/fd/0 peer $(echo {keys[other]} | wg pubkey)"
            f" endpoint {other.link_addresses[f'to-{router}']}:51820"
            " allowed-ips 0.0.0.0/0,::/0"
        )


def prepare(net):
    add_vrf(net.r1, net.r2)
    add_vrf(net.r2, net.r1)
    add_tunnel(net)


def enable_vrf(router):
    router.configure(RED, "redistribute ipv4 connected", "redistribute ipv6 connected")


@pytest.fixture(scope="module")
def net():
    with network(__name__, LINKS, prepare=prepare) as built:
        enable_vrf(built.r1)
        enable_vrf(built.r2)
        for router, other in (built.r2, built.r3), (built.r3, built.r2):
            router.configure(
                "interface wg0",
                f"ip address 198.19.99.{router.number}/24",
                "ant-routing enable",
                f"ant-routing neighbor 198.19.99.{other.number}",
            )
        built.ipv4_only = {built.r3}
        yield built


def red_routes(router):
    """The interfaces of each of antd's routes in the VRF's table."""
    return {
        route["dst"]: {hop.get("dev") for hop in route.get("nexthops", [route])}
        for family in ("-4", "-6")
        for route in router.ip(family, "route", "show", "vrf", "red", "proto", "199")
    }


def reaches_in_red(router, other):
    pings = (
        f"ping -c 1 -W 1 -I red -I {source} {target}"
        for source, target in zip(red_addresses(router), red_addresses(other))
    )
    return router.attempt(" && ".join(pings))[0] == 0


@contextmanager
def netem(router, interface, options):
    router.run(f"tc qdisc add dev {interface} root netem {options}")
    try:
        yield
    finally:
        router.run(f"tc qdisc del dev {interface} root")


def test_a_vrf_device_has_only_its_own_neighbors_and_routes(net):
    eventually(lambda: reaches_in_red(net.r1, net.r2))
    assert set(red_routes(net.r1)) == set(red_addresses(net.r2))
    assert net.r1.ant_routes().isdisjoint(red_addresses(net.r2))
    assert {interface for _, interface in net.r1.neighbors()} <= {"to-r2a", "to-r2b"}


@pytest.mark.parametrize("failed, other", [("red1", "red2"), ("red2", "red1")])
def test_a_route_in_a_vrf_device_leaves_a_failed_link(net, failed, other):
    with netem(net.r2, f"to-r1{failed}", "loss 100%"):
        eventually(
            lambda: list(red_routes(net.r1).values()), ([{f"to-r2{other}"}] * 2).__eq__
        )
        eventually(lambda: reaches_in_red(net.r1, net.r2))


def test_removing_the_instance_empties_only_the_vrf_device(net):
    eventually(lambda: red_routes(net.r1))
    net.r1.configure(f"no {RED}")
    eventually(lambda: not red_routes(net.r1) and not red_routes(net.r2))
    assert net.r1.reaches(net.r2)
    enable_vrf(net.r1)
    eventually(lambda: reaches_in_red(net.r1, net.r2))


def test_routes_cross_wireguard(net):
    net.r2.wait_for_route(net.r3, "wg0")
    eventually(lambda: net.r1.pings(net.r3.address))


def test_wireguard_s_endpoint_is_not_routed_into_it(net):
    assert not net.r2.warning("held back")
    net.r2.run("ip route add 198.19.0.0/16 dev to-r3")
    net.r3.run("ip address add 198.19.77.3/24 dev to-r2")
    net.r2.run("wg set wg0 peer $(wg show wg0 peers) endpoint 198.19.77.3:51820")
    eventually(lambda: net.r2.warning("wg0", "198.19.77.0/24", "held back"))
    eventually(lambda: net.r1.pings(net.r3.address))


@pytest.mark.parametrize("far, near", [("a", "b"), ("b", "a")])
def test_traffic_leaves_a_link_that_netem_delays(net, far, near):
    with netem(net.r1, f"to-r2{far}", "delay 100ms"):
        with load(net.r1, net.r2, mbit=0.1):
            net.r1.wait_for_share(net.r2, f"to-r2{near}", 0.9)
