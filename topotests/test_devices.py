# SPDX-License-Identifier: GPL-2.0-or-later
"""
Devices and qdiscs that small kernels lack. One network serves all: emulation is slow.

      r1 = r2    links a and b, for netem
                 links red1 and red2, in the VRF device red
      r2 - r3    a WireGuard tunnel, over a link that does not run antd
"""

import json
import signal
from contextlib import ExitStack, contextmanager
from select import select

import pytest
from testbed import ROUTER, Link, eventually, load, network, throughout
from testbed.counts import Meter, ping
from testbed.gateways import bound
from testbed.relay import relay

pytestmark = [pytest.mark.antd, pytest.mark.debian_kernel]

LINKS = [
    Link("r1 r2", suffix="a"),
    Link("r1 r2", suffix="b"),
    Link("r1 r2", suffix="red1"),
    Link("r1 r2", suffix="red2"),
    Link("r2 r3", families="4", enabled=False),
]
SHARING = "show ant-routing load-sharing"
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
                f"ip address 198.19.99.{router.number}/31",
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


def test_the_kernel_times_the_hellos_in_a_vrf_device(net):
    source, target = (red_addresses(x)[0] for x in (net.r1, net.r2))

    def log_after_a_break():
        net.r1.attempt(f"ping -q -c 40 -i 0.05 -s 1000 -I red -I {source} {target}")
        net.r1.vtysh("debug ant-routing packets")
        with net.r1.deaf("to-r2red1"):
            net.r1.vtysh("show ant-routing")
        net.r1.vtysh("no debug ant-routing packets")
        return net.r1.output("antd")

    eventually(lambda: "red1: the kernel finds a hello late" in log_after_a_break())


def test_an_unnumbered_ipv4_link_in_a_vrf_device_carries_traffic(net):
    net.r1.run(f"ip link add bare type veth peer name bare netns {net.r2.gear.net.pid}")
    with ExitStack() as stack:
        for router, other in (net.r1, net.r2), (net.r2, net.r1):
            router.run(
                "sysctl -w net.ipv6.conf.bare.disable_ipv6=1"
                " && ip link set bare master red up"
                f" && ip address add {red_addresses(router)[0]} dev bare"
            )
            lines = ["interface bare", "ant-routing enable"]
            stack.enter_context(router.configured(*lines))
            for suffix in "red1", "red2":
                lines = [f"interface to-{other}{suffix}", "ant-routing cost 60000"]
                stack.enter_context(router.configured(*lines))
        for router, other in (net.r1, net.r2), (net.r2, net.r1):
            target = red_addresses(other)[0]
            eventually(lambda: red_routes(router).get(target), {"bare"}.__eq__)
        eventually(lambda: reaches_in_red(net.r1, net.r2))
    net.r1.run("ip link del bare")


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


def test_flows_are_sprayed(net):
    def spread():
        before = [net.r2.neighbor(f"to-r1{x}").get("sentPackets", 0) for x in "ab"]
        net.r3.run(
            f"ping -q -c 40 -i 0.01 -s 1000 -I {net.r3.address} {net.r1.address}"
        )
        after = [net.r2.neighbor(f"to-r1{x}").get("sentPackets", 0) for x in "ab"]
        return min(new - old for new, old in zip(after, before))

    with ExitStack() as stack:
        for name in "to-r1a", "to-r1b":
            slow = net.r2.configured(f"interface {name}", "ant-routing bandwidth 200")
            stack.enter_context(slow)
        stack.enter_context(net.r2.configured(ROUTER, "load-sharing per-packet"))
        eventually(spread, lambda fewest: fewest > 8)


def test_cake_holds_the_queue_of_a_shaped_tunnel(net):
    def shaper():
        return next(iter(net.r3.show()["shapers"]), {})

    def through_cake():
        qdiscs = json.loads(net.r3.run("tc -s -j qdisc show dev wg0"))
        return sum(x["packets"] for x in qdiscs if x["kind"] == "cake")

    with netem(net.r3, "to-r2", "rate 600kbit limit 40"):
        with net.r3.configured("interface wg0", "ant-routing shape"):
            with load(net.r3, net.r2, 1, flows=1):
                eventually(shaper, lambda x: 3e5 < x.get("rateBps", 0) < 6.2e5, 120)
                assert shaper()["queue"] == "cake"
                eventually(through_cake, lambda packets: packets > 50, 15)
    eventually(lambda: "a7d:" not in net.r3.run("tc qdisc show dev wg0"))


def test_flows_are_held_between_a_tunnel_and_a_cable_and_through_a_crash(net):
    def origins():
        """The server at which each flow arrives."""
        seen = []
        for flow in flows:
            flow.sendto(b"?", (shared, 9))
            seen += select(servers, [], [], 10)[0]
            seen[-1].recv(1)
        return seen

    def only_by(*interfaces):
        eventually(
            lambda: net.r2.shares(shared), lambda x: x and set(x) <= {*interfaces}
        )

    shared = "198.18.77.1"
    with ExitStack() as stack:
        for router in net.r1, net.r3:
            router.run(f"ip address add {shared}/32 dev lo")
            stack.callback(router.run, f"ip address del {shared}/32 dev lo")
        servers = [
            stack.enter_context(bound(x, shared, port=9)) for x in (net.r1, net.r3)
        ]
        flows = []
        net.r2.vtysh("write memory")
        for drained, left in (net.r3, ["to-r1a", "to-r1b"]), (net.r1, ["wg0"]):
            with drained.configured(ROUTER, "drain"):
                eventually(lambda: "several origins" in net.r2.vtysh(SHARING))
                only_by(*left)
                flows.append(stack.enter_context(bound(net.r2, net.r2.address)))
                # Holding begins a tick after the prefix is shared, with a flow's next packet.
                throughout(origins, servers[: len(flows)].__eq__)
        with net.r3.configured(ROUTER, "drain"):
            net.r2.stop("antd", signal.SIGKILL)
            net.r2.start("antd")
            only_by("to-r1a", "to-r1b")
            assert origins() == servers


@pytest.mark.parametrize("kind, subnet", [("gre", "198.19.80"), ("ipip", "198.19.81")])
def test_the_far_end_of_an_ip_tunnel_is_not_routed_into_one(net, kind, subnet):
    name, prefix = f"{kind}7", f"{subnet}.0/24"
    net.r2.run(
        "ip route add 198.19.80.0/23 dev to-r3"
        f" && ip link add {name} up type {kind} remote {subnet}.3"
        f" && ip address add 198.19.82.2 peer 198.19.82.3 dev {name}"
    )
    lines = (
        f"ant-routing {x}" for x in ("enable", "transport ipv4", "neighbor 198.19.82.3")
    )
    with net.r2.configured(f"interface {name}", *lines):
        with net.r3.configured(ROUTER, f"network {prefix}"):
            eventually(lambda: net.r2.warning(name, prefix, "held back"))
            assert "to-r3" in net.r2.run(f"ip route get {subnet}.3")
    net.r2.run(f"ip link del {name} && ip route del 198.19.80.0/23")


def test_wireguard_s_endpoint_is_not_routed_into_it(net):
    assert not net.r2.warning("held back")
    net.r2.run("ip route add 198.19.0.0/16 dev to-r3")
    net.r3.run("ip address add 198.19.77.3/24 dev to-r2")
    # r3 roams. An endpoint set at r2 would be undone by r3's next packet.
    near = net.r2.link_addresses["to-r3"]
    net.r3.run(f"ip route add {near} dev to-r2 src 198.19.77.3")

    def roam():
        """Each packet from r2 has r3 answer from the old address again."""
        net.r3.run(f"wg set wg0 peer $(wg show wg0 peers) endpoint {near}:51820")
        net.r3.pings(net.r2.address)
        return net.r2.run("wg show wg0 endpoints")

    eventually(roam, lambda endpoints: "198.19.77.3" in endpoints)
    eventually(lambda: net.r2.warning("wg0", "198.19.77.0/24", "held back"))
    eventually(lambda: net.r1.pings(net.r3.address))


@pytest.mark.parametrize("far, near", [("a", "b"), ("b", "a")])
def test_traffic_leaves_a_link_that_netem_delays(net, far, near):
    with netem(net.r1, f"to-r2{far}", "delay 100ms"):
        with load(net.r1, net.r2, mbit=0.1):
            net.r1.wait_for_share(net.r2, f"to-r2{near}", 0.9)


def assert_traffic_stays(net, interface, mbit):
    with load(net.r1, net.r2, mbit=mbit):
        net.r1.wait_for_share(net.r2, interface, 0.95)
        throughout(
            lambda: net.r1.shares(net.r2),
            lambda shares: shares.get(interface, 0) > 0.95,
            seconds=5,
        )
        return net.r1.interface(interface)


def test_a_delay_line_is_no_queue(net):
    with netem(net.r1, "to-r2a", "delay 100ms"), netem(net.r1, "to-r2b", "delay 200ms"):
        # A delay that rises is taken for a queue, until the old one is forgotten.
        net.r1.vtysh("clear ant-routing neighbor")
        for interface in "to-r2a", "to-r2b":
            eventually(lambda: net.r1.neighbor(interface).get("delayMs", 0) > 45)
        assert assert_traffic_stays(net, "to-r2a", 0.5)["queueDelayMs"] < 10


@contextmanager
def better_link(net, interface):
    with ExitStack() as stack:
        for other in "to-r2a", "to-r2b":
            cost = net.r1.configured(f"interface {other}", "ant-routing cost 60000")
            stack.enter_context(cost)
        for router in net.r1, net.r2:
            enable = router.configured(f"interface {interface}", "ant-routing enable")
            stack.enter_context(enable)
        yield


def test_the_speed_of_a_tap_is_not_believed(net):
    with ExitStack() as stack:
        for router, other in (net.r1, net.r2), (net.r2, net.r1):
            remote = other.link_addresses[f"to-{router}a"]
            stack.enter_context(relay(router, "tap", remote))
        stack.enter_context(better_link(net, "tap"))
        # An emulated relay does fall behind at times, so the traffic need not stay.
        with load(net.r1, net.r2, mbit=0.2):
            net.r1.wait_for_share(net.r2, "tap", 0.95)
            assert net.r1.interface("tap")["rateSource"] == "unknown"


def test_a_vlan_shares_the_sum_of_the_shapers_under_its_trunks_mq(net):
    queues = "numtxqueues 4 numrxqueues 4"
    net.r1.run(
        f"ip link add trunk up {queues} type veth"
        f" peer name trunk {queues} netns {net.r2.gear.net.pid}"
    )
    tbf = "tbf rate 250kbit burst 4k latency 100ms"
    batch = ["qdisc add dev trunk root handle 1: mq"]
    batch += [f"qdisc add dev trunk parent 1:{queue} {tbf}" for queue in range(1, 5)]
    net.r1.gear.net.cmd_raises("tc -batch -", stdin="\n".join(batch))
    for router in net.r1, net.r2:
        router.run(
            "ip link set trunk up && ip link add v5 link trunk up type vlan id 5"
        )
    with better_link(net, "v5"):
        row = assert_traffic_stays(net, "v5", 0.3)
        assert (row["trunk"], row["rateBps"]) == ("trunk", 1_000_000)
        assert net.r1.neighbor("v5")["sentPackets"] > 100
    net.r1.run("ip link del trunk")


def test_a_flowtable_under_a_vlan_does_not_make_the_link_look_slow(net):
    net.r1.run(
        f"ip link add low up type veth peer name low netns {net.r2.gear.net.pid}"
    )
    for router in net.r1, net.r2:
        router.run("ip link set low up && ip link add v6 link low up type vlan id 6")
    fast = "flowtable fast { hook ingress priority 0; devices = { low, wg0 }; }"
    chain = "chain on { type filter hook forward priority 0; meta l4proto tcp flow add @fast; }"
    with better_link(net, "v6"):
        net.r1.wait_for_share(net.r3, "v6", 0.95)
        net.r2.run(["nft", f"table inet quick {{ {fast}; {chain}; }}"])
        server = net.r3.gear.popen(["iperf3", "-s", "-1"])
        client = f"iperf3 -c {net.r3.address} -B {net.r1.address} -b 400k -l 1000 -t 4"
        eventually(lambda: net.r1.attempt(client)[0] == 0)
        server.wait(30)
        assert net.r1.neighbor("v6").get("capacitySource") != "data"
        assert "flowtable" in net.r2.interface("v6")["notCounted"]
        net.r2.run("nft delete table inet quick")
        eventually(lambda: "notCounted" not in net.r2.interface("v6"))
    net.r1.run("ip link del low")


def test_data_is_counted_on_clsact_and_nothing_is_left(net):
    def filters():
        return net.r3.run(
            "tc filter show dev wg0 ingress; tc filter show dev wg0 egress"
        )

    net.r3.stop("antd", signal.SIGKILL)
    net.r3.start("antd")
    net.r2.wait_for_route(net.r3, "wg0")
    eventually(lambda: net.r2.pings(net.r3.address))
    meter = Meter(net.r2, net.r3)
    ping(net.r2, net.r3.address, 5)
    meter.expect(5, 14 + 84)
    if filters():  # From Linux 6.6 there are none.
        assert filters().count(" handle ") == 2

    net.r3.stop("antd")
    assert "clsact" not in net.r3.run("tc qdisc show dev wg0")
    net.r3.start("antd")
