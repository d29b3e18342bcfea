# SPDX-License-Identifier: GPL-2.0-or-later
"""The optimum and the baselines, against hand-made values and another solver."""

from collections import defaultdict

import pytest
from pytest import approx
from scipy.optimize import linprog
from scipy.sparse import dok_matrix

THREE_WAYS = """
s t 1e6 0.030
s a 2e6 0.001
a t 2e6 0.001
s b 9e6 0.010
b c 9e6 0.010
c t 9e6 0.010
"""


def arcs_of(antsim, topology):
    links = antsim.json(f"topology --topology {topology}")["links"]
    return {
        ends: link["bitsPerSecond"] / 1e6
        for link in links
        for ends in ((link["from"], link["to"]), (link["to"], link["from"]))
    }


def shares_of(antsim, options):
    lines = antsim.text(f"demand {options} --offered 1000").splitlines()[1:]
    return {(a, b): float(rate) / 1e9 for a, b, rate in map(str.split, lines)}


def textbook_optimum(arcs, shares):
    """One flow for each destination and arc, and the total as the last variable."""
    nodes = sorted({node for node, _ in arcs})
    pairs = {pair: row for row, pair in enumerate(shares)}
    width = len(nodes) * len(arcs) + 1
    balance, load = dok_matrix((len(pairs), width)), dok_matrix((len(arcs), width))
    for d, destination in enumerate(nodes):
        for a, (tail, head) in enumerate(arcs):
            load[a, d * len(arcs) + a] = 1
            for node, sign in ((tail, 1), (head, -1)):
                if node != destination:
                    balance[pairs[node, destination], d * len(arcs) + a] = sign
    for pair, row in pairs.items():
        balance[row, width - 1] = -shares[pair]
    goal = [0] * (width - 1) + [-1]
    return -linprog(goal, load, list(arcs.values()), balance, [0] * len(pairs)).fun


def uneven(antsim, seed):
    arcs = arcs_of(antsim, f"random:14,seed={seed}")
    lines = [f"{a} {b} {1 + (int(a) * int(b)) % 7}e6 0" for a, b in arcs if a < b]
    return antsim.file("uneven.edges", "\n".join(lines))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("demand", ["uniform", "gravity", "hotspot:3"])
def test_optimum_agrees_with_the_textbook_program(antsim, seed, demand):
    topology = uneven(antsim, seed)
    options = f"--topology {topology} --demand {demand}"
    expected = textbook_optimum(arcs_of(antsim, topology), shares_of(antsim, options))
    assert antsim.json(f"optimum {options}")["optimumMbit"] == approx(expected, 1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_the_split_has_no_loop_and_carries_the_optimum(antsim, seed):
    topology = uneven(antsim, seed)
    options = f"--topology {topology} --demand gravity"
    result = antsim.json(f"optimum {options} --split")
    routes, loads = defaultdict(dict), defaultdict(float)
    for hop in result["split"]:
        routes[hop["node"], hop["destination"]][hop["nextHop"]] = hop["weight"]

    def carry(path, destination, rate):
        assert path[-1] not in path[:-1]
        hops = routes[path[-1], destination]
        assert bool(hops) != (path[-1] == destination)
        for hop, weight in hops.items():
            part = rate * weight / sum(hops.values())
            loads[path[-1], hop] += part
            carry([*path, hop], destination, part)

    for (source, destination), share in shares_of(antsim, options).items():
        carry([source], destination, share * result["optimumMbit"])
    arcs = arcs_of(antsim, topology)
    assert max(loads[arc] / rate for arc, rate in arcs.items()) == approx(1, abs=0.01)


def test_a_ring_of_six(antsim):
    """Each node's five pairs need 9 hops, so 30 pairs put 54 on 12 arcs: 30 / 4.5."""
    result = antsim.json("optimum --topology ring:6 --capacity 1")
    assert list(result.values()) == approx([30 / 4.5] * 3)


def test_fewest_hops_and_ecmp_fall_short(antsim):
    edges = (
        "s a 1e6 0\na t 1e6 0\ns b 3e6 0\nb t 3e6 0\ns c 5e6 0\nc d 5e6 0\nd t 5e6 0"
    )
    files = f"{antsim.file('net', edges)} --demand {antsim.file('matrix', 's t 1')}"
    assert antsim.json(f"optimum --topology {files}") == approx(
        {"optimumMbit": 9, "fewestHopsMbit": 4, "ecmpMbit": 2}
    )


@pytest.mark.parametrize(
    "algorithm, hops",
    [
        ("shortest-hops", 1),
        ("ecmp-hops", 1),
        ("shortest-delay", 2),
        ("ecmp-delay", 2),
        ("shortest-capacity", 3),
        ("ecmp-capacity", 3),
        ("optimal", (1 * 1 + 2 * 2 + 3 * 9) / 12),
    ],
)
def test_each_baseline_takes_its_own_path(antsim, algorithm, hops):
    antsim.file("net", THREE_WAYS)
    antsim.file("matrix", "s t 8e5")
    result = antsim.json(
        f"run --topology net --demand matrix --flows 100000 --algorithm {algorithm}"
    )
    assert result["hopsMean"] == approx(hops, abs=0.03)


@pytest.mark.parametrize("algorithm, used", [("shortest-hops", 1), ("ecmp-hops", 2)])
def test_only_ecmp_splits_over_equal_paths(antsim, algorithm, used):
    antsim.file("matrix", "0 2 4e6")
    options = f"--demand matrix --flows 10000 --links out --algorithm {algorithm}"
    antsim.text(f"run --topology ring:4 {options}")
    carried = [rate for rate in antsim.column("out", "carriedMbit") if rate]
    assert carried == approx([4 / used] * 2 * used, rel=0.05)
