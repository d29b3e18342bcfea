# SPDX-License-Identifier: GPL-2.0-or-later
"""A topology made real: namespaces, links, addresses and running daemons."""

import shutil
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from ipaddress import IPv4Network
from pathlib import Path
from typing import Callable, Collection, Iterable, Iterator, Mapping

from tools.lab import links
from tools.lab.node import Node, Router
from tools.lab.protocols import Protocol
from tools.lab.sandbox import Sandbox, wait_for
from tools.lab.topology import Link, Topology
from tools.lab.wire import Wire

# RFC 2544 sets these addresses aside for benchmarks.
LOOPBACKS = IPv4Network("198.18.0.0/16")
LINK_SUBNETS = IPv4Network("198.19.0.0/16")
SWITCH_SUBNET = IPv4Network("198.19.252.0/22")
OUTSIDE = "203.0.113.1"


def _in_parallel(action: Callable[[Router], None], routers: Iterable[Router]) -> None:
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(action, routers))


class Network:
    """The interface of r1 that leads to r2 is `to-r2`. Links start down."""

    def __init__(self, sandbox: Sandbox, topology: Topology) -> None:
        self.sandbox = sandbox
        self.routers = {
            name: Router(sandbox, name, str(address))
            for name, address in zip(topology.routers, LOOPBACKS.hosts())
        }
        self.ipv6 = topology.ipv6
        self._host_subnets: list[str] = []  # their first addresses
        self.daemon = ""  # that routes, once started
        self.hosts: dict[str, Node] = {}  # by the name of the router in front
        self.outside = Node(sandbox, "outside", OUTSIDE)
        self.wires: dict[Link, Wire] = {}
        self._far_ends: dict[tuple[str, str], str] = {}  # by node and interface
        self._subnets = LINK_SUBNETS.subnets(new_prefix=30)
        self._ip_commands: dict[str, list[str]] = defaultdict(list)
        for name in self.routers:
            self._add_namespace(name)
        for link in topology.links:
            self._add_link(link)
        for name in topology.hosts_at:
            self._add_host(name)
        self._add_uplinks(topology.uplinks)
        if topology.on_switch:
            self._add_switch(topology.on_switch)
        for router in self.routers.values():
            self._ip_commands[router.name].append(f"addr add {router.address} dev lo")
        for name, commands in self._ip_commands.items():
            sandbox.run("ip", "-n", name, "-batch", "-", stdin="\n".join(commands))
        _in_parallel(self._shape, self.routers.values())
        for name, mbit in topology.uplinks.items():
            self.routers[name].run("tc", *links.shaper("to-outside", mbit).split())

    def _add_namespace(self, name: str) -> None:
        self.sandbox.run("ip", "netns", "add", name)
        settings = links.router_sysctls(seed=len(self._ip_commands) + 1)
        # -e: kernels before 6.11 have no hash seed, which antd itself warns about.
        self.sandbox.run("ip", "netns", "exec", name, "sysctl", "-qew", *settings)
        self._ip_commands[name].append("link set lo up")

    def _join(self, link: Link) -> tuple[str, str]:
        """Join two namespaces, and return the addresses of the two ends."""
        self._last_subnet = subnet = next(self._subnets)
        number = int(subnet.network_address) & 0xFFFF
        used = [
            f"2001:db8:{number:x}::{n}" if self.ipv6 else str(subnet[n])
            for n in range(3)
        ]
        ends = [f"{link.a}-{link.b}", f"{link.b}-{link.a}"]
        commands = []
        if link.medium:
            self.wires[link] = Wire(self.sandbox, ends, link.medium)
        else:
            commands.append(f"link add {ends[0]} type veth peer name {ends[1]}")
        for end, near, far in zip(ends, (1, 2), (2, 1)):
            here, there = end.split("-")
            interface = f"to-{there}{link.suffix}"
            self._far_ends[here, interface] = used[far]
            commands.append(f"link set {end} netns {here} name {interface}")
            self._ip_commands[here].append(
                f"addr add {subnet[near]}/30 dev {interface}"
            )
            if self.ipv6:
                self._ip_commands[here].append(
                    f"addr add {used[near]}/64 dev {interface}"
                )
        self.sandbox.run("ip", "-batch", "-", stdin="\n".join(commands))
        return used[1], used[2]

    def _add_link(self, link: Link) -> None:
        self._join(link)
        self.routers[link.a].interfaces[f"to-{link.b}{link.suffix}"] = link.mbit
        self.routers[link.b].interfaces[f"to-{link.a}{link.suffix}"] = link.mbit

    def _add_switch(self, routers: Collection[str]) -> None:
        commands = ["link add switch up type bridge mcast_snooping 0"]
        for name, address in zip(routers, SWITCH_SUBNET.hosts()):
            commands += [
                f"link add port-{name} master switch type veth peer lan netns {name}",
                f"link set port-{name} addrgenmode none",
                f"link set port-{name} up",
            ]
            self._ip_commands[name].append(
                f"addr add {address}/{SWITCH_SUBNET.prefixlen} dev lan"
            )
            self.routers[name].interfaces["lan"] = None
        self.sandbox.run("ip", "-batch", "-", stdin="\n".join(commands))

    def _add_default_route(self, name: str, gateway: str) -> str:
        """Over a new link that runs no daemon. Returns the address of `name` there."""
        via, address = self._join(Link(gateway, name))
        self._ip_commands[gateway].append(f"link set to-{name} up")
        self._ip_commands[name] += [
            f"link set to-{gateway} up",
            f"route add default via {via}",
        ]
        return address

    def _add_host(self, router: str) -> None:
        name = "h" + router.removeprefix("r")
        self._add_namespace(name)
        address = self._add_default_route(name, router)
        self._host_subnets.append(str(self._last_subnet.network_address))
        self.hosts[router] = Node(self.sandbox, name, address)

    def _add_uplinks(self, routers: Collection[str]) -> None:
        if routers:
            self._add_namespace("outside")
            self._ip_commands["outside"].append(f"addr add {OUTSIDE} dev lo")
        for name in routers:
            self._add_default_route(name, "outside")

    def _shape(self, router: Router) -> None:
        rates = router.interfaces.items()
        commands = [links.shaper(name, mbit) for name, mbit in rates if mbit]
        router.run("tc", "-batch", "-", stdin="\n".join(commands))

    def start(self, protocol: Protocol, declare_bandwidth: bool = True) -> None:
        self.daemon = protocol.daemon

        def start_router(router: Router) -> None:
            rates = router.interfaces
            protocol.start(router, rates if declare_bandwidth else dict.fromkeys(rates))

        _in_parallel(start_router, self.routers.values())

    def route_by_hand(
        self,
        router: str,
        weights: Mapping[str, float],
        table: int = 254,
        to: str = "default",
    ) -> None:
        """Give a router a route over these interfaces, which must be up."""
        words = f"ip -{6 if self.ipv6 else 4} route add {to} table {table}".split()
        for interface, weight in weights.items():
            scaled = round(255 * weight / max(weights.values()))
            via = self._far_ends[router, interface]
            words += f"nexthop via {via} weight {scaled}".split()
        self.routers[router].run(*words)

    def far_end(self, router: str, interface: str) -> str:
        """The address at the other end of a link."""
        return self._far_ends[router, interface]

    def raise_links(self) -> None:
        script = [
            f"ip -n {router.name} link set {interface} up"
            for router in self.routers.values()
            for interface in router.interfaces
        ]
        self.sandbox.run("sh", "-e", stdin="\n".join(script))

    def is_reachable(self) -> bool:
        """Has every router a route to every other router and to every host?"""
        wanted = {router.address for router in self.routers.values()}
        wanted.update(self._host_subnets)
        return all(
            wanted - {router.address} <= router.destinations()
            for router in self.routers.values()
        )

    def converge(self) -> None:
        self.raise_links()
        wait_for(self.is_reachable, 120, "every router to reach every other")
        for router in self.routers.values():
            wait_for(lambda: not router.is_starting(), 60, f"antd on {router.name}")


@contextmanager
def built(topology: Topology, logs: Path | None = None) -> Iterator[Network]:
    """A network that is removed afterwards, its daemons' logs saved if asked."""
    sandbox = Sandbox()
    try:
        yield Network(sandbox, topology)
    finally:
        try:
            if logs:
                shutil.copytree(sandbox.path("/var/log/frr"), logs, dirs_exist_ok=True)
        finally:
            sandbox.close()
