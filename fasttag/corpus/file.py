"""An open corpus file, as blocks of whole sentences."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain, pairwise, repeat

import numpy as np

from fasttag.corpus.batch import Batch, concatenate, counted
from fasttag.corpus.formats import format_named
from fasttag.corpus.formats.base import BadLines, Format, Request
from fasttag.corpus.formats.detect import detect
from fasttag.corpus.formats.lines import Text
from fasttag.corpus.sentences import from_sentences
from fasttag.files.reading import (
    Block,
    FilePath,
    count_lines,
    display_name,
    is_keyboard,
    read_blocks,
)
from fasttag.helpers import limits
from fasttag.helpers.limits import check_limit

# Gives the format of a file that starts so, unless the request names one.
Guess = Callable[[Block, Request], str | type[Format]]
BLOCK_BYTES = 1 << 20
_LONGEST_RAW_SENTENCE = 4 << 20  # past this, the end of a line ends it


class CorpusFile:
    """Its blocks can be read once."""

    def __init__(self, path: FilePath, request: Request, guess: Guess = detect) -> None:
        lines = read_blocks(path, BLOCK_BYTES, request.encoding)
        head = _head(lines, path)
        format = request.format or guess(head, request)
        format = format_named(format) if isinstance(format, str) else format
        self.head, self.reader = head, format
        self._typed = is_keyboard(path)
        blocks = chain([head], lines)
        self.blocks = _whole_sentences(blocks, format, format.cutter(head), self._typed)
        if request.skip_bad:
            self.blocks = _without_bad_lines(self.blocks, format(head, request))

    def read(self, request: Request) -> Batch:
        """All at once. No document is cut, however long."""
        reader, parts, documents, borders = self.reader(self.head, request), [], [], 0
        for block in self.blocks:
            parts.append(reader.parse(block).batch.without_empty_sentences())
            documents.append(borders + parts[-1].document_numbers())
            if parts[-1].documents is not None and (border := reader.document_border):
                borders += block.data.count(b"\n" + border) + block.data.startswith(border)
        whole = concatenate(parts or [from_sentences([], [])])
        return replace(whole, documents=np.concatenate(documents)) if borders else whole

    def batches(self, request: Request) -> Iterator[Batch]:
        reader = self.reader(self.head, request)
        for block in self.whole_documents():
            yield reader.parse(block).batch.without_empty_sentences()

    def whole_documents(self) -> Iterator[Block]:
        """The blocks, regrouped so that only a document over the limit is cut."""
        border, rest = self.reader.document_border, None
        for block in self.blocks:
            data, name, line = _joined([rest, block]) if rest else block
            cut = data.rfind(b"\n" + border) + 1 if border else 0
            if self._typed or len(data) - cut > limits.DOCUMENT_BYTES:
                cut = len(data)
            if cut:
                yield Block(data[:cut], name, line)
                line += count_lines(memoryview(data)[:cut])
            rest = Block(data[cut:], name, line) if cut < len(data) else None
        if rest:
            yield rest


def _head(blocks: Iterator[Block], path: FilePath) -> Block:
    """Enough to tell the format by, also if blank lines come first or the last line has no end."""
    parts, size, filled = [Block(b"", display_name(path), 1)], 0, 0
    for block in blocks:
        parts.append(block)
        size, filled = size + len(block.data), filled + len(block.data.strip())
        if filled >= (1 if is_keyboard(path) else BLOCK_BYTES // 2) or size > limits.LINE_BYTES:
            break
    return _joined(parts)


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
            yield _joined([*pending, block._replace(data=data[:cut])])
            line = block.first_line + count_lines(memoryview(data)[:cut]) if cut < len(data) else 0
            block, pending = Block(data[cut:], block.name, line), []
        if block.data or not cut:
            pending.append(block)
    if pending:
        yield _joined(pending)


def _joined(blocks: list[Block]) -> Block:
    return blocks[0]._replace(data=b"".join(block.data for block in blocks))


def _without_bad_lines(blocks: Iterator[Block], reader: Format) -> Iterator[Block]:
    count, first = 0, ""
    for block in blocks:
        while True:
            try:
                reader.parse(block)
                break
            except BadLines as bad:
                data = np.frombuffer(block.data, np.uint8)
                ends = np.flatnonzero(data == ord("\n"))
                kept = np.ones(len(ends), bool)
                kept[np.searchsorted(ends, bad.positions)] = False
                kept_bytes = np.repeat(kept, np.diff(ends, prepend=-1))
                block = block._replace(data=data[kept_bytes].tobytes())
                count, first = count + int((~kept).sum()), first or str(bad)
        yield block
    if count:
        warnings.warn(f"skipped {counted(count, 'bad line')}. The first is {first}", stacklevel=2)
