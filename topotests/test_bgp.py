# SPDX-License-Identifier: GPL-2.0-or-later
"""
Routes that resolve over ant routes.

      r2 === r1 --- r3       links of 4 Mbit/s; r2 and r3 announce customers over iBGP
"""

import re
from contextlib import contextmanager

import pytest
from testbed import Link, eventually, load, network, throughout

pytestmark = [pytest.mark.antd]

LINKS = [Link("r1 r2", 4), Link("r1 r2", 4, suffix="b"), Link("r1 r3", 4)]
BGP = "router bgp 64512"
CUSTOMER, CUSTOMER6, DUAL_HOMED = "203.0.113.1", "2001:db8:50::1", "203.0.113.2"
STATIC, OVER_BGP = "192.0.2.1", "192.0.2.2"


def speak_bgp(router, peers, addresses):
    lines = [BGP, "no bgp default ipv4-unicast", "no bgp network import-check"]
    for family, attribute in ("ipv4", "address"), ("ipv6", "address6"):
        neighbors = [f"neighbor {getattr(peer, attribute)}" for peer in peers]
        for setting in "remote-as internal", "update-source lo", "timers connect 1":
            lines += [f"{each} {setting}" for each in neighbors]
        lines += [f"address-family {family}", *(f"{x} activate" for x in neighbors)]
        own = [each for each in addresses if (":" in each) == (family == "ipv6")]
        lines += [f"network {x}/{128 if ':' in x else 32}" for x in own] + ["exit"]
    router.configure(*lines)
    for address in addresses:
        router.run(f"ip address add {address} dev lo")


@pytest.fixture(scope="module")
def net():
    daemons = dict.fromkeys(["r1", "r2", "r3"], ["bgpd"])
    with network(__name__, LINKS, daemons=daemons) as built:
        r1, r2, r3 = built.r1, built.r2, built.r3
        for router in r2, r3:
            router.configure(
                "ip prefix-list OWN deny 203.0.113.0/24 le 32",
                "ip prefix-list OWN permit any",
                "ipv6 prefix-list OWN deny 2001:db8:50::/48 le 128",
                "ipv6 prefix-list OWN permit any",
                "route-map OWN permit 10",
                "match ip address prefix-list OWN",
                "route-map OWN6 permit 10",
                "match ipv6 address prefix-list OWN",
                "router ant-routing",
                "redistribute ipv4 connected route-map OWN",
                "redistribute ipv6 connected route-map OWN6",
            )
        built.wait_until_reachable()
        speak_bgp(r1, [r2, r3], [])
        speak_bgp(r2, [r1], [CUSTOMER, CUSTOMER6, DUAL_HOMED])
        speak_bgp(r3, [r1], [DUAL_HOMED])
        r1.configure(
            "interface to-r2b",
            "ant-routing cost 30000",
            "exit",
            f"ip route {STATIC}/32 {r2.address}",
            f"ip route {OVER_BGP}/32 {CUSTOMER}",
        )
        yield built


def group(router, address):
    routes = router.ip("-6" if ":" in address else "-4", "route", "show", address)
    return routes[0].get("nhid") if routes else None


def wait_until_shared(net):
    def strays():
        wanted = dict.fromkeys([CUSTOMER, STATIC, OVER_BGP], net.r2.address)
        wanted[CUSTOMER6] = net.r2.address6
        ids = {x: (group(net.r1, x), group(net.r1, via)) for x, via in wanted.items()}
        return {x: pair for x, pair in ids.items() if not pair[0] or pair[0] != pair[1]}

    eventually(strays, lambda found: not found)
    eventually(lambda: {"to-r3"} < set(net.r1.shares(DUAL_HOMED)))


@contextmanager
def undisturbed(router):
    """zebra sends the kernel no route, and bgpd no message."""

    def counts():
        events = router.run(["vtysh", "-d", "bgpd", "-c", "show event cpu"])
        return (
            re.search(r"Route updates: *(\d+)", router.vtysh("show zebra dplane"))[1],
            re.search(r"(?m)^ *\d+ +[\d.]+ +(\d+) .* zclient_read$", events)[1],
        )

    before = counts()
    yield
    assert counts() == before


def traffic(router, target):
    return router.show(f"pheromone {target.address}")["destinations"][0]["trafficBps"]


@pytest.mark.parametrize("customer", [CUSTOMER, CUSTOMER6])
def test_traffic_to_a_customer_moves_the_weights_of_its_router(net, customer):
    source = net.r1.address6 if ":" in customer else net.r1.address
    wait_until_shared(net)
    net.r1.wait_for_route(customer, "to-r2")
    with undisturbed(net.r1), load(net.r1.at(source), net.r2.at(customer), mbit=5):
        eventually(lambda: traffic(net.r1, net.r2), lambda bps: bps > 3e6)
        eventually(
            lambda: net.r1.shares(customer).get("to-r2b", 0),
            lambda share: 0.1 < share < 0.45,
        )
        shown = net.r1.vtysh(
            f"show ip route {CUSTOMER}", f"show ipv6 route {CUSTOMER6}"
        )
        assert shown.count("to-r2b") == 2


def test_a_change_of_weights_is_not_redistributed(net):
    wait_until_shared(net)
    with net.r1.configured(BGP, "redistribute ant"):
        # The new member comes first, so that only weights change later.
        with load(net.r1, net.r2, mbit=5):
            net.r1.wait_for_share(net.r2, "to-r2b", 0.1)
            with undisturbed(net.r1):
                before = net.r1.shares(net.r2)["to-r2b"]
                with load(net.r1, net.r2, mbit=2):
                    net.r1.wait_for_share(net.r2, "to-r2b", min(before + 0.03, 0.4))


def test_multipath_follows_both_routers(net):
    def error():
        merged, alone = net.r1.shares(DUAL_HOMED), net.r1.shares(net.r2)
        wanted = {"to-r3": 0.5} | {name: share / 2 for name, share in alone.items()}
        return max(abs(merged.get(name, 0) - share) for name, share in wanted.items())

    wait_until_shared(net)
    with undisturbed(net.r1), load(net.r1, net.r2.at(DUAL_HOMED), mbit=9.5):
        for router in net.r2, net.r3:
            eventually(lambda: traffic(net.r1, router), lambda bps: bps > 3e6)
        net.r1.wait_for_share(DUAL_HOMED, "to-r2b", 0.05)
        eventually(error, lambda most: most < 0.01)


def test_routes_move_to_a_group_that_is_made_anew(net):
    wait_until_shared(net)
    old = group(net.r1, CUSTOMER)
    net.r1.run(f"ip nexthop delete id {old}")
    eventually(lambda: group(net.r1, CUSTOMER), lambda new: new not in (None, old))
    wait_until_shared(net)
    eventually(lambda: net.r1.pings(CUSTOMER))
    assert (
        "does not exist"
        in net.r1.attempt(net.r1.vtysh_command(f"show nexthop-group rib {old}"))[
            1
        ].lower()
    )


def test_routes_move_to_another_protocol_and_back(net):
    wait_until_shared(net)
    net.r1.wait_for_route(CUSTOMER, "to-r2")
    shared = group(net.r1, CUSTOMER)
    same_hop = f"ip route {net.r2.address}/32 {net.r2.link_addresses['to-r1']} to-r2"
    with net.r1.configured(None, same_hop):
        eventually(lambda: group(net.r1, CUSTOMER), lambda new: new != shared)
    wait_until_shared(net)


def test_a_route_that_cannot_share_the_group_follows_its_members(net):
    mixed = "192.0.2.3"
    gateways = net.r2.address, net.r3.link_addresses["to-r1"]
    with net.r1.configured(None, *(f"ip route {mixed}/32 {x}" for x in gateways)):
        net.r1.wait_for_route(mixed, "to-r2", "to-r3")
        with net.r1.configured("interface to-r2", "ant-routing cost 90000"):
            net.r1.wait_for_route(mixed, "to-r2b", "to-r3")
        net.r1.wait_for_route(mixed, "to-r2", "to-r3")


def test_routes_leave_with_their_router(net):
    wait_until_shared(net)
    old = group(net.r1, CUSTOMER)
    with net.r2.link_down("to-r1"), net.r2.link_down("to-r1b"):
        net.r1.wait_for_route(DUAL_HOMED, "to-r3")
        eventually(lambda: old not in (x["id"] for x in net.r1.ip("nexthop")))
        throughout(lambda: group(net.r1, CUSTOMER), lambda id: not id, seconds=1)
    wait_until_shared(net)


def test_weights_and_sources_without_kernel_groups(net):
    """Last, because the routes do not all return to their groups."""

    def route(address):
        return net.r1.ip("-6" if ":" in address else "-4", "route", "show", address)[0]

    def weights(address):
        return {x["dev"]: x["weight"] for x in route(address).get("nexthops", [])}

    def follows(address, via):
        return len(set(weights(address).values())) == 2 and weights(address) == weights(
            via
        )

    wait_until_shared(net)
    net.r1.configure(
        "no zebra nexthop kernel enable",
        f"ip prefix-list R2 permit {net.r2.address}/32",
        "route-map SOURCE permit 10",
        "match ip address prefix-list R2",
        f"set src {net.r1.address}",
        "route-map SOURCE permit 20",
        "exit",
        "ip protocol ant route-map SOURCE",
    )
    eventually(lambda: route(net.r2.address).get("prefsrc"))
    with load(net.r1, net.r2, mbit=5):
        eventually(lambda: follows(CUSTOMER, net.r2.address))
        eventually(lambda: follows(CUSTOMER6, net.r2.address6))
        assert route(net.r2.address)["prefsrc"] == net.r1.address
        assert "prefsrc" not in route(CUSTOMER)
