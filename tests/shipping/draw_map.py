# SPDX-License-Identifier: GPL-2.0-or-later
"""Makes doc/plots/map.png: ten real routers share an uplink's downloads, and one radio fades."""

from tests.shipping.browser import Browser, exporter_at
from tools.lab import udp
from tools.lab.network import built
from tools.lab.protocols import PROTOCOLS
from tools.lab.sandbox import TOP
from tools.lab.topology import Link, Topology
from tools.lab.wire import Bottleneck, Medium

NAMES = "office mill church quarry school ridge farm harbour silo clinic".split()
ROUTERS = {name: f"r{number}" for number, name in enumerate(NAMES, 1)}
RADIOS = """office-mill office-church office-ridge mill-quarry church-school quarry-school
    ridge-farm farm-school farm-harbour harbour-clinic school-clinic quarry-silo""".split()
DOWNLOAD_MBIT = {"school": 9, "clinic": 2, "silo": 1.5, "harbour": 2}
UPLOAD_MBIT = 4
INTERNET = "r11"
SECONDS = 90


def radio(mbit):
    return Medium(2, bottleneck=Bottleneck(mbit, 50))


def start(network):
    """Interfaces get the names that an operator would give them."""
    antd, office = PROTOCOLS["antd"], network.routers[ROUTERS["office"]]
    network.raise_links()
    network.route_by_hand(office.name, {f"to-{INTERNET}": 1})
    network.route_by_hand(INTERNET, {f"to-{office.name}": 1})
    office.run("ip", "link", "set", f"to-{INTERNET}", "name", "wan0")
    for name in NAMES:
        router = network.routers[ROUTERS[name]]
        radios = [each for each in router.interfaces if each != f"to-{INTERNET}"]
        for number, old in enumerate(radios):
            router.run("ip", "link", "set", old, "name", f"eth{number}")
        router.hostname = name
        antd.start(router, {f"eth{number}": 10 for number in range(len(radios))})
    office.vtysh("configure", "interface wan0", "ant-routing uplink")


def main():
    pairs = ([ROUTERS[name] for name in each.split("-")] for each in RADIOS)
    radios = [Link(a, b, medium=radio(10)) for a, b in pairs]
    line = Link(INTERNET, ROUTERS["office"], medium=radio(14))
    served = [ROUTERS[name] for name in DOWNLOAD_MBIT]
    with built(Topology([*radios, line], hosts_at=[INTERNET, *served])) as network:
        start(network)
        server, hosts = network.hosts[INTERNET], [network.hosts[x] for x in served]
        loads = [udp.Load([(x, server) for x in hosts], UPLOAD_MBIT, SECONDS)]
        for host, mbit in zip(hosts, DOWNLOAD_MBIT.values()):
            loads.append(udp.Load([(server, host)], mbit, SECONDS))
        folder = network.sandbox.path("/run/frr")
        with exporter_at(folder, "--pathspace", "r1") as exporter, Browser() as browser:
            browser.execute_cdp_cmd("Emulation.setScrollbarsHidden", {"hidden": True})
            browser.resize(1280, 800, scale=1.5)
            browser.get(exporter.url)
            loads[0].between(0, 20)
            network.wires[radios[1]].set(radio(4))
            loads[0].between(0, 45)
            browser.pick("#find", "school")
            browser.wait_for_text(".paths", "school")
            loads[0].between(0, 52)
            browser.save_screenshot(str(TOP / "doc/plots/map.png"))
        for load in loads:
            load.stop()


if __name__ == "__main__":
    main()
