# SPDX-License-Identifier: GPL-2.0-or-later
"""That people's traffic is played and judged truly."""

import asyncio
import math

import pytest
from routing import link_pair

from tools.lab import faults, people
from tools.lab.bench.everyday import LOSSY
from tools.lab.calls import Voice
from tools.lab.demand import LONG_BYTES, User
from tools.lab.network import built
from tools.lab.observe import Warnings
from tools.lab.player import Player
from tools.lab.protocols import PROTOCOLS
from tools.lab.sandbox import TOP, wait_for
from tools.lab.topology import Link, Topology
from tools.lab.wire import Bottleneck, Medium


@pytest.mark.parametrize(
    "pieces, end, starting, stalls, stalled",
    [
        ([1, 2, 4, 6], 8, 2, 0, 0),
        ([1, 2, 6], 8, 2, 0, 0),  # just in time
        ([1, 2, 7, 9], 10, 2, 1, 3),  # one piece is not enough to go on
        ([1, 2, 7, 9], 20, 2, 2, 10),  # the last stall never ends
        ([1], 20, 20, 0, 0),
    ],
)
def test_a_player_stalls_when_it_runs_dry(pieces, end, starting, stalls, stalled):
    player = Player()
    for second in pieces:
        player.add_piece(second)
    player.advance(end)
    assert player.starting_seconds == starting
    assert (player.stalls, player.stalled_seconds) == (stalls, stalled)


def test_a_player_waits_once_its_buffer_is_full():
    player = Player()
    assert [player.add_piece(x) for x in (0, 0, 0, 0, 0, 2.5)] == [0, 0, 0, 0, 2, 1.5]


@pytest.mark.parametrize(
    "values, percent, expected",
    [([3, 1, 2], 50, 2), (range(1, 101), 95, 95), ([7], 95, 7), ([], 50, math.inf)],
)
def test_percentile(values, percent, expected):
    assert people.percentile(values, percent) == expected


def test_what_never_arrives_counts_against_the_network():
    outcome = people.Outcome(
        downloads=[(1, 0.1), (1, 0.2), (1, math.inf), (LONG_BYTES, 9)],
        voices_down=[
            Voice(3, 0, arrived={0: 0.01, 2: 0.03}),
            Voice(1, 1, 0, {0: 0.02}),
        ],
    )
    figures = outcome.figures()
    assert figures["short downloads, median, ms"] == 200
    assert figures["short downloads, 95th percentile, ms"] == math.inf
    assert figures["long downloads, median, s"] == 9
    assert figures["downloads that did not end"] == 1
    assert figures["calls down, median delay, ms"] == 20
    assert figures["calls down, loss, %"] == 25
    assert outcome.shortfall_percent() == 20


def test_a_user_feels_the_line(monkeypatch):
    monkeypatch.setattr(people, "GRACE_SECONDS", 0)
    medium = Medium(10, 0, Bottleneck(2, 300), bottleneck_back=Bottleneck(10, 300))
    user = User("r2", 0, 0.1, [(0, 50_000), (0, LONG_BYTES)], on_call=True)
    with built(Topology([Link("r1", "r2", None, medium)], ("r1", "r2"))) as network:
        link_pair(network)

        def play():
            return asyncio.run(people.play([user], network.hosts, "r1", 3)).figures()

        rules = "table ip t { chain c { type filter hook forward priority 0; %s; }; }"
        only_marked = rules % "ip protocol udp ip dscp != ef drop"
        network.routers["r1"].run("nft", only_marked)
        figures = play()
        with faults.silenced(network, "r1", "r2"):
            cut = play()
    assert 200 < figures["short downloads, median, ms"] < 3000
    assert figures["downloads that did not end"] == 1
    assert figures["longest wait for a video to start, s"] < 3
    assert 10 <= figures["calls up, median delay, ms"] < 50
    assert 50 < figures["calls down, 95th percentile, ms"] < math.inf
    assert cut["downloads that did not end"] == 2
    assert cut["longest wait for a video to start, s"] >= 3


def test_a_warning_counts_each_time_that_it_starts():
    line = "redistribute ipv4 static route-map MISSING"
    with built(Topology([Link("r1", "r2")])) as network:
        network.start(PROTOCOLS["antd"].with_router_lines([line]))
        router = network.routers["r1"]
        warnings = Warnings([router], "MISSING")
        with warnings.watched():
            wait_for(lambda: warnings.count, 30, "the warning")
        warnings.poll()
        assert warnings.count == 1
        for change in "no redistribute ipv4 static", line:
            router.vtysh("configure", "router ant-routing", change)
            warnings.poll()
        assert warnings.count == 2


def test_antd_has_the_warning_that_the_benchmarks_count():
    assert any(LOSSY in path.read_text() for path in TOP.glob("antd/daemon/**/*.c"))
