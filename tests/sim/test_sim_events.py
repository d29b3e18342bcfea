# SPDX-License-Identifier: GPL-2.0-or-later
"""The history that each router keeps: one cause makes one line, and steady load makes none."""

import re

import pytest

START_SECONDS = 20
HIDDEN = "--bottleneck fifo --unknown-rates"
TRIANGLE = "farm mill 20e6 0.002\nfarm barn 10e6 0.003\nbarn mill 10e6 0.003\n"
SQUARE = "farm hill 20e6 0.001\nhill mill 20e6 0.001\nfarm barn 10e6 0.002\nbarn mill 10e6 0.002\n"


def events(antsim, options, *changes, network=TRIANGLE, router="farm"):
    """The times and texts after the start."""
    antsim.file("net", network)
    antsim.file("matrix", "farm mill 15e6")
    if "--topology" not in options:
        options += " --topology net --demand matrix"
    antsim.text(f"run {options} --events events --scenario {antsim.scenario(*changes)}")
    lines = (
        x.split(" ", 2) for x in (antsim.folder / "events").read_text().splitlines()
    )
    return [
        (round(float(time)), text)
        for time, name, text in lines
        if float(time) > START_SECONDS and router in (name, None)
    ]


def assert_events(found, *expected):
    assert len(found) == len(expected), found
    for (time, text), (when, pattern) in zip(found, expected):
        assert when <= time <= when + 2 and re.fullmatch(pattern, text), found


@pytest.mark.parametrize("options", ["", HIDDEN])
def test_a_fade_and_its_recovery_make_a_line_each(antsim, options):
    fade = "30 link farm mill rate 8e6", "50 link farm mill rate 20e6"
    assert_events(
        events(antsim, f"--duration 120 {options}", *fade),
        (
            30,
            r"to mill: capacity fell from 20 to 8 Mbit/s; [4-7]\d% of its traffic moved to barn",
        ),
        (
            50,
            r"to mill: capacity rose from 8 to 20 Mbit/s; it took over \d+% of the traffic of barn",
        ),
    )


def test_a_line_tells_what_the_shaper_did(antsim):
    found = events(
        antsim, f"--duration 60 --shape {HIDDEN}", "30 link farm mill rate 8e6"
    )
    assert_events(
        found, (30, r"to mill: capacity fell .*; its shaper passes [78].* Mbit/s; .*")
    )


def test_a_link_that_falls_silent_makes_one_line_with_the_time_when_it_did(antsim):
    assert_events(
        events(antsim, "--duration 60 --offered 5", "30 link farm mill silent"),
        (
            30,
            r"to mill: neighbor is down \(hold time expired\); 100% of its traffic moved to barn",
        ),
    )


def test_a_short_outage_is_not_missed(antsim):
    outage = "30 link farm mill down", "30.1 link farm mill up"
    assert_events(
        events(antsim, "--duration 60 --offered 5", *outage),
        (30, r"to mill: neighbor went down \(link down\), and is up again"),
    )


def test_a_link_that_flaps_for_an_hour_makes_few_lines(antsim):
    flaps = [
        f"{30 + 5 * i} link farm mill {'up' if i % 2 else 'down'}" for i in range(720)
    ]
    found = events(antsim, "--duration 3700 --offered 0.1", *flaps)
    assert 8 < len(found) < 100
    assert any("keeps changing" in text for _, text in found)


def test_loss_is_told_when_it_begins_and_when_it_ends(antsim):
    loss = "30 link farm mill loss 15", "60 link farm mill loss 0"
    rise, *_, fall = events(antsim, "--duration 200", *loss, router="mill")
    assert rise[1].startswith("to farm: loss rose from 0.")
    assert fall[1].startswith("to farm: loss fell from ") and fall[0] > 60


def test_a_fall_of_capacity_that_only_loss_shows_says_so(antsim):
    (_, text), *_ = events(antsim, "--duration 50", "30 link farm mill loss 5")
    assert re.match(r"to mill: capacity fell .*, judging by a loss of \d", text)


@pytest.mark.parametrize(
    "change, cause", [("rate 4e6", "filled up"), ("down", "failed")]
)
def test_a_move_with_a_far_cause_is_told(antsim, change, cause):
    found = events(
        antsim,
        "--duration 70 --offered 12",
        f"30 link hill mill {change}",
        network=SQUARE,
    )
    assert_events(
        found,
        (30, rf"to hill: a link beyond it {cause}; \d+% of its traffic moved to barn"),
    )


def test_an_uplink_that_dies_is_told(antsim):
    network = "farm hill 50e6 0.001\nfarm mill 20e6 0.005\nhill mill 10e6 0.005\n"
    found = events(
        antsim,
        "--duration 60 --offered 5 --outside mill",
        "30 link farm mill silent",
        network=network,
    )
    assert_events(
        found, (30, r"wan: uplink is down \(the tracked addresses are silent\).*")
    )


@pytest.mark.parametrize(
    "options",
    [
        "--topology random:8 --capacity 2 --load 0.9",
        f"--topology random:8 --capacity 2 --load 0.85 {HIDDEN}",
        f"--rate-scale 0.3 --tcp 6 --buffer 0.2 {HIDDEN}",
        f"--rate-scale 0.25 --downloads 2 --videos 3 --video-rate 1 --buffer 0.2 {HIDDEN}",
    ],
)
def test_an_hour_of_steady_load_adds_no_line(antsim, options):
    assert events(antsim, f"--duration 3600 {options}", router=None) == []
    assert "neighbor is up" in (antsim.folder / "events").read_text()


def test_the_history_changes_nothing_else(antsim):
    run = "run --topology random:6 --load 0.9 --duration 20"
    figures = [antsim.json(f"{run} {more}") for more in ("", "--events events")]
    assert figures[0]["lossPercent"] == figures[1]["lossPercent"]
    assert figures[0]["engine"]["bytesSent"] == figures[1]["engine"]["bytesSent"]
