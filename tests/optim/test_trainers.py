from itertools import islice, product

import numpy as np
import pytest
from numpy.testing import assert_allclose

from fasttag import lattice
from fasttag.helpers.arrays import offsets_of
from fasttag.helpers.sparse import Sparse
from fasttag.optim import adagrad as adagrad_module
from fasttag.optim import likelihood as likelihood_module
from fasttag.optim.lbfgs import minimise
from fasttag.optim.likelihood import Likelihood
from fasttag.optim.margin import MarginLearner, Rule
from fasttag.optim.problem import Problem, Step, TrainingSet, Weights
from fasttag.optim.supervise import supervise
from tests.support import lattices as plain

N, FEATURES, PAIRS = 3, 6, 4


def problem(lengths, pairs):
    rng, tokens = np.random.default_rng(0), sum(lengths)
    states, edges = (
        Sparse.from_matrix(np.array([rng.permutation(count)[:2] for _ in range(tokens)], np.int32))
        for count in (FEATURES, PAIRS)
    )
    gold = rng.integers(0, N, tokens).astype(np.int32)
    data = TrainingSet(offsets_of(lengths), gold, states, edges if pairs else None)
    return data, Weights.zeros(FEATURES, PAIRS * pairs, N)


def enumerated_loss(data, weights):
    emissions = weights.states[data.features.ids.reshape(-1, 2)].sum(1, dtype=float)
    steps = np.tile(weights.transitions, (len(emissions), 1, 1))
    if data.pair_features:
        steps += weights.pairs[data.pair_features.ids.reshape(-1, 2)].sum(1, dtype=float)

    def score(path, rows, steps):
        moves = sum(steps[t, path[t - 1], path[t]] for t in range(1, len(path)))
        return moves + sum(rows[t, label] for t, label in enumerate(path))

    loss = 0
    for s, rows in enumerate(np.split(np.arange(len(emissions)), data.offsets[1:-1])):
        paths = plain.all_paths(emissions[rows], steps[rows], score=score)
        choices = [[k] if k >= 0 else np.flatnonzero(data.label_sets[~k]) for k in data.gold[rows]]
        fitting = np.logaddexp.reduce([paths[path] for path in product(*choices)])
        weight = 1 if data.weights is None else float(data.weights[s])
        loss += weight * (np.logaddexp.reduce(list(paths.values())) - fitting)
    return loss


@pytest.mark.parametrize("pairs", [False, True])
@pytest.mark.parametrize("partial", [False, True])
def test_likelihood_and_its_gradient_match_enumeration(simd, pairs, partial, monkeypatch):
    monkeypatch.setattr(likelihood_module, "_PAIR_CELLS_PER_RUN", 4 * N * N)
    data, zeros = problem([3, 1, 4, 2], pairs)
    if partial:
        data.gold[[0, 5, 6]] = [~0, ~1, ~0]
        data = data._replace(
            label_sets=np.array([[1, 1, 1], [0, 1, 1]], bool), weights=np.float32([2, 0, 0.5, 1])
        )
    likelihood = Likelihood(Problem(data, zeros, threads=2))
    x = np.random.default_rng(1).normal(size=len(zeros.flat())).astype(np.float32)
    gradient = np.empty_like(x)

    def loss(point):
        return enumerated_loss(data, likelihood.weights(point))

    assert likelihood(x, gradient) == pytest.approx(loss(x), abs=1e-4)
    differences = [(loss(x + nudge) - loss(x - nudge)) / 2e-5 for nudge in 1e-5 * np.eye(len(x))]
    assert_allclose(gradient, differences, atol=1e-4)


def test_an_adagrad_step_follows_its_formula(simd):
    data, weights = problem([4], pairs=False)
    options = {"epochs": 1, "rate": 0.5, "dropout": 0, "seed": 0}
    (step,) = adagrad_module.adagrad(Problem(data, weights), adagrad_module.Settings(**options))
    gradient = lattice.crf_gradient(np.zeros((4, N)), np.zeros((N, N)), data.gold)
    expected, squares = np.zeros((FEATURES, N)), np.full(FEATURES, adagrad_module.FIRST_SQUARE)
    for ids, errors in zip(data.features.ids.reshape(-1, 2), gradient.emissions, strict=True):
        squares[ids] += errors @ errors
        expected[ids] -= 0.5 * errors / np.sqrt(squares[ids])[:, None]
    assert step.loss == pytest.approx(gradient.loss)
    assert_allclose(weights.states, expected, atol=1e-5)
    norms = np.sqrt(adagrad_module.FIRST_SQUARE + (gradient.transitions**2).sum(1))
    assert_allclose(weights.transitions, -0.5 * gradient.transitions / norms[:, None], atol=1e-5)


@pytest.mark.parametrize(("l1", "l2"), [(0, 0), (0, 2), (1.5, 0), (1.5, 2)])
def test_lbfgs_finds_the_known_minimum(simd, l1, l2):
    rng = np.random.default_rng(0)
    centre, curvature = rng.normal(size=301), rng.uniform(0.5, 20, 301)

    def bowl(x, gradient):
        gradient[:] = curvature * (x - centre)
        return float((curvature * (x - centre) ** 2).sum() / 2)

    *_, (x, *_) = islice(minimise(bowl, np.zeros(301, np.float32), l1=l1, l2=l2), 80)
    expected = np.sign(centre) * np.maximum(np.abs(centre) * curvature - l1, 0) / (curvature + l2)
    assert_allclose(x, expected, atol=5e-3)
    assert not x[np.abs(centre) * curvature < 0.9 * l1].any()


def test_supervision_keeps_the_best_epoch_and_stops_early():
    def trainer():
        weights = Weights.zeros(1, 0, 1)
        for epoch, quality in enumerate([0.25, 0.75, 0.5, 0.5, 1], 1):
            weights.states[:] = quality
            yield Step(epoch, 5, weights, loss=1.0)

    heard = []
    best, report = supervise(trainer(), lambda weights: weights.states.item(), 2, heard.append)
    assert (best.states.item(), report["epochs"]) == (0.75, 2)
    assert "not risen for 2 epochs" in report["stopped"]
    assert [progress.dev_score for progress in heard] == [0.25, 0.75, 0.5, 0.5]


@pytest.mark.parametrize(
    "rule", [Rule(fixed_step=True), Rule(), Rule(damping=2, variance=0.5, averaged=False)]
)
def test_margin_trainers_follow_their_formulas(simd, rule):
    data, zeros = problem([3, 4, 2, 5], pairs=False)
    weights = np.random.default_rng(2).normal(size=len(zeros.flat())).astype(np.float32)
    learner = MarginLearner(Problem(data, zeros.from_flat(weights.copy())), rule)
    learner.visit(np.arange(4))
    variances, history = np.full(len(weights), rule.variance or 1.0), []
    for rows in np.split(np.arange(14), data.offsets[1:-1]):
        ids, now, gold = (
            data.features.ids.reshape(-1, 2)[rows],
            zeros.from_flat(weights),
            data.gold[rows],
        )
        path, _ = lattice.viterbi(now.states[ids].sum(1), now.transitions)
        difference = np.zeros(len(weights))
        for sign, labels in [(1, gold), (-1, path)]:
            states, _, transitions = zeros.parts_of(difference)
            np.add.at(states, (ids, labels[:, None]), sign)
            np.add.at(transitions, (labels[:-1], labels[1:]), sign)
        cost = (path != gold).sum() - difference @ weights
        step = 1 if rule.fixed_step else cost / (difference**2 @ variances + rule.damping or 1)
        history.append(weights := weights + step * variances * difference)
        if rule.variance:
            variances = 1 / (1 / variances + difference**2 / rule.damping)
    assert_allclose(
        learner.weights().flat(), np.mean(history, 0) if rule.averaged else weights, atol=1e-4
    )
