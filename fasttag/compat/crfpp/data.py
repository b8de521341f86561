"""Column files as CRF++ reads them."""

import os
import re
import warnings

import numpy as np

from fasttag.corpus import Batch, Column, Strings
from fasttag.corpus.batch import counted
from fasttag.errors import FormatError
from fasttag.files.encodings import likeliest_encoding
from fasttag.files.reading import STANDARD_STREAM, Block, FilePath, raw_sample
from fasttag.formats.base import BadLines, Extras, Format, Parsed, Request
from fasttag.formats.conll import Conll
from fasttag.formats.native import scan_plain_words
from fasttag.reading.file import CorpusFile


class Columns(Format):
    """Spaces and tabs separate the cells. A row that is empty or starts with one ends a sentence."""

    name = written_as = "conll"
    sentence_end = re.compile(rb"\n(?:[ \t][^\n]*)?\n")

    def __init__(self, head: Block, request: Request) -> None:
        super().__init__(head, request)
        first_row = re.search(rb"(?m)^[^ \t\n].*", head.data)
        self._width = len(re.findall(rb"[^ \t]+", first_row[0])) if first_row else 0
        if request.labelled and self._width == 1:
            raise FormatError(f"{head.name}: found 1 column, but a row needs a word and a label")
        self._require_columns(head, self._width or request.columns or 1)

    def is_obvious(self) -> bool:
        return True

    def parse(self, block: Block) -> Parsed:
        spans, offsets = scan_plain_words(block.data)
        sizes = np.diff(offsets)
        rows = np.flatnonzero(sizes)
        starts = spans[offsets[rows], 0]
        is_flush = np.frombuffer(b"\n" + block.data, np.uint8)[starts] == ord("\n")
        if not is_flush.all():
            place = block.place(starts[~is_flush][0])
            note = "starts with white space, so it ends a sentence and is left out, as in CRF++"
            warnings.warn(f"{place}: this row {note}", stacklevel=2)
        rows = rows[is_flush]
        width = self._width or int(sizes[rows].max(initial=2))
        if len(wrong := np.flatnonzero(sizes[rows] != width)):
            problem = (
                f"found {counted(sizes[rows[wrong[0]]], 'column')}, but earlier lines have {width}"
            )
            raise BadLines(block, starts[is_flush][wrong].tolist(), problem)
        cells = spans[offsets[rows, None] + np.arange(width)]
        sentences = np.append(np.flatnonzero(np.diff(rows, prepend=-2) > 1), len(rows))
        columns = [Column.from_spans(block.data, cells[:, k]) for k in range(width)]
        labels = columns.pop() if self.request.labelled else None
        return Parsed(Batch(tuple(columns), sentences, labels), block, cells)

    @classmethod
    def write(
        cls, batch: Batch, extras: Extras = (), heads: Strings | None = None, before: int = 0
    ) -> bytes:
        return Conll.write(batch, extras, heads, before)

    @classmethod
    def open(cls, path: FilePath, request: Request) -> CorpusFile:
        return CorpusFile(path, request, lambda *_: cls)


def encoding_of(path: FilePath, otherwise: str | None = None) -> str:
    """UTF-8 if the file can be that, else `otherwise` or a guess."""
    if path == STANDARD_STREAM or not os.path.isfile(path):
        return otherwise or "utf-8"
    sample = raw_sample(path)
    guess = "utf-8" if b"\0" in sample else likeliest_encoding(sample)  # UTF-16 is found later
    if guess == "utf-8":
        return guess
    if otherwise in (None, "utf-8"):
        note = f"{os.fspath(path)}: reading it as {guess}; if that is wrong, use --encoding"
        warnings.warn(note, stacklevel=2)
        return guess
    return otherwise or guess
