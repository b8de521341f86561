"""ARPA files that other tools write, or read."""

import pytest

import fasttag
from tests.support.needs import imported

UNIGRAMS = {"<unk>": -2.5, "<s>": -99, "</s>": -1, "a": -0.5, "b\u3000c": -1.5, "\u3000": -2}


def arpa(unigrams):
    rows = "".join(f"{score}\t{word}\t-0.25\n" for word, score in unigrams.items())
    head = f"\\data\\\nngram 1={len(unigrams)}\nngram 2=1\n"
    return f"{head}\n\\1-grams:\n{rows}\n\\2-grams:\n-0.1\ta b\u3000c\n\n\\end\\\n"


@pytest.mark.parametrize("more", [{}, {"<UNK>": -3}])
def test_it_scores_as_kenlm(file, more):
    path = file(arpa(UNIGRAMS | more), "odd.arpa")
    words = ["a", "b\u3000c", "new", "\u3000", "a"]
    model = fasttag.load(path)
    assert model.score(words) == pytest.approx(
        imported("kenlm").Model(str(path)).score(" ".join(words))
    )
    model.save(path)
    assert fasttag.load(path).score(words) == pytest.approx(model.score(words))


@pytest.mark.parametrize("marker", ["<unk>", "<s>", "</s>"])
def test_a_missing_marker_is_assumed(file, marker):
    path = file(arpa({word: x for word, x in UNIGRAMS.items() if word != marker}), "odd.arpa")
    with pytest.warns(UserWarning, match=f"odd.arpa: the model has no {marker}, so"):
        model = fasttag.load(path)
    assert 1 < model.evaluate([["a", "new"]]).perplexity < 100
