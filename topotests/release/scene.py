# SPDX-License-Identifier: GPL-2.0-or-later
"""
The network that is recorded, and that the recordings are given back to.

      r1 --- r2
       |     |
      r4 --- r3
"""

from contextlib import contextmanager

from testbed import ROUTER, Link, load, network, packets

LINKS = [Link(ends, 10) for ends in ("r1 r2", "r2 r3", "r3 r4", "r4 r1")]
STATE_FILE = "/var/run/frr/antd-default-198.18.0.2.json"
GARBAGE = b"\1\0\xff"


def built(module):
    return network(module, LINKS, daemons={"r1": ["bfdd"]})


@contextmanager
def eventful(net):
    """Gives r1 something to say for every key and metric."""
    address = net.r2.neighbor("to-r1")["address"]
    packets.send(net.r2, "to-r1", address, [GARBAGE])
    with (
        net.r1.configured("interface to-r4", "ant-routing bfd"),
        net.r1.configured(ROUTER, "algorithm antnet"),
        load(net.r1, net.r3, mbit=2),
    ):
        yield


def file_of(router, path):
    return router.namespace.parents[1] / "root" / path.replace("/var/run/", "run/")
