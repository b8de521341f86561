"""The CRF's negative log-likelihood, as a function of one flat vector of its active weights."""

from collections.abc import Iterator

import numpy as np

from fasttag.helpers import Floats, Ids, runs
from fasttag.helpers.simd import kernels
from fasttag.lattice.dense import DenseLattice
from fasttag.optim.problem import Problem, Weights

_PAIR_CELLS_PER_RUN = 1 << 24


class Likelihood:
    """Marginals are found in parallel by sentence, and then summed in parallel by feature.

    So no thread needs its own copy of the gradient, and any number of threads gives the same bits.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem, data = problem, problem.data
        tokens, n = len(data.gold), len(problem.start.transitions)
        self._active = None if problem.active is None else np.flatnonzero(problem.active)
        if self._active is not None:
            self._whole, self._whole_gradient = problem.start.flat(), problem.start.flat()
        self._by_feature = data.features.transposed(len(problem.start.states))
        self._emissions = np.empty((tokens, n), np.float32)
        self._errors = np.empty((tokens, n), np.float32)
        # Pair features need N² derivatives a token, so those are taken a run at a time.
        size = max(1, _PAIR_CELLS_PER_RUN // n**2) if data.pair_features else tokens
        self._runs = runs(data.offsets, size)
        self._by_pair_feature = [
            data.pair_features.between(data.offsets[first], data.offsets[last]).by_used_column()
            for first, last in self._runs
            if data.pair_features
        ]

    def start(self) -> Floats:
        return self._problem.start.flat() if self._active is None else self._whole[self._active]

    def weights(self, vector: Floats) -> Weights:
        if self._active is not None:
            self._whole[self._active], vector = vector, self._whole
        return self._problem.start.from_flat(vector)

    def __call__(self, vector: Floats, gradient: Floats) -> float:
        """Returns the loss and fills `gradient`."""
        data, weights, threads = self._problem.data, self.weights(vector), self._problem.threads
        whole = gradient if self._active is None else self._whole_gradient
        by_state, by_pair, by_transition = weights.parts_of(whole)
        by_pair[:], by_transition[:], loss = 0, 0, 0.0
        data.features.times(weights.states, out=self._emissions, threads=threads)
        for k, lattice in enumerate(self._lattices(weights)):
            first, last = self._runs[k]
            tokens = slice(data.offsets[first], data.offsets[last])
            own = data._replace(
                gold=data.gold[tokens],
                weights=None if data.weights is None else data.weights[first:last],
            )
            pair_errors = data.pair_features and np.empty(
                (len(own.gold), by_transition.size), np.float32
            )
            losses, transitions = kernels().crf_gradient(
                lattice, own, self._errors[tokens], pair_errors, threads
            )
            loss += losses.sum()
            if self._problem.learn_transitions:
                by_transition += transitions
            if pair_errors is not None:
                used, by_feature = self._by_pair_feature[k]
                sums = by_feature.times(pair_errors, threads=threads)
                by_pair[used] += sums.reshape(-1, *by_transition.shape)
        self._by_feature.times(self._errors, out=by_state, threads=threads)
        if self._active is not None:
            np.take(whole, self._active, out=gradient, mode="clip")
        return float(loss)

    def best_labels(self, vector: Floats) -> Ids:
        """For the vector of the last call, whose emissions are still at hand."""
        lattices = self._lattices(self.weights(vector))
        return np.concatenate([lattice.viterbi(self._problem.threads)[0] for lattice in lattices])

    def _lattices(self, weights: Weights) -> Iterator[DenseLattice]:
        data = self._problem.data
        for first, last in self._runs:
            run = data.offsets[first : last + 1]
            pairs = data.pair_features and data.pair_features.between(run[0], run[-1])
            yield weights.lattice(self._emissions[run[0] : run[-1]], run - run[0], pairs)
