# SPDX-License-Identifier: GPL-2.0-or-later
"""Questions to antd, at a pace that does not depend on how many viewers want the answers."""

import math
import threading
import time
from dataclasses import dataclass, replace
from typing import Callable, Generic, Hashable, TypeVar

from tools.exporter.vty import Json

# A viewer repeats its questions every second, so one that is silent for this long has left.
PATIENCE_SECONDS = 3
# An answer is stale once it should have been renewed this many times.
STALE_ROUNDS = 4
# An answer that nobody has wanted for this long is dropped, since it would mislead the next
# viewer.
KEEP_SECONDS = 600

Question = TypeVar("Question", bound=Hashable)


@dataclass(frozen=True)
class Reading:
    answer: Json | None = None  # the last good one
    answered: float = -math.inf
    stale_after: float = math.inf
    error: str | None = None  # of the last attempt
    attempted: float = -math.inf


class Pacer(Generic[Question]):
    """Asks one question at a time and then pauses. The questions take turns."""

    def __init__(self, ask: Callable[[Question], Json], pause_seconds: float) -> None:
        self._ask = ask
        self._pause_seconds = pause_seconds
        self._readings: dict[Question, Reading] = {}
        self._wanted: dict[Question, float] = {}  # when a viewer last wanted it
        self._changed = threading.Condition()
        threading.Thread(target=self._run, daemon=True).start()

    def read(self, question: Question) -> Reading:
        """Return what is known without waiting, and have the question asked in its turn."""
        with self._changed:
            now = time.monotonic()
            for old, wanted in list(self._wanted.items()):
                if now - wanted > KEEP_SECONDS:
                    del self._wanted[old], self._readings[old]
            self._wanted[question] = now
            self._changed.notify()
            return self._readings.setdefault(question, Reading())

    def _due(self) -> list[Question]:
        now = time.monotonic()
        return [x for x, when in self._wanted.items() if now - when < PATIENCE_SECONDS]

    def _attempt(self, question: Question, last: Reading, turns: int) -> Reading:
        start = time.monotonic()
        try:
            answer = self._ask(question)
        except (OSError, ValueError) as error:
            return replace(last, error=str(error), attempted=start)
        except (LookupError, TypeError) as error:
            # If this ended the thread, the map would stand still and give no reason.
            return replace(last, error=f"unexpected answer: {error!r}", attempted=start)
        now = time.monotonic()
        round_seconds = turns * (now - start + self._pause_seconds)
        return Reading(answer, now, now + STALE_ROUNDS * round_seconds, None, start)

    def _run(self) -> None:
        while True:
            with self._changed:
                due = self._changed.wait_for(self._due)
                question = min(due, key=lambda each: self._readings[each].attempted)
                last = self._readings[question]
            reading = self._attempt(question, last, len(due))
            with self._changed:
                if question in self._wanted:
                    self._readings[question] = reading
            time.sleep(self._pause_seconds)
