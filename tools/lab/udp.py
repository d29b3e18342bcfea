# SPDX-License-Identifier: GPL-2.0-or-later
"""UDP load between namespaces: thousands of flows from one thread, losses counted."""

import ctypes
import math
import os
import random
import resource
import select
import socket
import struct
import time
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from threading import Event, Thread
from typing import Callable, Iterator, Protocol, Sequence, TypeVar

ANY_NAMESPACE = 0
SO_RCVBUFFORCE = 33
SO_MEMINFO, SK_MEMINFO_DROPS = 55, 8
HEADER_BYTES = 14 + 20 + 8  # Ethernet, IPv4 and UDP: a shaper counts them all
IPV6_EXTRA_BYTES = 20
STAMP = struct.Struct("d")
FRAME_BYTES = 1000
FLOWS_PER_PAIR = 32
TICK_SECONDS = 0.001
DRAIN_SECONDS = 1.0

T = TypeVar("T")


class Endpoint(Protocol):
    namespace: Path
    address: str


@dataclass
class Count:
    """What became of the packets that were sent in some period."""

    sent: int = 0
    received: int = 0
    delay_seconds: float = 0

    @property
    def lost(self) -> int:
        return self.sent - self.received

    @property
    def loss_percent(self) -> float:
        return 100 * self.lost / max(1, self.sent)

    def mbit_sent(self, seconds: float) -> float:
        return self.sent * FRAME_BYTES * 8 / 1e6 / seconds

    @property
    def delay_ms(self) -> float:
        return 1000 * self.delay_seconds / max(1, self.received)


def total(counts: Sequence[Count]) -> Count:
    return Count(
        sum(count.sent for count in counts),
        sum(count.received for count in counts),
        sum(count.delay_seconds for count in counts),
    )


def enter_namespace(namespace: Path) -> None:
    """Move the calling thread into a network namespace, or its children into a PID namespace."""
    with open(namespace) as handle:
        if ctypes.CDLL(None, use_errno=True).setns(handle.fileno(), ANY_NAMESPACE):
            raise OSError(ctypes.get_errno(), f"cannot enter {namespace}")


def inside(namespace: Path, make: Callable[[], T]) -> T:
    """
    Calls `make` in the namespace. A temporary thread does so, so that the caller stays where it
    is.
    """

    def enter_and_make() -> T:
        enter_namespace(namespace)
        return make()

    with ThreadPoolExecutor(1) as pool:
        return pool.submit(enter_and_make).result()


@contextmanager
def real_time() -> Iterator[None]:
    """On a busy machine a thread's pace holds only at this priority. Its new threads inherit it."""
    before = os.sched_getscheduler(0), os.sched_getparam(0)
    with suppress(PermissionError):
        os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(2))
    try:
        yield
    finally:
        os.sched_setscheduler(0, *before)


def _drops(sock: socket.socket) -> int:
    figures = sock.getsockopt(socket.SOL_SOCKET, SO_MEMINFO, 64)
    return int(memoryview(figures).cast("I")[SK_MEMINFO_DROPS])


def _family(node: Endpoint) -> int:
    return socket.AF_INET6 if ":" in node.address else socket.AF_INET


def all_pairs(nodes: Sequence[Endpoint]) -> list[tuple[Endpoint, Endpoint]]:
    return [(a, b) for a in nodes for b in nodes if a is not b]


class Load:
    """Sends at an even pace in the background, each packet on a flow drawn at random."""

    def __init__(
        self,
        pairs: Sequence[tuple[Endpoint, Endpoint]],
        mbit: float,
        seconds: int,
        flows_per_pair: int = FLOWS_PER_PAIR,
        flow_seconds: float = math.inf,
        frame_bytes: int = FRAME_BYTES,
        counts_per_second: int = 1,
    ) -> None:
        self._pairs = pairs
        self._seconds = seconds
        self._flows_at_once = flows_per_pair * len(pairs)
        self._flow_seconds = flow_seconds
        self._sockets_per_pair = flows_per_pair * (
            1 + math.ceil(seconds / flow_seconds)
        )
        self._per_second = mbit * 1e6 / 8 / frame_bytes
        more = IPV6_EXTRA_BYTES if _family(pairs[0][0]) == socket.AF_INET6 else 0
        self._payload = bytearray(frame_bytes - HEADER_BYTES - more)
        self._counts_per_second = counts_per_second
        self._counts = [Count() for _ in range(seconds * counts_per_second)]
        self._skipped = self._overflowed = 0
        self._flows: list[tuple[socket.socket, tuple[str, int]]] = []
        self._sinks: dict[int, socket.socket] = {}
        self._start = 0.0
        self._stop = Event()
        self._started = Event()
        self._result: Future[list[Count]] = Future()
        Thread(target=self._run, daemon=True).start()
        self._started.wait()

    def elapsed(self) -> float:
        return time.monotonic() - self._start

    def between(self, start: int, end: int) -> Count:
        """Wait until the packets of these seconds have had time to arrive."""
        time.sleep(max(0, end + DRAIN_SECONDS - self.elapsed()))
        step = self._counts_per_second
        return total(self._counts[start * step : end * step])

    def shortfall_percent(self) -> float:
        """Afterwards: the packets that this program itself was too slow to send or read."""
        due = total(self.result()).sent + self._skipped
        return 100 * (self._skipped + self._overflowed) / max(1, due)

    def result(self) -> list[Count]:
        """Wait for the end. The counts are in the order of time."""
        return self._result.result()

    def stop(self) -> list[Count]:
        """End early."""
        self._stop.set()
        return self.result()

    def _run(self) -> None:
        try:
            with ExitStack() as stack:
                self._open_sockets(stack)
                stack.enter_context(real_time())
                self._start = time.monotonic()
                self._started.set()
                self._exchange(stack.enter_context(select.epoll()))
                self._overflowed = sum(map(_drops, self._sinks.values()))
            self._result.set_result(self._counts)
        except Exception as error:
            self._result.set_exception(error)
            self._started.set()

    def _open_sockets(self, stack: ExitStack) -> None:
        def bound(node: Endpoint) -> socket.socket:
            enter_namespace(node.namespace)
            sock = socket.socket(
                _family(node), socket.SOCK_DGRAM | socket.SOCK_NONBLOCK
            )
            stack.enter_context(sock).bind((node.address, 0))
            return sock

        most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
        resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
        sources = {
            node: [bound(node) for _ in range(self._sockets_per_pair)]
            for node in {source for source, _ in self._pairs}
        }
        sinks = {node: bound(node) for node in {sink for _, sink in self._pairs}}
        for sock in sinks.values():
            sock.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 8 << 20)
            self._sinks[sock.fileno()] = sock
        targets = {node: sock.getsockname() for node, sock in sinks.items()}
        for index in range(self._sockets_per_pair):
            self._flows += [(sources[a][index], targets[b]) for a, b in self._pairs]

    def _exchange(self, poller: "select.epoll") -> None:
        for descriptor in self._sinks:
            poller.register(descriptor, select.EPOLLIN)
        chooser = random.Random(1)
        sent, last_sent = 0, 0.0
        while (now := self.elapsed()) < last_sent + DRAIN_SECONDS:
            if now < self._seconds and not self._stop.is_set():
                # After a stall, skip ahead: a burst would overflow queues by itself.
                behind = max(0, int((now - 0.005) * self._per_second) - sent)
                self._skipped += behind
                sent += behind
                oldest = int(now / self._flow_seconds * self._flows_at_once)
                while sent < now * self._per_second:
                    flow = oldest + chooser.randrange(self._flows_at_once)
                    self._send(self._flows[flow], now)
                    sent += 1
                last_sent = now
            # At a low rate, waking each tick would take all of an emulated processor.
            idle = sent / self._per_second - now - 2 * TICK_SECONDS
            for descriptor, _ in poller.poll(min(max(0, idle), DRAIN_SECONDS)):
                self._receive(self._sinks[descriptor], self.elapsed())
            time.sleep(TICK_SECONDS)

    def _send(self, flow: tuple[socket.socket, tuple[str, int]], now: float) -> None:
        STAMP.pack_into(self._payload, 0, now)
        self._counts[int(now * self._counts_per_second)].sent += 1
        with suppress(OSError):  # without a route the packet is lost like any other
            flow[0].sendto(self._payload, flow[1])

    def _receive(self, sock: socket.socket, now: float) -> None:
        with suppress(BlockingIOError):
            while True:
                (stamp,) = STAMP.unpack(sock.recv(STAMP.size))
                count = self._counts[int(stamp * self._counts_per_second)]
                count.received += 1
                count.delay_seconds += now - stamp
