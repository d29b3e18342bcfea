# SPDX-License-Identifier: GPL-2.0-or-later
"""
Containers without an engine: an unpacked image's entry point, run in namespaces.

The caller needs private mount and process namespaces, for nothing here is ever removed.
"""

import json
import shlex
import subprocess
from pathlib import Path
from typing import Any, Mapping, Sequence

from tools.lab.sandbox import LabError

DEVICES = "null", "zero", "random", "urandom"


def output(*command: str | Path) -> str:
    done = subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, text=True
    )
    if done.returncode:
        words = shlex.join(map(str, command))
        raise LabError(f"`{words}` failed: {(done.stdout + done.stderr).strip()}")
    return done.stdout


class Image:
    def __init__(self, archive: Path, name: str, folder: Path) -> None:
        """Unpacks the image of that name in `folder`, where its containers will be too."""
        self.folder = folder
        self.root = folder / "bundle/rootfs"
        layout = f"{folder}/layout:image"
        output("skopeo", "copy", f"oci-archive:{archive}:{name}", f"oci:{layout}")
        output("umoci", "unpack", "--image", layout, self.root.parent)
        self.description = json.loads(
            output("skopeo", "inspect", "--config", f"oci:{layout}")
        )
        self.config: dict[str, Any] = self.description["config"]


class Container:
    def __init__(
        self,
        image: Image,
        name: str,
        command: Sequence[str] = (),
        binds: Mapping[str, Path] = {},
        sysctls: Sequence[str] = (),
        capabilities: Sequence[str] | None = None,
    ) -> None:
        """It is privileged, unless `capabilities` are named. Then /proc/sys is read-only too."""
        self.name = name
        folder = image.folder / name
        self.root, self.log = folder / "root", folder / "log"
        for part in "root", "upper", "work":
            (folder / part).mkdir(parents=True)
        layers = f"lowerdir={image.root},upperdir={folder}/upper,workdir={folder}/work"
        output("mount", "-t", "overlay", "-o", layers, "overlay", self.root)
        devices = {f"/dev/{each}": Path("/dev", each) for each in DEVICES}
        for target, source in {**devices, **binds}.items():
            self.path(target).touch()
            output("mount", "--bind", "-o", "ro", source, self.path(target))
        self.path("/dev/fd").symlink_to("/proc/self/fd")

        self._inside = ["chroot", str(self.root), "env", "-i", *image.config["Env"]]
        steps = [
            ["hostname", name],
            ["ip", "link", "set", "lo", "up"],
            *(["sysctl", "-qew", setting] for setting in sysctls),
            ["mount", "-t", "proc", "proc", f"{self.root}/proc"],
            ["mount", "-t", "sysfs", "-o", "ro", "sysfs", f"{self.root}/sys"],
        ]
        if capabilities is not None:
            steps.append(["mount", "--bind", "-r", *[f"{self.root}/proc/sys"] * 2])
            kept = ",".join(["-all", *(f"+{each}" for each in capabilities)])
            self._inside += ["setpriv", "--bounding-set", kept]
        start = [*image.config["Entrypoint"], *(command or image.config["Cmd"])]
        self._start(steps, [*self._inside, *start])

    def _start(self, steps: list[list[str]], command: list[str]) -> None:
        script = [*map(shlex.join, steps), "echo ready", 'exec "$@" >&2']
        unshare = "unshare --mount --net --uts --ipc --pid --kill-child".split()
        with open(self.log, "w") as log:
            self.process = subprocess.Popen(
                [*unshare, "sh", "-ec", "\n".join(script), "sh", *command],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=log,
            )
        assert self.process.stdout
        if not self.process.stdout.readline():
            raise LabError(f"{self.name} did not start: {self.log.read_text()}")

    def path(self, inside: str) -> Path:
        return self.root / inside.lstrip("/")

    @property
    def namespace(self) -> Path:
        return Path(f"/proc/{self.process.pid}/ns/net")

    def run(self, command: str) -> str:
        """As `docker exec` does."""
        pid = self.process.pid
        enter = f"nsenter -t {pid} -m -n -u -i --pid=/proc/{pid}/ns/pid_for_children"
        return output(*enter.split(), *self._inside, *shlex.split(command))


def join(ends: Sequence[tuple[Container, str]], mtu: int = 1500) -> None:
    """Link two running containers, by interfaces of these names."""
    near, far = (f"name {name} netns {x.process.pid} mtu {mtu}" for x, name in ends)
    output(*f"ip link add {near} type veth peer {far}".split())
    for container, name in ends:
        container.run(f"ip link set {name} up")
