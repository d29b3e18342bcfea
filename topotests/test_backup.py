# SPDX-License-Identifier: GPL-2.0-or-later
r"""
What a loaded router leaves to its kernel: taking over from a dead hop, and holding probes.

      r1 ------ r2
        \      /
          r3 -
"""

from pathlib import Path

import pytest
from testbed import ROUTER, Link, eventually, load, network

pytestmark = [pytest.mark.antd]

LINKS = [Link("r1 r2", 10), Link("r1 r3", 20), Link("r3 r2", 20)]


@pytest.fixture(scope="module")
def net():
    with network(__name__, LINKS) as built:
        built.wait_until_reachable()
        yield built


def field(text, name):
    return next(int(x.split()[1]) for x in text.splitlines() if x.split()[0] == name)


def test_probes_do_not_wake_their_receiver(net):
    snmp = Path(f"/proc/{net.r1.gear.net.pid}/net/snmp6")

    def received():
        return field(snmp.read_text(), "Udp6InDatagrams")

    def wakes():
        status = net.r1.run(f"cat /proc/{net.r1.pid('antd')}/status")
        return field(status, "voluntary_ctxt_switches:")

    # Its own probes, and its watch for late ones, would wake it about as often.
    with net.r1.configured(ROUTER, "timers probe-interval 0"):
        with load(net.r1, net.r2, mbit=0.5), load(net.r1, net.r3, mbit=0.5):
            wakes_before, before = wakes(), received()
            packets = eventually(lambda: received() - before, lambda count: count > 200)
            assert wakes() - wakes_before < 0.6 * packets


def test_the_kernel_falls_back_on_a_backup_hop_without_antd(net):
    with load(net.r1, net.r2, mbit=2):
        eventually(lambda: 0 < net.r1.shares(net.r2).get("to-r3", 0) < 0.005)
        assert "stands by" in str(net.r1.show(f"route {net.r2.address} detail"))
        with net.r1.paused("antd"), net.r2.link_down("to-r1"):
            net.r1.wait_for_route(net.r2, "to-r3")
    net.r1.wait_for_route(net.r2, "to-r2")
