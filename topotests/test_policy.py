# SPDX-License-Identifier: GPL-2.0-or-later
"""
What is announced and installed, and antd among other protocols.

      r2 --- r1 --- r3       links of 4 Mbit/s; r2 and r3 are also linked
             |
             r4              which also speaks OSPF and BGP with r1
"""

import json
from contextlib import ExitStack, contextmanager

import pytest
from testbed import ROUTER, Link, eventually, load, network, throughout

pytestmark = [pytest.mark.antd]

LINKS = [Link("r1 r2", 4), Link("r1 r3", 4), Link("r2 r3"), Link("r1 r4")]
PEERS = dict.fromkeys(["r1", "r4"], ["ospfd", "bgpd"])
PREFIX, INSIDE = "198.18.50.0/24", "198.18.50.1"
OTHER = "198.18.60.0/24"


@pytest.fixture(scope="module")
def net():
    with network(__name__, LINKS, daemons=PEERS) as built:
        yield built


def zebra_route(router, prefix, protocol):
    routes = router.gear.vtysh_cmd(f"show ip route {prefix} json", isjson=True)
    return next((x for x in routes.get(prefix, []) if x["protocol"] == protocol), {})


def wait_for_prefixes(router, *wanted):
    eventually(router.ant_routes, lambda have: have & {PREFIX, OTHER} == set(wanted))


@contextmanager
def section(router, header, *lines):
    router.configure(header, *lines)
    try:
        yield
    finally:
        router.configure(f"no {header}")


def static_routes(router):
    return router.configured(
        None, *(f"ip route {x} blackhole" for x in (PREFIX, OTHER))
    )


def only_prefix(router):
    return router.configured(None, f"ip prefix-list ONE seq 5 permit {PREFIX}")


@pytest.mark.parametrize("prefix", [PREFIX, "2001:db8:50::/48"])
def test_network(net, prefix):
    with net.r2.configured(ROUTER, f"network {prefix}"):
        eventually(lambda: prefix in net.r4.ant_routes())
    eventually(lambda: prefix not in net.r4.ant_routes())


def test_redistribute_with_a_route_map_that_changes(net):
    with static_routes(net.r2), only_prefix(net.r2):
        with section(net.r2, "route-map OUT permit 10", "set metric 77", "set tag 9"):
            with net.r2.configured(ROUTER, "redistribute ipv4 static route-map OUT"):
                wait_for_prefixes(net.r4, PREFIX, OTHER)
                route = zebra_route(net.r4, PREFIX, "ant")
                assert (route["metric"], route["tag"]) == (77, 9)
                net.r2.configure(
                    "route-map OUT permit 10", "match ip address prefix-list ONE"
                )
                wait_for_prefixes(net.r4, PREFIX)
            wait_for_prefixes(net.r4)


@pytest.mark.parametrize(
    "source, command, undo",
    [
        ("kernel", f"ip route add blackhole {PREFIX}", f"ip route del {PREFIX}"),
        (
            "local",
            f"ip address add {INSIDE}/24 dev lo",
            f"ip address del {INSIDE}/24 dev lo",
        ),
    ],
)
def test_redistribute_from_the_kernel(net, source, command, undo):
    wanted = INSIDE if source == "local" else PREFIX
    with net.r2.configured(ROUTER, f"redistribute ipv4 {source}"):
        net.r2.run(command)
        eventually(lambda: wanted in net.r4.ant_routes())
        net.r2.run(undo)
        eventually(lambda: wanted not in net.r4.ant_routes())


def test_redistribute_without_a_family_covers_each_that_has_no_line(net):
    def metrics():
        routes = net.r4.show("route")["routes"]
        return [x.get("metric") for x in routes if x["prefix"] in (PREFIX, prefix6)]

    prefix6 = "2001:db8:50::/48"
    routes = f"ip route {PREFIX} blackhole", f"ipv6 route {prefix6} blackhole"
    with net.r2.configured(None, *routes):
        with net.r2.configured(ROUTER, "redistribute static metric 5"):
            eventually(metrics, [5, 5].__eq__)
            assert " redistribute static metric 5\n" in net.r2.running_config()
            with net.r2.configured(ROUTER, "redistribute ipv6 static metric 6"):
                eventually(metrics, [5, 6].__eq__)


def test_redistribute_an_imported_table(net):
    net.r2.run(f"ip route add {PREFIX} dev to-r3 table 10")
    with net.r2.configured(None, "ip import-table 10"):
        with net.r2.configured(ROUTER, "redistribute ipv4 table"):
            wait_for_prefixes(net.r4, PREFIX)
        wait_for_prefixes(net.r4)
    net.r2.run("ip route flush table 10")


@pytest.mark.parametrize("name, direction", [("r2", "out"), ("r4", "in")])
def test_distribute_list(net, name, direction):
    router = getattr(net, name)
    with net.r2.configured(ROUTER, f"network {PREFIX}", f"network {OTHER}"):
        with only_prefix(router):
            with router.configured(
                ROUTER, f"distribute-list ipv4 prefix ONE {direction}"
            ):
                wait_for_prefixes(net.r4, PREFIX)
        wait_for_prefixes(net.r4, PREFIX, OTHER)


def test_the_origin_with_the_lowest_metric_wins_and_the_other_takes_over(net):
    def origin():
        return net.r1.shares(INSIDE) and zebra_route(net.r1, PREFIX, "ant").get(
            "metric"
        )

    with static_routes(net.r2), static_routes(net.r3):
        with net.r2.configured(ROUTER, "redistribute ipv4 static metric 20"):
            with net.r3.configured(ROUTER, "redistribute ipv4 static metric 10"):
                eventually(origin, lambda metric: metric == 10)
                net.r1.wait_for_share(INSIDE, "to-r3", 0.5)
            eventually(origin, lambda metric: metric == 20)
            net.r1.wait_for_share(INSIDE, "to-r2", 0.5)


@pytest.mark.parametrize(
    "prefix, line",
    [
        ("0.0.0.0/0", "default-information originate"),
        (PREFIX, "redistribute ipv4 static"),
    ],
)
def test_a_backup_with_a_floating_route_hands_back(net, prefix, line):
    """r4 is the client, and reaches the main origin, r2, through the backup, r1."""

    def metric():
        return zebra_route(net.r4, prefix, "ant").get("metric")

    def wait_for_main():
        eventually(metric, lambda x: x == 1, seconds=20)
        eventually(
            lambda: zebra_route(net.r1, prefix, "ant").get("installed"), seconds=20
        )

    uplink = f"ip route {prefix} blackhole"
    with net.r1.configured(None, f"{uplink} 200"):
        with net.r2.configured(ROUTER, f"{line} metric 1"):
            with net.r1.configured(ROUTER, f"{line} metric 100"):
                for _ in range(2):
                    eventually(metric, lambda x: x == 100)
                    with net.r2.configured(None, uplink):
                        wait_for_main()
                net.r1.configure(ROUTER, f"{line} metric 1")
                eventually(
                    lambda: net.r1.show(f"route {prefix}")["routes"][0].get("status")
                    == "local"
                )
                with net.r2.configured(None, uplink):
                    eventually(lambda: net.r1.warning(prefix, "higher metric"))


def test_default_information_needs_a_default_route_unless_always(net):
    with net.r2.configured(ROUTER, "default-information originate ipv4"):
        throughout(lambda: "default" not in net.r4.ant_routes(), seconds=1)
        with net.r2.configured(None, "ip route 0.0.0.0/0 blackhole"):
            eventually(lambda: "default" in net.r4.ant_routes())
        eventually(lambda: "default" not in net.r4.ant_routes())
    with net.r2.configured(ROUTER, "default-information originate ipv4 always"):
        eventually(lambda: "default" in net.r4.ant_routes())


def test_two_gateways_share_more_than_either_link_carries(net):
    def totals():
        queues = json.loads(net.r1.run("tc -s -j qdisc"))
        shapers = [each for each in queues if each["kind"] == "tbf"]
        return [sum(each[key] for each in shapers) for key in ("packets", "drops")]

    def share_dropped():
        """Of the next thousand packets. One link alone would drop a third."""
        sent, dropped = totals()
        return (eventually(totals, lambda x: x[0] > sent + 1000)[1] - dropped) / 1000

    with ExitStack() as stack:
        for gateway in net.r2, net.r3:
            # A local route answers for the address without announcing it.
            gateway.run(f"ip route add local {INSIDE} dev lo")
            stack.callback(gateway.run, f"ip route del local {INSIDE} dev lo")
            line = "default-information originate ipv4 always"
            stack.enter_context(gateway.configured(ROUTER, line))
        # Flows keep the gateway that they begin on.
        eventually(
            lambda: net.r1.shares(INSIDE),
            lambda shares: len(shares) == 2 and min(shares.values()) > 0.33,
        )
        with load(net.r4, net.r2.at(INSIDE), mbit=6):
            eventually(share_dropped, lambda share: share < 0.1)
            with net.r1.configured(ROUTER, "maximum-paths 1"):
                eventually(lambda: len(net.r1.shares(INSIDE)) == 1)
        with net.r2.link_down("to-r1"):
            net.r1.wait_for_route(INSIDE, "to-r3")
            eventually(lambda: net.r4.pings(INSIDE))


def test_a_withdrawn_prefix_falls_back_to_a_covering_route_without_a_loop(net):
    def expired():
        counters = (r.run("nstat -asz IpInHdrErrors").split()[2] for r in net.routers)
        return sum(map(int, counters))

    net.r2.run(f"ip route add local {INSIDE} dev lo")
    before = expired()
    with net.r4.configured(None, "ip route 198.18.48.0/20 blackhole"):
        with net.r4.configured(ROUTER, "redistribute ipv4 static"):
            with load(net.r3, net.r2.at(INSIDE), mbit=2):
                with net.r2.configured(ROUTER, f"network {PREFIX}"):
                    net.r4.wait_for_route(INSIDE, "to-r1")
                    wait_for_prefixes(net.r3, PREFIX)
                net.r1.wait_for_route(INSIDE, "to-r4")
                wait_for_prefixes(net.r4)
    net.r2.run(f"ip route del local {INSIDE} dev lo")
    assert expired() == before


def test_distance_decides_against_a_static_route(net):
    def status():
        return net.r4.show(f"route {PREFIX}")["routes"][0]["status"]

    with net.r2.configured(ROUTER, f"network {PREFIX}"):
        with net.r4.configured(None, f"ip route {PREFIX} blackhole 150"):
            wait_for_prefixes(net.r4, PREFIX)
            with net.r4.configured(ROUTER, "distance 200"):
                wait_for_prefixes(net.r4)
                eventually(status, "overridden".__eq__, seconds=10)
            wait_for_prefixes(net.r4, PREFIX)
            eventually(status, "installed".__eq__)


def test_a_preferred_source_address(net):
    def source():
        return net.r4.ip("route", "get", net.r2.address)[0]["prefsrc"]

    assert source() == net.r4.link_addresses["to-r1"]
    with section(net.r4, "route-map SOURCE permit 10", f"set src {net.r4.address}"):
        with net.r4.configured(None, "ip protocol ant route-map SOURCE"):
            eventually(source, net.r4.address.__eq__)


@contextmanager
def ospf(net):
    lines = "area 0", "network point-to-point", "hello-interval 1"
    with ExitStack() as stack:
        for router, interface in (net.r1, "to-r4"), (net.r4, "to-r1"):
            stack.enter_context(section(router, "router ospf"))
            router.configure(f"interface {interface}", *(f"ip ospf {x}" for x in lines))
        yield "router ospf"


@contextmanager
def bgp(net):
    with ExitStack() as stack:
        for router, other in (net.r1, net.r4), (net.r4, net.r1):
            peer = f"neighbor {other.address}"
            lines = f"{peer} remote-as internal", f"{peer} timers connect 1"
            lines += (f"{peer} update-source lo",)
            stack.enter_context(section(router, "router bgp 64512", *lines))
        yield "router bgp 64512"


@pytest.mark.parametrize("protocol", [ospf, bgp])
def test_redistribution_in_both_directions(net, protocol):
    name = protocol.__name__
    with protocol(net) as header, static_routes(net.r4):
        net.r1.configure(header, "redistribute ant")
        eventually(lambda: zebra_route(net.r4, f"{net.r2.address}/32", name))
        net.r4.configure(header, "redistribute static")
        with net.r1.configured(ROUTER, f"redistribute ipv4 {name}"):
            wait_for_prefixes(net.r2, PREFIX, OTHER)


@pytest.mark.parametrize("protocol", [ospf, bgp])
def test_a_redistributed_route_leaves_a_next_hop_that_has_failed(net, protocol):
    """OSPF passes the next hop on as its forwarding address, and BGP as NEXT_HOP."""
    target = f"{net.r2.address}/32"

    def passed_on():
        if protocol is bgp:
            return net.r4.vtysh(f"show bgp ipv4 {target}")
        return net.r4.vtysh(f"show ip ospf database external {net.r2.address}")

    with protocol(net) as header, ExitStack() as stack:
        for interface in ("to-r2", "to-r3") if protocol is ospf else ():
            stack.enter_context(
                net.r1.configured(f"interface {interface}", "ip ospf area 0")
            )
        with net.r1.configured("interface to-r3", "ant-routing cost 50000"):
            net.r1.wait_for_route(net.r2, "to-r2")
            net.r1.configure(header, "redistribute ant")
            eventually(passed_on, lambda x: net.r2.link_addresses["to-r1"] in x)
            # With its carrier up, so that the group keeps its id.
            with net.r1.deaf("to-r2"):
                net.r1.wait_for_route(net.r2, "to-r3")
                other = net.r3.link_addresses["to-r1"]
                eventually(passed_on, lambda x: other in x, seconds=20)


@pytest.mark.parametrize(
    "default, gateway, outside",
    [
        ("0.0.0.0/0", "192.0.2.1", INSIDE),
        ("::/0", "2001:db8:77::1", "2001:db8:50::1"),
    ],
)
def test_a_default_route_that_loses_to_a_dhcp_clients(net, default, gateway, outside):
    def status():
        return net.r4.show(f"route {default}").get("routes", [{}])[0].get("status")

    def expect(wanted, interface):
        eventually(lambda: f" dev {interface} " in net.r4.attempt(lookup)[1])
        eventually(status, wanted.__eq__, seconds=10)
        warning = net.r4.warning("Interface lease", default)
        assert bool(warning) == (wanted == "overridden")
        return warning

    lookup = f"ip route get {outside}"
    route = f"{default} via {gateway} dev lease onlink proto dhcp metric"
    with ExitStack() as stack:
        net.r4.run("ip link add lease type veth peer name server")
        stack.callback(net.r4.run, "ip link del lease")
        net.r4.run("ip link set lease up && ip link set server up")
        net.r4.run("ip address add 192.0.2.2/24 dev lease")
        line = "default-information originate always"
        stack.enter_context(net.r2.configured(ROUTER, line))
        expect("installed", "to-r1")
        net.r4.run(f"ip route add {route} 1024")
        advised = expect("overridden", "lease").split()[-1]
        net.r4.run(f"ip route add {route} {advised} && ip route del {route} 1024")
        expect("installed", "to-r1")
        if default == "0.0.0.0/0":
            # zebra forgets a route without a carrier, but the kernel still follows it.
            net.r4.run(f"ip route add {route} 10")
            eventually(lambda: not net.r4.ip("route", "show", default, "proto", "199"))
            net.r4.run("sysctl -w net.ipv4.conf.all.ignore_routes_with_linkdown=0")
            net.r4.run("ip link set server down")
            eventually(lambda: net.r4.ip("route", "show", default, "proto", "199"))
            eventually(status, "overridden".__eq__, seconds=10)


def test_a_bgp_route_resolves_over_an_ant_route(net):
    with bgp(net) as header, static_routes(net.r4):
        net.r4.configure(header, "redistribute static")
        net.r1.wait_for_route(INSIDE, "to-r4")
        hop = zebra_route(net.r1, PREFIX, "bgp")["nexthops"][0]
        assert hop["ip"] == net.r4.address and hop["recursive"]
