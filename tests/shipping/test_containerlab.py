# SPDX-License-Identifier: GPL-2.0-or-later
"""That the containerlab topology agrees with itself; `make imagecheck` runs it."""

import re
import subprocess

import pytest

from tools.lab.containerlab import FOLDER, Lab
from tools.lab.sandbox import TOP

LAB = Lab()
ENDS = [tuple(end.split(":")) for link in LAB.links for end in link["endpoints"]]
ROUTERS = {x: LAB.binds(x)["/etc/frr/frr.conf"] for x in LAB.nodes if LAB.binds(x)}


def test_it_uses_the_image_that_is_built_and_every_file():
    assert f"\nname={LAB.image}\n" in (TOP / "packaging/build-image").read_text()
    assert sorted(ROUTERS.values()) == sorted(FOLDER.glob("*.conf"))


def test_commands_and_configurations_name_exactly_the_linked_interfaces():
    texts = {name: " ".join(node["exec"]) for name, node in LAB.nodes.items()}
    for name, path in ROUTERS.items():
        texts[name] += "\n" + path.read_text()
    named = {(x, y) for x, text in texts.items() for y in re.findall(r"eth\d+", text)}
    assert sorted(named) == sorted(ENDS)


@pytest.mark.parametrize("router", ROUTERS)
def test_vtysh_takes_the_configuration(router):
    command = [TOP / "tools/frr-sandbox", "vtysh", "--dryrun", "-f", ROUTERS[router]]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
