"""Raw text as arrays: what each character is, and where no token may end."""

import unicodedata
from typing import NamedTuple

import numpy as np

from fasttag.corpus import Column
from fasttag.corpus.codes import CharacterTable, codes_of, joined
from fasttag.features.characters import character_class
from fasttag.helpers import Array, Ids, Mask, Offsets
from fasttag.ranking.items import Items

# _tokenize.pyx has the same numbers.
SPACE, SMALL, CAPITAL, DIGIT, LETTER, SIGN = range(6)
KIND = 7
_EXTENDS, _JOINS_NEXT, _FLAG_HALF = 8, 16, 32
_ALSO_EXTENDING = [
    (0x200C, 0x200D),
    (0x1F3FB, 0x1F3FF),
    (0xE0020, 0xE007F),
    (0xFF9E, 0xFF9F),
    (0xE33, 0xE33),
    (0xEB3, 0xEB3),
    (0x1160, 0x11FF),
    (0xD7B0, 0xD7FF),
]
_JOINING = [
    (0x200D, 0x200D),
    (0x600, 0x605),
    (0x6DD, 0x6DD),
    (0x70F, 0x70F),
    (0x890, 0x891),
    (0x8E2, 0x8E2),
    (0xD4E, 0xD4E),
    (0x1100, 0x115F),
    (0xA960, 0xA97F),
]
_EXTENDING_CODES = {code for first, last in _ALSO_EXTENDING for code in range(first, last + 1)}
_JOINING_CODES = {code for first, last in _JOINING for code in range(first, last + 1)}


def character_facts(character: str) -> int:
    if character.isspace():
        return SPACE
    kind, code = character_class(character), ord(character)
    extends = kind == "m" or code in _EXTENDING_CODES
    is_virama = unicodedata.combining(character) == 9
    joins_next = is_virama or code in _JOINING_CODES
    basic = {"x": SMALL, "X": CAPITAL, "d": DIGIT}.get(kind, SIGN if kind in "psz" else LETTER)
    return (
        basic
        | _EXTENDS * extends
        | _JOINS_NEXT * joins_next
        | _FLAG_HALF * (0x1F1E6 <= code <= 0x1F1FF)
    )


_FACTS = CharacterTable(character_facts)


class Raw(NamedTuple):
    """Several texts in one, each followed by a blank line."""

    text: str
    offsets: Offsets
    codes: Ids
    kinds: Array
    glued: Mask  # whether a character belongs with the one before it

    @classmethod
    def of(cls, texts: list[str]) -> "Raw":
        text, offsets = joined(texts, "\n\n")
        facts = _FACTS(codes := codes_of(text), np.uint8)
        glued = np.zeros(len(codes) + 1, bool)
        if facts.max(initial=0) > KIND:
            glued[1:-1] = (facts[1:] & _EXTENDS > 0) | (facts[:-1] & _JOINS_NEXT > 0)
            halves = np.flatnonzero(facts & _FLAG_HALF)
            run_starts = np.maximum.accumulate(np.where(np.diff(halves, prepend=-2) > 1, halves, 0))
            glued[halves[(halves - run_starts) % 2 == 1]] = True
            glued[1:-1] &= (facts[1:] != SPACE) & (facts[:-1] != SPACE)
        return cls(text, offsets, codes, facts & KIND, glued)


class Multiwords(NamedTuple):
    """The tokens that hold several words, as ranges [firsts, ends) of words."""

    firsts: Offsets
    ends: Offsets
    forms: Column


class Tokens(NamedTuple):
    """Characters [starts, ends) of a Raw, with the tags that a user's dictionary gives some."""

    starts: Offsets
    ends: Offsets
    tagged: Array | None = None  # tokens
    tags: list[str] | None = None
    items: Items | None = None  # from a learned tokenizer, whose words may differ from the text
    multiwords: Multiwords | None = None

    @property
    def forms(self) -> Column | None:
        return Column(self.items.ids, self.items.vocabulary) if self.items else None
