"""A first-order lattice whose arrays are known to be well formed."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fasttag.helpers import Array, Doubles, Floats, Ids, Mask, Offsets, Sparse
from fasttag.helpers.simd import kernels
from fasttag.lattice.beam import Beam
from fasttag.lattice.checks import check_results
from fasttag.lattice.trellis import Trellis, with_borders


class DenseLattice(NamedTuple):
    """The fields are those of `Lattice` in csrc/types.hpp."""

    emissions: Array
    offsets: Offsets
    transitions: Doubles
    start: Doubles | None = None
    end: Doubles | None = None
    pair_features: Sparse | None = None
    pair_weights: Floats | None = None

    def viterbi(self, threads: int = 1) -> tuple[Ids, Doubles]:
        path, scores = kernels().viterbi(self, threads)
        check_results(scores, self.emissions)
        return path, scores

    def forward_backward(self, threads: int = 1) -> tuple[Doubles, Floats]:
        log_z, marginals = kernels().forward_backward(self, threads)
        check_results(log_z, self.emissions)
        return log_z, marginals

    def best_paths(self, count: int, beam: Beam | None, threads: int = 1) -> tuple[Ids, Doubles]:
        rows = with_borders(self.transitions, self.start, self.end)
        trellis = Trellis(len(self.transitions), 1, self.offsets, self.emissions, rows=rows)
        trellis = trellis._replace(pair_features=self.pair_features, pair_weights=self.pair_weights)
        return trellis.best_paths(count, beam, threads)

    def take(self, tokens: Array, offsets: Offsets) -> DenseLattice:
        pairs = self.pair_features and self.pair_features.take(tokens)
        return self._replace(emissions=self.emissions[tokens], offsets=offsets, pair_features=pairs)

    def constrained(self, allowed: Mask | None, forbidden: Mask | None) -> DenseLattice:
        result = self
        if allowed is not None:
            result = self._replace(emissions=np.where(allowed, self.emissions, np.float32(-np.inf)))
        if forbidden is None:
            return result
        return result._replace(
            transitions=np.where(forbidden[:-1, :-1], -np.inf, self.transitions),
            start=np.where(forbidden[-1, :-1], -np.inf, 0 if self.start is None else self.start),
            end=np.where(forbidden[:-1, -1], -np.inf, 0 if self.end is None else self.end),
        )
