# SPDX-License-Identifier: GPL-2.0-or-later
"""What the map's page is told. All of its viewers share the same answers."""

import time
from ipaddress import IPv4Address
from pathlib import Path
from typing import Mapping, Sequence

from tools.exporter.drawing import Drawing
from tools.exporter.pacing import Pacer, Reading
from tools.exporter.vty import TIMEOUT_SECONDS, Json, ask

# The pause after each question. Surveys and traces send ants; the status is antd's own.
SURVEY_PAUSE_SECONDS = 5
TRACE_PAUSE_SECONDS = 2
STATUS_PAUSE_SECONDS = 2
# A survey takes about 40 ms for each router.
SURVEY_TIMEOUT_SECONDS = 120
EVENTS_SHOWN = 100


def _report(reading: Reading, known_version: str | None) -> Json:
    """An answer is left out if the viewer has it already."""
    if reading.answer is None:
        return {"error": reading.error}
    now, version = time.monotonic(), repr(reading.answered)
    return {
        "error": reading.error,
        "version": version,
        "ageSeconds": round(now - reading.answered),
        "stale": now > reading.stale_after,
    } | ({} if version == known_version else {"answer": reading.answer})


class LiveMap:
    def __init__(self, path: Path, vrfs: Sequence[str]) -> None:
        self._path = path
        self._drawings = {vrf: Drawing() for vrf in vrfs}
        self._status = Pacer(self._ask_status, STATUS_PAUSE_SECONDS)
        self._surveys = Pacer(self._ask_survey, SURVEY_PAUSE_SECONDS)
        self._traces = Pacer(self._ask_trace, TRACE_PAUSE_SECONDS)

    def _show(self, vrf: str, what: str, timeout: float = TIMEOUT_SECONDS) -> Json:
        try:
            return ask(self._path, f"show ant-routing vrf {vrf} {what} json", timeout)
        except OSError as error:
            raise OSError(f"cannot read antd at {self._path}: {error}") from None

    def _ask_status(self, vrf: str) -> Json:
        summary = self._show(vrf, "")
        events = self._show(vrf, "events").get("events", [])
        return summary | {"events": events[-EVENTS_SHOWN:]}

    def _ask_survey(self, vrf: str) -> Json:
        topology = self._show(vrf, "topology", SURVEY_TIMEOUT_SECONDS)
        return self._drawings[vrf].update(topology, time.monotonic())

    def _ask_trace(self, question: tuple[str, IPv4Address]) -> Json:
        vrf, router = question
        return self._show(vrf, f"trace {router}")

    def state(self, query: Mapping[str, str]) -> Json:
        """Never waits for antd. Raises ValueError if the query is bad."""
        vrfs = list(self._drawings)
        vrf = query.get("vrf", vrfs[0])
        if vrf not in vrfs:
            raise ValueError(f"the exporter was not started with --vrf {vrf}")
        router = IPv4Address(query["to"]) if "to" in query else None
        readings = {"status": self._status.read(vrf), "survey": self._surveys.read(vrf)}
        if router:
            readings["trace"] = self._traces.read((vrf, router))
        reports = {name: _report(x, query.get(name)) for name, x in readings.items()}
        return {"vrf": vrf, "vrfs": vrfs, **reports}
