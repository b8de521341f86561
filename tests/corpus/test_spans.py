import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fasttag
from fasttag import Corpus, FormatError
from fasttag.corpus.corpus import batch_of
from fasttag.corpus.spans import SCHEMES, are_span_labels, decode, illegal_moves, recoded, scheme_of

BRACKETS = "[PER Jane Villanueva] of [ORG United Airlines Holding]\n"
EXAMPLE = {
    "IO": "I-PER I-PER O I-ORG I-ORG I-ORG",
    "BIO": "B-PER I-PER O B-ORG I-ORG I-ORG",
    "BIOES": "B-PER E-PER O B-ORG I-ORG E-ORG",
    "BILOU": "B-PER L-PER O B-ORG I-ORG L-ORG",
    "BMES": "B-PER E-PER O B-ORG M-ORG E-ORG",
}
labellings = st.lists(
    st.lists(st.sampled_from(["O", "B-X", "I-X", "E-X", "S-X", "B-Y", "I-Y"]), min_size=1),
    min_size=1,
)


@pytest.mark.parametrize("scheme", EXAMPLE)
def test_the_worked_example_in_every_scheme(cli, file, scheme):
    columns = cli("convert", file(BRACKETS), "--to", "conll", "--scheme", scheme).stdout
    assert columns.split()[1::2] == EXAMPLE[scheme].split()
    corpus = fasttag.read(file(columns))
    assert scheme_of(batch_of(corpus).gold(), batch_of(corpus).offsets) == scheme
    assert cli("convert", "corpus.txt", "--to", "brackets").stdout == BRACKETS


def test_converting_keeps_all_else_in_a_column_file(cli, file):
    text = "-DOCSTART- -X- O\n\nAda NNP {}-PER\nBob NNP {}-PER\n\n"
    assert cli("convert", file(text.format("I", "B")), "--scheme", "BIOES").stdout == text.format(
        "S", "S"
    )


@pytest.mark.parametrize("scheme", SCHEMES)
@given(labellings)
def test_recoding_keeps_the_spans_and_is_legal(scheme, rows):
    corpus = Corpus.from_sentences(rows, rows)
    labels, offsets = (
        recoded(batch_of(corpus).gold(), batch_of(corpus).offsets, scheme),
        batch_of(corpus).offsets,
    )
    if scheme != "IO":
        assert recoded(labels, offsets, "BIO").to_lists(offsets) == recoded(
            batch_of(corpus).gold(), offsets, "BIO"
        ).to_lists(offsets)
    assert len(decode(labels, offsets, scheme).starts) == len(decode(labels, offsets).starts)
    illegal = illegal_moves(labels.vocabulary, scheme)
    for first, last in itertools.pairwise(offsets):
        assert not illegal[[-1, *labels.ids[first:last]], [*labels.ids[first:last], -1]].any()


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ("NOUN B-X", False),
        ("I", False),
        ("O", False),
        ("I O", False),
        ("S B I U", False),
        ("B M E S", True),
        ("B-WORK-OF-ART", True),
    ],
)
def test_plain_tags_are_not_taken_for_spans(labels, expected):
    assert are_span_labels(labels.split()) is expected


@given(labellings, st.data())
def test_brackets_hold_any_word(tmp_path, rows, data):
    words = [[data.draw(st.text("[]\\aX", min_size=1, max_size=3)) for _ in row] for row in rows]
    corpus = Corpus.from_sentences(words, rows)
    fasttag.write(corpus, tmp_path / "text", format="brackets")
    again = fasttag.read(tmp_path / "text", format="brackets")
    assert (again.words(), fasttag.score_spans(rows, again.labels()).errors["missed"]) == (words, 0)
    assert again.labels() == recoded(
        batch_of(corpus).gold(), batch_of(corpus).offsets, "BIO"
    ).to_lists(batch_of(corpus).offsets)


@pytest.mark.parametrize("text", ["[PER Ada\nBob]", "[PER Ada [LOC Rome]]", "[PER ]"])
def test_a_broken_bracket_is_named(file, text):
    with pytest.raises(FormatError, match=r"corpus.txt:2: '\[PER' opens a span"):
        fasttag.read(file(f"fine\n{text}\n"), format="brackets")
