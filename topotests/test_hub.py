# SPDX-License-Identifier: GPL-2.0-or-later
"""Hundreds of links between r1 and r2, within the descriptors that the unit file allows."""

import re
from pathlib import Path

import pytest
from testbed import Link, eventually, network

from tools.lab.sandbox import BUILD

pytestmark = [pytest.mark.antd]

SPOKES = 500
UNIT = Path(BUILD, "frr/source/tools/frr.service.in").read_text()
LIMIT = int(re.search(r"LimitNOFILE=(\d+)", UNIT)[1])


def prepare(net):
    def batch(router, lines):
        router.gear.net.cmd_raises("ip -batch -", stdin="\n".join(lines))

    far = net.r2.gear.net.pid
    spokes = range(SPOKES)
    batch(
        net.r1, (f"link add s{x} type veth peer name s{x} netns {far}" for x in spokes)
    )
    for end, router in enumerate(net.routers):
        batch(
            router,
            (
                f"address add 100.64.{x // 100}.{x % 100 * 2 + end}/31 dev s{x}"
                for x in spokes
            ),
        )
        batch(router, (f"link set s{x} up" for x in spokes))


@pytest.fixture(scope="module")
def net():
    with network(__name__, [Link("r1 r2")], prepare=prepare) as built:
        for router in built.routers:
            router.configure("interface s*", "ant-routing enable")
        yield built


def restart(router, limit):
    router.stop("antd")
    router.start_under(f"prlimit --nofile={limit}")


def test_running_out_of_descriptors_is_one_warning(net):
    restart(net.r1, 200)
    eventually(lambda: net.r1.warning("Out of file descriptors", "LimitNOFILE"))
    eventually(lambda: len(net.r1.neighbors()), lambda count: 100 < count < 200)
    assert len([x for x in net.r1.show()["warnings"] if "descriptors" in x]) == 1


def test_every_link_comes_up_and_is_measured(net):
    def counted():
        rows = net.r1.show("neighbor")["neighbors"]
        return sum(row["state"] == "up" and "sentPackets" in row for row in rows)

    restart(net.r1, LIMIT)
    eventually(counted, (SPOKES + 1).__eq__, seconds=240)
    assert not net.r1.warning("descriptors")
    eventually(lambda: net.r1.reaches(net.r2))
