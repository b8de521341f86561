"""Counts the n-grams of a text."""

from typing import NamedTuple

import numpy as np

from fasttag._arrays import Array, Ids, Offsets
from fasttag.lm.tables import END, START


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


def count_ngrams(ids: Ids, offsets: Offsets, size: int, order: int) -> list[Counts]:
    """`size` is that of the vocabulary. <s> is never predicted, so its own count is 0."""
    text, every = with_markers(ids, offsets), np.arange(size, dtype=np.int32)
    root = np.zeros(size, np.int32)
    levels = [
        Counts(
            root, every, root, np.bincount(text, minlength=size) * (every != START), every == START
        )
    ]
    nodes = text  # the n-gram that ends at each place, or -1
    for _ in range(1, order):
        ends = 1 + np.flatnonzero((nodes[:-1] >= 0) & (text[1:] != START))
        keys, places, examples = _distinct(nodes[ends - 1] * np.int64(size) + text[ends])
        parents, suffixes = (keys // size).astype(np.int32), nodes[ends[examples]]
        levels.append(
            Counts(
                parents,
                text[ends[examples]],
                suffixes,
                np.bincount(places),
                levels[-1].at_start[parents],
            )
        )
        nodes = np.full(len(text), -1, np.int32)
        nodes[ends] = places
    return levels
