# SPDX-License-Identifier: GPL-2.0-or-later
"""A tunnel in user space, like OpenVPN's. Usage: tun_tunnel.py NAME LOCAL REMOTE"""

import contextlib
import fcntl
import os
import select
import socket
import struct
import sys

TUNSETIFF, IFF_TUN, IFF_NO_PI = 0x400454CA, 0x0001, 0x1000
PORT = 1194
LONGEST = 1400  # fragments that go round would multiply


def main(name, local, remote):
    tun = os.open("/dev/net/tun", os.O_RDWR)
    fcntl.ioctl(
        tun, TUNSETIFF, struct.pack("16sH22x", name.encode(), IFF_TUN | IFF_NO_PI)
    )
    udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    udp.bind((local, PORT))
    while True:
        ready = select.select([tun, udp], [], [])[0]
        with contextlib.suppress(OSError):
            if udp in ready:
                os.write(tun, udp.recv(LONGEST))
            if tun in ready and len(packet := os.read(tun, 2048)) <= LONGEST:
                udp.sendto(packet, (remote, PORT))


if __name__ == "__main__":
    main(*sys.argv[1:])
