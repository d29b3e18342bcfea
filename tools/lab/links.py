# SPDX-License-Identifier: GPL-2.0-or-later
"""Kernel settings that make virtual links behave like real ones."""

QUEUE_MS = 50
SHORT_QUEUE_MS = 30
MTU_FRAME_BYTES = 1514
CALLS_FIRST = (
    "add table inet calls;"
    " add chain inet calls out { type filter hook postrouting priority 0; };"
    " add rule inet calls out ip dscp ef meta priority set 0x10002;"
    " add rule inet calls out ip6 dscp ef meta priority set 0x10002"
)
HEAR_AGAIN = "delete table inet cut"


def router_sysctls(seed: int) -> list[str]:
    return [
        "net.ipv4.ip_forward=1",
        "net.ipv6.conf.all.forwarding=1",
        "net.ipv4.conf.all.rp_filter=0",
        "net.ipv4.conf.default.rp_filter=0",
        # Duplicate address detection would keep each link silent for two seconds.
        "net.ipv6.conf.all.accept_dad=0",
        "net.ipv6.conf.default.accept_dad=0",
        # Hash on addresses and ports, differently on each router, or weights mean nothing.
        "net.ipv4.fib_multipath_hash_policy=3",
        "net.ipv4.fib_multipath_hash_fields=0x37",
        "net.ipv6.fib_multipath_hash_policy=3",
        "net.ipv6.fib_multipath_hash_fields=0x37",
        f"net.ipv4.fib_multipath_hash_seed={seed}",
    ]


def shaper(interface: str, mbit: float) -> str:
    """The tc command, without `tc`, that limits an interface's rate."""
    bytes_per_ms = mbit * 125
    # Two milliseconds of burst let the rate survive late timers on a busy machine.
    burst = max(2 * MTU_FRAME_BYTES, round(2 * bytes_per_ms))
    return (
        f"qdisc replace dev {interface} root tbf rate {round(mbit * 1e6)}bit"
        f" burst {burst} limit {round(QUEUE_MS * bytes_per_ms)}"
    )


def deafen(interface: str) -> str:
    """The nft script that drops all that arrives on an interface, carrier staying up."""
    return (
        "add table inet cut;"
        " add chain inet cut in { type filter hook prerouting priority 0; };"
        f' add rule inet cut in iifname "{interface}" drop'
    )


def priority_shaper(interface: str, mbit: float) -> list[str]:
    """The tc commands of a shaper with short queues. CALLS_FIRST puts calls in its first class."""
    limit = max(round(SHORT_QUEUE_MS * mbit * 125), 4 * MTU_FRAME_BYTES)
    where, ceiling = f"add dev {interface} parent", f"ceil {round(mbit * 1e6)}bit"
    commands = [
        f"qdisc add dev {interface} root handle 1: htb default 3",
        f"class {where} 1: classid 1:1 htb rate {round(mbit * 1e6)}bit quantum 1514",
    ]
    for minor, share in (2, 0.3), (3, 0.7):
        commands += [
            f"class {where} 1:1 classid 1:{minor} htb rate {round(share * mbit * 1e6)}bit"
            f" {ceiling} prio {minor} quantum 1514",
            # It limits nothing, but splits merged packets.
            f"qdisc {where} 1:{minor} tbf rate 100gbit burst 1600 limit {limit}",
        ]
    return commands
