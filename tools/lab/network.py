# SPDX-License-Identifier: GPL-2.0-or-later
"""A topology made real: namespaces, links, addresses and running daemons."""

import shutil
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from ipaddress import IPv4Network
from pathlib import Path
from typing import Callable, Iterable, Iterator

from tools.lab import links
from tools.lab.node import Node, Router
from tools.lab.protocols import Protocol
from tools.lab.sandbox import Sandbox, wait_for
from tools.lab.topology import Link, Topology

# RFC 2544 sets these addresses aside for benchmarks.
LOOPBACKS = IPv4Network("198.18.0.0/16")
LINK_SUBNETS = IPv4Network("198.19.0.0/16")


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
        self.hosts: dict[str, Node] = {}  # by the name of the router in front
        self._subnets = LINK_SUBNETS.subnets(new_prefix=30)
        self._ip_commands: dict[str, list[str]] = defaultdict(list)
        for name in self.routers:
            self._add_namespace(name)
        for link in topology.links:
            self._add_link(link)
        for name in topology.hosts_at:
            self._add_host(name)
        for router in self.routers.values():
            self._ip_commands[router.name].append(f"addr add {router.address} dev lo")
        for name, commands in self._ip_commands.items():
            sandbox.run("ip", "-n", name, "-batch", "-", stdin="\n".join(commands))
        _in_parallel(self._shape, self.routers.values())

    def _add_namespace(self, name: str) -> None:
        self.sandbox.run("ip", "netns", "add", name)
        settings = links.router_sysctls(seed=len(self._ip_commands) + 1)
        # -e: kernels before 6.11 have no hash seed, which antd itself warns about.
        self.sandbox.run("ip", "netns", "exec", name, "sysctl", "-qew", *settings)
        self._ip_commands[name].append("link set lo up")

    def _wire(self, link: Link) -> tuple[str, str]:
        """Join two namespaces, and return the addresses of the two ends."""
        subnet = next(self._subnets)
        ends = [f"{link.a}-{link.b}", f"{link.b}-{link.a}"]
        commands = []
        if link.delay_ms:
            links.delayed_pair(self.sandbox, ends[0], ends[1], link.delay_ms)
        else:
            commands.append(f"link add {ends[0]} type veth peer name {ends[1]}")
        for end, address in zip(ends, subnet.hosts()):
            here, there = end.split("-")
            commands.append(f"link set {end} netns {here}")
            self._ip_commands[here] += [
                # A shaper must see single packets, not 64 KiB bundles of them.
                f"link set {end} name to-{there} gso_max_segs 1",
                f"addr add {address}/30 dev to-{there}",
            ]
        self.sandbox.run("ip", "-batch", "-", stdin="\n".join(commands))
        return str(subnet[1]), str(subnet[2])

    def _add_link(self, link: Link) -> None:
        self._wire(link)
        self.routers[link.a].interfaces[f"to-{link.b}"] = link.mbit
        self.routers[link.b].interfaces[f"to-{link.a}"] = link.mbit

    def _add_host(self, router: str) -> None:
        name = "h" + router.removeprefix("r")
        self._add_namespace(name)
        gateway, address = self._wire(Link(router, name))
        self._ip_commands[router].append(f"link set to-{name} up")
        self._ip_commands[name] += [
            f"link set to-{router} up",
            f"route add default via {gateway}",
        ]
        self.hosts[router] = Node(self.sandbox, name, address)

    def _shape(self, router: Router) -> None:
        rates = router.interfaces.items()
        commands = [links.shaper(name, mbit) for name, mbit in rates if mbit]
        router.run("tc", "-batch", "-", stdin="\n".join(commands))

    def start(self, protocol: Protocol, declare_bandwidth: bool = True) -> None:
        def start_router(router: Router) -> None:
            router.start("mgmtd")
            router.start("zebra", "-s", "90000000")
            router.start(protocol.daemon)
            rates = router.interfaces
            declared = rates if declare_bandwidth else dict.fromkeys(rates)
            router.load(protocol.configuration(router.address, declared))

        _in_parallel(start_router, self.routers.values())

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
        for host in self.hosts.values():
            subnet = IPv4Network(f"{host.address}/30", strict=False)
            wanted.add(str(subnet.network_address))
        return all(
            wanted - {router.address} <= router.destinations()
            for router in self.routers.values()
        )

    def converge(self) -> None:
        self.raise_links()
        wait_for(self.is_reachable, 120, "every router to reach every other")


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
