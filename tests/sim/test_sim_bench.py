# SPDX-License-Identifier: GPL-2.0-or-later
"""The parts of the benchmarks on which a fair comparison rests."""

import random
import re

import pytest
from pytest import approx

from tools.simbench import constants, ospf, people, transients


@pytest.mark.parametrize("seed", range(3))
def test_the_search_for_costs_routes_as_antsim_does(antsim, seed):
    draw = random.Random(seed)
    links = people.wireless_isp(draw).links
    costs = [draw.randint(1, 2) for _ in links]
    demand = {(0, 9): 4, (0, 6): 3, (8, 0): 2}
    antsim.file("net", ospf.graph(links, costs))
    antsim.file("matrix", "".join(f"{a} {b} {r}e6\n" for (a, b), r in demand.items()))
    antsim.text(
        "run --topology net --demand matrix --algorithm ecmp-cost --flows 100000 --links out"
    )
    percent = antsim.column("out", "loadPercent")
    expected = [100 * share for share in ospf.loads(links, costs, demand)]
    assert percent[::2] + percent[1::2] == approx(expected, abs=1.5)


def test_the_search_finds_the_lines_worth_sharing():
    rates = {2: 20, 3: 4, 4: 15}
    links = [ospf.Link((0, node), rate, rate, 0) for node, rate in rates.items()]
    links += [ospf.Link((node, 1), 1000, 1000, 0) for node in rates]
    demand = {(0, 1): 24}
    best = ospf.tuned(links, demand, 1)[0]
    assert ospf.loads(links, best, demand)[:3] == approx([0.6, 0, 0.8])


@pytest.mark.parametrize("late, seconds", [(0, 0), (7, 7), (60, float("inf"))])
def test_the_time_to_full_use_runs_from_the_return(late, seconds):
    rates = [34] * 60 + [10] * (20 + 2 * late) + [34] * (120 - 2 * late)
    assert transients.time_to_full_use(rates) == (34, seconds)


@pytest.mark.parametrize("file", constants.FILES)
def test_every_constant_of_a_file_is_varied(file):
    text = (constants.ENGINE / file).read_text(encoding="utf-8")
    varied, keys = constants.vary(file, text)
    lines = [x for x in varied.splitlines() if re.match(r"#define \w+ ", x)]
    # The others are defined by a constant of another file.
    assert keys and all("factor" in x or x.split()[2].startswith("ANT_") for x in lines)
