# SPDX-License-Identifier: GPL-2.0-or-later
"""The command line."""

import argparse
import signal
import sys
from pathlib import Path

from tools.lab import bench, demo, kept, upgrade
from tools.lab.bench.harness import positive
from tools.lab.sandbox import LabError


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python3 -m tools.lab",
        description="Run networks of real FRR routers in namespaces. Needs root.",
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    which = argparse.ArgumentParser(add_help=False)
    which.add_argument("--id", type=int, help="the network, if several are up")

    command = commands.add_parser(
        "demo", help="antd on fading radios, and on three uplinks"
    )
    command.add_argument(
        "--keep", action="store_true", help="leave the radios up, with a live map"
    )
    command.add_argument(
        "--seconds",
        type=positive,
        default=32,
        help="of traffic on the radios, and a quarter of it on the uplinks",
    )
    command.set_defaults(run=lambda args: demo.run(args.seconds, args.keep))

    command = commands.add_parser("vtysh", parents=[which], help="open a router's CLI")
    command.add_argument("router")
    command.add_argument("options", nargs=argparse.REMAINDER)
    command.set_defaults(
        run=lambda args: kept.execute(
            args.id, args.router, ["vtysh", "-N", args.router, *args.options]
        )
    )

    command = commands.add_parser("exec", parents=[which], help="run on a kept node")
    command.add_argument("node")
    command.add_argument("words", nargs=argparse.REMAINDER, help="default: a shell")
    command.set_defaults(
        run=lambda args: kept.execute(args.id, args.node, args.words or ["bash"])
    )

    command = commands.add_parser("down", parents=[which], help="remove a kept network")
    command.set_defaults(run=lambda args: kept.down(args.id))

    command = commands.add_parser("upgrade", help="check a rolling upgrade")
    command.add_argument("earlier", type=Path, help="the root of the earlier build")
    command.add_argument("--logs", type=Path, help="save the daemons' logs here")
    command.set_defaults(run=lambda args: upgrade.run(args.earlier, args.logs))

    bench.add_commands(
        commands.add_parser("bench", help="antd beside ospfd, Babel and fixed weights")
    )
    return parser


def main() -> int:
    args = _parser().parse_args()
    for each in signal.SIGINT, signal.SIGTERM:
        signal.signal(each, signal.default_int_handler)
    sys.stdout.reconfigure(line_buffering=True)  # type: ignore[attr-defined]
    try:
        args.run(args)
    except (LabError, OSError) as error:
        print(f"lab: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("\nlab: interrupted; the network has been removed", file=sys.stderr)
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
