"""P(label | the labels before it). The label N is the border of the sentence, and M = N + 1."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fasttag.files.model_file import ModelFile, require
from fasttag.helpers import Array, Doubles, Floats, Ids, cached_property, require_memory

# Keeps every transition possible, however regular the corpus is.
_LEAST_WEIGHT = 1e-6


def share(part: Array, whole: Array) -> Doubles:
    return np.divide(part, whole, out=np.zeros(np.broadcast(part, whole).shape), where=whole > 0)


def logarithm(probabilities: Array) -> Array:
    with np.errstate(divide="ignore"):
        return np.log(probabilities)


@dataclass(frozen=True)
class Transitions:
    """weights·(unigram, bigram, trigram). After an unseen pair, the bigram stands for the trigram."""

    weights: Doubles  # [order + 1]
    unigram: Doubles  # [M]
    bigram: Doubles  # [M, M]
    trigram_codes: Array  # ascending
    trigram: Doubles

    @classmethod
    def first_order(cls, bigram: Doubles) -> Transitions:
        return cls(
            np.array([0.0, 1]), np.zeros(len(bigram)), bigram, np.zeros(0, np.int64), np.zeros(0)
        )

    @classmethod
    def estimate(
        cls, codes: Array, counts: Array, n: int, order: int, interpolate: bool
    ) -> Transitions:
        """From distinct trigram codes, in order. The weights come from deleted interpolation."""
        m = n + 1
        pairs = np.bincount(codes % (m * m), counts, m * m).reshape(m, m)
        singles, after_one = pairs.sum(0), pairs.sum(1)
        if order == 1:
            codes = np.flatnonzero(pairs)
            counts = pairs.ravel()[codes]
        j, k = codes // m % m, codes % m
        after_two = np.bincount(codes // m, counts)[codes // m]
        fractions = [(singles[k], singles.sum()), (pairs[j, k], after_one[j]), (counts, after_two)]
        weights = np.eye(order + 1)[-1]
        if interpolate:
            deleted = np.array(
                [share(part - 1, whole - 1) for part, whole in fractions[: order + 1]]
            )
            winners = deleted == deleted.max(0)
            weights = (winners / winners.sum(0) * counts).sum(1)
            weights[0] = max(weights[0], _LEAST_WEIGHT * weights.sum())
            weights /= weights.sum()
        kept = slice(None if order == 2 else 0)
        bigram = share(pairs, after_one[:, None])
        return cls(
            weights, singles / singles.sum(), bigram, codes[kept], share(counts, after_two)[kept]
        )

    def probabilities(self, codes: Array) -> Doubles:
        m = len(self.unigram)
        bigram = self.bigram.ravel()[codes % (m * m)]
        total = self.weights[0] * self.unigram[codes % m] + self.weights[1] * bigram
        if not len(self.trigram):
            return total + self.weights[2:].sum() * bigram
        at = np.searchsorted(self.trigram_codes, codes).clip(max=len(self.trigram) - 1)
        seen = np.where(self.trigram_codes[at] == codes, self.trigram[at], 0)
        return total + self.weights[2] * np.where(
            np.isin(codes // m, self.trigram_codes // m), seen, bigram
        )

    def matrix(self) -> Doubles:
        """[M, M]: all of a first-order model, and what follows an unseen pair in a second."""
        return self.weights[0] * self.unigram + self.weights[1:].sum() * self.bigram

    @cached_property
    def table(self) -> tuple[Ids | None, Floats]:
        """A trellis's contexts and rows: a row for each pair that was seen, not for all M²."""
        m = len(self.unigram)
        unseen = logarithm(self.matrix()).astype(np.float32)
        if len(self.weights) == 2:
            return None, unseen
        histories, row = np.unique(self.trigram_codes // m, return_inverse=True)
        require_memory(
            4 * m * (m + len(histories)), f"a trigram model of {m - 1:,} labels", "Use order 1."
        )
        contexts = np.tile(np.arange(m, dtype=np.int32), m)
        contexts[histories] = m + np.arange(len(histories))
        shorter = self.weights[0] * self.unigram + self.weights[1] * self.bigram
        rows = np.concatenate([unseen, logarithm(shorter).astype(np.float32)])[
            np.append(np.arange(m), m + histories % m)
        ]
        seen = shorter.ravel()[self.trigram_codes % (m * m)] + self.weights[2] * self.trigram
        rows[m + row, self.trigram_codes % m] = logarithm(seen)
        return contexts, rows

    def put(self, file: ModelFile) -> None:
        for name in ("weights", "unigram", "bigram", "trigram_codes", "trigram"):
            file.arrays[f"transitions.{name}"] = getattr(self, name)

    @classmethod
    def get(cls, file: ModelFile, n: int, order: int) -> Transitions:
        codes = file.array("transitions.trigram_codes", np.int64, None)
        rising = (np.diff(codes, prepend=-1, append=(n + 1) ** 3) > 0).all()
        require(rising and (order == 2 or not len(codes)), "the trigrams are out of order")
        shapes = {
            "weights": [order + 1],
            "unigram": [n + 1],
            "bigram": [n + 1] * 2,
            "trigram": [len(codes)],
        }
        arrays = {
            name: file.probabilities(f"transitions.{name}", *shape)
            for name, shape in shapes.items()
        }
        return cls(trigram_codes=codes, **arrays)
