# SPDX-License-Identifier: GPL-2.0-or-later
"""The HTML page, against figures that are worked out by hand or by other commands."""

import re
from collections import defaultdict
from html.parser import HTMLParser
from itertools import combinations

import pytest
from pytest import approx

# From s to t directly at 10 Mbit/s, or over a at 4. x hangs on t.
NET = "s t 10M 1ms\ns a 4M 1ms\na t 6M 1ms\nt x 100M 1ms"
DEMAND = "s t 9M\ns x 3M"


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes = set(), []
        self.texts = defaultdict(list)  # by the latest id, and by tag
        self.said = defaultdict(list)  # by the latest id alone
        self.source = text
        self.id = self.tag = None
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes += attrs
        self.tag = tag
        self.id = dict(attrs).get("id", self.id)

    def handle_data(self, data):
        if data.strip():
            self.said[self.id].append(data.strip())
            self.texts[self.tag].append(data.strip())
            self.texts[self.id, self.tag].append(data.strip().replace("\xa0", " "))

    def rows(self, table, width):
        cells = self.texts[table, "td"]
        return {cells[i]: cells[i + 1 : i + width] for i in range(0, len(cells), width)}


def number(text):
    return float(text.split()[0].rstrip("%"))


@pytest.fixture
def page(antsim):
    antsim.file("net", NET)
    antsim.file("demand", DEMAND)
    antsim.text("report --topology net --demand demand --output page")
    return Page((antsim.folder / "page").read_text())


def test_antd_carries_what_shortest_paths_cannot(page):
    today, antd, optimum = map(number, page.texts["carried", "b"][:3])
    assert (today, optimum) == approx((10, 14), rel=0.04)
    assert 12 < antd <= optimum
    links = page.rows("links", 5)
    assert [number(links[name][2]) for name in ("s – t", "s – a")] == approx(
        [120, 0], abs=3
    )
    assert number(links["s – t"][3]) < 100


def test_failures_are_ranked_by_what_is_left(page):
    (worst, figures), *others = page.rows("failures", 4).items()
    assert worst == "s – t"
    assert list(map(number, figures)) == approx([4, 66.7, 66.7], abs=1)
    assert [figures[0] for _, figures in others] == ["10 Mbit/s"] * 2
    assert page.rows("bridges", 2) == {"t – x": ["25.0%"]}


def test_upgrades_are_ranked_by_their_gain(page):
    assert list(page.rows("upgrades", 3).items()) == [
        ("s – t", ["71.4%", "100.0%"]),
        ("s – a", ["14.3%", "0.0%"]),
    ]


def test_the_shortcuts_miss_no_failure_or_upgrade(antsim):
    lines = antsim.text(
        "topology --topology random:9,degree=4 --capacity 1"
    ).splitlines()[1:]
    antsim.file("net", "\n".join(lines))
    page = Page(antsim.text("report --topology net --demand uniform"))

    def optimum(changed):
        file = antsim.file("changed", "\n".join(changed))
        return antsim.json(f"optimum --topology {file}")["optimumMbit"]

    left = [optimum(other for other in lines if other != line) for line in lines]
    gains = [100 * optimum([*lines, line]) / optimum(lines) - 100 for line in lines]
    assert not page.rows("bridges", 2)
    shown = [number(row[0]) for row in page.rows("failures", 4).values()]
    assert shown == approx(sorted(left)[:5], rel=0.005)
    best = next(iter(page.rows("upgrades", 3).values()))
    assert number(best[0]) == approx(max(gains), abs=0.1)


def test_names_stay_text_and_nothing_is_loaded(antsim):
    names = ["<script>", "</svg><img>", "'\"&amp;"]
    net = antsim.file("<b>", "{0} {1} 1M 0\n{1} {2} 1M 0\n{2} {0} 1M 0".format(*names))
    page = Page(antsim.text(f"report --topology {net}"))
    assert page.texts["text"] == names * 2
    assert page.texts["h1"] == ["What antd would do for <b>"]
    assert not page.tags & {"script", "img"}
    assert [v for key, v in page.attributes if key in ("src", "href")] == ["data:,"]


def said(page, where):
    """All the text from the element with that id up to the next id."""
    return " ".join(page.said[where])


def test_the_verdict_compares_the_two(page):
    today, antd = map(number, page.texts["carried", "b"][:2])
    gain = number(page.texts["verdict", "b"][0].split()[0])
    assert gain == approx(100 * antd / today - 100, abs=1.5)
    assert "guess" not in page.source


def test_by_default_a_slow_leaf_does_not_set_the_optimum(antsim):
    antsim.file("net", "a b 20M 0\nb c 20M 0\nc d 20M 0\nd a 20M 0\na leaf 2M 0")
    page = Page(antsim.text("report --topology net"))
    loads = {name: number(row[3]) for name, row in page.rows("links", 5).items()}
    assert min(loads.values()) > 70
    assert "its links' rates" in said(page, "demand")
    assert "several are full together. One bottleneck is" in said(page, "upgrade")


def test_failures_that_cost_nothing_are_not_called_the_worst(antsim):
    antsim.file("net", "a b 4M 0\nb c 4M 0\nc a 4M 0\na leaf 100k 0")
    page = Page(antsim.text("report --topology net --demand uniform"))
    assert not page.rows("failures", 4)
    assert "no routing can gain" in said(page, "verdict")


def test_no_total_is_stated_from_guessed_rates(antsim):
    """The scale of the rates is so small only to keep the runs short."""
    net = f"{antsim.samples}/ospfd-detail.json --rate-scale 1e-4 --demand gateways"
    page = Page(antsim.text(f"report --topology {net}"))
    assert "Rates are unknown for all links" in said(page, "caveats")
    assert "Other areas are left out" in said(page, "caveats")
    assert said(page, "verdict").startswith("If the guessed rates are right")
    assert page.texts["carried", "b"][2] == "100%"
    assert all("(guess)" in row[0] for row in page.rows("links", 5).values())
    rest = re.sub(r"(?s)<details>.*</details>", "", page.source)
    assert "bit/s" not in rest and "mean delay" not in rest


def test_a_file_of_rates_makes_the_totals_facts(antsim):
    antsim.file("net", "a b\nb c\nc a")
    command = "report --topology net --rates rates"
    antsim.file("rates", "a b 1M\nb c 1M")
    page = Page(antsim.text(command))
    assert "unknown for 1 of the 3 links" in said(page, "caveats")
    # One on each map, and one in the legend.
    assert page.source.count("stroke-dasharray") == 3
    antsim.file("rates", "a b 1M\nb c 1M\nc a 1M")
    assert Page(antsim.text(command)).texts["carried", "b"][2] == "6 Mbit/s"


def test_sndlibs_planning_demands_give_only_proportions(antsim):
    antsim.file("net", antsim.sample("square.sndlib").replace("1 2.50", "1 250"))
    page = Page(antsim.text("report --topology net --rate-scale 0.1"))
    assert "demands in the file" in said(page, "demand")
    assert "90% of the optimum" in said(page, "offered")


def test_names_stay_text_in_the_caveats_too(antsim):
    text = antsim.sample("ospfd-detail.json").replace("198.18.0.", "<img>")
    options = "--rate-scale 1e-4 --demand gateways:<img>1"
    page = Page(antsim.text(f"report --topology {antsim.file('net', text)} {options}"))
    assert "img" not in page.tags
    assert "(<img>8)" in said(page, "caveats") and "<img>1" in said(page, "demand")


def test_long_names_on_the_map_keep_clear_of_each_other(antsim):
    rows = (f"hub a-long-town-name-{i} 100k 0" for i in range(14))
    page = antsim.text("report --topology", antsim.file("net", "\n".join(rows)))
    font = float(re.search(r"font-size='(.*?)'", page)[1])
    texts = re.findall(r"<text x='(.*?)' y='(.*?)'>(.*?)<", page)[:15]
    boxes = [(float(x), float(y), font * len(name) / 4) for x, y, name in texts]
    for (x, y, half), (other_x, other_y, other_half) in combinations(boxes, 2):
        assert abs(y - other_y) > 0.8 * font or abs(x - other_x) > half + other_half
