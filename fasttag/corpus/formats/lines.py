"""The formats with a sentence a line: `tokens` (spaced words), `slash` (word/TAG) and raw `text`."""

import re

from fasttag.corpus._strings import Strings
from fasttag.corpus.column import Column
from fasttag.corpus.corpus import Corpus
from fasttag.corpus.formats._render import render
from fasttag.corpus.formats._scan import ScanError, scan_lines
from fasttag.corpus.formats.base import Extras, Format, Parsed, Request, refuse_unwritable
from fasttag.errors import FormatError
from fasttag.files.reading import Block

WHITE_SPACE = rb"[ \t\r\n]|\xe3\x80\x80"
REMEDY = "Write conll or conllu instead."


class Tokens(Format):
    name = "tokens"
    written_as = "slash"
    sentence_end = re.compile(rb"\n")

    def __init__(self, head: Block, request: Request) -> None:
        super().__init__(head, request)
        self._require_columns(head, 1)
        if request.labelled and head.data.strip():
            raise FormatError(
                f"{head.name}: found spaced words with no labels. "
                "If it has labels, name its format with --format."
            )

    def parse(self, block: Block) -> Parsed:
        spans, offsets = scan_lines(block.data, slash=False)
        return Parsed(Corpus((Column.from_spans(block.data, spans[:, 0]),), offsets), block, spans)

    @classmethod
    def write(cls, corpus: Corpus, extras: Extras = (), heads: Strings | None = None) -> bytes:
        refuse_unwritable(corpus._columns[0], WHITE_SPACE, cls.name, REMEDY)
        return render([(b"", *corpus._columns[0])], corpus._offsets, b" ", b"\n", heads)


class Text(Tokens):
    """Raw text. `tag` gives it to a tokenizer; all else takes it as spaced words."""

    name = "text"
    sentence_end = re.compile(rb"\n[ \t]*\n|(?:[.!?]|\xe3\x80\x82)\n(?![a-z])")


class Slash(Format):
    name = written_as = "slash"
    sentence_end = Tokens.sentence_end

    def __init__(self, head: Block, request: Request) -> None:
        super().__init__(head, request)
        self._require_columns(head, 1)

    def parse(self, block: Block) -> Parsed:
        try:
            spans, offsets = scan_lines(block.data, slash=True)
        except ScanError as error:
            token = block.data[error.position : error.position + error.found].decode()
            raise FormatError(
                f"{block.place(error.position)}: found {token!r:.80}, but expected word/TAG. "
                "If the file has no tags, use --format tokens."
            ) from None
        words = Column.from_spans(block.data, spans[:, 0])
        wanted = self.request.labelled is not False
        labels = Column.from_spans(block.data, spans[:, 1]) if wanted else None
        return Parsed(Corpus((words,), offsets, labels), block, spans)

    @classmethod
    def write(cls, corpus: Corpus, extras: Extras = (), heads: Strings | None = None) -> bytes:
        words, labels = corpus._columns[0], corpus._gold()
        refuse_unwritable(words, WHITE_SPACE, cls.name, REMEDY)
        refuse_unwritable(labels, WHITE_SPACE + rb"|/", cls.name, REMEDY)
        after = [(b"/", *column) for column in (labels, *(column for _, column in extras))]
        return render([(b"", *words), *after], corpus._offsets, b" ", b"\n", heads)
