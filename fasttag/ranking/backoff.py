"""Shortlists from counts, with Witten-Bell back-off from a word to its affixes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fasttag.corpus.stored import get_sparse, put_sparse
from fasttag.files.model_file import ModelFile, require
from fasttag.helpers import Array, Floats, Ids, Mask, Sparse, offsets_of
from fasttag.helpers.arrays import rounded_to_16_bits
from fasttag.ranking._hashing import distinct_pairs
from fasttag.ranking._rows import RowBackoff
from fasttag.ranking._shortlists import NodeTable
from fasttag.ranking.items import Items
from fasttag.ranking.lines import Lines

_AFFIX_SMOOTHING = 3.0  # as `Levels.word_smoothing`
_MOST_LABELS_A_NODE = 24
_SMALLEST_SHARE = 1e-4
_LONGEST_SHORTLIST = 64


class Levels(NamedTuple):
    """Lines that group words, from the most specific one to the most general.

    `words` count tokens. The others count distinct words, which are more like new ones.
    """

    words: Sequence[str]
    endings: Sequence[str]
    beginnings: Sequence[str] = ()
    beginnings_share: float = 0  # of what `words` leave over
    most: int = 12  # labels on a shortlist
    least: float = 0.004  # of the likeliest label's probability
    fewest_words: int = 1  # that an affix needs
    word_smoothing: float = 1.0  # the count that each label of a word sets aside for the next level

    def branches(self) -> Floats:
        sizes = len(self.words), len(self.endings), len(self.beginnings)
        branches = np.zeros(sum(sizes), np.float32)
        branches[sizes[0]] = 1 - self.beginnings_share
        if self.beginnings:
            branches[sizes[0] + sizes[1]] = self.beginnings_share
        return branches


@dataclass(frozen=True, eq=False)
class Backoff:
    """A node is one value of one line. It gives labels their shares, and leaves a rest."""

    lines: Lines
    branches: Floats
    most: int
    least: float
    label_count: int
    keys: Array
    rests: Floats
    entries: Sparse

    @cached_property
    def table(self) -> NodeTable:
        return NodeTable(
            self.keys,
            self.rests,
            self.entries,
            self.label_count,
            self.branches,
            self.most,
            self.least,
        )

    @cached_property
    def for_rows(self) -> RowBackoff:
        return RowBackoff(self)

    @cached_property
    def word_levels(self) -> int:
        """How many levels read the whole word."""
        return int(np.argmax(self.branches > 0))

    def shortlists(self, items: Items, rows: Array | None = None) -> tuple[Sparse, Ids]:
        """Each row's labels, likeliest first, and the first level that knows it. A list may be empty."""
        keys = self.lines.keys(items, rows)
        starts, ids, shares, known = self.table.shortlists(keys)
        return Sparse(starts, ids, shares), known

    def write_to(self, file: ModelFile) -> None:
        file.header |= {"levels": self.lines.texts, "most": self.most, "least": self.least}
        file.arrays["branches"] = self.branches
        file.arrays["node_keys"] = self.keys
        file.put_floats("node_rests", self.rests)
        put_sparse(file, "node_shares", self.entries)

    @classmethod
    def read_from(cls, file: ModelFile, label_count: int) -> Backoff:
        lines = Lines.read_from(file, "levels")
        branches = file.array("branches", np.float32, len(lines.texts))
        most = file.value("most", int)
        least = file.value("least", float)
        keys = file.array("node_keys", np.uint64, None)
        rests = file.array("node_rests", np.float32, len(keys))
        entries = get_sparse(file, "node_shares", len(keys), label_count)
        require(0 < most <= _LONGEST_SHORTLIST and 1e-6 <= least < 1, "its shortlists are odd")
        fractions = np.concatenate([branches, rests, entries.weights()])
        require(((fractions >= 0) & (fractions <= 1)).all(), "a share is out of range")
        require((entries.weights() >= _SMALLEST_SHARE / 2).all(), "a share is too small")
        backoff = cls(lines, branches, most, least, label_count, keys, rests, entries)
        backoff.table  # noqa: B018 - built now, so that no thread waits for it
        return backoff


class Counter:
    """Makes the back-off tables of a corpus, or of any part of it."""

    def __init__(self, levels: Levels, items: Items, labels: Ids, label_count: int) -> None:
        self._levels = levels
        self._label_count = label_count
        self._lines = Lines([*levels.words, *levels.endings, *levels.beginnings])
        self._pair_of_token, rows, pair_labels = distinct_pairs(items.ids, labels, items.row_count)
        keys = self._lines.keys(items, rows.astype(np.int64))
        self._keys, nodes = np.unique(keys.ravel(), return_inverse=True)
        nodes = nodes.reshape(keys.shape)
        codes = (nodes * label_count + pair_labels[:, None]).ravel()
        codes, self._entry_of_cell = np.unique(codes, return_inverse=True)
        self._nodes, self._labels = np.divmod(codes, label_count)
        self._shape = keys.shape
        self._is_word = np.zeros(len(self._keys), bool)
        self._is_word[nodes[:, : len(levels.words)]] = True

    def backoff(self, tokens: Mask | slice = slice(None)) -> Backoff:
        levels, nodes = self._levels, self._nodes
        pair_counts = np.bincount(self._pair_of_token[tokens], minlength=self._shape[0])[:, None]
        is_word_level = np.arange(self._shape[1]) < len(levels.words)
        cell_counts = np.where(is_word_level, pair_counts, pair_counts > 0)
        counts = np.bincount(self._entry_of_cell, cell_counts.ravel())
        totals = np.bincount(nodes, counts)
        smoothing = np.where(self._is_word, levels.word_smoothing, _AFFIX_SMOOTHING)
        set_aside = smoothing * np.bincount(nodes, counts > 0)
        wholes = np.maximum(totals + set_aside, 1)
        shares = counts / wholes[nodes]

        is_common = self._is_word | (totals >= levels.fewest_words)
        kept = (
            (shares >= _SMALLEST_SHARE) & is_common[nodes] & ~_beyond_the_likeliest(nodes, counts)
        )
        sizes = np.bincount(nodes[kept], minlength=len(self._keys))
        used = sizes > 0
        labels = self._labels[kept].astype(np.int32)
        return Backoff(
            self._lines,
            levels.branches(),
            levels.most,
            levels.least,
            self._label_count,
            self._keys[used],
            rounded_to_16_bits((set_aside / wholes)[used]),
            Sparse(offsets_of(sizes[used]), labels, rounded_to_16_bits(shares[kept])),
        )


def _beyond_the_likeliest(nodes: Array, counts: Array) -> Mask:
    """The entries that a node with too many labels drops."""
    crowded = np.flatnonzero(np.bincount(nodes)[nodes] > _MOST_LABELS_A_NODE)
    crowded = crowded[np.lexsort((-counts[crowded], nodes[crowded]))]
    ranks = np.arange(len(crowded)) - np.searchsorted(nodes[crowded], nodes[crowded])
    dropped = np.zeros(len(nodes), bool)
    dropped[crowded[ranks >= _MOST_LABELS_A_NODE]] = True
    return dropped


def never_empty(lists: Sparse, fallback: int) -> Sparse:
    """With this label on each list that has none."""
    sizes = np.diff(lists.starts)
    if sizes.all():
        return lists
    places = lists.starts[:-1][sizes == 0]
    ids = np.insert(lists.ids, places, fallback)
    return Sparse(offsets_of(np.maximum(sizes, 1)), ids, np.insert(lists.weights(), places, 1))
