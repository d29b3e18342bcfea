# SPDX-License-Identifier: GPL-2.0-or-later
"""
Builds the network of the tutorial and of each guide from the page's own blocks.

The tests add only what a reader already has: cables, radios, providers and hosts.
"""

import subprocess
from itertools import groupby, permutations

from tests.shipping.guide import PATIENCE, following, unmatched
from tools.lab import links
from tools.lab.sandbox import TOP, wait_for

OSPF, ANT = "188", "199"


def test_a_sample_must_have_the_real_columns_but_not_the_real_figures():
    table = "Name  RTT ms\nr2      0.10\n"
    assert unmatched(table, "Name   RTT ms\nmill    12.00\n") == []
    assert unmatched(table, "Name  Delay ms\nr2  0.10\n") == ["Name  RTT ms"]
    assert unmatched(table, "Name  RTT ms\nr2  0.10  up\n") == ["r2      0.10"]
    event = "2027-01-02 10:00:00 eth0: capacity fell from 20 to 6 Mbit/s"
    assert unmatched(event, event.replace("6", "5.9") + "; more") == []
    assert unmatched(event, event.replace("eth0:", "eth0: neighbor is up;")) == []
    assert unmatched(event, event.replace("fell", "sank")) == [event]


def test_the_tutorial():
    with following("tutorial.md") as guide:
        # What begins with sudo is typed outside the sandbox.
        inside = [x for x in guide.blocks if not x[1].startswith("sudo")]
        for language, group in groupby(inside, key=lambda block: block[0]):
            script = "".join(text for _, text in group)
            if language == "console":
                guide.check_samples()
            elif language == "sh":
                guide.shell(f"cd /run\n{script}")
            if "iperf3" in script:
                busy = r"to-r2 +10\.0\.0\.2 \(r2\) +\S+ +[2-9]\d\."
                guide.wait_for_text("r1", "show ant-routing topology", busy)
        command = next(text for _, text in guide.blocks if "exporter" in text)
        _, exporter, *options = command.split()
        metrics = subprocess.check_output(
            [TOP / exporter, *options, "--once"], cwd=guide.sandbox.path("/run")
        )
        assert b"antd_up 1" in metrics


def test_a_site_with_several_uplinks():
    with following("uplinks.md") as guide:
        guide.add(["r1"], ["host", "internet"])
        guide.cable("r1 lan", "host eth0")
        guide.attach("host eth0", "192.168.1.2/24", "192.168.1.1")
        for n, (link, mbit) in enumerate([("wan1", 24), ("wan2", 10), ("lte", 10)], 1):
            guide.line("r1", link, mbit, delay_ms=5 * n)
            guide.attach(f"internet {link}", f"100.64.{n}.1/24")
        for address in "192.0.2.53", "198.51.100.53", "203.0.113.1":
            guide.attach("internet lo", address)
        guide.start("r1")
        guide.wait_for_text("r1", "show ant-routing uplink", r"wan1 +up .*\nwan2 +up ")
        guide.download("host", "internet", "203.0.113.1", flows=8)
        guide.check_samples()

        guide.wait_for_text("r1", "show ant-routing events", "wan1.*: uplink is up")
        assert "not shaped" not in guide.ask("r1", "show ant-routing events")
        guide.nodes["internet"].run("nft", links.deafen("wan1"))
        guide.check_samples()
        guide.ping("host", "203.0.113.1")


def test_uplinks_on_several_routers():
    with following("gateways.md") as guide:
        guide.add(["hub", "east", "west"], ["host", "internet"])
        guide.cable("hub lan", "host eth0")
        guide.attach("host eth0", "192.168.1.2/24", "192.168.1.1")
        for n, (name, mbit) in enumerate([("east", 24), ("west", 10)], 1):
            guide.cable(f"hub to-{name}", f"{name} to-hub")
            guide.line(name, "wan", mbit, delay_ms=5 * n, far_link=name)
            guide.attach(f"internet {name}", f"100.64.{n}.1/24")
            guide.start(name)
            guide.enter(name, "On both gateways")
        for address in "192.0.2.53", "198.51.100.53", "203.0.113.1":
            guide.attach("internet lo", address)
        guide.start("hub")
        default = "show ant-routing route 0.0.0.0/0"
        guide.wait_for_text("hub", default, "(?s)(?=.*to-east).*to-west")
        guide.download("host", "internet", "203.0.113.1", flows=12)
        guide.check_samples()

        guide.nodes["internet"].run("nft", links.deafen("east"))
        guide.wait_for_text("hub", default, r"(?s)\A(?!.*east).*to-west")
        guide.check_samples()
        guide.ping("host", "203.0.113.1")


def test_bonded_tunnels():
    """Not every kernel has WireGuard, so topotests/test_recipe.py tries those blocks."""
    with following("bonding.md") as guide:
        guide.add(["site", "server"], ["host", "internet"])
        guide.cable("site lan", "host eth0")
        guide.attach("host eth0", "192.168.1.2/24", "192.168.1.1")
        guide.cable("server eth0", "internet eth0")
        guide.attach("internet eth0", "203.0.113.2/24")
        lines = list(enumerate([("192.0.2", 20), ("198.51.100", 10)]))
        for n, (subnet, mbit) in lines:
            guide.line("site", f"wan{n}", mbit, delay_ms=8 + 2 * n)
            guide.attach(f"internet wan{n}", f"{subnet}.1/24")
        guide.start("site")
        guide.start("server")
        for n, (subnet, _) in lines:
            vxlan = f"ip link add wg{n} mtu 1420 type vxlan id {n + 1} dstport 4789"
            guide.shell(
                f"ip rule add from {subnet}.2 lookup 10{n}\n"
                f"ip route add default via {subnet}.1 table 10{n}\n"
                f"{vxlan} local {subnet}.2 remote 203.0.113.1",
                "site",
            )
            guide.shell(f"{vxlan} remote {subnet}.2", "server")
            for end, router in enumerate(["server", "site"]):
                # Like WireGuard's devices, these get no link-local address.
                guide.shell(f"ip link set wg{n} addrgenmode none", router)
                guide.attach(f"{router} wg{n}", f"10.0.{n}.{end}/31")
        # Otherwise antd holds back the default route, which covers the tunnels' far end.
        guide.shell("ip route add 203.0.113.1 via 192.0.2.1", "site")
        guide.attach("internet lo", "198.18.0.1")
        guide.wait_for_text("server", "show ant-routing load-sharing", "per packet")
        guide.download("host", "internet", "198.18.0.1", flows=1)
        guide.check_samples()


def test_a_wireless_isp():
    routers = ["core", "north", "south"]
    radios = {("core", "north"): 20, ("core", "south"): 20, ("north", "south"): 10}
    with following("wireless-isp.md") as guide:
        guide.add(routers, ["air", "internet", "at-north", "at-south"])
        # A radio is a bridge whose rate and queue the routers cannot see.
        for (a, b), mbit in radios.items():
            guide.shell(f"ip link add {a}{b} up type bridge mcast_snooping 0", "air")
            for near, far in (a, b), (b, a):
                guide.cable(f"{near} radio-{far}", f"air {far}-{near}")
                guide.shell(f"ip link set {far}-{near} up master {a}{b}", "air")
                guide.limit(f"air {far}-{near}", mbit)
        guide.cable("core wan", "internet eth0")
        guide.attach("internet eth0", "203.0.113.1/24")
        for tower, subnet in ("north", "100.64.8"), ("south", "100.64.12"):
            guide.cable(f"{tower} access", f"at-{tower} eth0")
            guide.attach(f"at-{tower} eth0", f"{subnet}.2/24", f"{subnet}.1")
        for name in routers:
            guide.start(name)
        guide.ping("at-south", "203.0.113.1")
        guide.download("at-north", "internet", "203.0.113.1", flows=24)
        guide.check_samples()

        shaped = "radio-north to north: .*shaper"
        guide.wait_for_text("core", "show ant-routing events", shaped)
        guide.limit("air core-north", 6)
        guide.check_samples()


def expect_protocols(guide, on_antd):
    """Pairs within `on_antd` reach each other's LANs by antd, and the rest by OSPF."""

    def protocols(source, target):
        lan = f"10.{target[1]}.0.0/24"
        return [
            x["protocol"] for x in guide.nodes[source].ip("-N", "route", "show", lan)
        ]

    def is_so():
        return all(
            protocols(a, b) == [ANT if {a, b} <= on_antd else OSPF]
            for a, b in permutations(guide.nodes, 2)
        )

    wait_for(is_so, PATIENCE, f"antd's routes among {on_antd} and OSPF's elsewhere")
    guide.ping("r1", "-I 10.1.0.1 10.3.0.1")


def test_moving_from_ospf():
    routers = ["r1", "r2", "r3"]
    haste = "timers throttle lsa all 0", "timers lsa min-arrival 0"
    with following("migrating.md") as guide:
        guide.add(routers, [])
        for name, following_name in zip(routers, ["r2", "r3", "r1"]):
            guide.cable(f"{name} eth0", f"{following_name} eth1")
            guide.shell("ip link add hosts up type veth peer lan", name)
        for name in routers:
            guide.start(name, "ospfd")
            guide.enter(name, "On every router")
            guide.nodes[name].vtysh("configure", "router ospf", *haste)
        guide.enter("r1", "To convert a router")
        guide.enter("r2", "To convert a router")
        expect_protocols(guide, {"r1", "r2"})
        guide.check_samples()

        guide.enter("r3", "To convert a router")
        expect_protocols(guide, set(routers))
        guide.enter("r1", "To take a router back")
        expect_protocols(guide, {"r2", "r3"})
        guide.nodes["r1"].vtysh("configure", "router ant-routing", "no shutdown")
        for name in routers:
            guide.enter(name, "To remove OSPF")
        expect_protocols(guide, set(routers))
