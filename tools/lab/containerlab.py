# SPDX-License-Identifier: GPL-2.0-or-later
"""The topology that antd ships for containerlab, read and deployed without that program."""

import shlex
from pathlib import Path
from typing import Any

import yaml  # type: ignore

from tools.lab.containers import Container, Image, join
from tools.lab.sandbox import TOP

FOLDER = TOP / "packaging/containerlab"


class Lab:
    def __init__(self) -> None:
        topology = yaml.safe_load((FOLDER / "antd.clab.yml").read_text())["topology"]
        self.image: str = topology["defaults"]["image"]
        self.nodes: dict[str, dict[str, Any]] = {
            name: topology["defaults"] | node
            for name, node in topology["nodes"].items()
        }
        self.links: list[dict[str, Any]] = topology["links"]

    def binds(self, node: str) -> dict[str, Path]:
        """The files that a node is given, by where it finds them."""
        parts = (each.split(":") for each in self.nodes[node].get("binds", []))
        return {target: FOLDER / source for source, target, *_ in parts}

    def deploy(self, image: Image) -> dict[str, Container]:
        """In containerlab's order: the nodes start, get their links, and run `exec`."""
        containers = {
            name: Container(
                image,
                name,
                shlex.split(node.get("cmd", "")),
                self.binds(name),
                [f"{key}={value}" for key, value in node["sysctls"].items()],
            )
            for name, node in self.nodes.items()
        }
        for link in self.links:
            ends = (each.split(":") for each in link["endpoints"])
            join([(containers[node], name) for node, name in ends], link["mtu"])
        for name, node in self.nodes.items():
            for command in node.get("exec", []):
                containers[name].run(command)
        return containers
