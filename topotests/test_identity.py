# SPDX-License-Identifier: GPL-2.0-or-later
"""
Routers with no configured id, and with Docker's bridge, in the chain r1 - r2 - r3.
"""

from contextlib import ExitStack, contextmanager

import pytest
from testbed import ROUTER, Link, eventually, network

pytestmark = [pytest.mark.antd]

DOCKER, BRIDGE = "172.17.0.0/16", "172.17.0.1"


@pytest.fixture(scope="module")
def net():
    with network(__name__, [Link("r1 r2"), Link("r2 r3")]) as built:
        yield built


@contextmanager
def docker(*routers):
    with ExitStack() as stack:
        for router in routers:
            router.run("ip link add docker0 up type veth peer name container")
            stack.callback(router.run, "ip link del docker0")
            router.run("ip link set container up")
            router.run(f"ip address add {BRIDGE}/16 dev docker0")
        yield


def origins(router):
    rows = router.show("origins")["prefixes"]
    return {x["prefix"]: [y["routerId"] for y in x["origins"]] for x in rows}


def test_a_subnet_that_two_routers_have_apart_is_shown_and_warned_of(net):
    with docker(net.r1, net.r3):
        eventually(
            lambda: net.r1.warning("docker0", DOCKER, net.r3.address), seconds=20
        )
        assert len(net.r1.show()["warnings"]) == 1
        assert origins(net.r2)[DOCKER] == [net.r1.address, net.r3.address]
        assert f"{net.r1.address}/32" not in origins(net.r2)
        assert DOCKER in net.r2.vtysh("show ant-routing origins")
    eventually(lambda: not net.r1.warning(DOCKER))


@pytest.mark.parametrize("other", ["r2", "r3"])
def test_routers_that_zebra_gives_the_same_id_find_their_own(net, other):
    def ids():
        return {router.show().get("routerId") for router in net.routers} - {None}

    pair = net.r1, getattr(net, other)
    for router in pair:
        router.run("rm -f /var/run/frr/antd-default-2[45]*.json")
        router.configure(f"ip router-id {BRIDGE}")
    # zebra tells antd of the id in its own time, but ahead of any later address.
    with docker(*pair):
        eventually(lambda: len(origins(net.r2).get(DOCKER, ())) == 2)
    for router in pair:
        router.configure(ROUTER, "no router-id")
    eventually(ids, lambda x: len(x) == 3 and pair[1].address not in x, seconds=30)
    assert net.r1.address not in ids()
    net.wait_until_reachable()

    moved = next(x for x in pair if x.show()["routerId"] != BRIDGE)
    chosen = moved.show()["routerId"]
    moved.vtysh("write memory")
    moved.stop("antd")
    moved.start("antd")
    assert eventually(lambda: moved.show().get("routerId")) == chosen
    for router in pair:
        router.configure(ROUTER, f"router-id {router.address}")
