"""Sparse matrices in the layout that the kernels read."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fasttag._arrays import Floats, Ids, Offsets, offsets_of
from fasttag._kernels import transposed
from fasttag._simd import kernels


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
    def concatenate(cls, parts: list[Sparse]) -> Sparse:
        """The items of whole, valueless matrices, end to end."""
        lengths = np.concatenate([np.diff(part.starts) for part in parts])
        return cls(offsets_of(lengths), np.concatenate([part.ids for part in parts]))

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
        ids = new_ids[self.ids]
        kept = ids >= 0
        values = None if self.values is None else self.values[kept]
        return Sparse(offsets_of(kept)[self.starts], ids[kept], values)

    def times(self, table: Floats, *, out: Floats | None = None, threads: int = 1) -> Floats:
        """For each item, the sum of the rows of `table` that it lists."""
        if out is None:
            out = np.empty((len(self.starts) - 1, table.shape[1]), np.float32)
        kernels().sum_rows(self, table, out, False, threads)
        return out

    def add_times(self, table: Floats, out: Floats, *, threads: int = 1) -> None:
        kernels().sum_rows(self, table, out, True, threads)
