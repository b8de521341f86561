"""The leaves of Penn Treebank trees, such as (S (NP (NNP Oslo)) (VP (VBZ sleeps)))."""

import re

import numpy as np

from fasttag.corpus import Batch, Column, Strings
from fasttag.errors import FormatError
from fasttag.files.reading import Block
from fasttag.formats.base import Format, Parsed, Request
from fasttag.formats.native import scan_lines
from fasttag.helpers import offsets_of

_OPENING = re.compile(
    rb"(?:\s|\*x\*[^\n]*\n)*"  # the Treebank's own files start with a notice
    rb"(?:\(\s*(?:[A-Z][^\s()]*\s*)?){1,200}\([^\sa-z()][^\s()]* +[^\s()]+\)\s*[()]"
)
_WITHOUT_BRACKETS = bytes.maketrans(b"()\n", b"   ")


def are_trees(head: Block) -> bool:
    return bool(_OPENING.match(head.data, 0, 1 << 13))


class Trees(Format):
    """Brackets are counted, not followed, so any depth is safe."""

    name = "trees"
    written_as = "slash"
    sentence_end = re.compile(rb"\)[ \t]*\n+(?=\()")

    def __init__(self, head: Block, request: Request) -> None:
        super().__init__(head, request)
        self._require_columns(head, 1)

    def description(self) -> str:
        return "Penn Treebank trees, with words and labels in the leaves"

    def parse(self, block: Block) -> Parsed:
        data = np.frombuffer(block.data, "S1")
        brackets = np.flatnonzero((data == b"(") | (data == b")"))
        opens = data[brackets] == b"("
        depths = np.cumsum(np.where(opens, 1, -1))
        if (depths < 0).any():
            raise FormatError(
                f"{block.place(brackets[np.argmax(depths < 0)])}: this ) closes no tree"
            )
        roots = brackets[opens & (depths == 1)]
        if depths[-1:].any():
            raise FormatError(f"{block.place(roots[-1])}: the tree that starts here is not closed")
        items = scan_lines(block.data.translate(_WITHOUT_BRACKETS))[0][:, 0]
        # Each bracket is followed by a phrase's name, by a tag and a word, or by nothing.
        firsts = np.searchsorted(items[:, 0], brackets)
        counts = np.diff(firsts, append=len(items))
        is_leaf = opens & ~np.append(opens[1:], True)
        stray = np.where(is_leaf, counts != 2, counts > opens)
        if stray.any():
            place = block.place(brackets[np.argmax(stray)])
            raise FormatError(f"{place}: expected each word in a leaf such as (NN dog)")
        spans = np.stack([items[firsts[is_leaf] + 1], items[firsts[is_leaf]]], axis=1)
        tags = Column.from_spans(block.data, spans[:, 1])
        spans = spans[tags.ids != tags.vocabulary.find_all(Strings(["-NONE-"]))[0]]  # traces
        trees = np.searchsorted(roots, spans[:, 0, 0], "right") - 1
        offsets = offsets_of(np.bincount(trees, minlength=len(roots)))
        words = Column.from_spans(block.data, spans[:, 0])
        labels = (
            None if self.request.labelled is False else Column.from_spans(block.data, spans[:, 1])
        )
        return Parsed(Batch((words,), offsets, labels), block, spans)
