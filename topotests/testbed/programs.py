# SPDX-License-Identifier: GPL-2.0-or-later
"""The BPF programs on a router's interfaces. Debian 12's tools cannot list those on tcx."""

import ctypes
import socket
import struct

from testbed.without_bpf import SYS_BPF
from tools.lab.udp import inside

PROG_QUERY = 16
TCX_INGRESS, TCX_EGRESS = 46, 47
QUERY, COUNT_AT = "IIIIQI", 24


def _count(ifindex, hook):
    query = ctypes.create_string_buffer(
        struct.pack(QUERY, ifindex, hook, 0, 0, 0, 0), 64
    )
    ctypes.CDLL(None).syscall(SYS_BPF, PROG_QUERY, query, len(query))
    return struct.unpack_from("I", query, COUNT_AT)[0]


def hooked_interfaces(router):
    """The names of those with a program in either direction."""

    def on_tcx():
        return {
            name
            for ifindex, name in socket.if_nameindex()
            if _count(ifindex, TCX_INGRESS) or _count(ifindex, TCX_EGRESS)
        }

    rows = (row.split() for row in router.run("tc qdisc show").splitlines())
    return inside(router.namespace, on_tcx) | {x[4] for x in rows if x[1] == "clsact"}
