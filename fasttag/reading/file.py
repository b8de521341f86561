"""An open corpus file, as blocks of whole sentences."""

import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain, pairwise, repeat

import numpy as np

from fasttag.corpus import Batch, from_sentences
from fasttag.corpus.batch import concatenate
from fasttag.files.byte_scans import count_lines
from fasttag.files.reading import Block, FilePath, Skipped, display_name, is_keyboard, joined_blocks
from fasttag.formats import reader_named
from fasttag.formats.base import BadLines, Format, Parsed, Request
from fasttag.formats.containers import GuardedTable
from fasttag.formats.lines import Text
from fasttag.formats.table import Table
from fasttag.helpers import limits
from fasttag.helpers.limits import check_limit
from fasttag.reading.detect import detect, holds_whole_texts
from fasttag.reading.label_names import LabelNames
from fasttag.reading.sources import Source, as_records, opened
from fasttag.reading.stray_labels import StrayLabels

# Gives the format of a file that starts so, unless the request names one.
Guess = Callable[[Block, Request], str | type[Format]]
BLOCK_BYTES = 1 << 20
_LONGEST_RAW_SENTENCE = 4 << 20  # past this, the end of a line ends it


class CorpusFile:
    """Its blocks can be read once."""

    def __init__(
        self, path: FilePath, request: Request, guess: Guess = detect, source: Source | None = None
    ) -> None:
        # Models of Chinese work on each character, and so need more memory for each byte.
        size = BLOCK_BYTES // 2 if request.chinese else BLOCK_BYTES
        self.source = source or opened(path, request, size)
        self.is_folder = os.path.isdir(path)
        head = head_of(self.source.blocks, path)
        if records := as_records(self.source, head, request, size):
            self.source = records
            head = head_of(records.blocks, path)
        format = self.source.format or request.format or guess(head, request)
        if format in ("csv", "xlsx") and (self.is_folder or holds_whole_texts(head, request)):
            format = Table if format == "csv" and not self.is_folder else GuardedTable
        format = (reader_named(format) if isinstance(format, str) else format).variant(
            head, request
        )
        self.head, self.reader = head, format
        self.is_typed = is_keyboard(path)
        blocks = chain([head], self.source.blocks)
        self.blocks = _whole_sentences(blocks, format, format.cutter(head), self.is_typed)
        if request.skip_bad and not issubclass(format, Table):
            self.blocks = _without_bad_lines(self.blocks, format(head, request))

    def open_reader(self, request: Request) -> Format:
        """Also tells the user how the file is read, unless that was given."""
        reader = self.reader(self.head, request)
        has_choices = self.reader.name in ("conll", "csv", "xlsx", "jsonl", "json", "a table")
        is_guess = (has_choices or not request.format) and not reader.is_obvious()
        if request.tell and is_guess and self.head.data.strip():
            request.tell(f"{self.head.name}: reading it as {reader.description()}")
        return reader

    def parsed(self, reader: Format, blocks: Iterator[Block]) -> Iterator[Parsed]:
        """Warns at the end of whatever was left out or looks mistyped."""
        strays, names = StrayLabels(), LabelNames(reader.request, self.head.name)
        for block in reader.surveyed(blocks):
            parsed = names.named(reader.parse(block))
            strays.look_at(parsed)
            yield parsed
        names.report()
        strays.report()

    def read(self, request: Request) -> Batch:
        """All at once. No document is cut, however long."""
        reader, parts, documents, borders = self.open_reader(request), [], [], 0
        for batch, block, *_ in self.parsed(reader, self.blocks):
            parts.append(batch.without_empty_sentences())
            documents.append(borders + parts[-1].document_numbers())
            if parts[-1].documents is not None and (border := reader.document_border):
                borders += block.data.count(b"\n" + border) + block.data.startswith(border)
        whole = concatenate(parts or [from_sentences([], [])])
        return replace(whole, documents=np.concatenate(documents)) if borders else whole

    def batches(self, request: Request) -> Iterator[Batch]:
        for parsed in self.parsed(self.open_reader(request), self.whole_documents()):
            yield parsed.batch.without_empty_sentences()

    def sections(self) -> Iterator[Block]:
        """Blocks of raw text whose borders depend on the text alone, however it was saved."""
        if self.is_typed:
            return self.blocks
        cutter = self.reader.cutter(self.head)
        return _whole_sentences(_even_blocks(self.blocks), self.reader, cutter, typed=False)

    def whole_documents(self) -> Iterator[Block]:
        """The blocks, regrouped so that only a document over the limit is cut."""
        border, rest = self.reader.document_border, None
        for block in self.blocks:
            block = joined_blocks([rest, block]) if rest else block
            data, line = block.data, block.first_line
            cut = data.rfind(b"\n" + border) + 1 if border else 0
            if self.is_typed or len(data) - cut > limits.DOCUMENT_BYTES:
                cut = len(data)
            if cut:
                yield block._replace(data=data[:cut])
                line += count_lines(memoryview(data)[:cut])
            rest = block._replace(data=data[cut:], first_line=line) if cut < len(data) else None
        if rest:
            yield rest


def head_of(blocks: Iterator[Block], path: FilePath) -> Block:
    """Enough to tell the format by, also if blank lines come first or the last line has no end."""
    parts, size, filled = [], 0, 0
    for block in blocks:
        parts.append(block)
        size, filled = size + len(block.data), filled + len(block.data.strip())
        if filled >= (1 if is_keyboard(path) else BLOCK_BYTES // 2) or size > limits.LINE_BYTES:
            break
    return joined_blocks(parts or [Block(b"", display_name(path), 1)])


def _even_blocks(blocks: Iterator[Block]) -> Iterator[Block]:
    """Each ends with the line in which it reaches the size of a section."""
    rest = None
    for block in blocks:
        block = block._replace(original=None)
        rest = joined_blocks([rest, block]) if rest else block
        while cut := rest.data.find(b"\n", limits.SECTION_BYTES) + 1:
            yield rest._replace(data=rest.data[:cut])
            rest = rest.after(cut)
    if rest and rest.data:
        yield rest


def _whole_sentences(
    blocks: Iterator[Block], format: type[Format], cutter: Callable[[bytes], int], typed: bool
) -> Iterator[Block]:
    """Unless the text is being `typed`, it looks ahead, so that the last block is not cut."""
    pending: list[Block] = []
    followed = zip(blocks, repeat(True)) if typed else pairwise(chain(blocks, [None]))
    for block, following in followed:
        assert block
        data, size = block.data, sum(len(each.data) for each in pending)
        if pending:
            problem = f"{pending[0].place(0)}: the sentence has {{}} bytes"
            check_limit(size, limits.SENTENCE_BYTES, problem, "End each with a blank line.")
        too_long = format is Text and size > _LONGEST_RAW_SENTENCE
        whole = not following or too_long or (typed and not data.strip())
        if cut := len(data) if whole else cutter(data):
            yield joined_blocks([*pending, block._replace(data=data[:cut])])
            line = block.first_line + count_lines(memoryview(data)[:cut]) if cut < len(data) else 0
            block, pending = block._replace(data=data[cut:], first_line=line), []
        if block.data or not cut:
            pending.append(block)
    if pending:
        yield joined_blocks(pending)


def _without_bad_lines(blocks: Iterator[Block], reader: Format) -> Iterator[Block]:
    skipped = Skipped()
    for block in blocks:
        while True:
            try:
                reader.check(block)
                break
            except BadLines as bad:
                data = np.frombuffer(block.data, np.uint8)
                ends = np.flatnonzero(data == ord("\n"))
                kept = np.ones(len(ends), bool)
                kept[np.searchsorted(ends, bad.positions)] = False
                kept_bytes = np.repeat(kept, np.diff(ends, prepend=-1))
                block = block._replace(data=data[kept_bytes].tobytes())
                skipped.add(int((~kept).sum()), str(bad))
        yield block
    skipped.report()
