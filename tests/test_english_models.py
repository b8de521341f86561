"""The bundled English models."""

from functools import cache

import pytest

import fasttag
from fasttag import CRF, Corpus, FasttagError
from fasttag.loading import model_path
from fasttag.teaching.sentences import corpus_of
from scripts.english import gold
from scripts.english.noun_phrases import noun_phrases
from scripts.english.scores import scored_sets, three_types_by

load = cache(fasttag.load)
FLOORS = {
    ("upos", "EWT"): 0.963,
    ("upos", "EWT in lower case"): 0.95,
    ("upos", "travel guides (GUM)"): 0.955,
    ("xpos", "EWT"): 0.958,
    ("ner", "EWT"): 0.785,
    ("ner", "EWT in lower case"): 0.755,
    ("ner", "EWT in title case"): 0.75,
    ("ner", "politics (CrossNER)"): 0.8,
    ("ner", "YouTube comments (WNUT-17)"): 0.655,
}


def by_bundled_model(task, words):
    return load(f"en-{task}").tag_many(words)


def test_scores(corpora):
    sets = {(each.task, each.name): each for each in scored_sets("test")}
    scores = {name: sets[name].score(by_bundled_model) for name in FLOORS}
    assert {name: x for name, x in scores.items() if x < FLOORS[name]} == {}


def test_labels_are_those_of_the_treebank(corpora):
    assert {task: load(f"en-{task}").labels for task in gold.TASKS} == gold.label_sets()
    assert [load(f"en-{x}").info()["label_name"] for x in gold.TASKS] == ["upos", "xpos", None]
    assert load("en-ner").info()["scheme"] == "BIO"


def test_eighteen_types(corpora):
    types = "CARDINAL DATE EVENT FAC GPE LANGUAGE LAW LOC MONEY NORP ORDINAL ORG PERCENT PERSON"
    types += " PRODUCT QUANTITY TIME WORK_OF_ART"
    assert load("en-ner18").labels == [f"{x}-{y}" for x in "BI" for y in types.split()] + ["O"]
    sets = {each.name: each for each in scored_sets("test") if each.task == "ner"}
    assert sets["EWT"].score(three_types_by(load("en-ner18"))) > 0.75
    assert sets["politics (CrossNER)"].score(three_types_by(load("en-ner18"))) > 0.78


def test_noun_chunks(corpora):
    truth = corpus_of(noun_phrases("ewt", "test"), "chunks")
    assert fasttag.evaluate(load("en-chunks"), truth).f1 > 0.92


@pytest.mark.parametrize(("name", "town"), [("en", "LOC"), ("en-full", "GPE")])
def test_headlines_and_datelines(name, town):
    document = load(name)("Powell Warns Of Recession In Spain\n\nOSLO (Reuters) - Prices rose.")
    found = [(x.text, x.type[:3]) for x in document.entities]
    assert found == [("Powell", "PER"), ("Spain", town), ("OSLO", town), ("Reuters", "ORG")]


def test_size():
    assert sum(model_path(f"en-{task}").stat().st_size for task in gold.TASKS) < 30e6


def test_going_on_beats_starting_anew(corpora):
    sentences = gold.entities("sec-filings", "all")
    few, rest = (corpus_of(x, "ner") for x in (sentences[:200], sentences[200:]))
    adapted = CRF().fit(few, start=load("en-ner"))
    assert fasttag.evaluate(adapted, rest).f1 > fasttag.evaluate(CRF().fit(few), rest).f1


def test_they_are_trained_again_without_any_file():
    words, labels = ["Ada", "took", "aspirin"], ["B-PER", "O", "B-DRUG"]
    corpus = Corpus.from_sentences([words] * 30, [labels] * 30)
    assert fasttag.load("en-ner").fit(corpus).tag(words) == labels
    with pytest.warns(UserWarning, match="unlearn"):
        assert CRF(template="ner").fit(corpus, start=load("en-ner")).tag(words) == labels
    with pytest.raises(FasttagError, match="keeps its own vectors"):
        CRF(vectors="other.vec").fit(corpus, start=load("en-ner"))
