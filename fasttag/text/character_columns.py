"""The columns that a segmenter's template reads. Each has a vocabulary that is fixed in advance."""

from itertools import product

import numpy as np

from fasttag.corpus import Strings, Vocabulary
from fasttag.corpus.codes import CharacterTable
from fasttag.corpus.trie import Trie
from fasttag.features.characters import character_class
from fasttag.helpers import Array, Ids, Mask, Offsets
from fasttag.text.alphabet import Alphabet

_LONGEST = 6  # longer words count as this long
_CLASSES = "_HndxptkhO"  # outside, Han, numeral, digit, Latin, punctuation, date, kana (two), other
_DATE_UNITS = "年月日时分秒"


def _class_of(character: str) -> int:
    kind = (
        "t"
        if character in _DATE_UNITS
        else character_class(character).replace("X", "x").replace("s", "p")
    )
    return _CLASSES.index(kind if kind in _CLASSES else "O")


_CLASS_IDS = CharacterTable(_class_of)


class CharacterColumns:
    """0: the character. 1: it and the next. 2: the classes of it and its neighbours. 3: the lengths
    of the longest known words that start at it, end at it and have it inside, as three digits.
    4, 5, 6: the character with each of those lengths.
    """

    def __init__(self, alphabet: Alphabet, entries: Strings, is_word: Mask) -> None:
        """`entries` are pairs of characters, and then longer words."""
        self.entries, self.is_word = entries, is_word
        symbols, offsets = alphabet.spelled(entries)
        self._trie, self._pairs = Trie(symbols, offsets), int((np.diff(offsets) == 2).sum())
        self._counted = np.append(False, is_word)
        digits = "".join(map(str, range(_LONGEST + 1)))
        self.vocabularies: list[Strings] = [
            alphabet.characters,
            entries.take(np.arange(-1, self._pairs, dtype=np.int32)),
            *(Vocabulary(map("".join, product(values, repeat=3))) for values in (_CLASSES, digits)),
            *[Strings(map("".join, product(alphabet.characters, digits)))] * 3,
        ]

    def of(
        self, characters: Ids, codes: Ids, offsets: Offsets, is_word: Mask | None = None
    ) -> list[Ids]:
        counted = self._counted if is_word is None else np.append(False, is_word)
        pairs, (starting, ending, covering) = self._trie.reaches(
            characters, offsets, counted, _LONGEST
        )
        own, with_length = _CLASS_IDS(codes), characters * (_LONGEST + 1)
        before, after = np.roll(own, 1), np.roll(own, -1)
        before[offsets[:-1]] = after[offsets[1:] - 1] = 0
        return [
            characters,
            np.minimum(pairs + 1, self._pairs),
            (before * len(_CLASSES) + own) * len(_CLASSES) + after,
            (starting * np.uint8(_LONGEST + 1) + ending).astype(np.int32) * (_LONGEST + 1)
            + covering,
            *(with_length + each for each in (starting, ending, covering)),
        ]

    def known_words(self, characters: Ids, offsets: Offsets) -> tuple[Array, Array]:
        starts, ends, entries = self._trie.matches(characters, offsets, False)
        return starts[self.is_word[entries]], ends[self.is_word[entries]]
