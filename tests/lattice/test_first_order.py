import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from fasttag import FasttagError, NoPathError, lattice
from tests.support import lattices as plain

WIDTHS = [1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 31, 32, 33, 45, 48, 49, 64, 65, 100, 129]


@pytest.mark.parametrize("forbidden", [0, 0.4])
@pytest.mark.parametrize(("tokens", "n"), [(0, 3), (1, 1), (1, 4), (2, 9), (5, 1), (5, 3), (4, 5)])
def test_equals_enumeration(simd, tokens, n, forbidden):
    rng = np.random.default_rng(n)
    for _ in range(5):
        shapes = [(tokens, n), (n, n), (n,), (n,)]
        scores = [plain.random_scores(rng, *shape, forbidden=forbidden) for shape in shapes]
        paths = plain.all_paths(*scores)
        path, score = lattice.viterbi(*scores)
        assert score == pytest.approx(max(paths.values()), abs=1e-5)
        assert paths[tuple(path)] == pytest.approx(score, abs=1e-9)
        log_z, marginals = lattice.forward_backward(*scores)
        expected_z, expected = plain.enumerated_marginals(paths, (tokens, n))
        assert log_z == pytest.approx(expected_z, abs=1e-4)
        assert_allclose(marginals, expected, atol=1e-5)
        assert not marginals[expected == 0].any()


def check_against_reference(emissions, transitions):
    path, score = lattice.viterbi(emissions, transitions)
    assert score == pytest.approx(plain.best_score(emissions, transitions), rel=1e-9, abs=1e-3)
    assert score == pytest.approx(plain.path_score(path, emissions, transitions), rel=1e-9)
    log_z, marginals = lattice.forward_backward(emissions, transitions)
    expected_z, expected = plain.forward_backward(emissions, transitions)
    assert log_z == pytest.approx(expected_z, rel=1e-6, abs=1e-4)
    assert_allclose(marginals, expected, atol=1e-4)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("n", WIDTHS)
def test_equals_the_reference_at_every_width(simd, n, dtype):
    rng = np.random.default_rng(n)
    emissions = plain.random_scores(rng, 40, n, forbidden=0.2).astype(dtype)
    check_against_reference(emissions, plain.random_scores(rng, n, n, forbidden=0.2))


def test_a_sentence_of_100000_tokens(simd):
    rng = np.random.default_rng(0)
    check_against_reference(plain.random_scores(rng, 100_000, 5), plain.random_scores(rng, 5, 5))


@pytest.mark.parametrize("scale", [30, 300, 1e6])
def test_scores_far_apart(simd, scale):
    rng = np.random.default_rng(1)
    emissions = plain.random_scores(rng, 50, 6, scale=scale, forbidden=0.2)
    check_against_reference(emissions, plain.random_scores(rng, 6, 6, scale=scale, forbidden=0.3))


def test_a_batch_equals_its_sentences_on_any_number_of_threads(simd):
    rng = np.random.default_rng(2)
    lengths = rng.integers(0, 30, 600)
    emissions, transitions = plain.random_scores(rng, lengths.sum(), 7), rng.normal(size=(7, 7))
    sentences = np.split(emissions, np.cumsum(lengths)[:-1])
    for kernel in (lattice.viterbi, lattice.forward_backward):
        alone = zip(*(kernel(sentence, transitions) for sentence in sentences), strict=True)
        expected = [np.concatenate([np.atleast_1d(each) for each in part]) for part in alone]
        for threads in (1, 3):
            found = kernel(emissions, transitions, lengths=lengths, threads=threads)
            assert_array_equal(found[0], expected[0])
            assert_array_equal(found[1], expected[1])


@pytest.mark.parametrize("n", [1, 3, 17])
def test_gradient_matches_finite_differences(simd, n):
    rng = np.random.default_rng(n)
    lengths, gold = [3, 0, 1, 4], rng.integers(0, n, 8)
    shapes = {"emissions": (8, n), "transitions": (n, n), "start": (n,), "end": (n,)}
    scores = {name: rng.normal(size=shape) for name, shape in shapes.items()}

    def loss(emissions, transitions, start, end):
        total = 0
        for rows in np.split(np.arange(8), [3, 4]):
            edged = emissions[rows]
            edged[0] += start
            edged[-1] += end
            total += plain.forward_backward(edged, transitions)[0]
            total -= plain.path_score(gold[rows], edged, transitions)
        return total

    found = lattice.crf_gradient(labels=gold, lengths=lengths, **scores)
    assert found.loss.sum() == pytest.approx(loss(**scores), abs=1e-4)
    for name, values in scores.items():
        for _ in range(5):
            nudge = rng.normal(0, 1e-5, values.shape)
            rise = loss(**scores | {name: values + nudge}) - loss(**scores | {name: values - nudge})
            assert 2 * (getattr(found, name) * nudge).sum() == pytest.approx(rise, abs=1e-9)


def test_strided_and_integer_arrays_are_converted():
    emissions, transitions = np.arange(24).reshape(3, 8) % 5, np.arange(16).reshape(4, 4) % 3
    path, score = lattice.viterbi(emissions[:, ::2], transitions.T)
    assert plain.all_paths(emissions[:, ::2], transitions.T)[tuple(path)] == score
    assert score == plain.best_score(emissions[:, ::2], transitions.T)


@pytest.mark.parametrize("kernel", [lattice.viterbi, lattice.forward_backward])
@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"emissions": np.zeros(4)}, FasttagError, r"emissions has shape \(4,\)"),
        ({"emissions": [[0, 1], [2]]}, FasttagError, "rows of different lengths"),
        ({"emissions": [["a", "b"]]}, TypeError, "must hold real numbers"),
        ({"emissions": [[0, 1], [np.nan, 0]]}, FasttagError, r"emissions\[1, 0\] is nan"),
        ({"emissions": [[0, np.inf]]}, FasttagError, r"emissions\[0, 1\] is inf"),
        ({"transitions": np.zeros((3, 3))}, FasttagError, r"must be \(2, 2\)"),
        ({"start": [0, np.nan]}, FasttagError, r"start\[1\] is nan"),
        ({"lengths": [1, 1]}, FasttagError, "add up to 2"),
        ({"lengths": [-1, 4]}, FasttagError, r"lengths\[0\] is -1"),
        ({"threads": 0}, FasttagError, "at least 1"),
        ({"transitions": np.full((2, 2), -np.inf), "lengths": [1, 2]}, NoPathError, "sentence 2"),
    ],
)
def test_bad_input_is_named(simd, kernel, changes, error, message):
    with pytest.raises(error, match=message):
        kernel(**{"emissions": np.zeros((3, 2)), "transitions": np.zeros((2, 2))} | changes)
