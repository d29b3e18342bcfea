# SPDX-License-Identifier: GPL-2.0-or-later
"""
Packets that must change nothing, keys that change, and limits.

      r1 === r2 --- r3       the link from r1 to r2 is authenticated
"""

import random
from contextlib import contextmanager

import pytest
from testbed import ROUTER, Link, eventually, load, network, packets, throughout

pytestmark = [pytest.mark.antd]

AUTHENTICATE = "ant-routing authentication key-chain"
NEW_PREFIX = "198.18.77.0/24"


def add_key(router, chain, number, secret):
    router.configure(f"key chain {chain}", f"key {number}", f"key-string {secret}")


@pytest.fixture(scope="module")
def net():
    with network(__name__, [Link("r1 r2"), Link("r2 r3")]) as built:
        for router, interface in (built.r1, "to-r2"), (built.r2, "to-r1"):
            add_key(router, "link", 1, "first-secret")
            router.configure(f"interface {interface}", f"{AUTHENTICATE} link")
            router.configure(ROUTER, "timers probe-interval 0")
            router.vtysh("write memory", "clear ant-routing neighbor")
        yield built


def send_to_r2(net, sender, payloads, **options):
    address = eventually(lambda: sender.neighbor("to-r2").get("address"))
    packets.send(sender, "to-r2", address, payloads, **options)


@contextmanager
def refused_as(net, counter):
    """What the block sends is counted, and r2's routes and neighbours stay as they are."""
    eventually(lambda: len(net.r2.neighbors()) == 2 and net.r1.reaches(net.r3))
    net.wait_until_reachable()
    before = net.r2.show("statistics")
    routes = net.r2.ant_routes()
    yield
    eventually(lambda: net.r2.counter(counter) > before[counter])
    throughout(net.r2.ant_routes, routes.issuperset, seconds=1)
    assert net.r2.counter("neighborsLost") == before["neighborsLost"]
    assert net.r1.reaches(net.r3)


def record_an_announcement(net, sender):
    """The packets with which a prefix, since withdrawn, was announced to r2."""
    with packets.recording(net.r2, f"to-{sender}") as payloads:
        sender.configure(ROUTER, f"network {NEW_PREFIX}")
        eventually(lambda: NEW_PREFIX in net.r2.ant_routes())
    sender.configure(ROUTER, f"no network {NEW_PREFIX}")
    eventually(lambda: NEW_PREFIX not in net.r2.ant_routes())
    assert payloads
    return payloads


@pytest.mark.parametrize("secret", ["another-secret", None], ids=["wrong", "unsigned"])
def test_a_router_without_the_key_is_not_heard(net, secret):
    with net.r2.configured("interface to-r3", f"{AUTHENTICATE} link"):
        if secret:
            add_key(net.r3, "other", 1, secret)
        lines = [f"{AUTHENTICATE} other"] if secret else []
        with net.r3.configured("interface to-r2", *lines):
            net.r2.wait_for_route(net.r3)
            before = net.r2.counter("packetsUnauthentic")
            eventually(lambda: net.r2.counter("packetsUnauthentic") > before + 1)
            assert not net.r2.neighbor("to-r3") and not net.r2.shares(net.r3)
            assert net.r2.interface("to-r3")["lastRefusal"]


def test_altered_packets_change_nothing(net):
    payloads = record_an_announcement(net, net.r1)
    with refused_as(net, "packetsUnauthentic"):
        send_to_r2(
            net, net.r1, [each[:-1] + bytes([each[-1] ^ 1]) for each in payloads]
        )


def test_replayed_packets_change_nothing_even_after_a_restart(net):
    payloads = record_an_announcement(net, net.r1)
    with refused_as(net, "packetsReplayed"):
        send_to_r2(net, net.r1, payloads)
    net.r2.stop("antd")
    net.r2.start("antd")
    with refused_as(net, "packetsReplayed"):
        send_to_r2(net, net.r1, payloads)
    assert NEW_PREFIX not in net.r2.ant_routes()


def test_packets_from_off_the_link_change_nothing(net):
    payloads = record_an_announcement(net, net.r3)
    with refused_as(net, "packetsOffLink"):
        send_to_r2(net, net.r3, payloads, hop_limit=254)


def test_malformed_packets_change_nothing(net):
    noise = random.Random(1)
    header = record_an_announcement(net, net.r3)[0][:2]
    with refused_as(net, "packetsMalformed"):
        junk = [noise.randbytes(size) for size in range(0, 1400, 50)]
        send_to_r2(net, net.r3, junk + [header + each for each in junk])


def test_a_flood_of_routine_packets_is_read_and_does_not_fill_the_socket(net):
    burst = [bytes([1, 2]) + bytes(1000)] * 50
    before = net.r2.counter("packetsReceived")

    def unread(bursts):
        return before + bursts * len(burst) - net.r2.counter("packetsReceived")

    with refused_as(net, "packetsMalformed"):
        send_to_r2(net, net.r3, burst)
        eventually(lambda: unread(1) <= 0)
        for _ in range(60):
            send_to_r2(net, net.r3, burst)
        assert unread(61) < 10 * len(burst)


def test_a_key_rollover_loses_nothing(net):
    ends = net.r1, net.r2
    lost = [router.counter("neighborsLost") for router in ends]
    eventually(lambda: net.r1.reaches(net.r3))
    with load(net.r1, net.r3, mbit=2) as count:
        later = "send-lifetime 00:00:00 1 January 2035 infinite"
        for router in ends:
            router.configure("key chain link", "key 2", later, "key-string second")
        for router in ends:
            router.configure("key chain link", "key 2", later.replace("2035", "2020"))
        for router in ends:
            router.configure("key chain link", "no key 1")
        throughout(lambda: net.r1.neighbor("to-r2").get("state") == "up", seconds=4)
    assert count.sent > 0 and count.lost == 0
    assert [router.counter("neighborsLost") for router in ends] == lost


def test_past_the_prefix_limit_antd_refuses_and_keeps_routing(net):
    many = [f"network 198.18.{number}.0/24" for number in range(100, 140)]
    with net.r2.configured(ROUTER, "limit max-prefixes 30"):
        with net.r3.configured(ROUTER, *many):
            eventually(lambda: net.r2.counter("limitsReached"))
            assert len(net.r2.ant_routes()) <= 30
            assert net.r1.reaches(net.r2)


def test_a_duplicate_router_id_is_reported(net):
    net.r3.configure(ROUTER, f"router-id {net.r2.address}")
    eventually(lambda: "Duplicate router id" in str(net.r2.show()["warnings"]))
    net.r3.configure(ROUTER, f"router-id {net.r3.address}")
    eventually(lambda: net.r1.reaches(net.r3))
