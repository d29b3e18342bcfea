# SPDX-License-Identifier: GPL-2.0-or-later
"""The kernel's Multipath TCP over parallel links that are routed by hand."""

from tools.lab.network import Network


def add_subflows(network: Network, near: str, far: str) -> None:
    """Gives the host behind `near`, which is to open the connection, an address for each link."""
    host, router = network.hosts[near], network.routers[near]
    ip = f"ip -{6 if ':' in host.address else 4}"
    links = sorted(router.interfaces)
    for each in network.hosts.values():
        each.run(*f"ip mptcp limits set subflows {len(links)}".split())
    for table, interface in enumerate(links, 1):
        back = interface.replace(far, near, 1)
        address = (
            f"2001:db8:ffff::{table}" if ":" in host.address else f"192.0.2.{table}"
        )
        if table == 1:
            address = host.address
        else:
            host.run(*f"{ip} addr add {address} dev lo".split())
            host.run(*f"ip mptcp endpoint add {address} subflow".split())
            router.run(*f"{ip} route add {address} via {host.address}".split())
        router.run(*f"{ip} rule add from {address} table {table}".split())
        network.route_by_hand(near, {interface: 1}, table)
        network.route_by_hand(far, {back: 1}, to=address)
