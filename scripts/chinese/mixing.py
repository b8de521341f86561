"""Mixes several sources into one trigram model of a given size.

A source counts for more after the words that are typical of it (Allauzen and Riley, 2011), so
that one model serves both news and conversation.
"""

from collections.abc import Mapping

import numpy as np

from fasttag.corpus import Vocabulary
from fasttag.files.ngram_tables import START, Level, Tables, as_scores
from fasttag.helpers import Array
from scripts.chinese.sources import Source

_LEAST_LEFT = 1e-4  # of a history's probability, for the words that never followed it
_LEAST_PROBABILITY = 1e-9


class Mixture:
    """Its methods give the probabilities of whole n-grams."""

    def __init__(self, shares: Mapping[Source, float]) -> None:
        self.shares = shares
        self.words = sum(share * x.words for x, share in shares.items()) + _LEAST_PROBABILITY
        self.size = len(self.words)

    def of_pairs(self, keys: Array) -> Array:
        return sum(self._of_pairs(source, keys) for source in self.shares)

    def of_triples(self, keys: Array) -> Array:
        return sum(self._of_pairs(x, keys // self.size) * x.of_triples(keys) for x in self.shares)

    def _of_pairs(self, source: Source, keys: Array) -> Array:
        return self.shares[source] * source.words[keys // self.size] * source.of_pairs(keys)


def _backoffs(parents: Array, own: Array, shorter: Array, histories: int) -> Array:
    """Those that make each history's probabilities add up to 1."""
    left, left_below = (1 - np.bincount(parents, x, histories) for x in (own, shorter))
    return left.clip(_LEAST_LEFT) / left_below.clip(_LEAST_LEFT)


def _most_useful(keys: Array, whole: Array, gains: Array, count: int) -> Array:
    """The n-grams whose loss would change the model most (Seymore and Rosenfeld, 1996)."""
    return np.sort(keys[np.argsort(-whole * np.log(gains.clip(1e-30)), kind="stable")[:count]])


def _level(parents: Array, words: Array, probabilities: Array, backoffs: Array) -> Level:
    ids = parents.astype(np.int32), words.astype(np.int32)
    return Level(*ids, as_scores(probabilities), as_scores(backoffs))


def mixed(
    mixture: Mixture, vocabulary: Vocabulary, doubts: Array, bigrams: int, trigrams: int
) -> Tables:
    """`doubts` says for each word how much it needs its context."""
    words, size = mixture.words, mixture.size

    def after_one(keys: Array) -> Array:
        return mixture.of_pairs(keys) / words[keys // size]

    def after_two(keys: Array) -> Array:
        return mixture.of_triples(keys) / mixture.of_pairs(keys // size)

    def word_backoffs(keys: Array) -> Array:
        return _backoffs(keys // size, after_one(keys), words[keys % size], size)

    triples = np.unique(np.concatenate([x.triple_keys for x in mixture.shares]))
    gains = after_two(triples) / after_one(triples % size**2)
    doubt = doubts[triples // size**2] + doubts[triples // size % size] + doubts[triples % size]
    triples = _most_useful(triples, doubt * mixture.of_triples(triples), gains, trigrams)

    pairs = np.unique(np.concatenate([x.pair_keys for x in mixture.shares]))
    gains = after_one(pairs) / (word_backoffs(pairs)[pairs // size] * words[pairs % size])
    doubt = doubts[pairs // size] + doubts[pairs % size]
    pairs = _most_useful(pairs, doubt * mixture.of_pairs(pairs), gains, bigrams)
    pairs = np.unique(np.concatenate([pairs, triples // size, triples % size**2]))

    parents = np.searchsorted(pairs, triples // size)
    pair_backoffs = _backoffs(parents, after_two(triples), after_one(triples % size**2), len(pairs))
    is_word = np.arange(size) != START
    levels = [
        _level(np.zeros(size), np.arange(size), words * is_word, word_backoffs(pairs)),
        _level(pairs // size, pairs % size, after_one(pairs), pair_backoffs),
        _level(parents, triples % size, after_two(triples), np.ones(len(triples))),
    ]
    return Tables(vocabulary, levels)
