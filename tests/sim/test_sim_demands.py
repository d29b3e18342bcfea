# SPDX-License-Identifier: GPL-2.0-or-later
"""The demand models that follow a network's shape."""

import pytest
from pytest import approx


@pytest.fixture
def line(antsim):
    antsim.file("net", "a b 1M 0\nb c 2M 0\nc d 3M 0\nx y 1M 0")
    return antsim


def test_capacity_follows_the_rates_of_each_nodes_links(line):
    demand = line.demand("--topology net --demand capacity --offered 100")
    pairs = ["a b", "a c", "b c", "c b", "c d", "x y"]
    assert [demand[pair] / demand["x y"] for pair in pairs] == approx(
        [3, 5, 15, 15, 15, 1]
    )
    assert "a x" not in demand


def test_gateways_send_the_same_to_everyone_and_share_by_their_rates(line):
    assert line.demand("--topology net --demand gateways:a,d,x --offered 12") == {
        "a b": 1,
        "d b": 3,
        "a c": 1,
        "d c": 3,
        "x y": 4,
    }


def test_other_commands_than_report_keep_the_uniform_demand(line):
    assert set(line.demand("--topology net --offered 14").values()) == {1}


@pytest.mark.parametrize(
    "demand, cause",
    [
        ("gateways", "the topology marks none; name them"),
        ("gateways:a,z", 'no node "z"'),
        ("gateways:x,y", "no gateway has another node"),
    ],
)
def test_bad_gateways_are_refused(line, demand, cause):
    assert cause in line.refusal(f"optimum --topology net --demand {demand}")
