# SPDX-License-Identifier: GPL-2.0-or-later
"""The demo: antd beside ospfd on radios that fade, and beside a static route on uplinks."""

from functools import partial

from tools.lab import demo_uplinks, kept, udp
from tools.lab.network import Network, built
from tools.lab.protocols import PROTOCOLS, TUNED_OSPF, Protocol
from tools.lab.radios import FLOWS, Radios
from tools.lab.sandbox import TOP, wait_for

RADIOS = Radios(mbit=[8, 8, 8], delay_ms=[2, 4, 6])
KEPT_MINUTES = 15

INTRODUCTION = f"""\
Five FRR routers, and {RADIOS.load_mbit:.0f} Mbit/s of UDP in {FLOWS} flows from h1 to h2:

            +~~~ r3 ---+
    h1 --- r1~~~ r4 --- r2 --- h2     ~~~ is a radio of 8 Mbit/s
            +~~~ r5 ---+

Each radio in turn fades to a fifth of its rate, and no router is told. OSPF's costs are
equal, which is the best fixed split. antd runs on its defaults."""

FAREWELL = """
The five routers are still up, and the traffic and the fades go on for {minutes} minutes.
Their live map is at {map}

In {top}:

    sudo /usr/bin/python3 -m tools.lab vtysh r1     # try: show ant-routing events
    sudo /usr/bin/python3 -m tools.lab exec h1 ping {address}
    sudo /usr/bin/python3 -m tools.lab down

While several are up, put `--id {id}` after vtysh, exec or down."""


def _carry(network: Network, protocol: Protocol, seconds: int) -> str:
    """Show each second of a run, and return its summary."""
    print(f"\nStarting mgmtd, zebra and {protocol.daemon} on each router...")
    network.start(protocol)
    network.converge()
    if protocol is TUNED_OSPF:
        router, sink = network.routers["r1"], network.hosts["r2"].address
        wait_for(lambda: len(router.shares(sink)) == 3, 60, "all three paths")
    print("second   radios, Mbit/s   shares of traffic    lost")
    counts = []
    for second in RADIOS.carry(network, seconds):
        counts.append(second.count)
        rates = "".join(f"{rate:5.1f}" for rate in second.rates)
        shares = "".join(f"{share:6.0%}" for share in second.shares)
        loss = second.count.loss_percent
        print(f"{len(counts):6}  {rates}  {shares}  {loss:5.1f}% {'#' * round(loss)}")
    whole = udp.total(counts)
    mbit = whole.mbit_sent(seconds) * (1 - whole.loss_percent / 100)
    return f"{protocol.daemon:5} carried {mbit:.1f} Mbit/s, and lost {whole.loss_percent:.1f}%"


def _go_on(network: Network) -> None:
    for _ in range(KEPT_MINUTES):
        list(RADIOS.carry(network, 60))


def _keep(network: Network) -> None:
    sandbox, sink = network.sandbox, network.hosts["r2"].address
    address = kept.serve_map(network.routers["r1"])
    kept.in_background(sandbox, "traffic", partial(_go_on, network))
    kept.keep(sandbox)
    print(
        FAREWELL.format(
            minutes=KEPT_MINUTES, map=address, top=TOP, address=sink, id=sandbox.pid
        )
    )


def run(seconds: int, keep: bool) -> None:
    print(INTRODUCTION)
    with built(RADIOS.topology()) as network:
        ospfd = _carry(network, TUNED_OSPF, seconds)
    with built(RADIOS.topology()) as network:
        antd = _carry(network, PROTOCOLS["antd"], seconds)
        print(
            f"\nOf the {RADIOS.load_mbit:.1f} Mbit/s offered,\n    {ospfd}\n    {antd}"
        )
        demo_uplinks.run(seconds)
        if keep:
            _keep(network)
