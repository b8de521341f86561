"""Tokens as rows in a table of hashed attributes."""

from __future__ import annotations

import threading
from typing import NamedTuple

import numpy as np

from fasttag.corpus import Column, Strings, Vocabulary
from fasttag.features.attributes import Describer
from fasttag.helpers import Array, Ids
from fasttag.ranking._hashing import describe, distinct_pairs
from fasttag.ranking._rows import Rows as Rows

_SPELLED = {name: (name, 0, None) for name in ("class", "word", "lower", "shape")}
_SPELLED |= {f"prefix{size}": ("prefix", size, None) for size in range(1, 6)}
_SPELLED |= {f"suffix{size}": ("suffix", size, None) for size in range(1, 8)}
_NAMES = [
    *_SPELLED,
    "case",  # the class of the first character
    "length",
    "nothing",
    # These are 0 until an earlier step sets them.
    "space",
    "upos",
    "feats",
    "xpos",
    # These describe the word's shortlist.
    "known",  # the first level of back-off that has the word
    "likeliest",
    "head",  # the first part of the likeliest label
    "heads",  # those of all its likely labels
]
ATTRIBUTES = {name: column for column, name in enumerate(_NAMES)}


class _PerThread(threading.local):
    def __init__(self) -> None:
        self.describer = Describer(list(_SPELLED.values()))


_PER_THREAD = _PerThread()


def rows_of(words: list[str]) -> Rows:
    """What `Items.of` gives, for the tokens of one short text."""
    return Rows(_PER_THREAD.describer, Strings(words), len(ATTRIBUTES))


class Items(NamedTuple):
    """A row is a distinct word, with whatever earlier steps have said about it."""

    ids: Ids  # each token's row
    table: Array  # [rows + 1, attributes]; the last row stands for the outside of a sentence
    words: Ids  # each row's word
    vocabulary: Vocabulary

    @classmethod
    def of(cls, words: Column) -> Items:
        return _NO_ITEMS.extended(words)

    def extended(self, words: Column) -> Items:
        """Like `of`, for a vocabulary that starts with this one. Its rows must be plain words."""
        every = np.arange(len(words.vocabulary), dtype=np.int32)
        table = np.zeros((len(every) + 1, len(ATTRIBUTES)), np.uint32)
        table[: self.row_count] = self.table[:-1]
        new = words.vocabulary.take(every[self.row_count :])
        describe(_PER_THREAD.describer, new, table[self.row_count :])
        return Items(words.ids, table, every, words.vocabulary)

    @property
    def row_count(self) -> int:
        return len(self.words)

    def split_by(self, values: Ids) -> tuple[Items, Ids]:
        """A copy with a row for each pair of a row and a token's value, and each new row's value."""
        ids, rows, row_values = distinct_pairs(self.ids, values, self.row_count)
        table = self.table.take(np.append(rows, -1), axis=0)
        return Items(ids, table, self.words[rows], self.vocabulary), row_values

    def with_attribute(self, name: str, values: Ids) -> Items:
        """A copy in which each token has this value."""
        items, row_values = self.split_by(values)
        items.write(name, row_values)
        return items

    def write(self, name: str, row_values: Array) -> None:
        self.table[:-1, ATTRIBUTES[name]] = row_values + 1


_NO_IDS = np.zeros(0, np.int32)
_NO_ITEMS = Items(_NO_IDS, np.zeros((1, len(ATTRIBUTES)), np.uint32), _NO_IDS, Vocabulary())
