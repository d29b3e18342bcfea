# SPDX-License-Identifier: GPL-2.0-or-later
"""The command line."""

import argparse
import os
import sys
from pathlib import Path
from typing import Callable

from tools.simbench import (
    algorithms,
    constants,
    cost,
    figures,
    odd_links,
    people,
    plots,
    repair,
    thesis,
    transients,
    unequal,
)
from tools.simbench.antsim import Antsim, BenchError, read_series
from tools.simbench.bench import Bench

BUILD = Path(os.environ.get("ANTD_BUILD", Path(__file__).parents[2] / "build"))

BENCHMARKS: dict[str, tuple[str, Callable[[Bench, argparse.Namespace], None]]] = {
    "figures": (
        "the default algorithm beside baselines",
        lambda bench, args: figures.main(bench, args.only),
    ),
    "thesis": (
        "the Abira thesis's three scenarios",
        lambda bench, args: thesis.main(_study(bench, args)),
    ),
    "open-problems": (
        "a bounded penalty, an adaptive ant rate and a particle swarm",
        lambda bench, args: thesis.open_problems(_study(bench, args)),
    ),
    "repair": ("outages with and without local repair", lambda b, _: repair.main(b)),
    "algorithms": ("all algorithms compared", lambda b, _: algorithms.main(b)),
    "unequal": ("networks with unequal link rates", lambda b, _: unequal.main(b)),
    "odd-links": (
        "hidden bottlenecks, lossy and fading links, uplinks",
        lambda bench, args: odd_links.main(bench, args.only),
    ),
    "people": (
        "downloads, video and calls, beside tuned OSPF",
        lambda bench, args: people.main(bench, args.only),
    ),
    "transients": (
        "a line's return, rare bursts, and the first seconds from cold",
        lambda bench, args: transients.main(bench, args.only),
    ),
    "constants": (
        "each constant of the estimator and the allocator changed by a quarter",
        lambda bench, _: constants.main(bench, BUILD),
    ),
    "speed": ("ant hops and packet-hops a second", lambda b, _: cost.speed(b)),
    "scale": ("100 to 1,000 routers", lambda b, _: cost.scale(b)),
    "work": ("the same, counted in instructions", lambda b, _: cost.work(b)),
}


def _study(bench: Bench, args: argparse.Namespace) -> thesis.Study:
    return thesis.Study.of(bench, args.topology, args.seeds, args.length)


def _positive(text: str) -> int:
    if not text.isdigit() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text} is not a whole number above 0")
    return int(text)


def _common_options() -> argparse.ArgumentParser:
    common = argparse.ArgumentParser(add_help=False)
    add = common.add_argument
    add(
        "--topologies",
        type=Path,
        metavar="FOLDER",
        help="holds nttnet.edges and the Topology Zoo's files (default: generated networks only)",
    )
    add("--quick", action="store_true", help="fewer and shorter runs")
    add(
        "--set", action="append", default=[], metavar="NAME=VALUE", help="for every run"
    )
    add("--jobs", type=_positive, default=os.cpu_count(), help="runs at a time")
    add("--antsim", type=Path, default=BUILD / "antsim", help="the program")
    add(
        "--out",
        type=Path,
        default=BUILD / "simbench",
        help="for tables, JSON and plots",
    )
    return common


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python3 -m tools.simbench", description="Benchmarks that run in antsim."
    )
    parser.set_defaults(algorithm=None)
    commands = parser.add_subparsers(required=True, metavar="COMMAND", dest="command")
    made = {
        name: commands.add_parser(name, help=summary, parents=[_common_options()])
        for name, (summary, _) in BENCHMARKS.items()
    }
    made["figures"].add_argument("--only", nargs="+", choices=figures.PARTS)
    parts = [*odd_links.PARTS, odd_links.LOSSY]
    made["odd-links"].add_argument("--only", nargs="+", choices=parts)
    made["people"].add_argument("--only", nargs="+", choices=people.NETWORKS)
    made["transients"].add_argument("--only", nargs="+", choices=transients.PARTS)
    for name in ("unequal", "odd-links", "people", "transients"):
        made[name].add_argument("--algorithm", help="instead of the default")
    for name in ("thesis", "open-problems"):
        made[name].add_argument("--topology", help="instead of the NTT backbone")
        made[name].add_argument("--seeds", type=_positive, help="default: 10")
        made[name].add_argument(
            "--length",
            type=_positive,
            metavar="PERCENT",
            help="shrinks the timeline and the sessions",
        )
    plot = commands.add_parser("plot", help='draw the files of "antsim run --series"')
    plot.add_argument("series", type=Path, nargs="+")
    plot.add_argument("--out", type=Path, default=Path("series.png"))
    return parser


def _plot(files: list[Path], out: Path) -> None:
    runs = {str(file): read_series(file) for file in files}
    panels = [
        plots.Panel(
            key, "seconds", {n: (s["seconds"], s[key]) for n, s in runs.items()}
        )
        for key in (
            "throughputMbit",
            "lossPercent",
            "delayMeanMs",
            "delayP90Ms",
            "pathChangePercentPerSecond",
            "controlBitsPerSecond",
        )
    ]
    plots.lines(out, panels)


def _benchmark(args: argparse.Namespace) -> None:
    if not args.antsim.is_file():
        raise BenchError(f"{args.antsim}: no such file; build it, or give --antsim")
    settings = [f"--set={setting}" for setting in args.set]
    settings += [f"--algorithm={args.algorithm}"] if args.algorithm else []
    antsim = Antsim(args.antsim.resolve(), args.out / "cache", args.jobs, settings)
    bench = Bench(antsim, args.command, args.out, args.quick, args.topologies)
    BENCHMARKS[args.command][1](bench, args)
    bench.save()
    print(f"Tables, JSON and plots are in {args.out}", file=sys.stderr)


def main() -> int:
    args = _parser().parse_args()
    try:
        if args.command == "plot":
            _plot(args.series, args.out)
        else:
            _benchmark(args)
    except (BenchError, OSError) as error:
        print(f"simbench: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
