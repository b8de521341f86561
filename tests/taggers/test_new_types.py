"""Going on from a model, with types that it does not know."""

from functools import cache
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fasttag
from fasttag import CRF, Corpus, FasttagError
from fasttag.taggers.crf.model import bioes_states
from fasttag.taggers.crf.problem import in_states
from fasttag.taggers.training import prepared

load = cache(fasttag.load)
ROWS = [
    ([*who.split(), "caught", *illness.split(), "in", place, "."], len(who.split()), illness)
    for who in ("Ann Lee", "He", "Maria")
    for illness in ("flu", "yellow fever", "measles", "malaria")
    for place in ("Paris", "May")
]
WORDS = [words for words, _, _ in ROWS]
LABELS = [["O"] * (n + 1) + ["B-ILL"] + ["I-ILL"] * x.count(" ") + ["O"] * 3 for _, n, x in ROWS]
CORPUS = Corpus.from_sentences(WORDS, LABELS)
NEW = ["Tom", "Berg", "of", "Siemens", "caught", "yellow", "fever", "in", "Chicago", "."]


def types(tagger):
    return [(x.type, x.text) for x in tagger.entities(NEW)]


def test_without_the_flag_it_warns_of_the_old_types():
    with pytest.warns(UserWarning, match="no LOC and no ORG and no PER.*--add-types"):
        tagger = CRF().fit(CORPUS, start=load("en-ner"))
    assert ("ILL", "yellow fever") in types(tagger)


def test_added_types_join_the_old_ones(run):
    fasttag.write(CORPUS, "few.tsv")
    flags = ["--start", "en-ner", "--add-types", "--dev", "few.tsv", "--epochs", 3]
    assert "unlearn" not in run("train", "few.tsv", *flags, "-o", "both").notes
    expected = [
        ("PER", "Tom Berg"),
        ("ORG", "Siemens"),
        ("ILL", "yellow fever"),
        ("LOC", "Chicago"),
    ]
    assert types(fasttag.load("both")) == expected


def test_a_linear_model_keeps_its_types_too():
    places = [["B-LOC" if word == "Paris" else "O" for word in words] for words in WORDS]
    start = CRF().fit(Corpus.from_sentences(WORDS, places))
    both = CRF(epochs=2).fit(CORPUS, start=start, add_types=True, weights=np.ones(len(WORDS)))
    assert both.tag(WORDS[0]) == ["O", "O", "O", "B-ILL", "O", "B-LOC", "O"]


def test_adding_types_needs_a_model_of_spans():
    with pytest.raises(FasttagError, match="a model to start from"):
        CRF().fit(CORPUS, add_types=True)
    with pytest.raises(FasttagError, match="both mark spans"):
        CRF().fit(CORPUS, start=load("en-upos"), add_types=True)


@pytest.mark.filterwarnings("ignore:the corpus has no")
@pytest.mark.parametrize("add_types", [False, True])
def test_partial_labels_go_on_from_a_model(add_types):
    labels = [[None, *each[1:-2], {"O", "B-LOC"}, "O"] for each in LABELS]
    tagger = CRF(epochs=2 if add_types else None)
    tagger.fit(Corpus.from_sentences(WORDS, labels), start=load("en-ner"), add_types=add_types)
    assert ("ILL", "yellow fever") in types(tagger)


BIO = ["B-X", "I-X", "O"]


@given(st.lists(st.sets(st.sampled_from(BIO), min_size=1), min_size=1, max_size=5))
def test_the_finer_labels_allow_the_same_spans(sets):
    corpus = Corpus.from_sentences([["a"] * len(sets), ["a"]], [sets, [None]])
    training = prepared(CRF(), corpus, more_labels=BIO)
    states = bioes_states(training.schema.labels)
    finer = in_states(training, states)
    choices = [
        {states.names[k]} if k >= 0 else set(np.array([*states.names])[finer.label_sets[~k]])
        for k in finer.batch.gold().ids[: len(sets)]
    ]
    for labels in product(*sets):
        ends = [after != "I-X" for after in [*labels[1:], "O"]]
        last = {"B-X": "S-X", "I-X": "E-X", "O": "O"}
        spelled = [last[x] if is_end else x for x, is_end in zip(labels, ends, strict=True)]
        if "O I-X" not in " ".join(labels):
            assert all(x in own for x, own in zip(spelled, choices, strict=True))
    for own, allowed in zip(choices, sets, strict=True):
        assert {x.replace("S-", "B-").replace("E-", "I-") for x in own} <= allowed


def test_on_diseases(corpora):
    folder = corpora / "own-types" / "ncbi-disease"
    train, dev = (fasttag.read(folder / f"{part}.tsv.gz") for part in ("train", "dev"))
    few = Corpus.from_sentences(train.words()[::18], train.labels()[::18])
    with pytest.warns(UserWarning, match="unlearn"):
        started = CRF().fit(few, start=load("en-ner"))
    assert fasttag.evaluate(started, dev).f1 > fasttag.evaluate(CRF().fit(few), dev).f1 + 0.02
