# SPDX-License-Identifier: GPL-2.0-or-later
"""With two gateways, what the operator and other programs have set up still stands."""

from contextlib import contextmanager

import pytest
from testbed import ROUTER, eventually, throughout
from testbed.gateways import (
    COUNT,
    HOSTS,
    NEAR,
    SERVERS,
    both_families,
    datagrams,
    drained,
    site,
    through_both,
    wait_for_both,
)
from testbed.programs import hooked_interfaces

from tools.lab.sessions import sessions, tcp_socket

pytestmark = [pytest.mark.antd]

# r2, as r1 sees it.
VIA_NEAR = "198.19.1.2", "2001:db8:1::2"
MARKING = (
    "table inet own {{ chain in {{ type filter hook prerouting priority 0; {}; }}; }}"
)


@pytest.fixture(scope="module")
def net():
    with site(__name__) as built:
        yield built


@contextmanager
def added(router, kind, *texts):
    """Rules or routes during the block. One text serves both families."""
    commands = [f"ip -{x} {kind} {{}} {text}" for x, text in zip("46", texts * 2)]
    router.run(" && ".join(each.format("add") for each in commands))
    try:
        yield
    finally:
        router.run(" && ".join(each.format("del") for each in commands))


@contextmanager
def ruleset(router, text):
    router.run(["nft", text])
    try:
        yield
    finally:
        router.run("nft flush ruleset")


def test_there_are_no_rules_tables_or_sysctls_of_antd_s(net):
    """So a saved firewall loads at boot, and systemd-networkd has nothing to delete."""
    shown = (
        "ip rule; ip -6 rule; nft list ruleset; sysctl -a -r multipath_hash_policy;"
        " ip route show table all | grep 'table [0-9]' || true"
    )
    with through_both(net):
        assert net.r1.run(shown) == net.r5.run(shown)


@pytest.mark.parametrize("family", both_families)
def test_a_rule_that_prohibits_is_obeyed(net, family):
    """The first rule that is added without a priority gets this one."""
    guests = net.r3.address, net.r3.address6
    rules = (f"pref 32765 iif to-r5 to {each} prohibit" for each in guests)
    with through_both(net), added(net.r1, "rule", *rules):
        with tcp_socket(net.r3, guests[family]) as server:
            server.bind((guests[family], 0))
            server.listen()
            with tcp_socket(net.r5, HOSTS[family]) as client:
                client.settimeout(1)
                assert client.connect_ex(server.getsockname()) != 0


def test_the_local_table_may_come_last(net):
    with added(net.r1, "rule", "pref 32765 lookup local"):
        net.r1.run("ip rule del pref 0 && ip -6 rule del pref 0")
        try:
            lost = net.r1.counter("neighborsLost")
            for host, own in zip(HOSTS, (net.r1.address, net.r1.address6)):
                with sessions(net.r5.at(host), net.r1.at(own)) as each:
                    each.open(COUNT)
                    assert not each.broken
            with through_both(net):
                throughout(lambda: net.r1.counter("neighborsLost"), lost.__eq__)
        finally:
            net.r1.run(
                "ip rule add pref 0 lookup local; ip -6 rule add pref 0 lookup local"
            )


def test_another_program_s_rule_on_marks_meets_no_packet(net):
    with added(net.r1, "rule", "fwmark 0x100/0x3f00 blackhole"), added(
        net.r1, "rule", "fwmark 0x200/0x3f00 blackhole"
    ):
        with through_both(net), drained(net, net.r2):
            pass


def test_a_flow_that_the_firewall_marks_is_held_all_the_same(net):
    with ruleset(net.r1, MARKING.format("meta mark set 0x10")):
        with added(net.r1, "rule", "fwmark 0x100/0x3f00 blackhole"):
            with through_both(net) as both, drained(net, net.r2):
                assert [each.exchange() for each in both] == [0, 0]


@pytest.mark.parametrize(
    "selector", ["iif to-r5", "ipproto udp", "fwmark 0x100/0x3f00"]
)
@pytest.mark.parametrize("family", both_families)
def test_a_new_rule_takes_live_flows_too(net, family, selector):
    routes = (f"{to} via {via} table 100" for to, via in zip(SERVERS, VIA_NEAR))
    with ruleset(net.r1, MARKING.format("iifname to-r5 meta mark set 0x100")):
        with datagrams(net, family) as sources, added(net.r1, "route", *routes):
            with added(net.r1, "rule", f"{selector} lookup 100"):
                eventually(sources, lambda seen: seen and set(seen) <= set(NEAR))


@pytest.mark.parametrize(
    "family, route",
    [
        (0, f"ip route {SERVERS[0]}/32"),
        (1, f"ipv6 route {SERVERS[1]}/128"),
        (0, "ip route 0.0.0.0/0"),
        (1, "ipv6 route ::/0"),
    ],
)
def test_a_longer_or_better_route_of_another_daemon_wins(net, family, route):
    def protocols():
        routes = net.r1.ip(
            ("-4", "-6")[family], "route", "show", "match", SERVERS[family]
        )
        return [each["protocol"] for each in routes]

    with datagrams(net, family) as sources:
        with net.r1.configured(None, f"{route} {VIA_NEAR[family]}"):
            eventually(sources, lambda seen: seen and set(seen) <= set(NEAR))
            assert ("199" in protocols()) != route.endswith("/0")
    eventually(protocols, ["199"].__eq__)


def test_a_firewall_reload_breaks_no_session(net):
    with through_both(net) as both, drained(net, net.r2):
        for _ in range(3):
            net.r1.run(
                ["nft", "flush ruleset; " + MARKING.format("meta mark != 0 drop")]
            )
            assert [each.exchange() for each in both] == [0, 0]
    net.r1.run("nft flush ruleset")


def test_a_link_keeps_its_program_only_while_it_is_configured(net):
    """To take it off would hold up the repair."""
    links = {"to-r2", "to-r2b", "to-r3"}
    with net.r1.link_down("to-r2b"):
        eventually(lambda: net.r1.interface("to-r2b")["status"], "down".__eq__)
        throughout(lambda: hooked_interfaces(net.r1), links.__eq__, seconds=1)
        net.r1.configure("interface to-r2b", "no ant-routing enable")
        eventually(lambda: hooked_interfaces(net.r1), (links - {"to-r2b"}).__eq__)
    net.r1.configure("interface to-r2b", "ant-routing enable")
    eventually(lambda: hooked_interfaces(net.r1), links.__eq__)


def test_nothing_is_left_without_the_router_section(net):
    with through_both(net):
        net.r1.stop("antd")
        assert hooked_interfaces(net.r1)
        # The last run's program on a link that is down must go too.
        net.r1.run("ip link set to-r2b down")
        net.r1.start("antd")
        wait_for_both(net)
    net.r1.configure(f"no {ROUTER}")
    eventually(lambda: not hooked_interfaces(net.r1) and not net.r1.ant_routes())
    net.r1.run("ip link set to-r2b up; vtysh -b")
