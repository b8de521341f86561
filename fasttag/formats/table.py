"""A CSV or TSV file with a whole text in each row."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from fasttag.corpus import Column, Strings
from fasttag.corpus.batch import counted
from fasttag.errors import FormatError
from fasttag.files.cells import FORMULA, guarded, quoted, unguarded
from fasttag.files.reading import Block, Skipped, joined_blocks
from fasttag.formats.base import Format, Parsed, Request
from fasttag.formats.cell_heuristics import holds_running_text
from fasttag.formats.layout import column_named, column_title
from fasttag.formats.native import scan_records
from fasttag.formats.rendering import Field, each_of, render
from fasttag.formats.table_shape import NO_DELIMITER, Shape
from fasttag.formats.text_column import lack_of_labels, text_column
from fasttag.helpers import Ids, limits, offsets_of, one_run, ranges
from fasttag.helpers.limits import check_limit


class TableRows(NamedTuple):
    """Some whole rows of a table."""

    data: bytes  # as in the file
    places: Ids  # [rows, 2] in that data, without the line ends
    text: bytes  # the cells without their quotes
    cells: Ids  # [rows, width, 2] in that text

    def column(self, number: int) -> list[str]:
        return [self.text[start:end].decode() for start, end in self.cells[:, number].tolist()]


def _distinct(headings: list[str]) -> list[str]:
    """One that is repeated gets its column's number."""
    names, taken, used = [], set(headings), set()
    for column, name in enumerate(headings):
        if name in used:
            while name in taken:
                name = f"{name}.{column}"
        names.append(name)
        taken.add(name)
        used.add(name)
    return names


def _with_own_breaks(rows: TableRows, breaks: list[bytes]) -> TableRows:
    """With the line ends inside cells as the file has them. `breaks` has one for each line."""
    newlines = np.flatnonzero(np.frombuffer(rows.data, np.uint8) == ord("\n"))
    firsts, lasts = np.searchsorted(newlines, rows.places.T)
    own = iter(breaks[k] for k in ranges(firsts, lasts)[1].tolist())
    cells = [rows.text[start:end] for start, end in rows.cells.reshape(-1, 2).tolist()]
    cells = [re.sub(b"\n", lambda _: next(own), cell) if b"\n" in cell else cell for cell in cells]
    own = iter(breaks[k] for k in ranges(firsts, lasts)[1].tolist())
    lines = [re.sub(b"\n", lambda _: next(own), rows.data[a:b]) for a, b in rows.places.tolist()]

    def edges(parts: list[bytes]) -> Ids:
        borders = offsets_of(np.array(list(map(len, parts)))).astype(np.int32)
        return np.stack([borders[:-1], borders[1:]], axis=1)

    places = edges(cells).reshape(rows.cells.shape)
    return TableRows(b"".join(lines), edges(lines), b"".join(cells), places)


class Table(Format):
    """Only `tag` reads it, through `rows`."""

    name = written_as = "csv"
    ranking = None
    is_guarded = False  # whether a text that looks like a formula has an apostrophe before it

    def __init__(self, head: Block, request: Request) -> None:
        super().__init__(head, request)
        shape = self.shape = Shape.of(head, request.words)
        self._require_columns(head, 1)
        names = [
            name.strip() or str(c) for c, name in enumerate(shape.header or [""] * shape.width)
        ]
        self.names = _distinct(names)
        if request.labelled and shape.width > 1:
            pairs = zip(self.names, shape.columns, strict=True)
            others = [name for name, cells in pairs if not holds_running_text(cells)]
            raise FormatError(f"{head.name}: {lack_of_labels(others)}")
        if request.words is None:
            columns = dict(zip(self.names, shape.columns, strict=True))
            self.text_column = self.names.index(text_column(columns, head.name))
        else:
            self.text_column = column_named(
                request.words, shape.header, shape.width, head.name, "text"
            )

    def description(self) -> str:
        return f"a table, with texts in {column_title(self.text_column, self.shape.header)}"

    def parse(self, block: Block) -> Parsed:
        raise FormatError(
            f"{block.name}: the column {self.names[self.text_column]} holds whole texts, not a token a row. "
            "`fasttag tag` reads such a table."
        )

    def rows(self, blocks: Iterator[Block]) -> Iterator[TableRows]:
        """A quoted cell may go on in the next block, so only reading in turn finds the rows."""
        delimiter, width = self.shape[:2]
        to_pass = len(self.shape.top)
        skipped = Skipped()
        rest = None
        for block, following in pairwise(chain(blocks, [None])):
            assert block
            block = joined_blocks([rest, block]) if rest else block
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
                rows = TableRows(
                    block.data, places, text, spans[offsets[good, None] + np.arange(width)]
                )
                is_changed = block.original is not None and b"\n" in text
                yield _with_own_breaks(rows, block.line_ends()) if is_changed else rows
            rest = None
            if (stop := starts[-1]) < len(block.data):
                rest = block.after(stop)
                too_long = f"{rest.place(0)}: the row has {{}} bytes"
                check_limit(len(rest.data), limits.LINE_BYTES, too_long, "Is a quote not closed?")
        if rest:
            raise FormatError(f"{rest.place(0)}: a quote opens in this row, and is never closed")
        skipped.report()

    def first_texts(self) -> list[str]:
        return self.shape.columns[self.text_column]

    def texts(self, rows: TableRows) -> list[str]:
        return self._cells(rows, self.text_column)

    def _cells(self, rows: TableRows, column: int) -> list[str]:
        cells = rows.column(column)
        return list(map(unguarded, cells)) if self.is_guarded else cells

    def records(self, rows: TableRows) -> list[dict[str, str]]:
        columns = [self._cells(rows, c) for c in range(self.shape.width)]
        return [dict(zip(self.names, row, strict=True)) for row in zip(*columns, strict=True)]

    def _delimiter(self, wanted: str | None) -> str:
        own = "," if self.shape.delimiter == NO_DELIMITER else self.shape.delimiter
        return wanted or own

    def opening(self, added: list[str], delimiter: str | None, guards: bool) -> bytes:
        """The title and the header. A heading that it has already is added as predicted_NAME."""
        delimiter = self._delimiter(delimiter)
        rows = [list(row) for row in self.shape.top if not row[0].startswith("sep=")]
        for name in added if rows else []:
            while name in map(str.lower, rows[-1]):
                name = f"predicted_{name}"
            rows[-1].append(name)
        rows = [list(map(guarded, row)) for row in rows] if guards and not self.is_guarded else rows
        lines = (delimiter.join(quoted(cell, delimiter) for cell in row) + "\n" for row in rows)
        return "".join(lines).encode()

    def extended(
        self, rows: TableRows, added: Mapping[str, Strings], delimiter: str | None, guards: bool
    ) -> bytes:
        """The rows as they were, with more cells, whose quotes are doubled already.

        If it `guards`, each cell that looks like a formula gets an apostrophe, as the new ones do.
        """
        delimiter, guards = self._delimiter(delimiter), guards and not self.is_guarded
        fields: list[Field] = []
        if delimiter == self.shape.delimiter and not guards:
            fields.append((b"", *Column.from_spans(rows.data, rows.places)))
        else:
            for c in range(self.shape.width):
                own = map(guarded, rows.column(c)) if guards else rows.column(c)
                cells = Strings(quoted(cell, delimiter) for cell in own)
                fields.append(each_of(cells, delimiter.encode() if c else b""))
        fields += added_fields(added, delimiter)
        return render(fields, one_run(len(rows.places)), b"\n", b"\n")


def added_fields(added: Mapping[str, Strings], delimiter: str) -> list[Field]:
    """More cells for each row, whose quotes are doubled already."""
    fields: list[Field] = []
    for cells in added.values():
        kinds = _kinds_of(cells, delimiter)
        fields.append((delimiter.encode(), kinds, Strings(["", '"', "\"'"])))
        fields.append(each_of(cells))
        fields.append((b"", kinds, Strings(["", '"', '"'])))
    return fields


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
