# SPDX-License-Identifier: GPL-2.0-or-later
"""The lab's networks: that they measure truly, stay private and go away."""

import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import psutil
import pytest
from routing import link_pair

from tools.lab import faults, transfers, udp
from tools.lab.network import built
from tools.lab.sandbox import TOP, wait_for
from tools.lab.topology import Link, Topology
from tools.lab.wire import Bottleneck, Medium

LAB = [sys.executable, "-m", "tools.lab"]


def lab(*words):
    return subprocess.run([*LAB, *words], cwd=TOP, capture_output=True, text=True)


def alive(processes):
    living = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                living.append(process)
    return living


def test_load_counts_delay_and_loss():
    with built(Topology([Link("r1", "r2", medium=Medium(delay_ms=20))])) as network:
        pairs = link_pair(network)
        (whole,) = udp.Load(pairs, 0.2, 1).result()
        with faults.silenced(network, "r1", "r2"):
            (cut,) = udp.Load(pairs, 0.2, 1).result()
    assert whole.sent > 0 and whole.lost == 0
    assert whole.delay_ms > 15
    assert cut.loss_percent == 100


@pytest.mark.parametrize(
    "neck",
    [
        Bottleneck(0.5, buffer_ms=0),
        Bottleneck(0.5, buffer_ms=300),
        Bottleneck(0.5, buffer_ms=300, by_flow=True),
    ],
    ids=["policer", "buffer", "flow-queue"],
)
def test_a_bottleneck_passes_its_rate(neck):
    with built(Topology([Link("r1", "r2", medium=Medium(bottleneck=neck))])) as network:
        pairs = link_pair(network)
        bulk = udp.Load(pairs, 1, 2, flows_per_pair=1)
        sparse = udp.Load(pairs, 0.008, 2, flows_per_pair=1, frame_bytes=100)
        bulk, sparse = bulk.result()[1], sparse.result()[1]
    assert 30 < bulk.loss_percent < 60
    assert (bulk.delay_ms > 150) == (neck.buffer_ms > 0)
    assert (sparse.delay_ms > 150) == (neck.buffer_ms > 0 and not neck.by_flow)


def test_each_direction_has_its_own_bottleneck():
    medium = Medium(bottleneck_back=Bottleneck(0.5, buffer_ms=0))
    with built(Topology([Link("r1", "r2", medium=medium)])) as network:
        ((r1, r2),) = link_pair(network)
        there, back = [udp.Load([pair], 1, 1) for pair in ((r1, r2), (r2, r1))]
        assert there.result()[0].lost == 0
        assert 30 < back.result()[0].loss_percent < 60


@pytest.mark.parametrize(
    "link",
    [Link("r1", "r2", 10), Link("r1", "r2", None, Medium(2, 0, Bottleneck(10, 50)))],
    ids=["shaper", "wire"],
)
def test_merged_packets_reach_a_link_and_pass_at_its_rate(link):
    with built(Topology([link], hosts_at=("r1", "r2"))) as network:
        link_pair(network)
        mbit = transfers.bulk(*network.hosts.values(), "cubic", 3)
        (port,) = network.routers["r1"].ip("-s", "link", "show", "to-h1")
    arrived = port["stats64"]["rx"]
    assert arrived["bytes"] / arrived["packets"] > 1514
    assert 5 < sum(mbit) / len(mbit) < 10


def test_a_wire_loses_at_random_or_by_size():
    link = Link("r1", "r2", medium=Medium())
    with built(Topology([link])) as network:
        pairs, wire = link_pair(network), network.wires[link]
        with faults.large_packets_lost(wire, 900):
            loads = [udp.Load(pairs, 0.2, 1, frame_bytes=size) for size in (914, 915)]
            assert [each.result()[0].loss_percent for each in loads] == [0, 100]
        wire.set(Medium(loss_percent=20))
        assert 10 < udp.Load(pairs, 4, 1).result()[0].loss_percent < 30


def test_a_loop_is_counted():
    with built(Topology([Link("r1", "r2")], hosts_at=["r1"])) as network:
        link_pair(network)
        r1, r2 = network.routers.values()
        assert r1.expired_packets() + r2.expired_packets() == 0
        network.hosts["r1"].run("sh", "-c", "ping -c 1 -W 1 198.18.9.9 || true")
        assert r1.expired_packets() + r2.expired_packets() == 1


def test_two_networks_coexist_and_leave_the_machines_files_alone():
    folders = [Path(each) for each in ("/etc/frr", "/run/frr", "/run/netns")]

    def listing():
        return [each.exists() and sorted(os.listdir(each)) for each in folders]

    before = listing()
    topology = Topology([Link("r1", "r2")])
    with built(topology) as first, built(topology) as second:
        first.routers["r1"].start("zebra")
        assert first.sandbox.path("/run/frr/r1/zebra.pid").exists()
        assert not second.sandbox.path("/run/frr/r1/zebra.pid").exists()
        assert listing() == before


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_demo_leaves_no_process(how):
    with subprocess.Popen(
        [*LAB, "demo"], cwd=TOP, stdout=subprocess.PIPE, text=True
    ) as demo:
        assert any("Starting" in line for line in demo.stdout)
        sandbox = psutil.Process(demo.pid).children()[0]

        def family():
            return sandbox.children(recursive=True)

        wait_for(lambda: len(family()) > 4, 60, "daemons")
        started = family()
        demo.send_signal(how)
    wait_for(lambda: not alive(started), 30, "the daemons to end")
    assert demo.returncode == (130 if how == signal.SIGINT else -how)


@pytest.mark.parametrize(
    "words, reason",
    [
        (["bench", "paths", "--daemons", "ripd"], "'ripd' is none of"),
        (["demo", "--seconds", "0"], "'0' is not a whole number above 0"),
        (["down", "--id", "1"], "network"),
    ],
)
def test_bad_arguments_are_explained(words, reason):
    done = lab(*words)
    assert done.returncode != 0
    assert reason in done.stderr and "Traceback" not in done.stderr


def test_a_kept_demo_can_be_entered_and_taken_down():
    demo = lab("demo", "--keep", "--seconds", "2")
    assert demo.returncode == 0, demo.stderr
    which = re.search(r"--id \d+", demo.stdout)[0].split()
    try:
        assert re.search(r"antd  carried [\d.]+ Mbit/s", demo.stdout)
        for name in "static route", "antd":
            assert re.search(rf"{name} +carried [\d.]+ Mbit/s.* \d+ ms", demo.stdout)
        address = re.search(r"http://(127.0.0.1):(\d+)/", demo.stdout)
        with build_opener(ProxyHandler({})).open(f"{address[0]}metrics") as metrics:
            assert re.search(rb"antd_neighbor_up{.*to-r3", metrics.read())
        neighbors = lab("vtysh", *which, "r1", "-c", "show ant-routing neighbor json")
        assert re.search(r'"hostname": ?"r3"', neighbors.stdout)

        def received():
            counter = "/sys/class/net/to-r2/statistics/rx_bytes"
            return int(lab("exec", *which, "h2", "cat", counter).stdout)

        before = received()
        wait_for(lambda: received() > before + 1e6, 60, "the traffic to go on")
        far_host = re.search(r"exec h1 ping (\S+)", demo.stdout)[1]
        ping = lab("exec", *which, "h1", "ping", "-c1", "-w20", far_host)
        assert ping.returncode == 0, ping.stdout
        routes = lab("vtysh", *which, "r1", "-c", "show ip route ant")
        assert "198.18.0.3/32" in routes.stdout
        assert "there is no r99" in lab("exec", *which, "r99", "true").stderr
    finally:
        assert lab("down", *which).returncode == 0
    assert lab("exec", *which, "r1", "true").returncode == 1

    def refuses():
        with socket.socket() as client:
            return client.connect_ex((address[1], int(address[2])))

    wait_for(refuses, 30, "the exporter to end")
