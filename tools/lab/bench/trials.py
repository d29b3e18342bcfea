# SPDX-License-Identifier: GPL-2.0-or-later
"""Benchmarks on networks drawn at random: each run under each peer, many side by side."""

import argparse
import math
import multiprocessing
import os
import time
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from multiprocessing.connection import Connection
from multiprocessing.synchronize import Barrier
from pathlib import Path
from random import Random
from threading import BrokenBarrierError
from typing import Callable, Mapping, Sequence

from tools.lab.bench.harness import Bench, Figures, markdown, names_among, number
from tools.lab.bench.harness import add_daemons_option, positive, spread
from tools.lab.bird import BIRD
from tools.lab.network import Network, built
from tools.lab.observe import MachineUse
from tools.lab.protocols import PROTOCOLS, TUNED_OSPF, ospf_with_bfd
from tools.lab.sandbox import LabError
from tools.lab.topology import Topology

PEERS = "antd", "weights", "ospfd"
WITH_BIRD = *PEERS, "bird"  # where loss or delay could tell it something
PER_PACKET = "per-packet"  # as a peer, antd in that mode
SHAPED = "shape"  # and with `ant-routing shape` on every link
BONDED_AND_SHAPED = "per-packet+shape"
SETTLING_SECONDS = 3
# Traffic is judged from WARM to END seconds after its start.
WARM, END = 10, 25
SHORTFALL = "packets that the generator itself missed, %"
BUSY = "load on the machine's processors, %"
# A run that exceeds these limits measures the machine more than it measures the routing.
LIMITS = {SHORTFALL: 1, BUSY: 90}

# BFD runs in echo mode, because echoes also test the neighbour's forwarding path.
OSPF_WITH_BFD = ospf_with_bfd("echo-mode", "echo transmit-interval 100")

ByInterface = Mapping[str, Mapping[str, float]]  # by router, then by interface
Results = dict[str, list[Figures]]  # by peer, then by run


@dataclass(frozen=True)
class Trial:
    """One drawn network. The operator knows its rates and delays, and none of its faults."""

    description: str
    topology: Topology
    measure: Callable[[Network], Figures]
    weights: ByInterface  # of hand-set routes towards the far host
    ospf_uses: Mapping[str, Sequence[str]]  # these interfaces of a router cost least
    bfd: bool = False
    prepare: Callable[[Network], None] = lambda network: None
    # OSPF costs by router and interface, for networks in which `ospf_uses` is too coarse.
    ospf_costs: Mapping[str, Mapping[str, int]] = field(default_factory=dict)
    # Starts the named peer, where the usual set-up does not fit.
    start: Callable[[Network, str], None] | None = None


def add_options(
    parser: argparse.ArgumentParser, jobs_per_core: float, cases: Sequence[str] = ()
) -> None:
    add = parser.add_argument
    add_daemons_option(parser, PEERS)
    add("--runs", type=positive, default=5, help="networks to draw")
    add("--seed", type=int, default=1, help="of the draws")
    jobs = int(jobs_per_core * len(os.sched_getaffinity(0)))
    add("--jobs", type=positive, default=jobs, help="networks side by side")
    if cases:
        add(
            "--case",
            dest="cases",
            type=partial(names_among, cases),
            default=",".join(cases),
            help="which to run",
        )


def best_even_split(mbit: Mapping[str, float]) -> list[str]:
    """The interfaces over which equal-cost multipath carries most."""
    fastest = sorted(mbit, key=mbit.__getitem__, reverse=True)
    choices = (fastest[: count + 1] for count in range(len(fastest)))
    return max(choices, key=lambda used: len(used) * mbit[used[-1]])


def _start(network: Network, trial: Trial, peer: str, config: Sequence[str]) -> None:
    if trial.start:
        trial.start(network, peer)
        return
    if peer == "weights":
        network.raise_links()
        for name, weights in trial.weights.items():
            network.route_by_hand(name, weights)
        return
    if peer == "bird":
        network.start(BIRD)
        network.converge()
        return
    modes = peer.split("+")
    if {"antd", PER_PACKET, SHAPED}.issuperset(modes):
        peer, antd = "antd", PROTOCOLS["antd"].with_router_lines(config)
        if PER_PACKET in modes:
            antd = antd.with_router_lines(["load-sharing per-packet"])
        if trial.topology.ipv6:
            antd = antd.with_router_lines(["redistribute ipv6 connected"])
        if SHAPED in modes:
            antd = antd.with_interface_lines(["ant-routing shape"])
        network.start(antd)
    else:
        network.start(OSPF_WITH_BFD if trial.bfd else TUNED_OSPF)
        for name, used in trial.ospf_uses.items():
            for interface in network.routers[name].interfaces:
                cost = 10 if interface in used else 1000
                network.routers[name].set_ospf_cost(interface, cost)
        for name, costs in trial.ospf_costs.items():
            for interface, cost in costs.items():
                network.routers[name].set_ospf_cost(interface, cost)
    for name in trial.topology.uplinks:
        section = PROTOCOLS[peer].router_lines[0]
        network.routers[name].vtysh(
            "configure", section, "default-information originate"
        )
    network.converge()


def _work(
    bench: Bench,
    trial: Trial,
    peer: str,
    logs: Path | None,
    ready: Barrier,
    pipe: Connection,
) -> None:
    try:
        with built(trial.topology, logs) as network:
            trial.prepare(network)
            _start(network, trial, peer, bench.args.config)
            # Starting daemons takes all the processor, so nobody measures meanwhile.
            ready.wait()
            time.sleep(SETTLING_SECONDS)
            machine = MachineUse()
            pipe.send({**trial.measure(network), BUSY: machine.percent()})
    except (LabError, OSError) as error:
        pipe.send(LabError(f"{peer} on {trial.description}: {error}"))
    except (BrokenBarrierError, KeyboardInterrupt):
        pass
    finally:
        ready.abort()


def _side_by_side(
    bench: Bench, jobs: Sequence[tuple[Trial, str, Path | None]]
) -> list[Figures]:
    """Runs the jobs in processes, because threads would hold up one another's traffic."""
    context = multiprocessing.get_context("fork")
    ready = context.Barrier(len(jobs))
    workers, pipes = [], []
    for job in jobs:
        reader, writer = context.Pipe(duplex=False)
        workers.append(
            context.Process(
                target=_work, args=(bench, *job, ready, writer), daemon=True
            )
        )
        workers[-1].start()
        writer.close()
        pipes.append(reader)
    answers = []
    for worker, pipe in zip(workers, pipes):
        with suppress(EOFError):
            answers.append(pipe.recv())
        worker.join()
    for answer in answers:
        if isinstance(answer, LabError):
            raise answer
    if len(answers) < len(jobs):
        raise LabError("a run ended without a result")
    return answers


def report(results: Results) -> None:
    rows = [["median (range)", *results]]
    every = [run for runs in results.values() for run in runs]
    for label in dict.fromkeys(key for run in every for key in run):
        cells = (
            spread([run[label] for run in runs if label in run])
            for runs in results.values()
        )
        rows.append([label, *cells])
    print(f"\n{markdown(rows)}")
    if any(run.get(key, 0) > most for run in every for key, most in LIMITS.items()):
        print("\nThe machine was too busy: run again with fewer --jobs.")


def run(
    bench: Bench, name: str, title: str, draw: Callable[[Random, int], Trial]
) -> Results:
    """`draw` gets the run's own generator and its number, from 0."""
    args = bench.args
    print(f"\n{title}")
    if "bird" in args.daemons:
        BIRD.prepare()
    jobs = []
    for index in range(args.runs):
        trial = draw(Random(f"{name} {args.seed} {index}"), index)
        print(f"  run {index + 1}: {trial.description}")
        for peer in args.daemons:
            logs = args.logs and args.logs / f"{name}-{index + 1}-{peer}"
            jobs.append((trial, peer, logs))
    results: Results = {peer: [] for peer in args.daemons}
    size = math.ceil(len(jobs) / math.ceil(len(jobs) / args.jobs))
    for start in range(0, len(jobs), size):
        batch = jobs[start : start + size]
        for (_, peer, _), figures in zip(batch, _side_by_side(bench, batch)):
            results[peer].append(figures)
            shown = ", ".join(map(number, figures.values()))
            bench.trace(f"run {len(results[peer])}, {peer}: {shown}")
    return results
