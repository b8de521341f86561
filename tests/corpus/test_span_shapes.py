"""Spans in every shape and way of counting, and the labels that must not go unread in silence."""

import csv
import io
import json
import warnings

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fasttag
from fasttag import FormatError
from fasttag.formats.spans.counting import Text
from fasttag.formats.spans.shapes import spans_in
from fasttag.reading import file as corpus_file
from tests.corpus.test_exports import entities, lines

TEXT = "Mia Holm left Bergen for New York."
EXPECTED = [("Mia Holm", "PER"), ("Bergen", "LOC"), ("New York", "LOC")]
SPANS = [(TEXT.index(x), TEXT.index(x) + len(x), kind, x) for x, kind in EXPECTED]


def by_type(spans, value):
    return {kind: [value(*x) for x in spans if x[2] == kind] for _, _, kind, _ in spans}


def by_type_and_string(spans):
    found = {}
    for start, end, kind, words in spans:
        found.setdefault(kind, {}).setdefault(words, []).append([start, end])
    return found


WITH_OFFSETS = {
    "tuples": lambda s: [[a, b, k] for a, b, k, _ in s],
    "type first": lambda s: [[k, a, b] for a, b, k, _ in s],
    "inner pair": lambda s: [[[a, b], k] for a, b, k, _ in s],
    "objects": lambda s: [{"type": k, "begin": a, "end": b} for a, b, k, _ in s],
    "lengths": lambda s: [{"category": k, "offset": a, "length": b - a} for a, b, k, _ in s],
    "by type": lambda s: by_type(s, lambda a, b, *_: [a, b]),
    "wrapped": lambda s: {"by": "Li", "doc": {"spans": [[a, b, k] for a, b, k, _ in s]}},
}
WITH_BOTH = {
    "quoted tuples": lambda s: [[w, a, b, k] for a, b, k, w in s],
    "camel case": lambda s: [
        {"BeginOffset": a, "EndOffset": b, "Type": k, "Text": w} for a, b, k, w in s
    ],
    "lists": lambda s: [{"type": k, "text": [w], "offsets": [[a, b]]} for a, b, k, w in s],
    "by type and string": by_type_and_string,
    "objects by type": lambda s: by_type(s, lambda a, b, _, w: {"start": a, "end": b, "text": w}),
}
WITHOUT_OFFSETS = {
    "strings": lambda s: [{"text": w, "type": k} for *_, k, w in s],
    "entity and type": lambda s: [{"entity": w, "label": k} for *_, k, w in s],
    "strings by type": lambda s: by_type(s, lambda *x: x[3]),
    "types by string": lambda s: {w: k for *_, k, w in s},
    "pairs": lambda s: [[w, k] for *_, k, w in s],
    "pairs, type first": lambda s: [[k, w] for *_, k, w in s],
    "fenced": lambda s: f"```json\n{json.dumps(by_type(s, lambda *x: x[3]))}\n```",
    "inline": lambda _: "<PER>Mia Holm</PER> left <LOC>Bergen</LOC> for <LOC>New York</LOC>.",
}
SHAPES = WITH_OFFSETS | WITH_BOTH | WITHOUT_OFFSETS


def as_csv(*rows):
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue()


def read_noting(*arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return fasttag.read(*arguments, **options), [str(x.message) for x in caught]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("container", ["jsonl", "json in csv", "python in csv", "parquet"])
def test_spans_are_found_by_their_shape(file, tmp_path, shape, container):
    value = SHAPES[shape](SPANS)
    cell = (
        value if isinstance(value, str) else (repr if "python" in container else json.dumps)(value)
    )
    if container == "jsonl":
        path = file(lines({"id": 3, "text": TEXT, "entities": value}))
    elif container == "parquet":
        pq.write_table(
            pa.table({"text": [TEXT], "entities": [cell]}), path := tmp_path / "a.parquet"
        )
    else:
        path = file(as_csv(["id", "text", "entities"], [3, TEXT, cell]), "a.csv")
    assert entities(fasttag.read(path)) == EXPECTED


PARTS = st.sampled_from([0, 4, 8, -1, 4.0, "4", "", "PER", "Mia", None, True, ["PER"], "reject"])
KEYS = st.sampled_from(["start", "end", "label", "type", "entity", "text", "length", "answer"])
ITEMS = st.lists(PARTS, min_size=3, max_size=3) | st.dictionaries(KEYS, PARTS).map(
    lambda more: {"start": 0, "end": 3, "type": "PER"} | more
)


def spans_or_error(value):
    try:
        return spans_in(value, TEXT)
    except ValueError as error:
        return str(error)


@given(st.lists(ITEMS, max_size=3))
def test_the_commonest_shapes_give_what_the_search_gives(items):
    assert spans_or_error(items) == spans_or_error(json.dumps(items))


@pytest.mark.parametrize("clean", [0, 1, 2, 30])
@pytest.mark.parametrize("odd", [[0, 7, "PER"], [14, 21, "LOC"], [0, 2, "PER"], [1, 99, "PER"]])
def test_putting_off_flawless_records_changes_no_result(file, monkeypatch, clean, odd):
    spans = [[[0, 8, "PER"]]] * clean + [[odd]] * 3
    path = file(lines(*({"text": TEXT, "ner": own} for own in spans)))

    def outcome():
        try:
            corpus, notes = read_noting(path)
        except FormatError as error:
            return str(error)
        return entities(corpus), notes

    quick = outcome()
    monkeypatch.setattr(Text, "are_flawless", lambda *_: False)
    assert quick == outcome()


MARKED = WITHOUT_OFFSETS["inline"](SPANS)
TOKENS = ["Mia", "Holm", "left", "Bergen", "for", "New", "York", "."]
LABELS = ["B-PER", "I-PER", "O", "B-LOC", "O", "B-LOC", "I-LOC", "O"]
WEBANNO = """#FORMAT=WebAnno TSV 3.3
#T_SP=de.tudarmstadt.ukp.dkpro.core.api.ner.type.NamedEntity|identifier|value
#T_RL=webanno.custom.Link|kind|BT_de.tudarmstadt.ukp.dkpro.core.api.ner.type.NamedEntity


#Text=😀 Mia Holm left exBergen
1-1\t0-2\t😀\t_\t_\t_\t_\t
1-2\t3-6\tMia\t*[1]\tPER[1]\tfrom\t1-5\t
1-3\t7-11\tHolm\t*[1]\tPER[1]\t_\t_\t
1-4\t12-16\tleft\t_\t_\t_\t_\t
1-5\t17-25\texBergen\t_\t_\t_\t_\t
1-5.1\t19-25\tBergen\tQ2\tLOC\t_\t_\t

#Text=for New York_
2-1\t26-29\tfor\t_\t_\t_\t_\t
2-2\t30-33\tNew\t*[2]\tLOC[2]\t_\t_\t
2-3\t34-38\tYork\t*[2]\tLOC[2]\t_\t_\t
2-4\t38-39\t\\_\t_\t_\t_\t_\t
"""
PUBTATOR = """7|t|Mia Holm left.
7|a|Bergen is no New York.
7\t0\t8\tMia Holm\tPER\tD1
7\t15\t21\tBergen\tLOC
7\t28\t36\tNew York\tLOC\tD2
7\tCID\tD1\tD2
"""
ROWS = "".join(
    f"{word}\t{label}\tO\t_\t{'NoSpaceAfter' * (word == 'York') or '_'}\n"
    for word, label in zip(TOKENS, LABELS, strict=True)
)
LAYOUTS = {
    "marked.txt": f"{MARKED}\nIt snowed.\n",
    "marked.jsonl": lines({"text": MARKED}),
    "types.jsonl": lines({"text": TEXT, **by_type(SPANS, lambda *x: x[3])}),
    "wrapper.json": json.dumps(
        {
            "classes": ["PER"],
            "annotations": [[TEXT, {"entities": WITH_OFFSETS["tuples"](SPANS)}], None],
        }
    ),
    "paragraphs.json": json.dumps(
        [
            {
                "id": 0,
                "paragraphs": [
                    {
                        "sentences": [
                            {
                                "tokens": [
                                    {"orth": x, "ner": y}
                                    for x, y in zip(TOKENS, LABELS, strict=True)
                                ]
                            }
                        ]
                    }
                ],
            }
        ]
    ),
    "exclusive.jsonl": lines(
        {"tokens": TOKENS, "ner": [[0, 2, "PER"], [3, 4, "LOC"], [5, 7, "LOC"]]}
    ),
    "pairs.jsonl": lines({"text": TEXT, "ner": list(zip(TOKENS, LABELS, strict=True))}),
    "other key.jsonl": lines({"tokenized_text": TOKENS, "bio": LABELS}),
    "lists.csv": as_csv(["tokens", "ner_tags"], [TOKENS, LABELS]),
    "numpy.csv": as_csv(
        ["tokens", "ner_tags"], [str(x).replace(", ", " ") for x in (TOKENS, LABELS)]
    ),
    "spaced.csv": as_csv(["sentence", "gold"], [" ".join(TOKENS), " ".join(LABELS)]),
    "headed.tsv": f"TOKEN\tNE-COARSE\tNE-FINE\tLINK\tMISC\n# doc = 1\n{ROWS}",
    "comments.txt": "# id = 1\n"
    + "".join(f"{x} a b {y}\n" for x, y in zip(TOKENS, LABELS, strict=True)),
    "underscores.txt": "".join(
        f"{x} {y.replace('-', '_')}\n" for x, y in zip(TOKENS, LABELS, strict=True)
    ),
    "webanno.tsv": WEBANNO,
    "pubtator.txt": PUBTATOR,
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_other_layouts(file, name, run):
    path = file(LAYOUTS[name], name)
    corpus = fasttag.read(path)
    words = [[x if isinstance(x, str) else x[0] for x in row] for row in corpus.words()]
    assert entities(fasttag.Corpus.from_sentences(words, corpus.labels())) == EXPECTED
    run("train", path, "-o", "m.ftag")
    assert fasttag.load("m.ftag").info()["scheme"] == "BIO"


def test_a_model_keeps_the_underscores_of_its_labels(file):
    corpus = fasttag.read(file(LAYOUTS["underscores.txt"] * 3))
    tagger = fasttag.CRF().fit(corpus)
    assert tagger.tag(TOKENS) == [label.replace("-", "_") for label in LABELS]
    assert [entity.type for entity in tagger.entities(TOKENS)] == ["PER", "LOC", "LOC"]


def test_a_space_may_be_a_token_of_a_character_a_row(file):
    corpus = fasttag.read(file("박 B-PER\n은 O\n  O\n간 O\n다 O\n\n" * 3))
    assert corpus.words() == [["박", "은", " ", "간", "다"]] * 3


def test_strings_are_placed_at_whole_tokens_and_the_longest_first(file):
    text = "York, New York and Yorkshire are not York."
    record = {"text": text, "entities": {"LOC": ["York", "New York", "Leeds"]}}
    corpus, notes = read_noting(file(lines(record)))
    assert entities(corpus) == [("York", "LOC"), ("New York", "LOC"), ("York", "LOC")]
    assert notes[0].startswith("left out 1 quoted string that the text does not have")


@pytest.mark.parametrize("has_offsets", [True, False])
@pytest.mark.parametrize("key", ["entity", "entity_group"])
def test_word_pieces_are_joined(file, key, has_offsets):
    pieces = [("Mi", 0, "B-PER"), ("##a", 2, "B-PER"), ("Berg", 14, "B-LOC"), ("##en", 18, "I-ORG")]
    expected = [("Mia", "PER"), ("Bergen", "LOC")]
    if key == "entity":
        pieces += [("New", 25, "B-LOC"), ("Yo", 29, "I-LOC")]
        expected += [("New York", "LOC")]
    items = [
        {
            key: label[2 * (key != "entity") :],
            "score": 0.9,
            "word": word,
            "start": None,
            "end": None,
        }
        | ({"start": at, "end": at + len(word.strip("#"))} if has_offsets else {})
        for word, at, label in pieces
    ]
    assert entities(fasttag.read(file(lines({"text": TEXT, "ner": items})))) == expected


WIDTHS = {
    "code points": len,
    "UTF-16 units": lambda x: len(x.encode("utf-16-le")) // 2,
    "bytes": lambda x: len(x.encode()),
    "CRLF as one": lambda x: len(x.replace("\r\n", "\n")),
    "tokens": lambda x: len(x.split()),
}
NAMES = st.sampled_from(["Åse Lund", "Bergen", "北京", "São Paulo", "李小明"])
FILLERS = st.sampled_from(["😀", "saw", "👍🏽 then", "在", "café\r\nand", "again ,"])


@pytest.mark.parametrize("unit", WIDTHS)
@pytest.mark.parametrize("is_inclusive", [False, True])
@settings(max_examples=25)
@given(
    shape=st.sampled_from([*WITH_OFFSETS, *WITH_BOTH]),
    texts=st.lists(
        st.lists(st.tuples(FILLERS, NAMES, st.booleans()), min_size=1, max_size=5), max_size=4
    ),
)
def test_spans_come_back_in_every_counting(file, unit, is_inclusive, shape, texts):
    # Without quotations, only the edges of words can show a counting, so each file has some.
    telling = [
        ("😀 café\r\nand", "Bergen", True),
        ("saw", "Åse Lund", True),
        ("saw", "Bergen", True),
    ]
    records, expected, width = [], [], WIDTHS[unit]
    for parts in [*texts, telling]:
        text, spans = "", []
        for filler, name, is_marked in parts:
            text += f"{filler} "
            if is_marked:
                spans.append((width(text), width(text + name) - is_inclusive, "X", name))
                expected.append(("".join(name.split()), "X"))
            text += f"{name} "
        records.append({"text": f"{text}too", "marks": SHAPES[shape](spans)})
    try:
        corpus, _ = read_noting(file(lines(*records)))
    except FormatError:
        assert shape not in WITH_BOTH
    else:
        assert entities(corpus, "") == expected


def test_a_span_of_white_space_speaks_against_a_counting(file):
    records = [
        {"text": "a Bergen too", "marks": [[1, 2, "X"]]},
        {"text": "in Oslo", "marks": [[1, 2, "X"]]},
    ]
    corpus, _ = read_noting(file(lines(*records)))
    assert entities(corpus, "") == [("Bergen", "X"), ("Oslo", "X")]


def test_the_last_record_may_show_the_counting_of_all(file, monkeypatch):
    monkeypatch.setattr(corpus_file, "BLOCK_BYTES", 200)
    vague, telling = (
        {"text": "😀北京上海", "ner": [[2, 4, "X"]]},
        {"text": "😀 in Oslo", "ner": [[6, 10, "X"]]},
    )
    corpus = fasttag.read(file(lines(*[vague] * 600, telling)))
    assert set(entities(corpus, "")) == {("北京", "X"), ("Oslo", "X")}
    with pytest.warns(UserWarning, match="UTF-16 units fit as well"):
        fasttag.read(file(lines(vague)))


@pytest.mark.parametrize("key", ["label", "entities"])
def test_doccanos_offsets_stay_where_they_are(file, key):
    record = {"text": "😀他爱看《西游记》那部戏", key: [[5, 10, "BOOK"]]}
    assert entities(fasttag.read(file(lines(record))), "") == [("《西游记》", "BOOK")]


def test_inclusive_ends_get_a_note_and_spans_inside_words_a_refusal(file):
    def path(shift):
        return file(lines({"text": TEXT, "entities": [[a, b + shift, k] for a, b, k, _ in SPANS]}))

    with pytest.warns(UserWarning, match="count code points, with inclusive ends"):
        assert entities(fasttag.read(path(-1))) == EXPECTED
    with pytest.raises(FormatError, match="3 of its 3 spans end inside a word"):
        fasttag.read(path(-2))


def test_a_folder_gets_one_note_of_each_kind(file, tmp_path):
    for k in range(3):
        file("Mia \u200fleft New York.", f"{k}.txt")
        file(
            "T1\tPER 0 3\tMia\nT2\tLOC 9 17\tNew York\nT3\tLOC 13 17\tYork\nT4\tX 0 8\tMia left\n",
            f"{k}.ann",
        )
    file("Mia \u200fleft New York, Mia.", "3.txt")
    file("T1\tPER 0 3\tMia\nT2\tLOC 9 17\tNew York\nT3\tPER 20 23\tMia\n", "3.ann")
    for k in range(3):
        file("T1\tPER 0 3\tMia\nT2\tLOC 10 18\tNew York\nT3\tLOC 14 18\tYork\n", f"{k}.ann")
    corpus, notes = read_noting(tmp_path)
    assert entities(corpus).count(("New York", "LOC")) == 4
    assert [note.partition(".")[0] for note in notes] == [
        "left out 3 overlapping spans",
        "moved 1 span to the quoted string nearby",
    ]


def test_of_two_lists_a_persons_is_read_or_both_are_named(file):
    ours, other = WITH_OFFSETS["tuples"](SPANS), [[0, 3, "ORG"]]
    corpus, notes = read_noting(
        file(lines({"text": TEXT, "prediction": other, "annotation": ours}))
    )
    assert entities(corpus) == EXPECTED
    assert '"prediction" seems to hold labels' in notes[0]
    path = file(lines({"text": TEXT, "first": other, "second": ours}))
    with pytest.raises(FormatError, match='"first" and "second" each hold spans'):
        fasttag.read(path)
    assert entities(fasttag.read(path, label="second")) == EXPECTED


def task(text, *results):
    return {"data": {"text": text, "title": "To Paris"}, "annotations": [{"result": results}]}


def test_label_studios_unread_results_are_named(file):
    good = {
        "type": "labels",
        "value": {"start": 0, "end": 8, "text": "Mia Holm", "labels": ["PER"]},
    }
    title = {
        "to_name": "title",
        "value": {"start": 3, "end": 8, "text": "Paris", "labels": ["LOC"]},
    }
    page = {"type": "hypertextlabels", "value": {"start": "/p[1]", "hypertextlabels": ["PER"]}}
    tasks = [task(TEXT, good, title, page), task("https://example.com/a.txt", good)]
    corpus, notes = read_noting(file(json.dumps(tasks)))
    assert entities(corpus) == EXPECTED[:1]
    for kind in ("1 span on another text field", "1 hypertextlabels result", "1 task with a link"):
        assert any(kind in note for note in notes)
    with pytest.raises(FormatError, match="hypertextlabels"):
        fasttag.read(file(json.dumps([task(TEXT, page)])))


def test_prodigys_records_of_one_text_are_merged(file):
    records = [
        {
            "text": TEXT,
            "_input_hash": 5,
            "answer": "accept",
            "spans": [{"start": a, "end": b, "label": k}],
        }
        for a, b, k, _ in SPANS
    ]
    with pytest.warns(UserWarning, match="merged 2 records"):
        corpus = fasttag.read(file(lines(*records)))
    assert (len(corpus), entities(corpus)) == (1, EXPECTED)


@pytest.mark.parametrize(
    ("more", "problem"),
    [
        ({"label": "good"}, "text classification"),
        ({"source": "a diary"}, "no spans and no label for each token"),
        ({"entities": [{"what": 1}]}, 'unless under "entities"'),
    ],
)
def test_a_refusal_says_what_the_file_holds(file, cli, more, problem):
    file(lines({"text": TEXT} | more))
    assert problem in cli("train", "corpus.txt", "-o", "m.ftag", status=1).stderr


def test_numbers_take_their_names(file, run, tmp_path):
    names = ["O", "B-PER", "I-PER", "B-LOC", "I-LOC"]
    record = {"tokens": TOKENS, "ner_tags": list(map(names.index, LABELS))}
    path = file(lines(record))
    notes = run("eval", path, "-m", "en-ner").notes
    assert "its labels are numbers" in notes
    assert "share no label" in notes
    assert (
        json.loads(run("convert", path, "--label-names", ",".join(names)).out)["ner_tags"] == LABELS
    )
    with pytest.raises(FormatError, match=r"corpus\.txt:1: found the label 3, but only 0 to 2"):
        fasttag.read(path, label_names=names[:3])
    features = {"ner_tags": {"feature": {"names": names, "_type": "ClassLabel"}, "_type": "List"}}
    metadata = {"huggingface": json.dumps({"info": {"features": features}})}
    pq.write_table(pa.Table.from_pylist([record], metadata=metadata), tmp_path / "a.parquet")
    assert fasttag.read(tmp_path / "a.parquet").labels() == [LABELS]


def test_bare_types_get_a_note_and_can_become_spans(file, run):
    path = file("Mia PER\nHolm PER\nleft O\nit O\nthere O\n")
    assert "convert --scheme BIO" in run("stats", path).notes
    assert run("convert", path, "--scheme", "BIO").out.split()[1:6:2] == ["B-PER", "I-PER", "O"]


@pytest.mark.parametrize(
    "record",
    [
        {"text": TEXT, "ner": [{"start": "0", "end": 8.0, "label": "PER"}]},
        {"text": TEXT, "ner": [{"label": ["PER"], "points": [{"start": 0, "end": 8}]}]},
        {"text": f"So. {TEXT}", "parts": [{"text": TEXT, "ner": [[0, 8, "PER"]]}]},
        {"sentences": [["So", "."], ["Mia", "Holm", "left"]], "ner": [[], [[2, 4, "PER"]]]},
        {"sentence": TEXT, "output": '{"PER": ["Mia Holm"], "DATE": []}'},
        {"tokens": ["Mia", "Holm", "left"], "tags": "B-PER I-PER O"},
    ],
)
def test_rarer_shapes(file, record):
    assert entities(fasttag.read(file(lines(record)))) == EXPECTED[:1]


def test_the_spans_of_two_annotators_are_not_mixed(file):
    work = [{"user": "Li", "spans": [[0, 8, "PER"]]}, {"user": "Bo", "spans": [[0, 3, "PER"]]}]
    with pytest.raises(FormatError, match="several annotators, Bo and Li"):
        fasttag.read(file(lines({"text": TEXT, "annotations": work})))
