# SPDX-License-Identifier: GPL-2.0-or-later
"""
On-demand routes and small routers, on the chain r1 - r2 - r3 - r4.
"""

import pytest
from testbed import ROUTER, Link, eventually, network, packets, throughout

pytestmark = [pytest.mark.antd]

RANGE = "198.18.64.0/18"
PREFIX, INSIDE = "198.18.64.0/24", "198.18.64.1"
MOST_HELD, SEEK_RATE = 256, 10


@pytest.fixture(scope="module")
def net():
    with network(__name__, [Link("r1 r2"), Link("r2 r3"), Link("r3 r4")]) as built:
        for router in built.routers:
            router.configure(ROUTER, f"on-demand {RANGE}", "discovery idle-time 2")
        built.r4.configure("interface lo", f"ip address {INSIDE}/24")
        eventually(lambda: RANGE in built.r1.ant_routes())
        yield built


def test_the_first_ping_is_answered_and_its_route_lapses(net):
    throughout(lambda: PREFIX not in net.r1.ant_routes(), seconds=2)
    assert net.r1.pings(INSIDE, "-W 10")
    assert net.r1.counter("heldPacketsDelivered") > 0
    eventually(lambda: PREFIX not in net.r1.ant_routes() | net.r3.ant_routes())


def test_a_scan_of_unused_addresses_is_bounded(net):
    def held():
        rows = net.r1.vtysh("show memory antd").splitlines()
        return sum(int(x.split(":")[1].split()[0]) for x in rows if "held packet" in x)

    unused = [f"198.18.{x}.{y}" for x in range(100, 116) for y in range(1, 251)]
    before = net.r1.show("statistics")
    destinations = len(net.r2.show("pheromone")["destinations"])
    started = net.r1.show()["uptimeSeconds"]
    packets.scan(net.r1, unused)
    assert held() <= MOST_HELD
    eventually(lambda: net.r1.counter("heldPacketsDropped") > MOST_HELD and not held())

    seeks = net.r1.counter("seeks") - before["seeks"]
    assert 0 < seeks <= SEEK_RATE * (net.r1.show()["uptimeSeconds"] - started + 2)
    assert net.r1.counter("seeksRefused") > before["seeksRefused"]
    assert len(net.r2.show("pheromone")["destinations"]) <= destinations
    eventually(lambda: net.r1.pings(INSIDE))


def test_a_small_router_holds_only_a_default_route_however_much_is_announced(net):
    many = [f"network 198.18.{number}.0/24" for number in range(200, 240)]
    with net.r1.configured(ROUTER, "role small"):
        eventually(net.r1.ant_routes, {"default", RANGE}.__eq__)
        eventually(lambda: net.r1.reaches(net.r4))
        known = net.r1.show()["prefixCount"]
        with net.r4.configured(ROUTER, *many):
            eventually(lambda: "198.18.239.0/24" in net.r2.ant_routes())
            throughout(lambda: net.r1.show()["prefixCount"], known.__ge__, seconds=1)
