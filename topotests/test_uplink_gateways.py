# SPDX-License-Identifier: GPL-2.0-or-later
"""Three gateways with an uplink each. testbed/providers.py has the drawing."""

import pytest
from testbed import ROUTER, eventually
from testbed.gateways import bound
from testbed.providers import SERVERS, UPLINK, download_rates, downloads, dropping
from testbed.providers import site, wait_for_use
from testbed.uplink_cases import *  # noqa: F401, F403
from testbed.uplink_cases import ALL, conntrack

pytestmark = [pytest.mark.antd]


@pytest.fixture(scope="module")
def net():
    with site(__name__, shared=False) as built:
        yield built


def test_a_gateway_that_only_originates_a_default_route_is_measured_too(net):
    uplink = net.uplinks[1]
    uplink.router.configure(f"interface {uplink.name}", f"no {UPLINK}")
    with uplink.router.configured(ROUTER, "default-information originate"):
        wait_for_use(net, *ALL)
        with download_rates(net, 5, 5, 5), downloads(net, 24):
            eventually(
                uplink.row,
                lambda row: 4e6 < row["download"].get("capacityBps", 0) < 6e6,
            )
        with dropping(net, f"iifname {uplink.far_name}"):
            wait_for_use(net, 0, 2)
        wait_for_use(net, *ALL)
    uplink.router.configure(f"interface {uplink.name}", UPLINK)


def test_a_gateway_s_own_host_is_translated_again_after_a_failure(net):
    uplink, gateway, host = net.uplinks[0], net.r2, "198.19.50.5"
    gateway.run(f"ip link add lan up type veth peer eth netns {net.r5.gear.net.pid}")
    gateway.run("ip address add 198.19.50.2/24 dev lan")
    net.r5.run(f"ip address add {host}/24 dev eth && ip link set eth up")
    net.r5.run(
        f"ip route add default via 198.19.50.2 table 7 && ip rule add from {host} table 7"
    )
    for each in net.uplinks:
        each.router.run(
            f"nft add rule inet nat out ip saddr {host} oifname {each.name} masquerade"
        )

    def entry(port):
        return [x for x in conntrack(gateway).splitlines() if f"dport={port} " in x]

    with bound(net.r6, SERVERS[0]) as server, bound(net.r5, host) as flow:

        def source():
            flow.sendto(b"?", server.getsockname())
            try:
                return server.recvfrom(1)[1][0]
            except TimeoutError:
                return None

        server.settimeout(0.3)
        eventually(source, lambda seen: seen == uplink.address())
        with dropping(net, f"iifname {uplink.far_name}"):
            eventually(
                source, lambda seen: seen in (x.address() for x in net.uplinks[1:])
            )
            flow.sendto(b"?", (net.r1.address, 5353))
            eventually(lambda: entry(5353))
        eventually(source, lambda seen: seen == uplink.address())
    assert entry(5353)
