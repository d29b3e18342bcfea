# SPDX-License-Identifier: GPL-2.0-or-later
"""
ant-routing shape, on r1. The switch limits what each of the others gets, out of r1's sight.

    r4 --- r1 --+-- r2        r4 is a host
                +-- r3
"""

import json
import signal
from contextlib import contextmanager

import pytest
from testbed import ROUTER, Link, eventually, load, network, throughout
from testbed.traffic import marked_flood

from tools.lab import links

pytestmark = [pytest.mark.antd]

LINKS = [Link("r1 r2 r3"), Link("r1 r4", enabled=False)]
LAN = "interface lan"
SHAPE = "ant-routing shape"
MBIT = {"r2": 8, "r3": 3}
OWN_HANDLE = "a7d:"


def port_of(router):
    return router.gear.links["lan"][1]


def set_line(net, router, mbit):
    net.tgen.gears["s1"].net.cmd_raises(f"tc {links.shaper(port_of(router), mbit)}")


@pytest.fixture(scope="module")
def net():
    with network(__name__, LINKS) as built:
        built.routers = [built.r1, built.r2, built.r3]
        built.r4.configure("ip route 0.0.0.0/0 198.19.2.1")
        built.r4.address = "198.19.2.4"
        for name, mbit in MBIT.items():
            set_line(built, getattr(built, name), mbit)
            # Or r1 would send through one what the other's line cannot take.
            getattr(built, name).configure(ROUTER, "drain")
        yield built


def root_of(router):
    qdiscs = json.loads(router.run("tc -j qdisc show dev lan"))
    return next((x["kind"], x["handle"]) for x in qdiscs if x.get("root"))


def shapers(router):
    return {row["routerId"]: row for row in router.show().get("shapers", [])}


def wait_for_rate(net, router, mbit):
    def rate():
        return shapers(net.r1).get(router.address, {}).get("rateBps", 0) / 1e6

    eventually(rate, lambda found: 0.8 * mbit < found < 1.05 * mbit)


@contextmanager
def shaped(net):
    with net.r1.configured(LAN, SHAPE):
        eventually(lambda: len(shapers(net.r1)), lambda count: count == 2)
        yield
    eventually(lambda: root_of(net.r1), lambda root: root[1] == "0:")


def longest_ping(net, router, options=""):
    command = f"ping -q -c 10 -i 0.05 {options} -I {net.r4.address} {router.address}"
    words = net.r4.attempt(command)[1].split("/")
    return float(words[-2]) if len(words) > 4 else 1000


def test_each_neighbor_gets_its_own_rate_and_a_short_queue(net):
    with load(net.r4, net.r2, 12), load(net.r4, net.r3, 5, flows=4):
        eventually(lambda: longest_ping(net, net.r3), lambda ms: ms > 40)
        with shaped(net):
            for name, mbit in MBIT.items():
                wait_for_rate(net, getattr(net, name), mbit)
            assert root_of(net.r1) == ("htb", OWN_HANDLE)
            for options in "", "-Q 0xb8":
                eventually(
                    lambda: longest_ping(net, net.r3, options), lambda x: x < 25, 10
                )
            assert shapers(net.r1)[net.r2.address]["reason"]
            assert "Shaper on" in net.r1.vtysh("show ant-routing")
            assert not net.r1.warning("loses data")


def test_the_rate_follows_the_link_down_and_up(net):
    with shaped(net), load(net.r4, net.r2, 12):
        for mbit in 8, 2, 8:
            set_line(net, net.r2, mbit)
            wait_for_rate(net, net.r2, mbit)


def test_marking_everything_gains_only_a_share(net):
    with shaped(net), marked_flood(net.r4, net.r2, 12):
        wait_for_rate(net, net.r2, MBIT["r2"])

        def loss():
            with load(net.r4, net.r2, 3) as count:
                longest_ping(net, net.r2)
            return count.loss_percent

        eventually(loss, lambda percent: percent < 5, 10)


def test_an_operators_qdisc_is_never_replaced(net):
    def is_theirs():
        return root_of(net.r1) == ("pfifo", "1:")

    net.r1.run("tc qdisc add dev lan root handle 1: pfifo")
    with net.r1.configured(LAN, SHAPE):
        eventually(lambda: net.r1.warning("lan is not shaped", "did not set up"))
        assert is_theirs() and not shapers(net.r1)
        net.r1.run("tc qdisc del dev lan root")
        eventually(lambda: shapers(net.r1))
        assert not net.r1.warning("not shaped")
        net.r1.run("tc qdisc replace dev lan root handle 1: pfifo")
        eventually(lambda: net.r1.warning("lan is not shaped"))
        throughout(is_theirs)
    throughout(is_theirs, seconds=2)
    net.r1.run("tc qdisc del dev lan root")


def test_a_stop_removes_it_and_the_next_run_takes_it_over_after_a_crash(net):
    with shaped(net):
        net.r1.stop("antd")
        assert root_of(net.r1)[1] == "0:"
        net.r1.start("antd")
        eventually(lambda: shapers(net.r1))
        net.r1.stop("antd", signal.SIGKILL)
        assert root_of(net.r1) == ("htb", OWN_HANDLE)
        net.r1.start("antd")
        with load(net.r4, net.r2, 12):
            wait_for_rate(net, net.r2, MBIT["r2"])
        assert not net.r1.warning("not shaped")


def test_one_that_is_no_longer_wanted_after_a_crash_is_removed(net):
    net.r1.stop("antd")
    net.r1.run(f"tc qdisc add dev lan root handle {OWN_HANDLE} htb")
    net.r1.start("antd")
    eventually(lambda: root_of(net.r1), lambda root: root[1] == "0:")


def test_without_bpf_it_says_why_nothing_is_shaped(net):
    with net.r1.configured(LAN, SHAPE):
        net.r1.stop("antd")
        net.r1.start_without_bpf()
        eventually(lambda: net.r1.warning("lan is not shaped", "BPF"))
        assert root_of(net.r1)[1] == "0:"
    net.r1.stop("antd")
    net.r1.start("antd")
