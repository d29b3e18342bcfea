# SPDX-License-Identifier: GPL-2.0-or-later
"""Networks that `demo --keep` left up: finding, entering, watching and removing them."""

import os
import signal
import socket
import traceback
from functools import partial
from pathlib import Path
from typing import Callable

from tools.lab.node import Router
from tools.lab.sandbox import BUILD, TOP, LabError, Sandbox, entry_command, wait_for
from tools.lab.udp import enter_namespace

RECORDS = BUILD / "lab"
EXPORTER = TOP / "tools/exporter/antd_exporter.py"
LOOPBACK = "127.0.0.1"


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


def in_background(sandbox: Sandbox, name: str, work: Callable[[], object]) -> Path:
    """
    Do `work` in a copy of this process, and return where its output goes. The copy is in the
    sandbox's PID namespace alone, so it has this machine's network but ends with the sandbox.
    """
    log = sandbox.path(f"/var/log/{name}.log")
    log.touch()
    if os.fork():
        return log
    try:
        os.setsid()
        for descriptor, path in enumerate((Path(os.devnull), log, log)):
            os.dup2(os.open(path, os.O_RDWR | os.O_APPEND), descriptor)
        enter_namespace(Path(f"/proc/{sandbox.pid}/ns/pid_for_children"))
        # Only a child is in that namespace, which cannot end until the child has been reaped.
        if os.fork():
            os.wait()
        else:
            work()
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(0)


def serve_map(router: Router) -> str:
    """Start the exporter on a free port of this machine's loopback, and return its address."""
    with socket.create_server((LOOPBACK, 0)) as free:
        port = free.getsockname()[1]
    words = [str(EXPORTER), f"--address={LOOPBACK}", f"--port={port}"]
    words += [f"--run-folder={router.sandbox.path('/run/frr')}"]
    words += [f"--pathspace={router.name}"]
    log = in_background(router.sandbox, "exporter", partial(os.execv, EXPORTER, words))

    def listens() -> bool:
        with socket.socket() as client:
            return not client.connect_ex((LOOPBACK, port))

    try:
        wait_for(listens, 30, "the exporter")
    except LabError as error:
        raise LabError(f"{error}: {log.read_text().strip()}") from None
    return f"http://{LOOPBACK}:{port}/"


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
