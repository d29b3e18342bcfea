# SPDX-License-Identifier: GPL-2.0-or-later
"""How long a broken path stays broken, with local repair and without."""

import math
import random
import statistics
from dataclasses import dataclass
from typing import Iterator, Sequence

from tools.simbench import plots
from tools.simbench.antsim import Json, flags
from tools.simbench.bench import Bench, scenario

PACKETS_PER_SECOND = 5000
PACKET_BYTES = 100
SETTLED = 8.0
MOVING_SECONDS = 120
STEP = 0.1
ROW = 0.05

Link = tuple[str, str, float]


@dataclass
class Trial:
    """One flow from p0 to the path's last router, and the breaks to time."""

    routers: int
    links: list[Link]
    changes: list[str]
    breaks: dict[float, float]  # time: how far along the path, from 0 to 1
    duration: float


@dataclass
class Outage:
    place: float
    milliseconds: float


Pair = tuple[Outage, Outage]  # with local repair, and without


def _bypass(shape: str, routers: int) -> Iterator[Link]:
    """Bypasses are slower than the path, so no split uses one before the break."""
    for i in range(routers - 1):
        if shape == "relay":
            yield from ((f"p{i}", f"b{i}", 0.003), (f"b{i}", f"p{i + 1}", 0.003))
        else:
            yield (f"b{i}", f"b{i + 1}", 0.003)
    if shape == "ladder":
        yield from ((f"p{i}", f"b{i}", 0.003) for i in range(routers))


def _fixed(shape: str, routers: int) -> Iterator[Trial]:
    path = [(f"p{i}", f"p{i + 1}", 0.002) for i in range(routers - 1)]
    for index, (near, far, _) in enumerate(path):
        yield Trial(
            routers,
            path + list(_bypass(shape, routers)),
            [f"{SETTLED} link {near} {far} down"],
            {SETTLED: index / (routers - 2)},
            SETTLED + 3,
        )


def _moving(routers: int, seed: int) -> Trial:
    """Three rows of radios, each circling its own post, with a range of 1.5 posts."""
    chance = random.Random(seed)
    orbits = {
        f"{row}{i}": (
            complex(i, y),
            chance.uniform(0, math.tau),
            chance.uniform(-0.1, 0.1),
        )
        for row, y in (("p", 0), ("a", 0.7), ("b", -0.7))
        for i in range(routers)
    }

    def place(name: str, time: float) -> complex:
        post, phase, speed = orbits[name]
        angle = phase + speed * time
        return post + 0.35 * complex(math.cos(angle), math.sin(angle))

    trial = Trial(routers, [], [], {}, MOVING_SECONDS)
    for a, b in ((a, b) for a in orbits for b in orbits if a < b):
        if abs(orbits[a][0] - orbits[b][0]) > 1.5:
            continue
        trial.links.append((a, b, 0.002))
        was_near = True
        for time in (round(STEP * i, 3) for i in range(int(MOVING_SECONDS / STEP))):
            near = abs(place(a, time) - place(b, time)) <= 1.5
            if near != was_near:
                trial.changes.append(f"{time} link {a} {b} {'up' if near else 'down'}")
            if was_near and not near and time >= SETTLED:
                trial.breaks[time] = place(a, time).real / (routers - 1)
            was_near = near
    return trial


def _outages(bench: Bench, trial: Trial, routing: list[str]) -> dict[float, Outage]:
    """An outage lasts as long as the flow took to send the packets that it lost."""
    store = bench.antsim.store
    rate = PACKETS_PER_SECOND * PACKET_BYTES * 8
    run = bench.antsim.run(
        flags(
            topology=store("".join(f"{a} {b} 100e6 {d}\n" for a, b, d in trial.links)),
            demand=store(f"p0 p{trial.routers - 1} {rate}\n"),
            scenario=store(scenario(trial.changes)),
            flows=1,
            packet_size=PACKET_BYTES,
            duration=trial.duration,
            interval=ROW,
        )
        + routing
    )
    lost = run.series["packetsLost"]
    outages = {}
    for time, place in trial.breaks.items():
        start = end = round(time / ROW)
        while end < len(lost) and lost[end]:
            end += 1
        # A break that lost no packet was not on the path. A break during an outage did not cause
        # it.
        if end > start and not lost[start - 1]:
            milliseconds = 1e3 * sum(lost[start:end]) / PACKETS_PER_SECOND
            outages[time] = Outage(place, milliseconds)
    return outages


def _repairable(bench: Bench, trial: Trial) -> list[dict[float, Outage]]:
    """With local repair and without. Breaks that cut the network in two are left out."""
    ideal = _outages(bench, trial, flags(algorithm="shortest-delay"))
    cuts = {time for time, outage in ideal.items() if outage.milliseconds > 1e3 * ROW}
    return [
        {
            time: outage
            for time, outage in _outages(bench, trial, flags(set=setting)).items()
            if time not in cuts
        }
        for setting in ({"local-repair": "on"}, {"local-repair": "off"})
    ]


def _measure(bench: Bench, trials: Sequence[Trial]) -> list[Pair]:
    """The two runs can take different paths, so only the breaks that hit both are compared."""
    results = bench.antsim.map(lambda trial: _repairable(bench, trial), trials)
    return [(on[time], off[time]) for on, off in results for time in on if time in off]


def _mean(outages: Sequence[Outage], third: int = -1) -> float:
    times = [
        outage.milliseconds
        for outage in outages
        if third in (-1, min(2, max(0, int(3 * outage.place))))
    ]
    return statistics.fmean(times) if times else math.nan


def _row(on: Sequence[Outage], off: Sequence[Outage]) -> Json:
    def thirds(outages: Sequence[Outage]) -> str:
        return " / ".join(f"{_mean(outages, third):.1f}" for third in range(3))

    return {
        "Breaks": len(on),
        "Local repair": _mean(on),
        "First / middle / last third": thirds(on),
        "Without": _mean(off),
        "Its thirds": thirds(off),
        "Times as fast": _mean(off) / _mean(on),
        "Longest, with / without": " / ".join(
            f"{max(o.milliseconds for o in outages):.0f}" for outages in (on, off)
        ),
    }


def _trials(bench: Bench, shape: str, routers: int) -> list[Trial]:
    if shape == "moving":
        return [_moving(routers, seed) for seed in range(1 if bench.quick else 12)]
    return list(_fixed(shape, routers))


def _panel(title: str, pairs: Sequence[Pair]) -> plots.Panel:
    lines = {
        name: ([o.place for o in outages], [o.milliseconds for o in outages])
        for name, outages in zip(("local repair", "without"), zip(*pairs))
    }
    return plots.Panel(title, "place of the break along the path", lines)


def main(bench: Bench) -> None:
    rows, panels = [], []
    for shape in ("relay", "ladder", "moving"):
        for routers in (10,) if bench.quick else (10, 15, 20):
            pairs = _measure(bench, _trials(bench, shape, routers))
            rows.append(
                {"Network": shape, "Routers on the path": routers} | _row(*zip(*pairs))
            )
        if shape != "moving":
            panels.append(_panel(f"Outage, ms: {shape}, {routers} routers", pairs))
    bench.table("Mean outage after carrier loss, ms", rows)
    plots.lines(bench.plot_path(), panels)
