import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from fasttag import FasttagError, LimitError, NoPathError, lattice
from fasttag.lattice import Beam, Candidates
from tests.support import lattices as plain

EXACT = {
    1: (lattice.viterbi, lattice.forward_backward),
    2: (lattice.viterbi2, lattice.forward_backward2),
}


def as_candidates(emissions):
    """Each token's labels in descending order, which the kernels must not be given."""
    tokens, places = np.isfinite(emissions[:, ::-1]).nonzero()
    labels = emissions.shape[1] - 1 - places
    return Candidates(labels, emissions[tokens, labels], np.isfinite(emissions).sum(1))


def problem(seed, tokens, n, order, forbidden=0.3):
    rng = np.random.default_rng(seed)
    shapes = [(tokens, n), (n,) * (order + 1), (n,), (n,)]
    return [plain.random_scores(rng, *shape, forbidden=forbidden) for shape in shapes]


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize(("tokens", "n"), [(0, 2), (1, 3), (2, 5), (3, 9), (5, 1), (6, 3), (3, 17)])
@pytest.mark.parametrize("form", [np.asarray, as_candidates])
def test_equals_enumeration(simd, order, tokens, n, form):
    for seed in range(3):
        emissions, moves, start, end = problem(seed, tokens, n, order)
        paths, (best, both_ways) = plain.all_paths(emissions, moves, start, end), EXACT[order]
        given, edges = (form(emissions), moves), {"start": start, "end": end}
        for path, score in (best(*given, **edges), lattice.beam_search(*given, n * n, **edges)):
            assert [score, paths[tuple(path)]] == pytest.approx([max(paths.values())] * 2, abs=1e-4)
        log_z, marginals = both_ways(*given, **edges)
        expected_z, expected = plain.enumerated_marginals(paths, emissions.shape)
        assert log_z == pytest.approx(expected_z, abs=1e-4)
        assert_allclose(marginals, expected, atol=1e-5)
        assert not marginals[expected == 0].any()
        for count in (7, 10_000):
            found, scores = lattice.nbest(*given, count, **edges)
            assert_allclose(scores, list(paths.values())[:count], atol=1e-4)
            assert_allclose([paths[tuple(path)] for path in found], scores, atol=1e-4)
            assert len({tuple(path) for path in found}) == len(found)


def plain_beam(emissions, moves, keep):
    """The best score. `keep` takes the token's sorted scores and says how many stay."""
    order, states = moves.ndim - 1, {(): 0.0}
    for t, row in enumerate(emissions):
        reached = {}
        for history, score in states.items():
            for k, emission in enumerate(row):
                total = score + emission + (moves[history][k] if len(history) == order else 0)
                state = (*history, k)[-order:]
                reached[state] = max(reached.get(state, -np.inf), total)
        ranked = sorted(reached, key=reached.get, reverse=True)
        count = keep(np.array([reached[x] for x in ranked]), len(row) ** min(t + 1, order))
        states = {state: reached[state] for state in ranked[:count]}
    return max(states.values())


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize(
    ("beam", "keep"),
    [
        (1, lambda scores, states: 1),
        (Beam(width=3), lambda scores, states: 3),
        (Beam(fraction=0.25), lambda scores, states: states // 4),
        (Beam(threshold=0.1), lambda scores, states: (scores >= scores[0] + np.log(0.1)).sum()),
    ],
)
def test_each_pruning_rule_equals_the_reference(simd, order, beam, keep):
    emissions, moves, _, _ = problem(0, 60, 8, order, forbidden=0)
    path, score = lattice.beam_search(emissions, moves, beam)
    assert score == pytest.approx(plain_beam(emissions, moves, keep), abs=1e-3)
    assert score == pytest.approx(plain.path_score(path, emissions, moves), abs=1e-3)


@pytest.mark.parametrize(("tokens", "n"), [(20, 16), (20, 33), (9, 70), (100_000, 3)])
def test_all_second_order_decoders_agree_on_large_lattices(simd, tokens, n):
    emissions, moves, _, _ = problem(1, tokens, n, 2)
    best = emissions[0][:, None] + emissions[1]
    for row in emissions[2:]:
        best = (best[:, :, None] + moves).max(0) + row
    for path, score in [
        lattice.viterbi2(emissions, moves),
        lattice.viterbi2(as_candidates(emissions), moves),
        lattice.beam_search(emissions, moves, n * n),
    ]:
        found = [score, plain.path_score(path, emissions, moves)]
        assert found == pytest.approx([best.max()] * 2, rel=1e-6, abs=1e-3)
    assert_allclose(lattice.forward_backward2(emissions * 1e5, moves)[1].sum(1), 1, atol=1e-4)


def test_borders_score_every_token_and_the_end(simd):
    emissions, moves = problem(2, 4, 3, 2)[0], problem(2, 0, 4, 2, forbidden=0)[1]

    def score(path, emissions, moves):
        padded = [3, 3, *path, 3]
        return emissions[range(4), path].sum() + moves[padded[:-2], padded[1:-1], padded[2:]].sum()

    paths = plain.all_paths(emissions, moves, score=score)
    path, found = lattice.viterbi2(emissions, moves, borders=True)
    assert (tuple(path), pytest.approx(found, abs=1e-4)) == next(iter(paths.items()))


def test_batches_on_threads_equal_single_sentences(simd):
    lengths = np.random.default_rng(0).integers(0, 20, 500)
    emissions, moves, _, _ = problem(3, lengths.sum(), 4, 2)
    sentences = np.split(emissions, np.cumsum(lengths)[:-1])
    path, _ = lattice.viterbi2(emissions, moves, lengths=lengths, threads=3)
    assert_array_equal(
        path, np.concatenate([lattice.viterbi2(each, moves)[0] for each in sentences])
    )
    _, scores = lattice.nbest(emissions, moves, 3, lengths=lengths, threads=3)
    for row, sentence in zip(scores, sentences, strict=True):
        assert_allclose(row[row > -np.inf], lattice.nbest(sentence, moves, 3)[1])


def test_ties_do_not_blow_up_the_nbest_search():
    paths, _ = lattice.nbest(np.zeros((500, 6)), np.zeros((6, 6)), 50)
    assert len(np.unique(paths, axis=0)) == 50


def test_a_beam_that_loses_every_path_does_not_say_there_is_none():
    emissions, moves = [[1, 0], [-np.inf, 0]], [[0, -np.inf], [0, 0]]
    assert lattice.beam_search(emissions, moves, 1)[0].tolist() == [1, 1]


@pytest.mark.parametrize("kernel", EXACT[2])
def test_bad_input_is_named(kernel):
    moves = np.zeros((2, 2, 2))
    for emissions, transitions, error, message in [
        (Candidates([0], [0.0], [1, 0]), moves, NoPathError, "sentence 1"),
        (np.zeros((4, 2)), moves - np.inf, NoPathError, "sentence 1"),
        (Candidates([1, 1], [0, 0], [2]), moves, FasttagError, "token 0 lists label 1 twice"),
        (Candidates([2], [0], [1]), moves, FasttagError, r"labels\[0\] is 2"),
        ([[0, np.nan]], moves, FasttagError, "is nan"),
        ([[0, 0]], moves[0], FasttagError, r"must be \(2, 2, 2\)"),
        (np.zeros((3, 9000)), np.broadcast_to(0.0, (9000,) * 3), LimitError, "GB.*Use first order"),
    ]:
        with pytest.raises(error, match=message):
            kernel(emissions, transitions)


def test_a_sentence_with_no_path_is_named_among_its_neighbours(simd):
    emissions, moves, _, _ = problem(3, 18, 4, 2)
    emissions[8] = -np.inf
    with pytest.raises(NoPathError) as error:
        lattice.viterbi2(emissions, moves, lengths=[5, 1, 6, 6])
    assert error.value.sentence == 2
