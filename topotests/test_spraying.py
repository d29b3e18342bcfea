# SPDX-License-Identifier: GPL-2.0-or-later
r"""
load-sharing per-packet and real-time packets, on r1 alone.

    r4 --- r1 ------ r2        r4 is a host
             \      /
              + r3 +
"""

import signal
import socket
from contextlib import contextmanager

import pytest
from testbed import ROUTER, Link, eventually, load, network, throughout
from testbed.programs import hooked_interfaces
from testbed.traffic import marked_flood

from tools.lab.links import shaper
from tools.lab.sessions import MASQUERADE
from tools.lab.udp import inside

pytestmark = [pytest.mark.antd]

LINKS = [
    Link("r1 r2", 10),
    Link("r1 r3", 10),
    Link("r3 r2"),
    Link("r1 r4", enabled=False),
]
PER_PACKET = "load-sharing per-packet"
POLICIES = " ".join(f"net.{x}.fib_multipath_hash_policy" for x in ("ipv4", "ipv6"))
BURST = 100
EF = 46 << 2
WAYS = "to-r2", "to-r3"
HOST = "198.19.4.4"
SUBSCRIBER_TREE = f"""
    qdisc replace DEV root handle 1: htb default 9
    class add DEV parent 1: classid 1:9 htb rate 9mbit
    class add DEV parent 1: classid 1:2 htb rate 1mbit
    qdisc add DEV parent 1:2 pfifo limit 10
    filter add DEV parent 1: protocol ip u32 match ip src {HOST} flowid 1:2
"""


@pytest.fixture(scope="module")
def net():
    with network(__name__, LINKS) as built:
        built.routers = [built.r1, built.r2, built.r3]
        built.r4.configure(
            "ip route 0.0.0.0/0 198.19.4.1", "ipv6 route ::/0 2001:db8:4::1"
        )
        for router in built.routers:
            router.configure(ROUTER, "timers probe-interval 0")
        yield built


def udp_socket(node, address):
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    return inside(node.namespace, lambda: socket.socket(family, socket.SOCK_DGRAM))


def burst_of(net, sender, target):
    """A probe of how many packets of one flow take each way."""

    def counts():
        rows = net.r1.show("neighbor").get("neighbors", [])
        sent = {row["interface"]: row.get("sentPackets", 0) for row in rows}
        return [sent.get(way, 0) for way in WAYS]

    def burst():
        before = counts()
        for _ in range(BURST):
            sender.sendto(bytes(500), target)
        return sorted(new - old for new, old in zip(counts(), before))

    return burst


@contextmanager
def flow(net, address, tos=0):
    with udp_socket(net.r4, address) as sender:
        if ":" in address:
            sender.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_TCLASS, tos)
        else:
            sender.setsockopt(socket.IPPROTO_IP, socket.IP_TOS, tos)
        yield burst_of(net, sender, (address, 9))


def is_sprayed(counts):
    return counts[0] > BURST / 4


def is_whole(counts):
    return counts[0] < BURST / 10 and counts[1] >= BURST


@pytest.mark.parametrize("family", ["address", "address6"])
def test_one_flow_takes_both_ways_and_is_shown(net, family):
    address = getattr(net.r2, family)
    with flow(net, address) as burst:
        eventually(burst, is_whole)
        with net.r1.configured(ROUTER, PER_PACKET):
            eventually(burst, is_sprayed)
            rows = net.r1.show("load-sharing")["destinations"]
            assert {x["destination"]: x["sharing"] for x in rows}[
                net.r2.address
            ] == "per packet"

            def ways():
                burst()
                rows = net.r1.show("flows")["flows"]
                mine = (x for x in rows if x["destination"] == address)
                return {hop["interface"] for x in mine for hop in x["hops"]}

            eventually(ways, lambda seen: seen == set(WAYS))
            assert "to-r3" in net.r1.vtysh("show ant-routing flows")
        eventually(burst, is_whole)


@pytest.mark.parametrize("family", ["address", "address6"])
def test_real_time_packets_are_never_sprayed(net, family):
    address = getattr(net.r2, family)
    with flow(net, address) as plain, flow(net, address, EF) as marked:
        with net.r1.configured(ROUTER, PER_PACKET):
            eventually(plain, is_sprayed)
            for _ in range(5):
                eventually(marked, is_whole, seconds=5)


def test_a_subscribers_sprayed_packets_do_not_make_a_link_look_slow(net):
    def rows():
        return [net.r1.neighbor(way) for way in WAYS]

    def have_their_rates(rows):
        return all(row["capacityBps"] > 5e6 for row in rows)

    try:
        for way in WAYS:
            batch = SUBSCRIBER_TREE.replace("DEV", f"dev {way}")
            net.r1.gear.net.cmd_raises("tc -batch -", stdin=batch)
        eventually(rows, have_their_rates)
        before = [row["sentPackets"] for row in rows()]
        with net.r1.configured(ROUTER, PER_PACKET):
            with load(net.r4.at(HOST), net.r2, mbit=14, flows=1):
                eventually(
                    lambda: [x["sentPackets"] - n for x, n in zip(rows(), before)],
                    lambda sent: min(sent) > 500,
                )
                throughout(rows, have_their_rates)
    finally:
        for way in WAYS:
            net.r1.run(f"tc qdisc del dev {way} root; tc {shaper(way, 10)}")


def test_the_papers_algorithms_spray_by_their_weights(net):
    def thin():
        before = sent()
        net.r4.run(f"ping -q -c 40 -i 0.01 -s 16 {net.r2.address}")
        return sent() - before

    def sent():
        return net.r1.neighbor("to-r3")["sentPackets"]

    with flow(net, net.r2.address) as burst:
        with net.r1.configured(ROUTER, PER_PACKET, "algorithm uniform"):
            eventually(burst, lambda counts: counts[0] > 2)
            eventually(thin, lambda count: 2 < count < 38)


def test_real_time_packets_leave_a_link_that_one_flow_has_filled(net):
    def way():
        net.r4.attempt(f"ping -q -c 5 -i 0.02 -W 1 -Q {EF} {net.r2.address}")
        rows = net.r1.show("load-sharing")["destinations"]
        row = next(x for x in rows if x["destination"] == net.r2.address)
        return row.get("realtimeInterface")

    def round_trip(tos):
        command = f"ping -q -c 10 -i 0.02 -W 1 -Q {tos} {net.r2.address}"
        words = net.r4.attempt(command)[1].split("/")
        return float(words[-3]) if len(words) > 4 else 1000

    # The router's own packets to the link's address can take no other way.
    near = net.r1.at(net.r1.link_addresses["to-r2"])
    with marked_flood(near, net.r2.at(net.r2.link_addresses["to-r1"]), 14):
        eventually(way, lambda name: name == "to-r3")
        eventually(lambda: round_trip(EF), lambda ms: ms < 10)


@pytest.mark.parametrize("family", [0, 1])
def test_replies_are_sprayed_by_a_router_that_masquerades(net, family):
    client = (net.r2.address, net.r2.address6)[family]
    server = ("198.19.4.4", "2001:db8:4::4")[family]
    net.r1.run(["nft", MASQUERADE.format(interface="to-r4")])
    route = f"{('ip', 'ipv6')[family]} route {server}/{(32, 128)[family]}"
    via = ("198.19.1.1", "2001:db8:1::1")[family]
    with udp_socket(net.r2, client) as near, udp_socket(net.r4, server) as far:
        near.bind((client, 0))
        far.bind((server, 0))
        far.settimeout(10)
        with net.r1.configured(ROUTER, PER_PACKET), net.r2.configured(
            None, f"{route} {via}"
        ):
            near.sendto(b"?", far.getsockname())
            public = far.recvfrom(1)[1]
            assert public[0] != client
            eventually(burst_of(net, far, public), is_sprayed)
    net.r1.run("nft flush ruleset")


@pytest.mark.parametrize("selector", ["iif to-r4", "fwmark 0x100/0x3f00"])
@pytest.mark.parametrize("family", ["4", "6"])
def test_what_a_policy_rule_routes_is_not_sprayed(net, family, selector):
    address = net.r2.address if family == "4" else net.r2.address6
    via = "198.19.1.2" if family == "4" else "2001:db8:1::2"
    chain = "type filter hook prerouting priority 0; udp dport 9 meta mark set 0x100"
    net.r1.run(["nft", f"table inet own {{ chain in {{ {chain}; }}; }}"])
    net.r1.run(f"ip -{family} route add default via {via} table 100")
    with flow(net, address) as burst, net.r1.configured(ROUTER, PER_PACKET):
        eventually(burst, is_sprayed)
        net.r1.run(f"ip -{family} rule add {selector} lookup 100")
        eventually(burst, is_whole)
        throughout(burst, is_whole, seconds=1)
        net.r1.run(f"ip -{family} rule del {selector} lookup 100")
        eventually(burst, is_sprayed)
    net.r1.run(f"nft flush ruleset; ip -{family} route flush table 100")


def test_neither_the_hash_policy_nor_other_interfaces_are_touched(net):
    with flow(net, net.r2.address) as burst, net.r1.configured(ROUTER, PER_PACKET):
        eventually(burst, is_sprayed)
        assert hooked_interfaces(net.r1) == set(WAYS)
        net.r1.stop("antd", signal.SIGKILL)
        assert net.r1.run(f"sysctl -n {POLICIES}").split() == ["3", "3"]
        net.r1.start("antd")
        eventually(burst, is_sprayed)
        net.r1.stop("antd")
        assert not hooked_interfaces(net.r1)
        net.r1.start_without_bpf()
        eventually(lambda: net.r1.warning("not per packet", "BPF"))
    net.r1.stop("antd")
    net.r1.start("antd")


@pytest.mark.parametrize("family", ["address", "address6"])
@pytest.mark.parametrize("bpf", [False, True])
def test_data_with_the_highest_hop_limit_is_sampled(net, family, bpf):
    def flows():
        net.r1.run(f"ping -q -c 20 -i 0.01 -t 255 {address}")
        return {row["destination"] for row in net.r1.show("flows")["flows"]}

    address = getattr(net.r3, family)
    net.r1.stop("antd")
    net.r1.start("antd") if bpf else net.r1.start_without_bpf()
    net.wait_until_reachable()
    assert eventually(flows) == {address}
