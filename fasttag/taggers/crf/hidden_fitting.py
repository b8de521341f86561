"""Trains a CRF with a hidden layer."""

from collections.abc import Callable
from functools import partial

import numpy as np

from fasttag.corpus import Batch, Column, Vocabulary
from fasttag.errors import FormatError
from fasttag.features.vectors import WordVectors, vector_ids
from fasttag.files.reading import FilePath
from fasttag.helpers import Array, Floats, one_run, require_memory
from fasttag.lattice.dense import DenseLattice
from fasttag.optim.adagrad import passes
from fasttag.optim.network import LARGEST_CODE, Network, Rates, in_memory, network_passes
from fasttag.optim.problem import Problem, TrainingSet, Weights
from fasttag.optim.supervise import supervise
from fasttag.taggers.crf.hidden_model import HiddenCRF
from fasttag.taggers.crf.integers import MOST_ROWS, StoredNetwork
from fasttag.taggers.crf.preparing import Setup
from fasttag.taggers.crf.pretraining import MIN_COUNT
from fasttag.taggers.crf.problem import dense_judge, training_set

_RATES = Rates()
# A trained network changes slowly, since all words share it. The direct scores do the adapting.
_RATES_TO_GO_ON = Rates(embeddings=0.3, direct=1.0, layers=0.0005, transitions=0.004)
# New labels need other features than the layer has learned to give.
_RATES_TO_RELEARN = _RATES_TO_GO_ON._replace(layers=0.02, transitions=0.02)
_RATES_TO_RELEARN_SLOWLY = _RATES_TO_RELEARN._replace(layers=0.01)
_LARGE_CORPUS = 100_000  # tokens, which give enough steps at the slower rates
# Pretraining needs little dropout.
_RATES_TO_PRETRAIN = Rates(layers=0.01, code_dropout=0.0, vector_dropout=0.15)
_RATES_AFTER_PRETRAINING = Rates(layers=0.003, code_dropout=0.05, vector_dropout=0.15)
# In going on, a feature that many known words share takes short steps, so that they keep their labels.
_CAUTION = 1
_RARITY = 4  # a feature that occurs this often is hidden half of the time
_TOKENS_PER_CALL = 20_000
_USUAL_TOKENS = 50_000


def train_hidden(setup: Setup, checkpoint: FilePath | None) -> HiddenCRF:
    training, options, extractor = setup.training, setup.options, setup.extractor
    start = setup.start if isinstance(setup.start, HiddenCRF) else None
    if len(extractor.template.lines) >= MOST_ROWS:
        raise FormatError(f"a hidden layer reads at most {MOST_ROWS - 1} template lines")
    known = len(extractor.states)
    data = training_set(training, extractor, options.min_count)
    sample_counts: Array | int = 0
    if pretraining := setup.pretraining:
        least = max(MIN_COUNT, options.min_count)
        sample_counts = extractor.add_common(pretraining.sample(setup.recognizer), least)
    counts = data.features.id_counts(len(extractor.states)) + sample_counts
    rarities = (_RARITY / (_RARITY + counts)).astype(np.float32)
    rarities[:known] = 0

    words, network = _first_network(setup, start)
    as_set = partial(_as_set, setup, words)
    data = data._replace(vector_ids=vector_ids(words, training.batch.words))
    problem = Problem(data, network.weights)
    saved = setup.checkpoint(checkpoint, problem)
    weights, memory = in_memory(problem)
    network = network._replace(weights=weights)
    if start and not problem.epochs_done:
        memory.embedding_squares[:known] += _CAUTION * _words_per_feature(start)[:, None]

    def runner(rates: Rates) -> Callable[..., float]:
        if not extractor.template.has_transitions:
            rates = rates._replace(transitions=0)
        return network_passes(network, memory, rarities, rates)

    settings = setup.settings()
    going_on = _rates_to_go_on(setup)
    if pretraining and not problem.epochs_done:
        run = runner(going_on if start else _RATES_TO_PRETRAIN)
        pretraining.train(training, setup.recognizer, settings, as_set, run)
    rates = going_on if start else _RATES_AFTER_PRETRAINING if pretraining else _RATES
    trainer = passes(problem, settings, weights, partial(runner(rates), data), _TOKENS_PER_CALL)
    trainer = saved.watch(trainer) if saved else trainer
    judge = _judge(setup, network, as_set) if training.dev else None
    weights, report = supervise(
        trainer, judge, options.patience or settings.epochs, training.progress
    )

    network = network._replace(weights=weights)
    stored = StoredNetwork.of(network, _usual_sums(network, data))
    if start and not setup.relearns:
        stored = stored._replace(unit_steps=np.maximum(stored.unit_steps, start.weights.unit_steps))
    schema = setup.schema.reporting(**report)
    return HiddenCRF(schema, extractor, stored, setup.states, setup.recognizer, vector_words=words)


def _rates_to_go_on(setup: Setup) -> Rates:
    if not setup.relearns:
        return _RATES_TO_GO_ON
    is_large = setup.training.batch.token_count > _LARGE_CORPUS
    return _RATES_TO_RELEARN_SLOWLY if is_large else _RATES_TO_RELEARN


def _as_set(setup: Setup, vector_words: Vocabulary, batch: Batch) -> TrainingSet:
    features = setup.extractor.features(batch).states
    vectors = vector_ids(vector_words, batch.words)
    return TrainingSet(batch.offsets, batch.gold().ids, features, vector_ids=vectors)


def _first_network(setup: Setup, start: HiddenCRF | None) -> tuple[Vocabulary, Network]:
    """With the words that have vectors."""
    features, n = len(setup.extractor.states), len(setup.training.schema.labels)
    remedy = "Drop rare features with --min-count, or use fewer labels."
    require_memory(16 * features * (LARGEST_CODE + n), f"training {features:,} embeddings", remedy)
    words, vectors = setup.vectors or WordVectors(Vocabulary(), np.zeros((0, 0), np.float32))
    if start and len(start.vector_words):
        words, vectors = (
            start.vector_words,
            start.weights.rows(slice(len(start.extractor.states), None)),
        )
    assert setup.options.hidden
    network = Network.random(features, setup.options.hidden, n, vectors, setup.options.seed)
    if start:
        _take_over(network, start, setup.training.schema.labels)
    return words, network


def _take_over(network: Network, start: HiddenCRF, labels: Vocabulary) -> None:
    """Give the network the earlier one's scores. New features and labels start at 0.

    The labels need not include all the earlier ones.
    """
    old, known = start.weights, len(start.extractor.states)
    label_ids = labels.find_all(start.states.names if start.states else start.schema.labels)
    kept = np.flatnonzero(label_ids >= 0)
    label_ids = label_ids[kept]
    old_columns: Array = np.append(np.arange(old.code), old.code + kept)
    columns: Array = np.append(np.arange(old.code), old.code + label_ids)
    embeddings, _, transitions = network.weights
    embeddings[:] = 0
    embeddings[:known, columns] = old.rows(slice(known))[:, old_columns]
    transitions[np.ix_(label_ids, label_ids)] = old.transitions[np.ix_(kept, kept)]
    window, bias, outputs, projection = network.layers
    window[:] = old.window
    bias[:] = old.bias
    outputs[:] = 0
    outputs[:, label_ids] = old.outputs[:, kept]
    if len(start.vector_words):  # they are stored already projected
        projection[old_columns, columns] = 1


def _words_per_feature(model: HiddenCRF) -> Array:
    words = model.schema.words
    column = Column(np.arange(len(words), dtype=np.int32), words)
    batch = Batch((column,) * model.schema.columns, one_run(len(words)))
    return model.extractor.features(batch).states.id_counts(len(model.extractor.states))


def _judge(
    setup: Setup, network: Network, as_set: Callable[[Batch], TrainingSet]
) -> Callable[[Weights], float]:
    dev = setup.dev()
    data, score = as_set(dev), dense_judge(dev, setup.training)

    def judge(weights: Weights) -> float:
        scores = network._replace(weights=weights).scores(data)
        return score(DenseLattice(scores, dev.offsets, weights.transitions))

    return judge


def _usual_sums(network: Network, data: TrainingSet) -> Floats:
    assert data.vector_ids is not None
    tokens = np.arange(0, len(data.gold), len(data.gold) // _USUAL_TOKENS + 1)
    features = data.features.take(tokens)
    return network.sums(data._replace(features=features, vector_ids=data.vector_ids[tokens]))
