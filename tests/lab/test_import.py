# SPDX-License-Identifier: GPL-2.0-or-later
"""What real routers show of their network gives antsim that network."""

import json
import subprocess
from dataclasses import replace

import pytest

from tools.lab.network import built
from tools.lab.protocols import PROTOCOLS
from tools.lab.sandbox import BUILD, wait_for
from tools.lab.topology import Link, Topology

LINKS = [
    Link("r1", "r2", 20),
    Link("r2", "r3", 10),
    Link("r3", "r1", 50),
    Link("r3", "r4", 5),
]
OSPF = PROTOCOLS["ospfd"]
BROADCAST = replace(
    OSPF, interface_lines=["ip ospf hello-interval 1", "ip ospf dead-interval 2"]
)


@pytest.mark.parametrize(
    "protocol, command",
    [
        (OSPF, "show ip ospf database router json"),
        (BROADCAST, "show ip ospf database router json"),
        (PROTOCOLS["antd"], "show ant-routing topology json"),
    ],
    ids=["ospfd", "ospfd-broadcast", "antd"],
)
def test_antsim_reads_a_live_network(protocol, command):
    with built(Topology(LINKS)) as network:
        network.start(protocol)
        network.converge()
        names = {router.address: name for name, router in network.routers.items()}

        def imported():
            output = subprocess.check_output(
                [BUILD / "antsim", "topology", "--topology", "/dev/stdin", "--json"],
                input=network.routers["r1"].vtysh(command).encode(),
            )
            return {
                frozenset(
                    names.get(link[end], link[end]) for end in ("from", "to")
                ): link["bitsPerSecond"]
                for link in json.loads(output)["links"]
            }

        real = {frozenset((k.a, k.b)): k.mbit * 1e6 for k in LINKS}
        wait_for(lambda: imported() == real, 30, "the real links")
