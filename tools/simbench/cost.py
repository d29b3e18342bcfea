# SPDX-License-Identifier: GPL-2.0-or-later
"""What the engine and the simulator cost: speed on one core, and growth with the network."""

import statistics

from tools.simbench import plots
from tools.simbench.antsim import Json, flags
from tools.simbench.bench import Bench

ANT_HOPS = ("antsForwarded", "antsArrived", "antsReturned")
SCALE_SECONDS = 20


def _ant_speed(bench: Bench, algorithm: str, authenticate: bool) -> Json:
    """The whole process is timed, the simulator's share too, so the engine is faster still."""
    words = bench.backbone().flags(1000) + flags(
        algorithm=algorithm,
        offered=1,
        duration=0.5 if bench.quick else 4,
        set={"ant-interval": 1, "control-share": 100, "max-packet-rate": 10000000},
    )
    run = bench.antsim.run(words + ["--authenticate"] * authenticate, fresh=True)
    hops = sum(run.summary["engine"][key] for key in ANT_HOPS)
    return {
        "Algorithm": algorithm,
        "Authentication": "on" if authenticate else "off",
        "Ant hops a second": hops / run.cpu_seconds,
        "Met": hops / run.cpu_seconds >= (100e3 if authenticate else 200e3),
    }


def _packet_speed(bench: Bench, algorithm: str, capacity: float) -> Json:
    words = bench.backbone().flags(capacity) + flags(
        algorithm=algorithm, load=0.9, duration=10 if bench.quick else 60
    )
    run = bench.antsim.run(words, fresh=True)
    return {
        "Algorithm": algorithm,
        "Links, Mbit/s": capacity,
        "Million packet-hops a second": run["packetHops"] / run.cpu_seconds / 1e6,
    }


def speed(bench: Bench) -> None:
    default = bench.default_algorithm()
    bench.table(
        "The engine on one core, decoding and encoding included",
        [
            _ant_speed(bench, a, auth)
            for a in (default, "abira")
            for auth in (False, True)
        ],
    )
    bench.table(
        "The simulator on one core, at 90% load",
        [
            _packet_speed(bench, a, mbit)
            for a in ("ecmp-hops", default)
            for mbit in (6, 30)
        ],
    )


def _sizes(bench: Bench) -> tuple[int, ...]:
    return (25, 50) if bench.quick else (100, 300, 1000)


def _cold_start(routers: int) -> list[str]:
    return flags(
        topology=f"random:{routers},degree=4",
        capacity=100,
        offered=routers / 2,
        duration=SCALE_SECONDS,
        interval=0.25,
    )


def _size(bench: Bench, routers: int) -> Json:
    run = bench.antsim.run(_cold_start(routers))
    rows = list(zip(run.series["seconds"], run.series["packetsLost"]))
    last_loss = max((seconds for seconds, lost in rows if lost), default=0.0)
    start_up = statistics.fmean(run.series["controlBitsPerSecond"][:20]) / (
        2 * run["links"]
    )
    memory = run.summary["engine"]["memoryBytes"] / routers
    cpu = run.cpu_seconds / SCALE_SECONDS / routers
    return {
        "Routers": routers,
        "Last loss, s": last_loss,
        "Loops": run.summary["loops"],
        "Control, % of busiest link": run["controlLinkMaxPercent"],
        "In the first 5 s, % of mean link": 100 * start_up / 100e6,
        "KiB a router": memory / 1024,
        "Bytes a destination": memory / routers,
        "Bytes sent for each": run.summary["engine"]["bytesSent"] / routers**2,
        "Installs for each": run.summary["engine"]["installs"] / routers**2,
        "CPU µs/s a router": 1e6 * cpu,
        "CPU µs/s a destination": 1e6 * cpu / routers,
    }


def scale(bench: Bench) -> None:
    sizes = _sizes(bench)
    rows = [_size(bench, routers) for routers in sizes]
    bench.table("Random networks of 100 Mbit/s links, for 20 s from a cold start", rows)
    panels = [
        plots.Panel(title, "routers", {"antd": (sizes, [row[title] for row in rows])})
        for title in ("KiB a router", "CPU µs/s a router")
    ]
    plots.lines(bench.plot_path(), panels)


def work(bench: Bench) -> None:
    def row(routers: int) -> Json:
        each = bench.antsim.instructions(_cold_start(routers)) / SCALE_SECONDS / routers
        return {
            "Routers": routers,
            "Million a second for each router": each / 1e6,
            "A second for each router and destination": each / routers,
        }

    bench.table("Instructions in the same runs", bench.antsim.map(row, _sizes(bench)))
