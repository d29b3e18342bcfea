# SPDX-License-Identifier: GPL-2.0-or-later
"""
Neighbour entries that the kernel would be slow to mend. Hellos go over IPv6.

      r1 = r2    links a and b
"""

import pytest
from testbed import Link, eventually, load, network, throughout

pytestmark = [pytest.mark.antd]

LINKS = [Link("r1 r2", 4, suffix="a"), Link("r1 r2", 4, suffix="b")]
GATEWAY = "198.19.1.2"
NO_ARP = (
    "table arp mute { chain in { type filter hook input priority 0; policy drop; }; }"
)


def prepare(net):
    # The kernel shall not come to the rescue, however slow the machine.
    for setting in "base_reachable_time", "delay_first_probe_time":
        net.r1.run(f"sysctl -w net.ipv4.neigh.to-r2a.{setting}=3600")


@pytest.fixture(scope="module")
def net():
    with network(__name__, LINKS, prepare=prepare) as built:
        yield built


def entry(net):
    rows = net.r1.ip("neighbor", "show", GATEWAY, "dev", "to-r2a", "nud", "all")
    return (rows[0].get("lladdr"), *rows[0]["state"]) if rows else (None, None)


@pytest.mark.parametrize("away", [False, True])
def test_a_neighbor_with_a_new_mac_address_is_resolved_anew(net, away):
    mac = f"02:00:00:00:00:0{away:d}"
    eventually(lambda: net.r1.attempt(f"ping -c 1 -W 1 {GATEWAY}")[0] == 0)
    if away:
        net.r2.stop("antd")
    net.r2.run(f"ip link set to-r1a address {mac}")
    if away:
        # Without a session, nothing that r2 sends may change the entry.
        net.r2.run("ping -c 1 2001:db8:1::1")
        throughout(lambda: entry(net)[0] != mac, seconds=1)
        net.r2.start("antd")
    eventually(lambda: entry(net)[0] == mac, seconds=20)


def test_a_static_entry_is_left_alone(net):
    static = "02:00:00:00:00:99"
    net.r1.run(f"ip neighbor replace {GATEWAY} dev to-r2a lladdr {static}")
    net.r2.run("ip link set to-r1a address 02:00:00:00:00:03")
    throughout(lambda: entry(net) == (static, "PERMANENT"))
    net.r1.run(f"ip neighbor del {GATEWAY} dev to-r2a")


def test_a_next_hop_whose_entry_failed_is_used_again(net):
    def received():
        return net.r2.interface("to-r1a")["receivedBps"]

    with load(net.r1, net.r2, mbit=6):
        eventually(lambda: received() > 1e6)
        net.r2.run(["nft", NO_ARP])
        net.r1.run("ip -4 neighbor flush dev to-r2a")
        eventually(lambda: received() < 2e5)
        throughout(lambda: entry(net)[0] is None, seconds=3.5)
        net.r2.run("nft delete table arp mute")
        eventually(lambda: received() > 1e6, seconds=20)
