"""A token a line in columns, the label last, and a blank line after each sentence."""

import re
from collections.abc import Callable
from typing import ClassVar

import numpy as np

from fasttag.corpus import Batch, Column, Strings
from fasttag.corpus.batch import counted
from fasttag.files.reading import Block
from fasttag.formats.base import (
    BLANK_LINE,
    BadLines,
    Extras,
    Format,
    Parsed,
    Request,
    cutter_at,
    document_numbers,
    refuse_unwritable,
    refuse_words,
    split_on_spaces,
)
from fasttag.formats.cell_heuristics import fraction, is_tag
from fasttag.formats.conll_sample import Sample, split_row
from fasttag.formats.layout import Layout
from fasttag.formats.native import ScanError, scan_rows, splice
from fasttag.formats.rendering import render
from fasttag.helpers import Ids, Offsets

_REMEDY = "Write jsonl instead."
_VERTICAL_END = re.compile(
    BLANK_LINE.pattern + rb"|</(?:[sSpP]|doc|text|seg|sent|sentence)>[ \t]*\n"
)


class Conll(Format):
    name = written_as = "conll"
    sentence_end = BLANK_LINE
    document_border: ClassVar[bytes] = b"-DOCSTART-"
    ranking = "# {} {:.6g}\n"

    def __init__(self, head: Block, request: Request) -> None:
        super().__init__(head, request)
        sample = self._sample = Sample.of(head)
        rows = sample.rows
        self._width = sample.width or max(request.columns or 1, 2)
        is_spaced = bool(rows) and "\t" not in rows[0] and len(split_row(rows[0], sample.tabs)) > 1
        self._separator = b" " if is_spaced else b"\t"
        self._header = sample.header
        # A header of another width than the rows is passed over, but names none of their columns.
        self._headings = self._header if len(self._header) == self._width else []
        self._header_end = 0
        if self._header:
            self._header_end = head.data.index(b"\n", head.data.index(rows[0].encode())) + 1
        cells = sample.whole_rows()
        self._known_labels = {row.rpartition("\t")[2] for row in rows if "\t" in row}
        self._layout = Layout.of(
            self._width, self._headings, request, head.name, cells, sample.is_vertical
        )
        self._require_columns(head, len(self._layout.inputs))
        self._inputs = self._layout.inputs[: request.columns]

    @classmethod
    def cutter(cls, head: Block) -> Callable[[bytes], int]:
        is_vertical = Sample.of(head).is_vertical
        return cutter_at(_VERTICAL_END if is_vertical else BLANK_LINE)

    def description(self) -> str:
        kind = "conll with XML tags" if self._sample.is_vertical else "conll"
        return f"{kind}, with {self._layout.description(self._headings)}"

    def is_obvious(self) -> bool:
        return self._width == 2 and self._layout[:2] == ([0], 1)

    def _start(self, block: Block) -> int:
        return self._header_end if block.first_line == 1 else 0

    def _scan(self, block: Block, spaces_too: bool = False) -> tuple[Ids, Offsets]:
        label = self._layout.label
        last = self._width - 1
        return scan_rows(
            block.data,
            self._start(block),
            self._width,
            [*self._inputs, last if label is None else label, last],
            tabs=self._sample.tabs,
            spaces_too=spaces_too,
            comments=self._sample.comments,
            untabbed_comments=self._sample.untabbed_comments,
            markup=self._sample.is_vertical,
            documents=True,
            space_tokens=self._sample.has_space_tokens,
        )

    def _have_lost_their_tabs(self, block: Block, positions: list[int]) -> bool:
        """If so, they end in labels. A row such as `New York` has lost its label instead."""
        rows = (block.data[at : block.data.index(b"\n", at)].decode() for at in positions[:200])
        cells = [split_on_spaces(row) for row in rows]
        lasts = [row[-1] for row in cells if len(row) == self._width]
        return fraction(lambda x: x in self._known_labels or is_tag(x), lasts) > 0.7

    def parse(self, block: Block) -> Parsed:
        _, label, name = self._layout
        try:
            try:
                spans, offsets = self._scan(block)
            except ScanError as error:
                if not (self._sample.tabs and self._have_lost_their_tabs(block, error.positions)):
                    raise
                spans, offsets = self._scan(block, spaces_too=True)
        except ScanError as error:
            hint = (
                ""
                if self._sample.tabs
                else " If words contain spaces, separate the columns with tabs."
            )
            is_first = block.first_line == 1 and not block.data[: error.position].strip()
            others = "later" if is_first else "earlier"
            problem = f"found {counted(error.found, 'column')}, but {others} lines have {self._width}.{hint}"
            raise BadLines(block, error.positions, problem) from None
        columns = [Column.from_spans(block.data, spans[:, k]) for k in range(len(self._inputs))]
        labels = None if label is None else Column.from_spans(block.data, spans[:, -2])
        documents = document_numbers(block, self.document_border, spans, offsets)
        return Parsed(Batch(tuple(columns), offsets, labels, name, None, documents), block, spans)

    def annotate(self, parsed: Parsed, tagged: Batch, extras: Extras = ()) -> bytes:
        added = [("predicted", tagged.gold()), *extras]
        for _, column in added:
            unsafe = rb"[\t\r\n]" if self._separator == b"\t" else rb"[ \t\r\n]|\xe3\x80\x80"
            refuse_unwritable(column, unsafe, self.name, "Separate the input's columns with tabs.")
        row_ends = np.broadcast_to(parsed.spans[:, -1:, 1:], (tagged.token_count, len(added), 2))
        text = splice(parsed.block.data, row_ends, [(self._separator, *each) for _, each in added])
        if self._start(parsed.block):
            names = b"".join(self._separator + name.encode() for name, _ in added)
            at = text.index(b"\n", text.index(self._header[0].encode()))
            text = text[:at] + names + text[at:]
        return self._as_it_ended(text, parsed.block)

    def _as_it_ended(self, text: bytes, block: Block) -> bytes:
        """A closing XML tag needs no blank line after it."""
        is_closed = self._sample.is_vertical and block.data.endswith(b">\n")
        return text[:-1] if is_closed else text

    def relabel(self, parsed: Parsed, batch: Batch) -> bytes:
        labels = batch.labels or Column.from_spans(parsed.block.data, parsed.spans[:, -2])
        text = splice(parsed.block.data, parsed.spans[:, -2:-1], [(b"", *labels)])
        return self._as_it_ended(text, parsed.block)

    @classmethod
    def write(
        cls, batch: Batch, extras: Extras = (), heads: Strings | None = None, before: int = 0
    ) -> bytes:
        columns = [*batch.columns, *filter(None, [batch.labels]), *(each for _, each in extras)]
        for column in columns:
            refuse_unwritable(column, rb"[\t\r\n]", cls.name, _REMEDY)
            spaced = " |.* $|.*\u3000$" if column is columns[-1] else " |.* $"
            refuse_words(column, spaced, cls.name, _REMEDY)
        misread = r"-DOCSTART-(?![^ \u3000\n])|\ufeff" + "|.* " * (len(columns) == 1)
        refuse_words(columns[0], misread, cls.name, _REMEDY)
        fields = [(b"\t" if k else b"", *column) for k, column in enumerate(columns)]
        return render([*fields], np.unique(batch.offsets), b"\n", b"\n\n", heads)
