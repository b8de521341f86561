"""Tables and folders of whole texts."""

import csv
import datetime
import io
import json
import zipfile

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fasttag
from fasttag import FormatError, LimitError
from fasttag.formats.table_shape import rows_of
from fasttag.helpers import limits
from fasttag.reading import file as corpus_file

ROWS = [
    ["id", "guest", "review"],
    ["1", "Ann Lee", "The room was clean."],
    ["2", "Bo", ""],
    ["3", "", 'We said "no", twice;\nthey left Oslo.'],
    ["4", "=1+1", "=cmd is what we saw."],
]
TOKENS = [
    "The room was clean .",
    "",
    'We said " no " , twice ; they left Oslo .',
    "'= cmd is what we saw .",
]
RECORDS = [dict(zip(ROWS[0], row, strict=True)) for row in ROWS[1:]]


def as_csv(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue()


def from_csv(text, delimiter=","):
    return list(csv.reader(io.StringIO(text), delimiter=delimiter))


def workbook(path, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("name", ["a.csv", "a.tsv", "a.txt"])
def test_every_row_comes_back_with_its_results(run, file, delimiter, name):
    out, notes = run("tag", file(as_csv(ROWS, delimiter), name))
    rows = from_csv(out, delimiter)
    assert [row[:3] for row in rows] == ROWS
    assert [row[3] for row in rows] == ["tokens", *TOKENS]
    assert [row[4] for row in rows[:3]] == ["tags", "DET NOUN AUX ADJ PUNCT", ""]
    assert "texts in column 'review'" in notes


@given(st.lists(st.lists(st.text('a ,"\n北'), min_size=2, max_size=4)))
def test_rows_are_read_as_by_the_csv_module(rows):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    assert rows_of(text.getvalue().encode(), ",") == rows


def test_block_borders_change_nothing(run, file, monkeypatch, toy_model):
    path = file(as_csv(ROWS + ROWS[1:] * 30), "a.csv")
    whole = run("tag", path, "-m", toy_model).out
    monkeypatch.setattr(corpus_file, "BLOCK_BYTES", 257)
    assert run("tag", path, "-m", toy_model).out == whole


def test_all_layers_and_other_outputs(run, file):
    path = file(as_csv(ROWS), "a.csv")
    rows = from_csv(run("tag", path, "-m", "en", "--confidence").out)
    assert rows[0][3:] == ["tokens", "tags", "xpos", "confidence", "entities"]
    assert rows[3][-1] == "Oslo (LOC)"
    records = [json.loads(line) for line in run("tag", path, "--to", "jsonl").out.splitlines()]
    assert [{key: x[key] for key in ROWS[0]} for x in records] == RECORDS
    assert run("tag", path, "--to", "slash").out.startswith("The/DET room/NOUN")
    run("tag", path, "-o", "out.parquet")
    assert pq.read_table("out.parquet")["guest"].to_pylist() == ["Ann Lee", "Bo", "", "=1+1"]
    pq.write_table(pa.Table.from_pylist([*RECORDS, {"id": "5"}]), "a.parquet")
    records = [json.loads(line) for line in run("tag", "a.parquet").out.splitlines()]
    assert [(x["id"], len(x["tokens"])) for x in records[-2:]] == [("4", 7), ("5", 0)]


def test_several_files_share_one_header(run, file, tmp_path):
    run("tag", file(as_csv(ROWS), "a.csv"), file(as_csv(ROWS), "b.csv"), "-o", "out.tsv")
    assert [row[:3] for row in from_csv((tmp_path / "out.tsv").read_text(), "\t")] == ROWS + ROWS[
        1:
    ]


@pytest.mark.parametrize(
    ("text", "last_tokens"),
    [
        ("review\nNice, clean room.\nToo loud, sadly.\n", "Too loud , sadly ."),
        ("Guests, 2024\n\nid,score,note\n1,5,It was fine.\n2,3,It was not.\n", "It was not ."),
        ("1,It was fine.\n2,It was not.\n", "It was not ."),
        ("id,comment\n1,Great\n2,Bad\n", "Bad"),
        ("city,comment\nRio de Janeiro,Loved it!\n", "Loved it !"),
        ("text,label\nGreat,pos\nOK,neu\nPoor-ish food,neg\n", "Poor - ish food"),
        ("id,verdict\n1,Good\n2,Good\n3,Good\n4,Bad\n5,Good\n6,Bad\n", "Bad"),
        (",0\n0,It was fine.\n1,It was not.\n", "It was not ."),
        ("id,What did you like best?\n1,The view was fine.\n", "The view was fine ."),
        ('id\ttext\n1\t"Go, he said\n2\tand went."\n', 'and went . "'),
        ("编号,内容\n1,我们明天去北京。\n", "我们 明天 去 北京 。"),
    ],
)
def test_other_layouts(run, file, text, last_tokens):
    out = run("tag", file(text, "a.csv"), "--to", "tokens").out
    assert out.splitlines()[-1] == last_tokens


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("title,body\nA very good stay,We liked it a lot.\n", "--column: title, body"),
        ("id,t\n1,It was fine.\n2,So it was.\n3,It was, sadly, not.\n", "a.csv:4: found 4 columns"),
        ('id,t\n1,It was fine.\n2,"It was cut sh', "a.csv:3: a quote opens"),
    ],
)
def test_a_doubtful_table_is_refused(run, file, text, message):
    with pytest.raises(FormatError, match=message):
        run("tag", file(text, "a.csv"))


def test_the_column_can_be_named(run, file):
    rows = [{"title": "A very good stay", "body": "We liked it a lot."}]
    pq.write_table(pa.Table.from_pylist(rows), "a.parquet")
    file(as_csv([rows[0], rows[0].values()]), "a.csv")
    workbook("a.xlsx", [list(rows[0]), list(rows[0].values())])
    for name in (
        "a.csv",
        "a.xlsx",
        "a.parquet",
        file(json.dumps(rows), "a.json"),
        file(json.dumps(rows[0]), "a.jsonl"),
    ):
        assert run("tag", name, "--column", "title", "--to", "tokens").out == "A very good stay\n"
        with pytest.raises(FormatError, match="title, body"):
            run("tag", name)


@pytest.mark.parametrize("indent", [None, 2])
def test_a_json_array_comes_back_as_one(run, file, monkeypatch, indent):
    monkeypatch.setattr(corpus_file, "BLOCK_BYTES", 400)
    records = [*RECORDS * 3, {"id": "5", "review": None}, {"id": "6"}]
    found = json.loads(run("tag", file(json.dumps(records, indent=indent), "a.json")).out)
    assert [{key: x[key] for key in own} for x, own in zip(found, records, strict=True)] == records
    assert [len(x["tokens"]) for x in found[-6:]] == [5, 0, 12, 7, 0, 0]


def test_a_workbook_keeps_its_cells(run):
    day = datetime.datetime(2024, 3, 8)
    rows = [
        ["day", "sum", "review"],
        [day, "=1+1", "- a clean room."],
        [None] * 3,
        [day, 2.5, "It was not."],
    ]
    workbook("a.xlsx", rows)
    assert from_csv(run("tag", "a.xlsx").out)[3][:4] == [
        "2024-03-08",
        "2.5",
        "It was not.",
        "It was not .",
    ]
    run("tag", "a.xlsx", "-o", "b.xlsx")
    sheet = openpyxl.load_workbook("b.xlsx").active
    assert [list(row[:3]) for row in sheet.values] == rows
    assert (sheet["D2"].value, sheet["D2"].data_type) == ("- a clean room .", "s")


@pytest.mark.parametrize("text", ["id;review\n1;It was, sadly, loud.\n", "word;tag\nOslo;X\n"])
def test_semicolons_stay_in_csv_and_become_cells_in_a_workbook(run, file, tmp_path, text):
    for name in ("b.csv", "b.xlsx"):
        run("tag", file(text, "a.csv"), "-o", name)
    assert (tmp_path / "b.csv").read_text().startswith(text.split("\n")[0])
    assert {"review", "word"} & set(next(openpyxl.load_workbook("b.xlsx").active.values))


def test_a_folder_is_a_table_of_its_text_files(run, file, tmp_path):
    (tmp_path / "in/more").mkdir(parents=True)
    file("Ann left.".encode("utf-16"), "in/a.txt")
    file("", "in/b.txt")
    file("Bo came.\r\nHe sat.\r\n", "in/more/c.txt")
    file(b"\x89PNG", "in/d.png")
    out, notes = run("tag", "in")
    found = [(x["file"], len(x["tokens"])) for x in map(json.loads, out.splitlines())]
    assert found == [("a.txt", 3), ("b.txt", 0), ("more/c.txt", 6)]
    assert "left out 1 of its files" in notes
    assert from_csv(run("tag", "in", "--to", "csv").out)[1][:3] == [
        "a.txt",
        "Ann left.",
        "Ann left .",
    ]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", "text,label\nThe room was clean.,good\nIt was loud.,bad\n"),
        ("a.tsv", "The room was clean.\tgood\nIt was loud.\tbad\n"),
        ("a.jsonl", '{"text": "The room was clean.", "label": "good"}\n'),
        ("a.jsonl", '{"text": "The room was clean.", "label": ["good"]}\n'),
        ("a.json", '[{"data": {"text": "So so."}, "annotations": [{"result": [{"value": {}}]}]}]'),
        ("a.json", '[{"review": "The room was clean.", "stars": 5}]'),
    ],
)
def test_training_on_whole_texts_is_classification(run, file, name, text):
    with pytest.raises(FormatError, match="text classification"):
        run("train", file(text, name), "-o", "m")


@pytest.mark.parametrize("depth", [limits.JSON_DEPTH + 1, 100_000])
@pytest.mark.parametrize("form", ["{}\n", "[{}]"])
def test_deep_json_is_refused(file, depth, form):
    record = '{"tokens": [], "x": ' + "[" * depth + "]" * depth + "}"
    with pytest.raises(FormatError, match="nested more than 500 levels"):
        fasttag.read(file(form.format(record), "a.json"))


def test_a_workbook_that_unpacks_too_far_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", 1 << 20)
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * (2 << 20))
    with pytest.raises(LimitError, match="unpacked, the workbook has more than"):
        fasttag.read(tmp_path / "a.xlsx")
