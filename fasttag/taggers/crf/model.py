"""A trained CRF: features and their weights."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from fasttag.corpus.corpus import Corpus
from fasttag.corpus.spans import complete_labels, encode
from fasttag.corpus.stored import get_table, put_table
from fasttag.corpus.strings import Strings, Vocabulary
from fasttag.features.extractor import Extractor
from fasttag.features.given import GivenExtractor
from fasttag.features.scorer import SentenceTagger
from fasttag.features.scoring import Scorers
from fasttag.files.model_file import ModelFile, require
from fasttag.files.saved import get_inner, put_inner
from fasttag.helpers.arrays import Floats, Ids, Mask, Offsets
from fasttag.helpers.sparse import Sparse
from fasttag.lattice.dense import DenseLattice
from fasttag.optim.problem import Weights
from fasttag.taggers.decoding import States
from fasttag.taggers.rules import Recognizer
from fasttag.taggers.training import Schema

_SMALL_WEIGHT = 0.15  # of the spread of the strongest feature that pruning drops


def bioes_states(labels: Vocabulary) -> States:
    """A model learns BIO spans better if their last tokens have labels of their own."""
    names = Vocabulary(sorted(complete_labels(labels, "BIOES")))
    outputs = Strings({"S": "B", "E": "I"}.get(name[0], name[0]) + name[1:] for name in names)
    return States(names, labels.find_all(outputs))


def with_findings(corpus: Corpus, recognizer: Recognizer | None) -> Corpus:
    """With the recognizer's labels as a last column, which %found reads."""
    if recognizer is None:
        return corpus
    return replace(
        corpus,
        _columns=(*corpus._columns, encode(recognizer._spans(corpus), corpus._offsets, "BIOES")),
    )


@dataclass(frozen=True)
class Model:
    extractor: Extractor
    weights: Weights
    states: States | None = None
    recognizer: Recognizer | None = None

    @cached_property
    def _scorer(self) -> Callable[[Corpus], Iterator[tuple[Offsets, Floats]]]:
        return self.extractor.scorer(self.weights.states)

    def lattices(self, corpus: Corpus) -> Iterator[DenseLattice]:
        corpus, extractor = with_findings(corpus, self.recognizer), self.extractor
        expansion = extractor.plan.pair_lines and extractor.expansion(corpus)
        for run, scores in self._scorer(corpus):
            pairs = expansion.pair_features(extractor.pairs, run) if expansion else None
            yield self.weights.lattice(scores, run - run[0], pairs)

    def sentence_tagger(self, labels: list[str], illegal: Mask | None) -> SentenceTagger | None:
        """None unless the template reads only words, and has no pair features."""
        plan, scorers, n = self.extractor.plan, self._scorer, len(self.weights.transitions)
        if (
            not isinstance(scorers, Scorers)
            or plan.pair_lines
            or any(column for column, _ in plan.places)
        ):
            return None
        bare = DenseLattice(np.zeros((0, n)), np.zeros(1, np.int64), self.weights.transitions)
        moves = bare.constrained(
            None, np.zeros((n + 1, n + 1), bool) if illegal is None else illegal
        )
        start, end = np.array([moves.start, moves.end], float)
        names = [labels[k] for k in self.states.outputs] if self.states else labels
        return SentenceTagger(scorers.new(), moves.transitions, start, end, tuple(names))

    def without_unused(self, features: Sparse, weakest: float = 0) -> Model:
        extractor, kept = self.extractor.with_used_states(features, self.weights.states, weakest)
        return replace(
            self,
            extractor=extractor,
            weights=self.weights._replace(states=self.weights.states[kept]),
        )

    def scaled(self, factor: float) -> Model:
        return replace(self, weights=self.weights.scaled(factor))

    def rows_of(self, features: Ids) -> Floats:
        return self.weights.states[features]

    def dense(self) -> Model:
        return self

    def pruned(self, features: int) -> Model:
        """With the state features that part the labels most, and of those the larger weights."""
        spreads = np.ptp(self.weights.states, axis=1)
        order = np.argsort(-spreads, kind="stable")
        kept = np.sort(order[:features]).astype(np.int32)
        # Adding the same to all of a feature's weights changes no probability.
        states = self.weights.states[kept]
        states -= np.median(states, axis=1, keepdims=True)
        states[abs(states) < _SMALL_WEIGHT * spreads[order[features:]].max(initial=0)] = 0
        rounded = states.clip(-6e4, 6e4).astype(np.float16).astype(np.float32)
        return replace(
            self,
            extractor=self.extractor.with_states(kept),
            weights=self.weights._replace(states=rounded),
        )

    def put(self, file: ModelFile) -> None:
        put_front(file, self)
        put_table(file, "state_weights", self.weights.states)
        file.put_floats("pair_weights", self.weights.pairs)
        file.arrays["transitions"] = self.weights.transitions

    @classmethod
    def get(cls, file: ModelFile, schema: Schema) -> Model:
        extractor, states, recognizer = get_front(file, schema)
        n = len(states.names if states else schema.labels)
        weights = Weights(
            get_table(file, "state_weights", len(extractor.states), n),
            file.array("pair_weights", np.float32, len(extractor.pairs), n, n),
            file.array("transitions", np.float64, n, n),
        )
        return cls(extractor, weights, states, recognizer)


def put_front(file: ModelFile, model: Any) -> None:
    """All of a dense or sparse model but its weights."""
    model.extractor.put(file)
    file.header["given_features"] = isinstance(model.extractor, GivenExtractor)
    file.header["bioes_inside"] = model.states is not None
    if model.recognizer:
        put_inner(file, "recognizer", model.recognizer)


def get_front(
    file: ModelFile, schema: Schema
) -> tuple[Extractor, States | None, Recognizer | None]:
    finer = schema.scheme == "BIO" and file.header.get("bioes_inside")
    states = bioes_states(schema.labels) if finer else None
    require(
        not states or set(states.outputs) == set(range(len(schema.labels))), "its labels do not fit"
    )
    recognizer = get_inner(file, "recognizer", Recognizer) if "recognizer" in file.arrays else None
    extractor = (GivenExtractor if file.header.get("given_features") else Extractor).get(file)
    return extractor, states, recognizer
