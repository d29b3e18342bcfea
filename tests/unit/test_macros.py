# SPDX-License-Identifier: GPL-2.0-or-later
"""
zebra.h ends up with the C library's MIN and MAX, which evaluate an argument twice. One
that draws a number, reads a clock or consumes input is compared as one value and
returned as another.
"""

import re
from pathlib import Path

TOP = Path(__file__).parents[2]
UNREPEATABLE = re.compile(
    r"\b\w*(random|jitter|draw|take_|_take|antd_now|clock|monotime)\w*\(|\+\+|--"
)


def offences(source):
    """Each use of MIN or MAX whose arguments may give another value the second time."""
    for use in re.finditer(r"\b(MIN|MAX)\(", source):
        end, depth = use.end(), 1
        while depth:
            depth += {"(": 1, ")": -1}.get(source[end], 0)
            end += 1
        text = source[use.start() : end]
        if UNREPEATABLE.search(text):
            yield " ".join(text.split())


def test_a_draw_is_found_however_deep_it_lies():
    source = "MAX(f(1), 2) + ant_jitter(e, 3) + MIN(4,\n g(ant_random_next(r)))"
    assert list(offences(source)) == ["MIN(4, g(ant_random_next(r)))"]


def test_no_argument_of_min_or_max_changes_when_it_is_repeated():
    files = [
        x for name in ("antd", "tests", "tools") for x in (TOP / name).rglob("*.[ch]")
    ]
    assert files
    assert not [
        f"{file.relative_to(TOP)}: {text}"
        for file in files
        for text in offences(file.read_text())
    ]
