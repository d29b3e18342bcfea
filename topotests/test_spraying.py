# SPDX-License-Identifier: GPL-2.0-or-later
r"""
load-sharing per-packet, on r1 alone.

    r4 --- r1 ------ r2        r4 is a host
             \      /
              + r3 +
"""

import socket
from contextlib import contextmanager

import pytest
from testbed import ROUTER, Link, eventually, network

from tools.lab.udp import inside

pytestmark = [pytest.mark.antd]

LINKS = [Link("r1 r2"), Link("r1 r3"), Link("r3 r2"), Link("r1 r4", enabled=False)]
PER_PACKET = "load-sharing per-packet"
POLICIES = " ".join(f"net.{x}.fib_multipath_hash_policy" for x in ("ipv4", "ipv6"))
BURST = 100
WAYS = "to-r2", "to-r3"


@pytest.fixture(scope="module")
def net():
    with network(__name__, LINKS) as built:
        built.routers = [built.r1, built.r2, built.r3]
        built.r4.configure(
            "ip route 0.0.0.0/0 198.19.4.1", "ipv6 route ::/0 2001:db8:4::1"
        )
        for router in built.routers:
            router.configure(ROUTER, "timers probe-interval 0")
        yield built


@contextmanager
def flow(net, address):
    """One flow from the host, and a probe of how many of its packets take each way."""
    family = socket.AF_INET6 if ":" in address else socket.AF_INET

    def counts():
        rows = net.r1.show("neighbor")["neighbors"]
        sent = {row["interface"]: row.get("sentPackets", 0) for row in rows}
        return [sent[way] for way in WAYS]

    def burst():
        before = counts()
        for _ in range(BURST):
            sender.sendto(bytes(500), (address, 9))
        return sorted(new - old for new, old in zip(counts(), before))

    with inside(
        net.r4.namespace, lambda: socket.socket(family, socket.SOCK_DGRAM)
    ) as sender:
        yield burst


def is_sprayed(counts):
    return counts[0] > BURST / 4


def is_whole(counts):
    return counts[0] < BURST / 10 and counts[1] >= BURST


@pytest.mark.parametrize("family", ["address", "address6"])
def test_one_flow_takes_both_ways_and_is_shown(net, family):
    address = getattr(net.r2, family)
    with flow(net, address) as burst:
        eventually(burst, is_whole)
        with net.r1.configured(ROUTER, PER_PACKET):
            eventually(burst, is_sprayed)
            rows = net.r1.show("load-sharing")["destinations"]
            assert {x["destination"]: x["sharing"] for x in rows}[
                net.r2.address
            ] == "per packet"

            def ways():
                burst()
                rows = net.r1.show("flows")["flows"]
                mine = (x for x in rows if x["destination"] == address)
                return {hop["interface"] for x in mine for hop in x["hops"]}

            eventually(ways, lambda seen: seen == set(WAYS))
            assert "to-r3" in net.r1.vtysh("show ant-routing flows")
        eventually(burst, is_whole)


def test_the_hash_policy_is_put_back(net):
    def policies():
        return net.r1.run(f"sysctl -n {POLICIES}").split()

    with net.r1.configured(ROUTER, PER_PACKET):
        eventually(policies, lambda now: now == ["1", "1"])
        assert not net.r1.warning("hash")
        net.r1.stop("antd")
        assert policies() == ["3", "3"]
        net.r1.start_without_bpf()
        eventually(lambda: net.r1.warning("not per packet", "BPF"))
        assert policies() == ["3", "3"]
    net.r1.stop("antd")
    net.r1.start("antd")
