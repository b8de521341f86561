"""A spreadsheet's export: a token a row, in sentences that an id column or an empty row ends."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fasttag.corpus import Batch, Column, Strings, Vocabulary, from_sentences
from fasttag.corpus.batch import counted
from fasttag.errors import FormatError
from fasttag.files.cells import guarded, quoted, unguarded
from fasttag.files.reading import Block
from fasttag.formats.base import (
    BadLines,
    Extras,
    Format,
    Parsed,
    Request,
    refuse_unwritable,
    sample_lines,
)
from fasttag.formats.layout import (
    BORDER_HEADING,
    NUMBER_HEADING,
    WORD_HEADING,
    Layout,
    column_named,
    count_up,
    is_header,
)
from fasttag.formats.native import scan_records
from fasttag.formats.rendering import Field, render
from fasttag.formats.table_shape import rows_of
from fasttag.helpers import Ids, Mask, Offsets, one_run

_DELIMITERS = ",;\t|"
_SENTENCE_ID = re.compile(r"Sentence:? ?\d+")
_TITLE_LINES = 10


def _quoted(text: str, delimiter: str) -> str:
    return quoted(guarded(text), delimiter)


def _unescaped(column: Column) -> Column:
    if b"'" not in column.vocabulary.to_arrays()[0].tobytes():
        return column
    return Column.from_strings(Strings(map(unguarded, column.vocabulary)), column.ids)


def _cells(line: str, delimiter: str) -> list[str]:
    return rows_of(f"{line}\n".encode(), delimiter, token_rows=True)[0]


class Sheet(NamedTuple):
    """What a file's first lines say of its layout."""

    delimiter: str
    width: int
    header: list[str]
    top: list[str]  # the lines up to and with the header
    borders: list[int]  # a new value in one of these columns starts a sentence

    @classmethod
    def of(cls, head: Block) -> Sheet:
        lines = [line[:10_000] for line in sample_lines(head, 1 << 13)]
        filled = [k for k, line in enumerate(lines) if line][:_TITLE_LINES]
        for k, delimiter in ((k, x) for k in filled for x in _DELIMITERS):
            if is_header(cells := _cells(lines[k], delimiter)):
                while not cells[-1]:
                    cells.pop()
                borders = [c for c, cell in enumerate(cells) if BORDER_HEADING.fullmatch(cell)]
                return cls(delimiter, len(cells), cells, lines[: k + 1], borders)
        if filled and WORD_HEADING.fullmatch(only := lines[filled[0]].strip('"')):
            return cls(",", 1, [only], lines[: filled[0] + 1], [])
        rows = [line for line in lines if line.strip(_DELIMITERS)] or [""]
        widths = {x: [len(_cells(row, x)) for row in rows] for x in _DELIMITERS}
        usual = {x: max(sorted(set(found)), key=found.count) for x, found in widths.items()}
        delimiter = max(usual, key=lambda x: (usual[x] > 1) * widths[x].count(usual[x]))
        numbered = usual[delimiter] > 1 and _SENTENCE_ID.fullmatch(_cells(rows[0], delimiter)[0])
        return cls(delimiter, usual[delimiter], [], [], [0] if numbered else [])

    @property
    def token_columns(self) -> list[int]:
        """Without the ids, and with the words first."""
        names = self.header or ["word"] * self.width
        numbering = {c for c, name in enumerate(names) if NUMBER_HEADING.fullmatch(name)}
        kept = sorted(set(range(len(names))) - numbering - set(self.borders))
        words = [c for c in kept if WORD_HEADING.fullmatch(names[c])]
        word = min(words, key=lambda c: names[c].lower() == "text")
        return [word, *(c for c in kept if c != word)]

    def sample(self, head: Block) -> list[list[str]]:
        """Each column's first cells."""
        rows = self.rows(head.data[: head.data.find(b"\n", 1 << 13) + 1 or None], True)
        whole = one_run(len(rows.lines))
        return [rows.column(c).to_lists(whole)[0] for c in range(self.width)]

    def rows(self, data: bytes, is_top: bool) -> TokenRows:
        start = len(data) - len(data.split(b"\n", len(self.top))[-1]) if is_top else 0
        text, spans, offsets, lines = scan_records(data[start:], ord(self.delimiter), True, True)
        lines = start + lines[:-1]
        filled = np.append(0, np.cumsum(spans[:, 1] > spans[:, 0]))
        blank, counts = np.diff(filled[offsets]) == 0, np.diff(offsets)
        beyond = filled[offsets[1:]] - filled[np.minimum(offsets[:-1] + self.width, offsets[1:])]
        bad = ~blank & ((counts < self.width) | (beyond > 0))
        good = np.flatnonzero(~blank & ~bad)
        cells = spans[offsets[good, None] + np.arange(self.width)]
        starts = np.append(True, blank)[good] & (not self.borders)
        for column in self.borders:
            given = np.flatnonzero(cells[:, column, 1] > cells[:, column, 0])
            ids = Column.from_spans(text, cells[given, column]).ids
            starts[given[np.diff(ids, prepend=-1) != 0]] = True
        starts[:1] = True
        return TokenRows(text, cells, lines[good], starts, lines[bad], counts[bad])


class TokenRows(NamedTuple):
    text: bytes  # the cells without their quotes
    cells: Ids  # [rows, width, 2], in that text
    lines: Ids  # where each row starts in the block
    starts: Mask  # of sentences
    bad_lines: Ids
    bad_counts: Offsets

    def column(self, number: int) -> Column:
        return _unescaped(Column.from_spans(self.text, self.cells[:, number]))


def _table(
    columns: list[Column], offsets: Offsets, delimiter: str, gap: bytes, ready: Extras = ()
) -> bytes:
    fields: list[Field] = []
    for k, column in enumerate(columns):
        refuse_unwritable(column, rb"[\r\n]", "csv", "Write jsonl instead.", empty=True)
        texts = Strings(_quoted(text, delimiter) for text in column.vocabulary)
        fields.append((delimiter.encode() if k else b"", column.ids, texts))
    fields += [(delimiter.encode(), *column) for _, column in ready]
    return render(fields, offsets, b"\n", b"\n" + gap)


class Csv(Format):
    name = written_as = "csv"
    ranking = None

    def __init__(self, head: Block, request: Request) -> None:
        super().__init__(head, request)
        sheet = Sheet.of(head)
        self._kept = sheet.token_columns
        if not sheet.header and len(self._kept) > 2 and count_up(sheet.sample(head)[self._kept[0]]):
            del self._kept[0]
        if request.words is not None:
            words = column_named(request.words, sheet.header, sheet.width, head.name, "word")
            self._kept = [words, *(c for c in self._kept if c != words)]
        self._sheet = sheet
        names = [sheet.header[c] for c in self._kept if sheet.header]
        width = len(self._kept) if head.data.strip() else 2
        self._layout = Layout.of(width, names, request._replace(words=None), head.name)
        self._require_columns(head, len(self._layout.inputs))

    def description(self) -> str:
        inputs, label, _ = self._layout
        in_file = Layout(
            [self._kept[inputs[0]]], None if label is None else self._kept[label], None
        )
        return f"{self.name}, a token a row, with {in_file.description(self._sheet.header)}"

    @classmethod
    def cutter(cls, head: Block) -> Callable[[bytes], int]:
        sheet = Sheet.of(head)

        def last_start(data: bytes) -> int:
            rows = sheet.rows(data, data is head.data)
            return int(rows.lines[1:][rows.starts[1:]].max(initial=0))

        return last_start

    def parse(self, block: Block) -> Parsed:
        rows = self._sheet.rows(block.data, block.first_line == 1)
        inputs, label, label_name = self._layout
        if len(rows.bad_lines):
            found = counted(int(rows.bad_counts[0]), "column")
            problem = f"found {found}, but the file has {self._sheet.width}. A cell cannot hold a line break."
            raise BadLines(block, rows.bad_lines.tolist(), problem)
        if not len(rows.lines):
            return Parsed(from_sentences([]), block, rows.cells)
        if (label or 0) >= len(self._kept):
            raise FormatError(f"{block.name}: found 1 column, but expected words and labels")
        columns = tuple(rows.column(self._kept[c]) for c in inputs[: self.request.columns])
        labels = None if label is None else rows.column(self._kept[label])
        if labels and (missing := labels.ids == labels.vocabulary.find_all(Strings([""]))[0]).any():
            raise BadLines(block, rows.lines[missing].tolist(), "the label is empty")
        offsets = np.append(np.flatnonzero(rows.starts), len(rows.lines))
        spans = np.repeat(rows.lines, 2).reshape(-1, 1, 2)
        return Parsed(Batch(columns, offsets, labels, label_name), block, spans, rows)

    def annotate(self, parsed: Parsed, tagged: Batch, extras: Extras = ()) -> bytes:
        return self._rewritten(parsed, {}, [("predicted", tagged.gold()), *extras])

    def relabel(self, parsed: Parsed, batch: Batch) -> bytes:
        label = self._layout.label
        changed = {self._kept[label]: batch.labels} if label is not None and batch.labels else {}
        return self._rewritten(parsed, changed, [])

    def _rewritten(self, parsed: Parsed, changed: dict[int, Column], added: Extras) -> bytes:
        delimiter, width, header, top, borders = self._sheet
        lines = [_cells(line, delimiter) for line in top[:-1] if not line.startswith("sep=")]
        lines += [[*header, *(name for name, _ in added)]] * bool(header)
        quoted = ([_quoted(cell, delimiter) for cell in cells] for cells in lines)
        text = "".join(delimiter.join(cells) + "\n" for cells in quoted)
        opening = text.encode() if parsed.block.first_line == 1 else b""
        if not parsed.batch.token_count:
            return opening
        columns = [changed.get(c) or parsed.more.column(c) for c in range(width)]
        columns += [column for _, column in added]
        return opening + _table(columns, parsed.batch.offsets, delimiter, b"" if borders else b"\n")

    @classmethod
    def write(
        cls,
        batch: Batch,
        extras: Extras = (),
        heads: Strings | None = None,
        before: int = 0,
        own_cells: Extras = (),
    ) -> bytes:
        """`own_cells` are those of the user's records, which are quoted already."""
        batch = batch.without_empty_sentences()
        numbers = Vocabulary(map(str, range(before + 1, before + len(batch) + 1)))
        sentences = np.arange(len(batch), dtype=np.int32).repeat(np.diff(batch.offsets))
        named = [("sentence", Column(sentences, numbers))]
        named += [(f"column{k}" if k else "word", x) for k, x in enumerate(batch.columns)]
        named += [("tag", batch.labels), *extras] if batch.labels else extras
        header = (
            ",".join(name for name, _ in [*named, *own_cells]) + "\n"
            if len(batch) and not before
            else ""
        )
        return header.encode() + _table([x for _, x in named], batch.offsets, ",", b"", own_cells)
