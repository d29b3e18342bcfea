# SPDX-License-Identifier: GPL-2.0-or-later
"""Builds a Topogen network in which every router runs antd, and checks it at the end."""

from collections import defaultdict
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from lib.topogen import Topogen, TopoRouter

from testbed.polling import eventually
from testbed.router import Router
from tools.lab import links

DAEMON_NUMBERS = {name: number for number, name in TopoRouter.RD.items()}


@dataclass
class Link:
    """Link K of a network gives rN 198.19.K.N/24 and 2001:db8:K::N/64."""

    routers: str  # two names, whose interfaces are to-NAME; or more, on interface lan
    mbit: float = 0
    families: str = "46"
    enabled: bool = True
    suffix: str = ""  # tells parallel links apart

    def ends(self):
        names = self.routers.split()
        if len(names) > 2:
            return [(name, "lan") for name in names]
        return [(a, f"to-{b}{self.suffix}") for a, b in (names, names[::-1])]


class Network:
    def __init__(self, tgen):
        self.tgen = tgen
        self.routers = [Router(gear) for gear in tgen.routers().values()]
        self.ipv4_only = set()
        vars(self).update({router.name: router for router in self.routers})

    def wait_until_reachable(self):
        ipv6 = {each.address6 for each in self.routers if each not in self.ipv4_only}
        for router in self.routers:
            wanted = {each.address for each in self.routers}
            wanted |= set() if router in self.ipv4_only else ipv6
            wanted -= {router.address, router.address6}
            eventually(
                lambda: wanted - router.ant_routes(), lambda missing: not missing
            )


def _build(tgen, all_links):
    for name in sorted({name for link in all_links for name, _ in link.ends()}):
        gear = tgen.add_router(name)
        settings = links.router_sysctls(seed=int(name[1:]))
        gear.cmd_raises(["sysctl", "-qew", *settings])
    for link in all_links:
        ends = [(tgen.gears[name], interface) for name, interface in link.ends()]
        if len(ends) > 2:
            switch = tgen.add_switch()
            for gear, interface in ends:
                switch.add_link(gear, nodeif=interface)
        else:
            tgen.add_link(ends[0][0], ends[1][0], ends[0][1], ends[1][1])
        for gear, interface in ends if link.mbit else ():
            gear.cmd_raises(f"tc {links.shaper(interface, link.mbit)}")


def _configurations(net, all_links):
    lines = defaultdict(list)
    for number, link in enumerate(all_links, 1):
        for name, interface in link.ends():
            router = getattr(net, name)
            address = f"198.19.{number}.{router.number}"
            router.link_addresses[interface] = address
            lines[name].append(f"interface {interface}")
            if "4" in link.families:
                lines[name].append(f" ip address {address}/24")
            if "6" in link.families:
                lines[name].append(
                    f" ipv6 address 2001:db8:{number}::{router.number}/64"
                )
            lines[name] += [" ant-routing enable"] * link.enabled + ["exit"]
    for router in net.routers:
        lines[router.name] += [
            "interface lo",
            f" ip address {router.address}/32",
            f" ipv6 address {router.address6}/128",
            "exit",
            "router ant-routing",
            f" router-id {router.address}",
            " redistribute ipv4 connected",
            " redistribute ipv6 connected",
            "exit",
        ]
    return {name: "\n".join(each) + "\n" for name, each in lines.items()}


def _load_if_refused(net):
    """mgmtd refuses a configuration while it feeds a daemon, and Topogen tries only once."""
    for router in net.routers:
        if "interface lo" not in router.vtysh("show running-config"):
            router.run(f"vtysh -f {Path(net.tgen.logdir, router.name, 'frr.conf')}")


def _check_clean_exit(net):
    for router in net.routers:
        router.stop("antd")
        report = router.output("antd", "err") + router.output("antd")
        assert "memstats" not in report, f"antd leaked on {router}: {report[-2000:]}"
        assert "Backtrace" not in report and "Received signal" not in report
        eventually(router.ant_routes, lambda routes: not routes)


@contextmanager
def network(module, all_links, daemons=None, prepare=None, options=None):
    """
    `daemons` maps a router to those that it runs besides mgmtd, zebra, staticd and antd.
    All get `options`, and `prepare` is called before any starts. At the end, every antd
    must still be running, and must exit without a leak and take its routes with it.
    """
    tgen = Topogen(lambda tgen: _build(tgen, all_links), module)
    try:
        tgen.start_topology()
        net = Network(tgen)
        for name, text in _configurations(net, all_links).items():
            path = Path(tgen.logdir, name, "frr.conf")
            path.write_text(text)
            names = [
                "mgmtd",
                "zebra",
                "staticd",
                "antd",
                *(daemons or {}).get(name, ()),
            ]
            wanted = [(DAEMON_NUMBERS[each], options) for each in names]
            tgen.gears[name].load_frr_config(str(path), wanted)
        if prepare:
            prepare(net)
        tgen.start_router()
        _load_if_refused(net)
        for router in net.routers:
            router.wait_for_bpf()
        yield net
        _check_clean_exit(net)
    finally:
        tgen.stop_topology()
