"""From counts to probabilities. docs/language-models.md defines the methods.

Each method gives every seen n-gram its own share. What is left of a history's probability goes
to the shorter history: over all words if the method interpolates, else over the unseen ones.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fasttag.files.ngram_tables import START, Level, as_scores
from fasttag.helpers import Array, Doubles
from fasttag.lm.counting import Counts

METHODS = [
    "kneser-ney",
    "interpolation",
    "katz",
    "absolute",
    "linear",
    "good-turing",
    "add-k",
    "none",
]
_BACKING_OFF = ("katz", "linear", "none")
# These spread what is left evenly. That is a back-off too: to shorter histories that know nothing.
_EVEN = ("add-k", "good-turing")
_FALLBACK_DISCOUNTS = [0, 0.5, 1, 1.5]
_TRUSTED_COUNT = 6  # Good-Turing leaves counts from here on as they are


def _totals(level: Counts, counts: Array) -> Doubles:
    """For each n-gram, the sum over those of its history."""
    return np.maximum(np.bincount(level.parents, counts)[level.parents], 1e-300)


def _frequencies(counts: Array) -> Doubles:
    """n[r]: how many n-grams were seen r times."""
    return np.bincount(np.minimum(counts, _TRUSTED_COUNT + 1), minlength=_TRUSTED_COUNT + 2).astype(
        float
    )


def _turing_counts(counts: Array) -> Doubles:
    """r* = (r + 1)·n[r + 1] / n[r], where that is a discount; in a gap, r - 1/2."""
    n, r = _frequencies(counts), np.arange(_TRUSTED_COUNT)
    small = (r + 1) * n[r + 1] / np.maximum(n[r], 1)
    small = np.where((small > 0) & (small < r), small, np.maximum(r - 0.5, 0))
    return np.where(counts < _TRUSTED_COUNT, small[np.minimum(counts, r[-1])], counts)


def deleted_interpolation(levels: list[Counts]) -> list[float]:
    """Each order's weight against all lower ones: its share of the n-grams that it predicts best."""
    weights, best_below = [], np.array([1 / (len(levels[0].words) - 1)])
    for level in levels:
        own = (level.counts - 1) / np.maximum(_totals(level, level.counts) - 1, 1)
        below = best_below[level.suffixes]
        weights.append(
            (float(level.counts[own > below].sum()) + 0.5) / (float(level.counts.sum()) + 1)
        )
        best_below = np.maximum(own, below)
    return weights


@dataclass
class Smoother:
    """`parameters` has k, b, alpha or the interpolation weight for each order; None for the default."""

    method: str
    levels: list[Counts]
    parameters: Sequence[float | None]
    min_counts: Sequence[int]  # for each order

    def tables(self) -> list[Level]:
        self._fell_back, self._size = False, len(self.levels[0].words) - 1
        result: list[Level] = []
        lower, new_places = np.array([1 / self._size]), np.zeros(1, np.int32)
        for n, level in enumerate(self.levels):
            seen = level.counts >= self.min_counts[n]
            own, shorter = np.where(seen, self._own_shares(n), 0), lower[level.suffixes]
            left = np.maximum(1 - np.bincount(level.parents, own, len(lower)), 0)
            if self.method in _BACKING_OFF:
                # Summed in float64, this is well above its rounding error unless it is truly 0.
                room = 1 - np.bincount(level.parents, shorter * seen, len(lower))
                full = room < 1e-10
                own = own / np.where(full, np.maximum(1 - left, 1e-300), 1)[level.parents]
                weights = np.where(full | (left < 1e-12), 0, left / np.maximum(room, 1e-10))
                lower = np.where(seen, own, weights[level.parents] * shorter)
            else:
                weights = left
                lower = own + weights[level.parents] * shorter
            if n:
                result[-1].backoffs[:] = as_scores(weights[new_places >= 0])
            else:
                seen, lower[START] = np.ones_like(seen), 0
            scores = as_scores(lower[seen])
            parents = new_places[level.parents[seen]]
            result.append(Level(parents, level.words[seen], scores, np.zeros_like(scores)))
            new_places = np.where(seen, np.cumsum(seen) - 1, -1).astype(np.int32)
        if self._fell_back:
            warnings.warn(
                "the text is too small or too regular to estimate every Kneser-Ney discount; "
                "using 0.5, 1 and 1.5 for those",
                stacklevel=3,
            )
        return result

    def _own_shares(self, n: int) -> Doubles:
        level, given = self.levels[n], self.parameters[n]
        counts, totals = level.counts, _totals(level, level.counts)
        is_top = n == len(self.levels) - 1
        _, once, twice, *_ = _frequencies(counts)
        if self.method == "kneser-ney":
            return self._kneser_ney(level, None if is_top else self.levels[n + 1])
        if self.method == "absolute":
            return (
                counts - (given or (once / (once + 2 * twice) if once and twice else 0.5))
            ) / totals
        if self.method == "linear":
            return (
                (1 - (given or np.clip(once / max(counts.sum(), 1), 0.001, 0.9))) * counts / totals
            )
        if self.method == "katz":
            reduced = _turing_counts(counts)
            # A history whose counts are all trusted would leave nothing for unseen words.
            return reduced / (totals + (_totals(level, reduced) == totals))
        if self.method in _EVEN:
            return self._even(level, given) * (is_top | (level.at_start & (n > 0)))
        return (1 if given is None else given) * counts / totals

    def _even(self, level: Counts, k: float | None) -> Doubles:
        """Less the part that every word gets."""
        seen, counts = level.counts > 0, level.counts.astype(float)
        if self.method == "good-turing":
            unseen = max(1, len(np.unique(level.parents)) * self._size - int(seen.sum()))
            counts = _turing_counts(level.counts)
            k = min(max(1, int((level.counts == 1).sum())) / unseen, counts[seen].min(initial=1))
            counts = (counts - k) * seen
        return counts / (_totals(level, counts) + (k or 1) * self._size)

    def _kneser_ney(self, level: Counts, above: Counts | None) -> Doubles:
        counts = level.counts
        if above:
            counts = np.where(
                level.at_start, counts, np.bincount(above.suffixes, minlength=len(counts))
            )
        n, r = _frequencies(counts), np.arange(1, 4)
        discounts = np.array(_FALLBACK_DISCOUNTS)
        found = r - (r + 1) * n[1] / (n[1] + 2 * n[2]) * n[r + 1] / n[r] if n[r].all() else r * 0
        if ((found > 0) & (found <= r)).all():
            discounts[1:] = found
        else:
            self._fell_back |= bool(len(counts))
        return (counts - discounts[np.minimum(counts, 3)]) / _totals(level, counts)
