"""A sentence a line, with each span as [TYPE its words]. A backslash escapes [, ] and itself."""

import re

import numpy as np

from fasttag.corpus import Batch, Column, Strings
from fasttag.corpus.spans import Spans, decode, encode
from fasttag.errors import FormatError
from fasttag.files.reading import Block
from fasttag.formats.base import BadLines, Extras, Format, Parsed, Request, refuse_unwritable
from fasttag.formats.lines import REMEDY, WHITE_SPACE
from fasttag.formats.native import scan_lines
from fasttag.formats.rendering import render
from fasttag.helpers import offsets_of

_OPENER = re.compile(r"\[[^\[\]\\]+")
_CLOSER = re.compile(r"(?:[^\\]|\\.)*\]", re.DOTALL)
_ESCAPED = re.compile(r"\\([\[\]\\])")


class Brackets(Format):
    name = written_as = "brackets"

    def __init__(self, head: Block, request: Request) -> None:
        super().__init__(head, request)
        self._require_columns(head, 1)

    def parse(self, block: Block) -> Parsed:
        places, offsets = scan_lines(block.data)
        ids, items = Column.from_spans(block.data, places[:, 0])
        texts = list(items)
        opens = np.array([bool(_OPENER.fullmatch(text)) for text in texts], bool)[ids]
        may_close = np.array([bool(_CLOSER.fullmatch(text)) for text in texts], bool)[ids]
        marks = np.flatnonzero(opens | may_close)
        starts = marks[opens[marks]]
        ends = np.append(marks, len(ids))[1:][opens[marks]]
        bare = np.array([text == "]" for text in texts], bool)[ids]
        broken = ends >= offsets[np.searchsorted(offsets, starts, "right")]
        is_empty = np.append(bare, False)[ends] & (ends == starts + 1)
        broken |= is_empty | np.append(opens, False)[ends]
        if broken.any():
            problem = (
                f"{texts[ids[starts[broken][0]]]!r} opens a span that is empty or is not closed by ]. "
                "If it is a word, put a backslash before the bracket."
            )
            raise BadLines(block, places[starts[broken], 0, 0].tolist(), problem)
        is_word = ~opens
        is_word[ends[bare[ends]]] = False
        ids[ends] += len(texts)  # the same items, without their last bracket
        escaped = [*texts, *(text[:-1] for text in texts)]
        words = Strings(_ESCAPED.sub(r"\1", text) for text in escaped)
        before = offsets_of(is_word)
        types = Strings(text[1:] for text in texts)
        kinds = Column.from_strings(types, ids[starts]).between(0, len(starts))
        labels = encode(Spans(before[starts], before[ends + 1], kinds), before[offsets], "BIO")
        column = Column.from_strings(words, ids[is_word]).between(0, before[-1])
        gold = None if self.request.labelled is False else labels
        batch = Batch((column,), before[offsets], gold)
        return Parsed(batch, block, places[is_word])

    @classmethod
    def write(
        cls, batch: Batch, extras: Extras = (), heads: Strings | None = None, before: int = 0
    ) -> bytes:
        if extras:
            raise FormatError(f"the brackets format has no place for {extras[0][0]}. {REMEDY}")
        words, spans = batch.words, decode(batch.gold(), batch.offsets)
        refuse_unwritable(words, WHITE_SPACE, cls.name, REMEDY)
        refuse_unwritable(spans.types, WHITE_SPACE + rb"|[\[\]\\]", cls.name, REMEDY)
        openers, closers = np.zeros((2, batch.token_count), np.int32)
        openers[spans.starts], closers[spans.ends - 1] = spans.types.ids + 1, 1
        fields = [
            (b"", openers, Strings(["", *(f"[{kind} " for kind in spans.types.vocabulary)])),
            (b"", words.ids, Strings(re.sub(r"[\[\]\\]", r"\\\g<0>", x) for x in words.vocabulary)),
            (b"", closers, Strings(["", "]"])),
        ]
        return render(fields, batch.offsets, b" ", b"\n", heads)
