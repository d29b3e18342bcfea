# SPDX-License-Identifier: GPL-2.0-or-later
"""Paths that keep their sessions and lose data, with the ants that find them and without."""

import pytest

RUN = "run --topology net --demand matrix --packet-size 1514 --scenario scenario"
TIMES = "--traffic-from 5 --measure-from 20 --duration 60"
MEASURED_SECONDS = 40


@pytest.fixture
def triangle(antsim):
    antsim.file("net", "a b 1e7 0.001\nb c 1e7 0.001\na c 1e7 0.03")
    antsim.file("matrix", "a c 2e6")
    return antsim


def seconds_lost(antsim, options=""):
    result = antsim.json(f"{RUN} {TIMES} {options}")
    return result["lossPercent"] / 100 * MEASURED_SECONDS


@pytest.mark.parametrize(
    "algorithm, fault, limit",
    [
        ("forager", "node b firewall", 2),
        ("antnet", "node b firewall", 2),
        ("antnet", "link b c mtu 1300", 5),
    ],
)
def test_only_the_ants_find_the_fault(triangle, algorithm, fault, limit):
    triangle.scenario(f"30 {fault}")
    options = f"--algorithm {algorithm}"
    assert 0 < seconds_lost(triangle, options) < limit
    assert seconds_lost(triangle, f"{options} --set backward-ants=off") > 25


def test_full_size_ants_find_a_black_hole_before_data_does(triangle):
    """Without them, forager learns of it from the data that it loses."""
    triangle.scenario("0 link b c mtu 1300")
    late = f"{RUN} --traffic-from 20 --measure-from 20 --duration 60"
    assert triangle.json(late)["lossPercent"] == 0
    assert triangle.json(f"{late} --set backward-ants=off")["lossPercent"] > 0.3


@pytest.mark.parametrize(
    "fault, cure",
    [
        ("link b c mtu 1300", "link b c mtu 1500"),
        ("node b firewall", "node b up"),
        ("node b no-forwarding", "node b up"),
    ],
)
def test_a_fault_is_avoided_until_mended(triangle, fault, cure):
    triangle.scenario(f"14 {fault}", f"35 {cure}")
    result = triangle.json(f"{RUN} {TIMES}")
    assert result["lossPercent"] == 0
    assert result["delayMeanMs"] > 13
    mended = triangle.json(f"{RUN} --traffic-from 5 --measure-from 65 --duration 70")
    assert mended["delayMeanMs"] < 6
