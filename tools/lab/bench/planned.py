# SPDX-License-Identifier: GPL-2.0-or-later
"""Planned work on a router that carries traffic: none of it may lose a packet."""

import argparse
import time
from functools import partial
from typing import Callable

from tools.lab import udp
from tools.lab.bench.harness import Bench, Figures, positive
from tools.lab.node import Router
from tools.lab.protocols import Protocol
from tools.lab.sandbox import wait_for
from tools.lab.topology import ring

DOWN_SECONDS = 5


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seconds", type=positive, default=10, help="between steps")


def _set_for_a_while(section: str, line: str, seconds: int, router: Router) -> None:
    router.vtysh("configure", section, line)
    time.sleep(seconds)
    router.vtysh("configure", section, f"no {line}")


def _restart_gracefully(router: Router) -> None:
    router.stop("antd", by=lambda: router.vtysh("graceful-restart ant-routing"))
    time.sleep(DOWN_SECONDS)
    router.start("antd")


def _jobs(seconds: int) -> dict[str, Callable[[Router], None]]:
    lines = {
        "a new cost": ("interface to-r3", "ant-routing cost 100000"),
        "drain": ("router ant-routing", "drain"),
        "shutdown of the router": ("router ant-routing", "shutdown"),
        "shutdown of its link": ("interface to-r3", "ant-routing shutdown"),
    }
    return {
        **{name: partial(_set_for_a_while, *x, seconds) for name, x in lines.items()},
        "graceful restart": _restart_gracefully,
    }


def run(bench: Bench) -> None:
    def measure(protocol: Protocol) -> Figures:
        figures = {}
        with bench.converged(ring(6, mbit=100), protocol) as network:
            source, transit, sink = list(network.routers.values())[:3]
            for name, job in _jobs(bench.args.seconds).items():
                load = udp.Load([(source, sink)], 8, 600, flows_per_pair=256)
                wait_for(lambda: source.shares(sink.address).get("to-r2"), 90, "r2")
                job(transit)
                time.sleep(bench.args.seconds)
                figures[f"packets lost: {name}"] = udp.total(load.stop()).lost
        return figures

    title = "Done and undone on r2, between r1 and r3, at 1,000 packets a second"
    bench.compare(title, measure, only=["antd"])
