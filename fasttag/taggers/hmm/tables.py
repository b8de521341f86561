"""An HMM's parts from tables that a user gives."""

from collections.abc import Mapping
from dataclasses import replace
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from fasttag.corpus import Vocabulary
from fasttag.errors import FasttagError
from fasttag.helpers import Array, Doubles, Sparse
from fasttag.taggers.guesser import Guesser
from fasttag.taggers.hmm.emissions import Emissions
from fasttag.taggers.hmm.transitions import Transitions, share

# Keyed by two or three labels in the order of the text; None is the border of the sentence.
TransitionTable: TypeAlias = Mapping[Any, float]
# Keyed by (label, word).
EmissionTable: TypeAlias = Mapping[tuple[str, str], float]


def _check(name: str, table: Mapping[Any, float], sizes: tuple[int, ...], most: float) -> None:
    if not any(table.values()):
        raise FasttagError(f"{name} is empty")
    for key, value in table.items():
        fits = isinstance(key, tuple) and len(key) in sizes and len(key) == len(next(iter(table)))
        if not fits:
            raise FasttagError(
                f"{name} has the key {key!r}, but all must be tuples of {' or all of '.join(map(str, sizes))}"
            )
        if not (isinstance(value, Real) and 0 <= float(value) <= most):
            raise FasttagError(f"{name}[{key!r}] is {value!r}, but must be from 0 to {most:g}")


class Tables:
    def __init__(self, transitions: TransitionTable, emissions: EmissionTable, most: float) -> None:
        _check("transitions", transitions, (2, 3), most)
        _check("emissions", emissions, (2,), most)
        named = {label for key in transitions for label in key} | {label for label, _ in emissions}
        self.labels = Vocabulary(sorted(named - {None}))
        self.order, self._n = len(next(iter(transitions))) - 1, len(self.labels)
        ids = {label: k for k, label in enumerate([*self.labels, None])}
        moves = np.array([[ids[label] for label in key] for key in transitions])
        codes = np.ravel_multi_index(tuple(moves.T), [self._n + 1] * (self.order + 1))
        self._codes = np.sort(codes)
        self._moves = np.array([*transitions.values()], float)[np.argsort(codes)]
        seen = {key: value for key, value in emissions.items() if value}
        words = {word: k for k, word in enumerate(dict.fromkeys(word for _, word in seen))}
        self.words = Vocabulary(words)
        cells = np.array([(words[word], ids[label]) for label, word in seen])
        values = np.array([*seen.values()])
        self._emitted = Sparse.counted(cells[:, 0], cells[:, 1], len(words), self._n, values)

    def as_probabilities(self) -> tuple[Transitions, Emissions]:
        transitions = Transitions.estimate(self._codes, self._moves, self._n, self.order, False)
        if self.order == 1:
            transitions = replace(transitions, bigram=self._matrix())
        else:
            transitions = replace(transitions, trigram=self._moves)
        even = Guesser.from_prior(np.ones(self._n, np.float32))
        emissions = Emissions.estimate(self._emitted, np.ones(self._n), 0, even)
        return self._with_free_borders(transitions), emissions

    def as_counts(
        self, totals: Mapping[str, float], interpolate: bool, add_k: float, unknown: str
    ) -> tuple[Transitions, Emissions]:
        transitions = Transitions.estimate(
            self._codes, self._moves, self._n, self.order, interpolate
        )
        pairs = self._matrix()
        emitted = np.bincount(self._emitted.ids, self._emitted.weights(), self._n)
        given = np.array([totals.get(label, 0) for label in self.labels], float)
        if len(
            short := np.flatnonzero((given > 0) & (given < np.maximum(emitted, pairs.sum(1)[:-1])))
        ):
            raise FasttagError(
                f"totals[{self.labels[short[0]]!r}] is less than the label's own counts"
            )
        followed = np.maximum(pairs.sum(1), np.append(given, 0))
        transitions = replace(transitions, bigram=share(pairs, followed[:, None]))
        guesser = Guesser.learn(unknown, self.words, self._emitted, self._n)
        emissions = Emissions.estimate(self._emitted, np.maximum(emitted, given), add_k, guesser)
        return self._with_free_borders(transitions), emissions

    def _matrix(self) -> Doubles:
        m = self._n + 1
        pairs: Array = np.bincount(self._codes % (m * m), self._moves, m * m)
        return pairs.reshape(m, m)

    def _with_free_borders(self, transitions: Transitions) -> Transitions:
        """A table that says nothing of starts, or of ends, leaves them unscored."""
        n, pairs = self._n, self._matrix()
        unigram, bigram = transitions.unigram.copy(), transitions.bigram.copy()
        codes, trigram = transitions.trigram_codes, transitions.trigram
        if not pairs[n].any():
            bigram[n, :n] = 1
        if not pairs[:, n].any():
            unigram[n] = bigram[:n, n] = 1
            ends = np.setdiff1d(codes // (n + 1) * (n + 1) + n, codes)
            order = np.argsort(codes := np.append(codes, ends))
            codes, trigram = codes[order], np.append(trigram, np.ones(len(ends)))[order]
        return Transitions(transitions.weights, unigram, bigram, codes, trigram)
