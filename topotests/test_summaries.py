# SPDX-License-Identifier: GPL-2.0-or-later
"""
summary-address.

      r2 --- r1 --- r3       r1 originates a default route; r2 and r3 have subscribers
"""

import ipaddress
from contextlib import contextmanager
from pathlib import Path

import pytest
from testbed import ROUTER, Link, eventually, network, throughout

pytestmark = [pytest.mark.antd]

LINKS = [Link("r1 r2"), Link("r1 r3")]
RANGE, RANGE6 = "198.18.64.0/20", "2001:db8:64::/48"
LOWER, UPPER = "198.18.64.0/21", "198.18.72.0/21"
ONE, TWO, FAR = "198.18.64.1", "198.18.64.2", "198.18.72.1"


@pytest.fixture(scope="module")
def net():
    with network(__name__, LINKS) as built:
        built.r1.configure(ROUTER, "default-information originate always")
        yield built


def expect(net, *wanted):
    """r1 comes to hold just these routes within the two ranges."""
    ranges = [ipaddress.ip_network(each) for each in (RANGE, RANGE6)]

    def held():
        return {
            route
            for route in net.r1.ant_routes() - {"default"}
            if any(ipaddress.ip_network(route).overlaps(each) for each in ranges)
        }

    eventually(held, set(wanted).__eq__)
    return held


@contextmanager
def subscribers(router, *addresses):
    def change(verb):
        path = Path(router.gear.gearlogdir, "addresses")
        path.write_text("".join(f"address {verb} {x} dev lo\n" for x in hosts))
        router.run(f"ip -batch {path}")

    hosts = [ipaddress.ip_network(each) for each in addresses]
    change("add")
    try:
        yield
    finally:
        change("del")


def summarizing(router, *prefixes):
    return router.configured(ROUTER, *(f"summary-address {x}" for x in prefixes))


def rejects(router, prefix):
    routes = router.ip("-6" if ":" in prefix else "-4", "route", "show", prefix)
    return {route.get("type") for route in routes} == {"unreachable"}


@pytest.mark.parametrize(
    "summary, inside, unused",
    [(RANGE, ONE, TWO), (RANGE6, "2001:db8:64::1", "2001:db8:64::2")],
)
def test_a_summary_lasts_as_long_as_a_prefix_within_it(net, summary, inside, unused):
    with summarizing(net.r2, summary):
        throughout(expect(net), lambda held: not held, seconds=1)
        with subscribers(net.r2, inside):
            expect(net, summary)
            eventually(lambda: net.r3.pings(inside))
            # r2's default route would send these back to r1.
            assert rejects(net.r2, summary)
            assert "nreachable" in net.r3.attempt(f"ping -c 1 -W 5 {unused}")[1]
        expect(net)
        eventually(lambda: not rejects(net.r2, summary))


def test_a_summary_comes_and_goes_over_prefixes_that_are_there(net):
    with subscribers(net.r2, ONE, TWO):
        expect(net, ONE, TWO)
        with summarizing(net.r2, "198.18.64.9/20"):
            assert f" summary-address {RANGE}\n" in net.r2.running_config()
            expect(net, RANGE)
        expect(net, ONE, TWO)
        eventually(lambda: not rejects(net.r2, RANGE))


def test_hundreds_of_subscribers_come_and_go_unheard(net):
    crowd = [ipaddress.ip_address(FAR) + number for number in range(500)]
    marker = "198.18.99.1"

    def connected():
        return net.r2.vtysh("show ip route connected").count("/32")

    with summarizing(net.r2, RANGE), subscribers(net.r2, ONE):
        expect(net, RANGE)
        before = connected()
        watch = net.r1.gear.popen(["ip", "-4", "monitor", "route"])
        for _ in range(2):
            with subscribers(net.r2, *crowd):
                eventually(connected, lambda count: count == before + len(crowd))
            eventually(connected, before.__eq__)
        # Prefixes are announced in order, so all the others would have come first.
        with subscribers(net.r2, marker):
            net.r1.wait_for_route(marker, "to-r2")
        watch.terminate()
        heard = watch.communicate()[0]
        assert marker in heard and "198.18.7" not in heard and RANGE not in heard


def test_a_summary_has_the_lowest_metric_and_the_tag_that_goes_with_it(net):
    def wait_for(*wanted):
        def attributes():
            route = net.r1.show(f"route {RANGE}").get("routes", [{}])[0]
            return route.get("metric"), route.get("tag")

        eventually(attributes, wanted.__eq__)

    def static(address, tag):
        return net.r2.configured(None, f"ip route {address}/32 blackhole tag {tag}")

    with net.r2.configured(ROUTER, "redistribute ipv4 static metric 30"):
        with summarizing(net.r2, RANGE), static(ONE, 7):
            wait_for(30, 7)
            with static(TWO, 8):
                wait_for(30, 0)
            wait_for(30, 7)
            with subscribers(net.r2, FAR):
                wait_for(0, 0)
            wait_for(30, 7)


def test_a_filter_applies_to_the_prefixes_and_to_their_summary(net):
    def denying(prefix):
        return net.r2.configured(None, f"ip prefix-list OUT seq 5 deny {prefix}")

    with net.r2.configured(None, "ip prefix-list OUT seq 10 permit any"):
        with net.r2.configured(ROUTER, "distribute-list ipv4 prefix OUT out"):
            with summarizing(net.r2, RANGE), subscribers(net.r2, ONE):
                expect(net, RANGE)
                with denying(f"{ONE}/32"):
                    expect(net)
                with denying(RANGE):
                    expect(net, ONE)
                expect(net, RANGE)


def test_a_network_that_is_also_a_summary_stays(net):
    with summarizing(net.r2, RANGE), net.r2.configured(ROUTER, f"network {RANGE}"):
        with subscribers(net.r2, ONE):
            expect(net, RANGE)
        throughout(expect(net, RANGE), {RANGE}.__eq__, seconds=1)
        assert rejects(net.r2, RANGE)


def test_two_routers_with_the_same_summary_lose_no_subscriber(net):
    with subscribers(net.r2, ONE), subscribers(net.r3, FAR), summarizing(net.r2, RANGE):
        expect(net, RANGE, FAR)
        with summarizing(net.r3, RANGE):
            expect(net, RANGE, ONE, FAR)
            eventually(lambda: net.r2.pings(FAR) and net.r3.pings(ONE))
            assert rejects(net.r2, RANGE) and rejects(net.r3, RANGE)
            with summarizing(net.r2, LOWER), summarizing(net.r3, UPPER):
                expect(net, RANGE, LOWER, UPPER)
        expect(net, RANGE, FAR)


def test_of_nested_summaries_the_widest_is_announced(net):
    with summarizing(net.r2, LOWER), subscribers(net.r2, ONE):
        with summarizing(net.r2, RANGE):
            expect(net, RANGE)
        expect(net, LOWER)


@pytest.mark.parametrize("rival", [UPPER, f"{FAR}/32"])
def test_a_prefix_is_announced_if_another_routers_would_draw_its_traffic(net, rival):
    with summarizing(net.r2, RANGE), subscribers(net.r2, ONE, FAR):
        expect(net, RANGE)
        with net.r3.configured(ROUTER, "redistribute ipv4 static metric 5"):
            with net.r3.configured(None, f"ip route {rival} blackhole 200"):
                expect(net, RANGE, FAR, rival.removesuffix("/32"))
                net.r1.wait_for_route(FAR, "to-r2")
        expect(net, RANGE)


def test_a_summary_outlasts_a_graceful_restart(net):
    with summarizing(net.r2, RANGE), subscribers(net.r2, ONE):
        held = expect(net, RANGE)
        with net.r2.ending("antd"):
            net.r2.vtysh("write memory", "graceful-restart ant-routing")
        net.r2.start("antd")

        def is_over():
            assert held() == {RANGE} and rejects(net.r2, RANGE)
            return "Graceful restart of VRF" in net.r2.output("antd")

        eventually(is_over)
