# SPDX-License-Identifier: GPL-2.0-or-later
"""Long TCP sessions that notice when a NAT gateway has changed under them."""

import selectors
import socket
import time
from collections import Counter
from contextlib import ExitStack, contextmanager, suppress
from threading import Event, Thread
from typing import Iterator

from tools.lab.udp import Endpoint, inside

PATIENCE_SECONDS = 20
MASQUERADE = (
    "add table inet nat;"
    " add chain inet nat out {{ type nat hook postrouting priority 100; }};"
    ' add rule inet nat out oifname "{interface}" masquerade'
)


def tcp_socket(node: Endpoint, address: str) -> socket.socket:
    """A socket on the node, of the address's family."""
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    return inside(node.namespace, lambda: socket.socket(family))


class Sessions:
    def __init__(self, client: Endpoint, server: Endpoint, stack: ExitStack) -> None:
        self._client, self._stack = client, stack
        self._listener = stack.enter_context(tcp_socket(server, server.address))
        self._listener.bind((server.address, 0))
        self._listener.listen()
        self._listener.settimeout(PATIENCE_SECONDS)
        self._pairs: list[tuple[socket.socket, socket.socket]] = []
        self.broken = 0

    def open(self, count: int) -> Counter[str]:
        """Adds sessions, and counts them by the address that the server sees."""
        sources: Counter[str] = Counter()
        for _ in range(count):
            address = self._client.address
            near = self._stack.enter_context(tcp_socket(self._client, address))
            near.settimeout(PATIENCE_SECONDS)
            near.bind((address, 0))
            near.connect(self._listener.getsockname())
            far, source = self._listener.accept()
            self._pairs.append((near, self._stack.enter_context(far)))
            sources[source[0]] += 1
        self.exchange()
        return sources

    def exchange(self) -> int:
        """Sends a byte on each session, and returns how many have broken so far."""
        alive = []
        with selectors.DefaultSelector() as waiting:
            for pair in self._pairs:
                with suppress(OSError):
                    pair[0].send(b"?")
                    for end in pair:
                        waiting.register(end, selectors.EVENT_READ, pair)
            deadline = time.monotonic() + PATIENCE_SECONDS
            while waiting.get_map() and time.monotonic() < deadline:
                ready = {key.data for key, _ in waiting.select(1)}
                for pair in ready:
                    with suppress(OSError):
                        if pair[1].recv(1, socket.MSG_DONTWAIT):
                            alive.append(pair)
                    for end in pair:
                        waiting.unregister(end)
        self.broken += len(self._pairs) - len(alive)
        self._pairs = alive
        return self.broken

    @contextmanager
    def chatting(self, gap_seconds: float) -> Iterator[None]:
        """Exchanges in the background during the block, and once after it."""
        stop = Event()

        def chat() -> None:
            while not stop.wait(gap_seconds):
                self.exchange()

        thread = Thread(target=chat, daemon=True)
        thread.start()
        try:
            yield
        finally:
            stop.set()
            thread.join()
        self.exchange()


@contextmanager
def sessions(client: Endpoint, server: Endpoint) -> Iterator[Sessions]:
    with ExitStack() as stack:
        yield Sessions(client, server, stack)
