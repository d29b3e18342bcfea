# SPDX-License-Identifier: GPL-2.0-or-later
"""The command line's promises, with the engine behind it."""

import json
import subprocess
import sys

import pytest
from pytest import approx

RUN = "run --topology random:8 --offered 20 --duration 10"


def test_the_contract(antsim):
    result = antsim.json(f"{RUN} --algorithm abira --seed 7")
    assert result["loops"] == 0
    assert 0 <= result["lossPercent"] < 5
    assert 1 < result["delayMeanMs"] < result["delayP90Ms"]
    assert result["measuredFromSeconds"] == 5
    assert result["packetsSent"] == approx(5 * 20e6 / 9600, rel=0.03)


def test_a_seed_decides_everything(antsim):
    def outputs(seed):
        text = antsim.text(f"{RUN} --seed {seed} --json --series series --links links")
        return text, antsim.rows("series"), antsim.rows("links")

    first = outputs(1)
    assert outputs(1) == first
    assert all(a != b for a, b in zip(outputs(2), first))


def test_watching_a_run_does_not_change_it(antsim):
    assert antsim.text(RUN) == antsim.text(f"{RUN} --series out --interval 0.03")


def test_every_algorithm_meets_the_same_traffic_and_delivers_it(antsim):
    names = antsim.json("algorithms")
    results = [
        antsim.json(f"{RUN} --offered 5 --algorithm {name}")
        for name in names["algorithms"] + names["baselines"]
    ]
    assert antsim.json(RUN)["algorithm"] == names["algorithms"][0]
    assert len({result["packetsSent"] for result in results}) == 1
    assert {
        r["algorithm"] for r in results if r["lossPercent"] > 1 or r["loops"]
    } == set()


def test_the_default_carries_what_ecmp_cannot(antsim):
    antsim.file("net", "s t 6e6 0.002\ns a 6e6 0.002\na t 6e6 0.002")
    antsim.file("matrix", "s t 1")
    command = "run --topology net --demand matrix --load 0.8 --flows 1000"
    assert antsim.json(f"{command} --algorithm ecmp-hops")["lossPercent"] > 35
    assert antsim.json(command)["lossPercent"] < 0.5


def test_without_the_guard_routes_loop(antsim):
    result = antsim.json(f"{RUN} --algorithm antnet --per-packet")
    assert result["loops"] > 0
    assert result["pathChangePercentPerSecond"] is None


def test_routers_recover_from_every_kind_of_change(antsim):
    sample = antsim.samples / "triangle"
    for suffix in ("edges", "scenario"):
        antsim.file(suffix, sample.with_suffix(f".{suffix}").read_text())
    antsim.text("run --topology edges --scenario scenario --offered 0.3 --series out")
    loss = antsim.column("out", "lossPercent")
    assert max(loss[1:6]) > 10
    assert sum(loss[30:]) / 30 < 2.5


def test_set_reaches_the_engine(antsim):
    command = f"{RUN} --algorithm antnet-fa --set"
    slow = antsim.json(f"{command} ant-interval=1000")["engine"]["antsLaunched"]
    fast = antsim.json(f"{command} ant-interval=250")["engine"]["antsLaunched"]
    middle = antsim.json(f"{command} ant-interval=500")["engine"]["antsLaunched"]
    # Path checks add the same number to each.
    assert fast - middle == approx(2 * (middle - slow), rel=0.25) and middle > slow
    assert antsim.json(f"{command} backward-ants=off")["engine"]["antsLaunched"] == 0


def test_authentication_costs_bytes_and_nothing_else(antsim):
    plain, signed = antsim.json(RUN), antsim.json(f"{RUN} --authenticate")
    assert signed["engine"]["packetsUnauthentic"] == 0
    assert signed["lossPercent"] < 1
    assert signed["controlBitsPerSecond"] > 1.1 * plain["controlBitsPerSecond"]


def test_an_exported_network_runs_the_same(antsim):
    antsim.file("net", antsim.text("topology --topology random:8"))
    assert antsim.text(RUN) == antsim.text(RUN.replace("random:8", "net"))


def test_tune_mends_a_bad_setting(antsim):
    antsim.file("net", "s t 6e6 0.002\ns a 6e6 0.002\na t 6e6 0.002")
    antsim.file("matrix", "s t 8e6")
    command = (
        "tune --topology net --demand matrix --particles 4 --rounds 2"
        " --set maximum-paths=1 --vary maximum-paths=1:4 --set penalty=on"
    )
    result = antsim.json(command)
    assert result["costAfterMs"] < 0.2 * result["costBeforeMs"]
    assert antsim.text(command).splitlines()[1:] == [
        "router ant-routing",
        f" algorithm {result['algorithm']}",
        f" maximum-paths {result['parameters']['maximum-paths']}",
        " abira penalty on",
        "exit",
    ]


@pytest.mark.parametrize(
    "command, cause",
    [
        ("fly", 'unknown command "fly"'),
        ("run --offered 1", "--topology is required"),
        ("run --topology ring:4", "--offered MBIT or --load"),
        ("run --topology nowhere --offered 1", "nowhere: No such file"),
        ("run --topology . --offered 1", "Is a directory"),
        ("run --topology /dev/null --offered 1", "it has no link"),
        ("run --topology ring:1 --offered 1", "at least 2 nodes"),
        ("run --topology grid:50x50 --offered 1", "limit of 2000 nodes"),
        ("run --topology ring:4,degree=3 --offered 1", 'unknown setting "degree"'),
        ("optimum --topology ring:301", "limited to 300 nodes"),
        (f"{RUN} --load 0.5", "not both"),
        (f"{RUN} --algorithm rip", 'unknown algorithm "rip"'),
        (f"{RUN} --demand gravy", "not uniform, gravity"),
        (f"{RUN} --demand hotspot:x", 'no node "x"'),
        (f"{RUN} --seed 1.5", "--seed: the value 1.5 is not a whole number"),
        (f"{RUN} --duration", "--duration needs a value"),
        (f"{RUN} --measure-from 10", "less than --duration"),
        (f"{RUN} --split", "--split is not an option of run"),
        (f"{RUN} --bottleneck red", "not local, fifo, policer or flow-queue"),
        (f"{RUN} --change 1", "--change: 1:1: expected"),
        (f"{RUN} --outside x", '--outside: the topology has no node "x"'),
        (f"{RUN} extra", 'unexpected argument "extra"'),
        (f"{RUN} --set speed=1", 'unknown parameter "speed"'),
        (f"{RUN} --set noise=2", "noise 2 is not between 0 and 1"),
        (f"{RUN} --set penalty=maybe", "on or off"),
        (f"{RUN} --series no/such/folder", "No such file"),
        (f"{RUN} --series /dev/full", "not written"),
        ("report --topology ring:4 --algorithm optimal", "is a baseline"),
        ("report --topology ring:301", "limited to 300 nodes"),
        ("report --topology ring:3 --capacity 1 --output /dev/full", "not written"),
        ("tune --topology ring:4 --offered 1 --algorithm optimal", "is a baseline"),
        ("tune --topology ring:4 --offered 1 --vary noise=1:0", "MIN must be less"),
    ],
)
def test_bad_input_is_refused_with_its_cause(antsim, command, cause):
    result = antsim.call(command)
    assert result.returncode == 1
    assert cause in result.stderr


@pytest.mark.parametrize(
    "benchmark",
    [
        "figures",
        "thesis --topology ring:5 --length 3",
        "repair",
        "odd-links --only uplinks",
        "people --only household",
        "transients",
        "speed",
        "scale",
        "work",
    ],
)
def test_a_benchmark_writes_its_tables(antsim, benchmark):
    command = [sys.executable, "-m", "tools.simbench", *benchmark.split(), "--quick"]
    command += ["--antsim", antsim.program, "--out", antsim.folder]
    top = antsim.samples.parents[2]
    output = subprocess.check_output(command, cwd=top, text=True, timeout=600)
    name = benchmark.split()[0]
    tables = json.loads((antsim.folder / f"{name}.json").read_text())
    assert tables
    assert all(rows and title in output for title, rows in tables.items())
    assert output.strip() == (antsim.folder / f"{name}.md").read_text().strip()
