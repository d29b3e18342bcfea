# SPDX-License-Identifier: GPL-2.0-or-later
"""
What routers do to packets besides forwarding them, which must not mislead antd about a link.

    r3 --- r1 = r2    r3 is a host; link a is the better one, and b costs 40 ms more
"""

from contextlib import contextmanager

import pytest
from testbed import Link, eventually, load, network, throughout

pytestmark = [pytest.mark.antd]

LINKS = [
    Link("r1 r2", suffix="a"),
    Link("r1 r2", suffix="b"),
    Link("r1 r3", enabled=False),
]
SUBSCRIBER = "198.18.2.2"


@pytest.fixture(scope="module")
def net():
    with network(__name__, LINKS) as built:
        built.routers = [built.r1, built.r2]
        built.r1.configure("interface to-r2b", "ant-routing cost 40000")
        built.r2.run(f"ip address add {SUBSCRIBER}/32 dev lo")
        built.r3.configure("ip route 0.0.0.0/0 198.19.3.1")
        yield built


@pytest.fixture(autouse=True)
def fresh(converged, net):
    """Without what an earlier test has taught antd about the link."""
    net.r1.vtysh("clear ant-routing neighbor")
    eventually(lambda: "sentPackets" in net.r1.neighbor("to-r2a"))
    net.r1.wait_for_share(SUBSCRIBER, "to-r2a", 0.95)
    eventually(lambda: net.r2.shares("198.19.3.3"))


@contextmanager
def queues(router, interface, *lines):
    batch = "\n".join(lines).replace("DEV", f"dev {interface}")
    router.gear.net.cmd_raises("tc -batch -", stdin=batch)
    try:
        yield
    finally:
        router.run(f"tc qdisc del dev {interface} root")


@contextmanager
def downloads(net):
    """CUBIC from the host, which sends it in merged packets."""
    server = net.r2.gear.popen(["iperf3", "-s", "-B", SUBSCRIBER])
    eventually(lambda: net.r2.run("ss -Hltn sport = 5201"))
    client = net.r3.gear.popen(
        ["iperf3", "-c", SUBSCRIBER, *"-C cubic -P 2 -t 120".split()]
    )
    try:
        yield
    finally:
        for process in client, server:
            process.kill()
            process.wait()


def drops(router, interface):
    text = router.run(f"tc -s qdisc show dev {interface} root")
    return int(text.split("dropped ")[1].split(",")[0])


def blames_the_link(net):
    row = net.r1.neighbor("to-r2a")
    # A train may have timed the link before antd saw its shaper, and rightly.
    slow = row["capacitySource"] == "data" and row["capacityBps"] < 15e6
    return slow or net.r1.warning("the way to")


def test_merged_packets_that_a_subscriber_loses_say_nothing_of_the_link(net):
    with queues(
        net.r1,
        "to-r2a",
        "qdisc add DEV root handle 1: htb default 9",
        "class add DEV parent 1: classid 1:1 htb rate 100mbit",
        "class add DEV parent 1:1 classid 1:9 htb rate 10mbit ceil 100mbit",
        "class add DEV parent 1:1 classid 1:2 htb rate 10mbit",
        "qdisc add DEV parent 1:2 pfifo limit 20",
        f"filter add DEV parent 1: protocol ip u32 match ip dst {SUBSCRIBER} flowid 1:2",
    ), downloads(net):
        eventually(lambda: drops(net.r1, "to-r2a") > 10)
        throughout(lambda: not blames_the_link(net), seconds=5)
        assert net.r1.shares(SUBSCRIBER)["to-r2a"] > 0.95


def test_nor_do_those_that_the_router_s_own_shaper_drops(net):
    tbf = "qdisc add DEV root tbf rate 20mbit burst 64k latency 20ms"
    with queues(net.r1, "to-r2a", tbf), net.r1.link_down("to-r2b"), downloads(net):
        eventually(lambda: drops(net.r1, "to-r2a") > 10)
        throughout(lambda: not blames_the_link(net), seconds=5)


@contextmanager
def ingress_shaper(router, interface, mbit):
    """As sqm-scripts sets it up."""
    router.run(
        f"ip link add ifb9 up type ifb && tc qdisc add dev {interface} ingress"
        f" && tc qdisc add dev ifb9 root tbf rate {mbit}mbit burst 4k latency 20ms"
        f" && tc filter add dev {interface} parent ffff: protocol all"
        " u32 match u32 0 0 action mirred egress redirect dev ifb9"
    )
    try:
        yield
    finally:
        router.run(f"tc qdisc del dev {interface} ingress && ip link del ifb9")


def test_a_shaper_on_the_receiver_s_ingress_is_the_link_s_capacity(net):
    with ingress_shaper(net.r2, "to-r1a", 2), load(net.r1, net.r2, mbit=4):
        net.r1.wait_for_share(net.r2, "to-r2b", 0.4)
        eventually(
            lambda: net.r1.neighbor("to-r2a"),
            lambda row: 1.6e6 < row.get("capacityBps", 0) < 2.4e6
            and row["dataLossPercent"] > 0,
        )


def test_a_link_that_is_full_below_its_configured_rate_is_shown_as_full(net):
    with net.r1.configured("interface to-r2a", "ant-routing bandwidth 6000"):
        with ingress_shaper(net.r2, "to-r1a", 2), net.r1.link_down("to-r2b"):
            with load(net.r1, net.r2, mbit=2.4):
                eventually(
                    lambda: net.r1.interface("to-r2a").get("loadPercent", 0) > 100,
                    seconds=20,
                )
