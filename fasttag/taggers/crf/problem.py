"""From a corpus, and any earlier model, to the problem that a trainer solves."""

from collections.abc import Callable

import numpy as np

from fasttag.corpus import Batch, Column, Vocabulary
from fasttag.corpus.spans import illegal_moves, letter_first, recoded
from fasttag.features.extractor import Extractor
from fasttag.helpers import Floats, Ids, Mask, require_memory
from fasttag.lattice.dense import DenseLattice
from fasttag.optim.problem import Problem, TrainingSet
from fasttag.taggers.crf.model import DenseCRF
from fasttag.taggers.decoding import States
from fasttag.taggers.training import Training, dev_score

_MISS_COST, _ERROR_COST, _FALSE_COST = 5.0, 3.0, 1.0


def training_set(training: Training, extractor: Extractor, min_count: int) -> TrainingSet:
    """Adds the corpus's features to `extractor`."""
    batch, features = training.batch, extractor.learn_common(training.batch, min_count)
    gold = batch.gold().ids
    return TrainingSet(batch.offsets, gold, *features[:2], training.label_sets, training.weights)


def why_not_sparse(
    training: Training, extractor: Extractor, trainer: str, continued: bool
) -> str | None:
    obstacles = {
        f"the trainer {trainer}": trainer != "adagrad",
        "a B line that reads cells": extractor.plan.pair_lines is not None,
        "partial labels": training.label_sets is not None,
        "given features": training.batch.given is not None,
        "a model to start from": continued,
    }
    return next((name for name, present in obstacles.items() if present), None)


def continue_from(problem: Problem, earlier: DenseCRF, labels: Vocabulary) -> None:
    """Start at the earlier weights. Those of features that the new corpus lacks are not trained."""
    names = earlier.states.names if earlier.states else earlier.schema.labels
    label_ids = labels.find_all(names).tolist()
    start, old, cells = problem.start, earlier.weights, np.ix_(label_ids, label_ids)
    start.states[: len(old.states), label_ids] = old.states
    start.pairs[: len(old.pairs), cells[0], cells[1]] = old.pairs
    start.transitions[cells] = old.transitions
    problem.active = np.zeros(sum(array.size for array in start), bool)
    states, pairs, transitions = start.parts_of(problem.active)
    states[problem.data.features.ids] = transitions[:] = True
    if problem.data.pair_features:
        pairs[problem.data.pair_features.ids] = True


def dense_judge(dev: Batch, training: Training) -> Callable[[DenseLattice], float]:
    labels, scheme = training.schema.labels, training.schema.scheme
    illegal = illegal_moves(labels, scheme) if scheme else None

    def score(lattice: DenseLattice) -> float:
        path, _ = lattice.constrained(None, illegal).viterbi()
        return dev_score(dev, Column(path, labels), scheme)

    return score


def span_costs(training: Training) -> Floats | None:
    """Where spans are rare, the likeliest path misses too many for the best F1. These costs fix that."""
    labels = training.batch.gold()
    outside = np.array([label == "O" for label in labels.vocabulary])
    may_be_outside = outside[labels.ids.clip(0)] | (labels.ids < 0)
    if not training.schema.scheme or not outside.any() or may_be_outside.mean() < 0.5:
        return None
    costs = np.where(outside, _MISS_COST, np.where(outside[:, None], _FALSE_COST, _ERROR_COST))
    return (costs * (1 - np.eye(len(outside)))).astype(np.float32)


def labels_in(batch: Batch, names: Vocabulary, scheme: str | None) -> Batch:
    gold = recoded(batch.gold(), batch.offsets, scheme) if scheme else batch.gold()
    return batch.with_labels(Column(gold.ids_in(names), names), None)


def in_states(training: Training, states: States) -> Training:
    schema = training.schema._replace(labels=states.names, scheme="BIOES")
    if training.label_sets is None:
        batch = labels_in(training.batch, states.names, "BIOES")
        return training._replace(schema=schema, batch=batch)
    ids, sets = _sets_of_states(training, training.label_sets, states)
    batch = training.batch.with_labels(Column(ids, states.names), None)
    return training._replace(schema=schema, batch=batch, label_sets=sets)


def _sets_of_states(training: Training, label_sets: Mask, states: States) -> tuple[Ids, Mask]:
    """A span may go on, or may end, if the next token's labels allow that."""
    ids, labels = training.batch.gold()
    border = np.zeros((1, len(labels)), bool)
    choices = np.concatenate([np.eye(len(labels), dtype=bool), label_sets, border])
    own = np.where(ids < 0, len(labels) + ~ids, ids).astype(np.int64)
    following = np.roll(own, -1)
    following[training.batch.offsets[1:] - 1] = len(choices) - 1
    pairs, pair_ids = np.unique(own * len(choices) + following, return_inverse=True)
    here, after = choices[pairs // len(choices)], choices[pairs % len(choices)]

    names, state_names = letter_first(labels), letter_first(states.names)
    goes_on_with = np.array([[x == f"I{state[1:]}" for state in state_names] for x in names])
    may_go_on = after @ goes_on_with
    may_end = (after @ ~goes_on_with) | ~after.any(axis=1, keepdims=True)
    is_open = np.array([state[0] in "BI" for state in state_names])
    sets = here[:, states.outputs] & np.where(is_open, may_go_on, may_end)
    numbers = np.where(sets.sum(axis=1) == 1, sets.argmax(axis=1), ~np.arange(len(sets)))
    return numbers[pair_ids].astype(np.int32), sets


def require_weights_fit(extractor: Extractor, n: int, copies: int) -> None:
    states, pairs = len(extractor.states) * n, (len(extractor.pairs) + 1) * n * n
    lines = [line.number for line in extractor.template.lines if line.scores_pairs]
    remedy = "Drop rare features with --min-count, or use fewer template lines or labels."
    if pairs > states and lines:
        remedy = (
            f"Each expansion of template line {', '.join(map(str, lines))} has {n}×{n} "
            "weights: make it a U line, or let it read fewer distinct values."
        )
    require_memory(4 * (states + pairs) * copies, f"training {states + pairs:,} weights", remedy)
