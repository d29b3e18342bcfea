# SPDX-License-Identifier: GPL-2.0-or-later
"""Keeps doc/protocol.md, ant.proto and the rule numbers in comments in step."""

import re
from collections import Counter
from pathlib import Path

TOP = Path(__file__).parents[2]
SPECIFICATION = (TOP / "doc/protocol.md").read_text()
NUMBER = r"[A-Z]\d+\b"
# A rule runs from its number in bold to the next rule or heading.
RULES = re.findall(
    rf"^\*\*({NUMBER})\. (.*?)(?=^\*\*{NUMBER}|^#|\Z)", SPECIFICATION, re.M | re.S
)
NUMBERS = {number for number, _ in RULES}


def citations(source):
    """The numbers that stand in phrases such as "Rules L1 to L3, Q2 and Q4"."""
    text = re.sub(r"\s*\n\s*(?:\*|#|//)?\s*", " ", source)
    phrases = re.findall(rf"\b[Rr]ules? {NUMBER}(?:(?:,| and| to) {NUMBER})*", text)
    return set(re.findall(NUMBER, " ".join(phrases)))


def cited_in(*folders):
    """Each number that is cited there, with one of the files that cite it."""
    return {
        number: str(file.relative_to(TOP))
        for folder in folders
        for file in (TOP / folder).rglob("*")
        if file.suffix in (".c", ".h", ".proto", ".pml", ".py")
        for number in citations(file.read_text())
    }


def test_a_citation_is_found_across_the_lines_of_a_comment():
    source = "/*\n * Not X9. Rules L1 to\n\t * L3, Q2 and W10.\n */ /* By rule S4. */"
    assert citations(source) == {"L1", "L3", "Q2", "W10", "S4"}


def test_no_two_rules_have_the_same_number():
    counts = Counter(number for number, _ in RULES)
    assert counts
    assert not [number for number, count in counts.items() if count > 1]


def test_every_number_that_the_code_cites_is_a_rule():
    cited = cited_in("antd", "tests/spin")
    assert cited
    assert not {number: file for number, file in cited.items() if number not in NUMBERS}


def test_every_number_that_the_specification_mentions_is_a_rule():
    assert set(re.findall(rf"\b{NUMBER}", SPECIFICATION)) == NUMBERS


def test_the_daemon_cites_every_rule_that_says_must():
    """A range cites only its ends, so that a search for any number finds its code."""
    binding = {number for number, text in RULES if "MUST" in text}
    assert binding
    assert sorted(binding - set(cited_in("antd"))) == []


def test_the_tables_of_fields_are_those_of_ant_proto():
    proto = re.sub(r"//.*", "", (TOP / "antd/wire/ant.proto").read_text())
    declared = {
        (message, number, name, kind.replace("repeated", "list of"))
        for message, body in re.findall(r"message (\w+) \{(.*?)\}", proto, re.S)
        for kind, name, number in re.findall(r"(\w[\w ]*) (\w+) = (\d+);", body)
    }
    sections = re.findall(
        r"^### Message `(\w+)`(.*?)(?=^#)", SPECIFICATION, re.M | re.S
    )
    specified = {
        (message, number, name, kind.replace("`", ""))
        for message, body in sections
        for number, name, kind in re.findall(r"\| (\d+) \| `(\w+)` \| (.*?) \|", body)
    }
    assert declared
    assert specified == declared
