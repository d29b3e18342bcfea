# SPDX-License-Identifier: GPL-2.0-or-later
"""That ospfd gets the best costs for a demand, and that the demand fits the links."""

from itertools import product
from random import Random

import pytest

from tools.lab import demand
from tools.lab.bench import site, towers
from tools.lab.topology import Link, Topology
from tools.lab.tuning import Arc, Routing, arcs_of
from tools.lab.wire import Bottleneck, Medium


def both_ways(*links):
    return arcs_of(Topology([Link(*link) for link in links]))


def test_arcs_have_the_rate_of_their_direction():
    medium = Medium(6, 0, Bottleneck(24, 100), bottleneck_back=Bottleneck(4, 100))
    assert arcs_of(Topology([Link("a", "b", 20, medium, "x")])) == [
        Arc("a", "b", 20, 6, "to-bx"),
        Arc("b", "a", 4, 6, "to-ax"),
    ]


def test_traffic_splits_at_each_router_and_not_by_path():
    arcs = both_ways(*((a, b, 10) for a, b in ["ad", "ab", "bd", "bc", "cd"]))
    costs = [3, 9, 1, 9, 2, 9, 1, 9, 1, 9]
    carried = Routing(arcs, {("a", "d"): 8}).carried(costs)
    assert carried[::2] == [4, 4, 2, 2, 2] and not any(carried[1::2])


@pytest.mark.parametrize("mbit, carried", [(3, [3, 0, 0]), (24, [12, 12, 0])])
def test_tuning_uses_the_lines_that_help(mbit, carried):
    arcs = [Arc("a", "b", *line) for line in [(24, 5), (20, 10), (4, 20)]]
    routing = Routing([*arcs, Arc("b", "a", 1)], {("a", "b"): mbit})
    assert routing.carried(routing.tuned(Random(1)))[:3] == carried


@pytest.mark.parametrize("seed", range(5))
def test_tuning_does_as_well_as_trying_all_small_costs(seed):
    dice = Random(seed)
    pairs = "ab", "ac", "bc", "bd", "cd", "ad"
    arcs = both_ways(*((a, b, dice.randint(4, 20)) for a, b in pairs))
    routing = Routing(arcs, {("a", x): dice.uniform(2, 10) for x in "bcd"})
    least = min(
        routing.penalty([cost for cost in costs for _ in range(2)])
        for costs in product((1, 2, 3), repeat=len(pairs))
    )
    assert routing.penalty(routing.tuned(dice)) <= least + 1e-9


def test_the_tightest_cut_may_hold_several_routers():
    arcs = both_ways(("a", "b", 10), ("a", "c", 2), ("b", "c", 10))
    load = demand.Cuts(arcs, "a").load({("a", "b"): 4, ("a", "c"): 5})
    assert load == 9 / 12


@pytest.mark.parametrize("bench, seed", product([site, towers], range(3)))
def test_drawn_users_load_a_drawn_network(bench, seed):
    dice = Random(seed)
    arcs = arcs_of(bench.draw(dice)[1])
    users = demand.draw_users(dice, arcs, "r1", 60, 0.7)
    assert 0.55 < demand.Cuts(arcs, "r1").load(demand.matrix(users, "r1", 60)) <= 0.7
    assert any(user.on_call for user in users)
    assert demand.LONG_BYTES in [size for x in users for _, size in x.downloads]
