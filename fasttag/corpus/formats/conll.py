"""A token a line in columns, the label last, and a blank line after each sentence."""

import re

import numpy as np

from fasttag.corpus._strings import Strings
from fasttag.corpus.column import Column
from fasttag.corpus.corpus import Corpus, counted
from fasttag.corpus.formats._render import render, splice
from fasttag.corpus.formats._scan import ScanError, scan_rows
from fasttag.corpus.formats.base import (
    BLANK_LINE,
    Extras,
    Format,
    Parsed,
    Request,
    document_numbers,
    refuse_unwritable,
    sample_lines,
    split_on_spaces,
)
from fasttag.errors import FormatError
from fasttag.files.reading import Block

_WORD_HEADING = re.compile(r"(word|token|form|char|character|text)s?", re.IGNORECASE)
_OTHER_HEADING = re.compile(
    r"(\w+[_ -])?(tag|label|[ux]?pos|ner|chunk|lemma|entity|gold|predicted|confidence|bio|iob)s?",
    re.IGNORECASE,
)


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
    headings = [_WORD_HEADING, *[_OTHER_HEADING] * (len(cells) - 1)]
    return len(cells) > 1 and all(map(re.Pattern.fullmatch, headings, cells))


class Conll(Format):
    name = written_as = "conll"
    sentence_end = BLANK_LINE
    verbatim = False  # whether header rows and -DOCSTART- are tokens too
    ranking = "# {} {:.6g}\n"

    def __init__(self, head: Block, request: Request) -> None:
        super().__init__(head, request)
        rows = (
            [*filter(None, sample_lines(head))] if self.verbatim else token_rows(sample_lines(head))
        )
        self._tabs = _uses_tabs(rows)
        first = self._split(rows[0]) if rows else []
        if rows and re.match("\u3000[ \t]", rows[0]) and not self._tabs:
            first = ["\u3000", *first]
        self._width = len(first) or max(request.columns or 1, 2)
        self._separator = b" " if rows and len(first) > 1 and "\t" not in rows[0] else b"\t"
        self._header = first if _is_header(first) and not self.verbatim else []
        self._header_end = 0
        if self._header:
            self._header_end = head.data.index(b"\n", head.data.index(rows[0].encode())) + 1
        self._label = self._label_column(head)
        inputs = [column for column in range(self._width) if column != self._label]
        self._require_columns(head, len(inputs))
        self._inputs = inputs[: request.columns]

    def require_columns(self, head: Block, count: int) -> None:
        self._require_columns(head, self._width, count)

    def _split(self, row: str) -> list[str]:
        return [cell.strip(" ") for cell in row.split("\t")] if self._tabs else split_on_spaces(row)

    def _label_column(self, head: Block) -> int | None:
        label, labelled, columns = self.request
        names = [name.lower() for name in self._header]
        if isinstance(label, str) and label.lower() in names:
            label = names.index(label.lower())
        elif isinstance(label, str) and re.fullmatch(r"-?\d+", label):
            label = int(label)
        if labelled is False:
            # A gold column is only in the way where it stands among the inputs.
            among_inputs = isinstance(label, int) and 0 <= label < (columns or 0) < self._width
            return label if among_inputs else None  # type: ignore[return-value]
        if self._width == 1:
            if labelled:
                raise FormatError(f"{head.name}: found 1 column, but expected words and labels")
            return None
        if label is None:
            return self._width - 1
        if isinstance(label, str) or not -self._width <= label < self._width:
            raise FormatError(
                f"{head.name}: no column {label!r}. The label must be a column's number, from 0 to "
                f"{self._width - 1}{''.join(f', or {name}' for name in self._header)}."
            )
        return label % self._width

    def _start(self, block: Block) -> int:
        return self._header_end if block.first_line == 1 else 0

    def parse(self, block: Block) -> Parsed:
        label = None if self.request.labelled is False else self._label
        wanted = [*self._inputs, self._width - 1 if label is None else label]
        try:
            spans, offsets = scan_rows(
                block.data,
                self._start(block),
                self._width,
                wanted,
                self._tabs,
                False,
                not self.verbatim,
            )
        except ScanError as error:
            hint = "" if self._tabs else " If words contain spaces, separate the columns with tabs."
            raise FormatError(
                f"{block.place(error.position)}: found {counted(error.found, 'column')}, "
                f"but earlier lines have {self._width}.{hint}"
            ) from None
        columns = [Column.from_spans(block.data, spans[:, k]) for k in range(len(self._inputs))]
        labels = None if label is None else Column.from_spans(block.data, spans[:, -1])
        name = None if label in (None, self._width - 1) else str(label)
        documents = document_numbers(block, b"-DOCSTART-", spans, offsets)
        return Parsed(Corpus(tuple(columns), offsets, labels, name, None, documents), block, spans)

    def annotate(self, parsed: Parsed, tagged: Corpus, extras: Extras = ()) -> bytes:
        added = [("predicted", tagged._gold()), *extras]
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

    def relabel(self, parsed: Parsed, corpus: Corpus) -> bytes:
        labels = corpus._labels or corpus._columns[0]
        return splice(parsed.block.data, parsed.spans[:, -1:], [(b"", *labels)])

    @classmethod
    def write(cls, corpus: Corpus, extras: Extras = (), heads: Strings | None = None) -> bytes:
        columns = [*corpus._columns, *filter(None, [corpus._labels]), *(each for _, each in extras)]
        for column in columns:
            refuse_unwritable(column, rb"[\t\r\n]", cls.name, "")
        fields = [(b"\t" if k else b"", *column) for k, column in enumerate(columns)]
        return render([*fields], np.unique(corpus._offsets), b"\n", b"\n\n", heads)
