# SPDX-License-Identifier: GPL-2.0-or-later
"""ospfd's database as a topology."""

import json

import pytest


def ends(antsim, file="net"):
    pairs = antsim.rates(f"--topology {file}")
    return {" ".join(sorted(pair.split())) for pair in pairs}


def lsa(router, *links, age=1):
    kinds = {str: "designatedRouterAddress", int: "neighborRouterId"}
    listed = {
        f"link{i}": {kinds[type(far)]: str(far), "tos0Metric": cost}
        for i, (far, cost) in enumerate(links)
    }
    return {"advertisingRouter": str(router), "lsaAge": age, "routerLinks": listed}


@pytest.fixture
def ospf(antsim):
    """1, 2 and 3 share a segment. 4 is dead, and 5 has withdrawn."""
    areas = {
        "0": [lsa(1, ("x", 100), (3, 101)), lsa(2, ("x", 100), (5, 1)), lsa(4, (1, 1))],
        "1": [lsa(3, ("x", 1000), (1, 101)), lsa(5, (2, 1), age=3600)],
    }
    antsim.file("net", json.dumps({"red": {"routerLinkStates": {"areas": areas}}}))
    return antsim


def test_ospf_gives_the_links_that_both_ends_claim(ospf):
    assert ends(ospf) == {"1 3", "1 lan-x", "2 lan-x", "3 lan-x"}
    assert set(map(round, ospf.rates("--topology net").values())) == {990, 1000, 100}
    assert "lan-x" not in ospf.text("demand --topology net --offered 1")


def test_todays_paths_follow_the_costs(ospf):
    ospf.file("demand", "1 3 1e6\n3 1 1e6")
    ospf.text("run --topology net --demand demand --algorithm ecmp-cost --links out")
    used = {
        (row["from"], row["to"])
        for row in ospf.rows("out")
        if float(row["carriedMbit"])
    }
    assert used == {("1", "lan-x"), ("lan-x", "3"), ("3", "1")}


def database(*lsas, area="0", **members):
    return json.dumps({"routerLinkStates": {"areas": {area: list(lsas)}}, **members})


def test_a_dead_router_leaves_its_segment(antsim):
    """ospfd showed this after 198.18.0.8, which is only on the segment, was killed."""
    net = f"--topology {antsim.samples}/ospfd-detail.json"
    on_segment = {pair.split()[0] for pair in antsim.rates(net) if " lan-" in pair}
    assert on_segment == {"198.18.0.2", "198.18.0.3", "198.18.0.7"}
    assert "198.18.0.8" not in antsim.json(f"topology {net}")["nodes"]
    warnings = antsim.warnings(f"topology {net}")
    assert "left out: 1 (198.18.0.8)" in warnings
    assert "may still show" not in warnings


def test_network_lsas_may_come_from_a_second_command(antsim):
    whole = json.loads(antsim.sample("ospfd-detail.json"))
    parts = [
        json.dumps({"routerId": whole["routerId"], kind: whole[kind]}, indent=1)
        for kind in ("routerLinkStates", "networkLinkStates")
    ]
    antsim.file("net", parts[0])
    assert "dead router may still show: 1" in antsim.warnings("topology --topology net")
    antsim.file("net", "\nr1# show\n".join(parts))
    assert ends(antsim) == ends(antsim, antsim.samples / "ospfd-detail.json")


@pytest.mark.parametrize("denied", [(1, 10), ("y", 10)])
def test_without_network_lsas_a_denied_claim_shows_a_dead_router(antsim, denied):
    alive = [lsa(router, ("x", 10)) for router in (1, 2, 3)]
    antsim.file("net", database(*alive, lsa(4, ("x", 10), denied)))
    assert ends(antsim) == {"1 lan-x", "2 lan-x", "3 lan-x"}


def test_routers_that_died_together_are_left_out(antsim):
    pairs = lsa(1, (2, 1)), lsa(2, (1, 1)), lsa(3, (4, 1), (2, 1)), lsa(4, (3, 1))
    antsim.file("net", database(*pairs, routerId="1"))
    assert ends(antsim) == {"1 2"}
    assert "left out: 2 (3, 4)" in antsim.warnings("topology --topology net")


def test_a_missing_area_is_named_and_can_be_appended(antsim):
    border = {"abr": True}
    near = database(lsa(1, (2, 10)), lsa(2, (1, 10)) | border)
    far = database(lsa(2, (3, 10)) | border, lsa(3, (2, 10)), area="1")
    antsim.file("net", near)
    warnings = antsim.warnings("topology --topology net")
    assert "Other areas are left out" in warnings and "1 (2)" in warnings
    antsim.file("net", near + near + far)
    assert antsim.rates("--topology net") == {"2 1": 10000, "3 2": 10000}
    assert "Other areas" not in antsim.warnings("topology --topology net")


@pytest.mark.parametrize("order", [1, -1])
def test_the_newest_copy_of_an_lsa_counts(antsim, order):
    copies = [
        database(*(lsa(a, (3 - a, cost)) | {"lsaSeqNumber": number} for a in (1, 2)))
        for cost, number in ((10, "8000000f"), (20, "80000010"))
    ]
    antsim.file("net", "\n".join(copies[::order]))
    assert list(antsim.rates("--topology net").values()) == [5000]


def test_the_origins_of_a_default_route_are_the_gateways(antsim):
    net = f"--topology {antsim.samples}/ospfd-detail.json"
    assert antsim.demand(f"{net} --demand gateways --offered 5") == {
        f"198.18.0.1 198.18.0.{i}": 1 for i in (2, 3, 4, 5, 7)
    }


@pytest.fixture
def radios(antsim):
    """A triangle with costs of 10, 20 and 30."""
    lsas = lsa(1, (2, 10), (3, 30)), lsa(2, (1, 10), (3, 20)), lsa(3, (1, 30), (2, 20))
    antsim.file("net", database(*lsas))
    return antsim


def test_a_file_of_rates_replaces_the_guesses_and_keeps_the_costs(radios):
    radios.file("rates", "1 2 50M\n3 2 8 Mbit/s 5ms # the long hop\n1 3 90M\n3 1 9M")
    graph = radios.json("topology --topology net --rates rates")
    assert {
        link["from"] + link["to"]: (link["bitsPerSecond"], link["cost"])
        for link in graph["links"]
    } == {"21": (50e6, 10), "32": (8e6, 20), "13": (90e6, 30), "31": (9e6, 30)}
    assert {link["delaySeconds"] for link in graph["links"]} == {0.002, 0.005}
    assert "no speed" not in radios.warnings("topology --topology net --rates rates")


def test_links_without_a_row_are_scaled_to_those_with_one(radios):
    options = f"--topology net --rates {radios.file('rates', '1 2 60M')}"
    assert radios.rates(options) == {"2 1": 60, "3 2": 30, "3 1": 20}
    assert "2 links have no speed" in radios.warnings(f"topology {options}")


@pytest.mark.parametrize(
    "text, cause",
    [
        ("1 2 5M\n1 9 5M", 'rates:2: the topology has no node "9"'),
        ("1 1 5M", "rates:1: no link joins 1 and 1"),
        ("1 2 5M\n1 2 6M", "rates:2: line 1 has this link too"),
        ("1 2 1000", "1000 is unlikely; add a unit"),
        ("1 2 1000 0", "1000 is unlikely; add a unit"),
        ("1 2", "rates:1: expected two nodes, a rate"),
        ("", "rates: it lists no rate"),
    ],
)
def test_bad_rates_are_refused_with_their_line(radios, text, cause):
    radios.file("rates", text)
    assert cause in radios.refusal("topology --topology net --rates rates")


def test_a_database_caught_in_a_change_loses_no_link_that_both_ends_claim(antsim):
    """1, which shows it, has no link yet, and 2 still claims a former segment."""
    lsas = lsa(1), lsa(2, ("x", 10), ("y", 10)), lsa(3, ("x", 10))
    antsim.file("net", database(*lsas, routerId="1"))
    assert ends(antsim) == {"2 3"}
