# SPDX-License-Identifier: GPL-2.0-or-later
"""Random configurations, drawn from the commands that the running vtysh lists."""

import re

from testbed import schema

# Removals, and what every node of vtysh has.
SKIPPED = ("no ", "end", "exit", "find ", "list", "output ", "quit")


def forms(router, *node):
    """Every way to write the commands of a node, with placeholders for the values."""
    enter = ("configure terminal", *node) if node else ()
    listing = router.vtysh(*enter, "list permutations")
    # A value in ![...] may be left out only after `no`.
    incomplete = re.findall(r"\[no\] (.*?) !\[", router.vtysh(*enter, "list"))
    lines = {line.strip() for line in listing.splitlines()} - {"", "clear", *incomplete}
    return sorted(line for line in lines if not line.startswith(SKIPPED))


def router_forms(router):
    # FRR's list of sources includes table-direct, which only BGP can redistribute.
    return [x for x in forms(router, "router ant-routing") if "table-direct" not in x]


def interface_forms(router):
    return [x for x in forms(router, "interface lo") if x.startswith("ant-routing ")]


def _value(word, previous, chooser):
    if match := re.fullmatch(r"\((\d+)-(\d+)\)", word):
        low, high = int(match[1]), int(match[2])
        return chooser.choice([low, high, chooser.randint(low, high)])
    if word == "DECIMAL":
        low, high = schema.limits(previous)
        return f"{chooser.choice([low, high, chooser.uniform(low, high)]):.4f}"
    number = chooser.randint(1, 200)
    addresses = {
        "A.B.C.D": f"198.18.9.{number}",
        "A.B.C.D/M": f"198.18.{number}.0/24",
        "X:X::X:X": f"2001:db8:9::{number}",
        "X:X::X:X/M": f"2001:db8:9:{number}::/64",
    }
    return addresses.get(word, f"name-{number}" if word.isupper() else word)


def fill(form, chooser):
    words = form.split()
    pairs = zip(words, ["", *words])
    return " ".join(str(_value(word, previous, chooser)) for word, previous in pairs)
