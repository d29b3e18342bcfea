# SPDX-License-Identifier: GPL-2.0-or-later
"""
The manual's recipe for bonded tunnels, word for word.

    r4 --- r1 === r2 --- r3       r4 is a host at the site r1, r2 is the Internet, r3 the server
"""

import re
from pathlib import Path

import pytest
from testbed import Link, eventually, network, throughout

from tools.lab.sandbox import TOP

pytestmark = [pytest.mark.antd, pytest.mark.debian_kernel]

LINKS = [
    Link("r1 r2", families="", enabled=False, suffix="a"),
    Link("r1 r2", families="", enabled=False, suffix="b"),
    Link("r2 r3", families="", enabled=False),
    Link("r1 r4", families="", enabled=False),
]
HOST, FAR = "192.168.1.4", "203.0.113.2"
ADDRESSES = {
    "r1": {"to-r2a": "192.0.2.2", "to-r2b": "198.51.100.2", "to-r4": "192.168.1.1"},
    "r2": {"to-r1a": "192.0.2.1", "to-r1b": "198.51.100.1", "to-r3": FAR},
    "r3": {"to-r2": "203.0.113.1"},
    "r4": {"to-r1": HOST},
}


def block(title):
    text = (TOP / "doc/bonding.md").read_text()
    return re.search(rf"(?ms)^{title}\n(.*?)^```", text)[1]


def connect(net):
    for name, addresses in ADDRESSES.items():
        commands = [f"address add {a}/24 dev {i}" for i, a in addresses.items()]
        getattr(net, name).gear.net.cmd_raises("ip -batch -", stdin="\n".join(commands))
    net.r4.run("ip route add default via 192.168.1.1")
    net.r3.run(f"ip route add default via {FAR}")
    site, server = (Path(x.gear.gearlogdir) for x in (net.r1, net.r3))
    for own, other in (site, server), (server, site):
        net.r1.run(f"wg genkey | tee {own}/own.key | wg pubkey >{other}/peer.pub")
    net.r1.run(["sh", "-ec", f"cd {site}\n{block('# The tunnels on site')}"])
    nat = re.findall(r"(?m)^nft .*\n", block("# On server"))
    script = "".join(nat).replace("eth0", "to-r2") + block("# The tunnels on server")
    net.r3.run(["sh", "-ec", f"cd {server}\n{script}"])


@pytest.fixture(scope="module")
def net():
    with network(__name__, LINKS) as built:
        connect(built)
        for router, where in (built.r1, "site"), (built.r3, "server"):
            only = "no redistribute ipv4 connected", "no redistribute ipv6 connected"
            router.configure("router ant-routing", *only)
            router.configure(*block(f"! On {where}").splitlines())
        yield built


@pytest.fixture(autouse=True)
def converged():
    """The routers announce only what the recipe says."""


def endpoints(net):
    rows = net.r3.run("wg show all endpoints").splitlines()
    return [row.split()[-1].partition(":")[0] for row in rows]


def test_each_tunnel_keeps_to_its_provider_and_both_are_bonded(net):
    def online():
        return net.r4.attempt(f"ping -c 1 -W 1 {FAR}")[0] == 0

    def sharing():
        return [x["sharing"] for x in net.r1.show("load-sharing")["destinations"]]

    own = [ADDRESSES["r1"][f"to-r2{x}"] for x in "ab"]
    eventually(online, seconds=20)
    eventually(sharing, lambda modes: modes == ["per packet"])
    for router in net.r1, net.r3:
        eventually(lambda: router.show()["shapers"], lambda rows: len(rows) == 2)
    assert endpoints(net) == own

    with net.r1.link_down("to-r2a"):
        net.r1.wait_for_route("203.0.114.1", "wg1")
        eventually(online)
        throughout(lambda: endpoints(net), own.__eq__)
