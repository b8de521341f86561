import copy

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from fasttag import CRF, Corpus, FormatError
from fasttag.corpus.sentences import from_sentences
from fasttag.features import scoring
from fasttag.features.extractor import Extractor
from fasttag.features.template import Template, built_in_templates, template_text
from tests.support import templates as plain
from tests.support.data import toy_sentences

LINES = [
    "U",
    "U0:%x[0,0]",
    "U:%x[-8,0]%x[3,1]",
    "U:%x[1,1]/%lower[1,1]/%word[-1,0]!",
    "Ué %shape[2,0] %class[2,0]",
    "U%prefix[0,0,2]|%suffix[-1,1,3]",
    "U%suffix[-2,1,1]",
]
tokens = st.tuples(st.text(max_size=6), st.text("aBé1.北e\u0301’５", max_size=4))
texts = st.lists(st.lists(tokens, min_size=1, max_size=5), min_size=1, max_size=4)


def learned(template, words, labels=None):
    extractor = Extractor(Template.parse(template))
    corpus = from_sentences(words, labels or [["X"] * len(s) for s in words])
    corpus = corpus.with_labels(corpus.gold().sorted(), None)
    return extractor, corpus, extractor.learn(corpus)


def names(features, index):
    return [[index[k] for k in ids] for ids in np.split(features.ids, features.starts[1:-1])]


@given(texts)
def test_features_are_the_expanded_strings(sentences):
    extractor, _, (features, *_) = learned("\n".join(LINES), sentences)
    expected = [[plain.expand(x, s, t) for x in LINES] for s in sentences for t in range(len(s))]
    assert names(features, extractor.states) == expected
    assert len(extractor.states) == len({name for row in expected for name in row})


@given(texts, texts)
def test_folded_scores_are_the_sums_of_the_known_features(training, sentences):
    extractor, _, _ = learned("\n".join(LINES), training)
    weights = np.random.default_rng(0).normal(size=(len(extractor.states), 3)).astype(np.float32)
    rows = dict(zip(extractor.states, weights, strict=True))
    expected = [
        sum(rows.get(plain.expand(line, s, t), 0) for line in LINES)
        for s in sentences + training
        for t in range(len(s))
    ]
    scorer, corpus = extractor.scorer(weights), from_sentences(sentences + training)
    list(scorer(from_sentences(training[::-1])))
    assert_allclose(np.concatenate([x for _, x in scorer(corpus)]), expected, atol=1e-5)


def test_a_full_cache_starts_anew_and_changes_nothing(monkeypatch):
    words, labels = toy_sentences()
    tagger = CRF().fit(Corpus.from_sentences(words, labels))
    new = [[*row, f"é{k}", f"x{k % 7}"] for k, row in enumerate(words)]
    expected = [tagger.marginals(row).argmax(1).tolist() for row in new], tagger.tag_many(new)
    monkeypatch.setattr(scoring, "_BYTES_PER_CACHE", 1)
    small = copy.copy(tagger)
    assert [small.marginals(row).argmax(1).tolist() for row in new] == expected[0]
    assert small.tag_many(new) == [small.tag(row) for row in new] == expected[1]


def test_the_lexicon_is_what_the_corpus_says():
    words, labels = toy_sentences()
    line = "U%tags[0,0] %likeliest[1,0]"
    extractor, _, _ = learned(line, words, labels)
    new = ["The", "fish", "runs", "blorf", "FISH", "."]
    expansion = extractor.expansion(corpus := from_sentences([new]))
    found = expansion.features(
        extractor.plan.state_lines, extractor.states, corpus.offsets, grow=True
    )
    sentence, lexicon = [(word,) for word in new], plain.lexicon(words, labels)
    assert names(found, extractor.states) == [
        [plain.expand(line, sentence, t, lexicon)] for t in range(6)
    ]


def test_training_does_not_see_a_words_own_label_in_the_lexicon():
    words, labels = toy_sentences()
    words[0][0] = "unique"
    extractor, _, (features, *_) = learned("U%tags[0,0]", words, labels)
    assert names(features, extractor.states)[0] == ["U"]


def test_caps_counts_capitals_inside_sentences_only():
    extractor, corpus, _ = learned("U%caps[0,0]", [["The", "Nile", "may", "May", "the"]])
    found = names(extractor.features(corpus)[0], extractor.states)
    assert found == [["U0"], ["U4"], ["U2"], ["U2"], ["U0"]]


def test_weights_of_the_worked_example():
    rows = [("北", "N"), ("京", "N"), ("欢", "V"), ("迎", "V"), ("你", "N")]
    extractor, _, _ = learned("U01:%x[0,0]\nB01:%x[0,0]", [rows], [list("BEBME")])
    assert (3 * len(extractor.states), 9 * len(extractor.pairs)) == (15, 36)


def test_windows_of_the_worked_example():
    lines = ["%x[-2,0]", "%x[-2,0]/%x[-1,0]/%x[0,0]", "%x[-1,0]/%x[0,0]/%x[1,0]", "%x[0,0]/%x[1,0]"]
    extractor, _, (features, *_) = learned(
        "\n".join(f"U{x}" for x in lines), [[*"小明今天穿了一件红色上衣"]]
    )
    assert names(features, extractor.states)[2] == ["U小", "U小/明/今", "U明/今/天", "U今/天"]


@pytest.mark.parametrize(
    ("template", "message"),
    [
        ("U1:%x[0,1]", "template line 1: column 1 is the label"),
        ("# note\n\nU%x[0,5]", "line 3: column 5 does not exist"),
        ("U%x[9,0]", "rows go from -8 to 8"),
        ("U%x[0]", r"expected %x\[row,column\]"),
        ("U%x[0,0", "expected %x"),
        ("U%suffix[0,0]", "row,column,length"),
        ("U%stem[0,0]", "%stem is no macro"),
        ("X%x[0,0]", "expected U, B or #"),
        ("# nothing", "no U or B line"),
    ],
)
def test_a_bad_template_is_named(template, message):
    with pytest.raises(FormatError, match=message):
        learned(template, [["a"]])


@pytest.mark.parametrize("name", sorted(set(built_in_templates()) - {"seg", "seg-lists"}))
def test_built_in_templates_ignore_how_characters_are_composed(name):
    spellings = [["café", "it's", '"', "15"], ["cafe\u0301", "it’s", "“", "１５"]]
    extractor, _, _ = learned(template_text(name), [[(word, "X") for word in spellings[0]]])
    one, other = (from_sentences([[(word, "X") for word in words]]) for words in spellings)
    assert extractor.features(one)[0].ids.tolist() == extractor.features(other)[0].ids.tolist()
