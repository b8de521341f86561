"""csv, jsonl and People's Daily."""

import csv
import io
import json

import pytest

import fasttag
from fasttag import Corpus, FormatError
from fasttag.formats import FORMATS
from fasttag.formats.base import Request
from fasttag.reading import file as corpus_file
from fasttag.streaming.converting import converted

WORDS, TAGS = [["NA", ",", "null"], ['"', "10 000"]], [["B-X", "O", "O"], ["O", "B-Y"]]
SHEET = 'Sentence #,Word,POS,Tag\nS 1,NA,N,B-X\n{0},",",P,O\n{0},null,N,O\nS 2,"""",P,O\n{1},10 000,C,B-Y\n'
FIRST_ONLY, EVERY_ROW = SHEET.format("", ""), SHEET.format("S 1", "S 2")


def resaved(text, **dialect):
    csv.writer(out := io.StringIO(), **dialect).writerows(csv.reader(io.StringIO(text)))
    return out.getvalue()


@pytest.mark.parametrize("name", ["sheet.csv", "sheet.txt"])
@pytest.mark.parametrize("block", [60, 1000])
@pytest.mark.parametrize(
    "text",
    [
        FIRST_ONLY,
        EVERY_ROW,
        resaved(FIRST_ONLY, delimiter=";"),
        resaved(EVERY_ROW, delimiter="\t"),
        resaved(EVERY_ROW, quoting=csv.QUOTE_ALL),
        "Our corpus,,,\n,,,\n" + EVERY_ROW + ",,,\n",
        "sep=,\n" + FIRST_ONLY.replace("\n", ",,\n"),
        ',word,pos,tag\n0,NA,N,B-X\n1,",",P,O\n2,null,N,O\n,,,\n3,",P,O\n4, 10 000 ,C,B-Y\n',
    ],
)
def test_a_spreadsheet_is_the_column_files_corpus(file, monkeypatch, name, block, text):
    monkeypatch.setattr(corpus_file, "BLOCK_BYTES", block)
    monkeypatch.setattr(corpus_file.limits, "DOCUMENT_BYTES", 0)
    corpus = fasttag.read(file(text, name))
    assert (corpus.words(), corpus.labels()) == (WORDS, TAGS)
    assert fasttag.read(file(text, name), label="pos").labels() == [["N", "P", "N"], ["P", "C"]]


def test_tag_adds_a_column_that_eval_reads(cli, file, toy_model):
    file("Sentence #;Word;Tag\n1;the;D\n;dog;V\n", "a.csv")
    cli("tag", "a.csv", "-m", toy_model, "--confidence", "-o", "b.csv")
    assert cli("convert", "b.csv").stdout.startswith(
        "Sentence #;Word;Tag;predicted;confidence\n1;the;D;D;"
    )
    assert json.loads(cli("eval", "a.csv", "b.csv", "--json").stdout)["accuracy"] == 0.5


def test_a_formula_stays_text_and_comes_back(tmp_path):
    words = ["=1+1", "+cmd", "-", "@SUM(A1)", "'=x", "\t=y", "'s", "-5", "<b>"]
    corpus = Corpus.from_sentences([words], [words])
    for name in ("a.csv", "a.jsonl"):
        fasttag.write(corpus, tmp_path / name)
        assert (
            fasttag.read(tmp_path / name).words()
            == fasttag.read(tmp_path / name).labels()
            == [words]
        )
    cells = {
        cell for row in csv.reader(io.StringIO((tmp_path / "a.csv").read_text())) for cell in row
    }
    assert [cell for cell in cells if cell[0] in "=+-@\t"] == ["-5"]


def test_parts_of_a_stream_share_one_header(tmp_path):
    fasttag.write([Corpus.from_sentences([["a"]], [["X"]])] * 2, tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text() == "sentence,word,tag\n1,a,X\n2,a,X\n"


def test_a_column_of_texts_is_not_taken_for_tokens(file):
    with pytest.raises(FormatError, match="holds whole texts"):
        fasttag.read(file("text,label\na b c d,X\ne f g h,Y\n", "a.csv"))


@pytest.mark.filterwarnings("ignore:.*its labels are numbers")
@pytest.mark.parametrize(("key", "labels"), [("tags", ["D", "N"]), ("ner_tags", [0, 3])])
def test_json_lines(file, key, labels):
    corpus = fasttag.read(file(json.dumps({"id": 7, "tokens": ["a", "b\nc"], key: labels})))
    assert (corpus.words(), corpus.labels()) == ([["a", "b\nc"]], [list(map(str, labels))])


def test_other_keys_come_back_byte_for_byte(cli, toy_model):
    lines = ['{"id":1.10, "tokens":["the","dog"],"x":"\\u00e9"', '{"tokens": ["a"], "tags": ["X"]']
    tagged = cli("tag", "-m", toy_model, stdin="".join(x + "}\n" for x in lines)).stdout
    assert tagged == f'{lines[0]}, "tags": ["D", "N"]}}\n{lines[1]}, "predicted": ["D"]}}\n'


def test_a_text_is_tokenised_in_its_record(cli):
    lines = '{"text": "Dr. Li flew to Chicago. He left.", "id": 1}\n{"text": "", "id": 2}\n'
    one, empty = map(json.loads, cli("tag", stdin=lines).stdout.splitlines())
    assert [one["text"][a:b] for a, b in one["offsets"]] == one["tokens"]
    assert (one["id"], one["entities"][-1]["text"], empty["tags"]) == (1, "Chicago", [])


DAILY = "19980101-01-001-001/m  [中央/n  电视台/n]nt  [/w  在/p  [北京/ns 市/n]/ns\n"


def test_peoples_daily(cli, file):
    corpus = fasttag.read(file(DAILY))
    assert corpus.words() == [["中央", "电视台", "[", "在", "北京", "市"]]
    assert corpus.labels() == [["n", "n", "w", "p", "ns", "n"]]
    assert fasttag.read(file(DAILY), label="groups").labels() == [
        ["B-nt", "I-nt", "O", "O", "B-ns", "I-ns"]
    ]
    assert (
        cli("convert", "--to", "brackets", stdin=DAILY).stdout
        == "[nt 中央 电视台] \\[ 在 [ns 北京 市]\n"
    )


@pytest.mark.parametrize(
    ("good", "bad", "message"),
    [
        ("a X\n", "b\n", "found 1 column, but earlier lines have 2"),
        ("a/X b/X c/X\n", "d/X e\n", "found 'e'"),
        ("a/X\n", "b/n]nt\n", "no \\[ has opened"),
        ("[PER a] b\n", "[PER a\n", "is not closed"),
        ("a,X\n", "a,b,X\n", "found 3 columns"),
        (
            '{"tokens": ["a"], "tags": ["X"]}\n',
            '{"tokens": ["a"], "tags": []}\n',
            "1 tokens, but 0 labels",
        ),
        ('{"tokens": ["a"], "tags": ["X"]}\n', '{"tokens": [1], "tags": ["X"]}\n', "token 1 is 1"),
        ('{"tokens": ["a"], "tags": ["X"]}\n', '{"tokens": \n', "no JSON"),
    ],
)
def test_a_bad_line_is_named_or_skipped_and_counted(file, good, bad, message):
    expected = fasttag.read(file(good * 12)).words()
    path = file((good * 4 + bad) * 2 + good * 4)
    with pytest.raises(FormatError, match=f"corpus.txt:5: .*{message}"):
        fasttag.read(path)
    with pytest.warns(UserWarning, match="skipped 2 bad lines. The first is .*corpus.txt:5"):
        assert fasttag.read(path, skip_bad=True).words() == expected


@pytest.mark.parametrize(
    ("text", "other"),
    [
        ("".join(f"w{k} {'noun' if k % 2 else 'verb'}\n" for k in range(30)), "conll"),
        ("a/X b/Y c/Z d\n" * 4, "slash"),
    ],
)
def test_two_plausible_readings_are_both_named(cli, toy_model, text, other):
    assert (
        f"--format {other} or --format tokens"
        in cli("tag", "-m", toy_model, stdin=text, status=1).stderr
    )


@pytest.mark.parametrize("source", ["conllu", "conll", "slash", "csv", "jsonl", "brackets"])
def test_convert_goes_between_all_formats(tmp_path, source):
    corpus = Corpus.from_sentences([["a", "北京", "#"], ["b"]], [["B-XY", "I-XY", "O"], ["B-XY"]])
    fasttag.write(corpus, tmp_path / "a", format=source)
    request = Request("xpos" if source == "conllu" else None)
    for target in FORMATS:
        (tmp_path / "b").write_bytes(b"".join(converted([tmp_path / "a"], request, target, None)))
        back = fasttag.read(
            tmp_path / "b", format=target, label="xpos" if target == "conllu" else None
        )
        assert back.words() == corpus.words()
        assert target in ("tokens", "text") or back.labels() == corpus.labels()


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("quoted.tsv", '"Zoë"\t"NAME"\n"said"\t"VERB"\n""""\t"SIGN"\n'),
        ("notes.csv", 'word,Tag,Remarks\nZoë,NAME,seen\nsaid,VERB,\n"""",SIGN,seen\n'),
    ],
)
def test_quotes_and_notes_are_not_taken_for_words_or_labels(tmp_path, name, text):
    (tmp_path / name).write_text(text, "utf-8")
    corpus = fasttag.read(tmp_path / name)
    assert corpus.words() == [["Zoë", "said", '"']]
    assert corpus.labels() == [["NAME", "VERB", "SIGN"]]
