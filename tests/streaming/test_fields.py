"""Named fields in every table format, against a plain reference that is made from documents."""

import csv
import json
import re
import sys
from dataclasses import replace

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

import fasttag
from fasttag.compat import arrow
from fasttag.files.saved import model_of
from fasttag.pipeline.stages.tagging import TaggerStage
from fasttag.reading import file as corpus_file

FIELDS = ["tokens", "offsets", "sentences", "upos", "xpos", "lemma", "feats", "entities"]
TEXTS = [
    "Ada Lovelace said, \"I'm leaving London.\" Her dogs weren't.",
    "",
    "Siemens hired Priya Nair in Oslo 😀.\n\nShe sings,\ttoo.",
    "   ",
]
PIECES = [
    *"\"\\',;\n\t\r\0\x1f\x7f\x85\u2028 😀é\u0301我\ud83d\ude00",
    "Ada Li",
    " in Oslo",
    ". ",
    "dogs",
]
# JSON cannot tell two halves in a row from a whole pair.
AWKWARD = st.lists(st.sampled_from(PIECES), max_size=12).map(
    lambda pieces: json.loads(json.dumps("".join(pieces)))
)


def plain_fields(document):
    tokens = document.tokens
    return {
        "tokens": [x.text for x in tokens],
        "offsets": [[x.start, x.end] for x in tokens],
        "sentences": [[x[0].start, x[-1].end] for x in document.sentences],
        "upos": [x.tags["upos"] for x in tokens],
        "xpos": [x.tags["xpos"] for x in tokens],
        "lemma": [x.lemma for x in tokens],
        "feats": [x.feats or "_" for x in tokens],
        "entities": [
            {"type": x.type, "start": x.start, "end": x.end, "text": x.text}
            for x in document.entities
        ],
    }


def plain_cell(name, values):
    if name in ("offsets", "sentences"):
        return json.dumps(values)
    if name == "entities":
        return "; ".join(f"{' '.join(x['text'].split())} ({x['type']})" for x in values)
    return " ".join(re.sub(r"\s", "_", value) for value in values)


def without_halves(value):
    return json.loads(re.sub("[\ud800-\udfff]", "\ufffd", json.dumps(value, ensure_ascii=False)))


def write_table(path, records):
    if path.suffix == ".parquet":
        pq.write_table(pa.Table.from_pylist(records), path)
    elif path.suffix == ".csv":
        with open(path, "w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(records[0]))
            writer.writeheader()
            writer.writerows(records)
    else:
        path.write_text("".join(json.dumps(record) + "\n" for record in records))
    return path


def read_table(path):
    if path.suffix == ".parquet":
        return pq.read_table(path).to_pylist()
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file) if path.suffix == ".csv" else map(json.loads, file))


def expected_records(english, records, suffix):
    expected = []
    for record in records:
        fields = plain_fields(english(record["text"]))
        if suffix == "csv":
            fields = {name: plain_cell(name, values) for name, values in fields.items()}
        expected.append(record | fields)
    return expected if suffix == "jsonl" else without_halves(expected)


def records_of(texts):
    return [{"id": f"n{k}", "text": text} for k, text in enumerate(texts)]


@pytest.mark.parametrize("source", ["jsonl", "csv", "parquet"])
@pytest.mark.parametrize("target", ["jsonl", "csv", "parquet"])
def test_every_record_comes_back_with_its_keys_and_the_fields(english, tmp_path, source, target):
    records, output = records_of(TEXTS), tmp_path / f"out.{target}"
    path = write_table(tmp_path / f"in.{source}", records)
    fasttag.tag_files(path, output, english, fields=FIELDS)
    found = read_table(output)
    assert found == expected_records(english, records, target)
    assert list(found[0]) == ["id", "text", *FIELDS]
    assert found[0]["entities"]


@pytest.mark.parametrize("target", ["jsonl", "csv", "parquet"])
@pytest.mark.filterwarnings("ignore:.*does not look like")
@settings(max_examples=40)
@given(texts=st.lists(AWKWARD, min_size=1, max_size=4))
@example(texts=["half \ud83d of an emoji, and \ude00"])
def test_a_native_writer_equals_its_reference(english, tmp_path, target, texts):
    # The reference reads with the csv module, which refuses NUL before Python 3.11.
    assume(target != "csv" or sys.version_info >= (3, 11) or "\0" not in "".join(texts))
    records, output = records_of([TEXTS[0], *texts]), tmp_path / f"out.{target}"
    fasttag.tag_files(write_table(tmp_path / "in.jsonl", records), output, english, fields=FIELDS)
    assert read_table(output) == expected_records(english, records, target)


def plain_conllu(documents):
    lines, number = [], 0
    for document in documents:
        labels = {}
        for entity in document.entities:
            inside = [x.start for x in document if entity.start <= x.start < entity.end]
            labels |= {x: f"NER={'BI'[x > entity.start]}-{entity.type}" for x in inside}
        starts = {token.start for token in document}
        for sentence in document.sentences:
            number += 1
            text = " ".join(document.text[sentence[0].start : sentence[-1].end].split())
            lines += [f"# sent_id = {number}", f"# text = {text}"]
            for k, x in enumerate(sentence, 1):
                misc = filter(None, ["SpaceAfter=No" * (x.end in starts), labels.get(x.start)])
                cells = [k, x.text, x.lemma, *x.tags.values(), x.feats or "_", "_", "_", "_"]
                lines.append("\t".join([*map(str, cells), "|".join(misc) or "_"]))
            lines.append("")
    return "".join(f"{line}\n" for line in lines)


@settings(max_examples=60)
@given(texts=st.lists(AWKWARD, min_size=1, max_size=3))
def test_native_conllu_equals_its_reference(english, tmp_path, texts):
    texts, output = [TEXTS[0], *texts], tmp_path / "out.conllu"
    path = write_table(tmp_path / "in.jsonl", records_of(texts))
    if without_halves(texts) != texts:
        with pytest.raises(fasttag.FormatError, match="cannot hold"):
            fasttag.tag_files(path, output, english)
        return
    fasttag.tag_files(path, output, english)
    assert output.read_bytes().decode() == plain_conllu(map(english, texts))


@pytest.mark.parametrize("threads", [1, 3])
def test_a_field_alone_equals_that_of_a_full_run(english, tmp_path, monkeypatch, threads):
    monkeypatch.setattr(corpus_file, "BLOCK_BYTES", 500)
    records, output = records_of(TEXTS * 12), tmp_path / "out.jsonl"
    path = write_table(tmp_path / "in.jsonl", records)
    expected = expected_records(english, records, "jsonl")
    for name in FIELDS:
        fasttag.tag_files(path, output, english, fields=[name], threads=threads)
        assert read_table(output) == [{x: y[x] for x in ("id", "text", name)} for y in expected]
        table = arrow.annotate(english, TEXTS * 12, fields=[name], threads=threads)
        assert table.to_pylist() == [{name: record[name]} for record in expected]


def test_only_the_needed_stages_run_and_the_others_wait(english, monkeypatch):
    expected, ran, run = plain_fields(english(TEXTS[0])), [], TaggerStage.run

    def noting(stage, annotations):
        ran.append(stage.model)
        return run(stage, annotations)

    monkeypatch.setattr(TaggerStage, "run", noting)
    (document,) = english.pipe(TEXTS[:1], fields=["entities"])
    assert ran == [model_of(english.entities)]
    assert plain_fields(document) == expected
    assert len(ran) == 3


def test_a_missing_field_is_an_error_that_lists_the_others(english):
    with pytest.raises(fasttag.FasttagError, match=r"no field 'ner'\. Choose from tokens, .*lemma"):
        english.pipe(TEXTS, fields=["ner"])


@pytest.mark.parametrize("target", ["jsonl", "parquet"])
def test_confidence_gives_each_entity_its_probability(english, tmp_path, target):
    path, output = write_table(tmp_path / "in.jsonl", records_of(TEXTS)), tmp_path / f"o.{target}"
    fasttag.tag_files(path, output, english, fields=["entities"], confidence=True)
    expected = [x.probability for x in replace(english, probabilities=True)(TEXTS[0]).entities]
    found = [entity["probability"] for entity in read_table(output)[0]["entities"]]
    assert found == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("target", ["csv", "parquet"])
def test_without_fields_each_row_gets_the_keys_of_its_record(english, tmp_path, target):
    records = [{"id": "a", "text": "Dogs bark. Cats nap."}, {"id": "b", "text": "Go", "by": "Li"}]
    output = tmp_path / f"out.{target}"
    fasttag.tag_files(write_table(tmp_path / "in.jsonl", records), output, english)
    rows = read_table(output)
    assert list(rows[0])[-2:] == ["id", "by"]
    assert [row["id"] for row in rows] == ["a"] * (len(rows) - 1) + ["b"]
    assert rows[-1]["by"] == "Li"


def test_parquet_keeps_the_types_of_a_table_and_gives_plain_strings(english, tmp_path):
    own = {
        "when": pa.array([5], pa.timestamp("ns", "Asia/Tokyo")),
        "topics": pa.array([["a"]], pa.list_(pa.dictionary(pa.int32(), pa.string()))),
        "text": pa.array(["Dogs bark."], pa.large_string()),
    }
    pq.write_table(pa.table(own, metadata={"from": "a test"}), tmp_path / "in.parquet")
    fasttag.tag_files(tmp_path / "in.parquet", tmp_path / "out.parquet", english)
    given, found = (pq.read_table(tmp_path / f"{name}.parquet") for name in ("in", "out"))
    assert found.select(list(own)).equals(given, check_metadata=True)
    assert found["upos"].type == pa.list_(pa.string())
    assert found["starts"].to_pylist() == [[0, 5, 9]]
