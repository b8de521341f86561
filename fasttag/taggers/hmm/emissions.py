"""P(word | label)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fasttag.corpus import Strings, Vocabulary
from fasttag.files.model_file import ModelFile
from fasttag.files.stored import get_sparse, put_sparse
from fasttag.helpers import Doubles, Ids, Sparse
from fasttag.taggers.guesser import Guesser


class Emissions(NamedTuple):
    known: Sparse  # each word's labels, with probabilities
    floor: Doubles  # for a known word that was never seen with the label
    guesser: Guesser
    # 1 / the label's count: by Bayes' rule, a guess times this is P(word | label).
    per_token: Doubles

    @classmethod
    def estimate(cls, counts: Sparse, totals: Doubles, add_k: float, guesser: Guesser) -> Emissions:
        smoothed = np.maximum(totals + add_k * (len(counts.starts) - 1), 1e-30)
        values = ((counts.weights() + add_k) / smoothed[counts.ids]).astype(np.float32)
        known = counts._replace(values=values)
        return cls(known, add_k / smoothed, guesser, 1 / np.maximum(totals, 1))

    def of(self, words: Strings, vocabulary: Vocabulary) -> tuple[Sparse, Ids]:
        """Lists of labels with probabilities, and the list of each of `words`."""
        ids = vocabulary.find_all(words)
        new = ids < 0
        known = self.known.take(ids[~new])
        if self.floor.any():
            known = Sparse.from_dense(known.to_dense(len(self.floor), self.floor))
        guesses = self.guesser.guess(words.take(np.flatnonzero(new).astype(np.int32)))
        values = (guesses.weights() * self.per_token[guesses.ids]).astype(np.float32)
        lists = np.empty(len(ids), np.int32)
        lists[np.argsort(new, kind="stable")] = np.arange(len(ids))
        return Sparse.concatenate([known, guesses._replace(values=values)]), lists

    def put(self, file: ModelFile) -> None:
        put_sparse(file, "emissions", self.known)
        file.arrays["emissions.floor"] = self.floor
        file.arrays["emissions.per_token"] = self.per_token
        self.guesser.put(file)

    @classmethod
    def get(cls, file: ModelFile, words: int, n: int) -> Emissions:
        floor = file.probabilities("emissions.floor", n)
        per_token = file.probabilities("emissions.per_token", n)
        return cls(get_sparse(file, "emissions", words, n), floor, Guesser.get(file, n), per_token)
