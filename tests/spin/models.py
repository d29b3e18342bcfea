# SPDX-License-Identifier: GPL-2.0-or-later
"""Sets the bounds of a Promela model, and runs Spin on it."""

import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

# Router 0 is the destination.
NETWORKS = {
    "line": "01 12",
    "triangle": "01 02 12",
    "kite": "01 12 13 23",
    "tail": "01 02 12 23",
    "square": "01 12 23 30",
    "diamond": "01 02 12 13 23",
    "tailed-square": "01 12 23 34 41",
    "pentagon": "01 12 23 34 40",
}

DEFAULTS = {
    # How often each fault may strike in one run.
    "breaks": 0,  # a session ends; its ends notice one after the other
    "mends": 0,  # a new session begins
    "doubts": 0,  # a neighbour turns suspect, or its link drains
    "wishes": 0,  # the colony asks for an unsafe neighbour
    "shifts": 0,  # the colony picks other usable hops
    "refusals": 0,  # an install fails, having done any part of its work
    "early_timers": 0,  # a repair or a request times out while messages are under way
    "restarts": 0,  # a router forgets everything
    "mishaps": 0,  # a request is lost or overtaken
    "victims": 0b11111,  # the routers that may restart, or be first to lose a session
    "raw_adverts": 0,  # mishaps strike adverts too, as if there were no channel
    "loops_only": 0,
    "cold": 0,  # start without routes
    "local_repair": 1,
    "rank_step": 2,  # small, so that ranks do run out
    "rounds": 2,
}


@dataclass
class Check:
    model: str
    defines: dict
    violates: str = ""  # the assertion that must fail, if a rule is taken out
    large: bool = False  # worth the time that it takes to optimise the verifier


@dataclass
class Result:
    violated: str
    states: int


def for_each(items):
    return " ".join(f"option({item})" for item in items)


def wiring(network):
    links = [(int(a), int(b)) for a, b in NETWORKS[network].split()]
    pairs = links + [(b, a) for a, b in links]
    routers = range(max(map(max, links)) + 1)
    index = " + ".join(
        f"((from) == {a} && (to) == {b}) * {i}" for i, (a, b) in enumerate(pairs)
    )
    return {
        "ROUTERS": len(routers),
        "LINKS": len(links),
        "CHANNEL(from, to)": f"channel[{index}]",
        "EACH_PAIR(option)": for_each(f"{a}, {b}" for a, b in pairs),
        "EACH_ROUTER(option)": for_each(routers),
        # The preprocessor does not expand a macro inside itself.
        "ALL_ROUTERS(option)": for_each(routers),
    }


def capitals(without, bounds):
    taken_out = {f"without_{without}": 1} if without else {}
    return {name.upper(): value for name, value in {**bounds, **taken_out}.items()}


def trails(network, without=None, violates="", large=False, **bounds):
    defines = {**wiring(network), **capitals(without, {**DEFAULTS, **bounds})}
    return Check("trails.pml", defines, violates, large)


def restarts(
    network: str, without: str | None = None, violates: str = "", **bounds: int
) -> Check:
    bounds = {"crashes": 0, "stops": 0, "graces": 0, **bounds}
    defines = {**wiring(network), **capitals(without, bounds)}
    return Check("restarts.pml", defines, violates, large=not without)


def moves(
    network: str,
    dests: str,
    without: str | None = None,
    violates: str = "",
    one_origin: bool = False,
) -> Check:
    """`dests` has a digit for each turn: the destination, 0 or 1, that it assigns."""

    def by_turn(values: list[int]) -> str:
        terms = (f"((t) == {turn}) * {x}" for turn, x in enumerate(values, 1))
        return f"({' + '.join(terms)})"

    after = [len(dests[:turn].rstrip(dest)) for turn, dest in enumerate(dests)]
    defines = {
        **wiring(network),
        **capitals(without, {"turns": len(dests)}),
        "DEST(t)": by_turn([int(dest) for dest in dests]),
        "AFTER(t)": by_turn(after),
        "ASSIGNER(d)": 0 if one_origin else "(d)",
        "ORIGIN(t)": "ASSIGNER(DEST(t))",
    }
    return Check("moves.pml", defines, violates, large=not without)


def channel(without=None, violates=""):
    return Check("channel.pml", capitals(without, {}), violates)


def run(command, folder):
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if result.returncode:
        raise RuntimeError(f"{command[0]} failed:\n{result.stdout}{result.stderr}")
    return result.stdout


def read_report(report):
    fault = re.search(r"^pan:1: (?:assertion violated )?\W*(\w+)", report, re.M)
    whole = "errors: 0" in report and not re.search("not completed|too small", report)
    if not fault and not whole:
        raise RuntimeError(f"the search was cut short:\n{report}")
    return Result(
        fault[1] if fault else "",
        int(float(re.search(r"(\S+) states, stored", report)[1])),
    )


def verify(check, folder):
    """Searches every state. A counterexample stays in `folder`, for `./pan -r -S`."""
    for model in Path(__file__).parent.glob("*.pml"):
        shutil.copy(model, folder)
    lines = [f"#define {name} {value}\n" for name, value in check.defines.items()]
    Path(folder, "bounds.pml").write_text("".join(lines))
    run(["spin", "-a", check.model], folder)
    flags = ["-O1"] if check.large else ["-O0"]
    flags += ["-w", "-DNOREDUCE", "-DNOFAIR", "-DMEMLIM=8192"]
    run(["cc", *flags, "-o", "pan", "pan.c"], folder)
    options = ["-a", "-n", "-m20000", "-w24" if check.large else "-w18"]
    return read_report(run(["./pan", *options], folder))
