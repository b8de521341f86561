"""The sparse CRF's kernels against enumeration, and its use."""

import itertools
from collections import Counter

import numpy as np
import pytest

import fasttag
from fasttag import CRF, Corpus, FasttagError
from fasttag.corpus.corpus import batch_of
from fasttag.helpers.simd import kernels
from fasttag.helpers.sparse import Sparse
from fasttag.lattice.pruned import Pruning, Scorer
from fasttag.optim.adagrad import Pass, Squares
from fasttag.optim.problem import TrainingSet, Weights
from fasttag.optim.sparse import Layout, parts_of
from fasttag.taggers.crf.sparse_model import SparseCRF
from tests.support.data import toy_corpus, toy_sentences

LABELS = ["A|x", "A|y", "B|x"]
GOLD = (0, 2, 1, 1)


def inflected(count, seed=0, cases=40):
    words, labels = toy_sentences(count, seed)
    picks = np.random.default_rng(seed).integers(cases, size=count)
    return Corpus.from_sentences(
        [[f"{word}-{case}" for word in row] for row, case in zip(words, picks, strict=True)],
        [[f"{x}|Case={case}" for x in row] for row, case in zip(labels, picks, strict=True)],
    )


def random_model(order):
    rng = np.random.default_rng(order)
    features = Sparse.from_matrix(np.array([[0, 1], [0, 2], [0, 3], [0, 1]], np.int32))
    data = TrainingSet(np.array([0, 4]), np.array(GOLD, np.int32), features)
    layout = Layout.learn(data, 4, LABELS, order)
    weights = Weights(*(rng.normal(0, 0.5, x.shape).astype(x.dtype) for x in layout.zeros()))
    weights.pairs[:1] = 0
    return data, layout, weights


def used_weights(path, data, layout):
    """How often the path uses each (part of Weights, index)."""
    units = [[j, *layout.parts.take(np.array([j])).ids] for j in range(4)]
    used, walk = Counter(), [3, 3, *path, 3]
    for t, label in enumerate(path):
        for feature in data.features.take(np.array([t])).ids:
            entries = range(*layout.rows.starts[feature : feature + 2])
            used.update((0, e) for e in entries if layout.rows.ids[e] in units[label])
    for i, j, k in zip(walk, walk[1:], walk[2:], strict=False):
        used.update((2, x) for x in [(j, k), *itertools.product(units[j][1:], units[k][1:])])
        if layout.heads is not None and (row := layout.histories[layout.heads[i], layout.heads[j]]):
            used[1, (row, layout.heads[k])] += 1
    return used


def path_scores(data, layout, weights):
    return {
        path: sum(
            n * weights[part][at] for (part, at), n in used_weights(path, data, layout).items()
        )
        for path in itertools.product(range(3), repeat=4)
    }


@pytest.mark.parametrize("order", [1, 2])
def test_a_step_follows_the_gradient(simd, order):
    data, layout, weights = random_model(order)
    scores, moved = path_scores(data, layout, weights), weights.copy()
    log_z = np.logaddexp.reduce(list(scores.values()))
    table = layout.rows._replace(values=weights.states).to_dense(layout.units, 0)
    members = np.eye(layout.units, 3) + layout.parts.to_dense(layout.units, 0)[:3].T
    alone = data.features.to_dense(4, 0) @ table @ members
    alone = np.exp(alone) / np.exp(alone).sum(1, keepdims=True)
    slopes = [np.zeros(x.shape) for x in weights]
    for path, score in scores.items():
        chained = np.exp(score - log_z) - (path == GOLD)
        mixed = 0.7 * chained + 0.3 * (alone[range(4), path].prod() - (path == GOLD))
        for (part, at), count in used_weights(path, data, layout).items():
            slopes[part][at] += count * (chained if part else mixed)
    # Beside such squares, AdaGrad's step is the plain gradient.
    squares = Squares(np.full(4, 1e12, np.float32), *(np.full_like(x, 1e12) for x in weights[1:]))
    step = Pass(np.array([0]), 1e6, 1e6, tolerance=0)
    loss = kernels().sparse_adagrad(data, layout, moved, squares, step, 3, np.inf)
    assert loss == pytest.approx(log_z - scores[GOLD], abs=1e-4)
    for before, after, slope in zip(weights, moved, slopes, strict=True):
        np.testing.assert_allclose(before - after, slope, atol=1e-4)


@pytest.mark.parametrize("order", [1, 2])
def test_the_table_of_moves_scores_as_training_does(order):
    data, layout, weights = random_model(order)
    contexts, rows = SparseCRF(None, None, weights, layout=layout)._moves
    scorer = Scorer(layout.rows._replace(values=weights.states), layout.parts, layout.units)
    emissions = scorer.candidates(data.features, None, Pruning(3)).to_dense(3, 0)
    for path, expected in path_scores(data, layout, weights).items():
        walk = np.array([3, 3, *path, 3])
        at = walk[1:-1] if contexts is None else contexts[walk[:-2] * 4 + walk[1:-1]]
        found = emissions[range(4), path].sum() + rows[at, walk[2:]].sum()
        assert found == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("pruning", [Pruning(5), Pruning(40, 1.5), Pruning(3, 2.0)])
def test_candidates_are_the_best_allowed_labels(simd, pruning):
    rng = np.random.default_rng(0)
    parts, units = parts_of([f"{a}|b{b}" for a in "ABCDEFG" for b in range(5)])
    table = rng.normal(size=(20, units)) * (rng.random((20, units)) < rng.random((20, 1)) * 2)
    features, allowed = Sparse.from_dense(rng.random((30, 20)) < 0.3), rng.random((30, 35)) < 0.8
    scores = (
        features.to_dense(20, 0) @ table @ (np.eye(units, 35) + parts.to_dense(units, 0)[:35].T)
    )
    scores[~allowed] = -np.inf
    ranks = np.argsort(np.argsort(-scores, kind="stable"))
    scores[
        (ranks >= pruning.most) | (scores < scores.max(1, keepdims=True) - pruning.gap)
    ] = -np.inf
    found = Scorer(Sparse.from_dense(table), parts, units).candidates(features, allowed, pruning)
    np.testing.assert_allclose(found.to_dense(35, -np.inf), scores, atol=1e-4)


@pytest.fixture(scope="module")
def tagger():
    return CRF().fit(inflected(600))


def test_many_labels_make_it_sparse(tagger):
    assert tagger.info()["sparse"]
    assert not CRF().fit(toy_corpus()).info()["sparse"]
    assert not CRF(trainer="perceptron", epochs=1).fit(inflected(100)).info()["sparse"]
    with pytest.raises(FasttagError, match="cannot take the trainer lbfgs"):
        CRF(order=2, trainer="lbfgs").fit(toy_corpus())


def test_pruning_loses_next_to_nothing(tagger):
    test = inflected(100, seed=1)
    pruned, exact = (fasttag.evaluate(x, test).accuracy for x in (tagger, tagger.exact()))
    assert pruned > 0.93
    assert exact - pruned < 0.005


def test_constraints_reach_labels_that_pruning_would_drop(tagger):
    words, wanted = ["the-1", "dog-1"], ["V|Case=30", "P|Case=20"]
    assert tagger.tag(words, allowed=wanted) == wanted
    forbidden = [(None, label) for label in tagger.labels if label != wanted[0]]
    assert tagger.tag(words, forbidden=forbidden)[0] == wanted[0]
    assert tagger.marginals(words).sum(1) == pytest.approx(1, abs=1e-4)


def test_second_order_sees_two_labels_back():
    rows = [[first, "M", first.lower()] for first in "AB" * 50]
    corpus = Corpus.from_sentences([[row[0], "x", "y"] for row in rows], rows)
    first, second = (CRF(template="U%x[0,0]\nB", order=k).fit(corpus) for k in (1, 2))
    assert fasttag.evaluate(first, corpus).accuracy < 0.9
    assert fasttag.evaluate(second, corpus).accuracy == 1


def test_it_can_be_pruned_and_trained_on(tagger):
    test = inflected(100, seed=1)
    assert tagger.pruned(1500).info()["features"] == 1500
    assert fasttag.evaluate(tagger.pruned(1500), test).accuracy > 0.8
    assert fasttag.evaluate(CRF(epochs=1).fit(inflected(3), start=tagger), test).accuracy > 0.9


def test_a_killed_run_resumes(tmp_path):
    def stop(progress):
        if progress.epoch >= 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        CRF(order=2).fit(toy_corpus(), checkpoint=tmp_path / "state", progress=stop)
    resumed = CRF(order=2).fit(toy_corpus(), checkpoint=tmp_path / "state")
    assert resumed._to_file().to_bytes() == CRF(order=2).fit(toy_corpus())._to_file().to_bytes()


def test_the_command_fills_and_scores_both_fields(cli, tmp_path):
    batch = batch_of(inflected(300))
    fasttag.write(Corpus(batch.with_labels(batch.gold(), "upos+feats")), tmp_path / "a.conllu")
    cli("train", "a.conllu", "--label", "upos+feats", "--dev", "a.conllu", "--epochs", 3, "-o", "m")
    row = cli("tag", "-m", "m", "--to", "conllu", stdin="the-7 dog-7 runs-7 .-7").stdout.split("\t")
    assert (row[3], row[5]) == ("D", "Case=7")
    assert "feats alone" in cli("eval", "a.conllu", "-m", "m", "--exact").stdout
