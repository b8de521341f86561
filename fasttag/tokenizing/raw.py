"""Raw text as arrays: what each character is, and where no token may end."""

import unicodedata
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from fasttag._constants import (
    CAPITAL,
    DIGIT,
    EXTENDS,
    FLAG_HALF,
    JOINS_NEXT,
    LETTER,
    SIGN,
    SMALL,
    SPACE,
)
from fasttag.corpus import Column, Strings
from fasttag.features.characters import character_class
from fasttag.helpers import Array, Ids, Mask, Offsets, cached_property, offsets_of
from fasttag.ranking.native import WordTable
from fasttag.strings.codes import joined, spelled
from fasttag.tokenizing.native import read_characters

Texts: TypeAlias = list[str] | Strings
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
        | EXTENDS * extends
        | JOINS_NEXT * joins_next
        | FLAG_HALF * (0x1F1E6 <= code <= 0x1F1FF)
    )


@dataclass(eq=False)
class Raw:
    """Several texts in one, each followed by a blank line."""

    texts: Texts  # as the user gave them, also if the characters below have been changed
    offsets: Offsets
    codes: Ids
    kinds: Array
    glued: Mask  # whether a character belongs with the one before it

    @classmethod
    def of(cls, texts: Texts) -> "Raw":
        try:
            encoded = texts if isinstance(texts, Strings) else Strings(texts)
        except TypeError:
            joined(list(texts))  # says which text is no str
            raise
        return cls(texts, *read_characters(encoded, character_facts))

    @cached_property
    def text(self) -> str:
        return str(self.codes.data, "utf-32-le", "surrogatepass")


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
    forms: Column | None = None  # if the words may differ from those characters
    described: WordTable | None = None  # the first words that models see; they are hashed already
    multiwords: Multiwords | None = None
    # If the models see another text than the user's:
    seen: Column | None = None
    touching: Mask | None = None

    def touch_next(self) -> Mask:
        """For each, whether no space follows it."""
        if self.touching is not None:
            return self.touching
        return np.append(self.ends[:-1] == self.starts[1:], False)[: len(self.starts)]

    @classmethod
    def end_to_end(cls, words: Column) -> "Tokens":
        borders = offsets_of(np.diff(spelled(words.vocabulary)[1])[words.ids])
        return cls(borders[:-1], borders[1:])
