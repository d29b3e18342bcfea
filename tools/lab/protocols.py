# SPDX-License-Identifier: GPL-2.0-or-later
"""The configuration of each routing daemon that the lab compares."""

from dataclasses import dataclass, replace
from typing import Mapping, Sequence

from tools.lab.node import Router


@dataclass(frozen=True)
class Protocol:
    daemon: str
    interface_lines: Sequence[str]
    # {id} is the router id. A line with {interface} is repeated for each one.
    router_lines: Sequence[str]
    redistribute: str
    helpers: Sequence[str] = ()  # other daemons that it needs
    global_lines: Sequence[str] = ()

    def with_router_lines(self, lines: Sequence[str]) -> "Protocol":
        return replace(self, router_lines=[*self.router_lines, *lines])

    def with_interface_lines(self, lines: Sequence[str]) -> "Protocol":
        return replace(self, interface_lines=[*self.interface_lines, *lines])

    def configuration(self, router_id: str, mbit: Mapping[str, float | None]) -> str:
        """A frr.conf, given each interface and the bandwidth to declare for it."""
        lines = list(self.global_lines)
        for interface, rate in mbit.items():
            lines += [f"interface {interface}", *self.interface_lines]
            if rate is not None:
                lines.append(f"bandwidth {max(1, round(rate))}")
            lines.append("exit")
        for line in self.router_lines:
            if "{interface}" in line:
                lines += [line.replace("{interface}", name) for name in mbit]
            else:
                lines.append(line.replace("{id}", router_id))
        return "\n".join([*lines, "exit", ""])

    def prepare(self) -> None:
        """Once, before any network is built."""

    def start(self, router: Router, mbit: Mapping[str, float | None]) -> None:
        router.start("mgmtd")
        router.start("zebra", "-s", "90000000")
        for daemon in *self.helpers, self.daemon:
            router.start(daemon)
        router.load(self.configuration(router.address, mbit))


# The peers get 1 s hellos, far quicker than their defaults. antd runs on its defaults.
PROTOCOLS = {
    "antd": Protocol(
        "antd",
        ["ant-routing enable"],
        ["router ant-routing", "router-id {id}", "redistribute ipv4 connected"],
        "redistribute ipv4",
    ),
    "ospfd": Protocol(
        "ospfd",
        [
            "ip ospf network point-to-point",
            "ip ospf hello-interval 1",
            "ip ospf dead-interval 4",
        ],
        # `redistribute connected` is avoided, because ospfd waits a second before it works out
        # external routes.
        ["router ospf", "ospf router-id {id}", "network 198.18.0.0/15 area 0"],
        "redistribute",
    ),
    "babeld": Protocol(
        "babeld",
        ["babel wired", "babel hello-interval 1000"],
        ["router babel", "network {interface}", "redistribute ipv4 connected"],
        "redistribute ipv4",
    ),
}

# antd waives zebra's hold time for itself, and an operator can for the others.
TUNED_OSPF = replace(
    PROTOCOLS["ospfd"], global_lines=["zebra work-queue 0"]
).with_router_lines(
    [
        "timers throttle spf 0 50 500",
        "timers throttle lsa all 0",
        "timers lsa min-arrival 0",
    ]
)


def ospf_with_bfd(*profile: str) -> Protocol:
    return replace(
        TUNED_OSPF,
        helpers=["bfdd"],
        interface_lines=[
            *TUNED_OSPF.interface_lines,
            "ip ospf bfd",
            "ip ospf bfd profile lab",
        ],
        global_lines=[
            *TUNED_OSPF.global_lines,
            "bfd",
            "profile lab",
            *profile,
            "exit",
            "exit",
        ],
    )
