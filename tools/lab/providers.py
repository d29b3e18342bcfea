# SPDX-License-Identifier: GPL-2.0-or-later
r"""
A site that reaches the Internet, r1 and its host, by several providers' lines. It has NAT on each.

    h2 --- r2 === r1 --- h1           h2 --- r2 --+-- r3 --+-- r1 --- h1
                                                  +-- r4 --+
"""

from dataclasses import dataclass, replace
from typing import Sequence

from tools.lab import links
from tools.lab.network import Network
from tools.lab.node import Router
from tools.lab.protocols import Protocol
from tools.lab.sandbox import wait_for
from tools.lab.sessions import MASQUERADE
from tools.lab.topology import Link, Topology
from tools.lab.wire import Medium

INTERNET, SITE = "r1", "r2"
# An operator's shapers stay this far under the lines' rates.
HAND_SHARE = 0.92


@dataclass(frozen=True)
class Line:
    link: Link  # from the Internet to the router that has it

    @property
    def medium(self) -> Medium:
        assert self.link.medium
        return self.link.medium

    @property
    def down_mbit(self) -> float:
        return self.medium.bottleneck.mbit

    @property
    def up_mbit(self) -> float:
        return (self.medium.bottleneck_back or self.medium.bottleneck).mbit

    @property
    def interface(self) -> str:
        return f"to-{INTERNET}{self.link.suffix}"

    def router(self, network: Network) -> Router:
        return network.routers[self.link.b]

    def address(self, network: Network) -> str:
        """The site's own, as the Internet sees it."""
        return network.far_end(INTERNET, f"to-{self.link.b}{self.link.suffix}")


@dataclass(frozen=True)
class Site:
    lines: Sequence[Line]

    @staticmethod
    def of(lines: Sequence[Link], gateways: bool) -> "Site":
        """With `gateways`, each line gets a router of its own."""
        if gateways:
            lines = [replace(x, b=f"r{n}") for n, x in enumerate(lines, 3)]
        return Site([Line(each) for each in lines])

    def topology(self) -> Topology:
        outer = [line.link for line in self.lines]
        inner = [Link(SITE, x.b) for x in outer if x.b != SITE]
        return Topology([*outer, *inner], hosts_at=(INTERNET, SITE))

    def _connect(self, network: Network) -> None:
        """As DHCP would leave it: a default route by each line, and NAT."""
        network.raise_links()
        for metric, line in enumerate(self.lines, 100):
            router = line.router(network)
            gateway = network.far_end(router.name, line.interface)
            router.run(*f"ip route add default via {gateway} metric {metric}".split())
            router.run("nft", MASQUERADE.format(interface=line.interface))

    def start_antd(
        self, network: Network, *lines: str, metered: Line | None = None
    ) -> None:
        """`lines` go on each uplink."""
        self._connect(network)
        tracked = network.routers[INTERNET].address, network.hosts[INTERNET].address
        for name, router in network.routers.items():
            if name == INTERNET:
                continue
            uplinks = {x.interface: x for x in self.lines if x.link.b == name}
            settings = [
                "router ant-routing",
                "router-id {id}",
                "redistribute ipv4 connected",
            ]
            settings += [f"default-information track {each}" for each in tracked]
            for interface in router.interfaces:
                settings += ["exit", f"interface {interface}"]
                if interface not in uplinks:
                    settings.append("ant-routing enable")
                    continue
                word = " metered" if uplinks[interface] == metered else ""
                settings += [f"ant-routing uplink{word}", *lines]
            Protocol("antd", [], settings, "").start(router, {})
        network.daemon = "antd"
        site, server = network.routers[SITE], network.hosts[INTERNET].address
        count = len(self.lines) - bool(metered)
        wait_for(lambda: len(site.shares(server)) == count, 60, "all uplinks")

    def start_by_hand(self, network: Network, shaped: bool) -> None:
        """A route that is weighted by the true rates of downloads."""
        self._connect(network)
        weights = {}
        for line in self.lines:
            router = line.router(network)
            if router.name == SITE:
                weights[line.interface] = line.down_mbit
            else:
                weights[f"to-{router.name}"] = line.down_mbit
                network.route_by_hand(
                    router.name, {f"to-{SITE}": 1}, to=network.hosts[SITE].address
                )
            if shaped:
                self._shape_by_hand(router, line)
        network.route_by_hand(SITE, weights)

    @staticmethod
    def _shape_by_hand(router: Router, line: Line) -> None:
        ifb, ingress = f"ifb-{line.link.suffix}", f"dev {line.interface} ingress"
        router.run("ip", "link", "add", ifb, "up", "type", "ifb")
        router.run("nft", links.CALLS_FIRST)
        commands = [
            *links.priority_shaper(line.interface, HAND_SHARE * line.up_mbit),
            *links.priority_shaper(ifb, HAND_SHARE * line.down_mbit),
            f"filter add dev {ifb} protocol ip u32 match ip dsfield 0xb8 0xfc classid 1:2",
            f"qdisc add dev {line.interface} clsact",
            f"filter add {ingress} u32 match u32 0 0 action mirred egress redirect dev {ifb}",
        ]
        router.run("tc", "-batch", "-", stdin="\n".join(commands))
