# SPDX-License-Identifier: GPL-2.0-or-later
r"""
Links that fail, flap, fill up or change under antd's feet.

      r1 --- r2 --- r3
       \            /
        r5 ------ r4
"""

import pytest
from testbed import Link, eventually, load, network, throughout

pytestmark = [pytest.mark.antd]

LINKS = [Link("r1 r2"), Link("r2 r3"), Link("r3 r4"), Link("r4 r5", 4), Link("r5 r1")]


@pytest.fixture(scope="module")
def net():
    with network(__name__, LINKS, daemons={"r1": ["bfdd"], "r5": ["bfdd"]}) as built:
        yield built


def test_a_silent_link_under_load_is_avoided_without_the_hold_time(net):
    never = "timers hold-time 3600000"
    with net.r3.configured("router ant-routing", never), load(net.r1, net.r3, mbit=1):
        net.r1.wait_for_share(net.r3, "to-r2", 0.5)
        with net.r3.deaf("to-r2"), net.r2.deaf("to-r3"):
            net.r1.wait_for_route(net.r3, "to-r5")
            net.r2.wait_for_route(net.r3, "to-r1")
            eventually(lambda: net.r2.reaches(net.r3))
        net.r2.wait_for_share(net.r3, "to-r3", 0.5)


def test_a_one_way_link_is_avoided_by_both_ends(net):
    with net.r4.deaf("to-r3"):
        net.r3.wait_for_route(net.r4, "to-r2")
        net.r4.wait_for_route(net.r3, "to-r5")
        eventually(lambda: net.r3.reaches(net.r4))
    net.r3.wait_for_share(net.r4, "to-r4", 0.5)


def test_an_overloaded_link_keeps_its_adjacency(net):
    near = net.r4.at(net.r4.link_addresses["to-r5"])
    far = net.r5.at(net.r5.link_addresses["to-r4"])
    before = net.r4.counter("neighborsLost"), net.r5.counter("neighborsLost")
    with load(near, far, mbit=6) as count, load(far, near, mbit=6):
        throughout(lambda: net.r4.neighbor("to-r5"), seconds=8)
    assert count.lost > 0
    assert (net.r4.counter("neighborsLost"), net.r5.counter("neighborsLost")) == before


def test_bfd_takes_a_neighbor_down(net):
    # Only BFD's own packets are dropped, so antd can learn of it in no other way.
    drop_bfd = (
        "add table inet bfd; add chain inet bfd in { type filter hook input priority 0; };"
        "add rule inet bfd in udp dport 3784 drop"
    )
    with net.r1.configured("interface to-r5", "ant-routing bfd"):
        with net.r5.configured("interface to-r1", "ant-routing bfd"):
            eventually(lambda: net.r1.neighbor("to-r5").get("bfd") == "up")
            before = net.r1.counter("neighborsLost")
            net.r1.run(["nft", drop_bfd])
            eventually(lambda: net.r1.counter("neighborsLost") > before)
            net.r1.run("nft delete table inet bfd")
    net.r1.wait_for_share(net.r5, "to-r5", 0.5)


def test_deleted_kernel_next_hops_come_back(net):
    net.r1.run("ip nexthop flush")
    eventually(lambda: all(net.r1.reaches(other) for other in net.routers[1:]))


def test_a_renamed_interface_follows_the_configuration_of_its_name(net):
    def rename(old, new):
        net.r1.run(f"ip link set {old} down && ip link set {old} name {new} up")

    rename("to-r2", "uplink")
    net.r1.wait_for_route(net.r2, "to-r5")
    with net.r1.configured("interface uplink", "ant-routing enable"):
        net.r1.wait_for_share(net.r2, "uplink", 0.5)
        eventually(lambda: net.r1.reaches(net.r2))
        rename("uplink", "to-r2")
    net.r1.wait_for_share(net.r2, "to-r2", 0.5)


def test_an_interface_is_deleted_and_made_again_and_gets_its_address_late(net):
    net.r3.run("ip link del to-r4")
    net.r3.wait_for_route(net.r4, "to-r2")
    net.r3.run(
        f"ip link add to-r4 type veth peer name to-r3 netns {net.r4.gear.net.pid}"
    )
    net.r3.run("ip link set to-r4 addrgenmode none up")
    net.r4.run("ip link set to-r3 up")
    with net.r3.configured("interface to-r4", "ant-routing transport ipv6"):
        net.r3.run("ip address add fe80::3/64 dev to-r4")
        net.r3.wait_for_share(net.r4, "to-r4", 0.5)
        eventually(lambda: net.r3.reaches(net.r4))


def test_a_flapping_link_is_damped_and_then_used_again(net):
    def flap():
        with net.r1.link_down("to-r5"):
            eventually(lambda: not net.r5.neighbor("to-r1"))
        known = eventually(
            lambda: net.r5.neighbor("to-r1").get("state"),
            lambda state: state in ("up", "damped"),
        )
        return known == "damped"

    assert any(flap() for _ in range(10))
    net.r5.wait_for_share(net.r1, "to-r1", 0.5)
