"""Fits a smoothing method's parameters on text that gave none of the counts."""

from collections.abc import Callable

import numpy as np

from fasttag.files.ngram_tables import START
from fasttag.helpers import Array, Doubles, Ids, Offsets
from fasttag.lm.counting import Counts, with_markers

_EM_ROUNDS = 50
_SEARCH_ROUNDS = 10


def _relative_frequencies(levels: list[Counts], text: Ids) -> list[tuple[Doubles, Array]]:
    """For each order and each predicted token: its estimate, and whether its history was seen."""
    size, predicted, found = len(levels[0].words), text != START, []
    histories = np.zeros(len(text), np.int64)
    for level in levels:
        keys, wanted = level.parents.astype(np.int64) * size + level.words, histories * size + text
        at = np.searchsorted(keys, wanted)
        nodes = np.where((np.append(keys, -1)[at] == wanted) & (histories >= 0), at, -1)
        by_history = np.bincount(level.parents, level.counts, histories.max() + 1)
        totals = np.append(by_history, 0)[histories]
        estimates = np.append(level.counts, np.int64(0))[nodes] / np.maximum(totals, 1)
        found.append((estimates[predicted], totals[predicted] > 0))
        histories = np.append(-1, nodes[:-1])
    return found


def interpolation_weights(
    levels: list[Counts], start: list[float], ids: Ids, offsets: Offsets
) -> list[float]:
    """By expectation maximisation."""
    found, weights = _relative_frequencies(levels, with_markers(ids, offsets)), list(start)
    for _ in range(_EM_ROUNDS):
        mixes = [np.full(len(found[0][0]), 1 / (len(levels[0].words) - 1))]
        for (own, seen), weight in zip(found, weights, strict=True):
            mixes.append(np.where(seen, weight * own + (1 - weight) * mixes[-1], mixes[-1]))
        reaching = np.ones(len(mixes[0]))  # how likely a token came from this order or a lower one
        for n, (own, seen) in reversed(list(enumerate(found))):
            here = reaching * weights[n] * own / mixes[n + 1]
            weights[n] = float((here.sum() + 0.5) / (reaching[seen].sum() + 1))
            reaching -= here
    return weights


def best_value(likelihood: Callable[[float], float], low: float, high: float) -> float:
    """Golden-section search, on a logarithmic scale."""
    golden, (a, b) = (5**0.5 - 1) / 2, np.log([low, high])
    inner = a + golden * (b - a)
    best = likelihood(float(np.exp(inner)))
    for _ in range(_SEARCH_ROUNDS):
        other = a + golden * (inner - a)
        if (value := likelihood(float(np.exp(other)))) > best:
            b, inner, best = inner, other, value
        else:
            a, b = b, other
    return float(np.exp(inner))
