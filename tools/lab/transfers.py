# SPDX-License-Identifier: GPL-2.0-or-later
"""TCP transfers of a given size or length, between two hosts."""

import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Iterator, Sequence

from tools.lab.udp import Endpoint, inside

TCP_CONGESTION = 13
IPPROTO_MPTCP = 262
PATIENCE_SECONDS = 60
MOST_AT_ONCE = 256
BLOCK = bytes(1 << 16)


def opened(node: Endpoint, congestion: str, protocol: int = 0) -> socket.socket:
    family = socket.AF_INET6 if ":" in node.address else socket.AF_INET
    made = inside(node.namespace, lambda: socket.socket(family, proto=protocol))
    made.setsockopt(socket.IPPROTO_TCP, TCP_CONGESTION, congestion.encode())
    made.settimeout(PATIENCE_SECONDS)
    made.bind((node.address, 0))
    return made


@contextmanager
def _connection(
    source: Endpoint, sink: Endpoint, congestion: str, protocol: int = 0
) -> Iterator[tuple[socket.socket, socket.socket]]:
    with opened(sink, congestion, protocol) as listener:
        listener.listen()
        with opened(source, congestion, protocol) as sender:
            sender.connect(listener.getsockname())
            with listener.accept()[0] as receiver:
                receiver.settimeout(PATIENCE_SECONDS)
                yield sender, receiver


def bulk(
    source: Endpoint,
    sink: Endpoint,
    congestion: str,
    seconds: int,
    protocol: int = 0,
    sink_opens: bool = False,
) -> list[float]:
    """The Mbit/s that one flow delivers in each second. A sink behind NAT must open it."""
    client, server = (sink, source) if sink_opens else (source, sink)

    def send(sender: socket.socket) -> None:
        with suppress(OSError):
            while True:
                sender.sendall(BLOCK)

    received = [0] * seconds
    with ThreadPoolExecutor(1) as pool:
        with _connection(client, server, congestion, protocol) as ends:
            sender, receiver = ends[::-1] if sink_opens else ends
            pool.submit(send, sender)
            start = time.monotonic()
            while data := receiver.recv(len(BLOCK)):
                second = int(time.monotonic() - start)
                if second >= seconds:
                    break
                received[second] += len(data)
            sender.shutdown(socket.SHUT_RDWR)
    return [8 * count / 1e6 for count in received]


def _timed(source: Endpoint, sink: Endpoint, size: int, sink_opens: bool) -> float:
    client, server = (sink, source) if sink_opens else (source, sink)
    with _connection(client, server, "cubic") as ends:
        sender, receiver = ends[::-1] if sink_opens else ends
        with ThreadPoolExecutor(1) as pool:
            start = time.monotonic()
            pool.submit(sender.sendall, bytes(size))
            while size:
                size -= len(receiver.recv(len(BLOCK)))
            return time.monotonic() - start


def durations(
    source: Endpoint,
    sink: Endpoint,
    plan: Sequence[tuple[float, int]],
    sink_opens: bool = False,
) -> list[float]:
    """Starts a CUBIC transfer at each (second, bytes), and returns the seconds they took."""
    with ThreadPoolExecutor(MOST_AT_ONCE) as pool:
        start, running = time.monotonic(), []
        for second, size in plan:
            time.sleep(max(0, start + second - time.monotonic()))
            running.append(pool.submit(_timed, source, sink, size, sink_opens))
        return [each.result() for each in running]
