# SPDX-License-Identifier: GPL-2.0-or-later
"""Networks that `demo --keep` left up: finding, entering and removing them."""

import os
import signal
from pathlib import Path

from tools.lab.sandbox import BUILD, LabError, Sandbox, entry_command, wait_for

RECORDS = BUILD / "lab"


def _identity(pid: int) -> str | None:
    """What tells a live process from an earlier one with the same id."""
    try:
        fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except (FileNotFoundError, ProcessLookupError):
        return None
    boot = Path("/proc/sys/kernel/random/boot_id").read_text()
    return None if fields[0] == "Z" else boot + fields[19]


def keep(sandbox: Sandbox) -> None:
    RECORDS.mkdir(exist_ok=True)
    (RECORDS / f"{sandbox.pid}.kept").write_text(str(_identity(sandbox.pid)))
    sandbox.keep()


def _find(wanted: int | None) -> int:
    live = []
    for record in RECORDS.glob("*.kept"):
        if record.read_text() == _identity(int(record.stem)):
            live.append(int(record.stem))
        else:
            record.unlink()
    matching = [pid for pid in live if wanted in (None, pid)]
    if not live:
        raise LabError("no network is up: start one with `demo --keep`")
    if len(matching) != 1:
        raise LabError(f"choose a network with --id; these are up: {sorted(live)}")
    return matching[0]


def execute(wanted: int | None, node: str, command: list[str]) -> None:
    """Replace this process with a command on one node."""
    pid = _find(wanted)
    nodes = sorted(os.listdir(f"/proc/{pid}/root/run/netns"))
    if node not in nodes:
        raise LabError(f"there is no {node}; the nodes are {' '.join(nodes)}")
    os.execvp("nsenter", [*entry_command(pid), "ip", "netns", "exec", node, *command])


def down(wanted: int | None) -> None:
    pid = _find(wanted)
    os.kill(pid, signal.SIGKILL)
    wait_for(lambda: _identity(pid) is None, 10, "the network to end")
    (RECORDS / f"{pid}.kept").unlink()
    print(f"Network {pid} is down.")
