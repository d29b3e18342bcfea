# SPDX-License-Identifier: GPL-2.0-or-later
"""Plays users' downloads, videos and calls between hosts, and sums up how they went."""

import asyncio
import math
import socket
import struct
import time
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from typing import AsyncIterator, Awaitable, Callable, Mapping, Sequence

from tools.lab import calls, transfers
from tools.lab.demand import LONG_BYTES, User
from tools.lab.player import PIECE_SECONDS, Player
from tools.lab.udp import Endpoint

REQUEST = struct.Struct("!Q")  # the bytes that are wanted
GRACE_SECONDS = 10  # for downloads to end, after the videos and calls have

Fetch = Callable[[int], Awaitable[None]]


def percentile(values: Sequence[float], percent: float) -> float:
    """By the nearest rank. Of no values, it is infinite."""
    rank = math.ceil(len(values) * percent / 100)
    return sorted(values)[rank - 1] if values else math.inf


@dataclass
class Outcome:
    # Bytes and seconds. A download that did not end took infinitely long.
    downloads: list[tuple[int, float]] = field(default_factory=list)
    players: list[Player] = field(default_factory=list)
    voices_down: list[calls.Voice] = field(default_factory=list)
    voices_up: list[calls.Voice] = field(default_factory=list)

    def figures(self) -> dict[str, float]:
        short = [seconds for size, seconds in self.downloads if size < LONG_BYTES]
        long = [seconds for size, seconds in self.downloads if size >= LONG_BYTES]
        starts = [each.starting_seconds for each in self.players]
        figures = {
            "short downloads, median, ms": 1000 * percentile(short, 50),
            "short downloads, 95th percentile, ms": 1000 * percentile(short, 95),
            "long downloads, median, s": percentile(long, 50),
            "downloads that did not end": (short + long).count(math.inf),
            "video stalls": sum(each.stalls for each in self.players),
            "time stalled, s": sum(each.stalled_seconds for each in self.players),
            "longest wait for a video to start, s": percentile(starts, 100),
        }
        for way, voices in ("down", self.voices_down), ("up", self.voices_up):
            delays = [1000 * delay for voice in voices for delay in voice.delays]
            sent = sum(voice.sent for voice in voices)
            figures |= {
                f"calls {way}, median delay, ms": percentile(delays, 50),
                f"calls {way}, 95th percentile, ms": percentile(delays, 95),
                f"calls {way}, loss, %": 100 * (sent - len(delays)) / max(1, sent),
            }
        return figures

    def shortfall_percent(self) -> float:
        """The calls' packets that this program itself was too slow to send."""
        voices = self.voices_down + self.voices_up
        due = sum(voice.sent + voice.skipped for voice in voices)
        return 100 * sum(voice.skipped for voice in voices) / max(1, due)


async def _serve(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
    # Python 3.11 prints a traceback for a server's task that ends as cancelled.
    with suppress(OSError, EOFError, asyncio.CancelledError):
        while True:
            (size,) = REQUEST.unpack(await reader.readexactly(REQUEST.size))
            for left in range(size, 0, -len(transfers.BLOCK)):
                writer.write(transfers.BLOCK[:left])
                await writer.drain()
    writer.transport.abort()


@asynccontextmanager
async def _connected(host: Endpoint, server: tuple[str, int]) -> AsyncIterator[Fetch]:
    loop = asyncio.get_running_loop()

    async def fetch(size: int) -> None:
        await loop.sock_sendall(sock, REQUEST.pack(size))
        while size:
            # Waking for each packet would take more of the processor than the network does.
            enough = min(size, len(transfers.BLOCK))
            sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVLOWAT, enough)
            if not (data := await loop.sock_recv(sock, len(transfers.BLOCK))):
                raise ConnectionResetError
            size -= len(data)

    with transfers.opened(host, "cubic") as sock:
        sock.setblocking(False)
        await loop.sock_connect(sock, server)
        yield fetch


async def _download(
    host: Endpoint, server: tuple[str, int], size: int, patience: float
) -> float:
    start = time.monotonic()
    with suppress(OSError):  # of which a timeout is one
        async with asyncio.timeout(patience), _connected(host, server) as fetch:
            await fetch(size)
            return time.monotonic() - start
    return math.inf


async def _watch(
    host: Endpoint, server: tuple[str, int], mbit: float, seconds: float
) -> Player:
    player, start = Player(), time.monotonic()
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            while True:
                # A player whose connection fails makes another.
                with suppress(OSError):
                    async with _connected(host, server) as fetch:
                        while True:
                            await fetch(round(mbit * 1e6 / 8 * PIECE_SECONDS))
                            now = time.monotonic() - start
                            await asyncio.sleep(player.add_piece(now))
                await asyncio.sleep(1)
    player.advance(time.monotonic() - start)
    return player


async def play(
    users: Sequence[User], hosts: Mapping[str, Endpoint], server: str, seconds: float
) -> Outcome:
    """`hosts` are named by the routers in front of them, as `server` is."""
    outcome = Outcome()
    listener = transfers.opened(hosts[server], "cubic")
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    address = listener.getsockname()

    async def download(host: Endpoint, size: int, left: float) -> None:
        taken = await _download(host, address, size, left + GRACE_SECONDS)
        outcome.downloads.append((size, taken))

    async def watch(host: Endpoint, mbit: float, left: float) -> None:
        outcome.players.append(await _watch(host, address, mbit, left))

    async def call(host: Endpoint, left: float) -> None:
        down, up = await calls.call(hosts[server], host, left)
        outcome.voices_down.append(down)
        outcome.voices_up.append(up)

    async def at(second: float, action: Callable[[float], Awaitable[None]]) -> None:
        await asyncio.sleep(second)
        await action(seconds - second)

    jobs = []
    for user in users:
        host = hosts[user.router]
        jobs.append(at(user.arrival, partial(watch, host, user.video_mbit)))
        jobs += [at(when, partial(download, host, x)) for when, x in user.downloads]
        if user.on_call:
            jobs.append(at(user.arrival, partial(call, host)))
    serving = await asyncio.start_server(_serve, sock=listener)
    try:
        await asyncio.gather(*jobs)
    finally:
        serving.close()
    return outcome
