"""One sentence or one short text a call gives what the bulk path gives."""

import copy
import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fasttag
from fasttag import CRF, HMM, MEMM, Baseline, Brill, Corpus, DecisionTree, Neural
from fasttag.files.saved import model_of
from fasttag.pipeline.single_text import SingleText
from fasttag.taggers import TAGGERS
from fasttag.tokenizing.tokenizer import words_of
from tests.support.data import WORDS, toy_corpus, toy_sentences

load = cache(fasttag.load)
TOKENS = [
    *(word for words in WORDS.values() for word in words),
    "Dog",
    "blorfs",
    "",
    "e\u0301lan",
    "上海",
    "\ud800",
]
TAGGER_MAKERS = {
    "hmm2": HMM,
    "hmm1": lambda: HMM(order=1),
    "smoothed": lambda: HMM(add_k=0.1, unknown="hapax"),
    "tree": DecisionTree,
    "baseline": lambda: Baseline(unknown="suffixes"),
    "brill": lambda: Brill(min_gain=1),
    "brill on a crf": lambda: Brill(initial=CRF(template="U%x[0,0]"), min_gain=1),
    "memm": MEMM,
    "exact memm": lambda: MEMM(beam=0),
    "neural": Neural,
    "sparse": lambda: CRF(sparse=True),
    "second order": lambda: CRF(order=2),
    "spans": HMM,
    "spans, crf": CRF,
    "spans, hidden": lambda: CRF(hidden=16),
    "spans, memm": MEMM,
    "spans, neural": Neural,
    "spans, sparse": lambda: CRF(sparse=True),
}


@cache
def trained(name):
    words, labels = toy_sentences(150)
    rng = np.random.default_rng(0)
    labels = [[x if rng.random() < 0.9 else "N" for x in row] for row in labels]
    if name.startswith("spans"):
        labels = [[{"N": "B-THING", "A": "B-KIND"}.get(x, "O") for x in row] for row in labels]
    return TAGGER_MAKERS[name]().fit(Corpus.from_sentences(words, labels))


@pytest.mark.parametrize("name", TAGGER_MAKERS)
@given(st.lists(st.sampled_from(TOKENS), min_size=1, max_size=12))
def test_a_sentence(name, words):
    tagger = trained(name)
    assert model_of(tagger).sentence_tagger.tag(words) == tagger.tag_many([words])[0]


@cache
def on_spans(kind, scheme):
    letters = {"BIO": "BIIB", "IO": "IIII", "BILOU": "BILU", "last": "BIIB"}[scheme]
    first, inner, last, only = (f"X-{x}" if scheme == "last" else f"{x}-X" for x in letters)
    words = [["a", "b", "c", "d"], ["d", "a", "d", "c"], ["b", "c", "d"]] * 5
    labels = [[first, inner, last, "O"], ["O", only, "O", "O"], [first, last, "O"]] * 5
    return kind().fit(Corpus.from_sentences(words, labels))


@pytest.mark.parametrize("scheme", ["BIO", "IO", "BILOU", "last"])
@pytest.mark.parametrize("kind", [CRF, Baseline, Brill])
@given(st.lists(st.sampled_from("abcde"), max_size=8))
def test_the_entities_of_a_sentence(kind, scheme, words):
    tagger = on_spans(kind, scheme)
    assert model_of(tagger).sentence_entities.spans(["d"]) == []
    assert tagger.tag(words) == tagger.tag_many([words])[0]
    assert tagger.entities(words) == tagger.entities_many([words])[0]


@given(st.lists(st.sampled_from("abcde"), max_size=8))
def test_the_place_of_the_letter_changes_no_probability(words):
    first, last = (on_spans(CRF, scheme).entities(words) for scheme in ("BIO", "last"))
    assert [x.probability for x in last] == pytest.approx([x.probability for x in first], abs=0.02)


RULES = """
word a = X Y Z
word b = Y Z
word c = Z
*: remove X if -1 only Z
"b": select Z if right "c" and not left Y else remove Z
*: select Y if +2 EDGE
*: remove Y if anywhere "d"
"""


@given(st.lists(st.sampled_from("aAbcd"), min_size=1, max_size=7))
def test_constraint_rules(words):
    rules = fasttag.ConstraintRules.from_rules(RULES)
    assert model_of(rules).sentence_tagger.tag(words) == rules.tag_many([words])[0]


@cache
def recognizer():
    return fasttag.Recognizer.from_rules(
        lists={"PER": ["Ada King", "King May"], "ORG": ["Ada", "King May 5"]},
        patterns={"CODE": r"/\d/+ king?"},
        ready=["DATE", "MONEY"],
    )


@settings(max_examples=300)
@given(st.lists(st.sampled_from(["Ada", "King", "king", "May", "5", "2020", "$", ","]), max_size=8))
def test_a_recognizer(words):
    assert model_of(recognizer()).sentence_tagger.tag(["Ada", "King"]) == ["B-PER", "I-PER"]
    assert recognizer().tag(words) == recognizer().tag_many([words])[0]
    assert recognizer().entities(words) == recognizer().entities_many([words])[0]


COLUMNS = "U0:%x[0,0]\nU1:%x[0,1]\nU2:%x[-1,1]/%suffix[0,0,1]\nB\n"
COLUMN_TAGGERS = {
    "linear": lambda: CRF(template=COLUMNS),
    "hidden": lambda: CRF(template=COLUMNS, hidden=8),
    "sparse": lambda: CRF(template=COLUMNS, sparse=True),
    "memm": lambda: MEMM(template=COLUMNS),
    "neural": lambda: Neural(template=COLUMNS, min_count=1),
    "lists": lambda: CRF(template=COLUMNS + "U3:%found[0]\n", recognizer=letter_names()),
    "hidden, lists": lambda: CRF(template=COLUMNS, recognizer=letter_names(), hidden=8),
}


def letter_names():
    return fasttag.Recognizer.from_rules(lists={"X": ["a b", "c"]}, mentions=False)


@cache
def on_columns(name):
    rng = np.random.default_rng(0)
    tokens = [
        [(str(rng.choice([*"abc"])), str(rng.choice([*"pq"]))) for _ in range(5)] for _ in range(80)
    ]
    labels = [[word + kind for word, kind in row] for row in tokens]
    return COLUMN_TAGGERS[name]().fit(Corpus.from_sentences(tokens, labels))


@pytest.mark.parametrize("name", COLUMN_TAGGERS)
@given(
    st.lists(
        st.tuples(st.sampled_from(["a", "b", "c", "", "a\x1fq"]), st.sampled_from("pqr")),
        min_size=1,
    )
)
def test_tokens_of_several_columns(name, tokens):
    tagger = on_columns(name)
    expected = tagger.tag_many([tokens])[0]
    assert tagger.tag(tokens) == expected
    assert model_of(tagger).sentence_tagger.tag(tokens) == expected or "\\x1f" in repr(tokens)


def test_given_features():
    def features(words):
        return [
            {"w": word, "size": len(word) / 3, "new": [word + "?"] * (t > 6)}
            for t, word in enumerate(words)
        ]

    words, labels = toy_sentences(50)
    tagger = CRF().fit(Corpus.from_features(map(features, words), labels))
    sentences = [*map(features, toy_sentences(30, 1)[0]), [{}], [["unknown"], {}]]
    assert list(map(model_of(tagger).sentence_tagger.tag, sentences)) == tagger.tag_many(sentences)
    with pytest.raises(TypeError, match="sentence 1, token 2"):
        tagger.tag([{}, {"w": None}])


@pytest.mark.parametrize("name", ["hmm2", "brill"])
def test_threads_share_a_tagger(name):
    sentences = [
        [f"e\u0301{word}{k}" for word in words] + words
        for k, words in enumerate(toy_sentences(2000)[0])
    ]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(trained(name).tag, sentences)) == trained(name).tag_many(sentences)


def facts(document):
    tokens = [(*token, token.lemma, token.feats) for token in document]
    return document.text, len(document), tokens, document.sentences, document.entities


PIECES = [
    "Dr. Li",
    "flew to",
    "New York",
    "Acme Inc.",
    "isn't",
    *".! \n\n。”",
    "- ",
    "e\u0301",
    "李明",
    "去了",
    "上海",
    "學習",
    "3.5%",
    "a@b.cn",
]


@pytest.mark.parametrize("name", ["en", "zh", "zh-open"])
@settings(max_examples=150)
@given(st.lists(st.sampled_from(PIECES), max_size=12), st.sampled_from(["", " "]))
def test_a_text(name, pieces, gap):
    text = gap.join(pieces)
    document = load(name)(text)
    may_need_batch = "\n" in text or ("\u0301" in text and name != "en")
    assert isinstance(document._lists, SingleText) or may_need_batch
    assert facts(document) == facts(next(load(name).pipe([text])))


def test_a_short_document_can_be_copied():
    document = load("en")("Dr. Li flew to Chicago. Cats ran.")
    assert (
        facts(pickle.loads(pickle.dumps(document))) == facts(copy.copy(document)) == facts(document)
    )


def test_a_pipeline_notices_changes():
    pipeline = fasttag.Pipeline(taggers={"toy": HMM().fit(toy_corpus())})
    before = pipeline("the dog")
    pipeline.taggers["toy"].fit(Corpus.from_sentences([["the", "dog"]], [["x", "y"]]))
    assert ([x.tag for x in before], [x.tag for x in pipeline("the dog")]) == (
        ["D", "N"],
        ["x", "y"],
    )
    pipeline.tokenizer = fasttag.Tokenizer(line_breaks=True)
    assert len(pipeline("the\ndog").sentences) == 2


@cache
def word_graph(search):
    words = [["李明", "去", "了", "上海"], ["去了", "上", "海学"], ["学习", "3.5%", "明去了"]]
    return fasttag.WordGraphSegmenter(search=search).fit(Corpus.from_sentences(words))


@pytest.mark.filterwarnings("ignore:the text is too small")
@settings(max_examples=300)
@given(
    st.lists(st.sampled_from([*"李明去了上海学习 好a", "3.5%", "http://a.cn/"]), max_size=9).map(
        "".join
    )
)
def test_a_word_graph(text):
    segmenter = word_graph("viterbi")
    assert model_of(segmenter).line_cutter.cut_one(text) == words_of([text], segmenter._tokens)[0]


@cache
def with_dictionary():
    segmenter = fasttag.load("zh-seg")
    for word in ["明去", "去了上", "了上海学", "海", "5%去", "上 海"]:
        segmenter.add_word(word)
    segmenter.add_word("李明", 0)
    segmenter.add_pattern("学习+$")
    return segmenter


@settings(max_examples=400)
@given(
    st.lists(
        st.sampled_from([*"李明去了上海学习 ", "去了上海", "3.5%", "http://a.cn/"]), max_size=9
    ).map("".join)
)
def test_a_user_dictionary(text):
    assert with_dictionary().cut(text) == with_dictionary().cut_many([text])[0]


@pytest.mark.parametrize("name", [*TAGGERS, "lbfgs", "ngrams"])
def test_numpy_numbers_are_options_like_any_other(name):
    others = {
        "lbfgs": (CRF, {"trainer": "lbfgs", "l1": 0.25, "epochs": 5}),
        "ngrams": (fasttag.LanguageModel, {"smoothing": "add-k", "k": 0.5}),
    }
    kind, given = (TAGGERS | others)[name]
    usual = kind(**given)
    values = {field.name: getattr(usual, field.name) for field in fields(usual)}
    as_numpy = {
        key: np.array(x)[()] if isinstance(x, int | float) else x for key, x in values.items()
    }
    assert pickle.dumps(kind(**as_numpy).fit(toy_corpus(30))) == pickle.dumps(
        usual.fit(toy_corpus(30))
    )


def test_training_says_how_many_labels_it_rewrote():
    labels = [["B-X", "O", "I-X"], ["B-X", "B-X", "I-Y"], ["B-Y", "O", "B-X"]]
    with pytest.warns(UserWarning, match="rewrote 2 labels .* BIO.* sentence 1, token 3"):
        HMM().fit(Corpus.from_sentences([list("abc")] * 3, labels))
