"""Counts the n-grams of a text."""

from typing import NamedTuple

import numpy as np

from fasttag.corpus import Column, Vocabulary
from fasttag.errors import FasttagError
from fasttag.files.ngram_tables import END, MARKERS, START
from fasttag.helpers import Array, Ids, Offsets


class Counts(NamedTuple):
    """The n-grams of one order, sorted. Parents and suffixes are places in the order below."""

    parents: Ids  # the n-gram less its last word
    words: Ids
    suffixes: Ids  # the n-gram less its first word
    counts: Array
    at_start: Array  # whether its first word is <s>


def with_markers(ids: Ids, offsets: Offsets) -> Ids:
    places = np.stack([offsets[:-1], offsets[1:]], axis=1).ravel()
    return np.insert(ids, places, np.tile(np.array([START, END], np.int32), len(offsets) - 1))


def _distinct(keys: Array) -> tuple[Array, Ids, Array]:
    """The distinct keys, each key's place among them, and where each of them occurs once."""
    bits = len(keys).bit_length()
    if int(keys.max(initial=0)).bit_length() + bits < 64:
        # Sorting values is several times faster than sorting indices, so each carries its own.
        packed = np.sort(keys << bits | np.arange(len(keys)))
        order, ordered = packed & ((1 << bits) - 1), packed >> bits
    else:
        order = np.argsort(keys)
        ordered = keys[order]
    fresh = np.diff(ordered, prepend=-1) != 0
    places = np.empty(len(keys), np.int32)
    places[order] = np.cumsum(fresh, dtype=np.int32) - 1
    return ordered[fresh], places, order[fresh]


def _unigrams(counts: Array) -> Counts:
    every, root = np.arange(len(counts), dtype=np.int32), np.zeros(len(counts), np.int32)
    return Counts(root, every, root, counts * (every != START), every == START)


def count_ngrams(ids: Ids, offsets: Offsets, size: int, order: int) -> list[Counts]:
    """`size` is that of the vocabulary. <s> is never predicted, so its own count is 0."""
    text = with_markers(ids, offsets)
    levels = [_unigrams(np.bincount(text, minlength=size))]
    nodes = text  # the n-gram that ends at each place, or -1
    for _ in range(1, order):
        ends = 1 + np.flatnonzero((nodes[:-1] >= 0) & (text[1:] != START))
        keys, places, examples = _distinct(nodes[ends - 1].astype(np.int64) * size + text[ends])
        parents, suffixes = (keys // size).astype(np.int32), nodes[ends[examples]]
        at_start = levels[-1].at_start[parents]
        levels.append(
            Counts(parents, text[ends[examples]], suffixes, np.bincount(places), at_start)
        )
        nodes = np.full(len(text), -1, np.int32)
        nodes[ends] = places
    return levels


class NGrams(NamedTuple):
    """A text's counts of every order."""

    vocabulary: Vocabulary
    levels: list[Counts]

    @classmethod
    def of(cls, words: Column, offsets: Offsets, order: int) -> "NGrams":
        vocabulary = Vocabulary(MARKERS)
        ids = vocabulary.add_all(words.vocabulary)[words.ids]
        if len(marked := np.flatnonzero((ids == START) | (ids == END))):
            sentence = np.searchsorted(offsets, marked[0], "right")
            raise FasttagError(
                f"sentence {sentence} holds {MARKERS[ids[marked[0]]]}. Remove it: the model adds its own."
            )
        return cls(vocabulary, count_ngrams(ids, np.unique(offsets), len(vocabulary), order))

    @classmethod
    def merged(cls, parts: list["NGrams"]) -> "NGrams":
        """What the parts' texts, one after another, would give."""
        vocabulary = Vocabulary()
        words = places = [vocabulary.add_all(part.vocabulary) for part in parts]
        size, by_order = len(vocabulary), zip(*(part.levels for part in parts), strict=True)

        def renamed(names: list[Ids], ids: list[Ids]) -> Ids:
            return np.concatenate([new[old] for new, old in zip(names, ids, strict=True)])

        def summed(where: Ids, own: tuple[Counts, ...]) -> Array:
            return np.bincount(where, np.concatenate([x.counts for x in own])).astype(np.int64)

        levels = [_unigrams(summed(np.concatenate(words), next(by_order)))]
        for own in by_order:
            parents = renamed(places, [x.parents for x in own])
            suffixes = renamed(places, [x.suffixes for x in own])
            lasts = renamed(words, [x.words for x in own])
            _, where, kept = _distinct(parents.astype(np.int64) * size + lasts)
            at_start = levels[-1].at_start[parents[kept]]
            levels.append(
                Counts(parents[kept], lasts[kept], suffixes[kept], summed(where, own), at_start)
            )
            places = np.split(where, np.cumsum([len(x.words) for x in own])[:-1])
        return cls(vocabulary, levels)

    @property
    def tokens(self) -> int:
        counts = self.levels[0].counts
        return int(counts.sum() - counts[END])
