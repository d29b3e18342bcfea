# SPDX-License-Identifier: GPL-2.0-or-later
"""Lists of the names that users' scripts rely on. Each function yields lines of text."""

import json
import os
import re
import subprocess

from prometheus_client.parser import text_string_to_metric_families
from testbed import ROUTER
from tools.lab.sandbox import BUILD

EXPORTER = "tools/exporter/antd_exporter.py"
SHOWS = "", "interface", "neighbor", "route", "route detail", "pheromone", "topology"
SIM_COMMANDS = "run", "tune", "optimum", "topology", "demand", "algorithms"
SIM_RUN = "--topology ring:4 --load 0.5 --duration 4"


def output(*command, **options):
    return subprocess.run(
        command, text=True, check=True, stdout=subprocess.PIPE, **options
    ).stdout


def antsim(words, folder=None):
    return output(BUILD / "root/bin/antsim", *words.split(), cwd=folder)


def commands(router):
    """All of antd's, and the shortest forms of FRR's that name it."""
    for node, enter in {
        "enable": (),
        "interface": ("configure terminal", "interface lo"),
        "router": ("configure terminal", ROUTER),
    }.items():
        for line in router.vtysh(*enter, "list permutations").splitlines():
            words = line.split()
            names_antd = len(words) < 5 and {"ant", "antd"} & set(words)
            if words and (node == "router" or "ant-routing" in words or names_antd):
                yield f"{node}: {' '.join(words)}"
    # This node has too many permutations to list.
    for line in router.vtysh("configure terminal", "list").splitlines():
        if start := re.match(r" *(.*?)(?:<\S*\|)?\b(ant-routing|antd?)\b", line):
            yield f"configure: {start[1]}{start[2]}"


def flags(source):
    helps = {
        "antd": output(BUILD / "root/lib/frr/antd", "--help"),
        "exporter": output(source / EXPORTER, "--help"),
        **{f"antsim {each}": antsim(f"{each} --help") for each in SIM_COMMANDS},
    }
    for program, text in helps.items():
        for names in re.findall(r"(?m)^ {2,6}(-\w, --[\w-]+|--[\w-]+)", text):
            yield from (f"{program} {name}" for name in names.split(", "))
    for name in re.findall(r"(?m)^  (\S+)$", antsim("algorithms")):
        yield f"antsim --algorithm {name}"
    for name in re.findall(r"(?m)^(\S+)=", antsim("parameters")):
        yield f"antsim --set {name}"


def yang_nodes():
    """Each node's path, whether it can be written, and a list's keys."""
    models = BUILD / "root/share/yang"
    path = f"{BUILD}/libyang/root/bin:{os.environ['PATH']}"
    command = "yanglint", "-f", "tree", "-p", models, models / "frr-antd.yang"
    above = {}
    for line in output(*command, env=os.environ | {"PATH": path}).splitlines():
        if node := re.search(r"[+xo]--([-\w]+) +([\w:-]+)(\*?)\S*( \[.*?\])?", line):
            above = {at: name for at, name in above.items() if at < node.start()}
            above[node.start()] = node[2]
            yield f"{'/'.join(above.values())}{node[3]}{node[4] or ''} {node[1]}"
        elif line.strip().endswith(":"):
            above = {0: line.strip()}


def _keys(value, path):
    if isinstance(value, dict):
        for key, each in value.items():
            yield from _keys(each, f"{path}.{key}")
    elif isinstance(value, list):
        yield f"{path} array"
        for each in value:
            yield from _keys(each, f"{path}[]")
    elif value is not None:
        yield f"{path} { {str: 'string', bool: 'boolean'}.get(type(value), 'number')}"


def show_keys(router, target):
    """What is not known yet is left out, so one call may not give them all."""
    for what in *SHOWS, "statistics", f"trace {target.address}":
        yield from _keys(router.show(what), f"show {what}".strip() + ": ")
    state = json.loads(router.vtysh("show mgmt get-data /frr-antd:antd"))
    yield from _keys(state["frr-antd:antd"]["instance"][0]["state"], "mgmtd: ")


def metrics(router, source):
    text = router.run(f"{source / EXPORTER} --once")
    for family in text_string_to_metric_families(text):
        for sample in family.samples:
            yield f"{sample.name} {family.type} {{{','.join(sorted(sample.labels))}}}"


def antsim_keys(folder):
    for command, options in {
        "run": f"{SIM_RUN} --series series --links links",
        "tune": f"{SIM_RUN} --vary hello-interval --particles 2 --rounds 1",
        "optimum": "--topology ring:4 --split",
        "topology": "--topology ring:4",
        "algorithms": "",
    }.items():
        printed = antsim(f"{command} {options} --json", folder)
        yield from _keys(json.loads(printed), f"{command}: ")
    for name in "series", "links":
        header = (folder / name).read_text().splitlines()[0]
        yield from (f"--{name}: {column}" for column in header.split(","))
