# SPDX-License-Identifier: GPL-2.0-or-later
"""Hidden bottlenecks, TCP and uplinks."""

import math

import pytest
from pytest import approx

RUN = "run --topology net --demand matrix"
FIXED = f"{RUN} --algorithm shortest-hops"


@pytest.mark.parametrize(
    "kind, delay", [("fifo", 56), ("policer", 5), ("flow-queue", 56)]
)
def test_a_hidden_bottleneck_loses_the_excess(link, kind, delay):
    result = link.json(f"{FIXED} --load 2 --flows 1 --bottleneck {kind}")
    assert result["throughputMbit"] == approx(9.6, rel=0.01)
    assert result["packetsDropped"]["queue"] == approx(30000, rel=0.03)
    assert result["delayP90Ms"] <= delay * 1.01
    assert kind == "flow-queue" or result["delayP90Ms"] == approx(delay, rel=0.02)


def test_one_link_can_differ_from_the_rest(link):
    link.scenario("0 link a b bottleneck fifo", "0 link a b buffer 0.2")
    result = link.json(f"{FIXED} --load 2 --bottleneck policer --scenario scenario")
    assert result["delayP90Ms"] == approx(206, rel=0.01)


def test_a_change_on_the_command_line_is_a_line_of_a_scenario(link):
    link.scenario("40 link a b rate 1e6")
    given = link.json(f"{FIXED} --change", "40 link a b rate 1e6")
    assert given == link.json(f"{FIXED} --scenario scenario")
    assert given["lossPercent"] > 50


def test_flow_queuing_spares_the_smaller_flow(antsim):
    antsim.file("net", "a b 1e9 0\nb c 9.6e6 0\nc d 1e9 0\nc e 1e9 0")
    antsim.file("matrix", "a d 2e6\na e 20e6")
    antsim.text(f"{FIXED} --flows 1 --bottleneck flow-queue --links out")
    carried = {row["to"]: float(row["carriedMbit"]) for row in antsim.rows("out")}
    assert (carried["d"], carried["e"]) == approx((2, 7.6), rel=0.04)


@pytest.mark.parametrize(
    "kind, lost", [("local", False), ("flow-queue", False), ("fifo", True)]
)
def test_control_packets_share_only_a_plain_queue(link, kind, lost):
    """Where hellos are lost with the data, so is the neighbour."""
    result = link.json(
        f"{RUN} --load 10 --packet-size 64 --rate-scale 0.05 --bottleneck {kind}"
    )
    assert (result["packetsDropped"]["noRoute"] > 0) == lost


def test_tcp_fills_a_link_and_its_buffer_unless_codel_holds_it(link):
    options = f"{FIXED} --tcp 4 --buffer 0.3 --bottleneck"
    fifo, codel = link.json(f"{options} fifo"), link.json(f"{options} flow-queue")
    assert fifo["goodputMbit"] == approx(9.6, rel=0.03)
    assert codel["goodputMbit"] == approx(9.6, rel=0.05)
    assert fifo["delayMeanMs"] > 200
    assert codel["delayMeanMs"] < 20


@pytest.mark.parametrize(
    "percent, rtt", [(0.1, 0.02), (0.3, 0.04), (1, 0.02), (2, 0.08)]
)
def test_tcp_under_random_loss_follows_mathis(link, percent, rtt):
    link.file("net", f"a b 1e9 {rtt / 2}")
    result = link.json(f"{FIXED} --tcp 4 --link-loss {percent} --duration 200")
    mathis = 9600 / rtt * math.sqrt(1.5 / (percent / 100)) / 1e6
    assert result["goodputMbit"] / 4 == approx(mathis, rel=0.2)


def test_tcp_comes_back_after_an_outage(link):
    link.scenario("20 link a b silent", "25 link a b up")
    result = link.json(f"{FIXED} --tcp 2 --scenario scenario --duration 80")
    assert result["goodputMbit"] == approx(9.6, rel=0.02)


def test_traffic_leaves_by_whichever_uplinks_are_left(antsim):
    antsim.file("net", "s a 1e7 0.001\ns b 1e7 0.02\na t 1e7 0\nb t 1e7 0")
    antsim.file("matrix", "s t 2e6")
    changes = ["a t down", "a t up", "b t down", "a t down", "b t up"]
    antsim.scenario(*(f"{10 * i} link {c}" for i, c in enumerate(changes, 1)))
    options = "--outside t --scenario scenario --series out --interval 10"
    assert antsim.json(f"{RUN} {options}")["packetsDropped"]["hopLimit"] == 0
    carried = antsim.column("out", "throughputMbit")
    assert carried == approx([2, 2, 2, 2, 0, 2], abs=0.2)


def household(antsim):
    """Three gateways, whose lines' upload rates are a poor guide to their download rates."""
    lines = {"a": (24, 2), "b": (8, 2), "c": (8, 6)}
    antsim.file("net", "".join(f"s {x} 1e9 0\n{x} t 1e7 0.01\n" for x in lines))
    antsim.file("matrix", "t s 1")
    rates = (f"t {x} {down}e6\n{x} t {up}e6\n" for x, (down, up) in lines.items())
    antsim.file("rates", "".join(rates))
    return [f"0 link {x} t bottleneck fifo" for x in lines]


def carried_down(antsim):
    rows = [row for row in antsim.rows("out") if row["from"] == "t"]
    return [float(row["carriedMbit"]) for row in rows]


SITE = f"{RUN} --rates rates --outside t --scenario scenario --buffer 0.2 --links out"


def test_downloads_go_to_the_uplink_with_room_for_them(antsim):
    antsim.scenario(*household(antsim))
    antsim.json(f"{SITE} --downloads 24")
    wide, *narrow = carried_down(antsim)
    assert wide > 1.5 * max(narrow)


def test_an_uplink_that_falls_silent_gets_no_more_downloads(antsim):
    antsim.scenario(*household(antsim), "10 link a t silent")
    result = antsim.json(f"{SITE} --downloads 6")
    assert sum(carried_down(antsim)[1:]) > 4 and result["loops"] == 0


def test_uploads_leave_a_provider_s_buffer_that_they_overflow(antsim):
    """All traffic starts on one gateway, which sees none of it being lost."""
    lines = {"a": "14.6e6 0.002", "b": "4.1e6 0.006", "c": "12.1e6 0.03"}
    antsim.file("net", "".join(f"t {x} {y}\ns {x} 1e10 0\n" for x, y in lines.items()))
    antsim.file("matrix", "s t 1")
    antsim.scenario(*(f"0 link t {x} bottleneck fifo" for x in lines))
    options = "--outside t --scenario scenario --load 0.85 --flows 200"
    for seed in range(1, 5):
        assert antsim.json(f"{RUN} {options} --seed {seed}")["lossPercent"] < 2


def test_an_uplink_s_shaper_keeps_the_provider_s_queue_short(antsim):
    antsim.scenario(*household(antsim))
    plain, shaped = (
        antsim.json(f"{SITE} --tcp 24 --calls 6 {shape}") for shape in ("", "--shape")
    )
    assert shaped["goodputMbit"] > 0.85 * plain["goodputMbit"]
    assert shaped["callDelayP95Ms"] < plain["callDelayP95Ms"] / 4


@pytest.mark.parametrize("kind", ["fifo", "policer", "flow-queue"])
def test_traffic_follows_links_that_fade_in_turn(antsim, kind):
    """Each fade needs the link that has just recovered. An even split loses 23%."""
    antsim.file("net", "".join(f"s {x} 8e6 0.00{x}\nt {x} 1e10 0\n" for x in (2, 4, 6)))
    antsim.file("matrix", "s t 15e6")
    antsim.scenario(
        *(f"0 link s {x} bottleneck {kind}" for x in (2, 4, 6)),
        *(f"{5 * x} link s {x} rate 1.6e6" for x in (2, 4, 6)),
        *(f"{5 * x + 10} link s {x} rate 8e6" for x in (2, 4, 6)),
    )
    times = "--traffic-from 3 --measure-from 10 --duration 40"
    result = antsim.json(f"{RUN} --flows 200 --scenario scenario {times}")
    assert result["lossPercent"] < 7
    assert result["engine"]["neighborsSuspected"] == 0
