"""Assembles the training of a CRF, for `CRF.fit` and for the adapters alike."""

import os
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from fasttag.corpus import Vocabulary
from fasttag.errors import FasttagError
from fasttag.features.extractor import Extractor
from fasttag.features.given import GivenExtractor
from fasttag.features.index import FeatureIndex
from fasttag.features.template import Template, default_template, template_text
from fasttag.files.reading import FilePath
from fasttag.files.saved import model_of
from fasttag.helpers.options import json_value
from fasttag.optim.adagrad import Settings, adagrad
from fasttag.optim.batch import CalmLoss, lbfgs
from fasttag.optim.checkpoint import Checkpoint
from fasttag.optim.likelihood import Likelihood
from fasttag.optim.margin import Rule, margin
from fasttag.optim.problem import Problem, Trainer, TrainingSet, Weights
from fasttag.optim.sparse import Layout, sparse_adagrad
from fasttag.optim.supervise import supervise
from fasttag.taggers.crf.model import CRFModel, DenseCRF, bioes_states, with_found_column
from fasttag.taggers.crf.options import CRFOptions
from fasttag.taggers.crf.problem import (
    continue_from,
    dense_judge,
    in_states,
    require_weights_fit,
    span_costs,
    training_set,
    why_not_sparse,
)
from fasttag.taggers.crf.sparse_model import SparseCRF
from fasttag.taggers.decoding import States
from fasttag.taggers.training import Training

_COPIES_OF_WEIGHTS = {"adagrad": 2, "lbfgs": 15, "perceptron": 4, "mira": 4}
_FOUND_LINES = "\nUfound:%found[0]\nUfound-1:%found[-1]\nUfound+1:%found[1]\nUfound&shape:%found[0] %shape[0,0]\n"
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
) -> CRFModel:
    inherited = start.recognizer if start else None
    recognizer = model_of(options.recognizer) if options.recognizer else inherited
    extractor = _new_extractor(training, options, start)
    states = _finer_states(training, start)
    schema = training.schema._replace(columns=extractor.template.columns)
    if start:
        words = Vocabulary.of(schema.words)
        words.add_all(start.schema.words)
        schema = schema._replace(words=words)

    # From here on, `training` is what the lattice sees.
    training = training._replace(batch=with_found_column(training.batch, recognizer))
    training = in_states(training, states) if states else training
    labels = training.schema.labels
    is_sparse = _is_sparse(training, options, extractor, start)
    data = custom.learn_features(training, extractor, options.min_count)
    layout = None
    model: CRFModel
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

    judge = _judge(training, model, is_sparse)
    saved = Checkpoint(checkpoint, problem, repr(options)) if checkpoint else None
    if custom.new_trainer:
        trainer, patience = custom.new_trainer(problem), None
    else:
        trainer = _new_trainer(problem, options, training, layout)
        patience = options.patience or (20 if options.trainer == "lbfgs" else 3)
    trainer = saved.watch(trainer) if saved else trainer
    weights, report = supervise(trainer, judge, patience, training.progress)

    # AdaGrad leaves half of a large model's features with less than one full step behind them.
    weakest = 0.0
    if options.trainer == "adagrad" and len(extractor.states) > _LARGE and extractor.reads_words:
        weakest = (0.25 if is_sparse else 0.75) * options.rate
    model = replace(model, schema=schema.reporting(**report), weights=weights)
    return model.without_unused(problem.data.features, weakest)


def _new_extractor(training: Training, options: CRFOptions, start: CRFModel | None) -> Extractor:
    reads_words = start.extractor.reads_words if start else training.batch.given is None
    if not reads_words:
        if options.template or options.recognizer:
            raise FasttagError("a corpus of given features takes no template or recognizer")
        return start.extractor.copy() if start else GivenExtractor.with_names(FeatureIndex())
    if start:
        text = start.extractor.template.text
        _check_same_template(options.template, start)
    else:
        default = default_template(list(training.schema.labels), bool(training.schema.scheme))
        text = template_text(options.template or default)
    if options.recognizer and "%found[" not in text:
        text += _FOUND_LINES
    has_recognizer = bool(options.recognizer or (start and start.recognizer))
    template = Template.parse(text).for_crf(has_recognizer)
    return replace(start.extractor.copy(), template=template) if start else Extractor(template)


def _check_same_template(template: FilePath | None, start: CRFModel) -> None:
    """The file that the earlier model was trained with need not exist any more."""
    same_name = json_value(template) == start.schema.options["template"]
    if not template or (same_name and not os.path.exists(template)):
        return
    text = template_text(template)
    if start.extractor.template.text not in (text, text + _FOUND_LINES):
        raise FasttagError("the template differs from that of the model to start from")


def _finer_states(training: Training, start: CRFModel | None) -> States | None:
    if start and not start.states:
        return None
    if training.schema.scheme == "BIO" and training.label_sets is None:
        return bioes_states(training.schema.labels)
    if start:
        raise FasttagError("to go on from this model, the corpus needs full BIO labels")
    return None


def _is_sparse(
    training: Training, options: CRFOptions, extractor: Extractor, start: CRFModel | None
) -> bool:
    obstacle = why_not_sparse(training, extractor, options.trainer, start is not None)
    if not (options.sparse or options.order == 2):
        many = len(training.schema.labels) > _MOST_DENSE_LABELS
        return options.sparse is None and many and not obstacle
    if obstacle:
        raise FasttagError(f"a CRF that is sparse or of order 2 cannot take {obstacle}")
    return True


def _judge(
    training: Training, model: CRFModel, is_sparse: bool
) -> Callable[[Weights], float] | None:
    if not training.dev:
        return None
    if is_sparse:
        return lambda weights: training.score(replace(model, weights=weights))
    dev = replace(model.inputs(training.dev), labels=training.dev.gold())
    return dense_judge(model.extractor, with_found_column(dev, model.recognizer), training)


def _new_trainer(
    problem: Problem, options: CRFOptions, training: Training, layout: Layout | None
) -> Trainer:
    if options.trainer == "lbfgs":
        return new_lbfgs(problem, options)
    costs = span_costs(training)
    epochs = options.epochs or (10 if costs is None else 30)
    if options.trainer != "adagrad":
        rule = Rule(fixed_step=options.trainer == "perceptron", largest_step=options.largest_step)
        return margin(problem, rule, epochs=epochs, seed=options.seed)
    usual_dropout = 0.2 if costs is None else 0.5
    dropout = usual_dropout if options.dropout is None else options.dropout
    settings = Settings(epochs, options.rate, dropout, options.seed, costs)
    return sparse_adagrad(problem, layout, settings) if layout else adagrad(problem, settings)


def new_lbfgs(
    problem: Problem, options: CRFOptions, likelihood: Likelihood | None = None
) -> Trainer:
    converged, epochs = CalmLoss(options.tolerance), options.epochs or 300
    l1, l2 = options.l1, options.l2
    return lbfgs(problem, converged, epochs=epochs, likelihood=likelihood, l1=l1, l2=l2)
