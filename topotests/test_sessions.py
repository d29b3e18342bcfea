# SPDX-License-Identifier: GPL-2.0-or-later
"""Live flows keep their gateway, in the network of testbed/gateways.py."""

import signal
import socket
from contextlib import ExitStack, contextmanager
from threading import Thread

import pytest
from testbed import eventually, load, throughout
from testbed.gateways import (
    COUNT,
    FAR,
    HOSTS,
    NEAR,
    SERVERS,
    both_families,
    bound,
    datagrams,
    drained,
    site,
    through_both,
    wait_for_both,
)

from tools.lab import links

pytestmark = [pytest.mark.antd]

# More than the table has room for, with the records of both directions.
FLOOD = 300_000


@pytest.fixture(scope="module")
def net():
    with site(__name__) as built:
        yield built


def unbroken(both):
    return [each.exchange() for each in both] == [0, 0]


def expired(net):
    lines = (x.run("nstat -asz IpInHdrErrors Ip6InHdrErrors") for x in net.routers)
    return sum(int(row.split()[1]) for text in lines for row in text.splitlines()[1:])


@pytest.mark.parametrize("name, other", [("r2", FAR), ("r4", NEAR)])
def test_a_drained_gateway_keeps_its_flows_and_gets_no_more(net, name, other):
    with through_both(net) as both, drained(net, getattr(net, name)):
        for each in both:
            assert set(each.open(COUNT)) <= set(other)


def test_a_router_keeps_its_own_sessions(net):
    own = net.r1, net.r1.at(net.r1.address6)
    with through_both(net, own) as both, drained(net, net.r2):
        assert unbroken(both)


def test_flows_stay_through_a_graceful_restart(net):
    with through_both(net) as both, drained(net, net.r2):
        with net.r1.ending("antd"):
            net.r1.vtysh("graceful-restart ant-routing")
        assert unbroken(both)
        net.r1.start("antd")
        eventually(lambda: not unbroken(both) or "is over" in net.r1.output("antd"))


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_flows_stay_through_a_plain_restart_and_a_crash(net, how):
    with through_both(net) as both, drained(net, net.r2):
        with both[0].chatting(0.05), both[1].chatting(0.05):
            net.r1.stop("antd", how)
            net.r1.start("antd")
            net.wait_until_reachable()


@pytest.mark.parametrize("name", ["r3", "r4"])
def test_flows_wait_for_a_router_on_their_way_that_restarts(net, name):
    router = getattr(net, name)
    with through_both(net) as both, both[0].chatting(0.05), both[1].chatting(0.05):
        router.run(
            f"kill {router.pid('antd')}; while kill -0 {router.pid('antd')}; do sleep 0.01; done;"
            " /usr/lib/frr/antd -d >/dev/null 2>&1"
        )
        wait_for_both(net)


def test_flows_take_another_link_to_the_same_router(net):
    with through_both(net) as both, drained(net, net.r2):
        for link in "to-r2", "to-r2b":
            with net.r1.link_down(link):
                eventually(lambda: net.r1.neighbor(link), lambda row: not row)
                assert unbroken(both)
            eventually(lambda: "sentPackets" in net.r1.neighbor(link))


@pytest.mark.parametrize("family", both_families)
def test_a_flow_includes_its_fragments(net, family):
    with datagrams(net, family) as sources:
        whole = sources()
        assert sources(4000) == whole
        with drained(net, net.r2):
            assert sources(4000) == whole


def transfer(sender, receiver):
    """Whether data in full-size packets gets across."""
    data = bytes(100_000)
    sending = Thread(target=sender.sendall, args=[data])
    sending.start()
    try:
        with receiver.makefile("rb") as stream:
            return stream.read(len(data)) == data
    finally:
        sending.join()


@contextmanager
def connections(client, source, server, address, target=None):
    """Pairs of sockets, and the address that the server sees for each."""
    with ExitStack() as stack:
        listener = stack.enter_context(bound(server, address, socket.SOCK_STREAM, 8080))
        listener.listen()
        made = []
        for _ in range(COUNT):
            near = stack.enter_context(bound(client, source, socket.SOCK_STREAM))
            near.connect((target or address, 8080))
            far, seen = listener.accept()
            far.settimeout(10)
            made.append((near, stack.enter_context(far), seen[0]))
        yield made


@contextmanager
def mtu(size, *ends):
    for router, interface in ends:
        router.run(f"ip link set {interface} mtu {size}")
    try:
        yield
    finally:
        for router, interface in ends:
            router.run(f"ip link set {interface} mtu 1500")


def forget_path_mtus(node):
    node.run("ip route flush cache; ip -6 route flush cache")


@pytest.mark.parametrize("family", both_families)
def test_an_icmp_error_leaves_by_the_gateway_of_its_flow(net, family):
    wait_for_both(net)
    with connections(net.r5, HOSTS[family], net.r6, SERVERS[family]) as made:
        with mtu(1300, (net.r1, "to-r5")), drained(net, net.r2):
            for near, far, _ in made:
                forget_path_mtus(net.r6)
                assert transfer(far, near)
    forget_path_mtus(net.r6)


@pytest.mark.parametrize("family", both_families)
def test_a_sender_learns_the_mtu_of_the_link_that_its_flow_is_held_on(net, family):
    with mtu(1300, (net.r1, "to-r3"), (net.r3, "to-r1")):
        with ExitStack() as stack:
            with drained(net, net.r2):
                ends = net.r5, HOSTS[family], net.r6, SERVERS[family]
                made = stack.enter_context(connections(*ends))
            with drained(net, net.r4):
                near, far, seen = made[0]
                assert seen in FAR and transfer(near, far)
    forget_path_mtus(net.r5)


@pytest.mark.parametrize("name, public", [("r2", NEAR), ("r4", FAR)])
@pytest.mark.parametrize("family", both_families)
def test_a_connection_is_answered_through_the_gateway_that_it_came_in_by(
    net, family, name, public
):
    gateway = getattr(net, name)
    rule = f"iifname to-r6 dnat {('ip', 'ip6')[family]} to {HOSTS[family]}"
    chain = f"chain in {{ type nat hook prerouting priority -100; {rule}; }}"
    gateway.run(["nft", f"table inet ports {{ {chain}; }}"])
    try:
        wait_for_both(net)
        ends = net.r6, SERVERS[family], net.r5, HOSTS[family], public[family]
        with connections(*ends) as made:
            assert all(transfer(far, near) for near, far, _ in made)
        assert all(net.r6.pings(public[family]) for _ in range(5))
    finally:
        gateway.run("nft delete table inet ports")


def test_flows_whose_way_reverses_are_not_held_in_a_loop(net):
    before = expired(net)
    with datagrams(net) as ipv4, datagrams(net, 1) as ipv6, net.r3.link_down("to-r4"):
        for sources in ipv4, ipv6:
            eventually(sources, lambda seen: seen and set(seen) <= set(NEAR))
    assert expired(net) == before


def test_a_flood_of_flows_breaks_no_session(net):
    # The gateways' conntrack is not under test.
    drop = "chain in { type filter hook prerouting priority -400; ip daddr 198.18.128.0/17 drop; }"
    for gateway in net.r2, net.r4:
        gateway.run(["nft", f"table ip flood {{ {drop}; }}"])
    with through_both(net) as both:
        with bound(net.r5, HOSTS[0]) as sender:
            for flow in range(FLOOD):
                for _ in range(2):
                    sender.sendto(b"", (f"198.18.128.{flow % 200}", 1024 + flow // 200))
        eventually(lambda: net.r1.warning("flow table is full"))
        with through_both(net), drained(net, net.r2):
            assert unbroken(both)
    for gateway in net.r2, net.r4:
        gateway.run("nft delete table ip flood")


def test_without_bpf_load_moves_no_flow(net):
    net.r1.stop("antd")
    for link in "to-r2", "to-r2b":
        net.r1.run(f"tc {links.shaper(link, 2)}")
    net.r1.start_without_bpf()
    eventually(lambda: len(net.r1.neighbors()), (3).__eq__)
    net.wait_until_reachable()
    assert "fixed weights" in eventually(
        lambda: net.r1.vtysh("show ant-routing load-sharing"),
        lambda x: "0.0.0.0/0 at" in x,
    )
    with load(net.r5.at(HOSTS[0]), net.r6.at(SERVERS[0]), mbit=0.1):
        throughout(lambda: net.r1.shares(SERVERS[0]), seconds=3)
    before = net.r1.shares(SERVERS[0])
    with load(net.r5.at(HOSTS[0]), net.r6.at(SERVERS[0]), mbit=8):
        throughout(lambda: net.r1.shares(SERVERS[0]), before.__eq__, seconds=4)
