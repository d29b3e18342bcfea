# SPDX-License-Identifier: GPL-2.0-or-later
"""Networks as the Topology Zoo, Freifunk and SNDlib publish them."""

import json

import pytest
from pytest import approx


def gml(*labels, edge=""):
    nodes = (f'node [ id {i} label "{label}" ]' for i, label in enumerate(labels))
    edges = (f"edge [ source 0 target {i} {edge} ]" for i in range(1, len(labels)))
    return f"graph [ {' '.join([*nodes, *edges])} ]"


@pytest.mark.parametrize(
    "edge, mbit",
    [
        ('LinkSpeed "2.5" LinkLabel "2.5 Gbps" LinkSpeedUnits "G"', 2500),
        ('LinkSpeedUnits "K" LinkSpeed 512', 0.512),
        ('LinkSpeed "1" LinkSpeedUnits "G" LinkSpeedRaw 2000000000.0', 2000),
        ('LinkSpeed "45-155" LinkSpeedUnits "M"', 10),
        ('LinkSpeed "155000"', 10),
    ],
)
def test_a_zoo_speed_counts_with_its_unit(antsim, edge, mbit):
    antsim.file("net", gml("a", "b", edge=edge))
    assert antsim.rates("--topology net") == {"a b": mbit}
    assert ("no speed" in antsim.warnings("topology --topology net")) == (mbit == 10)


def test_long_labels_are_cut_between_characters_and_stay_apart(antsim):
    antsim.file("net", gml("ö" * 40, "ö" * 200, "x_4", "x", "x"))
    names = ["ö" * 31, "ö" * 30 + "_1", "x_4", "x", "x_5"]
    assert antsim.json("topology --topology net")["nodes"] == names


def test_graphml_nodes_go_by_their_labels(antsim):
    assert antsim.rates(f"--topology {antsim.samples}/zoo.graphml") == {
        "Den_Haag Den_Haag_1": 2500,
        "Den_Haag_1 3_2": 155,
        "3_2 3": 34,
    }


def test_stored_files_still_name_nodes_by_id(antsim):
    net = f"--topology {antsim.samples}/zoo.graphml"

    def run(first, second):
        demand = antsim.file("demand", f"{first} 3 1e5")
        scenario = antsim.scenario(f"8 link {first} {second} silent")
        files = f"--demand {demand} --scenario {scenario}"
        # The engines' memory is the allocator's figure, which depends on earlier use.
        return antsim.json(f"run {net} {files} --duration 10") | {"engine": None}

    by_id = run("0", "1")
    assert by_id == run("Den_Haag", "Den_Haag_1")
    assert by_id["hopsMean"] == 3 and by_id["lossPercent"] > 20


def test_any_label_survives_an_export(antsim):
    labels = ["a\u00a0b", "#1\x1b[0m", "two\nlines", " "]
    nodes = [{"id": i, "label": label} for i, label in enumerate(labels)]
    links = [{"source": 0, "target": i} for i in (1, 2, 3)]
    antsim.file("net", json.dumps({"nodes": nodes, "links": links}))
    antsim.file("copy", antsim.text("topology --topology net"))
    names = ["a__b", "_1_[0m", "two_lines", "_"]
    for file in "net", "copy":
        assert antsim.json(f"topology --topology {file}")["nodes"] == names


def test_a_mesh_needs_only_ids_and_qualities(antsim):
    nodes = [{"node_id": "a1", "hostname": "mill"}, {"node_id": "b2"}]
    link = {"source": "a1", "target": "b2", "source_tq": 0.9, "target_tq": 0.8}
    antsim.file("net", json.dumps({"nodes": nodes, "links": [link]}))
    assert antsim.rates("--topology net") == {"mill b2": 9, "b2 mill": 8}


def test_a_mesh_keeps_what_works_and_says_what_it_left_out(antsim):
    net = f"--topology {antsim.samples}/meshviewer.json"
    bakery = "Bäckerei,_1._OG"
    assert antsim.rates(net) == {
        f"mill {bakery}": 9,
        f"{bakery} mill": 8,
        "mill_2 mill": 5,
    }
    graph = antsim.json(f"topology {net}")
    assert graph["nodes"] == ["mill", bakery, "mill_2"]
    # A degree of latitude is 111.2 km.
    assert graph["links"][0]["delaySeconds"] == approx(111.2 / 200e3, rel=1e-3)
    warnings = antsim.warnings(f"topology {net}")
    assert "2 links have no speed" in warnings
    assert "not online, left out: 3" in warnings
    assert "no working link, left out: 2" in warnings
    assert antsim.demand(f"{net} --demand gateways --offered 2") == {
        f"mill {bakery}": 1,
        "mill mill_2": 1,
    }


SQUARE_RATES = {"a b": 10, "b c": 20, "c d": 2.5, "a d": 10, "a c": 5}
SQUARE_DEMAND = {"a b": 2.5, "b c": 0.0015005, "c a": 4}


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"( ": "(", " )": ")"},
        {"9.00 )": "9.00 ) () ()", "( 0.00 0.00 )": "( 0.00, 0.00 )"},
        {"?SNDlib": "# SNDlib", "unit  = ": "unit="},
    ],
)
def test_sndlib_gives_its_links_and_its_demands(antsim, changes):
    text = antsim.sample("square.sndlib")
    for old, new in changes.items():
        text = text.replace(old, new)
    antsim.file("net", text)
    assert antsim.rates("--topology net") == SQUARE_RATES
    assert antsim.demand("--topology net") == approx(SQUARE_DEMAND)
    assert "1 links have no speed" in antsim.warnings("topology --topology net")


def test_sndlib_demands_can_be_replaced_or_used_elsewhere(antsim):
    sndlib, other = antsim.samples / "square.sndlib", antsim.samples / "square.txt"
    assert len(antsim.demand(f"--topology {sndlib} --demand uniform --load 1")) == 12
    assert antsim.demand(f"--topology {other} --demand {sndlib}") == approx(
        SQUARE_DEMAND
    )
    antsim.file("net", sndlib.read_text().partition("DEMANDS")[0])
    assert len(antsim.demand("--topology net --load 1")) == 12


def test_sndlib_coordinates_give_delays_only_if_all_are_degrees(antsim):
    def delay(text):
        graph = antsim.json("topology --topology", antsim.file("net", text))
        return graph["links"][0]["delaySeconds"]

    text = antsim.sample("square.sndlib")
    assert delay(text) == approx(9 * 111.2 / 200e3, rel=1e-3)
    assert delay(text.replace("d ( 0.00 9.00", "d ( 218.00 239.00")) == 0.002


def test_sndlib_without_a_unit_has_only_guessed_rates(antsim):
    antsim.file("net", antsim.sample("square.sndlib").replace("unit  =", "time ="))
    assert antsim.rates("--topology net") == SQUARE_RATES
    assert "5 links have no speed" in antsim.warnings("topology --topology net")


@pytest.mark.parametrize(
    "sample, old, new, cause",
    [
        ("square.sndlib", "( c d )", "( c z )", 'net:19: the topology has no node "z"'),
        ("square.sndlib", "( c a )", "( c z )", 'net:27: the topology has no node "z"'),
        ("square.sndlib", ") 2.50", ") 2,50", 'net:19: capacity "2,50" is not a'),
        ("square.sndlib", " 9.00 )\n)\n\nD", " )\n)\n\nD", 'net:21: expected "link'),
        ("square.sndlib", "2 2.00 3", "2.00", 'net:27: expected "demand'),
        ("square.sndlib", "  b (", "  a (", 'net:11: a second node has the id "a"'),
        ("square.sndlib", "MBITPERSEC", "ERLANG", 'net:5: the unit "ERLANG"'),
        ("square.sndlib", "type: network", "type: model", "give its network file"),
        ("square.sndlib", "  )\n)", "", "ADMISSIBLE_PATHS is never closed"),
        ("meshviewer.json", "0.9", "230", "link 1: source_tq 230 is not between"),
        ("meshviewer.json", '"node_id": "b2"', '"x": 1', 'node 2: it has no "node_id"'),
        ("meshviewer.json", '"target": "a1"', '"x": 1', 'link 2: it lacks "source"'),
    ],
)
def test_a_fault_is_refused_with_its_place(antsim, sample, old, new, cause):
    antsim.file("net", antsim.sample(sample).replace(old, new))
    assert cause in antsim.refusal("topology --topology net")


@pytest.mark.parametrize(
    "text",
    [
        "digraph {\n a -> b;\n}",
        "nodes:\n  - name: a",
        "*Vertices 2\n1 a\n2 b\n*Edges\n1 2 1",
        "OSPF Router with ID (10.0.0.1)\n",
        '<?xml version="1.0"?><network><networkStructure/></network>',
        '{"version": 2, "nodes": [{"nodeinfo": {}}]}',
        '{"nodes": [{"mac": "x"}], "links": []}',
        '[\n{"a": 1},\n{"a": 2}\n]',
        "PK\3\4\0\0",
    ],
)
def test_an_unknown_format_is_told_which_ones_are_read(antsim, text):
    refusal = antsim.refusal(f"topology --topology {antsim.file('net', text)}")
    for name in "CSV", "GraphML", "GML", "meshviewer", "SNDlib", "REPETITA", "ospf":
        assert name in refusal


def test_a_fault_in_a_table_is_not_blamed_on_its_format(antsim):
    antsim.file("net", "a b 1M 2ms\nb c fast 2ms")
    assert antsim.refusal("topology --topology net").endswith("is not a number")
