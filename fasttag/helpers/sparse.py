"""Sparse matrices in the layout that the kernels read."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fasttag._kernels import transposed
from fasttag.helpers.arrays import Array, Floats, Ids, Mask, Offsets, offsets_of, ranges
from fasttag.helpers.simd import kernels


class Sparse(NamedTuple):
    """Item i lists ids[starts[i]:starts[i + 1]], each with a value (all 1 if there are none)."""

    starts: Offsets
    ids: Ids
    values: Floats | None = None

    @classmethod
    def from_matrix(cls, ids: Ids) -> Sparse:
        """One item a row. Every id must be valid."""
        return cls(np.arange(len(ids) + 1, dtype=np.int64) * ids.shape[1], ids.reshape(-1))

    @classmethod
    def from_table(cls, table: Floats) -> Sparse:
        """With every cell, zeros too."""
        ids = np.tile(np.arange(table.shape[1], dtype=np.int32), (len(table), 1))
        return cls.from_matrix(ids)._replace(values=np.ascontiguousarray(table).reshape(-1))

    @classmethod
    def concatenate(cls, parts: list[Sparse]) -> Sparse:
        """The items of whole matrices, end to end."""
        lengths = np.concatenate([np.diff(part.starts) for part in parts])
        values = None if parts[0].values is None else np.concatenate([x.weights() for x in parts])
        return cls(offsets_of(lengths), np.concatenate([part.ids for part in parts]), values)

    @classmethod
    def counted(
        cls, items: Array, ids: Array, count: int, width: int, values: Array | None = None
    ) -> Sparse:
        """How often each pair (item, id) occurs, or the sum of its `values`. Ids come in order."""
        keys = items.astype(np.int64) * width + ids
        if values is None:
            pairs, sums = np.unique(keys, return_counts=True)
        else:
            pairs, inverse = np.unique(keys, return_inverse=True)
            sums = np.bincount(inverse, values)
        starts = offsets_of(np.bincount(pairs // width, minlength=count))
        return cls(starts, (pairs % width).astype(np.int32), sums.astype(np.float32))

    @classmethod
    def from_dense(cls, matrix: Array) -> Sparse:
        items, ids = matrix.nonzero()
        starts = offsets_of(np.bincount(items, minlength=len(matrix)))
        return cls(starts, ids.astype(np.int32), matrix[items, ids].astype(np.float32))

    def to_dense(self, width: int, fill: float | Array) -> Floats:
        matrix = np.zeros((len(self.starts) - 1, width), np.float32)
        if np.any(fill):  # new memory is zero already
            matrix[:] = fill
        matrix[self.item_of_entries(), self.ids] = self.weights()
        return matrix

    def weights(self) -> Floats:
        return np.ones(len(self.ids), np.float32) if self.values is None else self.values

    def item_of_entries(self) -> Ids:
        return np.repeat(np.arange(len(self.starts) - 1, dtype=np.int32), np.diff(self.starts))

    def id_counts(self, width: int) -> Array:
        step = max(width, 1 << 22)  # bincount copies its input to 64 bits
        parts = (self.ids[at : at + step] for at in range(0, len(self.ids), step))
        counts = (np.bincount(part, minlength=width) for part in parts)
        return sum(counts, np.zeros(width, np.int64))

    def best_ids(self) -> Ids:
        """Each item's first id among those with the largest value. No item may be empty."""
        items, values = self.item_of_entries(), self.weights()
        best = np.flatnonzero(values == np.maximum.reduceat(values, self.starts[:-1])[items])
        return self.ids[best[np.diff(items[best], prepend=-1) > 0]]

    def take(self, items: Array) -> Sparse:
        starts, entries = ranges(self.starts[items], self.starts[items + 1])
        values = None if self.values is None else self.values[entries]
        return Sparse(starts, self.ids[entries], values)

    def between(self, first: int, last: int) -> Sparse:
        return Sparse(self.starts[first : last + 1], self.ids, self.values)

    def transposed(self, columns: int) -> Sparse:
        return Sparse(*transposed(self, columns))

    def by_used_column(self) -> tuple[Ids, Sparse]:
        """The columns that hold anything, and the transposed matrix of just those."""
        entries = slice(self.starts[0], self.starts[-1])
        used, ids = np.unique(self.ids[entries], return_inverse=True)
        values = None if self.values is None else self.values[entries]
        compact = Sparse(self.starts - self.starts[0], ids.astype(np.int32), values)
        return used, compact.transposed(len(used))

    def renumbered(self, new_ids: Ids) -> Sparse:
        """With new_ids[id] for each id, and without the entries for which that is negative."""
        renamed = self._replace(ids=new_ids[self.ids])
        return renamed if new_ids.min(initial=0) >= 0 else renamed.keeping(renamed.ids >= 0)

    def keeping(self, entries: Mask) -> Sparse:
        values = None if self.values is None else self.values[entries]
        return Sparse(offsets_of(entries)[self.starts], self.ids[entries], values)

    def times(self, table: Floats, *, out: Floats | None = None, threads: int = 1) -> Floats:
        """For each item, the sum of the rows of `table` that it lists."""
        if out is None:
            out = np.empty((len(self.starts) - 1, table.shape[1]), np.float32)
        kernels().sum_rows(self, table, out, False, threads)
        return out

    def add_times(self, table: Floats, out: Floats, *, threads: int = 1) -> None:
        kernels().sum_rows(self, table, out, True, threads)
