"""Assembles the training of a CRF, for `CRF.fit` and for the adapters alike."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from fasttag.corpus import Batch
from fasttag.errors import FasttagError
from fasttag.features.extractor import Extractor
from fasttag.files.reading import FilePath
from fasttag.helpers.simd import kernels
from fasttag.optim.adagrad import FIRST_SQUARE, Pass, adagrad, in_memory
from fasttag.optim.batch import CalmLoss, lbfgs
from fasttag.optim.likelihood import Likelihood
from fasttag.optim.margin import Rule, margin
from fasttag.optim.problem import Problem, Trainer, TrainingSet, Weights
from fasttag.optim.sparse import Layout, sparse_adagrad
from fasttag.optim.supervise import supervise
from fasttag.taggers.crf.hidden_fitting import train_hidden
from fasttag.taggers.crf.model import CRFModel, DenseCRF, LinearCRF
from fasttag.taggers.crf.options import CRFOptions
from fasttag.taggers.crf.preparing import Setup, set_up
from fasttag.taggers.crf.pretraining import MIN_COUNT, Pretraining
from fasttag.taggers.crf.problem import (
    continue_from,
    dense_judge,
    require_weights_fit,
    training_set,
    why_not_sparse,
)
from fasttag.taggers.crf.sparse_model import SparseCRF
from fasttag.taggers.training import Training

_COPIES_OF_WEIGHTS = {"adagrad": 2, "lbfgs": 15, "perceptron": 4, "mira": 4}
_MOST_DENSE_LABELS = 100
_LARGE = 100_000


class Custom(NamedTuple):
    """The steps that an adapter takes in its own way. Dev data then never stops training."""

    new_trainer: Callable[[Problem], Trainer] | None = None
    learn_features: Callable[[Training, Extractor, int], TrainingSet] = training_set
    copies_of_weights: int | None = None


_USUAL = Custom()


def train_crf(
    training: Training,
    options: CRFOptions,
    custom: Custom = _USUAL,
    *,
    start: CRFModel | None = None,
    checkpoint: FilePath | None = None,
    pretraining: Pretraining | None = None,
    relearns: bool = False,
) -> CRFModel:
    setup = set_up(training, options, start, pretraining)._replace(relearns=relearns)
    if options.hidden:
        return train_hidden(setup, checkpoint)
    return _train_linear(setup, custom, checkpoint)


def _train_linear(setup: Setup, custom: Custom, checkpoint: FilePath | None) -> LinearCRF:
    schema, training, options, extractor, states, recognizer, _, start, pretraining, _ = setup
    labels = training.schema.labels
    is_sparse = _is_sparse(setup)
    data = custom.learn_features(training, extractor, options.min_count)
    if pretraining:
        extractor.add_common(pretraining.sample(recognizer), max(MIN_COUNT, options.min_count))
    layout = None
    model: LinearCRF
    if is_sparse:
        layout = Layout.learn(data, len(extractor.states), list(labels), options.order)
        model = SparseCRF(schema, extractor, layout.zeros(), states, recognizer, layout=layout)
    else:
        copies = custom.copies_of_weights or _COPIES_OF_WEIGHTS[options.trainer]
        require_weights_fit(extractor, len(labels), copies)
        zeros = Weights.zeros(len(extractor.states), len(extractor.pairs), len(labels))
        model = DenseCRF(schema, extractor, zeros, states, recognizer)
    learns_transitions = extractor.template.has_transitions
    problem = Problem(data, model.weights, learns_transitions, threads=training.threads)
    if start:
        continue_from(problem, start.dense(), labels)

    judge = _judge(setup, model, is_sparse)
    saved = setup.checkpoint(checkpoint, problem)
    if pretraining and not problem.epochs_done:
        _pretrain(setup, pretraining, problem)
    if custom.new_trainer:
        trainer, patience = custom.new_trainer(problem), None
    else:
        trainer = _new_trainer(problem, setup, layout)
        patience = options.patience or (20 if options.trainer == "lbfgs" else 3)
    trainer = saved.watch(trainer) if saved else trainer
    weights, report = supervise(trainer, judge, patience, training.progress)

    # AdaGrad leaves half of a large model's features with less than one full step behind them.
    weakest = 0.0
    if options.trainer == "adagrad" and len(extractor.states) > _LARGE and extractor.reads_words:
        weakest = (0.25 if is_sparse else 0.75) * options.rate
    model = replace(model, schema=schema.reporting(**report), weights=weights)
    return model.without_unused(problem.data.features, weakest)


def _pretrain(setup: Setup, pretraining: Pretraining, problem: Problem) -> None:
    weights, squares = in_memory(problem, FIRST_SQUARE)

    def as_set(batch: Batch) -> TrainingSet:
        return TrainingSet(batch.offsets, batch.gold().ids, *setup.extractor.features(batch)[:2])

    def run(data: TrainingSet, one: Pass) -> float:
        return kernels().adagrad(data, weights, squares, one)

    pretraining.train(setup.training, setup.recognizer, setup.settings(), as_set, run)


def _is_sparse(setup: Setup) -> bool:
    training, options = setup.training, setup.options
    obstacle = why_not_sparse(training, setup.extractor, options.trainer, setup.start is not None)
    if setup.pretraining:
        obstacle = "pretraining"
    if not (options.sparse or options.order == 2):
        many = len(training.schema.labels) > _MOST_DENSE_LABELS
        return options.sparse is None and many and not obstacle
    if obstacle:
        raise FasttagError(f"a CRF that is sparse or of order 2 cannot take {obstacle}")
    return True


def _judge(setup: Setup, model: LinearCRF, is_sparse: bool) -> Callable[[Weights], float] | None:
    training = setup.training
    if not training.dev:
        return None
    if is_sparse:
        return lambda weights: training.score(replace(model, weights=weights))
    dev = setup.dev()
    features, pairs, _ = model.extractor.features(dev)
    score = dense_judge(dev, training)
    return lambda weights: score(
        weights.lattice(features.times(weights.states), dev.offsets, pairs)
    )


def _new_trainer(problem: Problem, setup: Setup, layout: Layout | None) -> Trainer:
    options, settings = setup.options, setup.settings()
    if options.trainer == "lbfgs":
        return new_lbfgs(problem, options)
    if options.trainer != "adagrad":
        rule = Rule(fixed_step=options.trainer == "perceptron", largest_step=options.largest_step)
        return margin(problem, rule, epochs=settings.epochs, seed=options.seed)
    return sparse_adagrad(problem, layout, settings) if layout else adagrad(problem, settings)


def new_lbfgs(
    problem: Problem, options: CRFOptions, likelihood: Likelihood | None = None
) -> Trainer:
    converged, epochs = CalmLoss(options.tolerance), options.epochs or 300
    l1, l2 = options.l1, options.l2
    return lbfgs(problem, converged, epochs=epochs, likelihood=likelihood, l1=l1, l2=l2)
