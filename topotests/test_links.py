# SPDX-License-Identifier: GPL-2.0-or-later
"""
Every kind of link. Each router hangs on one kind, so reaching it proves that kind.

      r1, r2, r3   share a segment
      r1 = r4      two parallel links, with the same link-local addresses on both
      r2 - r5      IPv4 only, with IPv6 turned off
      r3 - r6      IPv6 only, with MTU 1280
      r3 - r7      unnumbered
      r7 - r8      a VXLAN tunnel without multicast or a link-local address
      r2 - r9      IPv4 only, while r3 - r9 has both families
"""

import pytest
from testbed import ROUTER, Link, eventually, load, network
from tools.lab.links import shaper

pytestmark = [pytest.mark.antd]

LINKS = [
    Link("r1 r2 r3"),
    Link("r1 r4", 4, suffix="a"),
    Link("r1 r4", 4, suffix="b"),
    Link("r2 r5", families="4"),
    Link("r3 r6", families="6"),
    Link("r3 r7", families=""),
    Link("r7 r8", families="4", enabled=False),
    Link("r2 r9", families="4"),
    Link("r3 r9"),
]


def prepare(net):
    for ends in (net.r2, net.r5), (net.r3, net.r7), (net.r2, net.r9):
        for router, other in ends, ends[::-1]:
            router.run(f"sysctl -w net.ipv6.conf.to-{other}.disable_ipv6=1")
    for router, interface in (net.r3, "to-r6"), (net.r6, "to-r3"):
        router.run(f"ip link set {interface} mtu 1280")
    for router, other in (net.r1, net.r4), (net.r4, net.r1):
        for interface in f"to-{other}a", f"to-{other}b":
            router.run(f"ip -6 address flush dev {interface} scope link")
            router.run(f"ip address add fe80::{router.number}/64 dev {interface}")


def add_tunnel(router, other):
    router.run(
        f"ip link add tunnel type vxlan id 7 dstport 4789"
        f" remote {other.link_addresses[f'to-{router}']}"
        " && ip link set tunnel addrgenmode none multicast off up"
    )
    router.configure(
        "interface tunnel",
        f"ip address 198.19.99.{router.number}/24",
        "ant-routing enable",
        f"ant-routing neighbor 198.19.99.{other.number}",
    )


@pytest.fixture(scope="module")
def net():
    with network(__name__, LINKS, prepare=prepare) as built:
        for router, interface in (built.r3, "to-r7"), (built.r7, "to-r3"):
            router.configure(
                f"interface {interface}", f"ip address {router.address}/32"
            )
        add_tunnel(built.r7, built.r8)
        add_tunnel(built.r8, built.r7)
        built.ipv4_only = {built.r5, built.r7, built.r8}
        yield built


def test_several_routers_on_one_segment(net):
    expected = {(net.r1.address, "lan"), (net.r3.address, "lan")}
    eventually(net.r2.neighbors, expected.issubset)
    eventually(lambda: net.r2.reaches(net.r1) and net.r2.reaches(net.r3))


def test_a_link_without_ipv6_carries_only_ipv4(net):
    eventually(lambda: net.r1.pings(net.r5.address))
    assert net.r2.neighbor("to-r5")["address"] == net.r5.link_addresses["to-r2"]
    assert not net.r2.shares(net.r5.address6)


def test_ipv6_goes_round_a_link_without_it(net):
    net.r2.wait_for_route(net.r9, "to-r9")
    net.r2.wait_for_route(net.r9.address6, "lan")
    eventually(lambda: net.r2.reaches(net.r9))
    detail = net.r2.vtysh(f"show ant-routing route {net.r9.address6} detail")
    assert f"{net.r9.address}-ipv6" in detail and "link has no IPv6" in detail


def test_ipv4_is_routed_over_ipv6_next_hops(net):
    eventually(lambda: net.r1.reaches(net.r6))
    assert " via inet6 fe80:" in net.r3.run(f"ip route get {net.r6.address}")


def test_a_large_table_crosses_an_mtu_of_1280_unfragmented(net):
    prefixes = {f"2001:db8:ffff:{number:x}::/64" for number in range(1, 300)}
    batch = "".join(f"route add blackhole {each}\n" for each in prefixes)
    net.r6.gear.net.cmd_raises("ip -batch -", stdin=batch)
    with net.r6.configured(ROUTER, "redistribute ipv6 kernel"):
        eventually(net.r1.ant_routes, prefixes.issubset)
    counters = dict(
        row.split() for row in net.r6.run("cat /proc/net/snmp6").splitlines()
    )
    assert counters["Ip6FragCreates"] == "0"


def test_an_unnumbered_link(net):
    eventually(lambda: net.r1.pings(net.r7.address))
    assert net.r3.neighbor("to-r7")["address"] == net.r7.address


def test_a_tunnel_with_static_neighbors(net):
    net.r7.wait_for_route(net.r8, "tunnel")
    eventually(lambda: net.r1.pings(net.r8.address))


def test_an_interface_that_cannot_work_says_why(net):
    def status():
        return net.r8.interface("spare")["status"]

    with net.r8.configured("interface spare", "ant-routing enable"):
        eventually(status, "no such interface".__eq__)
        net.r8.run("ip link add spare type veth peer name far")
        net.r8.run("ip link set spare addrgenmode none up")
        eventually(status, "no carrier".__eq__)
        net.r8.run("ip link set far up")
        eventually(status, "no address".__eq__)
        net.r8.run("ip link set spare multicast off")
        eventually(status, lambda text: "needs ant-routing neighbor" in text)
    net.r8.run("ip link del spare")


def test_a_pattern_configures_interfaces_as_they_come_and_go(net):
    def add(name):
        net.r1.run(
            f"ip link add {name} up type veth peer name {name} netns {net.r4.gear.net.pid}"
        )
        net.r4.run(f"ip link set {name} up")

    def rates():
        rows = net.r1.show("interface")["interfaces"]
        heard = [x for x in rows if x["name"][:2] == "wg" and x.get("neighborCount")]
        return {x["name"]: x.get("rateBps", 0) // 1000 for x in heard}

    add("wg1")
    net.r4.configure("interface wg*", "ant-routing enable")
    net.r1.configure("interface wg*", "ant-routing enable", "ant-routing bandwidth 700")
    net.r1.configure(
        "interface wg2*", "ant-routing enable", "ant-routing bandwidth 800"
    )
    net.r1.configure("interface wg22", "ant-routing bandwidth 900")
    add("wg21")
    add("wg22")
    eventually(rates, {"wg1": 700, "wg21": 800, "wg22": 900}.__eq__, seconds=30)
    net.r1.run("ip link del wg1")
    net.r1.configure("no interface wg2*")
    eventually(rates, {"wg21": 700, "wg22": 900}.__eq__)
    net.r1.configure("interface wg*", "no ant-routing enable")
    eventually(rates, {}.__eq__)


def test_a_passive_interface_has_no_neighbor_and_is_announced(net):
    net.r4.configure(ROUTER, "no redistribute ipv4 connected")
    with net.r4.configured(
        "interface to-r1b", "ip address 198.19.44.1/24", "ant-routing passive"
    ):
        eventually(lambda: not net.r1.neighbor("to-r4b"))
        net.r1.wait_for_route("198.19.44.1", "to-r4a")
    net.r4.configure(ROUTER, "redistribute ipv4 connected")


def test_parallel_links_with_the_same_addresses_share_the_load(net):
    for interface in "to-r4a", "to-r4b":
        eventually(lambda: net.r1.neighbor(interface).get("address") == "fe80::4")
    with load(net.r1, net.r4, mbit=6):
        eventually(
            lambda: net.r1.shares(net.r4),
            lambda shares: len(shares) == 2 and min(shares.values()) > 0.3,
        )


@pytest.mark.parametrize("dear, cheap", [("to-r4a", "to-r4b"), ("to-r4b", "to-r4a")])
def test_a_cost_turns_traffic_away(net, dear, cheap):
    with net.r1.configured(f"interface {dear}", "ant-routing cost 500000"):
        with load(net.r1, net.r4, mbit=1):
            net.r1.wait_for_share(net.r4, cheap, 0.9)


def test_the_rate_comes_from_configuration_then_shaper_and_not_a_veth(net):
    def rate(interface):
        return net.r1.interface(interface).get("rateBps")

    assert net.r1.interface("lan")["rateSource"] == "unknown"
    eventually(lambda: rate("to-r4a") == 4_000_000)
    with net.r1.configured("interface to-r4a", "bandwidth 3"):
        eventually(lambda: rate("to-r4a") == 3_000_000)


def test_traffic_leaves_a_link_that_is_slower_than_configured(net):
    with net.r1.configured("interface to-r4a", "bandwidth 40"):
        net.r1.run(f"tc {shaper('to-r4a', 1)}")
        with net.r1.configured("interface to-r4b", "ant-routing cost 5000"):
            with load(net.r1, net.r4, mbit=3.5):
                net.r1.wait_for_share(net.r4, "to-r4b", 0.65)
    net.r1.run(f"tc {shaper('to-r4a', 4)}")
