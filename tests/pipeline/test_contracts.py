"""What must hold for every pipeline and every writer."""

import copy
import csv
import io
import json
import os
import pickle
import signal
import threading

import pyarrow.parquet as pq
import pytest

import fasttag
from fasttag.helpers import cached_property
from fasttag.pipeline.annotations import FIELD, SPANS, TAGS
from fasttag.pipeline.arguments import frozen
from fasttag.pipeline.writers import WRITERS

NAMES = ["en-full", "zh-open", "treebank", "dictionary", "combined", "clashing"]
TEXTS = [
    "Ana Silva paid $5 at Oslo Airport on May 3, 2021. The dog likes a green cat.",
    "",
    "李明在上海买了Wi-Fi 6路由器。",
    'Rui leva 2 000 gatos do "barco", 😀 e\u0301.',
]


@pytest.fixture(params=NAMES)
def saved(request, pipelines):
    return pipelines(request.param)


@pytest.fixture
def pipeline(saved):
    return saved[0]


def facts(document):
    tokens = [(*token, token.lemma, token.feats) for token in document]
    return document.text, tokens, document.sentences, document.entities, document.spans


def listed(pipeline, *kinds):
    return [layer.name for layer in frozen(pipeline).layers if layer.kind in kinds]


def test_one_text_gets_the_answers_of_many(pipeline):
    assert [facts(pipeline(text)) for text in TEXTS] == list(map(facts, pipeline.pipe(TEXTS)))


@pytest.mark.filterwarnings("ignore:.*does not look like Chinese")
@pytest.mark.parametrize("copied", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_a_copied_document_holds_only_itself(pipeline, copied):
    others = [f"Zebediah{number} keeps secrets." for number in range(500)]
    documents = list(pipeline.pipe([*others, *TEXTS, *others]))[500:-500]
    for text, document in zip(TEXTS, documents, strict=True):
        twin = copied(document)
        assert facts(twin) == facts(document)
        assert b"Zebediah" not in pickle.dumps(twin)
        assert len(pickle.dumps(twin)) < 2 * len(pickle.dumps(pipeline(text)))
        assert all(twin.field(x) == document.field(x) for x in listed(pipeline, TAGS, FIELD, SPANS))


def test_a_field_has_what_the_tokens_have_and_makes_none(pipeline):
    for document in [*pipeline.pipe(TEXTS), *map(pipeline, TEXTS)]:
        fills = pipeline.morphology.fills if pipeline.morphology else []
        fields = {name: document.field(name) for name in [*pipeline.taggers, *fills]}
        assert "tokens" not in vars(document)
        for name, values in fields.items():
            assert values == [
                x.tags[name] if name in x.tags else getattr(x, name) for x in document
            ]
        with pytest.raises(fasttag.FasttagError, match=r"no field 'colour'\. Choose from tokens, "):
            document.field("colour")


def test_a_row_a_token_has_every_layer_under_its_own_name(saved, run, file):
    pipeline, path = saved
    out = run("tag", "-m", path, "--format", "text", "--to", "csv", file(TEXTS[0])).out
    rows = list(csv.DictReader(io.StringIO(out)))
    assert list(rows[0]) == ["sentence", "word", *listed(pipeline, TAGS, SPANS)]
    for name in listed(pipeline, TAGS, SPANS):
        assert [row[name].lstrip("'") for row in rows] == pipeline(TEXTS[0]).field(name)


def as_table(texts):
    out = io.StringIO()
    csv.writer(out).writerows([("id", "text"), *enumerate(texts)])
    return out.getvalue()


def test_a_table_gets_every_layer_in_step_with_the_tokens(saved, run, file):
    pipeline, path = saved
    out = run("tag", "-m", path, "--column", "text", file(as_table(TEXTS), "texts.csv")).out
    header, *rows = csv.reader(io.StringIO(out))
    names = listed(pipeline, TAGS, FIELD)
    assert len(set(header)) == len(header) == 3 + len(names) + len(listed(pipeline, SPANS))
    for document, (_, _, tokens, *cells) in zip(pipeline.pipe(TEXTS), rows, strict=True):
        assert tokens.split() == [token.text.replace(" ", "_") for token in document]
        for name, cell in zip(names, cells, strict=False):
            assert cell.split() == [x.replace(" ", "_") or "_" for x in document.field(name)]


@pytest.mark.parametrize("to", ["jsonl", "parquet"])
def test_a_record_gets_every_layer_and_loses_nothing(saved, run, file, tmp_path, to):
    pipeline, path = saved
    run("tag", "-m", path, "--column", "text", file(as_table(TEXTS), "in.csv"), "-o", f"out.{to}")
    out = tmp_path / f"out.{to}"
    rows = (
        pq.read_table(out).to_pylist()
        if to == "parquet"
        else map(json.loads, out.read_bytes().splitlines())
    )
    for document, row in zip(pipeline.pipe(TEXTS), rows, strict=True):
        assert (row["text"], row["tokens"]) == (document.text, [x.text for x in document])
        for name in pipeline.taggers:
            assert row.get(f"predicted_{name}", row[name]) == document.field(name)
        for name, spans in {"entities": document.entities, **document.spans}.items():
            if to == "parquet":
                assert row[name] == document.field(name)
            else:
                assert [tuple(x.values()) for x in row[name]] == [x[:4] for x in spans]


@pytest.mark.parametrize("to", sorted(WRITERS.keys() - {"tokens", "text"}))
@pytest.mark.parametrize("format", ["text", "tokens"])
def test_every_writer_shows_what_was_added(run, file, tmp_path, dates, to, format):
    dates.save(tmp_path / "dates.ftag")
    text = file("Ana paid $ 5 .\n")
    run("tag", "-m", "en", "--add", "dates.ftag", "--format", format, "--to", to, text, "-o", "out")
    data = (tmp_path / "out").read_bytes()
    if to in ("xlsx", "parquet"):
        read = pq.read_table(tmp_path / "out").to_pylist if to == "parquet" else None
        data = str(read() if read else fasttag.read(tmp_path / "out", format=to).labels()).encode()
    assert b"MONEY" in data
    assert b"PER" in data


@pytest.mark.parametrize("address", ["josé@ejemplo.es", "HTTP://A.COM/x", "WWW.a-b.org/x?y=1"])
@pytest.mark.parametrize("around", ["Escreve a {}, Rui.", "({})", "请看 {}，好吗"])
def test_an_address_is_one_token(pipeline, address, around):
    text = around.format(address)
    assert address in pipeline.tokenizer.cut(text)
    assert address in pipeline.tokenizer.cut_many([text] * 200)[0]


@pytest.mark.parametrize("name", ["zh-open", "treebank"])
def test_chinese_may_touch_an_address(pipelines, name):
    words = pipelines(name)[0].tokenizer.cut("请写给josé@ejemplo.es或看HTTP://A.COM/x了解")
    assert any("josé@ejemplo.es" in x for x in words)
    assert name == "treebank" or {"josé@ejemplo.es", "HTTP://A.COM/x"} <= set(words)


@pytest.mark.filterwarnings("ignore:.*multi-threaded.*fork:DeprecationWarning")
def test_a_child_can_tag_although_a_thread_was_at_work(pipeline, monkeypatch):
    """The thread is held inside a cached property, as it may be by chance."""
    has_started, may_end = threading.Event(), threading.Event()
    parent, getter = os.getpid(), vars(fasttag.Document)["entities"]
    assert isinstance(getter, cached_property)
    compute, document = getter.func, pipeline(TEXTS[0])

    def slow(document):
        if os.getpid() == parent:
            has_started.set()
            may_end.wait()
        return compute(document)

    monkeypatch.setattr(getter, "func", slow)
    thread = threading.Thread(target=lambda: document.entities)
    thread.start()
    has_started.wait()
    if not (child := os.fork()):
        try:
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.alarm(30)
            os._exit(document.entities != next(pipeline.pipe(TEXTS)).entities)
        finally:
            os._exit(2)
    may_end.set()
    thread.join()
    assert os.waitpid(child, 0)[1] == 0
