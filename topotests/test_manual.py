# SPDX-License-Identifier: GPL-2.0-or-later
"""The manual's commands and examples, against the real CLI."""

import re
import textwrap
from itertools import product
from pathlib import Path

import pytest
from testbed import Link, commands, network
from tools.lab.sandbox import TOP

pytestmark = [pytest.mark.antd]

PAGES = sorted([*TOP.glob("README.md"), *TOP.glob("doc/*.md")])
ACTION = r"(?:show|clear|debug|graceful-restart) ant-routing"
SECTION = re.compile(r"(!|interface|router|key chain|route-map|ip|ipv6) ")


@pytest.fixture(scope="module")
def net():
    with network(__name__, [Link("r1 r2")]) as built:
        r1 = built.r1
        built.forms = [
            *commands.router_forms(r1),
            *commands.interface_forms(r1),
            *(x for x in commands.forms(r1) if re.match(ACTION, x)),
        ]
        yield built


def blocks(text):
    fenced = re.findall(r"(?ms)^```\w*\n(.*?)^```", text)
    unfenced = re.sub(r"(?ms)^```.*?^```", "", text)
    indented = re.findall(r"\n\n((?:    .*\n)+)", unfenced)
    return [textwrap.dedent(block) for block in fenced + indented]


def spans(text):
    prose = re.sub(r"(?ms)^```.*?^```", "", text).replace("\\|", "|")
    return [" ".join(span.split()) for span in re.findall(r"`([^`]+)`", prose)]


def spellings(syntax):
    """Each command that a syntax with [options] and <choices|of words> stands for."""
    choices = []
    for optional, required, word in re.findall(r"\[(.*?)\]|<(.*?)>|(\S+)", syntax):
        choices.append(
            (optional or required or word).split("|") + [""] * bool(optional)
        )
    return [" ".join(words).split() for words in product(*choices)]


def word_fits(word, token):
    if bounds := re.fullmatch(r"\((\d+)-(\d+)\)", token):
        within = word.isdecimal() and int(bounds[1]) <= int(word) <= int(bounds[2])
        return within or word == token or word.isupper()
    if re.match(r"A\.B\.C\.D|X:X", token):
        return word.isupper() or bool(re.fullmatch(r"[\da-f]*[.:][\da-f.:/]+", word))
    return word == token or token.isupper() or word.isupper()


def fits(words, form, whole):
    tokens = form.split()
    long_enough = len(words) == len(tokens) if whole else len(words) <= len(tokens)
    return long_enough and all(map(word_fits, words, tokens))


def unknown(net, syntaxes, whole):
    return [
        " ".join(words)
        for syntax in syntaxes
        for words in spellings(syntax)
        if not any(fits(words, form, whole) for form in net.forms)
    ]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_names_only_commands_that_exist(net, page):
    text = page.read_text()
    typed = re.findall(ACTION + r"[^'\"`|#\n]*", "".join(blocks(text)))
    assert unknown(net, typed, whole=True) == []
    # In prose, a command may go by its first words.
    start = re.compile(ACTION + r"|(ant-routing|timers|colony|limit|algorithm) ")
    assert unknown(net, filter(start.match, spans(text)), whole=False) == []


def test_the_example_configurations_are_accepted(net):
    examples = [
        x for page in PAGES for x in blocks(page.read_text()) if SECTION.match(x)
    ]
    examples = [example for example in examples if "\nexit" in example]
    assert len(examples) > 5
    path = Path(net.r1.gear.gearlogdir, "example.conf")
    for example in examples:
        path.write_text(example)
        net.r1.run(f"vtysh --dryrun --inputfile {path}")


def test_the_reference_and_the_cli_have_the_same_commands(net):
    def first_column(name):
        text = (TOP / "doc" / name).read_text().partition("### JSON")[0]
        cells = re.findall(r"(?m)^\| (`.*?) \| ", text)
        return [span for cell in cells for span in spans(cell)]

    complete = [x for x in first_column("commands.md") if not x.startswith("router ")]
    parameters = [f"{name} VALUE" for name in first_column("parameters.md")]
    assert unknown(net, complete + parameters, whole=True) == []
    # Options may come in any order, and the reference gives one.
    known = [words for syntax in complete + parameters for words in spellings(syntax)]
    orders = {}
    for form in net.forms:
        found = any(fits(words, form, whole=True) for words in known)
        key = " ".join(sorted(form.split()))
        orders[key] = orders.get(key) or found
    assert [form for form, found in orders.items() if not found] == []
