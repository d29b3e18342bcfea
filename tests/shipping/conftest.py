# SPDX-License-Identifier: GPL-2.0-or-later
import subprocess

import pytest

from tests.shipping.browser import Browser, exporter_at
from tests.shipping.fake_antd import FakeAntd
from tools.lab.network import built
from tools.lab.protocols import PROTOCOLS
from tools.lab.sandbox import wait_for
from tools.lab.topology import Topology, chain

SIGNING = ["key chain ants", "key 7", "key-string secret", "exit", "exit"]
SIGNED = {"r1": "to-r2", "r2": "to-r1"}


def protocol(router):
    """Keys go in the first configuration: mgmtd may still be locked just after it."""
    if router not in SIGNED:
        return PROTOCOLS["antd"]
    lines = f"interface {SIGNED[router]}", "ant-routing authentication key-chain ants"
    return PROTOCOLS["antd"].with_router_lines(["exit", *SIGNING, *lines])


@pytest.fixture(scope="package")
def network():
    """r1 - r2 - r3 at 10 Mbit/s, with r1 - r2 signed. r2's packets go to /run/r2.pcap."""
    with built(Topology(chain(["r1", "r2", "r3"], mbit=10))) as network:
        network.routers["r3"].hostname = "mill"
        for name, router in network.routers.items():
            protocol(name).start(router, router.interfaces)
        capture = "dumpcap -q -i any -f udp -c 5000 -P -w /run/r2.pcap".split()
        command = network.routers["r2"].command(*capture)
        network.sandbox.spawn(*command, output=subprocess.DEVNULL)
        wait_for(network.sandbox.path("/run/r2.pcap").exists, 60, "dumpcap")
        network.converge()
        yield network


@pytest.fixture
def antd(tmp_path_factory):
    # A test's own folder may have a name that is too long for a socket.
    fake = FakeAntd(tmp_path_factory.mktemp("vty"))
    yield fake
    fake.stop()


@pytest.fixture
def exporter(antd):
    with exporter_at(antd.folder, "--vrf", "default", "--vrf", "red") as process:
        yield process


@pytest.fixture(scope="module")
def browser():
    with Browser() as chromium:
        yield chromium
