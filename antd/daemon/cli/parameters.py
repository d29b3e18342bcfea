# SPDX-License-Identifier: GPL-2.0-or-later
"""Write the commands for the algorithm and the engine's parameters from frr-antd.yang.

vtysh compiles its commands in, so they cannot be made from the schema at run time.

Usage: parameters.py c|markdown frr-antd.yang
"""

import json
import re
import sys
from dataclasses import dataclass, field
from typing import Iterator

TOKEN = re.compile(r'(?s)//[^\n]*|/\*.*?\*/|"([^"]*)"|([{};]|[^\s{};"]+)')
# The one group whose commands do not start with its name, as in "maximum-paths 4".
BARE_GROUP = "paths"
# Its commands take no value, and are written by hand.
ROLE_GROUP = "role"
PREAMBLE = """\
# Parameters

Each command goes under `router ant-routing`, takes one value and applies at once.
Its `no` form restores the default. Decimals have at most four places.
This page is the output of
`python3 antd/daemon/cli/parameters.py markdown yang/frr-antd.yang`."""
# The first section that a command's beginning fits takes it.
SECTIONS = {
    "For operators": ("timers", "maximum-paths", "local-repair", "limit", "discovery"),
    "For the study of [the algorithms](algorithms.md)": ("",),
}


@dataclass
class Statement:
    keyword: str
    argument: str
    children: list["Statement"] = field(default_factory=list)

    def all(self, keyword: str) -> list["Statement"]:
        return [child for child in self.children if child.keyword == keyword]

    def named(self, keyword: str, argument: str) -> "Statement":
        return next(each for each in self.all(keyword) if each.argument == argument)

    def text(self, keyword: str) -> str:
        return "".join(" ".join(each.argument.split()) for each in self.all(keyword))

    @property
    def help(self) -> str:
        return self.text("description").rstrip(".")


@dataclass
class Parameter:
    group: Statement
    leaf: Statement

    @property
    def words(self) -> list[Statement]:
        return (
            [self.leaf]
            if self.group.argument == BARE_GROUP
            else [self.group, self.leaf]
        )

    @property
    def command(self) -> str:
        return " ".join(word.argument for word in self.words)

    @property
    def type(self) -> str:
        return self.leaf.text("type")

    @property
    def range(self) -> str:
        return self.leaf.all("type")[0].text("range")

    @property
    def default(self) -> str:
        default = self.leaf.text("default")
        return {"true": "on", "false": "off"}.get(default, default)

    @property
    def values(self) -> str:
        return self.range.replace("..", " to ") or "on, off"


def parse(text: str) -> Statement:
    stack = [Statement("", "")]
    words: list[str] = []
    for quoted, plain in (match.groups() for match in TOKEN.finditer(text)):
        if plain in ("{", ";"):
            statement = Statement(words[0], "".join(words[1:]))
            stack[-1].children.append(statement)
            stack += [statement] if plain == "{" else []
            words = []
        elif plain == "}":
            stack.pop()
        elif plain or quoted is not None:
            words.append(plain or quoted)
    return stack[0].children[0]


def parameters(module: Statement) -> Iterator[Parameter]:
    for group in module.named("grouping", "parameters").all("container"):
        if group.argument != ROLE_GROUP:
            yield from (Parameter(group, leaf) for leaf in group.all("leaf"))


def c_line(editor: str, xpath: str, command: str, values: str, helps: list[str]) -> str:
    name = "ant_" + re.sub(r"\W", "_", xpath)
    strings = [xpath, command, values, "".join(line + "\n" for line in helps)]
    return f"PARAMETER({name}, {editor}, {', '.join(map(json.dumps, strings))})"


def c_parameter(parameter: Parameter) -> str:
    xpath = f"{parameter.group.argument}/{parameter.leaf.argument}"
    helps = [word.help for word in parameter.words]
    if parameter.type == "boolean":
        for word in ("on", "off"):
            helps.append(
                word.title() + (" (default)" if word == parameter.default else "")
            )
        return c_line("edit_switch", xpath, parameter.command, "<on|off>", helps)

    values = f"{parameter.values} {parameter.leaf.text('units')}".strip()
    helps.append(f"{values} (default {parameter.default})")
    whole = "(" + parameter.range.replace("..", "-") + ")"
    token = "DECIMAL" if parameter.type == "real" else whole
    return c_line("edit", xpath, parameter.command, token, helps)


def c_lines(module: Statement) -> Iterator[str]:
    typedef = module.named("typedef", "algorithm")
    algorithms = typedef.all("type")[0].all("enum")
    names = "<" + "|".join(each.argument for each in algorithms) + ">"
    helps = [each.help for each in [typedef, *algorithms]]
    yield c_line("edit", "algorithm", "algorithm", names, helps)
    yield from map(c_parameter, parameters(module))


def markdown_lines(module: Statement) -> Iterator[str]:
    yield PREAMBLE
    left = list(parameters(module))
    for title, beginnings in SECTIONS.items():
        yield f"\n## {title}\n\n| Command | Values | Default | Meaning |"
        yield "|---|---|---|---|"
        for each in [x for x in left if x.command.startswith(beginnings)]:
            left.remove(each)
            values = f"{each.values} {each.leaf.text('units')}".strip()
            yield f"| `{each.command}` | {values} | {each.default} | {each.leaf.help}. |"


if __name__ == "__main__":
    writer = {"c": c_lines, "markdown": markdown_lines}[sys.argv[1]]
    with open(sys.argv[2], encoding="utf-8") as source:
        print("\n".join(writer(parse(source.read()))))
