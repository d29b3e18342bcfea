# SPDX-License-Identifier: GPL-2.0-or-later
"""Downloads, video and calls, against what can be worked out on paper."""

import pytest
from pytest import approx

RUN = "run --topology net --demand matrix"
FIXED = f"{RUN} --algorithm shortest-hops"


def test_downloads_bring_their_mean_rate(link):
    link.file("net", "a b 1e8 0.001")
    result = link.json(f"{FIXED} --downloads 2 --duration 6000 --measure-from 0")
    assert result["offeredMbit"] == 0
    assert result["goodputMbit"] == approx(2, rel=0.2)
    assert result["downloads"] == approx(6000 * 2e6 / 8 / 237e3, rel=0.05)
    assert result["downloadsUnfinished"] <= 1


def test_a_download_alone_takes_its_size_over_the_rate(link):
    link.file("net", "a b 96e6 0")
    result = link.json(f"{FIXED} --downloads 2 --duration 3000 --buffer 1")
    for percentile, rarer in ((50, 0.5), (95, 0.05)):
        seconds = 8 * 50e3 * rarer ** (-1 / 1.2) / 96e6
        assert result[f"downloadP{percentile}Seconds"] == approx(seconds, rel=0.2)


def test_a_short_download_takes_the_round_trips_of_slow_start(link):
    """The median has 75 packets, which is just over 10 + 20 + 40."""
    link.file("net", "a b 1e9 0.05")
    result = link.json(f"{FIXED} --downloads 10 --duration 400")
    assert result["downloadP50Seconds"] == approx(0.4, rel=0.02)


def test_downloads_finish_despite_loss(link):
    result = link.json(f"{FIXED} --downloads 0.5 --link-loss 3 --duration 1000")
    assert result["downloads"] > 100
    assert result["downloadsUnfinished"] <= 2


@pytest.mark.parametrize("mbit", [100, 5000])
def test_downloads_that_never_finish_count_with_their_wait(link, mbit):
    """The higher rate brings more than can be open at once."""
    options = f"--downloads {mbit} --link-loss 100 --duration 10 --measure-from 0"
    result = link.json(f"{FIXED} {options}")
    assert result["downloadsUnfinished"] == result["downloads"]
    assert result["downloads"] == approx(10 * mbit * 1e6 / 8 / 237e3, rel=0.15)
    assert result["downloadP50Seconds"] == approx(5, rel=0.15)


def test_videos_that_fit_never_stall_and_fetch_only_what_they_play(link):
    result = link.json(f"{FIXED} --videos 2 --buffer 0.2 --duration 200")
    assert result["videoStalls"] == result["videoStalledPercent"] == 0
    assert result["goodputMbit"] == approx(6, rel=0.03)


def test_a_video_of_twice_the_rate_stalls_after_each_piece(link):
    result = link.json(f"{FIXED} --videos 1 --video-rate 19.2 --duration 200")
    assert result["videoStalledPercent"] == approx(50, abs=2)
    assert result["videoStalls"] == approx(100 / 4, abs=1)


@pytest.mark.parametrize("outage, stalls", [(3, 0), (15, 1)])
def test_a_player_rides_out_what_its_buffer_holds(link, outage, stalls):
    link.scenario("30 link a b silent", f"{30 + outage} link a b up")
    result = link.json(f"{FIXED} --videos 1 --scenario scenario --duration 60")
    assert result["videoStalls"] == stalls


def test_a_video_that_never_starts_is_stalled_throughout(link):
    result = link.json(f"{FIXED} --videos 1 --link-loss 100")
    assert result["videoStalledPercent"] == 100


def test_videos_are_dealt_as_the_demand_says(antsim):
    antsim.file("net", "a b 1e8 0.001\na c 1e8 0.001\na d 1e8 0.001")
    antsim.file("matrix", "a b 1\na c 2\na d 4")
    for seed in range(3):
        antsim.text(f"{FIXED} --videos 7 --video-rate 1 --seed {seed} --links out")
        assert antsim.column("out", "carriedMbit")[::2] == approx([1, 2, 4], abs=0.2)


@pytest.mark.parametrize("algorithm", ["optimal", "forager"])
def test_a_call_runs_both_ways(link, algorithm):
    result = link.json(f"{RUN} --algorithm {algorithm} --calls 10 --links out")
    assert link.column("out", "carriedMbit") == approx([0.856] * 2, rel=0.03)
    assert result["callDelayP95Ms"] == approx(5 + 214 / 1200, rel=0.01)
    assert result["callLossPercent"] == result["packetsSent"] == 0


def test_calls_wait_in_the_buffer_of_the_slow_direction(link):
    """The calls bring 0.856 Mbit/s each way, and the way back carries half of that."""
    link.file("rates", "a b 9.6M\nb a 428k")
    result = link.json(f"{FIXED} --rates rates --calls 10 --buffer 0.3")
    assert result["callLossPercent"] == approx(25, abs=0.5)
    assert result["callDelayP50Ms"] < 6
    assert result["callDelayP95Ms"] == approx(305, rel=0.02)


def test_calls_of_which_nothing_arrives_have_no_delay(link):
    result = link.json(f"{FIXED} --calls 1 --link-loss 100")
    assert (result["callLossPercent"], result["callDelayP50Ms"]) == (100, None)


def test_every_routing_meets_the_same_downloads(antsim):
    run = "run --topology ring:5 --downloads 20 --videos 3 --calls 3 --duration 20"
    first, other = antsim.json(run), antsim.json(f"{run} --algorithm ecmp-hops")
    assert first["downloads"] == other["downloads"]
    assert first == antsim.json(run)


def test_the_table_shows_only_the_traffic_that_was_asked_for(link):
    for option, label in (
        ("downloads", "Download time"),
        ("videos", "Video stalls"),
        ("calls", "Call loss"),
    ):
        assert label in link.text(f"{FIXED} --{option} 1")
        assert label not in link.text(f"{FIXED} --tcp 1")


def test_a_scenario_changes_the_offered_traffic(link):
    link.scenario(
        "0 traffic offered 2e6", "20 traffic offered 0", "30 traffic offered 8e6"
    )
    options = "--scenario scenario --traffic-from 10 --duration 40 --interval 10"
    link.text(f"{FIXED} {options} --series out")
    assert link.column("out", "offeredMbit") == approx([0, 2, 0, 8], rel=0.06)
