"""Spans as character offsets, as annotation tools export them."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fasttag
from fasttag import FormatError
from fasttag.corpus import batch_of
from fasttag.corpus.spans import decode

TEXT = "😀😀 Hi.\r\nNew York is ex-Dutch."
EXPECTED = [("New York", "LOC"), ("Dutch", "MISC")]


def spans(utf16=False, crlf=2):
    for words, kind in EXPECTED:
        start = TEXT.index(words) + 2 * utf16 + crlf - 2
        yield start, start + len(words), kind, words


def entities(corpus, gap=" "):
    batch = batch_of(corpus)
    words = [word for sentence in corpus.words() for word in sentence]
    found = decode(batch.gold(), batch.offsets)
    kinds = found.types.vocabulary.take(found.types.ids)
    return [
        (gap.join(words[a:b]), x) for a, b, x in zip(found.starts, found.ends, kinds, strict=True)
    ]


def lines(*records):
    return "".join(json.dumps(record) + "\n" for record in records)


def doccano(found):
    return lines(
        {"id": 1, "text": "No one.", "label": []}, {"text": TEXT, "label": [x[:3] for x in found]}
    )


def doccano_relations(found):
    items = [{"id": 1, "label": x, "start_offset": a, "end_offset": b} for a, b, x, _ in found]
    return lines({"text": TEXT, "entities": items, "relations": []})


def prodigy(found):
    items = [{"start": a, "end": b, "label": x} for a, b, x, _ in found]
    return lines({"text": TEXT, "spans": items, "answer": "accept"})


def label_studio(found):
    values = [{"start": a, "end": b, "text": words, "labels": [x]} for a, b, x, words in found]
    result = [*({"type": "labels", "value": x} for x in values), {"type": "relation"}]
    annotations = [{"result": result}, {"result": [], "was_cancelled": True}]
    return json.dumps([{"id": 1, "annotations": annotations, "data": {"text": TEXT}}], indent=1)


def label_studio_min(found):
    values = [{"start": a, "end": b, "text": words, "labels": [x]} for a, b, x, words in found]
    return json.dumps([{"text": TEXT, "ner": values, "annotator": 1}])


@pytest.mark.parametrize("crlf", [1, 2])
@pytest.mark.parametrize("utf16", [False, True])
@pytest.mark.parametrize(
    "tool", [doccano, doccano_relations, prodigy, label_studio, label_studio_min]
)
def test_offsets_are_read_in_the_unit_that_fits(file, tool, utf16, crlf):
    assert entities(fasttag.read(file(tool(spans(utf16, crlf))))) == EXPECTED


@pytest.mark.parametrize("crlf", [1, 2])
@pytest.mark.parametrize("utf16", [False, True])
def test_brat(file, tmp_path, utf16, crlf):
    file(TEXT, "a.txt")
    rows = [
        f"T{k}\t{x} {a} {b}\t{words}\n" for k, (a, b, x, words) in enumerate(spans(utf16, crlf))
    ]
    path = file("".join(rows) + "R1\tIn Arg1:T0 Arg2:T1\n#1\tAnnotatorNotes T1\tsure\n", "a.ann")
    assert entities(fasttag.read(path)) == entities(fasttag.read(tmp_path)) == EXPECTED


def test_brat_fragments_and_errors(file):
    file("New\nYork is big.", "a.txt")
    assert entities(fasttag.read(file("T1\tLOC 0 3;4 8\tNew York\n", "a.ann"))) == [
        ("New York", "LOC")
    ]
    with pytest.raises(
        FormatError, match=r"a.ann:2: the span 0-3 covers 'New', but should cover 'Old'"
    ):
        fasttag.read(file("T1\tLOC 4 8\tYork\nT2\tLOC 0 3\tOld\n", "a.ann"))


def test_where_both_units_fit_the_tools_own_wins(file):
    text = "😀北京上海"
    assert entities(fasttag.read(file(lines({"text": text, "label": [[2, 4, "X"]]}))), "") == [
        ("北京", "X")
    ]
    record = {"text": text, "spans": [{"start": 2, "end": 4, "label": "X"}]}
    assert entities(fasttag.read(file(lines(record))), "") == [("京上", "X")]


@given(st.text("ab .\n", min_size=1), st.data())
def test_a_spans_edges_are_token_edges(file, text, data):
    start = data.draw(st.integers(0, len(text) - 1))
    end = data.draw(st.integers(start + 1, len(text)))
    span = {"start": start, "end": end, "label": "X", "text": text[start:end]}
    corpus = fasttag.read(file(lines({"text": text, "label": [span]})))
    covered = "".join(text[start:end].split())
    assert entities(corpus, "") == [(covered, "X")] * bool(covered)
    assert "".join(map("".join, corpus.words())) == "".join(text.split())


def test_own_tokens_and_rejected_answers(file):
    tokens = [{"text": "ex-Oslo", "start": 0, "end": 7}, {"text": "isn't", "start": 8, "end": 13}]
    span = {"start": 0, "end": 7, "label": "LOC"}
    refused = {"start": 8, "end": 13, "label": "X", "answer": "reject"}
    record = {"text": "ex-Oslo isn't", "tokens": tokens, "spans": [span, refused]}
    path = file(lines(*(record | {"answer": x} for x in ("accept", "reject", "ignore"))))
    with pytest.warns(UserWarning, match=r"left out 2 rejected or unlabelled texts.*corpus.txt:2"):
        corpus = fasttag.read(path)
    assert (corpus.words(), corpus.labels()) == ([["ex-Oslo", "isn't"]], [["B-LOC", "O"]])


def test_overlapping_spans_are_counted(file):
    record = {"text": "Bank of Oslo", "label": [[8, 12, "LOC"], [0, 12, "ORG"], [0, 4, "X"]]}
    with pytest.warns(UserWarning, match="left out 2 overlapping spans"):
        assert entities(fasttag.read(file(lines(record)))) == [("Bank of Oslo", "ORG")]


@pytest.mark.parametrize("span", [[0, 40, "X"], [3, 1, "X"], [-1, 2, "X"], [0, 4], [0, "4", "X"]])
def test_a_bad_span_is_named(file, span):
    good = {"text": "Oslo is cold", "label": [[0, 4, "LOC"]]}
    with pytest.raises(FormatError, match=r"corpus.txt:2: .*span"):
        fasttag.read(file(lines(good, good | {"label": [span]})))


def test_results_go_to_doccano_and_come_back(run, file):
    text = "😀 We flew to Oslo."
    out = run("tag", "--to", "doccano", stdin=text).out
    assert json.loads(out) == {"text": text, "label": [[14, 18, "LOC"]]}
    assert entities(fasttag.read(file(out))) == [("Oslo", "LOC")]
    converted = run("convert", "corpus.txt", "--to", "doccano").out
    assert entities(fasttag.read(file(converted))) == [("Oslo", "LOC")]
    row = json.loads(run("tag", file(f"id,body\n7,{text}\n", "a.csv"), "--to", "doccano").out)
    assert row == {"id": "7", "body": text, "text": text, "label": [[14, 18, "LOC"]]}
