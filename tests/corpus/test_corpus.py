import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fasttag import Corpus, FasttagError

sentences = st.lists(st.lists(st.text(st.characters(), max_size=20)))


@given(sentences, sentences, st.integers(-5, 5), st.integers(-5, 5))
def test_a_corpus_behaves_like_its_lists(first, second, start, stop):
    corpus = Corpus.from_sentences(first, first) + Corpus.from_sentences(second, second)
    assert corpus.words() == corpus.labels() == first + second
    assert corpus[start:stop].words() == (first + second)[start:stop]
    assert pickle.loads(pickle.dumps(corpus)).words() == first + second


def test_labels_must_match_the_tokens():
    with pytest.raises(FasttagError, match="sentence 1 has 2 tokens and 1 label"):
        Corpus.from_sentences([["a", "b"]], [["X"]])
    with pytest.raises(FasttagError, match="1 sentences, but labels for 2"):
        Corpus.from_sentences([["a"]], [["X"], ["Y"]])
