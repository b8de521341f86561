"""A user's own cells and files come through a run unchanged."""

import csv
import gzip
import io
import json
import subprocess
import sys
import zipfile

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fasttag
from fasttag.files.sheet_cells import escaped, unescaped, with_part
from fasttag.files.vector_file import read_vectors
from fasttag.reading import file as corpus_file
from tests.corpus.test_span_shapes import read_noting

TEXT = "The old dog runs home."
SHEET = "xl/worksheets/sheet1.xml"


@pytest.mark.parametrize(
    "command",
    [
        "convert docs/a.ann -o docs/a.txt",
        "train docs -o docs/a.ann",
        "train docs --recognizer r.ftag -o r.ftag",
        "tag docs/a.txt -m r.ftag -o link",
    ],
)
def test_no_file_that_a_run_opens_is_its_output(cli, tmp_path, command):
    (tmp_path / "docs").mkdir()
    (tmp_path / "docs/a.txt").write_text("Oslo is cold.")
    (tmp_path / "docs/a.ann").write_text("T1\tLOC 0 4\tOslo\n")
    (tmp_path / "link").symlink_to("r.ftag")
    fasttag.Recognizer.from_rules(ready=["DATE"]).save(tmp_path / "r.ftag")
    before = {x: x.read_bytes() for x in tmp_path.rglob("*") if x.is_file()}
    assert "would replace an input" in cli(*command.split(), status=1).stderr
    assert {x: x.read_bytes() for x in tmp_path.rglob("*") if x.is_file()} == before


def workbook(tmp_path, rows, change=lambda sheet: None, xml=lambda data: data):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(saved := io.BytesIO())
    (path := tmp_path / "in.xlsx").write_bytes(with_part(saved.getvalue(), SHEET.__eq__, xml))
    return path


def cells_of(path):
    return list(map(list, openpyxl.load_workbook(path).active.iter_rows(values_only=True)))


def test_only_the_new_cells_of_a_workbook_change(tmp_path, toy_model):
    rows = [["text", "twice", "=A1"], [TEXT, "=2*3", "=B2"]]

    def with_stored_value(xml):
        stored = xml.replace(b"2*3</f><v />", b"2*3</f><v>6</v>").replace(
            b"2*3</f><v></v>", b"2*3</f><v>6</v>"
        )
        assert stored != xml
        return stored

    def style(sheet):
        sheet["D2"].font = sheet["H2"].font = openpyxl.styles.Font(bold=True)

    path = workbook(tmp_path, rows, style, with_stored_value)
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("xl/media/image1.png", b"a picture")
    fasttag.tag_files(path, output := tmp_path / "out.xlsx", toy_model, fields=["tokens"])
    assert [row[:4] for row in cells_of(output)] == [
        [*rows[0], "tokens"],
        [*rows[1], "The old dog runs home ."],
    ]
    assert pd.read_excel(output)["twice"].tolist() == [6]
    given, found = map(zipfile.ZipFile, (path, output))
    assert found.namelist() == given.namelist()
    assert [x for x in given.namelist() if given.read(x) != found.read(x)] == [SHEET]


def test_new_cells_keep_clear_of_merged_ones(tmp_path, toy_model):
    path = workbook(tmp_path, [["id", "text"], [1, TEXT]], lambda sheet: sheet.merge_cells("B2:D2"))
    fasttag.tag_files(path, output := tmp_path / "out.xlsx", toy_model, fields=["tokens"])
    assert cells_of(output)[0] == ["id", "text", None, None, "tokens"]


def test_a_workbooks_escapes_are_read(tmp_path, toy_model):
    path = workbook(
        tmp_path, [["text"], ["To Oslo_x000D_Ann Lee_x0009_ran _x005F_x000D_ x005F_ far."]]
    )
    fasttag.tag_files(path, output := tmp_path / "out.jsonl", toy_model, fields=["tokens"])
    assert json.loads(output.read_text())["text"] == "To Oslo\rAnn Lee\tran _x000D_ x005F_ far."


@given(st.lists(st.sampled_from(["_x", "000D", "005F", "_", "\r", "\0", "😀"])).map("".join))
def test_escapes_come_back(text):
    assert unescaped(escaped(text)) == text


@pytest.mark.parametrize("opening", ["\ufeff", "sep=;\n", "\ufeffsep=;\n"])
@pytest.mark.parametrize("rows", [f"id;text\n1;{TEXT}\n", "word;tag\nThe;D\ndog;N\n"])
def test_what_tells_a_spreadsheet_how_to_read_a_file_stays(
    file, tmp_path, toy_model, opening, rows
):
    fasttag.tag_files(file(opening + rows, "a.csv"), output := tmp_path / "out.csv", toy_model)
    assert output.read_text("utf-8").startswith(opening + rows.partition("\n")[0] + ";")


PIECES = [
    "'",
    "+47 22",
    "=",
    '"',
    ",",
    ";",
    "\t",
    "\n",
    "\r",
    "\r\n",
    "\ufeff",
    "_x000D_",
    "é😀",
    " ",
]
CELLS = st.lists(st.sampled_from(PIECES), max_size=5).map("".join)


@pytest.mark.parametrize("source", ["csv", "tsv"])
@pytest.mark.parametrize("target", ["csv", "tsv", "jsonl", "parquet", "xlsx"])
@settings(max_examples=30)
@given(cells=st.lists(CELLS, min_size=1, max_size=4))
def test_every_cell_comes_back(tmp_path, toy_model, monkeypatch, source, target, cells):
    monkeypatch.setattr(corpus_file, "BLOCK_BYTES", 200)
    rows = [["id", "text", "note"], *([str(k), TEXT, x] for k, x in enumerate(["a"] * 9 + cells))]
    delimiters = {"csv": ",", "tsv": "\t"}
    with open(path := tmp_path / f"in.{source}", "w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=delimiters[source]).writerows(rows)
    output = tmp_path / f"out.{target}"
    fasttag.tag_files(path, output, toy_model, column="text", fields=["tokens"])
    if target in delimiters:
        with open(output, newline="", encoding="utf-8") as file:
            found = list(csv.reader(file, delimiter=delimiters[target]))
    elif target == "xlsx":
        found = [[unescaped(cell or "") for cell in row] for row in cells_of(output)]
    else:
        lines = output.read_bytes().splitlines()
        records = (
            pq.read_table(output).to_pylist() if target == "parquet" else map(json.loads, lines)
        )
        found = [rows[0], *(list(record.values()) for record in records)]
    assert [row[:3] for row in found] == rows


def test_a_quoted_tsv_cell_may_have_a_tab_after_a_line_break(file, run, toy_model):
    path = file('id\ttext\n1\t"The dog runs.\nIt runs\thome."\n2\tA fish swims.\n', "a.tsv")
    found = run("tag", path, "-m", toy_model, "--to", "jsonl").out.splitlines()
    assert [json.loads(x)["text"] for x in found] == [
        "The dog runs.\nIt runs\thome.",
        "A fish swims.",
    ]


@pytest.mark.parametrize("text_key", ["text", "tokens"])
def test_records_keep_their_own_keys(file, run, toy_model, text_key):
    words = TEXT if text_key == "text" else ["The", "dog"]
    own = {text_key: words, "tags": "mine", "predicted": 1, "predicted_predicted": [2]}
    records = [own, {}] if text_key == "text" else [own]
    out = run("tag", file("".join(f"{json.dumps(x)}\n" for x in records)), "-m", toy_model).out
    found = list(map(json.loads, out.splitlines()))
    assert len(found) == len(records)
    assert found[0].items() >= own.items()
    assert "predicted_predicted_predicted" in found[0]


def test_headings_that_repeat_lose_no_cell(file, run, toy_model):
    out = run(
        "tag", file(f"a,a,a.1,text\n1,2,3,{TEXT}\n", "a.csv"), "-m", toy_model, "--to", "jsonl"
    ).out
    assert list(json.loads(out).values())[:4] == ["1", "2", "3", TEXT]


def test_parquets_text_column_is_found_among_numbers(tmp_path, run, toy_model):
    pq.write_table(pa.table({"id": [1], "review": [TEXT]}), tmp_path / "a.parquet")
    assert json.loads(run("tag", "a.parquet", "-m", toy_model).out)["tokens"][0] == "The"


PLUS = "# global.columns = FORM ID UPOS\ndo\t1-2\t_\nde\t1\tADP\no\t2\tDET\n\n"


@pytest.mark.parametrize("command", [["tag", "-m", "en-upos"], ["convert"]])
def test_conllu_plus_files_make_one_valid_file(file, cli, command):
    assert fasttag.read(file(PLUS, "a.conllup")).words() == [["de", "o"]]
    out = cli(*command, "a.conllup", "a.conllup").stdout
    assert (out.count("global.columns"), out.count("do\t1-2\t_\n")) == (1, 2)
    file("1\tGo\t_\tVERB\t_\t_\t_\t_\t_\t_\n\n", "b.conllu")
    assert "differ in their columns" in cli(*command, "a.conllup", "b.conllu", status=1).stderr


def test_placeholder_heads_are_valid_or_refused(file, cli, tmp_path):
    file(
        "# sent_id = 1\n# text = Dogs bark\n1\tDogs" + "\t_" * 8 + "\n2\tbark" + "\t_" * 8 + "\n\n",
        "a.conllu",
    )
    file(TEXT, "a.txt")
    cli(
        "tag",
        "a.conllu",
        "a.conllu",
        "a.txt",
        "-m",
        "en",
        "--placeholder-heads",
        "-o",
        "out.conllu",
    )
    validator = [
        sys.executable,
        "-m",
        "udtools.cli",
        "--lang",
        "en",
        "--level",
        "2",
        tmp_path / "out.conllu",
    ]
    assert "PASSED" in subprocess.run(validator, capture_output=True, text=True).stderr
    assert "UPOS" in cli("tag", "a.txt", "-m", "en-ner", "--placeholder-heads", status=1).stderr
    assert "--nbest" in cli("tag", "a.txt", "--nbest", 2, "--placeholder-heads", status=2).stderr


def test_skip_bad_applies_to_the_text_to_pretrain_on(file, run):
    file("The D\ndog N\n\n", "a.txt"), file("A D\nfish N\noops\nswims N\n\n" * 2, "b.txt")
    notes = run("train", "a.txt", "--pretrain", "b.txt", "--skip-bad", "-o", "m.ftag").notes
    assert "skipped 2 bad lines" in notes


def test_a_tab_ends_a_word_in_a_vector_file(file):
    found = read_vectors(file("New York\t1\t2\nArea 51\t3\t4\n"), lambda word: True)
    assert [(word, list(vector)) for word, vector in found] == [
        ("New York", [1, 2]),
        ("Area 51", [3, 4]),
    ]


def test_gzips_header_has_the_files_name(file, tmp_path, toy_model):
    fasttag.tag_files(file(TEXT), output := tmp_path / "x.txt.gz", toy_model)
    assert output.read_bytes()[10:16] == b"x.txt\0"
    assert gzip.decompress(output.read_bytes()).startswith(b"The/")


def test_a_field_that_one_treebank_lacks_is_unknown_there(file, run):
    full = (
        "1-2\tzum"
        + "\t_" * 8
        + "\n1\tzu\tzu\tADP\tAPPR\t_\t_\t_\t_\t_\n2\tdem\tder\tDET\tART\tCase=Dat\t_\t_\t_\t_\n\n"
    )
    bare = "1\tzum\tzum\tADP" + "\t_" * 6 + "\n\n1\tdem\tder\tDET" + "\t_" * 6 + "\n\n"
    paths = file(full * 10, "a.conllu"), file(bare * 50, "b.conllu")
    notes = run("train", *paths, "--task", "pipeline", "-o", "m.ftag").notes
    assert "b.conllu: it has no XPOS, no features, no multiword tokens" in notes
    found = fasttag.load("m.ftag")("zum")
    assert [(x.text, x.tags["xpos"], x.feats) for x in found] == [
        ("zu", "APPR", ""),
        ("dem", "ART", "Case=Dat"),
    ]
    corpus, notes = read_noting(paths, label="xpos")
    assert len(corpus) == 10
    assert notes[0].endswith("b.conllu: left out, since it has no XPOS")
