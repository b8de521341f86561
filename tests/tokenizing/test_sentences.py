import textwrap

import pytest

import fasttag
from scripts.english.sentence_cases import cases, own_sentences, wrong_cases

PROSE = [
    "When the ferry from Oslo reached Kiel, Dr. Anna Berg and I asked Captain Olsen for a map of "
    "Northern Germany - he had two - and set off for Hamburg (a) by bus and (b) on foot.",
    "The trip, which the Danish Red Cross had planned since 1998, took 12 days in all.",
]


def test_the_model_labelled_cases():
    assert len(cases()) == 60
    assert len(wrong_cases(own_sentences)) <= 1


@pytest.mark.parametrize(
    "case",
    [
        "See fig. 3 in ch. 2 of the book. |It is good.",
        "See ch. IV and fig. B for more.",
        "As Smith et al. show, it works.",
        "Pack these:\n|- a map\n|- warm gloves",
        "Pack these:\r\n|- a map\r\n|- warm gloves",
        "He works in the U.S. |His wife does not.",
        "I ate a fig. |It was ripe.",
        "It broke.|The end came soon.",
    ],
)
def test_kinds_of_case(case):
    assert own_sentences(case.replace("|", "")) == [part.strip() for part in case.split("|")]


@pytest.mark.parametrize("width", range(30, 100))
def test_hard_wrapped_lines_stay_joined(width):
    found = own_sentences(textwrap.fill(" ".join(PROSE), width))
    assert [" ".join(sentence.split()) for sentence in found] == PROSE


def test_texts_do_not_reach_each_other():
    texts = ["".join(case) for case in cases()] + ['"Go!" Tom', "said.", "We left It", "was late"]
    together = fasttag.Pipeline().pipe(texts)
    assert [x.sentences for x in together] == [fasttag.Pipeline()(x).sentences for x in texts]
