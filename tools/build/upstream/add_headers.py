#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Gives the named files the headers that FRR's developer guide asks for."""

import re
import sys
from pathlib import Path

SPDX = "SPDX-License-Identifier: GPL-2.0-or-later\n"
COPYRIGHT = "Copyright (C) 2026 The antd authors"
# Schemas are copied out of FRR, so they carry the licence's own notice.
NOTICE = """
This program is free software; you can redistribute it and/or modify it under
the terms of the GNU General Public License as published by the Free Software
Foundation; either version 2 of the License, or (at your option) any later
version.

This program is distributed in the hope that it will be useful, but WITHOUT ANY
WARRANTY; without even the implied warranty of MERCHANTABILITY or FITNESS FOR A
PARTICULAR PURPOSE. See the GNU General Public License for more details."""
TITLE = re.compile(r"(?<=or-later\n)/\* (.*) \*/\n")


def comment(*lines: str) -> str:
    return "".join(["/*\n", *(f" * {line}".rstrip() + "\n" for line in lines), " */\n"])


def title(path: Path) -> str:
    """The file's opening comment, or else its header's, or else its name."""
    for each in path, path.with_suffix(".h"):
        if each.exists() and (found := TITLE.search(each.read_text())):
            return found[1]
    return f"Ant routing: {path.parent.name}, {path.stem}."


def with_header(path: Path) -> str:
    text = path.read_text()
    if path.suffix in (".c", ".h"):
        header, text = comment(title(path), COPYRIGHT), TITLE.sub("", text)
    elif path.suffix in (".yang", ".proto"):
        header = comment(COPYRIGHT, *NOTICE.split("\n"))
    else:
        header = f"# {COPYRIGHT}\n"
    return text.replace(SPDX, SPDX + header, 1)


if __name__ == "__main__":
    # Titles are read before any file is changed.
    for path, text in [(x, with_header(x)) for x in map(Path, sys.argv[1:])]:
        path.write_text(text)
