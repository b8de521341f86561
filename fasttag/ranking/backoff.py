"""Shortlists from counts, with Witten-Bell back-off from a word to its affixes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fasttag.files.model_file import ModelFile, require
from fasttag.files.stored import get_sparse, put_sparse
from fasttag.helpers import Array, Floats, Ids, Mask, Sparse, cached_property, offsets_of
from fasttag.helpers.arrays import rounded_to_16_bits
from fasttag.ranking.lines import Lines
from fasttag.ranking.native import NodeTable, WordTable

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
    max_labels: int = 12  # labels on a shortlist
    min_ratio: float = 0.004  # of the likeliest label's probability
    fewest_words: int = 1  # that an affix needs
    word_smoothing: float = 1.0  # the count that each label of a word sets aside for the next level
    # For a large corpus. A word needs this many tokens, and a node that counts only what the next
    # level counts is left out.
    fewest_tokens: int | None = None

    def branches(self) -> Floats:
        sizes = len(self.words), len(self.endings), len(self.beginnings)
        branches = np.zeros(sum(sizes), np.float32)
        branches[sizes[0]] = 1 - self.beginnings_share
        if self.beginnings:
            branches[sizes[0] + sizes[1]] = self.beginnings_share
        return branches


@dataclass(frozen=True, eq=False)
class Backoff:
    """A node is one value of one line. It gives labels their shares, and leaves the rest to the next.

    A level with a positive value in `branches` starts anew, with that fraction of what the levels
    before the first branch left over.
    """

    lines: Lines
    branches: Floats
    max_labels: int
    min_ratio: float
    label_count: int
    keys: Array
    backoff_weights: Floats
    entries: Sparse

    @cached_property
    def nodes(self) -> NodeTable:
        return NodeTable(self)

    @cached_property
    def word_levels(self) -> int:
        """How many levels read the whole word."""
        return int(np.argmax(self.branches > 0))

    def write_to(self, file: ModelFile) -> None:
        file.header |= {
            "levels": self.lines.texts,
            "most": self.max_labels,
            "least": self.min_ratio,
        }
        file.arrays["branches"] = self.branches
        file.arrays["node_keys"] = self.keys
        file.put_floats("node_rests", self.backoff_weights)
        put_sparse(file, "node_shares", self.entries)

    @classmethod
    def read_from(cls, file: ModelFile, label_count: int) -> Backoff:
        lines = Lines.read_from(file, "levels")
        branches = file.array("branches", np.float32, len(lines.texts))
        max_labels = file.value("most", int)
        min_ratio = file.value("least", float)
        keys = file.array("node_keys", np.uint64, None)
        backoff_weights = file.array("node_rests", np.float32, len(keys))
        entries = get_sparse(file, "node_shares", len(keys), label_count)
        require(
            0 < max_labels <= _LONGEST_SHORTLIST and 1e-6 <= min_ratio < 1, "its shortlists are odd"
        )
        fractions = np.concatenate([branches, backoff_weights, entries.weights()])
        require(((fractions >= 0) & (fractions <= 1)).all(), "a share is out of range")
        require((entries.weights() >= _SMALLEST_SHARE / 2).all(), "a share is too small")
        backoff = cls(
            lines, branches, max_labels, min_ratio, label_count, keys, backoff_weights, entries
        )
        backoff.nodes  # noqa: B018 - built now, so that no thread waits for it
        return backoff


class Counter:
    """Makes the back-off tables of a corpus, or of any part of it."""

    def __init__(
        self,
        levels: Levels,
        table: WordTable,
        labels: Ids,
        label_count: int,
        weights: Floats | None = None,  # what each token counts for
    ) -> None:
        self._levels = levels
        self._weights = weights
        self._label_count = label_count
        self._lines = Lines([*levels.words, *levels.endings, *levels.beginnings])
        pairs, pair_labels = table.split_by(labels)
        self._pair_of_token = pairs.ids
        keys = self._lines.hasher.keys(pairs)
        self._keys, nodes = np.unique(keys.ravel(), return_inverse=True)
        nodes = self._node_of_cell = nodes.reshape(keys.shape)
        codes = (nodes * label_count + pair_labels[:, None]).ravel()
        codes, self._entry_of_cell = np.unique(codes, return_inverse=True)
        self._nodes, self._labels = np.divmod(codes, label_count)
        self._shape = keys.shape
        self._is_word = np.zeros(len(self._keys), bool)
        self._is_word[nodes[:, : len(levels.words)]] = True

    def _pair_counts(self, tokens: Mask | slice) -> Array:
        weights = None if self._weights is None else self._weights[tokens]
        return np.bincount(self._pair_of_token[tokens], weights, self._shape[0])[:, None]

    def _adds_nothing(self, totals: Array) -> Mask:
        """By node."""
        found = np.zeros(len(totals), bool)
        for level in np.flatnonzero(self._levels.branches()[1:] == 0):
            nodes, next_nodes = self._node_of_cell[:, level], self._node_of_cell[:, level + 1]
            found[nodes] = totals[nodes] == totals[next_nodes]
        return found

    def backoff(self, tokens: Mask | slice = slice(None), as_words: Mask | None = None) -> Backoff:
        """`as_words` are the tokens that the levels of whole words count, if not the same."""
        levels, nodes = self._levels, self._nodes
        pair_counts = self._pair_counts(tokens)
        word_counts = pair_counts if as_words is None else self._pair_counts(as_words)
        is_word_level = np.arange(self._shape[1]) < len(levels.words)
        cell_counts = np.where(is_word_level, word_counts, pair_counts > 0)
        counts = np.bincount(self._entry_of_cell, cell_counts.ravel())
        totals = np.bincount(nodes, counts)
        smoothing = np.where(self._is_word, levels.word_smoothing, _AFFIX_SMOOTHING)
        set_aside = smoothing * np.bincount(nodes, counts > 0)
        wholes = np.maximum(totals + set_aside, 1)
        shares = counts / wholes[nodes]

        is_common = totals >= np.where(
            self._is_word, levels.fewest_tokens or 0, levels.fewest_words
        )
        if levels.fewest_tokens:
            is_common &= ~self._adds_nothing(totals)
        kept = (
            (shares >= _SMALLEST_SHARE) & is_common[nodes] & ~_beyond_the_likeliest(nodes, counts)
        )
        sizes = np.bincount(nodes[kept], minlength=len(self._keys))
        used = sizes > 0
        labels = self._labels[kept].astype(np.int32)
        return Backoff(
            self._lines,
            levels.branches(),
            levels.max_labels,
            levels.min_ratio,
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
