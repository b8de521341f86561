"""A document's objects are those that a plain walk over its tokens' labels gives."""

import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fasttag
from fasttag import Entity, Token
from tests.support.mentions import revised_entities

PIECES = [
    "Ada Lovelace",
    "saw",
    "Chicago",
    "IBM",
    "’s",
    ".",
    "😀",
    "é",
    "\n\n",
    " ",
    "  ",
    "\udc80",
]
TEXTS = st.lists(st.lists(st.sampled_from(PIECES)).map(" ".join), max_size=5)


@pytest.fixture(scope="module")
def english():
    return fasttag.load("en")


def plain_objects(english, text):
    tokens, entities = [], []
    sentences = fasttag.Pipeline()(text).sentences
    for sentence in sentences:
        words = [text[x.start : x.end] for x in sentence]
        tags = {name: tagger.tag(words) for name, tagger in english.taggers.items()}
        for k, token in enumerate(sentence):
            own = {name: labels[k] for name, labels in tags.items()}
            tokens.append(Token(words[k], token.start, token.end, own))
    words = [[token.text for token in sentence] for sentence in sentences]
    for number, first, last, kind in revised_entities(english.entities, words):
        start, end = sentences[number][first].start, sentences[number][last - 1].end
        entities.append(Entity(kind, start, end, text[start:end], None))
    return tokens, entities


@given(TEXTS)
@settings(deadline=None, max_examples=50)
def test_each_text_gets_its_own_tokens_and_entities(english, texts):
    found = [(x.tokens, x.entities) for x in english.pipe(texts)]
    assert found == [plain_objects(english, text) for text in texts]


def test_a_document_is_pickled_after_another_was_read(english):
    first, second = english.pipe(["Oslo is far from here.", "She is in Chicago"])
    assert (first[0].text, type(first.entities)) == ("Oslo", list)
    copy = pickle.loads(pickle.dumps(second))
    assert (copy.tokens, copy.entities) == (second.tokens, second.entities)
    assert copy.entities[0].type == "LOC"


def test_without_models_there_are_no_labels():
    document = fasttag.Pipeline()("Go on")
    assert document.tokens == [Token("Go", 0, 2, {}), Token("on", 3, 5, {})]
    assert document.entities == []
