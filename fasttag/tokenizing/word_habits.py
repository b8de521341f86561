"""How each word of a treebank behaves: evidence of a sentence's end where no stop marks it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from fasttag.corpus import Column, Strings, Vocabulary
from fasttag.corpus.treebank import Treebank
from fasttag.features.native import lower
from fasttag.files.model_file import ModelFile
from fasttag.files.stored import get_strings, put_strings
from fasttag.helpers import Array, Ids, Mask
from fasttag.ranking.native import WordTable
from fasttag.strings.codes import CharacterTable, first_codes, spelled
from fasttag.tokenizing.broken_words import word_list
from fasttag.tokenizing.gaps import is_stop

# How often a word has a capital inside a sentence, comes first in one, and comes last before its
# stop. Each is a band of four bits, and a word's three bands make one number.
_HABITS = ["capitals", "starts", "ends"]
_CODES = np.arange(1 << 4 * len(_HABITS), dtype=np.int32)
_BANDS = {name: _CODES >> 4 * k & 15 for k, name in enumerate(_HABITS)}
_COUNTS = [1, 2, 5, 20]
_FRACTIONS = [0.02, 0.06, 0.15, 0.35, 0.7]
_FOLDS = 10
_is_capital = CharacterTable(str.isupper)


def _bands(hits: Array, totals: Array) -> Array:
    """What never or always happens is banded by its count, and all else by its fraction."""
    counts = np.digitize(totals, _COUNTS)
    sometimes = 1 + 2 * len(_COUNTS) + np.digitize(hits / np.maximum(totals, 1), _FRACTIONS)
    return np.select([hits == 0, hits == totals], [counts, len(_COUNTS) + counts], sometimes)


class HabitCounter:
    def __init__(self, treebank: Treebank) -> None:
        ids, forms = treebank.tokens
        self._ids, self._words = Column.from_strings(lower(forms), ids)
        initials = first_codes(*spelled(forms))
        self._has_capital = _is_capital(initials)[ids] > 0
        self._is_first = np.zeros(len(ids), bool)
        self._is_first[treebank.sentence_tokens[:-1]] = True
        self._is_last = np.roll(self._is_first, -1) | np.roll(is_stop(initials)[ids], -1)
        self._lengths = np.diff(treebank.sentence_tokens)

    def _codes(self, is_counted: Mask) -> Ids:
        def count(tokens: Mask) -> Array:
            return np.bincount(self._ids[tokens & is_counted], minlength=len(self._words))

        totals, is_inside = count(is_counted), ~self._is_first
        capitals = _bands(count(self._has_capital & is_inside), count(is_inside))
        starts, ends = _bands(count(self._is_first), totals), _bands(count(self._is_last), totals)
        return (capitals | starts << 4 | ends << 8).astype(np.int32)

    def held_out(self, table: WordTable, sentences: Array) -> WordTable:
        """Each token, which is from one of these sentences, gets what the other folds say."""
        count = len(self._lengths)
        counted_folds = np.repeat(np.arange(count) * _FOLDS // count, self._lengths)
        codes = np.array([self._codes(counted_folds != k) for k in range(_FOLDS)])
        codes = np.pad(codes, [(0, 0), (0, 1)])  # an unknown word is -1, and has the code 0
        words = self._words.find_all(lower(table.vocabulary))[table.words[table.ids]]
        values = codes[sentences % count * _FOLDS // count, words]
        return table.with_attributes(values, dict(_BANDS))

    def habits(self, texts: Iterable[str]) -> WordHabits:
        words = Vocabulary.of(self._words)
        words.add_all(Strings(word_list(texts)))
        codes = np.zeros(len(words), np.int32)
        codes[: len(self._words)] = self._codes(np.ones(len(self._ids), bool))
        return WordHabits(words, codes)


class WordHabits(NamedTuple):
    words: Vocabulary  # in lower case; they also decide on words that a line's end has broken
    codes: Ids

    def added_to(self, table: WordTable) -> WordTable:
        ids = self.words.find_all(lower(table.vocabulary))
        codes = np.where(ids >= 0, self.codes[ids], 0)
        return table.with_attributes(codes.take(table.ids), dict(_BANDS))

    def write_to(self, file: ModelFile) -> None:
        put_strings(file, "words", self.words)
        file.put_ids("habits", self.codes)

    @classmethod
    def read_from(cls, file: ModelFile) -> WordHabits:
        words = get_strings(file, "words", Vocabulary)
        return cls(words, file.ids("habits", len(_CODES), len(words)))
