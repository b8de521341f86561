"""Which weights a CRF of many labels has, and their training on a pruned lattice.

csrc/sparse_crf.hpp describes the model. Its `Weights` are: states, a value for each entry of
`Layout.rows`; pairs, the triples of second order; and transitions [units, units].
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fasttag.helpers import Sparse, require_memory
from fasttag.helpers.arrays import Array, Ids, offsets_of, ranges, runs, trigrams_of
from fasttag.helpers.simd import kernels
from fasttag.lattice.pruned import Pruning
from fasttag.optim.adagrad import FIRST_SQUARE, Pass, Settings, in_memory, passes
from fasttag.optim.problem import Problem, Trainer, TrainingSet, Weights

_PRUNING = Pruning(12, 5.0)
# A feature that was seen with this share of the units gets them all: vectors make that quicker.
_DENSE_SHARE = 1 / 16
# Of labels and of parts. Moves learn slowly: large ones would lift labels that pruning hides.
_FIRST_MOVE_SQUARES = 1, 300
_ENTRIES_PER_RUN = 1 << 21
_TOKENS_PER_CALL = 10_000
_LONGEST_CHAIN = 2_000


def parts_of(labels: Sequence[str]) -> tuple[Sparse, int]:
    """The units that each label, and then the border, shares with others; and the number of units."""
    split = [sorted(set(label.split("|")) - {""}) for label in labels]
    m = len(labels) + 1
    if all(len(parts) < 2 for parts in split):
        return Sparse(np.zeros(m + 1, np.int64), np.zeros(0, np.int32)), m
    units = {part: m + k for k, part in enumerate(["", *sorted(set().union(*split))])}
    split.append([""])
    ids = np.array([units[part] for parts in split for part in parts], np.int32)
    return Sparse(offsets_of(np.array(list(map(len, split)))), ids), m + len(units)


def heads_of(labels: Sequence[str]) -> Ids:
    """Each label's first part, as a number in sorted order. The border comes last."""
    firsts = [label.partition("|")[0] for label in labels]
    numbers = {head: k for k, head in enumerate(sorted(set(firsts)))}
    return np.array([*map(numbers.get, firsts), len(numbers)], np.int32)


class Layout(NamedTuple):
    rows: Sparse
    parts: Sparse
    units: int
    heads: Ids | None
    histories: Ids | None

    @classmethod
    def learn(cls, data: TrainingSet, features: int, labels: Sequence[str], order: int) -> Layout:
        parts, units = parts_of(labels)
        remedy = "Check that the right column is the label."
        require_memory(40 * units * units, f"a CRF of {len(labels):,} labels", remedy)
        rows = _seen_units(data, features, parts, units)
        if order == 1:
            return cls(rows, parts, units, None, None)
        heads = heads_of(labels)
        count = int(heads[-1]) + 1
        seen = np.unique(trigrams_of(heads[data.gold], data.offsets, count - 1) // count)
        require_memory(
            16 * len(seen) * count, f"second order over {count - 1:,} labels", "Use order 1."
        )
        histories = np.zeros(count * count, np.int32)
        histories[seen] = 1 + np.arange(len(seen))
        return cls(rows, parts, units, heads, histories.reshape(count, count))

    def zeros(self) -> Weights:
        shape = (
            (0, 0) if self.histories is None else (self.histories.max() + 1, len(self.histories))
        )
        states = np.zeros(len(self.rows.ids), np.float32)
        return Weights(states, np.zeros(shape, np.float32), np.zeros((self.units, self.units)))


def _distinct(keys: Array) -> Array:
    keys.sort()
    return keys[np.append(True, keys[1:] != keys[:-1])[: len(keys)]]


def _seen_units(data: TrainingSet, features: int, parts: Sparse, units: int) -> Sparse:
    """For each feature, the labels that it occurs with, and their parts."""
    starts, found = data.features.starts, []
    for first, last in runs(starts, _ENTRIES_PER_RUN):
        labels = np.repeat(data.gold[first:last], np.diff(starts[first : last + 1]))
        found.append(
            _distinct(
                data.features.ids[starts[first] : starts[last]].astype(np.int64) * units + labels
            )
        )
    keys = _distinct(np.concatenate(found))
    del found
    if len(parts.ids):
        shared = parts.take(keys % units)
        keys = _distinct(
            np.append(keys, np.repeat(keys - keys % units, np.diff(shared.starts)) + shared.ids)
        )
    owners = (keys // units).astype(np.int32)
    counts = np.bincount(owners, minlength=features)
    dense = counts > max(2, _DENSE_SHARE * units)
    counts[dense] = units
    total = int(counts.sum())
    require_memory(
        24 * total, f"training {total:,} weights", "Drop rare features with --min-count."
    )
    ids, in_dense = np.empty(counts.sum(), np.int32), np.repeat(dense, counts)
    ids[in_dense] = np.tile(np.arange(units, dtype=np.int32), dense.sum())
    ids[~in_dense] = keys[~dense[owners]] % units
    return Sparse(offsets_of(counts), ids)


def _in_short_chains(data: TrainingSet) -> TrainingSet:
    """A step keeps all moves of its chain in memory, and cannot be interrupted."""
    pieces = -(-np.diff(data.offsets) // _LONGEST_CHAIN)
    starts = np.repeat(data.offsets[:-1], pieces) + _LONGEST_CHAIN * ranges(0 * pieces, pieces)[1]
    weights = None if data.weights is None else np.repeat(data.weights, pieces)
    return data._replace(offsets=np.append(starts, data.offsets[-1]), weights=weights)


def sparse_adagrad(
    problem: Problem, layout: Layout, settings: Settings, pruning: Pruning = _PRUNING
) -> Trainer:
    problem, start = replace(problem, data=_in_short_chains(problem.data)), problem.start
    shapes = [len(layout.rows.starts) - 1, start.pairs.shape, start.transitions.shape]
    fresh = not problem.memory
    weights, squares = in_memory(problem, FIRST_SQUARE, shapes)
    if fresh and squares.transitions is not None:
        m = len(layout.parts.starts) - 1
        squares.transitions[:m], squares.transitions[m:] = _FIRST_MOVE_SQUARES

    def run(one_pass: Pass) -> float:
        return kernels().sparse_adagrad(problem.data, layout, weights, squares, one_pass, *pruning)

    return passes(problem, settings, weights, run, _TOKENS_PER_CALL)
