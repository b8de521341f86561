"""What the redaction of every kind of file has in common."""

import re
import threading
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from fasttag.formats.base import Request
from fasttag.helpers import ordered_map, thread_count
from fasttag.redacting.engine import Engine

_Part = TypeVar("_Part")
_Result = TypeVar("_Result")
# Two words, a name, an address, a script without spaces, or a long number that is no time.
_TEXT = re.compile(
    r"[^\W\d_][ ,]+[^\W\d_]|\b[^\W\d_a-z][^\W\d_A-Z]|@|://|[\u0e00-\ud7ff]"
    r"|^(?!\d{4}-\d\d-\d\d\b|1\d{12}$)\D*\d(?:[ ().-]{0,2}\d){6}"
)
_MOST_NAMED = 20


def holds_text(value: Any) -> bool:
    if isinstance(value, str):
        return bool(_TEXT.search(value, 0, 300))
    inner = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return any(map(holds_text, inner))


@dataclass
class Report:
    """Any thread may add to it."""

    counts: Counter[str] = field(default_factory=Counter)  # of what was replaced, by type
    _said: set[str] = field(default_factory=set)
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def add(self, counts: Counter[str]) -> None:
        with self._lock:
            self.counts.update(counts)

    def warn(self, file_name: str, note: str) -> None:
        """Only for the first file that it holds for."""
        with self._lock:
            is_new = note not in self._said
            self._said.add(note)
        if is_new:
            warnings.warn(f"{file_name}: {note}", stacklevel=2)


@dataclass(frozen=True)
class Job:
    """For one file."""

    engine: Engine
    report: Report
    name: str
    request: Request
    columns: Sequence[str]  # none, if the one with text is to be found
    is_html: bool
    threads: int | None

    @property
    def wanted(self) -> Sequence[str | None]:
        """None stands for the column that has text."""
        return [*self.columns] if self.columns else [None]

    def redact(
        self,
        texts: list[str],
        documents: list[int] | None = None,
        is_html: list[bool] | None = None,
    ) -> list[str]:
        """Without their documents' numbers, the texts are all of one."""
        count = len(texts)
        found = self.engine.redact(
            texts, documents or [0] * count, is_html or [self.is_html] * count
        )
        self.report.add(found.counts)
        for note in found.notes:
            self.report.warn(self.name, note)
        return found.texts

    def redact_columns(self, columns: list[list[str]]) -> list[list[str]]:
        """The cells of a row are one document."""
        width = len(columns)
        cells = [cell for row in zip(*columns, strict=True) for cell in row]
        redacted = self.redact(cells, [k // width for k in range(len(cells))])
        return [redacted[c::width] for c in range(width)]

    def in_turn(
        self, work: Callable[[_Part], _Result], parts: Iterable[_Part]
    ) -> Iterator[_Result]:
        return ordered_map(work, parts, thread_count(self.threads))

    def tell(self, reading: str) -> None:
        if self.request.tell and not self.columns:
            self.request.tell(f"{self.name}: reading it as {reading}")

    def note_left_alone(self, columns: Iterable[str]) -> None:
        if names := sorted(columns):
            listed = ", ".join(names[:_MOST_NAMED]) + ", and more" * (len(names) > _MOST_NAMED)
            note = f"these hold text too, and were left alone: {listed}. --column names them."
            self.report.warn(self.name, note)
