"""A lattice of many labels, of which each token keeps only its likeliest."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fasttag.helpers import Array, Doubles, Floats, Ids, Mask, Offsets, Sparse, require_memory
from fasttag.helpers.simd import kernels
from fasttag.lattice.beam import Beam
from fasttag.lattice.trellis import Trellis


class Pruning(NamedTuple):
    """A token keeps its `most` best labels, of those within `gap` of the best."""

    most: int
    gap: float = np.inf


FOR_BEST_PATH = Pruning(12, 5.5)
_FOR_PROBABILITIES = Pruning(32)


class Scorer(NamedTuple):
    """See `SparseScorer` in csrc/sparse_crf.hpp."""

    rows: Sparse
    parts: Sparse
    units: int

    def candidates(self, features: Sparse, allowed: Mask | None, pruning: Pruning) -> Sparse:
        most, tokens = min(pruning.most, len(self.parts.starts) - 2), len(features.starts) - 1
        purpose = f"{most:,} labels for {tokens:,} tokens"
        require_memory(8 * most * tokens, purpose, "Use shorter sentences.")
        allowed = None if allowed is None else np.ascontiguousarray(allowed)
        return Sparse(*kernels().candidates(self, features, allowed, most, pruning.gap))


class PrunedLattice(NamedTuple):
    """Pruning comes after the constraints, so it never takes the last path that they leave."""

    moves: Trellis  # with no candidates yet
    scorer: Scorer
    features: Sparse
    exact: bool = False
    allowed: Mask | None = None

    @property
    def offsets(self) -> Offsets:
        return self.moves.offsets

    def viterbi(self) -> tuple[Ids, Doubles]:
        return self._trellis(FOR_BEST_PATH).viterbi()

    def best_paths(self, count: int, beam: Beam | None) -> tuple[Ids, Doubles]:
        return self._trellis(_FOR_PROBABILITIES).best_paths(count, beam)

    def forward_backward(self) -> tuple[Doubles, Floats]:
        return self._trellis(_FOR_PROBABILITIES).forward_backward()

    def take(self, tokens: Array, offsets: Offsets) -> PrunedLattice:
        allowed = None if self.allowed is None else self.allowed[tokens]
        moves = self.moves._replace(offsets=offsets)
        return self._replace(moves=moves, features=self.features.take(tokens), allowed=allowed)

    def constrained(self, allowed: Mask | None, forbidden: Mask | None) -> PrunedLattice:
        if self.allowed is not None:
            allowed = self.allowed if allowed is None else allowed & self.allowed
        return self._replace(moves=self.moves.constrained(None, forbidden), allowed=allowed)

    def _trellis(self, pruning: Pruning) -> Trellis:
        pruning = Pruning(self.moves.labels) if self.exact else pruning
        candidates = self.scorer.candidates(self.features, self.allowed, pruning)
        lists = np.arange(self.offsets[-1], dtype=np.int32)
        trellis = self.moves._replace(candidates=candidates, lists=lists)
        while trellis.penalties is not None and pruning != Pruning(self.moves.labels):
            stuck = np.isneginf(kernels().best_paths(trellis, 1, 0, 1, 0, 1)[1][:, 0])
            if not stuck.any():
                break
            pruning = Pruning(min(2 * pruning.most, self.moves.labels))
            tokens = np.flatnonzero(np.repeat(stuck, np.diff(self.offsets)))
            allowed = None if self.allowed is None else self.allowed[tokens]
            lists[tokens] = len(candidates.starts) - 1 + np.arange(len(tokens))
            wider = self.scorer.candidates(self.features.take(tokens), allowed, pruning)
            candidates = Sparse.concatenate([candidates, wider])
            trellis = trellis._replace(candidates=candidates)
        return trellis
