# SPDX-License-Identifier: GPL-2.0-or-later
"""Private namespaces that hold one network, so that ending one process removes it all."""

import os
import subprocess
import time
from pathlib import Path
from typing import Callable

TOP = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("ANTD_BUILD", TOP / "build"))

# This process holds the namespaces. It ends when its input closes, which happens however the lab
# dies, unless it has been sent a line that tells it to stay.
HOLDER = "echo ready; if read -r; then exec sleep infinity; fi"


class LabError(Exception):
    """A failure that is explained to the user without a traceback."""


def wait_for(condition: Callable[[], object], seconds: float, what: str) -> float:
    """Poll until the condition holds, and return how long that took."""
    start = time.monotonic()
    while not condition():
        if time.monotonic() - start > seconds:
            raise LabError(f"waited {seconds:g} s in vain for {what}")
        time.sleep(0.05)
    return time.monotonic() - start


def entry_command(pid: int) -> list[str]:
    """The words that run a command in the sandbox which process `pid` holds."""
    return [
        "nsenter",
        f"--mount=/proc/{pid}/ns/mnt",
        f"--net=/proc/{pid}/ns/net",
        f"--pid=/proc/{pid}/ns/pid_for_children",
        "env",
        f"PATH={BUILD.resolve()}/root/bin:/usr/sbin:/usr/bin:/sbin:/bin",
    ]


class Sandbox:
    """A running tools/frr-sandbox."""

    def __init__(self) -> None:
        self._kept = False
        self._children: list[subprocess.Popen[str]] = []
        self._holder = subprocess.Popen(
            [str(TOP / "tools/frr-sandbox"), "bash", "-c", HOLDER],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )
        self.pid = self._holder.pid
        assert self._holder.stdout
        answer = self._holder.stdout.readline()
        if answer != "ready\n":
            raise LabError((answer + self._holder.communicate()[0]).strip())

    def path(self, inside: str) -> Path:
        """Where a file of the sandbox is seen from outside."""
        return Path(f"/proc/{self.pid}/root{inside}")

    def run(self, *command: str, stdin: str = "") -> str:
        done = subprocess.run(
            entry_command(self.pid) + list(command),
            input=stdin,
            capture_output=True,
            text=True,
        )
        if done.returncode:
            output = (done.stdout + done.stderr).strip()
            raise LabError(f"`{' '.join(command)}` failed: {output}")
        return done.stdout

    def spawn(
        self, *command: str, output: int, source: int = subprocess.DEVNULL
    ) -> "subprocess.Popen[str]":
        """Start a command that runs until it ends or the sandbox does."""
        child = subprocess.Popen(
            entry_command(self.pid) + list(command),
            stdin=source,
            stdout=output,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )
        self._children.append(child)
        return child

    def keep(self) -> None:
        """Let the sandbox outlive this process."""
        assert self._holder.stdin
        print(file=self._holder.stdin, flush=True)
        self._kept = True

    def close(self) -> None:
        if not self._kept:
            self._holder.communicate()
            for child in self._children:
                child.wait()
