import json
from html.parser import HTMLParser

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fasttag
from fasttag.reading import file as corpus_file
from fasttag.tokenizing.html import visible_text

PAGE = """<!DOCTYPE html>
<html><head><title>Travel notes</title><style>p > b { color: red }</style>
<script>if (a < b) { write("<p>Paris</p>") }</script></head>
<body><!-- <p>Rome</p> --><h1>A long day</h1>
<p class="a>b">Ren&eacute;e <b>M&#252;l</b>ler flew to
<a href='/x?a=1&b=2'>Oslo</a> with AT&amp;T</p><ul><li>bread<li>milk</ul></body></html>
"""
PIECES = [
    *[
        "Ana",
        "gato",
        ".",
        "北京",
        "&amp;",
        "&eacute;",
        "&#x4e2d;",
        "&#150;",
        "&copy",
        "&zzz;",
        "&lt;b&gt;",
        "<b>",
        "</b>",
        "<p>",
        "</P>",
    ],
    *[" ", "\n", "a < b", "AT&T ", "<br/>", '<a href="x>y">', "</a>", "<!-- <p>no</p> -->"],
    *["<script>a<b && '</p>'</script>", "<STYLE>p{}</STYLE>", "<img alt='it\"s' src=a.png>"],
]
MARKUP = st.lists(st.sampled_from(PIECES), max_size=20).map(" ".join)


class PlainReader(HTMLParser):
    """The reference."""

    text = ""

    def handle_data(self, data):
        self.text += "" if self.cdata_elem else data


def read_plainly(markup):
    reader = PlainReader()
    reader.feed(markup)
    reader.close()
    return "".join(reader.text.split())


@settings(max_examples=300)
@given(MARKUP)
def test_the_text_is_what_the_standard_library_reads(markup):
    assert "".join(visible_text(markup).split()) == read_plainly(markup)


@given(MARKUP)
def test_only_markup_lies_between_tokens(pipeline, markup):
    end = 0
    for token in pipeline(markup, html=True):
        assert not read_plainly(markup[end : token.start])
        assert read_plainly(markup[token.start : token.end]) == "".join(token.text.split())
        end = token.end
    assert not read_plainly(markup[end:])


def test_a_page(english):
    document = english(PAGE, html=True)
    assert [" ".join(x.text for x in tokens) for tokens in document.sentences] == [
        "Travel notes",
        "A long day",
        "Renée Müller flew to Oslo with AT&T",
        "bread",
        "milk",
    ]
    assert [x.text for x in document.entities][:2] == ["Ren&eacute;e <b>M&#252;l</b>ler", "Oslo"]
    assert next(english.pipe([PAGE], html=True)).sentences == document.sentences


def test_the_name_or_the_flag_says_that_it_is_html(run, file):
    by_name = run("tag", "--to", "tokens", file(PAGE, "page.HTM"))
    assert "Renée Müller flew" in by_name.out
    assert "looks like HTML" not in by_name.notes
    assert run("tag", "--to", "tokens", "--html", stdin=PAGE.encode()).out == by_name.out
    assert "--html skips it" in run("tag", "-m", "en", "--format", "text", file(PAGE)).notes


def test_the_texts_of_records(run, file, tmp_path):
    path = file(json.dumps({"text": PAGE}) + "\n", "pages.jsonl")
    assert "--html skips it" in run("tag", "-m", "en", path).notes
    fasttag.tag_files(path, tmp_path / "out.jsonl", model="en", fields=["entities"], html=True)
    record = json.loads((tmp_path / "out.jsonl").read_text(encoding="utf-8"))
    assert record["text"] == PAGE
    assert PAGE[record["entities"][1]["start"] : record["entities"][1]["end"]] == "Oslo"


def test_in_a_folder_each_name_decides(run, file, tmp_path):
    (tmp_path / "site").mkdir()
    file("x <b>y</b>", "site/a.html")
    file("x <b>y</b>", "site/b.txt")
    lines = run("tag", "-m", "en", "--fields", "tokens", "--to", "jsonl", "site").out.splitlines()
    assert ["".join(json.loads(x)["tokens"]) for x in lines] == ["xy", "x<b>y</b>"]


@pytest.mark.parametrize("size", [64, 333])
def test_blocks_are_not_cut_inside_markup(run, file, monkeypatch, size):
    script = "<script>\n" + "write('<p>No. Never.</p>');\n\n" * 30 + "</script>"
    path = file((PAGE + script) * 5, "long.html")
    whole = run("tag", "-m", "en", "--to", "jsonl", path).out
    monkeypatch.setattr(corpus_file, "BLOCK_BYTES", size)
    assert run("tag", "-m", "en", "--to", "jsonl", path).out == whole
    assert "Never" not in whole
