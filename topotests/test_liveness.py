# SPDX-License-Identifier: GPL-2.0-or-later
r"""
Telling a dead link from a daemon that does not get to run.

      r1 - r2 - r3      r2 - r3 has IPv4 only
       \       /
        r4 - r5
"""

import pytest
from testbed import Link, eventually, load, network, throughout

pytestmark = [pytest.mark.antd]

LINKS = [
    Link("r1 r2"),
    Link("r2 r3", families="4"),
    Link("r1 r4"),
    Link("r4 r5"),
    Link("r5 r3"),
]
VERDICT = "silent, and answers no echo"


def without_ipv6(net):
    net.r2.run("sysctl -qw net.ipv6.conf.to-r3.disable_ipv6=1")
    net.r3.run("sysctl -qw net.ipv6.conf.to-r2.disable_ipv6=1")


@pytest.fixture(scope="module")
def net():
    with network(__name__, LINKS, prepare=without_ipv6) as built:
        built.wait_until_reachable()
        for router in built.routers:
            router.vtysh("debug ant-routing events")
        yield built


def wait_for_echoes(router, counter):
    def answers():
        return int(router.run(f"nstat -asz {counter}").split()[-2])

    before = answers()
    eventually(answers, lambda count: count > before + 1)


def test_ipv6_traffic_counts_for_its_own_destination(net):
    """Asked for an IPv6 route, the kernel may name any that has the same next hop."""

    def traffic(far):
        rows = net.r1.show("pheromone")["destinations"]
        return sum(x["trafficBps"] for x in rows if far.address in x["destination"])

    source = net.r1.at(net.r1.address6)
    eventually(lambda: net.r1.pings(net.r5.address6))
    with load(source, net.r4.at(net.r4.address6), mbit=1):
        with load(source, net.r5.at(net.r5.address6), mbit=1):
            eventually(
                lambda: [traffic(net.r4), traffic(net.r5)],
                lambda rates: min(rates) > 7e5,
                seconds=20,
            )


def test_a_paused_daemon_loses_no_packet(net):
    antd = net.r2.pid("antd")
    net.r1.wait_for_share(net.r3, "to-r2", 0.5)
    with load(net.r1, net.r3, mbit=1) as count:
        wait_for_echoes(net.r1, "Icmp6InEchoReplies")
        net.r2.run(f"kill -STOP {antd}; sleep 1; kill -CONT {antd}")
        throughout(lambda: net.r1.shares(net.r3), seconds=1)
    assert count.sent and not count.lost
    assert VERDICT not in net.r1.output("antd")


def deafen_until_logged(router, far, counter, text):
    """
    On a busy machine the echoes' delays vary so much that the missed hellos are counted
    first. That leaves no line in the log, so the link fails again until there is one.
    """

    def count(words):
        return router.output("antd").count(f"to-{far}{words}")

    def fail_once():
        wait_for_echoes(router, counter)
        before, failures = count(text), count(" is suspect")
        with router.deaf(f"to-{far}"):
            eventually(lambda: count(" is suspect") > failures)
        return count(text) > before

    assert any(fail_once() for _ in range(5))


@pytest.mark.parametrize(
    "far, counter", [("r1", "Icmp6InEchoReplies"), ("r3", "IcmpInEchoReps")]
)
def test_the_neighbours_kernel_is_asked_before_hellos_are_missed(net, far, counter):
    far = getattr(net, far)
    # The data that arrives is counted before the firewall drops it, and is no sign of life.
    with load(net.r2, far, mbit=1), load(far, net.r2, mbit=1):
        deafen_until_logged(net.r2, far, counter, f" is suspect: {VERDICT}")


@pytest.mark.parametrize(
    "far, counter", [("r1", "Icmp6InEchoReplies"), ("r3", "IcmpInEchoReps")]
)
def test_the_kernel_times_the_hellos_that_pass_the_firewall(net, far, counter):
    far = getattr(net, far)
    with load(net.r2, far, mbit=1):
        net.r2.vtysh("debug ant-routing packets")
        deafen_until_logged(net.r2, far, counter, ": the kernel finds a hello late")
        net.r2.vtysh("no debug ant-routing packets")
