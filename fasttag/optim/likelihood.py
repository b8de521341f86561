"""The CRF's negative log-likelihood, as a function of one flat vector of weights."""

import numpy as np

from fasttag._arrays import Floats, runs
from fasttag._simd import kernels
from fasttag.optim.problem import TrainingSet, Weights

_PAIR_CELLS_PER_RUN = 1 << 24


class Likelihood:
    """Marginals are found in parallel by sentence, and then summed in parallel by feature.

    So no thread needs its own copy of the gradient, and any number of threads gives the same bits.
    """

    def __init__(
        self, data: TrainingSet, like: Weights, learn_transitions: bool, threads: int
    ) -> None:
        self._data, self._threads, self._learn_transitions = data, threads, learn_transitions
        self._shapes = [array.shape for array in like]
        self._borders = np.cumsum([array.size for array in like])[:-1]
        tokens, n = len(data.gold), len(like.transitions)
        self._by_feature = data.features.transposed(len(like.states))
        self._emissions = np.empty((tokens, n), np.float32)
        self._errors = np.empty((tokens, n), np.float32)
        # Pair features need N² derivatives a token, so those are taken a run at a time.
        size = max(1, _PAIR_CELLS_PER_RUN // n**2) if data.pair_features else tokens
        self._runs = [data.offsets[a : b + 1] for a, b in runs(data.offsets, size)]
        self._by_pair_feature = [
            data.pair_features.between(run[0], run[-1]).by_used_column()
            for run in self._runs
            if data.pair_features
        ]

    @staticmethod
    def flatten(weights: Weights) -> Floats:
        return np.concatenate([array.ravel() for array in weights], dtype=np.float32)

    def weights(self, vector: Floats) -> Weights:
        states, pairs, transitions = self._parts(vector)
        return Weights(states, pairs, transitions.astype(np.float64))

    def __call__(self, vector: Floats, gradient: Floats) -> float:
        """Returns the loss and fills `gradient`."""
        data, weights, threads = self._data, self.weights(vector), self._threads
        by_state, by_pair, by_transition = self._parts(gradient)
        by_pair[:], by_transition[:], loss = 0, 0, 0.0
        data.features.times(weights.states, out=self._emissions, threads=threads)
        for k, run in enumerate(self._runs):
            tokens = slice(run[0], run[-1])
            pairs = data.pair_features and data.pair_features.between(run[0], run[-1])
            lattice = weights.lattice(self._emissions[tokens], run - run[0], pairs)
            pair_errors = pairs and np.empty((run[-1] - run[0], by_transition.size), np.float32)
            losses, transitions = kernels().crf_gradient(
                lattice, data.gold[tokens], self._errors[tokens], pair_errors, threads
            )
            loss += losses.sum()
            if self._learn_transitions:
                by_transition += transitions
            if pair_errors is not None:
                used, by_feature = self._by_pair_feature[k]
                sums = by_feature.times(pair_errors, threads=threads)
                by_pair[used] += sums.reshape(-1, *by_transition.shape)
        self._by_feature.times(self._errors, out=by_state, threads=threads)
        return float(loss)

    def _parts(self, vector: Floats) -> list[Floats]:
        parts = zip(np.split(vector, self._borders), self._shapes, strict=True)
        return [part.reshape(shape) for part, shape in parts]
