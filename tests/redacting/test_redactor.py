import pickle
import re
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fasttag
from benchmarks.redaction import names_hidden, own_masker
from fasttag import FasttagError, Recognizer, Redactor
from scripts.english import gold

redactor = cache(Redactor)
PIECES = [
    "Ana Silva",
    "Silva",
    "said",
    "a@b.org",
    "212-555-0147",
    "李明",
    "<b>",
    "\n",
    "\r\n> ",
    "-\n",
]
PIECES += [
    " ",
    " ",
    ".",
    "😀",
    "\u200b",
    "&amp;",
    "#TomLee",
    "\ud800",
    "e\u0301",
    "<a title='Bo Li'>",
]


@given(st.lists(st.lists(st.sampled_from(PIECES)).map("".join), max_size=3), st.booleans())
@settings(max_examples=60)
@pytest.mark.filterwarnings("ignore:some text")
def test_nothing_outside_the_spans_changes(texts, html):
    masked, typed = (list(redactor(replace=x).pipe(texts, html=html)) for x in ("mask", "type"))
    assert masked == [redactor(replace="mask")(text, html=html) for text in texts]
    for text, with_masks, with_types in zip(texts, masked, typed, strict=True):
        assert all(new in (old, "█") for old, new in zip(text, with_masks, strict=True))
        assert re.split("█+", with_masks) == re.split(r"(?:\[[A-Z]+\])+", with_types)


def test_tokens_are_hidden_by_their_probability():
    words = ["Ask", "Rowan", "or", "Chase", "about", "Paris", "and", "Dell", "."]
    tagger = fasttag.load("en-ner")
    chances = tagger.marginals(words)[:, [x.endswith("PER") for x in tagger.labels]].sum(1)
    results = set()
    for threshold in (0.001, 0.1, 0.99):
        masked = Redactor(tagger, threshold=threshold, replace="mask")(" ".join(words))
        starts = [found.start() for found in re.finditer(r"\S+", " ".join(words))]
        assert [masked[start] == "█" for start in starts] == list(chances > threshold)
        results.add(masked)
    assert len(results) == 3


def test_other_mentions_are_hidden_in_their_own_text_only():
    town = "We flew to Sydney."
    together, apart = redactor().pipe([f"{town} Mr. Sydney met us. SYDNEY is calm.", town])
    assert (together, apart) == ("We flew to [PER]. Mr. [PER] met us. [PER] is calm.", town)
    assert redactor()("Will Smith said that he will come.") == "[PER] said that he will come."


def test_one_person_has_one_number():
    text = "Silva called. Ana Silva met Tom Lee. Lee wrote to A@b.org, a@b.org and c@b.org."
    assert redactor(replace="number")(text) == (
        "[PER 1] called. [PER 1] met [PER 2]. [PER 2] wrote to [EMAIL 1], [EMAIL 1] and [EMAIL 2]."
    )


def test_chinese_gets_its_own_model():
    texts = ["李明的电话是13812345678。", "Ana Silva left."]
    assert list(redactor().pipe(texts)) == ["[PER]的电话是[PHONE]。", "[PER] left."]
    rules = Recognizer.from_rules(lists={"TOWN": ["上海"]})
    assert Redactor("zh", add=[rules])("李明去了上海。") == "[PER]去了[TOWN]。"


def test_types_models_and_lists():
    text = "Ana Silva of Zentrix Ltd paid $5 in Oslo on May 3, 2021."
    assert (
        Redactor(types=["LOC", "DATE"])(text)
        == "Ana Silva of Zentrix Ltd paid $5 in [LOC] on [DATE]."
    )
    assert Redactor("en-full", types="PER,money")(text).startswith(
        "[PERSON] of Zentrix Ltd paid [MONEY]"
    )
    rules = Recognizer.from_rules(lists={"CLIENT": ["Zentrix"]})
    twin = pickle.loads(pickle.dumps(Redactor(types=["EMAIL"], add=[rules])))
    assert twin(text) == text.replace("Zentrix", "[CLIENT]")


def test_html_keeps_its_tags():
    page = '<p title="Bo Lind">Ana <b>Silva</b>, ana&#64;x.org</p><!-- by Tom Lee -->'
    assert (
        redactor()(page, html=True)
        == '<p title="[PER]">[PER] <b>[PER]</b>, [EMAIL]</p><!-- by [PER] -->'
    )


@pytest.mark.parametrize(
    "text",
    [
        "Gestern hat mir Herr Brandt gesagt, dass er nicht kommen kann.",
        "Вчера Иван сказал, что не придёт.",
    ],
)
def test_another_language_gets_a_warning(text):
    for redact in (
        lambda: redactor()(text),
        lambda: list(redactor().pipe(["It is fine."] * 99 + [text])),
    ):
        with pytest.warns(UserWarning, match="^some text does not look like English, so names"):
            redact()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"types": ["NAME"]}, "no type 'NAME'. Choose the types from LOC, ORG, PER, EMAIL"),
        ({"types": []}, "no type is named"),
        ({"threshold": 1}, "threshold is 1"),
        ({"replace": "drop"}, "replace"),
        ({"model": "en-upos"}, "mark no spans"),
        ({"model": "zh-seg"}, "expected a model of entities"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(FasttagError, match=message):
        Redactor(**options)


def test_what_is_no_text_is_refused():
    with pytest.raises(TypeError, match="text 2 is a NoneType"):
        list(redactor().pipe(["Ana", None]))


@pytest.mark.filterwarnings("ignore:some text")
def test_recall_on_web_text(corpora):
    hidden, others = names_hidden(gold.uner("test"), own_masker())
    assert hidden > 0.97
    assert others < 0.015
