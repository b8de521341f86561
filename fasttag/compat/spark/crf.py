"""A CRF's likelihood as the sum of its parts', under the L-BFGS that one process uses."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from fasttag.compat.spark.lexicon import Tally, folds_of
from fasttag.compat.spark.parts import Survey, kept, merged
from fasttag.corpus.corpus import Corpus
from fasttag.corpus.strings import Strings, Vocabulary
from fasttag.errors import FasttagError
from fasttag.features.extractor import Extractor
from fasttag.features.index import FeatureIndex
from fasttag.features.lexicon import Lexicon
from fasttag.features.template import Template
from fasttag.helpers.arrays import Array, Floats, Ids, offsets_of
from fasttag.helpers.sparse import Sparse
from fasttag.optim.batch import CalmLoss, lbfgs
from fasttag.optim.likelihood import Likelihood
from fasttag.optim.problem import Problem, TrainingSet, Weights
from fasttag.optim.supervise import Listener, supervise
from fasttag.taggers import CRF
from fasttag.taggers.crf.fitting import COPIES_OF_WEIGHTS, Fitting
from fasttag.taggers.crf.model import Model, bioes_states
from fasttag.taggers.crf.setup import in_states, require_weights_fit

_NOTHING = Sparse(np.zeros(1, np.int64), np.zeros(0, np.int32))


def check_options(crf: CRF) -> None:
    if crf.trainer != "lbfgs":
        raise FasttagError('on Spark, a CRF is trained by L-BFGS: pass CRF(trainer="lbfgs")')
    if crf.sparse or crf.order > 1 or crf.recognizer:
        raise FasttagError("on Spark, a CRF must be dense, of order 1 and without a recognizer")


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
        rows = [
            np.unique(np.concatenate(own)) for own in zip(*(x.rows for x in parts), strict=True)
        ]
        values = [
            np.zeros((len(a), *b.shape[1:]), np.float32)
            for a, b in zip(rows, parts[0].values, strict=True)
        ]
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
    template: str, folds: list[tuple[int, Corpus]], lexicons: dict[int, Lexicon]
) -> tuple[TrainingSet, _Names, _Names]:
    extractor = Extractor(Template.parse(template))
    states, pairs, _ = extractor.learn_in_folds((corpus, lexicons[k]) for k, corpus in folds)
    lengths = np.concatenate([np.diff(corpus._offsets) for _, corpus in folds])
    gold = np.concatenate([corpus._gold().ids for _, corpus in folds])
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
    data = data._replace(
        features=data.features.renumbered(states),
        pair_features=data.pair_features and data.pair_features.renumbered(pairs),
    )
    return _Part(data, (places[0][places[0] >= 0], places[1][places[1] >= 0]))


def train_crf(crf: CRF, corpora: Any, survey: Survey, progress: Listener) -> dict[str, Any]:
    """`crf` has its schema but for the words. Returns facts about the run."""
    template, broadcast = Fitting(crf).template(), corpora.context.broadcast
    template.check_columns(1)
    states = bioes_states(survey.labels) if survey.scheme == "BIO" else None
    labels, text = states.names if states else survey.labels, template.text
    folded = corpora.mapPartitionsWithIndex(survey.placed).map(
        lambda x: list(folds_of(in_states(x[0], states) if states else x[0], x[1], survey.tokens))
    )
    tally = merged(folded.flatMap(lambda folds: [Tally.of(*x) for x in folds]), Tally.merged)
    lexicon, by_fold = tally.lexicons(template.sources, labels)
    lexicons = broadcast(by_fold)
    with kept(folded.map(lambda folds: _extracted(text, folds, lexicons.value))) as extracted:
        names = merged(
            extracted.map(lambda found: found[1:]),
            lambda parts: tuple(_Names.merged(list(kind)) for kind in zip(*parts, strict=True)),
        )
        extractor = Extractor(template, lexicon, *(x.common(crf.min_count) for x in names))
        require_weights_fit(extractor, len(labels), COPIES_OF_WEIGHTS["lbfgs"])
        indexes = broadcast([extractor.states, extractor.pairs])
        start = Weights.zeros(len(extractor.states), len(extractor.pairs), len(labels))
        problem = Problem(TrainingSet(*_NOTHING[:2], _NOTHING), start, template.has_transitions)
        with kept(extracted.map(lambda found: _placed(found, indexes.value))) as parts:
            trainer = lbfgs(
                problem,
                CalmLoss(crf.tolerance),
                epochs=crf.epochs or 300,
                l1=crf.l1,
                l2=crf.l2,
                likelihood=_SummedLikelihood(problem, parts),
            )
            weights, report = supervise(trainer, None, None, progress)
    crf._trained = crf._schema._replace(words=tally.words)
    crf._model = Model(extractor, weights, states).without_unused(_NOTHING)
    return report
