"""The columns that a segmenter's template reads. Each has a vocabulary that is fixed in advance."""

from itertools import product
from string import digits

import numpy as np

from fasttag._constants import BAND_COUNT, CLASS_SHIFT, ID_SHIFT, LIST_BITS, LONGEST_WORD
from fasttag.corpus import Strings
from fasttag.features.characters import NUMERALS, character_class
from fasttag.helpers import Ids, Offsets, cached_property
from fasttag.segmenting.alphabet import Alphabet
from fasttag.segmenting.known_words import KnownWords
from fasttag.segmenting.native import ColumnMaker
from fasttag.strings.codes import CharacterTable

LABELS = "BEMS"
_DIGITS = digits[: LONGEST_WORD + 1]  # lengths of words
_BANDS = digits[:BAND_COUNT]
_LIST_SETS = digits[: LIST_BITS + 1]
_CLASSES = "_HndxptkhO"  # outside, Han, numeral, digit, Latin, punctuation, date, kana (two), other
_DATE_UNITS = "年月日时分秒"
SPECIAL_HAN = _DATE_UNITS + NUMERALS  # these have classes of their own


def _class_of(character: str) -> int:
    kind = (
        "t"
        if character in _DATE_UNITS
        else character_class(character).replace("X", "x").replace("s", "p")
    )
    return _CLASSES.index(kind if kind in _CLASSES else "O")


_CLASS_IDS = CharacterTable(_class_of)


def _with_each(strings: Strings, endings: str) -> Strings:
    """Each string with each of the characters after it."""
    pieces = Strings(endings)
    pieces.extend(strings)
    firsts, lasts = np.divmod(np.arange(len(strings) * len(endings), dtype=np.int32), len(endings))
    halves = np.stack([firsts + len(endings), lasts], axis=1).ravel()
    return pieces.joined(halves, np.arange(0, len(halves) + 1, 2, dtype=np.int64), b"")


def _all_of(*choices: str) -> Strings:
    return Strings(map("".join, product(*choices)))


def packed(characters: Ids, codes: Ids) -> Ids:
    """Each character's id and class in one number, as the native code takes them."""
    return characters << ID_SHIFT | _CLASS_IDS(codes) << CLASS_SHIFT


def packed_han(characters: Ids) -> Ids:
    """The same for ordinary Han characters."""
    return characters << ID_SHIFT | _CLASSES.index("H") << CLASS_SHIFT


def packed_character(alphabet: Alphabet, character: str) -> int:
    return alphabet.id_of(character) << ID_SHIFT | _class_of(character) << CLASS_SHIFT


class CharacterColumns:
    """The templates "seg" and "seg-lists" say what each column holds."""

    def __init__(self, alphabet: Alphabet, words: KnownWords) -> None:
        self.alphabet = alphabet
        self.words = words
        self.maker = ColumnMaker(
            len(alphabet.characters),
            *alphabet.spelled(words.entries),
            words.pairs,
            words.list_costs,
            words.sources,
            words.has_lists,
        )

    @cached_property
    def vocabularies(self) -> list[Strings]:
        characters = self.alphabet.characters
        reaches = _all_of(_DIGITS, _DIGITS, _DIGITS)
        plain = [
            characters,
            self.words.entries.take(np.arange(-1, self.words.pairs, dtype=np.int32)),
            _all_of(_CLASSES, _CLASSES, _CLASSES),
            reaches,
            *[_with_each(characters, _DIGITS)] * 3,
        ]
        if not self.words.has_lists:
            return plain
        return [
            *plain,
            _all_of(_DIGITS[1:], _BANDS, _LIST_SETS, LABELS),
            _with_each(characters, LABELS),
            _with_each(reaches, LABELS),
            _all_of(_BANDS, _BANDS, _LIST_SETS, LABELS),
        ]

    def of(self, characters: Ids, codes: Ids, offsets: Offsets) -> list[Ids]:
        gapped = np.insert(packed(characters, codes), offsets, 0)
        gaps = offsets + np.arange(len(offsets))
        return [np.delete(column, gaps) for column in self.maker.columns(gapped)]
