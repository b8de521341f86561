"""The pairs of characters and the words that a CRF segmenter knows, from training and from lists."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fasttag._constants import IN_TRAINING, LIST_BITS
from fasttag.corpus import Strings, Vocabulary
from fasttag.files.model_file import ModelFile, require
from fasttag.files.stored import get_strings, put_strings
from fasttag.helpers import Array, Ids, Mask
from fasttag.segmenting.alphabet import Alphabet
from fasttag.segmenting.word_lists import WordLists, costs_of
from fasttag.strings.codes import spelled

# Probabilities, for a segmenter that was saved without its counts.
_ASSUMED_WORD = 3e-5
_ASSUMED_CHARACTER = 1e-4


class KnownWords(NamedTuple):
    """All are spelled in an alphabet's plain characters, and each array has a byte for each entry."""

    entries: Strings
    pairs: int  # how many of the first entries make the column of pairs
    sources: Array
    list_costs: Array
    training_costs: Array

    @classmethod
    def of(
        cls, alphabet: Alphabet, words: Strings, counts: Array, characters: Ids, lists: WordLists
    ) -> KnownWords:
        """From the training text's words with their counts, and its characters."""
        entries = _common_pairs(alphabet, characters)
        plain = alphabet.plain_words(words)
        entries.add_all(Strings(word for word in plain if len(word) == 2))
        pairs = len(entries)
        trained = entries.add_all(plain)
        listed_words = alphabet.plain_words(lists.words)
        # Latin words and numbers stay whole anyway, and all of one length have one plain spelling.
        kept = np.flatnonzero([not word.isascii() or len(word) == 1 for word in listed_words])
        useful = kept[np.argsort(lists.costs[kept], kind="stable")].astype(np.int32)
        listed = entries.add_all(listed_words.take(useful))

        sources = np.zeros(len(entries), np.uint8)
        np.bitwise_or.at(sources, listed, lists.sources[useful])
        sources[trained] |= IN_TRAINING
        list_costs = np.full(len(entries), 255, np.uint8)
        np.minimum.at(list_costs, listed, lists.costs[useful])
        list_costs[sources & LIST_BITS == 0] = 0
        probabilities = np.bincount(trained, counts, len(entries)) / counts.sum()
        return cls(entries, pairs, sources, list_costs, costs_of(probabilities))

    @property
    def in_training(self) -> Mask:
        return self.sources & IN_TRAINING > 0

    @property
    def has_lists(self) -> bool:
        return bool(self.list_costs.any())

    def with_training_words(self, kept: Mask) -> KnownWords:
        sources = np.where(kept, self.sources, self.sources & LIST_BITS)
        return self._replace(sources=sources)

    def lists(self) -> WordLists:
        listed = np.flatnonzero(self.list_costs).astype(np.int32)
        sources = self.sources[listed] & LIST_BITS
        return WordLists(self.entries.take(listed), self.list_costs[listed], sources)

    def put(self, file: ModelFile) -> None:
        put_strings(file, "entries", self.entries)
        file.header["pairs"] = self.pairs
        file.arrays["entries.sources"] = self.sources
        file.arrays["entries.list_costs"] = self.list_costs
        file.arrays["entries.training_costs"] = self.training_costs

    @classmethod
    def get(cls, file: ModelFile, alphabet: Alphabet) -> KnownWords:
        entries = get_strings(file, "entries", Strings)
        if "entries.is_word" in file.arrays:
            is_word = file.ids("entries.is_word", 2, len(entries))
            return cls._from_format_1(alphabet, entries, is_word)
        pairs = file.value("pairs", int)
        require(0 <= pairs <= len(entries), "its number of pairs is out of range")
        names = ("sources", "list_costs", "training_costs")
        arrays = (file.array(f"entries.{name}", np.uint8, len(entries)) for name in names)
        return cls(entries, pairs, *arrays)

    @classmethod
    def _from_format_1(cls, alphabet: Alphabet, entries: Strings, is_word: Ids) -> KnownWords:
        """It has no counts, and no words of one character."""
        pairs = int(np.count_nonzero(np.diff(spelled(entries)[1]) == 2))
        singles = np.zeros(len(alphabet.characters), np.int32)
        sources = np.append(is_word * IN_TRAINING, singles).astype(np.uint8)
        costs = costs_of(np.append(is_word * _ASSUMED_WORD, singles + _ASSUMED_CHARACTER))
        entries.extend(alphabet.characters)
        return cls(entries, pairs, sources, np.zeros_like(sources), costs)


def _common_pairs(alphabet: Alphabet, characters: Ids) -> Vocabulary:
    """Those that occur twice or more, the commonest first."""
    size = len(alphabet.characters)
    pairs, counts = np.unique(
        characters[:-1].astype(np.int64) * size + characters[1:], return_counts=True
    )
    common = pairs[np.argsort(-counts, kind="stable")[: np.count_nonzero(counts > 1)]]
    halves = np.stack(np.divmod(common, size), axis=1).astype(np.int32).ravel()
    texts = alphabet.characters.joined(
        halves, np.arange(0, len(halves) + 1, 2, dtype=np.int64), b""
    )
    return Vocabulary.of(texts)
