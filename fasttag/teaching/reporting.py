"""Tells the user how long the work will take, and how far it is."""

import time
from collections.abc import Callable
from typing import TypeAlias

Say: TypeAlias = Callable[[str], None]
_SECONDS_BETWEEN_LINES = 30


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(1, round(seconds))} s"
    return f"{seconds / 60:.0f} min" if seconds < 2 * 3600 else f"{seconds / 3600:,.1f} hours"


class Meter:
    """Says now and then how much of one step is done."""

    def __init__(self, say: Say, title: str, unit: str, total: int) -> None:
        self._say, self._title, self._unit, self._total = say, title, unit, total
        self._start = self._last_line = time.monotonic()
        self.done = 0

    @property
    def seconds(self) -> float:
        return max(time.monotonic() - self._start, 1e-6)

    @property
    def seconds_left(self) -> float:
        return self.seconds * (self._total - self.done) / max(self.done, 1)

    def add(self, count: int) -> None:
        self.done += count
        if time.monotonic() - self._last_line >= _SECONDS_BETWEEN_LINES:
            self._last_line = time.monotonic()
            amount = f"{self.done:,} of {self._total:,} {self._unit}"
            self._say(f"{self._title}: {amount}, {duration(self.seconds_left)} left")
