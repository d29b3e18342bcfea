# SPDX-License-Identifier: GPL-2.0-or-later
"""The rerun of the Abira thesis has the thesis's load and links, and compares like with like."""

import statistics

import pytest
from pytest import approx

from tools.simbench.antsim import Antsim, Run
from tools.simbench.bench import Bench, Spread
from tools.simbench.thesis import FIGURES, Results, Study


@pytest.fixture
def model(antsim):
    runner = Antsim(antsim.program, antsim.folder, 1, [])
    bench = Bench(runner, "thesis", antsim.folder, False, None)
    return Study.of(bench, "ring:5", 1, 4).model


@pytest.mark.parametrize("ant_ms", [300, 30])
@pytest.mark.parametrize(
    "name, seconds, sessions, extra_packets",
    [("failures", 150, 275 / 4.7, 0), ("hotspot", 100, 300 / 2.7, 56 / 0.03)],
)
def test_every_session_still_sends_during_a_disturbance(
    model, ant_ms, name, seconds, sessions, extra_packets
):
    """`sessions` is how many each of the thesis's 57 nodes has opened half way through."""
    experiment = model.disturbances(ant_ms)[name]
    words = model.network(1) + experiment.words + ["--algorithm=ecmp-hops"]
    run = model.timeline.bench.antsim.run(words)
    rows = zip(run.series["seconds"], run.series["offeredMbit"])
    offered = statistics.fmean(rate for time, rate in rows if time > experiment.start)
    share = (57 * sessions / 0.3 + extra_packets) * 4096 / 70.933e6
    assert offered * 1e6 / model.timeline.optimum == approx(share, rel=0.08)
    measured = run["durationSeconds"] - run["measuredFromSeconds"]
    assert measured == approx(0.04 * seconds)


def test_each_seed_draws_its_own_delays_for_the_same_links(antsim, model):
    first, again, second = (
        antsim.json("topology", model.network(seed)[0])["links"] for seed in (1, 1, 2)
    )
    assert first == again
    delays = {link.pop("delaySeconds") for link in first + second}
    assert len(delays) == 10 and 0.002 <= min(delays) and max(delays) <= 0.005
    assert first == second


def test_variants_are_compared_seed_by_seed_over_the_measured_time():
    def runs(*delays):
        keys = [*FIGURES.values(), "controlLinkMaxPercent"]
        series = dict.fromkeys(
            ["forwardAnts", "communicatorAnts", "penalties"], [100, 2, 3]
        )
        series["seconds"] = [5, 10, 15]
        return [Run(dict.fromkeys(keys, delay), series, 0) for delay in delays]

    results = Results("", 5, {"peer": runs(10, 50, 90), "other": runs(9, 49, 95)})
    peer, other = results.rows()
    assert peer["P90: seeds won"] is None
    assert other["P90: seeds won"] == "2 of 3"
    assert other["P90: difference"] == Spread.of([-1, -1, 5])
    assert other["Communicators"] == 5
