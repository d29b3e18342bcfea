#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Builds a network of antd routers from a topology, and opens Mininet's command line."""

import argparse
import json
import os
import subprocess
import sys
import time
from ipaddress import IPv4Network
from typing import Any

from mininet.cli import CLI
from mininet.link import TCIntf, TCLink
from mininet.log import setLogLevel
from mininet.net import Mininet

ADDRESSES = IPv4Network("198.18.0.0/16")
PRIVATE_FOLDERS = ["/etc/frr", "/run/frr", "/var/lib/frr", "/var/tmp/frr"]
SYSCTLS = (
    "net.ipv4.ip_forward=1 net.ipv6.conf.all.forwarding=1"
    " net.ipv4.fib_multipath_hash_policy=3 net.ipv4.fib_multipath_hash_fields=0x37"
)


def read_topology(source: str) -> Any:
    command = ["antsim", "topology", "--topology", source, "--json"]
    antsim = subprocess.run(command, stdout=subprocess.PIPE)
    if antsim.returncode:
        sys.exit(antsim.returncode)  # antsim has said why
    return json.loads(antsim.stdout)


def has_netem() -> bool:
    probe = "unshare --net tc qdisc add dev lo root netem".split()
    return subprocess.run(probe, capture_output=True).returncode == 0


def add_topology(net: Any, topology: Any) -> None:
    routers = {}
    for number, name in enumerate(topology["nodes"], 1):
        address = ADDRESSES[number]
        print(f"r{number} {address} is {name}")
        routers[name] = net.addHost(
            f"r{number}", ip=f"{address}/32", privateDirs=PRIVATE_FOLDERS
        )
    if not (delays := has_netem()):
        print("This kernel has no netem, so the links have no delay.")
    for link in topology["links"]:
        net.addLink(
            routers[link["from"]],
            routers[link["to"]],
            bw=min(link["bitsPerSecond"] / 1e6, TCIntf.bwParamMax),
            delay=f"{link['delaySeconds'] * 1e6:.0f}us" if delays else None,
            use_tbf=True,
            latency_ms=50,
        )


def run(router: Any, command: str) -> None:
    output, errors, status = router.pexec(["sh", "-c", command])
    if status:
        sys.exit(f"{router}: `{command}` failed: {output}{errors}")


def start_router(router: Any, seed: int) -> None:
    """Links are unnumbered: each interface carries the router's one address."""
    lines = ["router ant-routing", f"network {router.IP()}/32", "exit"]
    for interface in router.intfList():
        # Mininet sets addresses with ifconfig, and Debian 12's turns /32 into /0.
        run(router, f"ip -4 address flush dev {interface}")
        run(router, f"ip address add {router.IP()}/32 dev {interface}")
        lines += [f"interface {interface}", "ant-routing enable", "exit"]
    run(router, f"sysctl -qew {SYSCTLS} net.ipv4.fib_multipath_hash_seed={seed}")
    run(router, "touch /etc/frr/vtysh.conf")
    for daemon in "mgmtd", "zebra", "antd":
        run(router, f"/usr/lib/frr/{daemon} -d -P 0 >/dev/null 2>/run/frr/{daemon}.log")
    # From a file, because only then does vtysh wait while mgmtd greets a new daemon.
    quoted = " ".join(f"'{line}'" for line in lines)
    run(router, f"printf '%s\\n' {quoted} >/etc/frr/frr.conf && vtysh -b")


def wait_for_routes(net: Any, seconds: float) -> None:
    deadline = time.monotonic() + seconds
    for router in net.hosts:
        while router.cmd("ip -o route show proto 199").count("\n") < len(net.hosts) - 1:
            if time.monotonic() > deadline:
                print(f"{router} has no route yet to some routers.")
                return
            time.sleep(0.1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "topology", help="an .edges file, or whatever else antsim reads"
    )
    arguments = parser.parse_args()
    if os.geteuid() or not os.path.exists("/usr/lib/frr/antd"):
        parser.error("needs root and antd: run it with `sudo tools/frr-sandbox`")

    topology = read_topology(arguments.topology)
    setLogLevel("output")
    Mininet.inited = True  # or it raises the limits of the whole machine
    net = Mininet(controller=None, link=TCLink, build=False)
    try:
        add_topology(net, topology)
        net.build()
        for seed, router in enumerate(net.hosts, 1):
            start_router(router, seed)
        wait_for_routes(net, seconds=60)
        CLI(net)
    finally:
        for router in net.hosts:
            router.cmd("kill $(cat /run/frr/*.pid)")
        net.stop()


if __name__ == "__main__":
    main()
