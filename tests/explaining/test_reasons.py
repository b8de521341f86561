import json
import math

import pytest

import fasttag
from fasttag.taggers import TAGGERS
from fasttag.taggers.scoring import ScoringTagger
from tests.support.data import toy_corpus

WORDS = ["the", "fish", "runs", "blorf"]
KINDS = TAGGERS | {"crf2": (fasttag.CRF, {"order": 2}), "hidden": (fasttag.CRF, {"hidden": 24})}


@pytest.mark.parametrize("name", KINDS)
def test_the_reasons_add_up_to_the_ratio_of_the_labellings(name):
    tagger = KINDS[name][0](**KINDS[name][1]).fit(toy_corpus())
    choices = fasttag.explain(tagger, WORDS).choices
    assert [x.label for x in choices] == tagger.tag(WORDS)
    if not isinstance(tagger, ScoringTagger):
        assert all(x.steps for x in choices)
        return
    ranked = tagger.nbest(WORDS, 5**4)
    rivalled = [(t, x) for t, x in enumerate(choices) if x.reasons]
    assert rivalled
    for t, choice in rivalled:
        other = next(share for labels, share in ranked if labels[t] == choice.rival)
        assert sum(choice.reasons.values()) == pytest.approx(
            math.log(ranked[0][1] / other), abs=0.01
        )


def test_features_carry_all_that_the_moves_do_not():
    tagger = fasttag.CRF(template="U0:%x[0,0]\nU1:%x[-1,0]\n").fit(toy_corpus())
    reasons = fasttag.explain(tagger, WORDS).choices[1].reasons
    assert reasons.pop("the labels around it") == pytest.approx(0, abs=1e-4)
    assert set(reasons) == {"U0:fish", "U1:the"}


def test_the_command(cli):
    said = cli("explain", "Dr. Li flew to Chicago.", "--word", "flew").stdout
    assert said.startswith("flew/VERB  VERB ")
    assert "\x1b" not in said
    (choices,) = json.loads(cli("explain", "--json", stdin="他去了上海。").stdout)
    assert choices[-2]["label"] == "ns"
    assert "no token 'x'" in cli("explain", "Go.", "--word", "x", status=1).stderr
    assert "LOC</small>" in cli("explain", "他去了上海。", "--html", "-").stdout
