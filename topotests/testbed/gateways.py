# SPDX-License-Identifier: GPL-2.0-or-later
r"""
A site with two gateways, r2 and r4, which masquerade.

    r5 --- r1 === r2 --- r6        r5 is a host, and r6 a server
             \           /
              r3 --- r4 +
"""

import socket
from contextlib import ExitStack, contextmanager

from testbed import ROUTER, Link, eventually, network
from tools.lab.sessions import MASQUERADE, sessions
from tools.lab.udp import inside

LINKS = [
    Link("r1 r2"),
    Link("r1 r3"),
    Link("r3 r4"),
    Link("r1 r5", enabled=False),
    Link("r2 r6", enabled=False),
    Link("r4 r6", enabled=False),
    Link("r1 r2", suffix="b"),
]
# Each pair is IPv4's and IPv6's.
SERVERS = "198.18.0.6", "2001:db8::6"
HOSTS = "198.19.4.5", "2001:db8:4::5"
# The gateways r2 and r4, as the server sees them.
NEAR, FAR = ("198.19.5.2", "2001:db8:5::2"), ("198.19.6.4", "2001:db8:6::4")
COUNT = 20

both_families = [0, 1]


@contextmanager
def site(module):
    with network(module, LINKS) as net:
        net.routers = [net.r1, net.r2, net.r3, net.r4]
        net.r5.configure(
            "ip route 0.0.0.0/0 198.19.4.1", "ipv6 route ::/0 2001:db8:4::1"
        )
        for router, link in (net.r2, 5), (net.r4, 6):
            router.run(["nft", MASQUERADE.format(interface="to-r6")])
            router.configure(
                f"ip route 0.0.0.0/0 198.19.{link}.6",
                f"ipv6 route ::/0 2001:db8:{link}::6",
                ROUTER,
                "default-information originate",
            )
        for router in net.routers:
            # A daemon that a busy test machine holds up must not be taken for dead.
            router.configure(ROUTER, "timers probe-interval 0")
            router.vtysh("write memory")
        yield net


def wait_for_both(net):
    for server in SERVERS:
        eventually(
            lambda: net.r1.shares(server), lambda x: 0.2 < x.get("to-r3", 0) < 0.8
        )


@contextmanager
def drained(net, gateway):
    """During the block, the kernel of r1 would send every flow to the other gateway."""
    with gateway.configured(ROUTER, "drain"):
        for server in SERVERS:
            eventually(
                lambda: set(net.r1.shares(server)),
                lambda used: used == {"to-r3"}
                if gateway is net.r2
                else used and "to-r3" not in used,
            )
        yield


@contextmanager
def through_both(net, sources=None):
    """Sessions of both families through both gateways, of which none may break."""
    wait_for_both(net)
    with ExitStack() as stack:
        both = [
            stack.enter_context(sessions(source, net.r6.at(server)))
            for source, server in zip(sources or map(net.r5.at, HOSTS), SERVERS)
        ]
        for each in both:
            eventually(lambda: each.open(COUNT), lambda seen: len(seen) == 2)
        yield both
        assert [each.exchange() for each in both] == [0, 0]


def bound(node, address, kind=socket.SOCK_DGRAM, port=0):
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    made = inside(node.namespace, lambda: socket.socket(family, kind))
    made.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, kind == socket.SOCK_STREAM)
    made.bind((address, port))
    made.settimeout(10)
    return made


@contextmanager
def datagrams(net, family=0):
    """UDP flows from the host, and a probe of the addresses that they arrive from."""

    def sources(size=1):
        seen = []
        for flow in flows:
            flow.sendto(bytes(size), server.getsockname())
            try:
                seen.append(server.recvfrom(size)[1][0])
            except TimeoutError:
                return None
        return seen

    def begin():
        """Anew each time, for they keep the gateway that they first had."""
        while flows:
            flows.pop().close()
        flows.extend(bound(net.r5, HOSTS[family]) for _ in range(3 * COUNT))
        return sources()

    wait_for_both(net)
    server, flows = bound(net.r6, SERVERS[family]), []
    server.settimeout(2)
    try:
        eventually(begin, lambda seen: seen and len(set(seen)) == 2)
        yield sources
    finally:
        for each in server, *flows:
            each.close()
