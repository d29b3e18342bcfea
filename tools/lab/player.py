# SPDX-License-Identifier: GPL-2.0-or-later
"""A video player's buffer. The video has one bit rate, so a slow network shows as stalls."""

from dataclasses import dataclass

PIECE_SECONDS = 2
ENOUGH_SECONDS = 4  # to start playing, or to go on after a stall
BUFFER_SECONDS = 10


@dataclass
class Player:
    """Times are in seconds since the viewer pressed play."""

    stalls: int = 0
    stalled_seconds: float = 0
    starting_seconds: float = 0  # the wait for the first picture, which is no stall
    _buffered: float = 0
    _playing: bool = False
    _now: float = 0

    def advance(self, now: float) -> None:
        passed, self._now = now - self._now, now
        if self._playing:
            played = min(passed, self._buffered)
            self._buffered -= played
            passed -= played
            if passed:
                self._playing = False
                self.stalls += 1
        if self.stalls:
            self.stalled_seconds += passed
        else:
            self.starting_seconds += passed

    def add_piece(self, now: float) -> float:
        """Returns how long it is until the buffer can take the next piece."""
        self.advance(now)
        self._buffered += PIECE_SECONDS
        self._playing |= self._buffered >= ENOUGH_SECONDS
        return max(0, self._buffered + PIECE_SECONDS - BUFFER_SECONDS)
