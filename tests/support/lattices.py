"""Lattice algorithms in plain float64, and by listing every path."""

from itertools import product

import numpy as np


def random_scores(rng, *shape, forbidden=0.0, scale=2.0):
    """Label 0 is never forbidden, so a path always exists."""
    scores = rng.normal(0, scale, shape)
    ruled_out = rng.random(shape) < forbidden
    ruled_out[..., :1] = False
    return np.where(ruled_out, -np.inf, scores)


def path_score(path, emissions, transitions, start=None, end=None):
    """For transitions of either order; each applies from the first token that has its history."""
    path = np.asarray(path, int)
    if not len(path):
        return 0.0
    order = transitions.ndim - 1
    steps = tuple(path[k : max(k, len(path) - order + k)] for k in range(order + 1))
    total = emissions[np.arange(len(path)), path].sum(dtype=float) + transitions[steps].sum()
    return total + (0 if start is None else start[path[0]]) + (0 if end is None else end[path[-1]])


def all_paths(emissions, *scores, score=path_score):
    """{path: score} for the paths that are not forbidden, the best first."""
    paths = product(range(emissions.shape[1]), repeat=len(emissions))
    scored = sorted(((score(path, emissions, *scores), path) for path in paths), reverse=True)
    return {path: value for value, path in scored if value > -np.inf}


def enumerated_marginals(paths, shape):
    log_z, marginals = np.logaddexp.reduce(list(paths.values())), np.zeros(shape)
    for path, score in paths.items():
        marginals[np.arange(len(path)), list(path)] += np.exp(score - log_z)
    return log_z, marginals


def best_score(emissions, transitions):
    best = emissions[0].astype(float)
    for row in emissions[1:]:
        best = row + (best[:, None] + transitions).max(0)
    return best.max()


def forward_backward(emissions, transitions):
    alpha, beta = emissions.astype(float), np.zeros(emissions.shape)
    for t in range(1, len(alpha)):
        alpha[t] += np.logaddexp.reduce(alpha[t - 1][:, None] + transitions, 0)
        beta[-t - 1] = np.logaddexp.reduce(transitions + (emissions[-t] + beta[-t]), 1)
    log_z = np.logaddexp.reduce(alpha[-1])
    return log_z, np.exp(alpha + beta - log_z)
