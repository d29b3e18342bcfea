# SPDX-License-Identifier: GPL-2.0-or-later
r"""
A site with three providers, all played by r6. The host r5 is behind r1.

    r5 --- r1 === r6          r5 --- r1 --+-- r2 --+-- r6
                                          +-- r3 --+
                                          +-- r4 --+

The first uplink has a route of the kernel's, the second a static one, and the third is a
point-to-point device without a gateway.
"""

import socket
from collections import Counter
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from threading import Event, Thread

from testbed import ROUTER, Link, eventually, network
from testbed.gateways import bound
from testbed.relay import relay
from testbed.router import Router
from tools.lab import links, transfers

SERVERS = "198.18.0.6", "2001:db8::6"
HOSTS = "198.19.1.5", "2001:db8:1::5"
TRACKED = "192.0.2.53", "198.51.100.53"
UPLINK = "ant-routing uplink"
NAT = """table inet nat {{ chain out {{ type nat hook postrouting priority srcnat;
    ip saddr 198.19.1.0/24 oifname "{0}" masquerade;
    ip6 saddr 2001:db8:1::/64 oifname "{0}" masquerade; }}; }}"""


@dataclass
class Uplink:
    router: Router
    name: str
    far_name: str  # at the provider
    number: int  # of its subnets

    def address(self, family=0, host=None):
        host = host or self.router.number
        return (f"198.19.{self.number}.{host}", f"2001:db8:{self.number}::{host}")[
            family
        ]

    def gateway(self, family=0):
        return self.address(family, 6)

    def row(self):
        rows = self.router.show("uplink").get("uplinks", [])
        return next((row for row in rows if row["name"] == self.name), {})

    def wait_for(self, state):
        eventually(self.row, lambda row: row.get("state") == state)

    def configured(self, *lines):
        return self.router.configured(f"interface {self.name}", *lines)

    def reset(self):
        """Makes antd forget its failures and its capacities."""
        self.router.configure(f"interface {self.name}", f"no {UPLINK}")
        eventually(self.row, lambda row: "state" not in row)
        self.router.configure(f"interface {self.name}", UPLINK)


def _links(shared):
    if shared:
        ends = [Link("r1 r6", enabled=False, suffix=each) for each in "abc"]
        return [Link("r1 r5", enabled=False), *ends]
    gateways = "r2", "r3", "r4"
    ends = [Link(f"{each} r6", enabled=False) for each in gateways]
    return [Link("r1 r5", enabled=False), *ends, *(Link(f"r1 {x}") for x in gateways)]


def _connect(net, shared, stack):
    routers = [net.r1] * 3 if shared else [net.r2, net.r3, net.r4]
    net.uplinks = [
        Uplink(router, f"to-r6{suffix}", f"to-{router}{suffix}", number)
        for router, suffix, number in zip(
            routers, "abc" if shared else [""] * 3, (2, 3, 4)
        )
    ]
    first, second, carrier = net.uplinks
    third = net.uplinks[2] = Uplink(carrier.router, "tun", "tun", 99)
    for router, far in (third.router, carrier.gateway()), (net.r6, carrier.address()):
        stack.enter_context(relay(router, "tun", far))
        for family, length in (0, 24), (1, 64):
            router.run(
                f"ip address add {third.address(family, router.number)}/{length} dev tun"
            )
    for family, everything in (0, "ip route 0.0.0.0/0"), (1, "ipv6 route ::/0"):
        ip = f"ip -{4 + 2 * family} route add default"
        eventually(
            lambda: not first.router.attempt(f"{ip} via {first.gateway(family)}")[0]
        )
        second.router.configure(f"{everything} {second.gateway(family)} 50")
        third.router.run(f"{ip} dev tun metric 3000")


@contextmanager
def site(module, shared):
    """`shared` gives r1 all three uplinks. Otherwise each has its own gateway."""
    with network(module, _links(shared)) as net, ExitStack() as stack:
        net.shared = shared
        net.routers = [net.r1] if shared else [net.r1, net.r2, net.r3, net.r4]
        net.r5.configure(
            "ip route 0.0.0.0/0 198.19.1.1", "ipv6 route ::/0 2001:db8:1::1"
        )
        for address in *TRACKED, "2001:db8:53::53":
            net.r6.run(f"ip address add {address} dev lo")
        _connect(net, shared, stack)
        for uplink in net.uplinks:
            uplink.router.run(["nft", NAT.format(uplink.name)])
            uplink.router.configure(f"interface {uplink.name}", UPLINK)
        for router in net.routers:
            tracks = (
                f"default-information track {x}" for x in (*TRACKED, "2001:db8:53::53")
            )
            # A daemon that a busy test machine holds up must not be taken for dead.
            router.configure(ROUTER, "timers probe-interval 0", *tracks)
            router.vtysh("write memory")
        yield net


@contextmanager
def flows(net, count, family=0, source=None, tos=0):
    """UDP flows from the host, and a probe of the address that each arrives from, or None."""

    def probe():
        seen = [None] * count
        for index, flow in enumerate(senders):
            flow.sendto(bytes([index]), server.getsockname())
        try:
            while None in seen:
                data, (address, *_) = server.recvfrom(1)
                seen[data[0]] = address
        except TimeoutError:
            pass
        return seen

    with ExitStack() as stack:
        server = stack.enter_context(bound(net.r6, SERVERS[family]))
        server.settimeout(0.3)
        senders = [
            stack.enter_context(bound(net.r5, source or HOSTS[family]))
            for _ in range(count)
        ]
        for flow in senders if tos else ():
            flow.setsockopt(socket.IPPROTO_IP, socket.IP_TOS, tos)
        yield probe


@contextmanager
def flows_on(net, uplink):
    """Flows of which some take that uplink: their probe, and what it gave."""
    with ExitStack() as stack:

        def attempt():
            stack.close()
            probe = stack.enter_context(flows(net, 60))
            return probe, probe()

        yield eventually(
            attempt, lambda x: uplink.address() in x[1] and None not in x[1]
        )


def spread(net, family=0, count=60, **options):
    """How many of some new flows take each uplink, by its index. None counts those lost."""
    owners = {x.address(family): index for index, x in enumerate(net.uplinks)}
    with flows(net, count, family, **options) as probe:
        return Counter(owners.get(address, address) for address in probe())


def wait_for_use(net, *indexes, family=0):
    """Waits until new flows take just these uplinks."""
    eventually(lambda: spread(net, family), lambda seen: set(seen) == set(indexes))


@contextmanager
def dropping(net, match):
    """The provider drops what arrives and matches."""
    chain = f"chain in {{ type filter hook prerouting priority 0; {match} drop; }}"
    net.r6.run(["nft", f"table inet faults {{ {chain}; }}"])
    try:
        yield
    finally:
        net.r6.run("nft delete table inet faults")


@contextmanager
def download_rates(net, *mbit):
    """Lines of these rates, whose deep queues are at the provider."""
    for uplink, rate in zip(net.uplinks, mbit):
        command = links.shaper(uplink.far_name, rate).rsplit(" limit")[0]
        net.r6.run(f"tc {command} latency 300ms")
    try:
        yield
    finally:
        for uplink, _ in zip(net.uplinks, mbit):
            net.r6.run(f"tc qdisc del dev {uplink.far_name} root")


@contextmanager
def downloads(net, count):
    """Keeps so many running during the block. The value counts them by their uplinks."""
    owners = {x.address(): index for index, x in enumerate(net.uplinks)}
    done, threads, seen = Event(), [], Counter()

    def pump(step):
        while not done.is_set():
            try:
                step()
            except TimeoutError:
                continue
            except OSError:
                return

    with ExitStack() as stack:
        listener = stack.enter_context(transfers.opened(net.r6.at(SERVERS[0]), "cubic"))
        listener.listen()
        pairs = []
        for _ in range(count):
            near = stack.enter_context(transfers.opened(net.r5.at(HOSTS[0]), "cubic"))
            near.connect(listener.getsockname())
            far, (address, _) = listener.accept()
            pairs.append((near, stack.enter_context(far)))
            seen[owners[address]] += 1
        for near, far in pairs:
            near.settimeout(0.2)
            far.settimeout(0.2)
            for step in lambda s=far: s.send(transfers.BLOCK), lambda s=near: s.recv(
                1 << 16
            ):
                threads.append(Thread(target=pump, args=(step,)))
                threads[-1].start()
        try:
            yield seen
        finally:
            done.set()
            for thread in threads:
                thread.join()
