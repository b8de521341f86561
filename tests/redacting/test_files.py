"""fasttag redact gives a file back with only its texts changed."""

import gzip
import json
import zipfile
from email import message_from_bytes, policy
from email.message import EmailMessage

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from openpyxl.chart import BarChart
from openpyxl.comments import Comment

from fasttag import FasttagError, FormatError
from fasttag.reading import file as corpus_file

OLD, NEW = "Ana Silva wrote from ana@example.org.", "[PER] wrote from [EMAIL]."
FILES = {
    "a.txt": "It rains.\n\n@@\nThe end",
    "a.log": "2021-05-03 10:00:01 INFO @@\n2021-05-03 10:00:02 INFO it is done\n",
    "a.html": "<html><p class='x'>@@</p></html>\n",
    "a.csv": '"id",text\n"1","It rains, and it is cold."\n2,@@\n3,"@@\nShe said ""no""."\n4,\n',
    "a.tsv": "id\ttext\n1\t@@\n2\tIt is cold and it rains.\n",
    "a.jsonl": '{"id":1.50,"text" : "@@"}\n\n{"text":null}\n{"text": "@@", "text": "It is a caf\\u00e9. @@"}',
    "a.json": '[\n  {\n    "id": 1,\n    "text": "@@"\n  },\n  {"text": "@@"}\n]\n',
    "strings.json": '["@@", "It is cold."]',
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(
    ("mark", "line_end", "size"), [("", "\n", 1 << 20), ("\ufeff", "\r\n", 64)]
)
def test_every_other_byte_stays(run, file, tmp_path, monkeypatch, name, mark, line_end, size):
    monkeypatch.setattr(corpus_file, "BLOCK_BYTES", size if name != "a.csv" else 128)
    content = mark + FILES[name].replace("\n", line_end)
    notes = run("redact", file(content.replace("@@", OLD), name), "-o", f"out-{name}").notes
    assert (tmp_path / f"out-{name}").read_bytes().decode() == content.replace("@@", NEW)
    count = content.count("@@")
    assert notes.splitlines()[-1] == f"fasttag: replaced {count} PER, {count} EMAIL"


def test_the_columns_of_a_row_are_one_document(run, file):
    path = file(
        "who,town,body,note\nAna Sydney,Oslo,We flew to Sydney.,Call Tom Lee\nBo Li,Rome,We flew to Sydney.,\n",
        "a.csv",
    )
    printed = run("redact", path, "--column", "who", "--column", "body")
    assert printed.out.splitlines()[1:] == [
        "[PER],Oslo,We flew to [PER].,Call Tom Lee",
        "[PER],Rome,We flew to Sydney.,",
    ]
    assert "these hold text too, and were left alone: note, town." in printed.notes
    assert "Lee" not in printed.notes


def test_inner_keys_and_lists(run, file):
    record = {"tel": 2125550147, "chat": [{"role": "user", "say": OLD}], "meta": {"by": "Tom Lee"}}
    printed = run(
        "redact", file(json.dumps(record), "a.jsonl"), "--column", "chat.say", "--column", "tel"
    )
    assert json.loads(printed.out) == record | {
        "tel": "[PHONE]",
        "chat": [{"role": "user", "say": NEW}],
    }
    assert "left alone: meta." in printed.notes


def test_a_record_that_cannot_be_read_is_never_passed_on(run, cli, file, tmp_path):
    path = file(f'{{"text": "It is cold."}}\n{{"text": "{OLD}\n["{OLD}"]\n', "a.jsonl")
    done = cli("redact", path, "-o", "out.jsonl", status=1)
    assert "a.jsonl:2: this is no JSON" in done.stderr
    assert not (tmp_path / "out.jsonl").exists()
    printed = run("redact", path, "--skip-bad")
    assert printed.out == '{"text": "It is cold."}\n'
    assert "skipped 2 bad lines" in printed.notes
    assert "Silva" not in done.stderr + printed.notes


@pytest.mark.parametrize(
    ("name", "content", "options", "message"),
    [
        ("a.conllu", "1\tAna\tAna\tPROPN\t_\t_\t_\t_\t_\t_\n\n", [], "tokens with labels"),
        ("a.jsonl", '{"tokens": ["Ana", "Silva"]}\n', [], "redact needs texts"),
        ("a.jsonl", '{"text": "Ana"}\n', ["--column", "body"], "no key 'body'"),
        (
            "a.jsonl",
            f'{{"text": "Hi"}}\n{{"body": "{OLD}"}}\n',
            [],
            "a.jsonl:2: this record has text",
        ),
        (
            "a.json",
            f'[{{"text": "Hi"}}, {{"body": "{OLD}"}}]',
            [],
            "record 2: this record has text",
        ),
        ("a.csv", f"id,text\n1,{OLD}\n", ["-o", "out.parquet"], "keeps a file's format"),
        ("a.csv", f'id,text\n1,{OLD}\n2,{OLD}\n3,"{OLD}\n', [], "never closed"),
    ],
)
def test_what_cannot_be_rewritten_is_refused(run, file, name, content, options, message):
    with pytest.raises(FasttagError, match=message) as caught:
        run("redact", file(content, name), *options)
    assert "Ana" not in str(caught.value)


@pytest.mark.parametrize(
    "kind", [pa.string(), pa.large_string(), pa.dictionary(pa.int8(), pa.string())]
)
def test_parquet_keeps_its_schema(run, tmp_path, kind):
    table = pa.table(
        {"id": [1, 2, 3], "text": pa.array([OLD, None, ""], kind), "by": ["Tom Lee"] * 3}
    )
    pq.write_table(
        table.replace_schema_metadata({"a": "b"}), tmp_path / "a.parquet", compression="none"
    )
    assert "left alone: by." in run("redact", "a.parquet", "-o", "b.parquet").notes
    old, new = (pq.read_table(tmp_path / f"{x}.parquet") for x in "ab")
    assert new.schema.equals(old.schema, check_metadata=True)
    assert new.to_pydict() == old.to_pydict() | {"text": [NEW, None, ""]}
    assert b"Silva" not in (tmp_path / "b.parquet").read_bytes()


def test_no_old_string_stays_in_a_workbook(run, tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["id", "text", "twice"],
        [1, OLD, "=A2*2"],
        [2, "It is cold and it rains.", "=A3*2"],
    ):
        book.active.append(row)
    book.active["B2"].hyperlink = "mailto:ana@example.org"
    book.active["A2"].comment = Comment("Ask Ana Silva.", "Ana Silva")
    book.active.auto_filter.ref = "A1:C3"
    book.active.auto_filter.add_filter_column(1, [OLD])
    book.create_sheet("old").append([OLD])
    book["old"].sheet_state = "hidden"
    book.create_sheet("copy").append([OLD])
    book.properties.creator = "Ana Silva"
    book.save(tmp_path / "a.xlsx")
    assert "only" not in run("redact", "a.xlsx", "-o", "b.xlsx").notes
    rows = list(openpyxl.load_workbook(tmp_path / "b.xlsx").active.values)
    assert rows[1:] == [(1, NEW, "=A2*2"), (2, "It is cold and it rains.", "=A3*2")]
    with zipfile.ZipFile(tmp_path / "b.xlsx") as archive:
        parts = b"".join(map(archive.read, archive.namelist()))
    assert b"Silva" not in parts
    assert b"ana@" not in parts

    book.active.add_chart(BarChart())
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(FormatError, match="Remove its charts"):
        run("redact", "a.xlsx", "-o", "c.xlsx")


def test_mail(run, file, tmp_path):
    mail = EmailMessage()
    mail["From"], mail["Subject"] = "Zoë Winter <zw@example.org>", "A note for Tom Lee"
    mail.set_content(OLD, cte="base64")
    mail.add_alternative(f"<p>{OLD}</p>", "html")
    run("redact", file(mail.as_bytes(), "a.eml"), "-o", "b.eml")
    data = (tmp_path / "b.eml").read_bytes()
    assert b"From: [PER] <[EMAIL]>\nSubject: A note for [PER]\n" in data
    parts = message_from_bytes(data, policy=policy.default).iter_parts()
    assert [x.get_content() for x in parts] == [f"{NEW}\n", f"<p>{NEW}</p>\n"]
    mail.add_attachment(b"%PDF", "application", "pdf", filename="Silva.pdf")
    with pytest.raises(FormatError, match=r"has an attachment, which cannot be redacted$"):
        run("redact", file(mail.as_bytes(), "a.eml"))


def test_a_folder(run, cli, file, tmp_path):
    (tmp_path / "in" / "2021").mkdir(parents=True)
    file(gzip.compress(json.dumps({"text": OLD}).encode()), "in/2021/a.jsonl.gz")
    file(OLD, "in/b.txt")
    file(f'{{"text": "{OLD}"}}\n{{"text": "{OLD}', "in/c.jsonl")
    done = cli("redact", "in", "-o", "out/", status=1)
    assert done.stderr.endswith("in 2 files; 1 failed\n")
    assert json.loads(gzip.decompress((tmp_path / "out/2021/a.jsonl.gz").read_bytes())) == {
        "text": NEW
    }
    assert (tmp_path / "out/b.txt").read_text() == NEW
    assert not (tmp_path / "out/c.jsonl").exists()
    (tmp_path / "in/c.jsonl").unlink()
    assert run("redact", "in", "-o", "out/").notes.endswith("nothing; 2 up to date\n")
    run("redact", "in", "-o", "out/", "--types", "EMAIL")
    assert (tmp_path / "out/b.txt").read_text() == "Ana Silva wrote from [EMAIL]."
