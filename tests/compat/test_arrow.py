import json

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import pytest

import fasttag
from fasttag import FasttagError
from fasttag.compat import arrow
from tests.support.data import toy_sentences

WORDS, LABELS = toy_sentences(50)
TEXTS = ["Dr. Li flew to Chicago. He left.", None, "", "Café ☕ in 北京"]
KINDS = [
    pa.list_(pa.string()),
    pa.large_list(pa.large_string()),
    pa.list_(pa.dictionary(pa.int32(), pa.string())),
    pa.list_view(pa.string_view()),
]


@pytest.mark.parametrize("kind", KINDS, ids=str)
def test_lists_get_the_labels_of_tag_many(toy_model, kind, monkeypatch):
    monkeypatch.setattr(arrow, "BATCH_TOKENS", 40)
    array = pa.array([["x"], *WORDS, None, [], [""]], kind)
    column, tagger = pa.chunked_array([array[1:9], array[:0], array[9:]]), fasttag.load(toy_model)
    expected = [*tagger.tag_many(WORDS), None, [], tagger.tag([""])]
    assert arrow.tag(toy_model, column, threads=2).to_pylist() == expected


def test_texts_get_what_the_pipeline_gives():
    english = fasttag.load("en")
    rows = arrow.annotate(english, pd.Series(TEXTS)).to_pylist()
    assert set(rows[1].values()) == {None}
    for text, row in zip(TEXTS[::3], rows[::3], strict=True):
        found = list(zip(row["tokens"], row["starts"], row["ends"], row["xpos"], strict=True))
        assert found == [(x.text, x.start, x.end, x.tags["xpos"]) for x in english(text)]
    assert arrow.tag(english, TEXTS).to_pylist() == [row["upos"] for row in rows]
    assert arrow.cut(english, TEXTS).to_pylist() == [row["tokens"] for row in rows]


def test_no_rows(toy_model):
    assert arrow.tag(toy_model, pa.chunked_array([], KINDS[0])).type == KINDS[0]
    assert arrow.annotate("en", pa.array([], pa.string())).num_rows == 0


def test_a_corpus_from_columns():
    corpus = arrow.corpus(pa.array(WORDS), pd.Series(LABELS))
    assert (corpus.words(), corpus.labels()) == (WORDS, LABELS)


def test_bad_columns(toy_model):
    with pytest.raises(FasttagError, match="row 2, token 2 is null"):
        arrow.tag(toy_model, [["a"], ["a", None]])
    with pytest.raises(TypeError, match="holds list<item: int64>"):
        arrow.tag(toy_model, [[1]])
    with pytest.raises(FasttagError, match="sentence 1"):
        arrow.corpus([["a", "b"]], [["X"]])


def test_parquet_keeps_its_rows_and_columns(cli, toy_model, tmp_path):
    table = pa.table({"id": range(len(WORDS)), "tokens": WORDS, "tags": LABELS})
    pq.write_table(table, tmp_path / "in.parquet", row_group_size=7)
    cli("tag", "in.parquet", "-m", toy_model, "--confidence", "-o", "out.parquet")
    found = pq.read_table(tmp_path / "out.parquet")
    assert found.select(table.column_names).to_pylist() == table.to_pylist()
    assert found["predicted_tags"].to_pylist() == fasttag.load(toy_model).tag_many(WORDS)
    assert found.num_columns == 5


def test_parquet_from_and_to_text(cli, file, tmp_path):
    cli("tag", file("Dr. Li flew. He left.\n"), "-o", "out.parquet")
    assert pq.read_table(tmp_path / "out.parquet")["upos"][1].as_py() == ["PRON", "VERB", "PUNCT"]
    pq.write_table(pa.table({"body": TEXTS}), tmp_path / "in.parquet")
    assert "texts in column 'body'" in cli("tag", "in.parquet").stderr
    assert "--column: body" in cli("tag", "in.parquet", "--column", "x", status=1).stderr
    lines = cli("tag", "in.parquet", "--column", "body").stdout.splitlines()
    assert json.loads(lines[1])["tokens"] == ["He", "left", "."]
    assert "cut.parquet" in cli("tag", file(b"PAR1 no more", "cut.parquet"), status=1).stderr


def test_columns_of_other_types():
    for nothing in (pd.Series([np.nan, np.nan]), [np.nan, np.nan]):
        assert arrow.tag("en-upos", nothing).to_pylist() == [None, None]
    texts = pa.array(["Cats run", "Cats run", None, "Go"])
    assert arrow.tag("en-upos", pc.run_end_encode(texts)).equals(arrow.tag("en-upos", texts))
    corpus = arrow.corpus([["Cats", "run"]], pa.array([[3, 14]]))
    assert corpus.labels() == [["3", "14"]]
