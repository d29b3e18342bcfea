# SPDX-License-Identifier: GPL-2.0-or-later
"""Records what test_release.py checks, from the build in ANTD_BUILD: see doc/testing.md."""

import random
import time
from contextlib import ExitStack

import pytest
from release import RECORDED, scene, surface, wire
from testbed import ROUTER, commands, eventually, load, packets, schema
from tools.lab.sandbox import BUILD

SOURCE = BUILD.parent
ON_DEMAND, SOUGHT = "198.18.64.0/18", "198.18.64.1"
POLICY = """
ip prefix-list SITES seq 5 permit 198.18.0.0/16 le 24
ipv6 prefix-list SITES seq 5 permit 2001:db8::/32 le 64
route-map EXPORT permit 10
 match ip address prefix-list SITES
 match ipv6 address prefix-list SITES
 match interface lo
 match metric 5
 match tag 6
 set metric +7
 set tag 8
exit
debug ant-routing events zebra
router ant-routing vrf red
 redistribute ipv4 static route-map EXPORT
exit
"""


@pytest.fixture(scope="module")
def net():
    with scene.built(__name__) as built:
        yield built


def keep(name, lines):
    (RECORDED / name).write_text("".join(f"{line}\n" for line in sorted(set(lines))))


def test_names(net, tmp_path):
    keep("commands.txt", surface.commands(net.r1))
    keep("flags.txt", surface.flags(SOURCE))
    keep("yang.txt", surface.yang_nodes())
    keep("antsim-keys.txt", surface.antsim_keys(tmp_path))
    for name in "Packet", "State":
        message = wire.message_types(SOURCE)[f"ant.wire.{name}"]
        keep(f"wire-{name.lower()}.txt", wire.fields(message.DESCRIPTOR))
    keys, metrics = [], []
    with scene.eventful(net):
        for _ in range(10):
            keys += surface.show_keys(net.r1, net.r3)
            metrics += surface.metrics(net.r1, SOURCE)
            time.sleep(1)
    keep("show-keys.txt", keys)
    keep("metrics.txt", metrics)


def test_simulator_files():
    for name, command in {
        "network.edges": "topology --topology random:6,seed=3",
        "network.matrix": "demand --topology network.edges --demand gravity --offered 8",
        "network.json": "topology --topology network.edges --json",
    }.items():
        (RECORDED / name).write_text(surface.antsim(command, RECORDED))
    # antsim writes no scenarios, so only see that it takes this one.
    files = "--topology network.edges --demand network.matrix"
    surface.antsim(f"run {files} --scenario network.scenario --duration 9", RECORDED)


def everywhere(net, *lines):
    for router in net.routers:
        router.configure(ROUTER, *lines)


def episodes(net):
    """Makes the routers say all that they can, and yields after each episode."""
    for algorithm in reversed(schema.algorithms()):
        net.r1.configure(
            ROUTER, f"sweep root {'on' if algorithm == 'sweep' else 'off'}"
        )
        everywhere(net, f"algorithm {algorithm}")
        with load(net.r1, net.r3, mbit=25):
            net.r1.show("topology")
            yield
            if algorithm in ("sweep", "forager"):
                with net.r3.link_down("to-r2"):
                    yield
                yield
    with net.r3.configured(ROUTER, "redistribute ipv4 static metric 3"):
        with net.r3.configured("", "ip route 198.18.9.0/24 blackhole tag 9"):
            yield
    with net.r3.deaf("to-r2"), load(net.r3, net.r2, mbit=1):
        yield
    for line in "drain", "role small", "shutdown":
        with net.r1.configured(ROUTER, line):
            yield
            yield
    net.wait_until_reachable()
    net.r1.pings(SOUGHT, "-W 5")
    yield from range(4)
    with net.r3.configured("interface to-r4", "ant-routing transport ipv4"):
        net.r3.run("sysctl -w net.ipv6.conf.to-r4.disable_ipv6=1")
        yield
        yield
        net.r3.run("sysctl -w net.ipv6.conf.to-r4.disable_ipv6=0")
    net.r1.vtysh("write memory")
    with net.r1.ending("antd"):
        net.r1.vtysh("graceful-restart ant-routing")
    net.r1.start("antd")
    yield from range(6)


def overheard(net):
    """The source and payload of each packet that crosses a link of r2."""
    ends = [(net.r2, net.r1), (net.r2, net.r3), (net.r1, net.r2), (net.r3, net.r2)]
    sources = [eventually(lambda: a.neighbor(f"to-{b}"))["address"] for a, b in ends]
    with ExitStack() as stack:
        taps = [stack.enter_context(packets.recording(a, f"to-{b}")) for a, b in ends]
        net.r2.vtysh("clear ant-routing neighbor")
        for _ in episodes(net):
            time.sleep(1.5)
    return [(source, each) for source, tap in zip(sources, taps) for each in tap]


def test_packets(net):
    """Of each signing, keeps the packets that first use some field, flag or kind of ant."""
    packet_type = wire.message_types(SOURCE)["ant.wire.Packet"]
    everywhere(net, f"on-demand {ON_DEMAND}", "discovery idle-time 2")
    net.r3.configure("interface lo", f"ip address {SOUGHT}/24")
    for name in "unsigned", "signed":
        seen, lines = set(), []
        for source, payload in overheard(net):
            features = wire.features(packet_type, payload)
            if features - seen and (payload[1] & wire.SIGNED) == (name == "signed"):
                seen |= features
                lines.append(f"{source} {payload.hex()}")
        keep(f"packets-{name}.txt", lines)
        numbers = {each.split()[0] for each in wire.fields(packet_type.DESCRIPTOR)}
        print(name, "lack", sorted(numbers - seen), "have", sorted(seen - numbers))
        assert {each for each in numbers if "." not in each} <= seen
        for a, b in (net.r1, net.r2), (net.r3, net.r2):
            a.configure(f"interface to-{b}", scene.SIGN)
            b.configure(f"interface to-{a}", scene.SIGN)


def test_restart_state(net):
    with net.r2.ending("antd"):
        net.r2.vtysh("graceful-restart ant-routing")
    state = scene.file_of(net.r2, scene.STATE_FILE).read_text()
    assert '"state"' in state
    (RECORDED / "restart.json").write_text(state)
    net.r2.start("antd")


def test_configuration(net):
    chooser, router, shown = random.Random(1), net.r4, []
    router.configure("no log file", "no log commands", *POLICY.strip().splitlines())
    for header, forms in (
        ("interface to-r3", commands.interface_forms(router)),
        (ROUTER, commands.router_forms(router)),
    ):
        for form in forms:
            # A default leaves no line, so try other values until one does.
            for line in dict.fromkeys(commands.fill(form, chooser) for _ in range(9)):
                router.configure(header, line)
                if f" {line.rstrip('0')}" in router.running_config():
                    shown.append((header, line))
                    break
    # Of `on` and `off`, the later may have undone the earlier.
    router.configure(*(line for pair in shown for line in pair))
    router.vtysh("write memory")
    (RECORDED / "frr.conf").write_text(router.run("grep -v '^log ' /etc/frr/frr.conf"))
