# SPDX-License-Identifier: GPL-2.0-or-later
"""Queues, traffic and failures, against queueing theory and arithmetic."""

import math

import pytest
from pytest import approx

# A packet takes 1 ms to send and 5 ms to cross.
LINK = "run --topology net --demand matrix --algorithm shortest-hops"


@pytest.fixture
def link(antsim):
    antsim.file("net", "a b 9.6e6 0.005")
    antsim.file("matrix", "a b 4.8e6")
    return antsim


@pytest.mark.parametrize("load", [0.1, 0.5, 0.8])
def test_waiting_time_is_that_of_an_md1_queue(link, load):
    result = link.json(f"{LINK} --load {load} --duration 1000 --buffer 10")
    assert result["delayMeanMs"] - 6 == approx(load / (2 * (1 - load)), rel=0.04)
    assert result["throughputMbit"] == approx(9.6 * load, rel=0.02)
    assert result["lossPercent"] == 0


def test_loss_is_that_of_an_md1_queue_with_one_place(link):
    result = link.json(f"{LINK} --load 1 --duration 400 --buffer-packets 1")
    assert result["lossPercent"] == approx(100 - 100 / (1 + math.exp(-1)), abs=0.4)


def test_overload_loses_the_excess_and_fills_the_buffer(link):
    result = link.json(f"{LINK} --load 2 --links out")
    assert result["lossPercent"] == approx(50, abs=0.7)
    assert result["delayP90Ms"] == approx(56, abs=0.5)
    assert link.column("out", "lossPercent") == approx([50, 0], abs=0.7)
    assert link.column("out", "loadPercent") == approx([100, 0], abs=0.1)


def test_sessions_offer_the_same_load_in_bursts(link):
    options = "--topology net --algorithm shortest-hops --offered 4 --duration 2000"
    smooth = link.json(f"run {options}")
    bursty = link.json(f"run {options} --demand sessions,bits=1e6,gap=0.002")
    assert bursty["packetsSent"] == approx(smooth["packetsSent"], rel=0.05)
    assert bursty["delayP90Ms"] > 2 * smooth["delayP90Ms"]


@pytest.mark.parametrize(
    "change, throughput",
    [
        ("link a b down", 0),
        ("link a b silent", 0),
        ("link a b one-way", 0),
        ("link a b loss 25", 3.6),
        ("link a b rate 1.2e6", 1.2),
        ("node b down", 0),
        ("node b silent", 0),
        ("node a stall", 0),
        ("node b hotspot 2e6", 6.8),
    ],
)
def test_a_change_holds_until_it_is_undone(link, change, throughput):
    undo = ["link a b up", "link a b loss 0", "link a b rate 9.6e6"]
    undo += ["node a up", "node b up", "node b hotspot 0"]
    link.scenario(f"20 {change}", *(f"40 {line}" for line in undo))
    link.text(f"{LINK} --scenario scenario --series out --interval 20")
    assert link.column("out", "throughputMbit") == approx(
        [4.8, throughput, 4.8], abs=0.2
    )


def test_one_way_spares_the_other_direction(link):
    link.scenario("0 link b a one-way")
    assert (
        link.json(f"{LINK} --scenario scenario --algorithm optimal")["lossPercent"] == 0
    )


def test_a_stalled_node_keeps_its_queue(link):
    link.scenario("30 node a stall", "40 node a up")
    options = "--scenario scenario --buffer-packets 10000 --algorithm optimal"
    result = link.json(f"{LINK} {options}")
    assert result["lossPercent"] == 0
    assert result["delayP99Ms"] == approx(9850, rel=0.02)


def test_path_changes_count_the_traffic_that_moved(antsim):
    """Two of a triangle's six pairs use the link, and move twice in the measured 30 s."""
    antsim.scenario("40 link 0 1 down", "50 link 0 1 up")
    result = antsim.json(
        "run --topology ring:3 --algorithm ecmp-hops --offered 1 --scenario scenario"
    )
    assert result["pathChangePercentPerSecond"] == approx(2 * 100 / 3 / 30, rel=0.06)
    assert result["loops"] == 0


@pytest.mark.parametrize(
    "spec, nodes, links",
    [
        ("ring:7", 7, 7),
        ("grid:3x4", 12, 17),
        ("random:20,degree=3", 20, 30),
        ("random:4,degree=9", 4, 6),
        ("scale-free:30", 30, 57),
    ],
)
def test_generated_networks_are_connected(antsim, spec, nodes, links):
    result = antsim.json(f"run --topology {spec} --algorithm ecmp-hops --offered 0")
    assert (result["nodes"], result["links"]) == (nodes, links)
    pairs = antsim.text(f"demand --topology {spec} --offered 1").splitlines()[1:]
    assert len(pairs) == nodes * (nodes - 1)


@pytest.mark.parametrize("speed", [0, 0.1])
def test_only_movement_changes_paths(antsim, speed):
    options = "--algorithm ecmp-hops --offered 1 --duration 20"
    result = antsim.json(f"run --topology moving:20,speed={speed} {options}")
    assert (result["pathChangePercentPerSecond"] > 1) == (speed > 0)


def test_one_flow_uses_two_paths_only_when_it_is_sprayed(antsim):
    antsim.file("net", "a b 10e6 0.002\na c 10e6 0.002\nc b 10e6 0.002")
    antsim.file("matrix", "a b 16e6")
    run = "run --topology net --demand matrix --flows 1 --duration 40 --load-sharing"
    assert antsim.json(f"{run} per-flow")["lossPercent"] > 30
    assert antsim.json(f"{run} per-packet")["lossPercent"] < 3
    assert "per-flow or per-packet" in antsim.call(f"{run} both").stderr


THREE_LINES = """a x 24e6 0.006
a y 10e6 0.0125
a z 12e6 0.0225
x b 1e9 0.0001
y b 1e9 0.0001
z b 1e9 0.0001"""
LINES = "run --topology net --demand matrix --bottleneck fifo --buffer 0.3 --calls 1"


@pytest.fixture
def household(antsim):
    antsim.file("net", THREE_LINES)
    antsim.file("matrix", "a b 1")
    return antsim


def test_a_shaper_keeps_a_call_fast_beside_downloads(household):
    plain = household.json(f"{LINES} --tcp 8 --duration 30")
    shaped = household.json(f"{LINES} --tcp 8 --duration 30 --shape")
    assert plain["callDelayP95Ms"] > 100
    assert shaped["callDelayP95Ms"] < 6 + 10
    assert shaped["callLossPercent"] == 0
    assert shaped["goodputMbit"] > 0.9 * plain["goodputMbit"]


@pytest.mark.parametrize("shape", ["", "--shape"])
def test_one_download_fills_lines_of_unequal_delay(household, shape):
    run = f"{LINES} --tcp 1 --duration 30 --load-sharing per-packet {shape}"
    assert household.json(run)["goodputMbit"] > 0.9 * 46


def test_a_call_avoids_the_line_that_a_download_has_filled(household):
    assert household.json(f"{LINES} --tcp 1 --duration 30")["callDelayP95Ms"] < 25
