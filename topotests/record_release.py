# SPDX-License-Identifier: GPL-2.0-or-later
"""Records the names that test_release.py checks, from ANTD_BUILD: see doc/testing.md."""

import time

import pytest
from release import NAMES, scene, surface, wire
from tools.lab.sandbox import BUILD

SOURCE = BUILD.parent


@pytest.fixture(scope="module")
def net():
    with scene.built(__name__) as built:
        yield built


def keep(name, lines):
    (NAMES / name).write_text("".join(f"{line}\n" for line in sorted(set(lines))))


def test_names(net, tmp_path):
    keep("commands.txt", surface.commands(net.r1))
    keep("flags.txt", surface.flags(SOURCE))
    keep("yang.txt", surface.yang_nodes())
    keep("antsim-keys.txt", surface.antsim_keys(tmp_path))
    packet = wire.message_types(SOURCE)["ant.wire.Packet"]
    keep("wire-packet.txt", wire.fields(packet.DESCRIPTOR))
    keys, metrics = [], []
    with scene.eventful(net):
        for _ in range(10):
            keys += surface.show_keys(net.r1, net.r3)
            metrics += surface.metrics(net.r1, SOURCE)
            time.sleep(1)
    keep("show-keys.txt", keys)
    keep("metrics.txt", metrics)
