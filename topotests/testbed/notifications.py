# SPDX-License-Identifier: GPL-2.0-or-later
"""A front-end client of mgmtd that only listens. lib/mgmt_msg_native.h has the format."""

import json
import socket
import struct
from contextlib import contextmanager

FRAME = struct.Struct("=4sI")
NATIVE = b"\1###"
HEADER = struct.Struct("=H2xIQQ8x")  # code, split, session, request
NOTIFY, SESSION_REQUEST, SESSION_REPLY = 4, 10, 11


def _receive(stream, wanted):
    _, size = FRAME.unpack(stream.read(FRAME.size))
    message = stream.read(size - FRAME.size)
    code, split, _, _ = HEADER.unpack_from(message)
    assert code == wanted
    return message[HEADER.size + split : -1]


@contextmanager
def notifications(router):
    """The value yields each YANG notification from now on, and fails after a silent minute."""
    with socket.socket(socket.AF_UNIX) as sock:
        sock.settimeout(60)
        sock.connect(f"/proc/{router.gear.net.pid}/root/run/frr/mgmtd_fe.sock")
        request = HEADER.pack(SESSION_REQUEST, 0, 0, 1) + b"topotest\0"
        sock.sendall(FRAME.pack(NATIVE, FRAME.size + len(request)) + request)
        with sock.makefile("rb") as stream:
            _receive(stream, SESSION_REPLY)
            yield iter(lambda: json.loads(_receive(stream, NOTIFY)), None)
