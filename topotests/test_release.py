# SPDX-License-Identifier: GPL-2.0-or-later
"""The last release's names are all still there, and stored files still load."""

import json
import re
import shutil
import time

import pytest
from release import NAMES, STORED, scene, surface, wire
from testbed import eventually
from tools.lab.sandbox import TOP

pytestmark = [pytest.mark.antd]

RANGE = re.compile(r"\((\d+)-(\d+)\)")


@pytest.fixture(scope="module")
def net():
    with scene.built(__name__) as built:
        yield built


def recorded(path):
    lines = path.read_text().splitlines()
    assert lines
    return lines


def missing(name, present, folder=NAMES):
    return sorted(set(recorded(folder / name)).difference(present))


def test_no_command_is_missing_or_takes_fewer_numbers(net):
    def bounds(form):
        return [range(int(low), int(high) + 1) for low, high in RANGE.findall(form)]

    def is_kept(old):
        return any(
            all(a[0] in b and a[-1] in b for a, b in zip(bounds(old), bounds(new)))
            for new in today
            if RANGE.sub("#", new) == RANGE.sub("#", old)
        )

    today = list(surface.commands(net.r1))
    assert [old for old in missing("commands.txt", today) if not is_kept(old)] == []


def test_no_flag_is_missing():
    assert missing("flags.txt", surface.flags(TOP)) == []


def test_no_yang_node_is_missing():
    assert missing("yang.txt", surface.yang_nodes()) == []


def test_no_key_or_column_of_antsim_is_missing(tmp_path):
    assert missing("antsim-keys.txt", surface.antsim_keys(tmp_path)) == []


@pytest.mark.parametrize(
    "folder, name", [(NAMES, "wire-packet.txt"), (STORED, "wire-state.txt")]
)
def test_no_field_number_is_missing_or_has_another_encoding(folder, name):
    messages = wire.message_types(TOP).values()
    gaps = (missing(name, wire.fields(each.DESCRIPTOR), folder) for each in messages)
    assert min(gaps, key=len) == []


def test_no_json_key_or_metric_is_missing(net):
    keys, metrics = set(), set()

    def still_missing():
        keys.update(surface.show_keys(net.r1, net.r3))
        metrics.update(surface.metrics(net.r1, TOP))
        return missing("show-keys.txt", keys) + missing("metrics.txt", metrics)

    with scene.eventful(net):
        eventually(still_missing, [].__eq__, seconds=20)


def test_the_simulators_files_mean_the_same():
    def antsim(command):
        words = f"{command} --topology network.edges --json"
        return json.loads(surface.antsim(words, STORED))

    then, now = json.loads((STORED / "network.json").read_text()), antsim("topology")
    for old, new in zip(then["links"], now["links"], strict=True):
        assert old.items() <= new.items()
    run = "run --demand network.matrix --duration 9 --measure-from 0"
    assert antsim(run)["offeredMbit"] == pytest.approx(8, rel=0.05)
    assert antsim(run)["packetsDropped"]["link"] == 0
    assert antsim(f"{run} --scenario network.scenario")["packetsDropped"]["link"] > 0


def test_antd_resumes_from_a_stored_restart_state(net):
    state = json.loads((STORED / "restart.json").read_text())
    state["expires"] = time.monotonic_ns() // 1000 + 600_000_000
    net.r2.stop("antd")
    path = scene.file_of(net.r2, scene.STATE_FILE)
    path.unlink(missing_ok=True)  # in a sticky folder, even root may not overwrite it
    path.write_text(json.dumps(state))
    shutil.chown(path, "frr")
    net.r2.start("antd")
    eventually(lambda: "Graceful restart of VRF" in net.r2.output("antd"))
    assert "Not resuming" not in net.r2.output("antd")
    net.wait_until_reachable()


def test_a_stored_configuration_loads_whole(net):
    """Last, for it shuts r4 down."""

    def in_sections(lines):
        header = ""
        for line in lines:
            header = header if line.startswith(" ") else line
            if not line.startswith("frr "):
                yield header, line

    net.r4.gear.net.cmd_raises(["cp", str(STORED / "frr.conf"), "/etc/frr/frr.conf"])
    net.r4.restart_frr()
    running = net.r4.running_config().splitlines()
    stored = recorded(STORED / "frr.conf")
    assert set(in_sections(stored)) - set(in_sections(running)) == set()
