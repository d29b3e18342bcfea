# SPDX-License-Identifier: GPL-2.0-or-later
"""
Queues that are not congestion, and links that are not what they seem.

      r1 = r2    link a is the better one, and b costs 40 ms more
      r1 - r3    only a macvlan on each end of a shaped trunk
"""

import signal
from contextlib import ExitStack, contextmanager

import pytest
from testbed import ROUTER, Link, eventually, load, network, throughout
from testbed.relay import relay
from tools.lab.links import shaper

pytestmark = [pytest.mark.antd]

LINKS = [
    Link("r1 r2", suffix="a"),
    Link("r1 r2", suffix="b"),
    Link("r1 r3", 4, families="", enabled=False),
]
SUBSCRIBER = "198.18.2.2"
FILTER = (
    f"filter add DEV parent 1: protocol ip u32 match ip dst {SUBSCRIBER} flowid 1:2"
)
UNDER_A_PARENT = [
    "qdisc add DEV root handle 1: htb default 9",
    "class add DEV parent 1: classid 1:1 htb rate 10mbit",
    "class add DEV parent 1:1 classid 1:9 htb rate 1mbit ceil 10mbit",
]
TREES = {
    "flat": [
        "qdisc add DEV root handle 1: htb default 9",
        "class add DEV parent 1: classid 1:9 htb rate 9mbit",
        "class add DEV parent 1: classid 1:2 htb rate 1mbit",
    ],
    "under a parent": [
        *UNDER_A_PARENT,
        "class add DEV parent 1:1 classid 1:2 htb rate 1mbit",
    ],
    "nested": [
        *UNDER_A_PARENT,
        "class add DEV parent 1:1 classid 1:3 htb rate 1mbit",
        "class add DEV parent 1:3 classid 1:2 htb rate 100kbit ceil 10mbit",
    ],
    "among thousands": [
        *UNDER_A_PARENT,
        *(
            line
            for minor in (2, *range(0x100, 0x100 + 4000))
            for line in (
                f"class add DEV parent 1:1 classid 1:{minor:x} htb rate 1mbit",
                f"qdisc add DEV parent 1:{minor:x} handle {minor:x}: pfifo limit 50",
            )
        ),
    ],
}


def prepare(net):
    net.r2.run(f"ip address add {SUBSCRIBER}/32 dev lo")
    for router, other in (net.r1, net.r3), (net.r3, net.r1):
        for name in "red", "blue":
            router.run(f"ip link add {name} link to-{other} up type macvlan")


@pytest.fixture(scope="module")
def net():
    with network(__name__, LINKS, prepare=prepare) as built:
        built.r1.configure("interface to-r2b", "ant-routing cost 40000")
        for router in built.r1, built.r3:
            router.configure("interface red", "ant-routing enable")
            router.configure(
                "interface blue", f"ip address 198.19.50.{router.number}/24"
            )
        yield built


def rate(router, interface):
    row = router.interface(interface)
    return row.get("rateBps"), row.get("rateSource")


@contextmanager
def subscribers(net, tree):
    batch = "\n".join([*TREES[tree], FILTER]).replace("DEV", "dev to-r2a")
    net.r1.gear.net.cmd_raises("tc -batch -", stdin=batch)
    try:
        eventually(lambda: rate(net.r1, "to-r2a"), (10_000_000, "shaper").__eq__)
        yield
    finally:
        net.r1.run("tc qdisc del dev to-r2a root")
        eventually(lambda: rate(net.r1, "to-r2a"), (None, "unknown").__eq__)


def drops(router, interface):
    text = router.run(f"tc -s qdisc show dev {interface} root")
    return int(text.split("dropped ")[1].split(",")[0])


@pytest.mark.parametrize("tree", TREES)
def test_a_full_subscriber_moves_nobody(net, tree):
    with subscribers(net, tree), load(net.r1, net.r2, mbit=2):
        net.r1.wait_for_share(net.r2, "to-r2a", 0.95)
        with load(net.r1, net.r2.at(SUBSCRIBER), mbit=12):
            eventually(lambda: drops(net.r1, "to-r2a") > 500, seconds=20)
            throughout(
                lambda: net.r1.shares(net.r2), lambda s: s.get("to-r2a", 0) > 0.95
            )
        assert net.r1.interface("to-r2a")["loadPercent"] < 50


def test_a_full_link_of_subscribers_spills(net):
    with subscribers(net, "under a parent"), load(net.r1, net.r2, mbit=14):
        net.r1.wait_for_share(net.r2, "to-r2b", 0.25)


def test_a_macvlan_shares_the_rate_and_load_of_its_trunk(net):
    assert rate(net.r1, "red") == (4_000_000, "shaper")
    assert net.r1.interface("red")["trunk"] == "to-r3"
    with load(net.r1.at("198.19.50.1"), net.r3.at("198.19.50.3"), mbit=3):
        eventually(lambda: 65 < net.r1.interface("red")["loadPercent"] < 85)
        with net.r1.configured("interface red", "bandwidth 2"):
            eventually(lambda: net.r1.interface("red")["loadPercent"] < 10)
            assert "trunk" not in net.r1.interface("red")


def test_what_a_driver_drops_is_load(net):
    def load_percent():
        return net.r1.interface("tun").get("loadPercent", 0)

    with relay(net.r1, "tun", net.r2.address) as process:
        net.r1.run(
            f"ip link set tun txqueuelen 10 && ip route add {SUBSCRIBER} dev tun"
        )
        net.r1.configure("interface tun", "ant-routing enable")
        eventually(lambda: rate(net.r1, "tun"), (None, "unknown").__eq__)
        net.r1.configure("interface tun", "ant-routing bandwidth 2000")
        process.send_signal(signal.SIGSTOP)
        with load(net.r1, net.r2.at(SUBSCRIBER), mbit=3):
            eventually(load_percent, lambda percent: percent > 100, seconds=20)


@contextmanager
def uplink(gateway, mbit):
    """A default route into a shaped device, behind which there is nothing."""
    gateway.run(
        "ip link add wan up type veth peer name void && ip link set void up arp off"
        " && ip neighbor add 198.19.70.1 dev wan lladdr 02:00:00:00:00:70"
        f" && tc {shaper('wan', mbit)}"
        " && ip route add default via 198.19.70.1 dev wan onlink"
    )
    try:
        with gateway.configured(ROUTER, "default-information originate ipv4"):
            yield
    finally:
        gateway.run("ip link del wan")


def test_gateways_share_the_traffic_as_their_uplinks_allow(net):
    def uplinks(router):
        return {x["name"]: x for x in router.show("uplink")["uplinks"]}

    beyond = "198.18.70.1"
    net.r2.run("sysctl -w net.ipv4.ip_nonlocal_bind=1")
    with ExitStack() as stack:
        stack.enter_context(uplink(net.r2, 0.6))
        stack.enter_context(uplink(net.r3, 1.8))
        # The flows stay with the gateway that they begin with.
        net.r1.wait_for_share(beyond, "red", 0.7)
        eventually(lambda: net.r1.shares(beyond)["red"] < 0.8)
        stack.enter_context(load(net.r1, net.r2.at(beyond), mbit=2))
        eventually(
            lambda: [uplinks(each)["wan"]["loadPercent"] for each in (net.r2, net.r3)],
            lambda loads: all(50 < percent < 100 for percent in loads),
        )
        assert uplinks(net.r3)["wan"]["capacityBps"] == 1_800_000
        state = net.r3.vtysh("show mgmt get-data /frr-antd:antd/instance/state/uplinks")
        assert '"capacity-source":"shaper"' in state.replace(" ", "")
    eventually(lambda: not uplinks(net.r2))
