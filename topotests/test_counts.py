# SPDX-License-Identifier: GPL-2.0-or-later
"""
The data that each end counts for a neighbour, which must agree exactly where nothing is lost.

      r1, r2, r3   share a segment
      r1 - r4      a shaper splits merged packets on the way
      r4 - r5      only a VXLAN tunnel, on a bridge at r5
      r4 - r6      only a tun tunnel
"""

import signal
from contextlib import ExitStack
from itertools import permutations

import pytest
from testbed import Link, eventually, load, network, throughout
from testbed.counts import Meter, counts, ping
from testbed.relay import relay

pytestmark = [pytest.mark.antd]

LINKS = [
    Link("r1 r2 r3"),
    Link("r1 r4"),
    Link("r4 r5", enabled=False),
    Link("r4 r6", enabled=False),
]


def prepare(net):
    net.r1.run("tc qdisc add dev to-r4 root tbf rate 200mbit burst 16k limit 20m")
    for router, other, name in (net.r4, net.r5, "vxlan"), (net.r5, net.r4, "port"):
        router.run(
            f"ip link add {name} up type vxlan id 7 dstport 4789"
            f" remote {other.link_addresses[f'to-{router}']}"
        )
    net.r5.run("ip link add bridge up type bridge && ip link set port master bridge")


@pytest.fixture(scope="module")
def net():
    with network(__name__, LINKS, prepare=prepare) as built, ExitStack() as relays:
        r4, r5, r6 = built.r4, built.r5, built.r6
        for router, other in (r4, r6), (r6, r4):
            remote = other.link_addresses[f"to-{router}"]
            relays.enter_context(relay(router, "tun", remote))
            router.run(f"ip address add 198.19.98.{router.number // 2}/31 dev tun")
        for router, name in (r4, "vxlan"), (r5, "bridge"), (r4, "tun"), (r6, "tun"):
            router.configure(f"interface {name}", "ant-routing enable")
        yield built


def detours(net):
    """For a moment after a start, a route may cross the segment's third router."""
    for router, other in permutations((net.r1, net.r2, net.r3), 2):
        (lan,) = other.ip("address", "show", "lan")
        for address in other.address, other.address6:
            _, route = router.attempt(f"ip route get {address}")
            if not any(f"via {each['local']} " in route for each in lan["addr_info"]):
                yield router, route


def wait_until_direct(net):
    """All at once, for the routes to a router that has crashed outlast it."""
    eventually(lambda: list(detours(net)), lambda found: not found)


@pytest.fixture(autouse=True)
def direct(converged, net):
    wait_until_direct(net)


def transfer(source, sink, address):
    server = sink.gear.popen(["iperf3", "-s", "-1"])
    own = source.address6 if ":" in address else source.address
    command = f"iperf3 -c {address} -B {own} -n 5M"
    eventually(lambda: source.attempt(command)[0] == 0)
    server.wait(10)


@pytest.mark.parametrize("ends", ["r1 r2", "r4 r5", "r5 r4", "r4 r6"])
def test_both_ends_count_ip_bytes_and_a_frame_header(net, ends):
    sender, receiver = (getattr(net, name) for name in ends.split())
    meter = Meter(sender, receiver)
    ping(sender, receiver.address, 10, "-s 120")
    ping(sender, receiver.address6, 10, "-s 100")
    meter.expect(20, 14 + 148)


def test_others_on_a_segment_do_not_count(net):
    meter = Meter(net.r1, net.r2)
    ping(net.r1, net.r3.address, 7)
    ping(net.r3, net.r2.address, 7)
    net.r1.run("ping -q -c 2 -i 0.01 ff02::1%lan")

    # A host behind r1's own port, and neighbour discovery.
    net.r1.run("ip link add guest link lan up type macvlan")
    net.r1.run("ip address add 2001:db8:1::99/64 dev guest nodad metric 2000")
    net.r1.run("ping -c 3 -i 0.01 -I guest 2001:db8:1::2")
    net.r1.run("ip link del guest")
    net.r2.run("ip -6 neighbor flush dev lan")

    ping(net.r1, net.r2.address, 5)
    meter.expect(5, 14 + 84)
    throughout(meter.read, ([(5, 5 * 98)] * 2).__eq__, seconds=1)


@pytest.mark.parametrize("family", ["address", "address6"])
def test_merged_packets_count_as_their_segments(net, family):
    meter = Meter(net.r1, net.r4)
    transfer(net.r1, net.r4, getattr(net.r4, family))
    sent, _ = eventually(meter.read, lambda ends: ends[0] == ends[1], seconds=20)
    assert sent[0] > 2000 and 1400 < sent[1] / sent[0] <= 1514


def test_what_a_queue_drops_is_sent_and_not_received(net):
    meter = Meter(net.r2, net.r3)
    # The queue drops hellos too, so a route of antd's might make a detour through r1.
    on_link = net.r3.at(net.r3.link_addresses["lan"])
    net.r2.run("tc qdisc add dev lan root tbf rate 1mbit burst 3k limit 6k")
    with load(net.r2, on_link, mbit=3) as count:
        eventually(meter.read, lambda ends: ends[0][0] > ends[1][0] + 100)
    net.r2.run("tc qdisc del dev lan root")
    expected = [(each, 1000 * each) for each in (count.sent, count.received)]
    eventually(meter.read, expected.__eq__, seconds=20)


def warns(router, words):
    return any(words in warning for warning in router.show()["warnings"])


def test_loss_beyond_the_router_is_measured_and_named(net):
    # Only large packets, so that hellos cannot tell.
    rule = "udp dport 4789 ip length > 900 numgen random mod 25 0 drop"
    chain = f"chain in {{ type filter hook input priority 0; {rule}; }}"
    net.r5.run(["nft", f"table ip lossy {{ {chain}; }}"])
    with load(net.r4, net.r5, mbit=2):
        # At one rate it might be a capacity.
        with load(net.r4, net.r5, mbit=2):
            eventually(lambda: net.r4.neighbor("vxlan").get("capacityBps", 0) > 3e6)
        eventually(
            lambda: net.r4.neighbor("vxlan"),
            lambda row: row["lossSource"] == "data" and 2 < row["lossPercent"] < 6,
        )
        assert net.r4.interface("vxlan")["lossSource"] == "data"
        # A stall of the machine looks like an overload, which silences the warning for 10 s.
        eventually(
            lambda: warns(
                net.r4, f"vxlan: the way to {net.r5.address} (r5) loses data"
            ),
            seconds=40,
        )
    net.r5.run("nft delete table ip lossy")


def test_a_bottleneck_beyond_the_router_is_measured_and_named(net):
    net.r5.run("tc qdisc add dev to-r4 root tbf rate 2mbit burst 4k limit 8k")
    with load(net.r5, net.r4, mbit=4):
        eventually(
            lambda: net.r5.interface("bridge"),
            lambda row: row.get("capacitySource") == "data"
            and 1.5e6 < row["capacityBps"] < 2.2e6,
        )
        eventually(
            lambda: warns(net.r5, f"bridge: the way to {net.r4.address} (r4) fills up")
        )
        assert " data " in net.r5.vtysh("show ant-routing neighbor")
    net.r5.run("tc qdisc del dev to-r4 root")


def test_a_new_mac_address_is_counted_anew(net):
    Meter(net.r1, net.r4)
    ping(net.r1, net.r4.address, 5)
    net.r4.run("ip link set to-r1 address 02:00:00:00:00:44")
    eventually(lambda: counts(net.r1, net.r4, "sent"), (0, 0).__eq__)
    eventually(lambda: counts(net.r4, net.r1, "received"), (0, 0).__eq__)
    meter = Meter(net.r1, net.r4)
    ping(net.r1, net.r4.address6, 5)
    meter.expect(5, 14 + 104)


def test_a_tunnel_with_room_for_other_peers_is_not_counted(net):
    Meter(net.r4, net.r6)
    with net.r4.configured("interface tun", "ip address 198.19.97.1/24"):
        eventually(lambda: counts(net.r4, net.r6, "sent"), (None, None).__eq__)
        assert "other peers" in net.r4.interface("tun")["notCounted"]


def test_tc_filters_keep_working_and_nothing_is_left(net):
    def hooks():
        return net.r3.run("tc qdisc show dev lan; tc filter show dev lan ingress")

    net.r3.stop("antd")
    assert "clsact" not in hooks()
    net.r3.run("tc qdisc add dev lan clsact")
    # Classic BPF as an action: drop frames of 1042 bytes, and end the list for the rest.
    code = "4,128 0 0 0,21 0 1 1042,6 0 0 2,6 0 0 0"
    net.r3.run(f"tc filter add dev lan ingress prio 2 bpf da bytecode '{code}'")
    before = hooks()

    net.r3.start("antd")
    # Once it counts, it has something to leave behind.
    Meter(net.r1, net.r3)
    net.r3.stop("antd", signal.SIGKILL)
    net.r3.start("antd")
    wait_until_direct(net)
    meter = Meter(net.r1, net.r3)
    ping(net.r1, net.r3.address, 5)
    meter.expect(5, 14 + 84)
    assert not net.r1.pings(net.r3.address, "-s 1000")

    net.r3.stop("antd")
    assert hooks() == before
    net.r3.start("antd")


def test_without_bpf_antd_routes_and_says_what_is_missing(net):
    net.r3.stop("antd")
    net.r3.start_without_bpf()
    eventually(lambda: warns(net.r3, "not measured: cannot load the BPF program"))
    with load(net.r1, net.r3, mbit=1):
        eventually(lambda: net.r1.reaches(net.r3))
        throughout(lambda: net.r3.neighbor("lan"), lambda row: "sentPackets" not in row)
        rows = net.r1.show("neighbor")["neighbors"]
        (row,) = (each for each in rows if each["routerId"] == net.r3.address)
        assert row["lossSource"] != "data" and row["lossPercent"] < 5
    net.r3.stop("antd")
    net.r3.start("antd")
