"""Where a learned tokenizer has a choice, judged by the classes of the two characters at a gap."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from fasttag.corpus.codes import CharacterTable
from fasttag.features.characters import character_class
from fasttag.files.model_file import ModelFile
from fasttag.helpers import Array, Mask, Offsets
from fasttag.text._atoms import cut_atoms, gap_kinds, short_atoms
from fasttag.text.raw import KIND, Raw, character_facts

TOUCHING, ONE_SPACE, MORE_SPACE, PARAGRAPH = range(4)  # what follows a span
_CLASSES = " xXcdkhHnmzps"  # saved models depend on this order
_COUNT = len(_CLASSES)
_FIRST_SIGN = _CLASSES.index("z")
# Unless a treebank often cuts between them, these stay together.
_USUALLY_JOINED = ["xx", "Xx", "XX", "xX", "cc", "dd", "kk"]
_OFTEN_CUT = 0.02
_OFTEN_SPANNED = 0.005
_SELDOM_ENDS = 0.0005
_ENOUGH_GAPS = 500
_REST_OF_URL = r"[!#-&*-;=?-Z_a-z|~]*[0-9A-Za-z/=#]"
# A search is far quicker if its pattern starts with fixed characters.
_URL = re.compile("://" + _REST_OF_URL)
_SITE = re.compile(r"www\." + _REST_OF_URL)
_DOMAIN = re.compile(r"@[0-9A-Za-z-]+(?:\.[0-9A-Za-z-]+)+")
_SCHEME = re.compile(r"[A-Za-z]*\Z")
_MAILBOX = re.compile(r"[0-9A-Za-z][0-9A-Za-z._+-]*\Z")
_LONGEST_MAILBOX = 64


def _class_number(character: str) -> int:
    return 0 if character.isspace() else _CLASSES.index(character_class(character))


def _class_unless_in_grapheme(character: str) -> int:
    return _COUNT if character_facts(character) > KIND else _class_number(character)


_class_numbers = CharacterTable(_class_number)
_SHORT_CLASSES = bytearray(0x110000)
_PAIRS = np.arange(2 * _COUNT**2)
# For each of `Spans.pairs`, whether the gap has punctuation or a symbol on either side.
TOUCHES_SIGN = np.maximum(*np.divmod(_PAIRS % _COUNT**2, _COUNT)) >= _FIRST_SIGN


class Spans(NamedTuple):
    """Characters [starts, ends), and the gap after each."""

    starts: Offsets
    ends: Offsets
    gaps: Offsets  # such as TOUCHING
    pairs: Array  # a number for the classes on the gap's two sides, and for whether it has a space

    def merged(self, is_last: Mask) -> Spans:
        lasts = np.flatnonzero(is_last)
        firsts = np.append(0, lasts + 1)[:-1]
        return Spans(self.starts[firsts], self.ends[lasts], self.gaps[lasts], self.pairs[lasts])

    def paragraphs(self) -> Offsets:
        return np.append(0, np.flatnonzero(self.gaps == PARAGRAPH) + 1).astype(np.int64)


def _with_whole_addresses(raw: Raw) -> Mask:
    """The characters that belong with the one before them, as those of a URL or an email address do."""
    glued = raw.glued.copy()
    for ending, beginning in [(_URL, _SCHEME), (_SITE, _SCHEME), (_DOMAIN, _MAILBOX)]:
        for match in ending.finditer(raw.text):
            at = match.start()
            if before := beginning.search(raw.text, max(0, at - _LONGEST_MAILBOX), at):
                glued[before.start() + 1 : match.end()] = True
    return glued


def _atoms(raw: Raw, joins: Mask, breaking_newlines: int) -> Spans:
    classes = _class_numbers(raw.codes, np.uint8)
    starts, ends = cut_atoms(
        classes, _with_whole_addresses(raw).view(np.uint8), joins.view(np.uint8)
    )
    gaps = gap_kinds(raw.codes, starts, ends, breaking_newlines)
    pairs = classes[ends - 1].astype(np.int16) * _COUNT + classes[np.roll(starts, -1)]
    return Spans(starts, ends, gaps, pairs + (gaps != TOUCHING) * np.int16(_COUNT**2))


def graphemes(raw: Raw) -> Spans:
    return _atoms(raw, np.zeros((_COUNT, _COUNT), bool), 2)


class GapRules(NamedTuple):
    """Each table is read with `Spans.pairs`."""

    joins: Mask  # no token ends here
    may_span: Mask  # a token may go on across this space
    may_end: Mask  # a sentence may end here

    @classmethod
    def learn(cls, spans: Spans, ends_token: Mask, ends_sentence: Mask) -> GapRules:
        inner = spans.gaps != PARAGRAPH

        def count(chosen: Mask) -> Array:
            return np.bincount(spans.pairs[inner & chosen], minlength=2 * _COUNT**2)

        gaps = count(inner)
        cuts = count(ends_token)
        joins = np.zeros(len(gaps), bool)
        joins[[_CLASSES.index(x[0]) * _COUNT + _CLASSES.index(x[1]) for x in _USUALLY_JOINED]] = (
            True
        )
        joins &= cuts < np.maximum(2, _OFTEN_CUT * gaps)
        may_span = gaps - cuts >= np.maximum(2, _OFTEN_SPANNED * gaps)
        may_end = (cuts < _ENOUGH_GAPS) | (count(ends_sentence) > _SELDOM_ENDS * cuts)
        return cls(joins, may_span, may_end)

    def atoms(self, raw: Raw, breaking_newlines: int = 2) -> Spans:
        """The pieces that no token's border cuts."""
        return _atoms(raw, self.joins.reshape(2, _COUNT, _COUNT)[0], breaking_newlines)

    def short_atoms(
        self, text: str, breaking_newlines: int
    ) -> tuple[list[int], list[int], list[int], list[int]] | None:
        """The same for one text, as lists. None if it has an address, or a grapheme of several characters."""
        if "@" in text or "://" in text or "www." in text:
            return None
        joins = self.joins.view(np.uint8).reshape(-1, _COUNT)[:_COUNT]
        return short_atoms(
            text, joins, breaking_newlines, _SHORT_CLASSES, _class_unless_in_grapheme
        )

    def is_open(self, atoms: Spans) -> Mask:
        """Whether a token may go on after each."""
        return (atoms.gaps == TOUCHING) | ((atoms.gaps == ONE_SPACE) & self.may_span[atoms.pairs])

    def write_to(self, file: ModelFile) -> None:
        file.arrays["gap_rules"] = np.array(self, np.uint8)

    @classmethod
    def read_from(cls, file: ModelFile) -> GapRules:
        return cls(*file.array("gap_rules", np.uint8, 3, 2 * _COUNT**2) > 0)
