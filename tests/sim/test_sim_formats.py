# SPDX-License-Identifier: GPL-2.0-or-later
"""One network and one demand, saved in many ways."""

import json

import pytest

SQUARE = {
    "ab": (10e6, 0.002),
    "bc": (20e6, 0.0015),
    "cd": (2.5e6, 0.004),
    "ad": (10e6, 0.002),
    "ac": (5e6, 0.01),
}
FORMS = ["txt", "csv", "graphml", "gml", "graph"]


def links(antsim, file, key=lambda ends: "".join(sorted(ends))):
    return {
        key((link["from"], link["to"])): (link["bitsPerSecond"], link["delaySeconds"])
        for link in antsim.json(f"topology --topology {file}")["links"]
    }


@pytest.mark.parametrize("name", [*(f"square.{f}" for f in FORMS), "square-de.csv"])
def test_every_format_gives_the_same_network(antsim, name):
    file = antsim.samples / name
    assert links(antsim, file) == SQUARE
    result = antsim.call(f"optimum --topology {file} --json")
    # d's two links carry a quarter of the traffic each way.
    assert json.loads(result.stdout)["optimumMbit"] == pytest.approx(50)
    assert not result.stderr


@pytest.mark.parametrize(
    "text",
    [
        "a b 2.5 Mbit/s 1.5 ms # fibre, leased",
        "a b 2,5M 1500us",
        "a\t\tb\t2500k\t1.5ms\nb\tb\t1G\t0",
        "a, b, 2500000, 0.0015",
        'Delay (ms),Note,To,From,Bandwidth [kbit/s]\n1.5,"x, ""y""\nz",b,a,"2,500.0"',
        "sep=;\nsrc;dst;capacity_mbps;latency in ms;\na;b;2,5;1,5;\n;;;;",
        "Links\n\na;b;2.500.000;0,0015",
        "source\ttarget\trate\tdelay\na\tb\t2\u00a0500\u00a0000\t1.5 ms",
        "source target capacity delay\na b 2.5e6 1.5e-3",
        '{"directed": false, "nodes": [{"id": "a"}, {"id": "b"}],'
        '"edges": [{"source": "a", "target": "b", "capacity": 2.5e6, "delay": 0.0015}]}',
        'r1# show\n{"links": [{"from": "a", "to": "b", "rate": 25e5, "delayMs": 1.5}]}\nr1#',
        'Creator "x"\ngraph [ edge [ source 7 target 8 bw "2.5M" delay 1.5E-03 g [ x 1 ] ]\n'
        'node [ id 7 label "&#97;" ] node [ id 8 label "b" ] ]',
    ],
)
def test_a_link_reads_the_same_however_written(antsim, text):
    assert links(antsim, antsim.file("net", text)) == {"ab": (2.5e6, 0.0015)}


@pytest.mark.parametrize("text", ["a b\nb c", "a,b\nb,c", "From;To\na;b\nb;c"])
def test_bare_pairs_take_defaults_with_a_warning(antsim, text):
    assert links(antsim, antsim.file("net", text)) == dict.fromkeys(
        ["ab", "bc"], (1e7, 0.002)
    )
    assert "2 links have no speed" in antsim.call("topology --topology net").stderr


def test_plain_files_keep_odd_names_and_figures(antsim):
    antsim.file("net", 'source target 1000 2\n"x,1 y;2 1.500e3 1.000\ngraph [ 1e6 0')
    assert links(antsim, "net", " ".join) == {
        "source target": (1000, 2),
        '"x,1 y;2': (1500, 1),
        "graph [": (1e6, 0),
    }


def test_each_direction_keeps_its_figures_through_an_export(antsim):
    edges = ["e 0 1 5 1000 10", "e 1 0 7 2000 20", "e 1 2 1 3000 30", "e 1 2 1 3000 40"]
    antsim.file(
        "net", "\n".join(["NODES 3", "a 0 0", "b 0 0", "c 0 0", "EDGES 4", *edges])
    )
    expected = {"ab": (1e6, 1e-5), "ba": (2e6, 2e-5), "bc": (6e6, 3e-5)}
    assert links(antsim, "net", "".join) == expected
    exported = antsim.text("topology --topology net --json")
    assert (
        antsim.text(f"topology --topology {antsim.file('copy', exported)} --json")
        == exported
    )


@pytest.mark.parametrize(
    "text",
    [
        "square-demand.csv",
        "square-table.csv",
        "a b 2.5M\nb c 1500.5\nc a 4 Mbit/s",
        "a, b, 2500000\nb, c, 1500.5\nc, a, 4000000",
        "Verkehr;;;\n;a;b;c\na;-;2,5 M;\nb;;-;1.500,5\nc;4M;;-",
        "  a b c\na 0 2.5M 0\nb 0 0 1500.5\nc 4M 0 0",
        "from,C,B,A,remark\nc,0,0,4M\nb,1500.5\na,,2.5M,,x",
        "DEMANDS 3\nlabel src dest bw\nd 0 1 2500\nd 1 2 1.5005\nd 2 0 4000",
    ],
)
def test_a_demand_reads_the_same_however_written(antsim, text):
    file = (
        antsim.samples / text if text.endswith(".csv") else antsim.file("demand", text)
    )
    output = antsim.text(
        f"demand --topology {antsim.samples}/square.txt --demand {file}"
    )
    assert output.splitlines()[1:] == [
        "a b 2500000.000",
        "b c 1500.500",
        "c a 4000000.000",
    ]
