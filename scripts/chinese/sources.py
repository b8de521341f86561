"""Sources of probabilities for words, pairs and triples, over one shared vocabulary.

A pair's key is its first word's id times the vocabulary's size, plus its second word's id. A
triple's key is made in the same way from the key of its first two words.
"""

from typing import NamedTuple, Protocol

import numpy as np

from fasttag.corpus import Vocabulary
from fasttag.files.ngram_tables import END, START, UNKNOWN, Tables
from fasttag.helpers import Array

_MOST_GUESSED = 0.9  # of a word's followers; the rest are as likely as anywhere


class Lookup(NamedTuple):
    keys: Array  # sorted
    values: Array

    @classmethod
    def sorted(cls, keys: Array, values: Array) -> "Lookup":
        order = np.argsort(keys)
        return cls(keys[order], values[order])

    def of(self, keys: Array, otherwise: Array | float) -> Array:
        places = np.searchsorted(self.keys, keys).clip(max=len(self.keys) - 1)
        return np.where(self.keys[places] == keys, self.values[places], otherwise)


class Source(Protocol):
    words: Array  # each one's probability; the start of a clause has that of its end
    pair_keys: Array  # those that it knows something about
    triple_keys: Array

    def of_pairs(self, keys: Array) -> Array:
        """The last word's probability after the one before."""

    def of_triples(self, keys: Array) -> Array: ...


class Counted:
    """A trigram model. It gives no probability to a word that its text lacks."""

    def __init__(self, tables: Tables, vocabulary: Vocabulary) -> None:
        first, second, third = tables.levels
        self.size = size = len(vocabulary)
        ids = vocabulary.find_all(tables.vocabulary).clip(UNKNOWN).astype(np.int64)
        self.words, self._word_backoffs = np.zeros(size), np.ones(size)
        self.words[ids] = 10.0**first.scores
        self.words[START] = self.words[END]
        self._word_backoffs[ids] = 10.0**first.backoffs
        self.pair_keys = ids[second.parents] * size + ids[second.words]
        self.triple_keys = self.pair_keys[third.parents] * size + ids[third.words]
        self._pairs = Lookup.sorted(self.pair_keys, 10.0**second.scores)
        self._pair_backoffs = Lookup.sorted(self.pair_keys, 10.0**second.backoffs)
        self._triples = Lookup.sorted(self.triple_keys, 10.0**third.scores)

    def of_pairs(self, keys: Array) -> Array:
        firsts, seconds = np.divmod(keys, self.size)
        return self._pairs.of(keys, self._word_backoffs[firsts] * self.words[seconds])

    def of_triples(self, keys: Array) -> Array:
        backoffs = self._pair_backoffs.of(keys // self.size, 1)
        return self._triples.of(keys, backoffs * self.of_pairs(keys % self.size**2))


class Guessed:
    """From the probabilities of words, and of some pairs as a whole."""

    def __init__(self, words: Array, pairs: Lookup) -> None:
        self.words = words
        self.pair_keys = pairs.keys
        self.triple_keys = np.zeros(0, np.int64)
        firsts = pairs.keys // len(words)
        totals = np.bincount(firsts, pairs.values, len(words))
        scales = 1 / np.maximum(words, totals / _MOST_GUESSED).clip(1e-30)
        self._pairs = pairs._replace(values=pairs.values * scales[firsts])
        self._rests = 1 - totals * scales

    def of_pairs(self, keys: Array) -> Array:
        firsts, seconds = np.divmod(keys, len(self.words))
        return self._pairs.of(keys, 0) + self._rests[firsts] * self.words[seconds]

    def of_triples(self, keys: Array) -> Array:
        return self.of_pairs(keys % len(self.words) ** 2)
