"""A token a line in columns, the label last, and a blank line after each sentence."""

import re
from collections import Counter
from typing import ClassVar

import numpy as np

from fasttag.corpus.batch import Batch, counted
from fasttag.corpus.column import Column
from fasttag.corpus.formats.base import (
    BLANK_LINE,
    BadLines,
    Extras,
    Format,
    Parsed,
    Request,
    document_numbers,
    refuse_unwritable,
    refuse_words,
    sample_lines,
    split_on_spaces,
)
from fasttag.corpus.formats.layout import OTHER_HEADING, WORD_HEADING, Layout
from fasttag.corpus.formats.render import render, splice
from fasttag.corpus.formats.scan import ScanError, scan_rows
from fasttag.corpus.strings import Strings
from fasttag.files.reading import Block

_REMEDY = "Write jsonl instead."


def token_rows(lines: list[str]) -> list[str]:
    return [line for line in lines if line and split_on_spaces(line)[0] != "-DOCSTART-"]


def _uses_tabs(rows: list[str]) -> bool:
    """Whether only tabs part the columns, so that a word may hold spaces."""
    by_tab = {row.count("\t") + 1 for row in rows}
    by_space = {len(split_on_spaces(row)) for row in rows}
    if len(by_space) == 1 and by_space != by_tab and len(rows) > 2:
        return False
    return 2 * sum("\t" in row for row in rows) > len(rows)


def _is_header(cells: list[str]) -> bool:
    headings = [WORD_HEADING, *[OTHER_HEADING] * (len(cells) - 1)]
    return len(cells) > 1 and all(map(re.Pattern.fullmatch, headings, cells))


class Conll(Format):
    name = written_as = "conll"
    sentence_end = BLANK_LINE
    document_border: ClassVar[bytes] = b"-DOCSTART-"
    verbatim = False  # whether header rows and -DOCSTART- are tokens too
    ranking = "# {} {:.6g}\n"

    def __init__(self, head: Block, request: Request) -> None:
        super().__init__(head, request)
        lines = sample_lines(head)
        rows = list(filter(None, lines)) if self.verbatim else token_rows(lines)
        self._tabs = _uses_tabs(rows)
        first = self._split(rows[0]) if rows else []
        counts = (len(self._split(row)) + self._opens_with_wide_space(row) for row in rows[:50])
        widths = Counter(counts)
        self._width = widths.most_common(1)[0][0] if rows else max(request.columns or 1, 2)
        self._separator = b" " if rows and len(first) > 1 and "\t" not in rows[0] else b"\t"
        self._header = first if _is_header(first) and not self.verbatim else []
        self._header_end = 0
        if self._header:
            self._header_end = head.data.index(b"\n", head.data.index(rows[0].encode())) + 1
        self._layout = Layout.of(self._width, self._header, request, head.name)
        self._require_columns(head, len(self._layout.inputs))
        self._inputs = self._layout.inputs[: request.columns]

    def _opens_with_wide_space(self, row: str) -> bool:
        return not self._tabs and bool(re.match("\u3000[ \t]", row))

    def require_columns(self, head: Block, count: int) -> None:
        self._require_columns(head, self._width, count)

    def _split(self, row: str) -> list[str]:
        return [cell.strip(" ") for cell in row.split("\t")] if self._tabs else split_on_spaces(row)

    def _start(self, block: Block) -> int:
        return self._header_end if block.first_line == 1 else 0

    def parse(self, block: Block) -> Parsed:
        _, label, name = self._layout
        wanted = [*self._inputs, self._width - 1 if label is None else label]
        try:
            layout = self._width, wanted, self._tabs, False, not self.verbatim
            spans, offsets = scan_rows(block.data, self._start(block), *layout)
        except ScanError as error:
            hint = "" if self._tabs else " If words contain spaces, separate the columns with tabs."
            is_first = block.first_line == 1 and not block.data[: error.position].strip()
            others = "later" if is_first else "earlier"
            problem = f"found {counted(error.found, 'column')}, but {others} lines have {self._width}.{hint}"
            raise BadLines(block, error.positions, problem) from None
        columns = [Column.from_spans(block.data, spans[:, k]) for k in range(len(self._inputs))]
        labels = None if label is None else Column.from_spans(block.data, spans[:, -1])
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
        return text

    def relabel(self, parsed: Parsed, batch: Batch) -> bytes:
        labels = batch.labels or Column.from_spans(parsed.block.data, parsed.spans[:, -1])
        return splice(parsed.block.data, parsed.spans[:, -1:], [(b"", *labels)])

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
