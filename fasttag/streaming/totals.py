"""How much of a job is done."""

import threading
import time
from collections.abc import Callable
from typing import Any


class Totals:
    """Any thread may add to it. The listener hears of each change."""

    def __init__(self, listener: Callable[["Totals"], None] | None = None) -> None:
        self.counts = dict.fromkeys(["files", "up_to_date", "bytes", "tokens"], 0)
        self.expected_bytes: int | None = None  # None for a stream
        self.failures: list[str] = []  # what is wrong with each damaged shard
        self._started = time.monotonic()
        self._listener = listener
        self._lock = threading.Lock()

    def add(self, name: str, count: int = 1) -> None:
        with self._lock:
            self.counts[name] += count
            if self._listener:
                self._listener(self)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    def as_dict(self) -> dict[str, Any]:
        return {**self.counts, "seconds": self.seconds}
