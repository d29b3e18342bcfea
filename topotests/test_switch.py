# SPDX-License-Identifier: GPL-2.0-or-later
"""Six routers on one switch."""

import re

import pytest
from testbed import Link, eventually, network, throughout

pytestmark = [pytest.mark.antd]

LINKS = [Link("r1 r2 r3 r4 r5 r6")]


@pytest.fixture(scope="module")
def net():
    with network(__name__, LINKS) as built:
        yield built


def sent_for_each_received(router):
    """Over some of its packets. With hellos to each neighbour it is about 1."""

    def counts():
        statistics = router.show("statistics")
        return statistics["packetsSent"], statistics["packetsReceived"]

    sent, received = counts()
    later = eventually(counts, lambda now: now[1] > received + 20)
    return (later[0] - sent) / (later[1] - received)


def wait_for_beacons(net):
    eventually(lambda: sent_for_each_received(net.r1), lambda ratio: ratio < 0.5, 3)


def test_beacons_take_the_place_of_hellos(net):
    wait_for_beacons(net)
    assert len(net.r1.neighbors()) == 5
    assert net.r1.reaches(net.r6)


def test_receive_buffers_are_as_large_as_asked(net):
    sizes = re.findall(
        r"\brb(\d+)", net.r1.run("ss -uamn 'sport = 1021 or sport = 1022'")
    )
    assert sizes and min(map(int, sizes)) >= 1 << 20


def test_a_firewall_that_drops_beacons_costs_no_session(net):
    chain = "chain in { type filter hook input priority 0; udp dport 1022 drop; }"
    wait_for_beacons(net)
    lost = net.r1.counter("neighborsLost")
    net.r1.run(["nft", f"table inet wall {{ {chain}; }}"])
    try:
        throughout(lambda: net.r1.counter("neighborsLost"), lost.__eq__, seconds=7)
    finally:
        net.r1.run("nft delete table inet wall")
