# SPDX-License-Identifier: GPL-2.0-or-later
"""Commands on antd's vty socket."""

import json
import socket
from pathlib import Path
from typing import Any

TIMEOUT_SECONDS = 5
Json = dict[str, Any]


def ask(path: Path, command: str, timeout: float = TIMEOUT_SECONDS) -> Json:
    """Run a command as vtysh does: the answer ends in three zeros and a status."""
    answer = bytearray()
    with socket.socket(socket.AF_UNIX) as vty:
        vty.settimeout(timeout)
        vty.connect(str(path))
        vty.sendall(f"{command}\0".encode())
        while answer[-4:-1] != b"\0\0\0":
            if not (part := vty.recv(1 << 16)):
                raise ConnectionError("antd closed the connection")
            answer += part
    text = answer[:-4].decode(errors="surrogateescape")
    if answer[-1]:
        raise ValueError(f"`{command}` failed: {text.strip()}")
    return dict(json.loads(text))
