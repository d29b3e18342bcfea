# SPDX-License-Identifier: GPL-2.0-or-later
"""Carries a tun or tap device's packets in UDP, as a VPN does."""

import fcntl
import os
import select
import socket
import struct
import sys
from contextlib import contextmanager, suppress

TUNSETIFF = 0x400454CA
IFF_TUN, IFF_TAP, IFF_NO_PI = 1, 2, 0x1000
PORT = 1194


@contextmanager
def relay(router, name, address):
    """Give the router a device, whose name says which kind, that leads to `address`."""
    router.run(
        f"ip tuntap add {name} mode {name[:3]} && ip link set {name} mtu 1400 up"
    )
    process = router.gear.popen([sys.executable, __file__, name, address])
    try:
        yield process
    finally:
        process.kill()
        process.wait()
        router.run(f"ip link del {name}")


def main(name, address):
    mode = IFF_TAP if name.startswith("tap") else IFF_TUN
    device = os.open("/dev/net/tun", os.O_RDWR)
    fcntl.ioctl(device, TUNSETIFF, struct.pack("16sH", name.encode(), mode | IFF_NO_PI))
    udp = socket.socket(type=socket.SOCK_DGRAM)
    udp.bind(("", PORT))
    while True:
        for ready in select.select([device, udp], [], [])[0]:
            with suppress(OSError):
                if ready is udp:
                    os.write(device, udp.recv(2048))
                else:
                    udp.sendto(os.read(device, 2048), (address, PORT))


if __name__ == "__main__":
    main(*sys.argv[1:])
