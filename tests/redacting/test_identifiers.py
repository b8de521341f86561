"""The ready patterns that read characters."""

import pickle

import pytest

import fasttag
from fasttag import Pipeline, Recognizer
from fasttag.strings.codes import codes_of
from fasttag.taggers.rules.identifiers import IDENTIFIERS, find_identifiers
from scripts.identifier_cases import cases, hidden_by_type


def found(text):
    starts, ends, types = find_identifiers(codes_of(text), IDENTIFIERS)
    return [(x, text[a:b]) for a, b, x in zip(starts, ends, types.to_list(), strict=True)]


def test_the_formats_of_many_countries():
    assert hidden_by_type()[2] == ["91234567", "janedoe.example.com", "205339871"]


def test_nothing_beside_them_is_taken():
    for text, spans in cases():
        inside = {k for _, start, end in spans for k in range(start, end)}
        starts, ends, _ = find_identifiers(codes_of(text), IDENTIFIERS)
        beside = [
            text[k]
            for a, b in zip(starts, ends, strict=True)
            for k in range(a, b)
            if k not in inside
        ]
        assert not beside or "mailto" in text or "@" in text or "://" in text, text


@pytest.mark.parametrize(
    "text",
    [
        "on 2021-05-03, 03.05.2021 or 5/3/2021 at 10:30:15",
        "2021-05-03 10:30:15.123 and 20210503103015",
        "from 1920-1992, 1920–92 and (1871–1945) 1946",
        "$1 250 000, 1,250,000.00, 12.500.000 € and 3.14159265",
        "version 1.2.3.4, v10.15.7 and 2.6.32-754",
        "ISBN 0-306-40615-2, 978-3-16-148410-0 and 9783161484100",
        "pages 1200-1500, ZIP 20004-1204, time 1700000000123",
        "card 4111 1111 1111 1112 and GB29NWBK60161331926818",
        "std::vector, a::b, 300.1.1.1, @ana and me@home",
        "row 307 2008-11-11 and March 17/18 1917",
        "It ended 6-4 3-6 7-5.",
    ],
)
def test_other_numbers_stay(text):
    assert found(text) == []


def test_invisible_characters_hide_nothing():
    assert found("a\u200bna@exam\u00adple.org, 212\u200e-555-0147") == [
        ("EMAIL", "a\u200bna@exam\u00adple.org"),
        ("PHONE", "212\u200e-555-0147"),
    ]


@pytest.mark.parametrize(
    "piece", ["1", "1 ", "(1)", "+1", "a@", "a.b/", "::1", "1.", "a'", "AB12 ", "://"]
)
def test_long_repetitions_are_read(piece):
    """A pattern that took quadratic time would not end."""
    assert found(piece * 20_000 + "\n\nana@example.org")[-1] == ("EMAIL", "ana@example.org")


def test_a_recognizer_has_them(tmp_path):
    Recognizer.from_rules(ready=["PHONE", "IP", "DATE"]).save(tmp_path / "rules.ftag")
    rules = pickle.loads(pickle.dumps(fasttag.load(tmp_path / "rules.ftag")))
    text = "Call +44 (0)20 7946-0958 from 10.0.0.1 on Monday."
    for document in (Pipeline(entities=rules)(text), *Pipeline(entities=rules).pipe([text])):
        assert [x.text for x in document.entities] == ["+44 (0)20 7946-0958", "10.0.0.1", "Monday"]
    tokens = ["(", "212", ")", "555", "-", "0147", "."]
    assert rules.tag(tokens) == rules.tag_many([tokens])[0] == ["B-PHONE", *["I-PHONE"] * 5, "O"]
    assert rules.tag(list("打13912345678吧"))[:3] == ["O", "B-PHONE", "I-PHONE"]
    chinese = Pipeline(tokenizer=fasttag.load("zh-open-seg"), entities=rules)
    assert [x.text for x in chinese("请拨打010-65529988咨询。").entities] == ["010-65529988"]
