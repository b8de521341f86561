"""The formats with a sentence a line: `tokens` (spaced words) and raw `text`."""

import re
from collections.abc import Callable

from fasttag.corpus import Batch, Column, Strings
from fasttag.errors import FormatError
from fasttag.files.reading import Block
from fasttag.formats.base import (
    LINE_END,
    Extras,
    Format,
    Parsed,
    Request,
    refuse_unwritable,
    refuse_words,
)
from fasttag.formats.native import scan_lines
from fasttag.formats.rendering import render
from fasttag.tokenizing.html import last_block_start

WHITE_SPACE = rb"[ \t\r\n]|\xe3\x80\x80"
REMEDY = "Write conll or jsonl instead."


class SpacedWords(Format):
    name = "tokens"
    written_as = "slash"

    def __init__(self, head: Block, request: Request) -> None:
        super().__init__(head, request)
        self._require_columns(head, 1)
        if request.labelled and head.data.strip():
            raise FormatError(
                f"{head.name}: found spaced words with no labels. "
                "If it has labels, name its format with --format."
            )

    def description(self) -> str:
        return "tokens, a sentence a line"

    def parse(self, block: Block) -> Parsed:
        spans, offsets = scan_lines(block.data)
        return Parsed(Batch((Column.from_spans(block.data, spans[:, 0]),), offsets), block, spans)

    @classmethod
    def write(
        cls, batch: Batch, extras: Extras = (), heads: Strings | None = None, before: int = 0
    ) -> bytes:
        refuse_unwritable(batch.words, WHITE_SPACE, cls.name, REMEDY)
        refuse_words(batch.words, "\ufeff", cls.name, REMEDY)
        return render([(b"", *batch.words)], batch.offsets, b" ", b"\n", heads)


class Text(SpacedWords):
    """Raw text. `tag` gives it to a tokenizer; all else takes it as spaced words."""

    name = "text"
    sentence_end = re.compile(rb"\n[ \t]*\n|(?:[.!?]|\xe3\x80\x82)\n(?![a-z])")

    def description(self) -> str:
        return "raw text"


class TextLines(Text):
    """Raw text whose sentences do not go on across lines."""

    sentence_end = LINE_END

    def description(self) -> str:
        return "raw text, in which every line ends a sentence"


class Html(Text):
    @classmethod
    def cutter(cls, head: Block) -> Callable[[bytes], int]:
        """It is given the blocks in order, since a script or a comment may span several."""
        uncut = b""

        def cut(data: bytes) -> int:
            nonlocal uncut
            place = max(0, last_block_start(uncut + data) - len(uncut))
            uncut = data[place:] if place else uncut + data
            return place

        return cut

    def description(self) -> str:
        return "HTML"
