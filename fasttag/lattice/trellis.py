"""A lattice in its most general form, whose arrays are known to be well formed."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fasttag.helpers import Array, Doubles, Floats, Ids, Mask, Offsets, Sparse, require_memory
from fasttag.helpers.simd import kernels
from fasttag.lattice.beam import Beam
from fasttag.lattice.checks import check_results

_BYTES_PER_STATE = 30  # with the slack of a growing array
_REMEDY = "Use a beam, fewer candidate labels for each token, or shorter sentences."


class LocalScores(NamedTuple):
    """A locally normalised model's scores: see `HistoryWeights` in csrc/trellis.hpp."""

    scores: Floats
    features: Sparse
    histories: Sparse
    weights: Floats


class Trellis(NamedTuple):
    """The fields are those of `Trellis` in csrc/trellis.hpp."""

    labels: int
    order: int
    offsets: Offsets
    emissions: Floats | None = None
    candidates: Sparse | None = None
    lists: Ids | None = None
    rows: Floats | None = None
    contexts: Ids | None = None
    penalties: Floats | None = None
    pair_features: Sparse | None = None
    pair_weights: Floats | None = None
    local: LocalScores | None = None

    def viterbi(self, threads: int = 1) -> tuple[Ids, Doubles]:
        n, rows = self.labels, 0 if self.rows is None or self.order == 1 else len(self.rows)
        if rows and self.lists is not None:
            self._require_memory(None, threads)
        elif rows > n * n and self.offsets[-1] > 2:
            threads = min(threads, len(self.offsets) - 1)
            # The table, and the scores of the sentences that advance together.
            tokens = max(int(np.diff(self.offsets).max()), min(4 * n, int(self.offsets[-1])))
            cells = n * (n + 15) * (n + tokens) * threads
            require_memory(4 * cells, f"second-order Viterbi over {n:,} labels", _REMEDY)
        else:
            paths, scores = self.best_paths(1, None, threads)
            return paths[0], scores[:, 0]
        path, scores = kernels().viterbi2(self, threads)
        check_results(scores, np.zeros(0))
        return path, scores

    def best_paths(self, count: int, beam: Beam | None, threads: int = 1) -> tuple[Ids, Doubles]:
        rules = beam or Beam()
        self._require_memory(rules.width, threads)
        size = count * (12 * int(self.offsets[-1]) + 200 * len(self.offsets))
        require_memory(size, f"listing {count:,} paths a sentence", "Ask for fewer.")
        width = min(rules.width or 0, 1 << 40)
        fraction, threshold = rules.fraction or 1, rules.threshold or 0
        paths, scores = kernels().best_paths(self, count, width, fraction, threshold, threads)
        check_results(scores[:, 0], np.zeros(0))
        return paths, scores

    def forward_backward(self, threads: int = 1) -> tuple[Doubles, Floats]:
        self._require_memory(None, threads)
        log_z, marginals = kernels().trellis_marginals(self, threads)
        check_results(log_z, np.zeros(0))
        return log_z, marginals

    def take(self, tokens: Array, offsets: Offsets) -> Trellis:
        if local := self.local:
            local = LocalScores(local.scores[tokens], local.features.take(tokens), *local[2:])
        return self._replace(
            offsets=offsets,
            emissions=None if self.emissions is None else self.emissions[tokens],
            lists=None if self.lists is None else self.lists[tokens],
            pair_features=self.pair_features and self.pair_features.take(tokens),
            local=local,
        )

    def constrained(self, allowed: Mask | None, forbidden: Mask | None) -> Trellis:
        result = self
        if allowed is not None:
            emissions = np.where(allowed, self.dense_emissions(), np.float32(-np.inf))
            # A token that must take a label that is no candidate of its word: the word then says
            # nothing, and the context chooses.
            emissions[allowed & np.isneginf(emissions).all(1, keepdims=True)] = 0
            result = self._replace(emissions=emissions, candidates=None, lists=None)
        if forbidden is not None:
            penalties = 0 if self.penalties is None else self.penalties
            table = np.where(forbidden, -np.inf, penalties).astype(np.float32)
            result = result._replace(penalties=table)
        return result

    def dense_emissions(self) -> Floats:
        if self.emissions is not None:
            return self.emissions
        assert self.candidates
        assert self.lists is not None
        return self.candidates.take(self.lists).to_dense(self.labels, -np.inf)

    def _require_memory(self, width: int | None, threads: int) -> None:
        tokens = int(self.offsets[-1])
        if not tokens or int(np.diff(self.offsets).max()) * self.labels**self.order < 1 << 25:
            return
        states: Array = np.full(tokens, self.labels)
        if self.candidates and self.lists is not None:
            states = np.diff(self.candidates.starts)[self.lists]
        elif self.emissions is not None:
            states = (self.emissions > -np.inf).sum(1)
        if self.order == 2:
            states[1:] = states[1:] * states[:-1]
        totals = np.append(0, np.cumsum(np.minimum(states, min(width or 1 << 40, 1 << 40))))
        largest = np.sort(np.diff(totals[self.offsets]))[-threads:].sum()
        size = _BYTES_PER_STATE * int(largest)
        require_memory(size, f"a search over {largest:,} states", _REMEDY)


def with_borders(transitions: Array, start: Array | None, end: Array | None) -> Floats:
    """Transitions [N, N] or [N, N, N] with one more label, the border of the sentence."""
    n = len(transitions)
    table = np.zeros([n + 1] * transitions.ndim, np.float32)
    table[(slice(n),) * transitions.ndim] = transitions
    table[..., n, :n] = 0 if start is None else start
    table[..., :n, n] = 0 if end is None else end
    return table
