# SPDX-License-Identifier: GPL-2.0-or-later
"""Which routers there are and how they are linked."""

from dataclasses import dataclass, field
from itertools import count, pairwise
from typing import Mapping, Sequence

from tools.lab.wire import Medium


@dataclass(frozen=True)
class Link:
    a: str
    b: str
    mbit: float | None = None  # None leaves the link unshaped
    medium: Medium | None = None  # None is a plain cable, which passes on the carrier
    suffix: str = ""  # tells parallel links apart


@dataclass(frozen=True)
class Topology:
    links: Sequence[Link]
    hosts_at: Sequence[str] = ()  # routers that have a host behind them
    # Mbit/s of each router's default route to the host `outside`, where no daemon runs.
    uplinks: Mapping[str, float] = field(default_factory=dict)
    on_switch: Sequence[str] = ()  # routers whose interfaces `lan` share one segment
    ipv6: bool = False  # the links have it too, and the hosts use it

    @property
    def routers(self) -> list[str]:
        ends = (end for link in self.links for end in (link.a, link.b))
        return list(dict.fromkeys([*ends, *self.on_switch]))


@dataclass(frozen=True)
class Route:
    """One of several disjoint paths from r1 to r2."""

    hops: int
    mbit: float
    link_delay_ms: float = 0


THREE_PATHS = (Route(2, 20), Route(3, 10), Route(4, 10))


def chain(
    routers: Sequence[str], mbit: float | None = None, delay_ms: float = 0
) -> list[Link]:
    medium = Medium(delay_ms) if delay_ms else None
    return [Link(a, b, mbit, medium) for a, b in pairwise(routers)]


def disjoint_paths(routes: Sequence[Route]) -> Topology:
    numbers = count(3)
    links = []
    for route in routes:
        between = [f"r{next(numbers)}" for _ in range(route.hops - 1)]
        links += chain(["r1", *between, "r2"], route.mbit, route.link_delay_ms)
    return Topology(links, hosts_at=("r1", "r2"))


def ring(size: int, mbit: float) -> Topology:
    routers = [f"r{number}" for number in range(1, size + 1)]
    return Topology(chain([*routers, "r1"], mbit))
