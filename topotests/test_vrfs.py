# SPDX-License-Identifier: GPL-2.0-or-later
"""
A second instance in a namespace VRF, which works on kernels without VRF devices.

      default VRF    r1 ----- r2
      VRF rN-red     r1 ===== r2      links one and two, of 4 Mbit/s
"""

from pathlib import Path

import pytest
from testbed import ROUTER, Link, eventually, load, network
from testbed.router import Endpoint
from tools.lab import links

pytestmark = [pytest.mark.antd]

NAMES = "one", "two"


def vrf(router):
    return f"{router}-red"


def address(router):
    return f"198.18.1.{router.number}"


def add_vrfs(net):
    for router in net.r1, net.r2:
        settings = " ".join(links.router_sysctls(seed=router.number))
        router.run(f"ip netns add {vrf(router)}")
        router.run(f"ip netns exec {vrf(router)} sysctl -qew {settings}")
        router.run(f"ip -n {vrf(router)} link set lo up")
        router.run(f"ip -n {vrf(router)} address add {address(router)} dev lo")
    for name in NAMES:
        net.r1.run(f"ip link add {name} netns {vrf(net.r1)} type veth peer name {name}")
        net.r1.run(f"ip link set {name} netns {net.r2.gear.net.pid}")
        net.r2.run(f"ip link set {name} netns {vrf(net.r2)}")
        for router in net.r1, net.r2:
            router.run(f"ip -n {vrf(router)} link set {name} up")
            router.run(f"tc -n {vrf(router)} {links.shaper(name, 4)}")


def enable(router):
    for name in NAMES:
        router.configure(f"interface {name} vrf {vrf(router)}", "ant-routing enable")
    router.configure(f"{ROUTER} vrf {vrf(router)}", "redistribute ipv4 connected")


@pytest.fixture(scope="module")
def net():
    with network(
        __name__, [Link("r1 r2")], prepare=add_vrfs, options="--vrfwnetns"
    ) as built:
        enable(built.r1)
        enable(built.r2)
        yield built


def routes(router):
    listed = router.ip("-n", vrf(router), "route", "show", "proto", "199")
    return {each["dst"]: each.get("nexthops", [each]) for each in listed}


def pings(router, target):
    return router.attempt(f"ip netns exec {vrf(router)} ping -c1 -W1 {target}")[0] == 0


def endpoint(router):
    namespace = Path(f"/proc/{router.gear.net.pid}/root/run/netns/{vrf(router)}")
    return Endpoint(namespace, address(router))


def test_each_vrf_has_only_its_own_routes(net):
    eventually(lambda: pings(net.r1, address(net.r2)))
    assert set(routes(net.r1)) == {address(net.r2)}
    assert address(net.r2) not in net.r1.ant_routes()
    assert net.r1.show(f"vrf {vrf(net.r1)}")["routerId"] == address(net.r1)
    assert net.r1.neighbors() == {(net.r2.address, "to-r2")}


def test_weights_follow_the_load_in_a_vrf(net):
    def share_of_two():
        hops = routes(net.r1).get(address(net.r2), [])
        weights = {hop["dev"]: hop.get("weight", 1) for hop in hops}
        return weights.get("two", 0) / max(1, sum(weights.values()))

    with net.r1.configured(f"interface two vrf {vrf(net.r1)}", "ant-routing cost 5000"):
        eventually(share_of_two, lambda share: share == 0)
        with load(endpoint(net.r1), endpoint(net.r2), mbit=6):
            eventually(share_of_two, lambda share: 0.2 < share < 0.6)


def test_removing_an_instance_leaves_the_other(net):
    eventually(lambda: routes(net.r1))
    net.r1.configure(f"no {ROUTER} vrf {vrf(net.r1)}")
    eventually(lambda: not routes(net.r1) and not routes(net.r2))
    assert net.r1.reaches(net.r2)
    enable(net.r1)
    eventually(lambda: pings(net.r1, address(net.r2)))


def test_routing_goes_on_when_a_vrf_is_deleted(net):
    """Last, because zebra may ignore a namespace that is made again."""
    eventually(lambda: pings(net.r1, address(net.r2)))
    for router in net.r1, net.r2:
        router.run(f"ip netns del {vrf(router)}")
    for router in net.r1, net.r2:
        eventually(
            lambda: router.show(f"vrf {vrf(router)}")["status"],
            "waiting for the VRF".__eq__,
        )
    assert net.r1.reaches(net.r2)
    with net.r2.configured(ROUTER, "network 198.18.50.0/24"):
        eventually(lambda: "198.18.50.0/24" in net.r1.ant_routes())
