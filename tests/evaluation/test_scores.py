import pytest

import fasttag
from fasttag import Corpus, FasttagError


def labelled(words, labels):
    return Corpus.from_sentences([words.split()], [list(labels)])


def test_accuracy_and_confusions():
    scores = fasttag.compare(labelled("a b c d e", "XXYYZ"), labelled("a b c d e", "XWXXZ"))
    assert (scores.tokens, scores.accuracy, scores.unknown_accuracy) == (5, 0.4, None)
    assert list(scores.confusions.items()) == [(("Y", "X"), 2), (("X", "W"), 1)]


def test_known_and_unknown_words_are_scored_apart(toy_model):
    scores = fasttag.evaluate(fasttag.load(toy_model), labelled("the blorf sees .", "DQVP"))
    assert (scores.known_accuracy, scores.unknown_accuracy, scores.unknown_tokens) == (1, 0, 1)


def test_different_texts_are_refused_at_the_first_difference():
    with pytest.raises(FasttagError, match=r"sentence 1, token 2: the gold word is 'b'.* 'x'"):
        fasttag.compare(labelled("a b c", "XXX"), labelled("a x y", "XXX"))
    with pytest.raises(FasttagError, match="has 2 tokens, but the predicted one has 1"):
        fasttag.compare(labelled("a b", "XX"), labelled("a", "X"))
