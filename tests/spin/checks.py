# SPDX-License-Identifier: GPL-2.0-or-later
"""Usage: python3 -m tests.spin.checks [NAME...]    (by default, every check)"""

# The rules that a check without_RULE takes out, and the fault that Spin must then find:
# safe_hops (loop): Use only neighbours with a lower label. Rule L1.
# falling_labels (loop): Keep the label when the route is lost. Rule L2.
# wait_for_kernel (loop): Stay above a hop until the kernel has dropped it. Rule L3.
# wait_for_lost_hop (loop): Hold the label still while the kernel has a lost neighbour's hop.
#     Rule L3.
# quiet_time (loop): After a restart, wait until no neighbour relies on the old label. Rule R1.
# passing_on (black hole): Pass a request on to the hops that are in its way. Rule Q3.
# renewal (black hole): Ask for a new seqno when ranks run out. Rule Q4.
# wait_for_better_hop (endless repair): Take no new number over a poor hop while a better one is not
#     yet feasible. Rule L5.
# clearance (loop): Without labels, route only once cleared, or after the wait. Rule R1.
# saved_labels (loop): Keep the labels over a plain stop. Rule R5.
# frozen_hops (loop): Take no path into use that crosses a graceful restart. Rule F2.
# freeze_acks (loop): Begin a graceful restart only when every router upstream is frozen. Rule R6.
# former_hops (loop): A resuming router may take only the frozen hops that it had. Rule F2.
# wait_for_hops (loop): Move a prefix only after the new hops have. Rule A4.
# flush (loop): Report a move only once the kernel has made it. Rule A3.
# behind_hops (loop): Add no hop that has yet to move. Rule A5.
# one_move (loop): Drop a route that is two moves behind. Rule A7.
# gaps (loop): While on the old route, report no place in a log at which a claim has been replaced.
#     Rule A9.
# channel (black hole): Deliver adverts reliably and in order. Rule U1.
# numbers (updates skipped): Apply only the next update. Rule U1.
# retransmission (updates lost): Send again after a time-out. Rule U4.

import shutil
import sys
import tempfile

from tests.spin.models import channel, moves, restarts, trails, verify

# For each rule: what breaks without it, and a case that shows it.
RULES = {
    "safe_hops": ("loop_free", "line", dict(breaks=1)),
    "falling_labels": ("loop_free", "kite", dict(breaks=1)),
    "wait_for_kernel": ("loop_free", "square", dict(wishes=1, shifts=2)),
    "wait_for_lost_hop": (
        "loop_free",
        "square",
        dict(breaks=1, mends=1, wishes=1, shifts=1, victims=0b100),
    ),
    "quiet_time": ("loop_free", "square", dict(restarts=1, mends=1, victims=0b10)),
    "passing_on": ("routes_right", "square", dict(breaks=1)),
    "renewal": ("routes_right", "square", dict(breaks=1, rank_step=1)),
    "wait_for_better_hop": ("few_renewals", "triangle", dict(doubts=1, local_repair=0)),
}

# Even without the channel there must be no loop, though routes may stay wrong.
RAW = dict(raw_adverts=1, loops_only=1)

QUICK = {
    "channel": channel(),
    "triangle-flap": trails("triangle", breaks=1, mends=1, wishes=1, shifts=1),
    "square-drain": trails("square", breaks=1, doubts=1, local_repair=0),
    "diamond-loss": trails("diamond", breaks=1, mishaps=1),
    "move": moves("triangle", "01"),
    "without_wait_for_hops": moves("line", "01", "wait_for_hops", "loop_free"),
    "without_flush": moves("line", "01", "flush", "loop_free"),
    "without_behind_hops": moves("triangle", "01", "behind_hops", "loop_free"),
    "without_one_move": moves("line", "010", "one_move", "loop_free"),
    "without_gaps": moves("triangle", "011", "gaps", "loop_free"),
    "overlap": restarts("kite", crashes=1, graces=1),
    "without_clearance": restarts("kite", "clearance", "loop_free", crashes=1),
    "without_saved_labels": restarts("kite", "saved_labels", "loop_free", stops=1),
    "without_frozen_hops": restarts(
        "kite", "frozen_hops", "loop_free", crashes=1, graces=1
    ),
    "without_freeze_acks": restarts(
        "kite", "freeze_acks", "loop_free", crashes=1, graces=1
    ),
    "without_numbers": channel("numbers", "in_order"),
    "without_retransmission": channel("retransmission", "complete"),
    "without_channel": trails(
        "square", violates="routes_right", breaks=1, mishaps=1, raw_adverts=1
    ),
    **{
        f"without_{rule}": trails(network, rule, violates, **bounds)
        for rule, (violates, network, bounds) in RULES.items()
    },
}

LARGE = {
    "triangle-flaps": dict(breaks=2, mends=1, wishes=1, shifts=1, mishaps=1),
    "triangle-faults": dict(breaks=1, doubts=1, refusals=1, early_timers=1, mishaps=1),
    "triangle-reversals": dict(wishes=3, shifts=3, refusals=1, mishaps=1),
    "triangle-restarts": dict(restarts=1, mends=2, rank_step=1),
    "triangle-raw": dict(breaks=1, wishes=1, shifts=1, mishaps=2, **RAW),
    "square-faults": dict(doubts=1, early_timers=1, mishaps=1),
    "square-reversals": dict(wishes=2, shifts=2, mishaps=1),
    "square-losses": dict(breaks=1, mishaps=2),
    "tail-partition": dict(breaks=2),
    "diamond-start": dict(cold=1, mishaps=1, **RAW),
    "pentagon-loss": dict(breaks=1, mishaps=1),
    "pentagon-drain": dict(doubts=1, early_timers=1),
}

FULL = {
    "moves-back": moves("triangle", "010"),
    "moves-twice-alike": moves("triangle", "011"),
    "moves-by-one": moves("line", "010", one_origin=True),
    "moves-to-and-fro": moves("line", "0101"),
    "overlaps": restarts("kite", crashes=2, stops=1, graces=2),
    "overlaps-ring": restarts("tailed-square", crashes=1, graces=2),
    "without_former_hops": restarts(
        "tailed-square", "former_hops", "loop_free", crashes=1, graces=2
    ),
    **{
        f"with_{rule}": trails(network, large=network == "kite", **bounds)
        for rule, (_, network, bounds) in RULES.items()
    },
    **{
        name: trails(name.split("-")[0], large=True, **bounds)
        for name, bounds in LARGE.items()
    },
}


def main(names):
    checks = {**QUICK, **FULL}
    unknown = [name for name in names if name not in checks]
    if unknown:
        sys.exit(f"no check '{unknown[0]}'; there are: {' '.join(checks)}")
    failures = 0
    for name in names or checks:
        folder = tempfile.mkdtemp(prefix="antd-spin-")
        result = verify(checks[name], folder)
        verdict = f"violates {result.violated}" if result.violated else "holds"
        if result.violated == checks[name].violates:
            shutil.rmtree(folder)
        else:
            failures += 1
            verdict += f": FAILED, see {folder}"
        print(f"{name:30}{result.states:>11,} states  {verdict}", flush=True)
    print(f"{len(names or checks) - failures} passed, {failures} failed")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
