# SPDX-License-Identifier: GPL-2.0-or-later
"""Kernel settings that make virtual links behave like real ones."""

import subprocess

from tools.lab.sandbox import Sandbox, wait_for

QUEUE_MS = 50
MTU_FRAME_BYTES = 1514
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


def delayed_pair(sandbox: Sandbox, first: str, second: str, delay_ms: float) -> None:
    """Make two taps joined through wirefilter, which needs no netem in the kernel."""
    hub = f"/run/hub-{first}"
    start_hub = f"vde_switch --daemon --hub --tap {first} --sock {hub}"
    sandbox.run("sh", "-c", f"{start_hub} >/dev/null 2>&1")
    wait_for(sandbox.path(f"{hub}/ctl").exists, 10, "vde_switch")
    wire = f"sleep infinity | wirefilter -v {hub}:tap://{second} -d {delay_ms:g}"
    sandbox.spawn("sh", "-c", wire, output=subprocess.DEVNULL)
    wait_for(lambda: f" {second}:" in sandbox.run("ip", "link"), 10, "wirefilter")
