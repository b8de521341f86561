"""A CSV or TSV file with a whole text in each row."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from fasttag.corpus.batch import Batch, counted
from fasttag.corpus.column import Column
from fasttag.corpus.formats.base import Extras, Format, Parsed, Request
from fasttag.corpus.formats.csv import Csv
from fasttag.corpus.formats.layout import column_named, column_title
from fasttag.corpus.formats.render import render
from fasttag.corpus.formats.scan import scan_records
from fasttag.corpus.formats.table_shape import NO_DELIMITER, Shape
from fasttag.corpus.formats.text_column import CLASSIFICATION, text_column
from fasttag.corpus.strings import Strings
from fasttag.errors import FormatError
from fasttag.files.byte_scans import count_lines
from fasttag.files.cells import FORMULA, quoted, unguarded
from fasttag.files.reading import Block, Skipped
from fasttag.helpers import Ids, limits
from fasttag.helpers.limits import check_limit


class Rows(NamedTuple):
    """Some whole rows of a table."""

    data: bytes  # as in the file
    places: Ids  # [rows, 2] in that data, without the line ends
    text: bytes  # the cells without their quotes
    cells: Ids  # [rows, width, 2] in that text

    def column(self, number: int) -> list[str]:
        return [self.text[start:end].decode() for start, end in self.cells[:, number].tolist()]


class Table(Format):
    """Only `tag` reads it, through `rows`."""

    name = written_as = "csv"
    ranking = None
    is_guarded = False  # whether a text that looks like a formula has an apostrophe before it

    def __init__(self, head: Block, request: Request) -> None:
        super().__init__(head, request)
        shape = self.shape = Shape.of(head, request.words)
        if request.labelled and shape.width > 1:
            raise FormatError(f"{head.name}: {CLASSIFICATION}")
        self._require_columns(head, 1)
        names = [
            name.strip() or str(c) for c, name in enumerate(shape.header or [""] * shape.width)
        ]
        self.names = [
            name if names.index(name) == c else f"{name}.{c}" for c, name in enumerate(names)
        ]
        if request.words is None:
            columns = dict(zip(self.names, shape.columns, strict=True))
            self._column = self.names.index(text_column(columns, head.name))
        else:
            self._column = column_named(request.words, shape.header, shape.width, head.name, "text")

    def description(self) -> str:
        return f"a table, with texts in {column_title(self._column, self.shape.header)}"

    def parse(self, block: Block) -> Parsed:
        raise FormatError(
            f"{block.name}: the column {self.names[self._column]} holds whole texts, not a token a row. "
            "`fasttag tag` reads such a table."
        )

    @classmethod
    def write(
        cls, batch: Batch, extras: Extras = (), heads: Strings | None = None, before: int = 0
    ) -> bytes:
        return Csv.write(batch, extras, heads, before)

    def rows(self, blocks: Iterator[Block]) -> Iterator[Rows]:
        """A quoted cell may go on in the next block, so only reading in turn finds the rows."""
        delimiter, width = self.shape[:2]
        to_pass = len(self.shape.top)
        skipped = Skipped()
        rest = None
        for block, following in pairwise(chain(blocks, [None])):
            assert block
            block = rest._replace(data=rest.data + block.data) if rest else block
            text, spans, offsets, starts = scan_records(block.data, ord(delimiter), not following)
            counts = np.diff(offsets)
            is_row = np.arange(len(counts)) >= to_pass
            to_pass -= min(to_pass, len(counts))
            for k in np.flatnonzero(is_row & (counts != width)).tolist():
                if block.data[starts[k] : starts[k + 1]].strip():
                    problem = (
                        f"{block.place(starts[k])}: found {counted(counts[k], 'column')}, but the table "
                        f"has {width}. A cell that holds {delimiter!r} needs quotes."
                    )
                    if not self.request.skip_bad:
                        raise FormatError(problem)
                    skipped.add(1, problem)
            good = np.flatnonzero(is_row & (counts == width))
            places = np.stack([starts[good], starts[good + 1] - 1], axis=1)
            if len(good):
                yield Rows(block.data, places, text, spans[offsets[good, None] + np.arange(width)])
            rest = None
            if (stop := starts[-1]) < len(block.data):
                line = block.first_line + count_lines(memoryview(block.data)[:stop])
                rest = block._replace(data=block.data[stop:], first_line=line)
                too_long = f"{rest.place(0)}: the row has {{}} bytes"
                check_limit(len(rest.data), limits.LINE_BYTES, too_long, "Is a quote not closed?")
        if rest:
            raise FormatError(f"{rest.place(0)}: a quote opens in this row, and is never closed")
        skipped.report()

    def first_texts(self) -> list[str]:
        return self.shape.columns[self._column]

    def texts(self, rows: Rows) -> list[str]:
        return self._cells(rows, self._column)

    def _cells(self, rows: Rows, column: int) -> list[str]:
        cells = rows.column(column)
        return list(map(unguarded, cells)) if self.is_guarded else cells

    def records(self, rows: Rows) -> list[dict[str, str]]:
        columns = [self._cells(rows, c) for c in range(self.shape.width)]
        return [dict(zip(self.names, row, strict=True)) for row in zip(*columns, strict=True)]

    def _delimiter(self, wanted: str | None) -> str:
        own = "," if self.shape.delimiter == NO_DELIMITER else self.shape.delimiter
        return wanted or own

    def opening(self, added: list[str], delimiter: str | None) -> bytes:
        """The title and the header. A heading that it has already is added as predicted_NAME."""
        delimiter = self._delimiter(delimiter)
        rows = [list(row) for row in self.shape.top if not row[0].startswith("sep=")]
        for name in added if rows else []:
            while name in map(str.lower, rows[-1]):
                name = f"predicted_{name}"
            rows[-1].append(name)
        lines = (delimiter.join(quoted(cell, delimiter) for cell in row) + "\n" for row in rows)
        return "".join(lines).encode()

    def extended(self, rows: Rows, added: Mapping[str, Strings], delimiter: str | None) -> bytes:
        """The rows as they were, with more cells, whose quotes are doubled already."""
        delimiter = self._delimiter(delimiter)
        numbers = np.arange(len(rows.places), dtype=np.int32)
        fields: list[tuple[bytes, Ids, Strings]] = []
        if delimiter == self.shape.delimiter:
            fields.append((b"", *Column.from_spans(rows.data, rows.places)))
        else:
            for c in range(self.shape.width):
                cells = Strings(quoted(cell, delimiter) for cell in rows.column(c))
                fields.append((delimiter.encode() if c else b"", numbers, cells))
        for cells in added.values():
            kinds = _kinds_of(cells, delimiter)
            fields.append((delimiter.encode(), kinds, Strings(["", '"', "\"'"])))
            fields.append((b"", numbers, cells))
            fields.append((b"", kinds, Strings(["", '"', '"'])))
        return render(fields, np.array([0, len(numbers)]), b"\n", b"\n")


def _kinds_of(cells: Strings, delimiter: str) -> Ids:
    """2 for a cell that a spreadsheet would run, else 1 if it needs quotes, else 0."""
    data, offsets = cells.to_arrays()
    kinds = np.zeros(len(cells), np.int32)
    marks = np.flatnonzero((data == ord(delimiter)) | (data == ord('"')) | (data == ord("\n")))
    kinds[np.searchsorted(offsets, marks, "right") - 1] = 1
    filled = np.flatnonzero(np.diff(offsets))
    # The full-width signs start with the byte EF.
    suspects = filled[np.isin(data[offsets[filled]], list(b"=+-@'\t\xef"))]
    kinds[[row for row in suspects.tolist() if FORMULA.match(cells[row])]] = 2
    return kinds
