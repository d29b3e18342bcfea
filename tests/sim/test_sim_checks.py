# SPDX-License-Identifier: GPL-2.0-or-later
"""Paths that keep their sessions and lose data, with the ants that find them and without."""

import pytest

RUN = "run --topology net --demand matrix --packet-size 1514 --scenario scenario"
TIMES = "--measure-from 20 --duration 60"
MEASURED_SECONDS = 40


@pytest.fixture
def triangle(antsim):
    antsim.file("net", "a b 1e7 0.001\nb c 1e7 0.001\na c 1e7 0.03")
    antsim.file("matrix", "a c 2e6")
    return antsim


def seconds_lost(antsim, options=""):
    result = antsim.json(f"{RUN} {TIMES} {options}")
    return result["lossPercent"] / 100 * MEASURED_SECONDS


@pytest.mark.parametrize("algorithm", ["forager", "antnet"])
@pytest.mark.parametrize(
    "fault, limit", [("link b c mtu 1300", 5), ("node b firewall", 2)]
)
def test_only_the_ants_find_the_fault(triangle, algorithm, fault, limit):
    triangle.scenario(f"30 {fault}")
    options = f"--algorithm {algorithm}"
    assert 0 < seconds_lost(triangle, options) < limit
    assert seconds_lost(triangle, f"{options} --set backward-ants=off") > 25


@pytest.mark.parametrize(
    "fault, cure",
    [
        ("link b c mtu 1300", "link b c mtu 1500"),
        ("node b firewall", "node b up"),
        ("node b no-forwarding", "node b up"),
    ],
)
def test_a_fault_from_the_start_is_avoided_until_mended(triangle, fault, cure):
    triangle.scenario(f"0 {fault}", f"35 {cure}")
    result = triangle.json(f"{RUN} {TIMES}")
    assert result["lossPercent"] == 0
    assert 13 < result["delayMeanMs"] < 24
