# SPDX-License-Identifier: GPL-2.0-or-later
"""What must hold both for one router with three uplinks, and for three gateways."""

import socket
from contextlib import ExitStack
from itertools import islice
from pathlib import Path

import pytest

from testbed import ROUTER, eventually, throughout
from testbed.gateways import bound
from testbed.providers import HOSTS, SERVERS, TRACKED, UPLINK, download_rates
from testbed.providers import downloads, dropping, flows, flows_on, spread
from testbed.providers import wait_for_use
from tools.exporter.antd_exporter import Scrape
from tools.lab import calls
from tools.lab.sessions import sessions
from tools.lab.udp import inside

ALL = 0, 1, 2


@pytest.fixture(autouse=True)
def all_in_use(converged, net):
    for uplink in net.uplinks:
        row = eventually(uplink.row, lambda row: "state" in row)
        if row["state"] != "up" or "capacityBps" in row["download"]:
            uplink.reset()
    for family in 0, 1:
        wait_for_use(net, *ALL, family=family)


def capacities(net):
    return [x.row()["download"].get("capacityBps", 0) / 1e6 for x in net.uplinks]


def conntrack(router):
    return inside(
        router.namespace, Path("/proc/thread-self/net/nf_conntrack").read_text
    )


def test_each_uplink_is_listed_and_its_subnet_is_not_announced(net):
    for uplink in net.uplinks:
        row = eventually(
            uplink.row,
            lambda row: row["reason"] == row["ipv6"]["reason"] == "it answers"
            and "rttMs" in row,
        )
        assert row.get("gateway") == (
            None if uplink.name == "tun" else uplink.gateway()
        )
        assert uplink.name in uplink.router.vtysh("show ant-routing uplink")
        known = {x["prefix"] for x in net.r1.show("route")["routes"] if x["origins"]}
        assert f"198.19.{uplink.number}.0/24" not in known and "0.0.0.0/0" in known


def test_the_exporter_gives_both_directions_and_the_state(net):
    uplink = net.uplinks[0]
    scrape = Scrape()
    scrape.uplink({}, uplink.row())
    samples = [x for family in scrape.families.values() for x in family.samples]
    manual = (Path(__file__).parents[2] / "doc/monitoring.md").read_text()

    def labels(name, label):
        return {x.labels[label] for x in samples if x.name == f"antd_uplink_{name}"}

    assert labels("line_bytes_per_second", "direction") == {"download", "upload"}
    assert labels("up", "family") == labels("info", "family") == {"ipv4", "ipv6"}
    assert [x.name for x in samples if f"`{x.name}`" not in manual] == []


@pytest.mark.parametrize("family", [0, 1])
def test_sessions_keep_their_uplinks_while_the_shares_change(net, family):
    with sessions(net.r5.at(HOSTS[family]), net.r6.at(SERVERS[family])) as held:
        eventually(lambda: held.open(30), lambda seen: len(seen) == 3)
        with net.uplinks[0].configured("ant-routing cost 1000"):
            wait_for_use(net, 1, 2, family=family)
            assert held.exchange() == 0
        assert held.exchange() == 0


def test_uplinks_are_weighed_by_their_downloads(net):
    rates = 8, 2, 4
    with download_rates(net, *rates):
        with ExitStack() as while_loaded:
            used = set()
            eventually(
                lambda: used.update(while_loaded.enter_context(downloads(net, 3)))
                or len(used) == 3
            )
            eventually(
                lambda: capacities(net),
                lambda found: all(0.8 < a / b < 1.2 for a, b in zip(found, rates)),
            )
        eventually(
            lambda: spread(net, count=140), lambda x: x[0] > 1.3 * x[2] > 1.6 * x[1] > 0
        )


def test_new_calls_avoid_the_line_that_a_download_fills(net):
    with download_rates(net, 6, 6, 6), downloads(net, 1) as used:
        (full,) = used
        eventually(
            net.uplinks[full].row, lambda row: row["download"]["queueDelayMs"] > 30
        )
        eventually(
            lambda: spread(net, tos=calls.TOS_EF), lambda x: not x[full] and not x[None]
        )
        eventually(lambda: spread(net), lambda seen: seen[full] < 6 and not seen[None])


def test_a_lossy_uplink_is_named_and_gets_no_new_flows(net):
    lossy = net.uplinks[1]
    with flows_on(net, lossy) as (probe, before):
        with dropping(net, f"iifname {lossy.far_name} numgen random mod 5 0"):
            lossy.wait_for("lossy")
            wait_for_use(net, 0, 2)
            assert lossy.router.warning(lossy.name, "loses IPv4 packets")
        assert eventually(probe, lambda seen: None not in seen) == before
    wait_for_use(net, *ALL)


@pytest.mark.parametrize("index", [0, 2])
def test_flows_leave_a_silent_uplink_and_it_is_taken_back(net, index):
    silent = net.uplinks[index]
    with flows_on(net, silent) as (probe, before):
        with dropping(net, f"iifname {silent.far_name}"):
            wait_for_use(net, *set(ALL) - {index})
            eventually(lambda: silent.router.warning(silent.name, "silent"))
            after = eventually(probe, lambda seen: None not in seen)
        silent.wait_for("returning")
        assert silent.address() not in after
        assert all(a == b for a, b in zip(before, after) if a != silent.address())
    wait_for_use(net, *ALL)
    silent.reset()


def test_one_address_that_is_silent_or_limits_its_answers_condemns_nothing(net):
    def states():
        return {uplink.row()["state"] for uplink in net.uplinks}

    for match in "", "limit rate over 2/second":
        with dropping(net, f"ip daddr {TRACKED[0]} {match}"):
            throughout(states, lambda seen: seen <= {"up", "suspect"}, seconds=4)
            wait_for_use(net, *ALL)


def test_a_gateway_that_stops_answering_pings_is_not_condemned(net):
    uplink = net.uplinks[0]
    untracked = [f"no default-information track {each}" for each in TRACKED]
    uplink.router.configure(ROUTER, *untracked)
    with dropping(net, f"ip daddr {uplink.gateway()} icmp type echo-request"):
        throughout(uplink.row, lambda row: row["state"] in ("up", "suspect"), seconds=4)
    with dropping(net, f"iifname {uplink.far_name}"):
        uplink.wait_for("down")
    uplink.router.configure(ROUTER, *(line[3:] for line in untracked))
    uplink.reset()


def test_a_client_keeps_one_address_and_clients_are_spread(net):
    fresh = (f"198.19.1.{n}" for n in range(100, 250))
    with net.r1.configured(ROUTER, "load-sharing per-host"):
        eventually(lambda: len(spread(net)) == 1)
        taken = {}

        def add_clients():
            for client in islice(fresh, 6):
                net.r5.run(f"ip address add {client} dev to-r1")
                (taken[client],) = spread(net, count=6, source=client)
            return set(taken.values())

        eventually(add_clients, set(ALL).__eq__, seconds=5)
        for client, index in taken.items():
            assert set(spread(net, count=6, source=client)) == {index}


def test_a_metered_uplink_is_used_only_while_no_other_works(net):
    first, second, metered = net.uplinks

    def sent():
        (link,) = metered.router.ip("-s", "link", "show", metered.name)
        return link["stats64"]["tx"]["packets"]

    metered.router.configure(f"interface {metered.name}", f"{UPLINK} metered")
    wait_for_use(net, 0, 1)
    metered.wait_for("standby")
    with dropping(net, f"iifname {{ {first.far_name}, {second.far_name} }}"):
        first.wait_for("down")
        second.wait_for("down")
        wait_for_use(net, 2)
        with flows(net, 5) as probe:
            assert (
                eventually(probe, lambda seen: None not in seen)
                == [metered.address()] * 5
            )
            mend = f"insert rule inet faults in iifname {first.far_name} accept"
            net.r6.run(["nft", mend])
            wait_for_use(net, 0)
            assert probe() == [metered.address()] * 5
            eventually(probe, lambda seen: not {None, metered.address()} & set(seen))
    wait_for_use(net, 0, 1)
    quiet = eventually(
        lambda: [sent(), spread(net), spread(net, 1), sent()], lambda x: x[0] == x[3]
    )
    throughout(sent, lambda count: count < quiet[0] + 5)
    metered.router.configure(f"interface {metered.name}", UPLINK)
    first.reset()
    second.reset()


def test_an_uplink_with_a_cost_takes_the_downloads_that_the_others_cannot(net):
    with download_rates(net, 3, 3, 3), net.uplinks[2].configured(
        "ant-routing cost 5000"
    ):
        wait_for_use(net, 0, 1)
        with ExitStack() as stack:
            idle = {0, 1}

            def fill_one():
                """A download that took the dear uplink would leave no room there either."""
                with ExitStack() as attempt:
                    (taken,) = attempt.enter_context(downloads(net, 1))
                    if taken in idle:
                        idle.remove(taken)
                        stack.enter_context(attempt.pop_all())
                return not idle

            eventually(fill_one)
            eventually(lambda: spread(net), lambda seen: seen[2] > 40)
        wait_for_use(net, 0, 1)


@pytest.mark.parametrize("index", ALL)
def test_replies_leave_by_the_uplink_that_was_called(net, index):
    uplink = net.uplinks[index]
    rule = f"iifname {uplink.name} tcp dport 8080 dnat ip to {HOSTS[0]}"
    chain = f"chain in {{ type nat hook prerouting priority dstnat; {rule}; }}"
    uplink.router.run(["nft", f"table inet forwards {{ {chain}; }}"])
    wrong_way = f"ip saddr {uplink.address()} iifname != {uplink.far_name}"
    with ExitStack() as stack:
        stack.callback(uplink.router.run, "nft delete table inet forwards")
        stack.enter_context(dropping(net, wrong_way))
        for node, address, port in (net.r5, HOSTS[0], 8080), (
            uplink.router,
            "0.0.0.0",
            22,
        ):
            stack.enter_context(bound(node, address, socket.SOCK_STREAM, port)).listen()
            for _ in range(12):
                with bound(net.r6, SERVERS[0], socket.SOCK_STREAM) as caller:
                    caller.connect((uplink.address(), port))


def test_an_ipv6_packet_leaves_by_the_provider_of_its_source(net):
    sources = [f"2001:db8:a{index}00::5" for index in ALL]
    with ExitStack() as stack:
        wrong = []
        for uplink, source in zip(net.uplinks, sources):
            prefix = f"{source[:-1]}/56"
            way = "dev tun" if uplink.name == "tun" else f"via {uplink.gateway(1)}"
            net.r5.run(f"ip address add {source} dev to-r1 nodad")
            uplink.router.run(f"ip -6 route add default from {prefix} {way}")
            stack.callback(uplink.router.run, f"ip -6 route del default from {prefix}")
            wrong.append(f"ip6 saddr {prefix} iifname != {uplink.far_name}")
        stack.enter_context(dropping(net, " drop; ".join(wrong)))
        for source in sources:
            eventually(lambda: spread(net, 1, source=source), {source: 60}.__eq__)
        shown = {x["prefix"] for x in net.r1.show("route")["routes"]}
        assert f"::/0 from {sources[1][:-1]}/56" in shown
    eventually(
        lambda: net.r1.run("ip -6 route show table main"), lambda x: " from " not in x
    )


def test_downloads_are_shaped_and_nothing_is_left(net):
    uplink = net.uplinks[2]

    def traces():
        return [
            x
            for x in uplink.router.run("tc qdisc show").splitlines()
            if "a7d:" in x or "ifb" in x
        ]

    with download_rates(net, 4, 4, 4), ExitStack() as stack:
        stack.enter_context(uplink.configured("ant-routing shape"))
        eventually(traces)
        used = set()
        eventually(
            lambda: used.update(stack.enter_context(downloads(net, 2))) or 2 in used
        )
        eventually(
            lambda: uplink.row()["download"],
            lambda x: 3.2e6 < x.get("shaperBps", 0) < 4.2e6 < 1.4 * x["rateBps"]
            and x["queueDelayMs"] < 15,
        )
    eventually(traces, lambda left: not left)
    assert not uplink.router.run(f"tc filter show dev {uplink.name} ingress")


def test_a_private_source_that_leaves_untranslated_is_named(net):
    net.r5.run("ip address add 192.168.7.5 dev to-r1")

    def warned():
        spread(net, source="192.168.7.5")
        return net.uplinks[1].router.warning(net.uplinks[1].name, "untranslated")

    assert not net.uplinks[1].router.warning("untranslated")
    eventually(warned)
