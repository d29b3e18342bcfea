# SPDX-License-Identifier: GPL-2.0-or-later
"""One router with three uplinks. testbed/providers.py has the drawing."""

import re
import signal
import time
from pathlib import Path

import pytest
from testbed import ROUTER, eventually, throughout
from testbed.providers import HOSTS, SERVERS, UPLINK, dropping, flows_on, site
from testbed.providers import spread, wait_for_use
from testbed.uplink_cases import *  # noqa: F401, F403
from testbed.uplink_cases import ALL

from tools.lab.sessions import sessions

pytestmark = [pytest.mark.antd]

POLICY = "sysctl -n net.ipv4.fib_multipath_hash_policy"


@pytest.fixture(scope="module")
def net():
    with site(__name__, shared=True) as built:
        yield built


def test_a_default_route_that_is_not_used_is_named(net):
    net.r1.configure("interface tun", f"no {UPLINK}")
    eventually(lambda: net.r1.warning("tun", "default route", UPLINK))
    wait_for_use(net, 0, 1)
    net.r1.configure("interface tun", UPLINK)


def test_a_lost_carrier_moves_no_flow_of_another_uplink(net):
    lost = net.uplinks[0]
    with sessions(net.r5.at(HOSTS[0]), net.r6.at(SERVERS[0])) as held:
        with lost.configured("ant-routing cost 1"):
            wait_for_use(net, 1, 2)
            assert len(held.open(40)) == 2
        with net.r1.paused("antd"):
            net.r6.gear.link_enable(lost.far_name, False)
            assert held.exchange() == held.exchange() == 0
        with held.chatting(0.005):
            wait_for_use(net, 1, 2)
            net.r6.gear.link_enable(lost.far_name, True)
            wait_for_use(net, *ALL)
        assert held.broken == 0
    lost.reset()


def test_a_new_gateway_is_followed(net):
    uplink = net.uplinks[0]
    other = uplink.address(host=66)
    net.r6.run(f"ip address add {other}/24 dev {uplink.far_name}")
    for gateway in other, uplink.gateway():
        net.r1.run(f"ip route replace default via {gateway}")
        eventually(
            lambda: net.r1.run("ip nexthop show"), lambda x: f"via {gateway} " in x
        )
        eventually(uplink.row, lambda row: row["gateway"] == gateway)
        wait_for_use(net, *ALL)


def test_flows_that_are_translated_to_a_fixed_address_do_not_hang(net):
    dead = net.uplinks[1]
    rule = f"ip saddr {HOSTS[0]} oifname {dead.name} snat ip to {dead.address()}"
    chain = f"chain out {{ type nat hook postrouting priority 50; {rule}; }}"
    net.r1.run(["nft", f"table inet fixed {{ {chain}; }}"])
    with flows_on(net, dead) as (probe, before):
        with dropping(net, f"iifname {dead.far_name}"):
            after = eventually(
                probe, lambda seen: not {None, dead.address()} & set(seen)
            )
    assert all(a == b for a, b in zip(before, after) if a != dead.address())
    net.r1.run("nft delete table inet fixed")
    dead.reset()


def test_a_rule_of_the_operator_s_comes_first(net):
    uplink = net.uplinks[1]
    rules = net.r1.run("ip rule show")
    net.r1.run(f"ip route add default via {uplink.gateway()} table 7")
    net.r1.run(f"ip rule add from {HOSTS[0]} table 7")
    assert set(spread(net)) == {1}
    net.r1.run(f"ip rule del from {HOSTS[0]} table 7")
    assert net.r1.run("ip rule show") == rules and len(rules.splitlines()) == 3


@pytest.mark.parametrize("how", ["stop", "crash", "graceful"])
def test_a_restart_breaks_no_session(net, how):
    with sessions(net.r5.at(HOSTS[0]), net.r6.at(SERVERS[0])) as held:
        eventually(lambda: held.open(30), lambda seen: len(seen) == 3)
        net.r1.vtysh("write memory")
        with held.chatting(0.02):
            if how == "graceful":
                with net.r1.ending("antd"):
                    net.r1.vtysh("graceful-restart ant-routing")
            else:
                net.r1.stop(
                    "antd", signal.SIGKILL if how == "crash" else signal.SIGTERM
                )
            net.r1.start_under("")
            wait_for_use(net, *ALL)
        assert held.broken == 0


def test_a_first_start_breaks_no_session(net):
    running = net.r1.vtysh("show running-config")
    block = re.search(f"(?ms)^{ROUTER}$.*?^exit", running)[0]
    net.r1.configure(f"no {ROUTER}")
    eventually(net.r1.ant_routes, lambda routes: not routes)
    with sessions(net.r5.at(HOSTS[0]), net.r6.at(SERVERS[0])) as held:
        seen = held.open(10)
        net.r1.configure(*block.splitlines())
        # Without a pause, so that some begin in the moment when antd's route is new.
        for _ in range(300):
            if len(seen) == 3:
                break
            seen = {*seen, *held.open(1)}
            time.sleep(0.005 if len(seen) == 1 else 0)
        with held.chatting(0.02):
            wait_for_use(net, *ALL)
            net.r1.wait_for_bpf()
            throughout(lambda: held.broken, (0).__eq__, seconds=2)
        assert held.broken == 0


def test_the_hash_policy_and_the_shapers_are_put_back_after_a_crash(net):
    assert net.r1.run(POLICY) == "1\n" and not net.r1.warning("hash")
    net.r1.configure(f"interface {net.uplinks[0].name}", "ant-routing shape")
    eventually(lambda: "antd-ifb" in net.r1.run("ip link show"))
    net.r1.stop("antd", signal.SIGKILL)
    net.r1.configure(f"interface {net.uplinks[0].name}", "no ant-routing shape")
    for uplink in net.uplinks:
        net.r1.configure(f"interface {uplink.name}", f"no {UPLINK}")
    net.r1.start_under("")
    eventually(lambda: net.r1.run(POLICY), "3\n".__eq__)
    eventually(
        lambda: net.r1.run("tc qdisc show"),
        lambda x: not re.search("a7d:|ifb|clsact", x),
    )
    wait_for_use(net, 0)
    for uplink in net.uplinks:
        net.r1.configure(f"interface {uplink.name}", UPLINK)


def test_the_manual_s_site(net):
    text = (Path(__file__).parents[1] / "doc/uplinks.md").read_text()
    names = dict(
        zip(("wan1", "wan2", "lte", "lan"), (*(x.name for x in net.uplinks), "to-r5"))
    )

    def block(language):
        found = re.search(rf"(?ms)^```{language}\n. On r1\n(.*?)^```", text)[1]
        return re.sub(r"\b(wan1|wan2|lte|lan)\b", lambda name: names[name[0]], found)

    net.r1.run("nft flush ruleset")
    net.r1.run(["nft", block("nft")])
    net.r1.configure(f"no {ROUTER}")
    for uplink in net.uplinks:
        net.r1.configure(f"interface {uplink.name}", f"no {UPLINK}")
    net.r1.configure(*block("frr").splitlines())
    wait_for_use(net, 0, 1)
    net.uplinks[2].wait_for("standby")
    eventually(lambda: net.r1.show()["warnings"], lambda found: not found)
    throughout(lambda: set(spread(net)), {0, 1}.__eq__, seconds=1)
    shown = net.r1.vtysh("show ant-routing uplink").splitlines()
    headings = [line.split() for line in shown if line.startswith("Interface")]
    assert headings == [
        x.split() for x in text.splitlines() if x.startswith("Interface")
    ]
