import numpy as np
import pytest

import fasttag
from fasttag.helpers.sparse import Sparse
from fasttag.optim.problem import TrainingSet, Weights
from fasttag.taggers.neural.network import gradient


def test_the_gradient_matches_finite_differences(simd):
    rng = np.random.default_rng(3)
    features = Sparse.from_dense(rng.random((7, 6)) < 0.6)
    data = TrainingSet(np.array([0, 3, 7]), rng.integers(3, size=7, dtype=np.int32), features)
    floats = (rng.normal(size=shape).astype(np.float32) for shape in [(6, 4), (5, 3)])
    weights = Weights(*floats, rng.normal(size=(3, 3)))
    scales = (rng.random((7, 4)) < 0.8) / np.float32(0.8)
    found = gradient(data, weights, scales)
    assert found.rows.tolist() == list(range(6))
    for array, slope in zip(weights, found[2:], strict=True):
        for at in np.ndindex(array.shape):
            losses, saved = [], array[at]
            for step in (2e-3, -2e-3):
                array[at] = saved + step
                losses.append(gradient(data, weights, scales).loss)
            array[at] = saved
            assert (losses[0] - losses[1]) / 4e-3 == pytest.approx(slope[at], abs=5e-3)


def test_it_learns_what_no_linear_model_can():
    pairs = [(a, b) for a in "01" for b in "01"] * 200
    corpus = fasttag.Corpus.from_sentences([[x] for x in pairs], [[str(a == b)] for a, b in pairs])
    options = {"template": "Ua%x[0,0]\nUb%x[0,1]", "dropout": 0, "epochs": 40}
    assert fasttag.evaluate(fasttag.CRF(**options).fit(corpus), corpus).accuracy <= 0.75
    assert fasttag.evaluate(fasttag.Neural(**options).fit(corpus), corpus).accuracy == 1
