"""Trains a CRF as its options say."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from fasttag.corpus.corpus import Corpus
from fasttag.errors import FasttagError
from fasttag.features.extractor import Extractor
from fasttag.features.given import GivenExtractor
from fasttag.features.index import FeatureIndex
from fasttag.features.template import Template, default_template, template_text
from fasttag.files.reading import FilePath
from fasttag.optim.adagrad import Settings, adagrad
from fasttag.optim.batch import CalmLoss, lbfgs
from fasttag.optim.checkpoint import Checkpoint
from fasttag.optim.margin import Rule, margin
from fasttag.optim.problem import Problem, Trainer, Weights
from fasttag.optim.sparse import Layout, sparse_adagrad
from fasttag.optim.supervise import supervise
from fasttag.taggers.crf.model import Model, bioes_states, with_findings
from fasttag.taggers.crf.setup import (
    continue_from,
    in_states,
    judge,
    new_problem,
    span_costs,
    training_set,
    why_not_sparse,
)
from fasttag.taggers.crf.sparse_model import SparseModel
from fasttag.taggers.training import Training, dev_score

if TYPE_CHECKING:
    from fasttag.taggers.crf.tagger import CRF

COPIES_OF_WEIGHTS = {"adagrad": 2, "lbfgs": 15, "perceptron": 4, "mira": 4}
_FOUND_LINES = "\nUfound:%found[0]\nUfound-1:%found[-1]\nUfound+1:%found[1]\nUfound&shape:%found[0] %shape[0,0]\n"
_MOST_DENSE_LABELS = 100
_LARGE = 100_000


class _Job(NamedTuple):
    problem: Problem
    new_trainer: Callable[[], Trainer]  # called once a checkpoint has had its say
    model_of: Callable[[Weights], Model | SparseModel]


@dataclass
class Fitting:
    crf: CRF

    def train(
        self, training: Training, start: CRF | None, checkpoint: FilePath | None
    ) -> dict[str, Any]:
        extractor, recognizer = (
            self._new_extractor(training.corpus, start),
            self.crf.recognizer or (start._model.recognizer if start else None),
        )
        self.crf._trained = self.crf._schema._replace(columns=extractor.template.columns)
        finer = (
            training.scheme == "BIO"
            and training.label_sets is None
            and (not start or start._states())
        )
        states = bioes_states(self.crf._schema.labels) if finer else None
        if start and start._states() and not states:
            raise FasttagError("to go on from this model, the corpus needs full BIO labels")
        training = training._replace(corpus=with_findings(training.corpus, recognizer))
        if states:
            training = training._replace(corpus=in_states(training.corpus, states), scheme="BIOES")
        sparse = self._is_sparse(training, extractor, start)
        prepare = self._sparse_job if sparse else partial(self._dense_job, start=start)
        problem, new_trainer, model_of = prepare(
            training, Model(extractor, Weights.zeros(0, 0, 0), states, recognizer)
        )
        score: Callable[[Weights], float] | None = None
        if training.dev and sparse:
            score = partial(self._dev_score, self.crf._inputs(training.dev, labels=True), model_of)
        elif training.dev:
            score = judge(
                extractor,
                with_findings(self.crf._inputs(training.dev, labels=True), recognizer),
                training,
            )
        saved = Checkpoint(checkpoint, problem, repr(self.crf)) if checkpoint else None
        weights, report = supervise(
            saved.watch(new_trainer()) if saved else new_trainer(),
            score,
            self.crf.patience or (20 if self.crf.trainer == "lbfgs" else 3),
            training.progress,
        )
        # AdaGrad leaves half of a large model's features with less than one full step behind them.
        large = (
            self.crf.trainer == "adagrad"
            and len(extractor.states) > _LARGE
            and not training.corpus._given
        )
        weakest = (0.25 if sparse else 0.75) * self.crf.rate * large
        self.crf._model = model_of(weights).without_unused(problem.data.features, weakest)
        return report

    def _is_sparse(self, training: Training, extractor: Extractor, start: CRF | None) -> bool:
        obstacle = why_not_sparse(training, extractor, self.crf.trainer, start is not None)
        if not (self.crf.sparse or self.crf.order == 2):
            many = len(training.corpus._gold().vocabulary) > _MOST_DENSE_LABELS
            return self.crf.sparse is None and many and not obstacle
        if obstacle:
            raise FasttagError(f"a CRF that is sparse or of order 2 cannot take {obstacle}")
        return True

    def _dense_job(self, training: Training, empty: Model, start: CRF | None) -> _Job:
        problem = new_problem(
            training, empty.extractor, self.crf.min_count, COPIES_OF_WEIGHTS[self.crf.trainer]
        )
        if start:
            earlier = start._model.states.names if start._model.states else start._schema.labels
            labels = training.corpus._gold().vocabulary
            continue_from(problem, start._model.dense(), labels.find_all(earlier).tolist())
            self.crf._trained = self.crf._schema.with_words(start._schema.words)
        return _Job(
            problem,
            partial(self._trainer, problem, self._settings(training)),
            lambda weights: replace(empty, weights=weights),
        )

    def _sparse_job(self, training: Training, empty: Model) -> _Job:
        extractor, labels = empty.extractor, list(training.corpus._gold().vocabulary)
        data = training_set(training, extractor, self.crf.min_count)
        layout = Layout.learn(data, len(extractor.states), labels, self.crf.order)
        problem = Problem(data, layout.zeros(), extractor.template.has_transitions)
        return _Job(
            problem,
            partial(sparse_adagrad, problem, layout, self._settings(training)),
            lambda weights: SparseModel(extractor, layout, weights, empty.states, empty.recognizer),
        )

    def _dev_score(
        self, dev: Corpus, model_of: Callable[[Weights], Model | SparseModel], weights: Weights
    ) -> float:
        self.crf._model = model_of(weights)
        return dev_score(dev, self.crf._tagged(dev)._gold(), self.crf._schema.scheme)

    def _new_extractor(self, corpus: Corpus, start: CRF | None) -> Extractor:
        if start:
            if (
                self.crf.template
                and template_text(self.crf.template) != start._model.extractor.template.text
            ):
                raise FasttagError("the template differs from that of the model to start from")
            return start._model.extractor.copy()
        if corpus._given is None:
            return Extractor(self.template())
        if self.crf.template or self.crf.recognizer:
            raise FasttagError("a corpus of given features takes no template or recognizer")
        return GivenExtractor.with_names(FeatureIndex())

    def template(self) -> Template:
        text = template_text(
            self.crf.template or default_template(self.crf.labels, bool(self.crf._schema.scheme))
        )
        if self.crf.recognizer and "%found[" not in text:
            text += _FOUND_LINES
        return Template.parse(text).for_crf(self.crf.recognizer is not None)

    def _settings(self, training: Training) -> Settings:
        costs = span_costs(training)
        epochs, dropout = (10, 0.2) if costs is None else (30, 0.5)
        dropout = dropout if self.crf.dropout is None else self.crf.dropout
        return Settings(self.crf.epochs or epochs, self.crf.rate, dropout, self.crf.seed, costs)

    def _trainer(self, problem: Problem, settings: Settings) -> Trainer:
        if self.crf.trainer == "lbfgs":
            converged = CalmLoss(self.crf.tolerance)
            return lbfgs(
                problem, converged, epochs=self.crf.epochs or 300, l1=self.crf.l1, l2=self.crf.l2
            )
        if self.crf.trainer == "adagrad":
            return adagrad(problem, settings)
        rule = Rule(fixed_step=self.crf.trainer == "perceptron", largest_step=self.crf.largest_step)
        return margin(problem, rule, epochs=settings.epochs, seed=self.crf.seed)
