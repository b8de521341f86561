import bz2
import gzip
import lzma

import conllu
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fasttag
from fasttag import Corpus, FormatError
from fasttag.reading import file as corpus_file
from tests.support.data import toy_corpus

WORDS = [["#", "1/2", "_", "a\xa0b"], ["北京", '"', "x\u2028y"]]
LABELS = [["S", "cd", "S", "N"], ["地名", "S", "N"]]
FORMATS = ["conllu", "conll", "slash", "csv", "jsonl"]
RESAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no final newline": lambda text: text.rstrip("\n"),
    "trailing spaces": lambda text: text.replace("\n", "  \n"),
    "blank lines": lambda text: "\n" + text.replace("\n\n", "\n\n \n\n") + "\n",
    "utf-16": lambda text: text.encode("utf-16"),
    "unmarked utf-16": lambda text: text.encode("utf-16-be"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}


def written(corpus, form, folder):
    fasttag.write(corpus, folder / "written", format=form)
    return (folder / "written").read_bytes().decode()


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize("how", RESAVED)
def test_a_resaved_file_reads_as_the_clean_one(file, tmp_path, form, how):
    text = written(Corpus.from_sentences(WORDS, LABELS), form, tmp_path)
    corpus = fasttag.read(file(RESAVED[how](text)), label="xpos" if form == "conllu" else None)
    assert (corpus.words(), corpus.labels()) == (WORDS, LABELS)


@pytest.mark.parametrize("form", [*FORMATS, "tokens"])
@given(st.lists(st.lists(st.text(st.characters(codec="utf-8")), min_size=1), min_size=1))
def test_a_token_comes_back_unchanged_or_is_refused(tmp_path, form, words):
    corpus = Corpus.from_sentences(words, [["X"] * len(sentence) for sentence in words])
    try:
        written(corpus, form, tmp_path)
    except FormatError:
        assert any(not w.isalnum() for sentence in words for w in sentence)
    else:
        assert fasttag.read(tmp_path / "written", format=form).words() == words


@pytest.mark.parametrize("form", FORMATS)
def test_block_borders_change_nothing(tmp_path, monkeypatch, form):
    written(corpus := toy_corpus(), form, tmp_path)
    monkeypatch.setattr(corpus_file, "BLOCK_BYTES", 97)
    monkeypatch.setattr(corpus_file.limits, "DOCUMENT_BYTES", 0)
    parts = list(fasttag.read_batches(tmp_path / "written", format=form))
    assert len(parts) > 20
    assert [words for part in parts for words in part.words()] == corpus.words()


@pytest.mark.parametrize(
    "text",
    [
        "小 B\n明 E\n\n好 S\n",
        "小　B\n明　E\n\n好　S\n",
        "  小    B\n明 \t E\n\n好  S\n",
        "word\ttag\n小\tB\n明\tE\n\n好\tS\n",
        "-DOCSTART- -X- O O\n\n小 B\n明 E\n-DOCSTART-\n好 S\n",
    ],
)
def test_column_layouts(file, text):
    corpus = fasttag.read(file(text))
    assert (corpus.words(), corpus.labels()) == ([["小", "明"], ["好"]], [["B", "E"], ["S"]])


def test_columns_are_not_taken_for_raw_text(file):
    assert fasttag.read(file("Elm Street\nSt, Kind\n\nOak, Street\n")).words() == [
        ["Elm", "St,"],
        ["Oak,"],
    ]


def test_tabs_let_words_hold_spaces_and_any_column_be_the_label(file):
    corpus = fasttag.read(file("New York\tN\tB\n10 000\tC\tO\n"), label=1)
    assert (corpus.words(), corpus.labels()) == ([["New York", "10 000"]], [["N", "C"]])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a X\nb Y\n\nc d Z\ne X\n", r"corpus.txt:4: found 3 columns, but earlier lines have 2"),
        ("a/X b/Y c/Z\nd/X e f/Y\n", r"corpus.txt:2: found 'e', but expected word/TAG"),
        (
            "1\ta" + "\t_" * 8 + "\n2\tb" + "\t_" * 8 + "\n3\tc\n",
            "txt:3: found 2 columns, but CoNLL-U",
        ),
        (gzip.compress(b"a X\n" * 1000, mtime=0)[:30], "gzip data is damaged or cut short"),
        ("é X\nü X\n".encode() + b"b\xff Y\n", "corpus.txt:3: byte 0xff is not valid utf-8"),
    ],
)
def test_a_bad_file_is_named_with_its_line(file, content, message):
    with pytest.raises(FormatError, match=message):
        fasttag.read(file(content), label=None if "CoNLL-U" in message else -1)


def test_a_real_treebank_reads_as_in_the_conllu_package(corpora):
    path = corpora / "ewt/dev.conllu.gz"
    parsed = conllu.parse(gzip.decompress(path.read_bytes()).decode())
    tokens = [[token for token in each if isinstance(token["id"], int)] for each in parsed]
    corpus = fasttag.read(path, label="xpos")
    assert corpus.words() == [[token["form"] for token in each] for each in tokens]
    assert corpus.labels() == [[token["xpos"] for token in each] for each in tokens]


def test_a_last_line_without_an_end_helps_to_tell_the_format(file):
    assert fasttag.read(file("\n\nthe/D dog/N")).labels() == [["D", "N"]]
