"""Tries over a user's words, which take a few more words without being built again."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import Any, NamedTuple

import numpy as np

from fasttag.helpers import Array
from fasttag.strings.codes import codes_of, joined
from fasttag.strings.native import Trie

# What is known of a word. One without a frequency has the score NaN.
ENTRY = np.dtype(
    [("is_listed", "?"), ("tag", "i4"), ("score", "f8"), ("is_general", "?"), ("is_forced", "?")]
)
_GROWTH = 4


class _Level(NamedTuple):
    words: list[str]
    trie: Trie
    entries: Array


class WordIndex(NamedTuple):
    """Each level is far smaller than the one before it, and overrides it.

    So on average a new word takes part in only a few builds, whatever the dictionary's size.
    """

    levels: tuple[_Level, ...] = ()

    def updated(
        self, changed: Collection[str], describe: Callable[[list[str]], Array]
    ) -> WordIndex:
        """`describe` gives an ENTRY for each word, also for one that has been removed."""
        levels = list(self.levels)
        distinct = dict.fromkeys(changed)
        while levels and len(levels[-1].words) < _GROWTH * len(distinct):
            distinct |= dict.fromkeys(levels.pop().words)
        words = list(distinct)
        text, offsets = joined(words, "")
        if words or not levels:
            levels.append(_Level(words, Trie(codes_of(text), offsets), describe(words)))
        return WordIndex(tuple(levels))

    def matches_in(self, text: str) -> list[tuple[tuple[int, int], tuple[Any, ...]]]:
        """In one short text, with each entry as a tuple, also that of a removed word."""
        found = {}
        for _, trie, entries in self.levels:
            for start, end, number in trie.matches_in(text):
                found[start, end] = entries.item(number)
        return sorted(found.items()) if found else []
