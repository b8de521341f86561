import pickle

import nltk

from fasttag.compat.nltk import Tagger
from tests.support.data import toy_sentences

WORDS, LABELS = toy_sentences()
TAGGED = [list(zip(*pair, strict=True)) for pair in zip(WORDS, LABELS, strict=True)]


def test_it_is_one_of_nltks_taggers():
    tagger = pickle.loads(pickle.dumps(Tagger.train(TAGGED)))
    assert isinstance(tagger, nltk.tag.TaggerI)
    assert tagger.tag(WORDS[0]) == TAGGED[0]
    assert tagger.accuracy(TAGGED) == 1


def test_it_serves_as_a_backoff():
    tagger = nltk.UnigramTagger(model={"dog": "PET"}, backoff=Tagger("en-xpos"))
    assert tagger.tag(["The", "dog", "said"]) == [
        ("The", "DT"),
        ("dog", "PET"),
        ("said", "VBD"),
    ]


def test_train_changes_the_tagger_itself():
    tagger = Tagger()
    tagger.train([[("cats", "ANIMAL"), ("run", "MOTION")]])
    assert tagger.tag(nltk.Text(["cats", "run"])) == [("cats", "ANIMAL"), ("run", "MOTION")]
    assert tagger.choose_tag(nltk.Text(["cats", "run"]), 1, None) == "MOTION"
