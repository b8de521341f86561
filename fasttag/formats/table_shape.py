"""Finds the separator, the title and the header of a table of texts."""

from __future__ import annotations

import re
from collections import Counter
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from fasttag.files.reading import Block
from fasttag.formats.cell_heuristics import fraction, holds_running_text
from fasttag.formats.layout import is_header
from fasttag.formats.native import scan_records

_DELIMITERS = "\t,;|:^~\x1f"
NO_DELIMITER = "\x1e"  # for a table of one column, whose commas nobody has quoted
_SAMPLE_BYTES = 1 << 17
_LONGEST_SAMPLE = 1 << 21
_SAMPLE_ROWS = 2000
_TITLE_ROWS = 10


def rows_of(
    data: bytes,
    delimiter: str,
    is_last: bool = True,
    max_rows: int | None = None,
    token_rows: bool = False,
) -> list[list[str]]:
    text, spans, offsets, _ = scan_records(data, ord(delimiter), is_last, token_rows)
    offsets = offsets if max_rows is None else offsets[: max_rows + 1]
    spans = spans[: offsets[-1]]
    cells = [text[start:end].decode() for start, end in spans.tolist()]
    return [cells[first:last] for first, last in pairwise(offsets.tolist())]


def _is_blank(row: list[str]) -> bool:
    return len(row) == 1 and not row[0].strip()


class Shape(NamedTuple):
    """What a file's first rows say of its layout."""

    delimiter: str
    width: int
    top: list[list[str]]  # the rows up to and with the header
    header: list[str]
    rows: list[list[str]]  # those that follow, and have the usual width
    agreement: float  # their fraction

    @classmethod
    @lru_cache(maxsize=1)  # each proof asks for it
    def of(cls, head: Block, column: str | None = None) -> Shape:
        """`column` may be one of its headings."""
        data = head.data[: head.data.find(b"\n", _SAMPLE_BYTES) + 1 or None]
        if len(data) > _LONGEST_SAMPLE:
            data = data[:_LONGEST_SAMPLE].decode(errors="ignore").encode() + b"\n"
        declared = re.match(rb"sep=([!-~\t])\n", data)
        marks = declared[1].decode() if declared else _DELIMITERS
        shapes = [cls._with(data, mark, column) for mark in marks if mark.encode() in data]
        best = max(shapes, key=Shape._merit, default=None)
        alone = cls._with(data, NO_DELIMITER, column)
        # A lone heading above rows that seem divided is a title only if a header follows it.
        is_divided = best and best.width > 1 and best.agreement > 0.5
        has_lone_heading = bool(alone.header) and not any(x in alone.header[0] for x in _DELIMITERS)
        if best and is_divided and (best.header or not has_lone_heading):
            return best
        return alone

    @classmethod
    def _with(cls, data: bytes, delimiter: str, column: str | None) -> Shape:
        every = rows_of(data, delimiter, len(data) < _SAMPLE_BYTES, _SAMPLE_ROWS)
        filled = [k for k, row in enumerate(every) if not _is_blank(row)]
        widths = Counter(len(every[k]) for k in filled)
        width = max(widths, key=lambda x: (widths[x], x), default=1)
        whole = [k for k in filled if len(every[k]) == width]
        # A spreadsheet pads a title with empty cells.
        headings = [k for k in whole[:_TITLE_ROWS] if 2 * sum(map(bool, every[k])) > width]
        named = [k for k in whole[:_TITLE_ROWS] if column in [cell.strip() for cell in every[k]]]
        named = [] if column is None or column.isdigit() else named
        has_index = width == 2 and bool(whole) and not every[whole[0]][0]  # as pandas writes one
        first = next(iter(named or whole[:1] * has_index or headings or whole), 0)
        below = [every[k] for k in whole if k > first]
        is_near_top = bool(whole) and filled.index(first) < _TITLE_ROWS
        if is_near_top and (named or is_header(every[first], texts_below=below)):
            agreement = (1 + len(below)) / sum(k >= first for k in filled)
            return cls(delimiter, width, every[: first + 1], every[first], below, agreement)
        return cls(
            delimiter, width, [], [], [every[k] for k in whole], len(whole) / max(1, len(filled))
        )

    def _merit(self) -> tuple[float, ...]:
        """In prose, a space follows each comma."""
        spaced = fraction(lambda cell: cell.startswith(" "), [row[-1] for row in self.rows]) > 0.5
        is_rare = self.delimiter not in "\t,;|"
        titles = max(0, len(self.top) - 1)
        return (
            self.width > 1,
            self.agreement - 0.2 * spaced - 0.3 * is_rare - 0.01 * titles,
            bool(self.header),
        )

    @property
    def columns(self) -> list[list[str]]:
        return [[row[c] for row in self.rows] for c in range(self.width)]

    @property
    def has_running_text(self) -> bool:
        return any(map(holds_running_text, self.columns))
