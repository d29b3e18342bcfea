# SPDX-License-Identifier: GPL-2.0-or-later
"""What people ask of a network, drawn at random: downloads, videos and calls."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations
from random import Random
from typing import Iterable, Mapping, Sequence

from tools.lab import calls, player
from tools.lab.tcp import PAYLOAD_SHARE
from tools.lab.tuning import Arc, Matrix

# A bounded Pareto distribution, with a mean of about 190 kB.
SHAPE, LEAST_BYTES, MOST_BYTES = 1.2, 50_000, 5_000_000
SECONDS_BETWEEN_DOWNLOADS = 5  # of one user, on average
LONG_BYTES = 8_000_000
VIDEO_MBIT = 0.6, 1.6
# Every so many users, one is on a call, and one starts a long download.
CALL_EVERY, LONG_EVERY = 3, 6
ACK_SHARE = 66 / (2 * 1514)  # an acknowledgement for every two frames
MISFITS = 20  # users who are turned away before the network counts as loaded


@dataclass(frozen=True)
class User:
    """Watches a video and downloads files, from behind a router. Times are in seconds."""

    router: str
    arrival: float
    video_mbit: float
    downloads: Sequence[tuple[float, int]]  # when, and how many bytes
    on_call: bool

    def mbit(self, seconds: float) -> tuple[float, float]:
        """The mean rate of frames towards the user, and away."""
        fetched = seconds - self.arrival + player.BUFFER_SECONDS
        megabits = sum(size for _, size in self.downloads) * 8 / 1e6
        frames = (megabits + self.video_mbit * fetched) / seconds / PAYLOAD_SHARE
        voice = calls.MBIT * self.on_call
        return frames + voice, frames * ACK_SHARE + voice


def heavy_tailed_bytes(dice: Random) -> int:
    return min(int(LEAST_BYTES * dice.paretovariate(SHAPE)), MOST_BYTES)


def _user(dice: Random, number: int, router: str, seconds: float) -> User:
    arrival = dice.uniform(0, seconds / 4)
    downloads, now = [], arrival
    while now < seconds:
        downloads.append((now, heavy_tailed_bytes(dice)))
        now += dice.expovariate(1 / SECONDS_BETWEEN_DOWNLOADS)
    if number % LONG_EVERY == 0:
        downloads.append((dice.uniform(arrival, seconds / 2), LONG_BYTES))
    video_mbit = dice.uniform(*VIDEO_MBIT)
    return User(router, arrival, video_mbit, downloads, number % CALL_EVERY == 0)


def matrix(users: Iterable[User], server: str, seconds: float) -> Matrix:
    """`server` is the router behind which all files, videos and other callers are."""
    mbit: dict[tuple[str, str], float] = defaultdict(float)
    for user in users:
        down, up = user.mbit(seconds)
        mbit[server, user.router] += down
        mbit[user.router, server] += up
    return mbit


class Cuts:
    """The capacity into each set of routers from the rest. There are 2^n, so keep n small."""

    def __init__(self, arcs: Sequence[Arc], server: str) -> None:
        self._server = server
        self.routers = sorted({arc.head for arc in arcs} - {server})
        self._mbit: Mapping[tuple[str, ...], float] = {
            group: sum(x.mbit for x in arcs if x.head in group and x.tail not in group)
            for size in range(len(self.routers))
            for group in combinations(self.routers, size + 1)
        }

    def load(self, demand: Matrix) -> float:
        """
        Returns the load of the fullest link if all that the server sends is routed in the best
        way. With one source, the max-flow min-cut theorem makes this the load of the tightest
        cut.
        """
        return max(
            sum(demand.get((self._server, router), 0) for router in group) / mbit
            for group, mbit in self._mbit.items()
        )


def draw_users(
    dice: Random, arcs: Sequence[Arc], server: str, seconds: float, load: float
) -> list[User]:
    """Adds users at random routers while the best routing fills no link beyond `load`."""
    cuts = Cuts(arcs, server)
    users: list[User] = []
    misfits = 0
    while misfits < MISFITS:
        user = _user(dice, len(users), dice.choice(cuts.routers), seconds)
        if cuts.load(matrix([*users, user], server, seconds)) <= load:
            users.append(user)
        else:
            misfits += 1
    return users
