"""A CRF's likelihood as the sum of its parts', under the L-BFGS that one process uses."""

from __future__ import annotations

from contextlib import ExitStack
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fasttag.compat.spark.lexicon import Tally, folds_of
from fasttag.compat.spark.parts import Survey, kept, merged
from fasttag.corpus import Batch, Column, Strings, Vocabulary
from fasttag.errors import FasttagError
from fasttag.features.extractor import Extractor
from fasttag.features.lexicon import Lexicon
from fasttag.features.native import FeatureIndex
from fasttag.features.template import Template
from fasttag.helpers import Array, Floats, Ids, Sparse, offsets_of
from fasttag.optim.likelihood import Likelihood
from fasttag.optim.problem import Problem, Trainer, TrainingSet, Weights
from fasttag.optim.supervise import Listener
from fasttag.taggers import CRF
from fasttag.taggers.crf.fitting import Custom, new_lbfgs, train_crf
from fasttag.taggers.crf.model import CRFModel
from fasttag.taggers.crf.problem import labels_in
from fasttag.taggers.model import Schema
from fasttag.taggers.training import Training

_NOTHING = Sparse(np.zeros(1, np.int64), np.zeros(0, np.int32))


def check_options(crf: CRF) -> None:
    if crf.trainer != "lbfgs":
        raise FasttagError('on Spark, a CRF is trained by L-BFGS: pass CRF(trainer="lbfgs")')
    if crf.sparse or crf.order > 1 or crf.recognizer:
        raise FasttagError("on Spark, a CRF must be dense, of order 1 and without a recognizer")
    if crf.vectors:
        raise FasttagError("on Spark, a CRF is trained without vectors")


class _Names(NamedTuple):
    """Features, with how often each occurs."""

    names: Strings
    counts: Array

    @classmethod
    def merged(cls, parts: list[_Names]) -> _Names:
        names = Vocabulary()
        ids = np.concatenate([names.add_all(part.names) for part in parts])
        return cls(names, np.bincount(ids, np.concatenate([part.counts for part in parts])))

    def common(self, least: int) -> FeatureIndex:
        """The commonest first."""
        order = np.argsort(-self.counts, kind="stable").astype(np.int32)
        return FeatureIndex.of(self.names.take(order[self.counts[order] >= least]))


class _Part(NamedTuple):
    """It numbers its own features. `rows` are theirs among the weights."""

    data: TrainingSet
    rows: tuple[Ids, Ids]


class _Sum(NamedTuple):
    """The gradient's rows that some parts touch: for states, for pairs, and the transitions."""

    loss: float
    rows: list[Array]
    values: list[Array]

    @classmethod
    def of(cls, part: _Part, whole: Weights, learn_transitions: bool) -> _Sum:
        own = Weights(whole.states[part.rows[0]], whole.pairs[part.rows[1]], whole.transitions)
        gradient = np.empty_like(vector := own.flat())
        loss = Likelihood(Problem(part.data, own, learn_transitions))(vector, gradient)
        return cls(loss, [*part.rows, np.arange(len(own.transitions))], own.parts_of(gradient))

    @classmethod
    def merged(cls, parts: list[_Sum]) -> _Sum:
        rows_by_array = zip(*(part.rows for part in parts), strict=True)
        rows = [np.unique(np.concatenate(of_parts)) for of_parts in rows_by_array]
        pairs = zip(rows, parts[0].values, strict=True)
        values = [np.zeros((len(used), *like.shape[1:]), np.float32) for used, like in pairs]
        for part in parts:
            for k, total in enumerate(values):
                total[np.searchsorted(rows[k], part.rows[k])] += part.values[k]
        return cls(sum(part.loss for part in parts), rows, values)


class _SummedLikelihood(Likelihood):
    def __init__(self, problem: Problem, parts: Any) -> None:
        self._problem, self._active, self._parts = problem, None, parts

    def __call__(self, vector: Floats, gradient: Floats) -> float:
        shared = self._parts.context.broadcast(weights := self.weights(vector))
        moves = self._problem.learn_transitions
        try:
            total = merged(self._parts.map(lambda x: _Sum.of(x, shared.value, moves)), _Sum.merged)
        finally:
            shared.destroy()
        gradient[:] = 0
        for target, rows, values in zip(weights.parts_of(gradient), *total[1:], strict=True):
            target[rows] = values
        return total.loss


def _extracted(
    template: str, folds: list[tuple[int, Batch]], lexicons: dict[int, Lexicon]
) -> tuple[TrainingSet, _Names, _Names]:
    extractor = Extractor(Template.parse(template))
    states, pairs, _ = extractor.learn_in_folds((batch, lexicons[k]) for k, batch in folds)
    lengths = np.concatenate([np.diff(batch.offsets) for _, batch in folds])
    gold = np.concatenate([batch.gold().ids for _, batch in folds])
    return (
        TrainingSet(offsets_of(lengths), gold, states, pairs),
        _Names(Strings.of(extractor.states), states.id_counts(len(extractor.states))),
        _Names(Strings.of(extractor.pairs), (pairs or _NOTHING).id_counts(len(extractor.pairs))),
    )


def _placed(found: tuple[TrainingSet, _Names, _Names], indexes: list[FeatureIndex]) -> _Part:
    """Without the features that are too rare in the whole corpus."""
    data, *names = found
    places = [index.find_all(own.names) for index, own in zip(indexes, names, strict=True)]
    states, pairs = (np.where(x < 0, -1, np.cumsum(x >= 0) - 1).astype(np.int32) for x in places)
    pair_features = data.pair_features and data.pair_features.renumbered(pairs)
    data = data._replace(features=data.features.renumbered(states), pair_features=pair_features)
    return _Part(data, (places[0][places[0] >= 0], places[1][places[1] >= 0]))


class _Cluster:
    """Finds features and gradients on the executors. The driver never holds a sentence."""

    def __init__(self, crf: CRF, corpora: Any, survey: Survey, stack: ExitStack) -> None:
        self._crf, self._corpora, self._survey, self._stack = crf, corpora, survey, stack

    def learn_features(
        self, training: Training, extractor: Extractor, min_count: int
    ) -> TrainingSet:
        extractor.template.check_columns(1)
        text, broadcast = extractor.template.text, self._corpora.context.broadcast
        labels, scheme, tokens = training.schema.labels, training.schema.scheme, self._survey.tokens
        placed = self._corpora.mapPartitionsWithIndex(self._survey.placed)
        folded = placed.map(lambda x: list(folds_of(labels_in(x[0], labels, scheme), x[1], tokens)))
        tally = merged(folded.flatMap(lambda folds: [Tally.of(*x) for x in folds]), Tally.merged)
        self.words = tally.words
        extractor.lexicon, by_fold = tally.lexicons(extractor.template.sources, labels)
        lexicons = broadcast(by_fold)
        extracted = folded.map(lambda folds: _extracted(text, folds, lexicons.value))
        self._stack.enter_context(kept(extracted))
        names = merged(
            extracted.map(lambda found: found[1:]),
            lambda parts: tuple(_Names.merged(list(kind)) for kind in zip(*parts, strict=True)),
        )
        extractor.states, extractor.pairs = (x.common(min_count) for x in names)
        indexes = broadcast([extractor.states, extractor.pairs])
        self._parts = extracted.map(lambda found: _placed(found, indexes.value))
        self._stack.enter_context(kept(self._parts))
        return TrainingSet(*_NOTHING[:2], _NOTHING)

    def new_trainer(self, problem: Problem) -> Trainer:
        return new_lbfgs(problem, self._crf, _SummedLikelihood(problem, self._parts))


def train_on_cluster(
    crf: CRF, schema: Schema, corpora: Any, survey: Survey, progress: Listener
) -> CRFModel:
    no_tokens = Column(_NOTHING.ids, schema.labels)
    training = Training(schema, Batch((no_tokens,), _NOTHING.starts, no_tokens), progress)
    with ExitStack() as stack:
        cluster = _Cluster(crf, corpora, survey, stack)
        model = train_crf(training, crf, Custom(cluster.new_trainer, cluster.learn_features))
    return replace(model, schema=model.schema._replace(words=cluster.words))
