"""Trains a CRF on given features as CRFsuite would, for both of its drop-ins."""

import time
from collections.abc import Callable, Iterable
from typing import Any, cast

import numpy as np

from fasttag.compat import crfsuite_training
from fasttag.compat.crfsuite_log import TrainingLog, dev_scores
from fasttag.corpus import Column, Corpus, batch_of
from fasttag.errors import FasttagError
from fasttag.features.extractor import Extractor
from fasttag.optim.problem import Problem, Trainer, TrainingSet, Weights
from fasttag.taggers import CRF
from fasttag.taggers.crf.fitting import Custom, train_crf
from fasttag.taggers.crf.model import DenseCRF
from fasttag.taggers.crf.problem import training_set
from fasttag.taggers.training import Training, prepared


def as_text(label: Any) -> Any:
    return label.decode() if isinstance(label, bytes) else label


def corpus_of(sentences: Iterable[Any], labels: Iterable[Any]) -> Corpus:
    """Labels may be bytes, which are read as UTF-8."""
    rows: list[Any] = [row if isinstance(row, str | bytes) else list(row) for row in labels]
    if any(row and isinstance(row, list) and isinstance(row[0], bytes) for row in rows):
        rows = [list(map(as_text, row)) for row in rows]
    return Corpus.from_features(sentences, rows)


class Fitting:
    """`listen` is called once the features are counted, and then after each iteration."""

    def __init__(
        self, options: dict[str, Any], log: TrainingLog, listen: Callable[[], object]
    ) -> None:
        self._options = options
        self._log = log
        self._listen = listen
        self._judge: Callable[[Weights], dict[str, Any]] = lambda _: {"scores": {}}

    def run(
        self, corpus: Corpus, dev: Corpus | None, threads: int | None, weights: Any = None
    ) -> DenseCRF:
        """Dev data is only reported on."""
        self._started = time.perf_counter()
        crf = CRF()
        training = prepared(crf, corpus, dev, threads, None, weights, spans=False)
        if training.label_sets is not None:
            raise FasttagError("every token needs one label here; fasttag.CRF takes partial labels")
        # CRFsuite numbers the labels as they come.
        batch = batch_of(corpus).without_empty_sentences()
        schema = training.schema._replace(labels=batch.gold().vocabulary)
        self._dev = training.dev and training.dev.without_empty_sentences()
        training = training._replace(schema=schema, batch=batch, dev=None)
        model = train_crf(training, crf, Custom(self._trainer, self._features, copies_of_weights=4))
        self._log.training_seconds = time.perf_counter() - self._started
        return cast(DenseCRF, model)

    def _features(self, training: Training, extractor: Extractor, min_count: int) -> TrainingSet:
        data = training_set(training, extractor, min_count)
        if dev := self._dev:
            features = extractor.features(dev).states

            def judge(weights: Weights) -> dict[str, Any]:
                path, _ = weights.lattice(
                    features.times(weights.states), dev.offsets, None
                ).viterbi()
                return dev_scores(dev, Column(path, training.schema.labels))

            self._judge = judge
        return data

    def _trainer(self, problem: Problem) -> Trainer:
        problem.active = crfsuite_training.active_weights(problem, self._options)
        features = crfsuite_training.without_zeros(problem.data.features)
        problem.data = problem.data._replace(features=features)
        self._log.featgen_num_features = int(np.count_nonzero(problem.active))
        self._log.featgen_seconds = time.perf_counter() - self._started
        self._listen()
        facts: dict[str, Any] = {}
        steps = crfsuite_training.trainer(problem, self._options, facts)
        before = time.perf_counter()
        while True:
            try:
                step = next(steps)
            except StopIteration as stop:
                return stop.value
            if step.loss is not None and step.epoch:
                entry = {"num": int(step.epoch), "loss": float(step.loss), **facts}
                entry["time"] = time.perf_counter() - before
                self._log.iterations.append(entry | self._judge(step.weights))
                self._listen()
                before = time.perf_counter()
            yield step
