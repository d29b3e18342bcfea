# SPDX-License-Identifier: GPL-2.0-or-later
"""Usage: layering.py FOLDER BUILD

Prints each include and each reference to a symbol that runs upwards in FOLDER. Its
file `layers` lists the layers from the bottom, one a line: folders, or stems of files.
A folder whose files have an order among themselves is listed as FOLDER/STEM for each.
"""

import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

# libfrr has every user of a hook refer to it, and main() defines it.
FRR_MODULE = "_frrmod_this_module"


class Stack:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.top = folder.parents[1]
        lines = (folder / "layers").read_text().splitlines()
        self.heights = {
            name: height for height, line in enumerate(lines) for name in line.split()
        }
        self.files = sorted(folder.rglob("*.[ch]"))

    def layer(self, file: Path) -> str:
        path = file.relative_to(self.folder)
        top = Path(path.parts[0]).stem
        is_ordered = any(name.startswith(f"{top}/") for name in self.heights)
        return str(path.with_suffix("")) if is_ordered else top

    def is_upwards(self, user: Path, used: Path) -> bool:
        return self.heights[self.layer(used)] > self.heights[self.layer(user)]

    def unlisted(self) -> set[str]:
        return {self.layer(file) for file in self.files} - set(self.heights)

    def upward_includes(self) -> Iterator[str]:
        for file in self.files:
            for mark, name in re.findall(
                r'^#\s*include\s+(["<])(.*)[">]', file.read_text(), re.M
            ):
                # <zebra.h> is FRR's, even beside a zebra.h of the daemon's.
                beside = [file.parent / name] if mark == '"' else []
                for used in self.top / name, *beside:
                    if used in self.files and self.is_upwards(file, used):
                        yield f"{file.relative_to(self.top)} includes {name}"

    def object_of(self, source: Path, build: Path) -> Path:
        place = source.parent.relative_to(self.top)
        for tree in build, build / "frr/build":
            # automake may put a program's name first, and libtool has its own folder.
            for name in f"{source.stem}.o", f"*-{source.stem}.o":
                for found in *(tree / place).glob(name), *(tree / place).glob(
                    f".libs/{name}"
                ):
                    return found
        sys.exit(f"{source} has not been built")

    def upward_references(self, build: Path) -> Iterator[str]:
        objects = {
            file: self.object_of(file, build)
            for file in self.files
            if file.suffix == ".c" and not file.name.endswith((".bpf.c", "_null.c"))
        }
        owners = {
            symbol: source
            for source, compiled in objects.items()
            for symbol in symbols(compiled, "--defined-only")
            if symbol != FRR_MODULE
        }
        for source, compiled in objects.items():
            for symbol in symbols(compiled, "--undefined-only"):
                if symbol in owners and self.is_upwards(source, owners[symbol]):
                    layer = self.layer(owners[symbol])
                    yield f"{source.relative_to(self.top)} uses {symbol}, of {layer}"


def symbols(compiled: Path, which: str) -> list[str]:
    command = ["nm", "--extern-only", "--just-symbols", which, str(compiled)]
    return subprocess.check_output(command, text=True).split()


def main(folder: str, build: str) -> None:
    stack = Stack(Path(folder).resolve())
    if stack.unlisted():
        sys.exit(f"{folder}/layers does not list {', '.join(sorted(stack.unlisted()))}")
    for fault in *stack.upward_includes(), *stack.upward_references(Path(build)):
        print(fault)


if __name__ == "__main__":
    main(*sys.argv[1:])
