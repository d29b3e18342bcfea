# SPDX-License-Identifier: GPL-2.0-or-later
"""100 TCP sessions through gateways that masquerade, while bulk flows come and go."""

import argparse
import time
from functools import partial
from itertools import count
from random import Random
from statistics import mean

from tools.lab import tcp
from tools.lab.bench import trials
from tools.lab.bench.harness import Bench, Figures, add_daemons_option
from tools.lab.bench.trials import Trial
from tools.lab.network import Network
from tools.lab.node import Router
from tools.lab.sandbox import wait_for
from tools.lab.sessions import MASQUERADE, sessions
from tools.lab.topology import Link, Topology, chain

SESSIONS, FLOWS = 100, 24
SECONDS, WARM = 8, 2


def add_options(parser: argparse.ArgumentParser) -> None:
    trials.add_options(parser, jobs_per_core=2.5, cases=["steady", "restart"])
    add_daemons_option(parser, ["antd", "ospfd"])


def _masquerade(gateways: list[str], network: Network) -> None:
    for name in gateways:
        network.routers[name].run("nft", MASQUERADE.format(interface="to-outside"))


def _restart(router: Router) -> None:
    router.stop("antd", by=lambda: router.vtysh("graceful-restart ant-routing"))
    router.start("antd")
    wait_for(lambda: "running" in router.vtysh("show ant-routing json"), 60, "antd")


def _measure(capacity: float, restart: bool, network: Network) -> Figures:
    ends = network.hosts["r1"], network.outside

    def burst() -> float:
        return mean(list(tcp.goodput(*ends, FLOWS, SECONDS))[WARM:])

    with sessions(*ends) as held:
        held.open(SESSIONS)
        with held.chatting(1):
            time.sleep(WARM)
            rates = [burst()]
            list(tcp.goodput(*ends, 2, SECONDS // 2))
            if restart and network.daemon == "antd":
                for name in "r1", "r2":
                    _restart(network.routers[name])
            rates.append(burst())
    payload = capacity * tcp.PAYLOAD_SHARE
    return {
        f"sessions broken, of {SESSIONS}": held.broken,
        f"{FLOWS} new flows, % of the uplinks' sum": 100 * rates[0] / payload,
        f"{FLOWS} more after other load, %": 100 * rates[1] / payload,
        "packets whose TTL ran out": sum(
            router.expired_packets() for router in network.routers.values()
        ),
    }


def _draw(restart: bool, dice: Random, index: int) -> Trial:
    """A chain to each gateway, and a link from each chain to the next."""
    lengths = dice.sample([1, 2, 3], 2 + index % 2)
    numbers = count(2)
    ways = [[f"r{next(numbers)}" for _ in range(hops)] for hops in lengths]
    links = [link for way in ways for link in chain(["r1", *way], 100)]
    links += [Link(a[0], dice.choice(b), 100) for a, b in zip(ways, ways[1:])]
    uplinks = {way[-1]: dice.randint(5, 15) for way in ways}
    return Trial(
        ", ".join(f"{uplinks[x[-1]]} Mbit/s at {len(x)} hops" for x in ways),
        Topology(links, hosts_at=("r1",), uplinks=uplinks),
        partial(_measure, sum(uplinks.values()), restart),
        weights={},
        ospf_uses={},
        prepare=partial(_masquerade, list(uplinks)),
    )


def run(bench: Bench) -> None:
    for case in bench.args.cases:
        title = f"Sessions through masquerading gateways: {case}"
        draw = partial(_draw, case == "restart")
        trials.report(trials.run(bench, "gateways", title, draw))
