"""An open corpus file, as blocks of whole sentences."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, pairwise, repeat

import numpy as np

from fasttag.corpus.corpus import Corpus, counted
from fasttag.corpus.formats import format_named
from fasttag.corpus.formats.base import BadLines, Format, Request
from fasttag.corpus.formats.detect import detect
from fasttag.corpus.formats.lines import Text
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

BLOCK_BYTES = 1 << 20
_LONGEST_RAW_SENTENCE = 4 << 20  # past this, the end of a line ends it


class CorpusFile:
    """Its blocks can be read once."""

    def __init__(
        self,
        path: FilePath,
        request: Request,
        format: str | type[Format] | partial[str] | None,
        encoding: str | None,
    ) -> None:
        lines = read_blocks(path, BLOCK_BYTES, encoding)
        head = _head(lines, path)
        if not isinstance(format, type):
            format = format_named(
                format(head) if callable(format) else format or detect(head, request)
            )
        self.head, self.reader = head, format
        self.blocks = _whole_sentences(
            chain([head], lines), format, format.cutter(head), is_keyboard(path)
        )
        if request.skip_bad:
            self.blocks = _without_bad_lines(self.blocks, format(head, request))

    def corpora(self, request: Request) -> Iterator[Corpus]:
        reader = self.reader(self.head, request)
        for block in self.blocks:
            yield reader.parse(block).corpus._without_empty_sentences()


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
            check_limit(
                size,
                limits.SENTENCE_BYTES,
                f"{pending[0].place(0)}: the sentence has {{}} bytes",
                "End each with a blank line.",
            )
        whole = (
            not following
            or (typed and not data.strip())
            or (format is Text and size > _LONGEST_RAW_SENTENCE)
        )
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
                block = block._replace(
                    data=data[np.repeat(kept, np.diff(ends, prepend=-1))].tobytes()
                )
                count, first = count + int((~kept).sum()), first or str(bad)
        yield block
    if count:
        warnings.warn(f"skipped {counted(count, 'bad line')}. The first is {first}", stacklevel=2)
