"""Lets a sentence tagger read tokens of several columns, by joining each token's cells."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

from fasttag._constants import CELL_SEPARATOR
from fasttag.features.plan import Plan

_SEPARATOR = chr(CELL_SEPARATOR)
# Gives the cells that %found reads, or None if the sentence needs the general way.
Finder: TypeAlias = Callable[[list[str]], list[str] | None]
Inner = TypeVar("Inner")


class WithCells:
    def __init__(self, tagger: Any, columns: int, finder: Finder | None) -> None:
        self._tagger = tagger
        self._columns = columns
        self._finder = finder

    def tag(self, tokens: Any, *arguments: Any) -> list[str] | None:
        if type(tokens) not in (list, tuple):
            return None
        if self._columns == 1:
            rows = [(token,) for token in tokens]
        elif all(type(x) in (list, tuple) and len(x) == self._columns for x in tokens):
            rows = tokens
        else:
            return None
        if self._finder:
            if (found := self._finder([row[0] for row in rows])) is None:
                return None
            rows = [(*row, label) for row, label in zip(rows, found, strict=True)]
        try:
            joined = list(map(_SEPARATOR.join, rows))
        except TypeError:
            return None
        if not rows or "".join(joined).count(_SEPARATOR) != len(rows) * (len(rows[0]) - 1):
            return None
        return self._tagger.tag(joined, *arguments)


def reading_cells(
    tagger: Inner, plan: Plan, columns: int, finder: Finder | None = None
) -> Inner | WithCells:
    return tagger if plan.reads_only_words else WithCells(tagger, columns, finder)
