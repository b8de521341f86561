import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fasttag.teaching.decoding import Decoder
from fasttag.teaching.windows import windows_of


@pytest.mark.parametrize(
    ("names", "best"),
    [
        ("O B-X I-X", "B-X I-X O B-X"),
        ("O B-X I-X", "I-X I-X O I-X"),
        ("O I-X", "I-X I-X O I-X"),
        ("O X", "X X O X"),
        ("O B-X I-X E-X S-X", "B-X E-X O S-X"),
        ("O X-B X-I", "X-B X-I O X-B"),
    ],
)
def test_every_scheme_gives_bio(names, best):
    scores = 9.0 * (np.array(best.split())[:, None] == names.split())
    assert Decoder(names.split()).labels(scores, [4]) == [["B-X", "I-X", "O", "B-X"]]


def test_a_span_keeps_one_type():
    probabilities = [[0.01, 0.97, 0.01, 0.005, 0.005], [0.01, 0.01, 0.4, 0.01, 0.57]]
    decoder = Decoder(["O", "B-X", "I-X", "B-Y", "I-Y"])
    assert decoder.labels(np.log(probabilities), [2]) == [["B-X", "I-X"]]


def test_tags_are_the_best_of_each_token():
    assert Decoder(["VERB", "NOUN"]).labels(np.eye(2), [1, 1]) == [["VERB"], ["NOUN"]]


@given(st.lists(st.integers(1, 12), min_size=1, max_size=200), st.integers(16, 80))
def test_each_word_is_labelled_once_and_with_context(sizes, size):
    words = [[number] * count for number, count in enumerate(sizes)]
    windows = list(windows_of(0, words, size))
    assert [k for window in windows for k in window.words] == list(range(len(words)))
    for window in windows:
        assert len(window.pieces) <= size
        for word, place in zip(window.words, window.places, strict=True):
            assert window.pieces[place] == word
            assert place >= min(size // 8, sum(sizes[:word]))
            assert len(window.pieces) - place >= min(size // 8, sum(sizes[word:]))
