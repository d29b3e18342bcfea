# SPDX-License-Identifier: GPL-2.0-or-later
"""Recording antd's packets on a test link, and sending some that antd did not."""

import socket
from contextlib import contextmanager

from tools.lab.udp import SO_RCVBUFFORCE, inside

PORT = 1021
DISCARD_PORT = 9
ETH_P_IPV6 = 0x86DD
UDP_OFFSET = 40


@contextmanager
def recording(router, interface):
    """The value gets the payloads of the antd packets that arrive during the block."""
    payloads = []
    with inside(
        router.namespace, lambda: socket.socket(socket.AF_PACKET, socket.SOCK_DGRAM)
    ) as tap:
        tap.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 64 << 20)
        tap.bind((interface, ETH_P_IPV6))
        yield payloads
        tap.settimeout(0)
        for packet in iter(lambda: _next(tap), None):
            udp = packet[UDP_OFFSET:]
            if packet[6] == socket.IPPROTO_UDP and udp[2:4] == PORT.to_bytes(2, "big"):
                payloads.append(udp[8:])


def _next(tap):
    try:
        return tap.recv(2048)
    except BlockingIOError:
        return None
    except OSError:  # said once, if the link has been down
        return _next(tap)


def send(router, interface, address, payloads, hop_limit=255, source="::"):
    """Send payloads to antd's port at a link-local address."""

    def transmit():
        target = (address, PORT, 0, socket.if_nametoindex(interface))
        with socket.socket(socket.AF_INET6, socket.SOCK_DGRAM) as sock:
            sock.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_UNICAST_HOPS, hop_limit)
            sock.bind((source, 0, 0, target[3]))
            for payload in payloads:
                sock.sendto(payload, target)

    inside(router.namespace, transmit)


def scan(router, addresses):
    """Send one small datagram to each address."""

    def transmit():
        with socket.socket(type=socket.SOCK_DGRAM) as sock:
            for address in addresses:
                sock.sendto(b"scan", (address, DISCARD_PORT))

    inside(router.namespace, transmit)
