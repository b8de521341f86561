"""Expectation maximisation for a first-order HMM, on the compiled forward-backward."""

import numpy as np

from fasttag.corpus import Batch
from fasttag.helpers import Doubles, Floats, Sparse, runs
from fasttag.helpers.simd import kernels
from fasttag.lattice.checks import check_results
from fasttag.lattice.dense import DenseLattice
from fasttag.taggers.hmm.transitions import logarithm, share

_CELLS_PER_RUN = 1 << 23


class BaumWelch:
    """Holds transitions [M, M] and emissions [words, N]. What starts at 0 stays 0."""

    def __init__(self, text: Batch, transitions: Doubles, emissions: Floats, threads: int) -> None:
        self.transitions, self.emissions, self._threads = transitions, emissions, threads
        self.label_counts = np.ones(emissions.shape[1])
        self._scores_ends = not np.allclose(transitions[:-1, -1], 1)
        self._runs = []
        for first, last in runs(text.offsets, _CELLS_PER_RUN // emissions.shape[1]):
            offsets = text.offsets[first : last + 1]
            words = text.words.ids[offsets[0] : offsets[-1]]
            by_word = Sparse.from_matrix(words[:, None]).transposed(len(emissions))
            self._runs.append((offsets - offsets[0], words, by_word))
        longest = max(len(words) for _, words, _ in self._runs)
        self._buffers = np.empty((2, longest, emissions.shape[1]), np.float32)

    def step(self) -> float:
        """Re-estimate, and return the text's log-likelihood from before."""
        moves, emitted = np.zeros_like(self.transitions), np.zeros_like(self.emissions)
        scores, table, total = logarithm(self.transitions), logarithm(self.emissions), 0.0
        blocks = scores[:-1, :-1], scores[-1, :-1], scores[:-1, -1]
        edges = list(map(np.ascontiguousarray, blocks))
        for offsets, words, by_word in self._runs:
            emissions, marginals = self._buffers[:, : len(words)]
            np.take(table, words, axis=0, out=emissions, mode="clip")
            lattice = DenseLattice(emissions, offsets, edges[0], edges[1], edges[2])
            log_z, inner = kernels().crf_gradient(lattice, None, marginals, None, self._threads)
            check_results(log_z, emissions)
            total += log_z.sum()
            moves[:-1, :-1] += inner
            moves[-1, :-1] += marginals[offsets[:-1]].sum(0, dtype=float)
            if self._scores_ends:
                moves[:-1, -1] += marginals[offsets[1:] - 1].sum(0, dtype=float)
            by_word.add_times(marginals, emitted, threads=self._threads)
        moves *= self.transitions > 0
        totals = moves.sum(1, keepdims=True)
        self.transitions = np.where(totals > 0, share(moves, totals), self.transitions)
        if not self._scores_ends:
            self.transitions[:-1, -1] = 1
        self.label_counts = emitted.sum(0, dtype=float)
        self.emissions = emitted / np.maximum(self.label_counts, 1e-30).astype(np.float32)
        return float(total)
