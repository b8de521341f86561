"""word/TAG, a sentence a line; also word_TAG, word|POS|NER, and the groups of People's Daily."""

import re
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fasttag.corpus import Batch, Column, Strings
from fasttag.corpus.spans import Spans, encode
from fasttag.files.decoding import has_byte_order_mark
from fasttag.files.reading import Block
from fasttag.formats.base import (
    BadLines,
    Extras,
    Format,
    Parsed,
    Request,
    refuse_unwritable,
    refuse_words,
    sample_lines,
    split_on_spaces,
)
from fasttag.formats.layout import Layout
from fasttag.formats.lines import REMEDY, WHITE_SPACE
from fasttag.formats.native import ScanError, scan_lines, with_endings
from fasttag.formats.rendering import render
from fasttag.formats.trees import Trees, are_trees
from fasttag.helpers import Array, Ids, Offsets

GROUPS = "groups"  # the label that gives the groups as spans, in place of the tags
GROUP_END = re.compile(rb"/[A-Za-z]+(\]/?)([A-Za-z]+)(?![^ \t\n\xe3])")
_LIKE_GROUP_END = re.compile(rb"/[A-Za-z]+\]")
_PLAIN_LABEL = re.compile(r"[^\s/\]\ud800-\udfff]+")
_LINE_ID = r"[0-9]{8}-[0-9]{2}-[0-9]{3}-[0-9]{3}"


def _scanned(block: Block, mark: str, tags: int) -> tuple[Ids, Offsets]:
    try:
        return scan_lines(block.data, ord(mark), tags)
    except ScanError as error:
        token = block.data[error.position : error.position + error.found].decode()
        problem = (
            f"found {token!r:.80}, but expected word{f'{mark}TAG' * tags}. "
            "If the file has no tags, use --format tokens."
        )
        raise BadLines(block, error.positions, problem) from None


def _without_ids(block: Block, spans: Ids, offsets: Offsets) -> tuple[Ids, Offsets]:
    firsts = offsets[:-1][np.diff(offsets) > 0]
    start, end = spans[firsts, 0].T
    firsts = firsts[end - start == len("19980101-01-001-001")]
    is_id = re.compile(f"{_LINE_ID}/m".encode()).fullmatch
    ids = [t for t in firsts.tolist() if is_id(block.data, spans[t, 0, 0], spans[t, 1, 1])]
    if not ids:
        return spans, offsets
    return np.delete(spans, ids, 0), offsets - np.searchsorted(ids, offsets)


def _take_groups(block: Block, spans: Ids, offsets: Offsets) -> Spans:
    """Moves the brackets and types of [a/n b/n]nt out of `spans`."""
    data, marks = np.frombuffer(block.data, "S1"), list(GROUP_END.finditer(block.data))
    found = [[mark.start(), mark.start(1), *mark.span(2)] for mark in marks]
    places: Array = np.array(found, np.int32).reshape(-1, 4)
    lasts = np.searchsorted(spans[:, 0, 0], places[:, 0], "right") - 1
    start, end = spans[:, 0].T
    openers = np.append(-1, np.flatnonzero((data[start] == b"[") & (end - start > 1)))
    firsts = openers[np.searchsorted(openers, lasts, "right") - 1]
    line_starts = offsets[np.searchsorted(offsets, lasts, "right") - 1]
    if (unopened := (firsts < line_starts) | (firsts <= np.append(-1, lasts[:-1]))).any():
        raise BadLines(
            block,
            places[unopened, 0].tolist(),
            "a group ends that no [ has opened. Groups cannot nest.",
        )
    spans[firsts, 0, 0] += 1
    spans[lasts, 0, 1] = places[:, 0]
    spans[lasts, 1, 0] = places[:, 0] + 1
    spans[lasts, 1, 1] = places[:, 1]
    if (empty := spans[lasts, 0, 0] >= spans[lasts, 0, 1]).any():
        raise BadLines(block, places[empty, 0].tolist(), "a group's last word is empty")
    return Spans(firsts, lasts + 1, Column.from_spans(block.data, places[:, 2:]))


class Marks(NamedTuple):
    """What joins a word to its tags, and the first tokens divided by it."""

    mark: str
    tags: int
    fields: list[list[str]]  # of the tokens that have them all
    token_count: int

    @classmethod
    def of(cls, head: Block) -> "Marks":
        tokens = split_on_spaces(" ".join(line[:20_000] for line in sample_lines(head)))

        def divided(mark: str) -> "Marks":
            usual = Counter(token.count(mark) for token in tokens).most_common(1)
            tags = max(1, usual[0][0]) if usual and mark == "|" else 1
            fields = [token.rsplit(mark, tags) for token in tokens]
            return cls(mark, tags, [x for x in fields if len(x) > tags and all(x)], len(tokens))

        return max(map(divided, "/|_"), key=lambda marks: len(marks.fields))


class Slash(Format):
    name = written_as = "slash"

    def __init__(self, head: Block, request: Request) -> None:
        super().__init__(head, request)
        self._require_columns(head, 1)

    @classmethod
    def variant(cls, head: Block, request: Request) -> type[Format]:
        if are_trees(head):
            return Trees
        marks = Marks.of(head)
        return cls if marks.mark == "/" or 2 * len(marks.fields) <= marks.token_count else Joined

    def description(self) -> str:
        return "slash, word/TAG"

    def parse(self, block: Block) -> Parsed:
        spans, offsets = _scanned(block, "/", 1)
        spans, offsets = _without_ids(block, spans, offsets)
        wants_groups, labels = self.request.label == GROUPS, None
        if wants_groups or b"]" in block.data:
            groups = _take_groups(block, spans, offsets)
        if self.request.labelled is not False and wants_groups:
            labels = encode(groups, offsets, "BIO")
        elif self.request.labelled is not False:
            labels = Column.from_spans(block.data, spans[:, 1])
        words = Column.from_spans(block.data, spans[:, 0])
        batch = Batch((words,), offsets, labels, GROUPS if wants_groups else None)
        return Parsed(batch, block, spans)

    @classmethod
    def write(
        cls, batch: Batch, extras: Extras = (), heads: Strings | None = None, before: int = 0
    ) -> bytes:
        words, labels = batch.words, batch.gold()
        refuse_unwritable(words, WHITE_SPACE, cls.name, REMEDY)
        refuse_unwritable(labels, WHITE_SPACE + rb"|/", cls.name, REMEDY)
        refuse_words(words, r"\ufeff|.*/[A-Za-z]+\]$", cls.name, REMEDY)
        refuse_words(labels, r"[A-Za-z]+\][A-Za-z]+$", cls.name, REMEDY)
        after = [(b"/", *column) for column in (labels, *(column for _, column in extras))]
        return render([(b"", *words), *after], batch.offsets, b" ", b"\n", heads)


def _may_end_group(text: bytes) -> bool:
    if b"]" not in text:
        return False
    # Most brackets follow no letter, which NumPy sees quickly and without the GIL.
    codes = np.frombuffer(text, np.uint8)
    before = codes[np.flatnonzero(codes == ord("]")) - 1].tobytes()
    return before.lower() != before.upper() and bool(_LIKE_GROUP_END.search(text))


def tagged_lines(
    text: bytes, labels: Strings, label_spans: Callable[[bytes, Ids, Offsets], Ids | None]
) -> tuple[bytes, int] | None:
    """What `Slash.write` gives for lines of spaced words, without a batch; and the words' count.

    None if `label_spans` gives none, or if a word or a label might be one that the format refuses.
    """
    has_odd_word = has_byte_order_mark(text) or _may_end_group(text)
    if has_odd_word or not all(map(_PLAIN_LABEL.fullmatch, labels)):
        return None
    spans, offsets = scan_lines(text)
    if (ids := label_spans(text, spans[:, 0], offsets)) is None:
        return None
    endings = [f"/{x}".encode() for x in labels]
    return with_endings(text, spans[:, 0], offsets, ids, endings), len(ids)


class Joined(Slash):
    """word_TAG or word|POS|NER. The fields are numbered like columns."""

    def __init__(self, head: Block, request: Request) -> None:
        Format.__init__(self, head, request)
        self._mark, self._tags, *_ = Marks.of(head)
        self._layout = Layout.of(self._tags + 1, [], request, head.name)
        self._require_columns(head, len(self._layout.inputs))

    def description(self) -> str:
        return f"word{f'{self._mark}TAG' * self._tags}, with {self._layout.description([])}"

    def parse(self, block: Block) -> Parsed:
        spans, offsets = _scanned(block, self._mark, self._tags)
        inputs, label, name = self._layout
        columns = [
            Column.from_spans(block.data, spans[:, c]) for c in inputs[: self.request.columns]
        ]
        labels = None if label is None else Column.from_spans(block.data, spans[:, label])
        return Parsed(Batch(tuple(columns), offsets, labels, name), block, spans)
