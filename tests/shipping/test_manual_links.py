# SPDX-License-Identifier: GPL-2.0-or-later
"""Every link within the manual leads to a file, and to a heading in it."""

import re

import pytest

from tools.lab.sandbox import TOP

PAGES = [TOP / "README.md", *sorted(TOP.glob("doc/*.md"))]


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text())


def anchors(page):
    """As GitHub makes them. A heading that comes again gets a number."""
    found = set()
    for heading in re.findall(r"(?m)^#+ (.*)", prose(page)):
        text = re.sub(r"\]\(.*?\)", "", heading).lower()
        anchor = first = re.sub(r"[^\w -]", "", text).replace(" ", "-")
        repeats = 0
        while anchor in found:
            repeats += 1
            anchor = f"{first}-{repeats}"
        found.add(anchor)
    return found


def targets(page):
    return re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page))


def resolves(page, target):
    name, _, anchor = target.partition("#")
    path = page.parent / name if name else page
    return path.exists() and (not anchor or anchor in anchors(path))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_resolve(page):
    assert [target for target in targets(page) if not resolves(page, target)] == []


def test_the_readme_lists_every_page():
    listed = {TOP / target for target in targets(PAGES[0])}
    assert set(PAGES[1:]) - listed == set()
