"""Fuzz targets for tables of texts, annotation exports and the rarer layouts of corpora."""

import contextlib
import io
import json
import random
import zipfile
from functools import cache

import openpyxl

import fasttag
from fasttag.formats.base import Request
from fasttag.streaming.converting import converted
from fasttag.streaming.tagging import FileTagger
from scripts.corpora import ROOT
from tests.cli import test_tables
from tests.corpus import test_exports, test_labelled_layouts, test_span_shapes

SHEET = "xl/worksheets/sheet1.xml"


@cache
def model():
    return fasttag.load(ROOT / "tests/old_models/version-1/crf.ftag")


def refusals():
    return contextlib.suppress(fasttag.FasttagError)


def read_and_tag(path, outputs):
    pick = random.Random(path.stat().st_size).choice
    skip_bad = pick([False, False, True])
    with refusals():
        corpus = fasttag.read(path, skip_bad=skip_bad, label=pick([None, None, "name", 1]))
        assert sum(map(len, corpus.words())) == corpus.token_count
    with refusals():
        b"".join(converted([path], Request(), pick(["jsonl", "doccano", None]), None))
    request = Request(skip_bad=skip_bad, words=pick([None, None, None, "review", "1"]))
    more = pick([{}, {}, {"confidence": True}, {"nbest": 2}])
    tagger = FileTagger(model=model(), request=request, to=pick(outputs), threads=1, **more)
    b"".join(tagger.output([path]))


def tables(path):
    name = random.Random(path.stat().st_size + 1).choice(["a.csv", "a.tsv", "a.txt"])
    read_and_tag(path.replace(path.with_name(name)), [None, None, "jsonl", "slash", "xlsx"])


def table_seeds(folder):
    texts = [test_tables.as_csv(test_tables.ROWS, delimiter) for delimiter in ",;\t|"]
    texts += [
        "sep=;\nTitle;\nid;review\n1;It was fine.\n",
        "review\nNice, clean room.\n\n北京很大。\n",
        '\ufeffid\treview\r\n1\t"It was\r\ufefffine\n\tthen."\r\n',
    ]
    texts += [x for name, x in test_span_shapes.LAYOUTS.items() if name.endswith(".csv")]
    for shape in ("tuples", "by type and string", "inline"):
        cell = str(test_span_shapes.SHAPES[shape](test_span_shapes.SPANS))
        texts.append(test_span_shapes.as_csv(["text", "spans"], [test_span_shapes.TEXT, cell]))
    return [text.encode() for text in texts]


def exports(path):
    read_and_tag(path.replace(path.with_name("a.json")), [None, "jsonl", "conllu"])


def export_seeds(folder):
    tools = ["doccano", "doccano_relations", "prodigy", "label_studio", "label_studio_min"]
    texts = [getattr(test_exports, tool)(test_exports.spans(utf16=True)) for tool in tools]
    tokens = [{"text": "北京", "start": 0, "end": 2}, {"text": "大", "start": 2, "end": 3}]
    texts.append(json.dumps({"text": "北京大", "tokens": tokens, "spans": [[0, 1, "X"]]}))
    texts.append(
        json.dumps([*test_tables.RECORDS, "Hi.", None, ["Oslo", {"entities": [[0, 4, "X"]]}]])
    )
    texts += [x for name, x in test_span_shapes.LAYOUTS.items() if ".json" in name]
    for shape in test_span_shapes.SHAPES.values():
        texts.append(
            json.dumps({"text": test_span_shapes.TEXT, "ner": shape(test_span_shapes.SPANS)})
        )
    pieces = [{"entity": "B-X", "score": 1, "word": x, "start": 0, "end": 2} for x in ("Mi", "##a")]
    texts.append(json.dumps({"text": "Mia", "ner": pieces, "answer": "accept", "_input_hash": 1}))
    return [text.encode() for text in texts]


def brat(path):
    text, _, spans = path.read_bytes().partition(b"~")
    path.with_name("a.txt").write_bytes(text)
    path.with_name("a.ann").write_bytes(spans)
    read_and_tag(path.with_name("a.ann"), [None])


def brat_seeds(folder):
    spans = "T1\tLOC 2 5;6 10\tNew York\nT2\tX 11 13\tis\nR1\tIn Arg1:T1 Arg2:T2\n"
    return [f"😀 New{end}York is big.~{spans}".encode() for end in ("\n", "\r\n")]


@cache
def workbook_bytes():
    book = openpyxl.Workbook()
    for row in [*test_tables.ROWS, [1.5, True, None]]:
        book.active.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def workbooks(path):
    """The bytes are a whole workbook, or else its sheet: a changed archive fails its checksum."""
    data = path.read_bytes()
    target = path.with_name("a.xlsx")
    if data.startswith(b"PK"):
        target.write_bytes(data)
    else:
        source = zipfile.ZipFile(io.BytesIO(workbook_bytes()))
        with zipfile.ZipFile(target, "w") as archive:
            for name in source.namelist():
                archive.writestr(name, data if name == SHEET else source.read(name))
    read_and_tag(target, [None, "xlsx"])


def workbook_seeds(folder):
    return [workbook_bytes(), zipfile.ZipFile(io.BytesIO(workbook_bytes())).read(SHEET)]


def layouts(path):
    read_and_tag(path, [None, None, "conllu", "jsonl"])


def layout_seeds(folder):
    texts = [*test_labelled_layouts.LAYOUTS.values(), *test_labelled_layouts.TAGGED.values()]
    texts += [x for name, x in test_span_shapes.LAYOUTS.items() if name.endswith((".txt", ".tsv"))]
    texts += [
        "박 B-PER\n  O\n간 O\n",
        "# global.columns = FORM ID UPOS\ndo\t1-2\t_\nde\t1\tADP\no\t2\tDET\n",
    ]
    return [text.encode() for text in [*texts, test_labelled_layouts.TREEBANK]]
