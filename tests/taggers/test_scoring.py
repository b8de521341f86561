"""What every registered tagger with a lattice must do."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from fasttag import Beam, Corpus, FasttagError, NoPathError
from fasttag.taggers import CRF, TAGGERS, model
from fasttag.taggers.scoring import ScoringTagger
from tests.support.data import toy_corpus

WORDS = ["the", "fish", "runs", "blorf"]
CASES = {name: case for name, case in TAGGERS.items() if issubclass(case[0], ScoringTagger)}
CASES["crf with a hidden layer"] = (CRF, {"hidden": 24})
CASES["crf with pair features"] = (CRF, {"template": "U%x[0,0]\nB%x[0,0]"})


@pytest.fixture(scope="module", params=list(CASES))
def tagger(request):
    kind, options = CASES[request.param]
    return kind(**options).fit(toy_corpus())


@pytest.mark.parametrize(
    "limits",
    [{}, {"allowed": [None, "V", ["N", "V"], None]}, {"forbidden": [("N", "V"), ("P", None)]}],
)
def test_best_path_nbest_and_marginals_agree(simd, tagger, limits):
    ranked = tagger.nbest(WORDS, 10_000, **limits)
    assert (
        ranked[0][0]
        == tagger.tag(WORDS, **limits)
        == tagger.tag(WORDS, beam=Beam(fraction=1), **limits)
    )
    expected = np.zeros((len(WORDS), len(tagger.labels)))
    for labels, probability in ranked:
        expected[range(len(WORDS)), [tagger.labels.index(x) for x in labels]] += probability
        assert not set(pairwise([None, *labels, None])) & set(limits.get("forbidden", []))
        assert "allowed" not in limits or (labels[1] == "V" and labels[2] in "NV")
    assert expected.sum(1) == pytest.approx(1, abs=1e-4)
    assert tagger.marginals(WORDS, **limits) == pytest.approx(expected, abs=1e-4)


def test_a_word_can_be_given_a_label_that_it_never_had(tagger):
    assert tagger.tag(WORDS, allowed={0: "P"})[0] == "P"


def test_constraints_follow_their_sentences_across_batches(tagger, monkeypatch):
    monkeypatch.setattr(model, "BATCH_TOKENS", 9)
    labels = tagger.labels * 3
    tagged = tagger.tag_many([WORDS] * 15, allowed=({2: x} for x in labels), threads=2)
    assert [each[2] for each in tagged] == labels
    with pytest.raises(NoPathError, match="sentence 8"):
        tagger.tag_many(
            [WORDS] * 8, allowed=[None] * 7 + [{0: "D", 1: "N"}], forbidden=[("D", "N")]
        )


def test_bad_constraints_are_named(tagger):
    for limits, message in [
        ({"allowed": {0: "Q"}}, "no label 'Q'"),
        ({"allowed": ["D"]}, "expected 4 entries"),
        ({"allowed": {4: "D"}}, "position 4 is outside"),
        ({"allowed": {0: []}}, "no legal path"),
        ({"beam": 0}, "width is 0"),
    ]:
        with pytest.raises(FasttagError, match=message):
            tagger.tag(WORDS, **limits)


def test_fewer_paths_than_asked_for(tagger):
    small = replace(tagger)
    small.fit(Corpus.from_sentences([["a", "a"], ["a", "a"]], [["X", "Y"], ["Y", "X"]]))
    labels, probabilities = zip(*small.nbest(["a", "a"], 10), strict=True)
    assert sorted(map("".join, labels)) == ["XX", "XY", "YX", "YY"]
    assert sum(probabilities) == pytest.approx(1, abs=1e-5)
    assert small.nbest([], 3) == [([], 1)]
