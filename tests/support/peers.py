"""Other libraries, set up to do what fasttag does."""

import numpy as np
from hmmlearn.hmm import CategoricalHMM


def as_hmmlearn(hmm, iterations):
    """For an HMM that leaves the ends of sentences unscored, as hmmlearn's do."""
    n, moves = len(hmm.labels), hmm._model.transitions.matrix()
    emitted = hmm._model.emissions.known.to_dense(n, 0).astype(float).T
    peer = CategoricalHMM(
        n, n_iter=iterations, tol=-np.inf, init_params="", implementation="scaling"
    )
    peer.startprob_, peer.transmat_ = moves[n, :n], moves[:n, :n]
    peer.emissionprob_ = emitted / emitted.sum(1, keepdims=True)
    return peer
