# SPDX-License-Identifier: GPL-2.0-or-later
"""UDP load between namespaces: thousands of flows from one thread, losses counted."""

import ctypes
import os
import random
import resource
import select
import socket
import struct
import time
from concurrent.futures import Future
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from threading import Event, Thread
from typing import Protocol, Sequence

CLONE_NEWNET = 0x40000000
SO_RCVBUFFORCE = 33
HEADER_BYTES = 14 + 20 + 8  # Ethernet, IPv4 and UDP: a shaper counts them all
STAMP = struct.Struct("d")
FRAME_BYTES = 1000
FLOWS_PER_PAIR = 32
TICK_SECONDS = 0.001
DRAIN_SECONDS = 1.0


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
    """Move the calling thread into a network namespace."""
    with open(namespace) as handle:
        if ctypes.CDLL(None, use_errno=True).setns(handle.fileno(), CLONE_NEWNET):
            raise OSError(ctypes.get_errno(), f"cannot enter {namespace}")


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
    ) -> None:
        self._pairs = pairs
        self._flows_per_pair = flows_per_pair
        self._per_second = mbit * 1e6 / 8 / FRAME_BYTES
        self._payload = bytearray(FRAME_BYTES - HEADER_BYTES)
        self._counts = [Count() for _ in range(seconds)]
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
        return total(self._counts[start:end])

    def result(self) -> list[Count]:
        """Wait for the end. There is one count for each second."""
        return self._result.result()

    def stop(self) -> list[Count]:
        """End early."""
        self._stop.set()
        return self.result()

    def _run(self) -> None:
        try:
            with ExitStack() as stack:
                self._open_sockets(stack)
                # On a busy machine the pace holds only at real-time priority.
                with suppress(PermissionError):
                    os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(2))
                self._start = time.monotonic()
                self._started.set()
                self._exchange(stack.enter_context(select.epoll()))
            self._result.set_result(self._counts)
        except Exception as error:
            self._result.set_exception(error)
            self._started.set()

    def _open_sockets(self, stack: ExitStack) -> None:
        def bound(node: Endpoint) -> socket.socket:
            enter_namespace(node.namespace)
            sock = socket.socket(type=socket.SOCK_DGRAM | socket.SOCK_NONBLOCK)
            stack.enter_context(sock).bind((node.address, 0))
            return sock

        most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
        resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
        sources = {
            node: [bound(node) for _ in range(self._flows_per_pair)]
            for node in {source for source, _ in self._pairs}
        }
        sinks = {node: bound(node) for node in {sink for _, sink in self._pairs}}
        for sock in sinks.values():
            sock.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 8 << 20)
            self._sinks[sock.fileno()] = sock
        for source, sink in self._pairs:
            target = sinks[sink].getsockname()
            self._flows += [(sock, target) for sock in sources[source]]

    def _exchange(self, poller: "select.epoll") -> None:
        for descriptor in self._sinks:
            poller.register(descriptor, select.EPOLLIN)
        chooser = random.Random(1)
        sent, last_sent = 0, 0.0
        while (now := self.elapsed()) < last_sent + DRAIN_SECONDS:
            if now < len(self._counts) and not self._stop.is_set():
                # After a stall, skip ahead: a burst would overflow queues by itself.
                sent = max(sent, int((now - 0.005) * self._per_second))
                while sent < now * self._per_second:
                    self._send(chooser.choice(self._flows), now)
                    sent += 1
                last_sent = now
            # At a low rate, waking each tick would take all of an emulated processor.
            idle = sent / self._per_second - now - 2 * TICK_SECONDS
            for descriptor, _ in poller.poll(min(max(0, idle), DRAIN_SECONDS)):
                self._receive(self._sinks[descriptor], self.elapsed())
            time.sleep(TICK_SECONDS)

    def _send(self, flow: tuple[socket.socket, tuple[str, int]], now: float) -> None:
        STAMP.pack_into(self._payload, 0, now)
        self._counts[int(now)].sent += 1
        with suppress(OSError):  # without a route the packet is lost like any other
            flow[0].sendto(self._payload, flow[1])

    def _receive(self, sock: socket.socket, now: float) -> None:
        with suppress(BlockingIOError):
            while True:
                (stamp,) = STAMP.unpack(sock.recv(STAMP.size))
                count = self._counts[int(stamp)]
                count.received += 1
                count.delay_seconds += now - stamp
