"""The ways that keep time and memory linear give what the plain ways give."""

import re
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fasttag
from fasttag.corpus import Column, Strings
from fasttag.features.characters import in_normal_form
from fasttag.ranking.edits import Spellings
from fasttag.segmenting import segmenter
from fasttag.strings.codes import translated
from fasttag.taggers import by_character

MARKS = "a\u0301\u0323\u0f73\u0344\uff9e\u1100\u1161é\u212b"


@pytest.fixture(scope="module")
def chinese():
    return fasttag.load("zh-open-seg")


@pytest.mark.parametrize("search", [False, True])
def test_windows_give_the_words_of_the_whole_line(chinese, monkeypatch, search):
    monkeypatch.setattr(segmenter, "LONG_TEXT", 37)
    monkeypatch.setattr(segmenter, "_CONTEXT", 30)
    sentences = "中国科学院的研究人员去了北京，花了3.5万元。 请看http://a.cn/b" * 5
    text = " " * 90 + sentences + "x" * 200 + sentences + " " * 150 + "完了"
    windows = list(segmenter.cut_in_windows(chinese, text, search))
    assert len(windows) > 5
    assert [word for words in windows for word in words] == chinese.cut(text, search=search)


@given(st.text(MARKS, min_size=1), st.sampled_from(["NFC", "NFKC"]))
def test_a_long_run_of_marks_gets_the_normal_form(piece, form):
    word = piece * (1 + 600 // len(piece))
    assert in_normal_form(form, word) == unicodedata.normalize(form, word)


@given(st.lists(st.text(MARKS)))
def test_spellings_are_composed(words):
    expected = [unicodedata.normalize("NFC", word) for word in words]
    assert list(Spellings.of(Strings(words)).spelled) == expected


@given(st.lists(st.text("a1我們 \n")), st.sampled_from(["character", "ideograph"]))
def test_words_are_cut_and_translated_as_one_by_one(words, unit):
    pieces, offsets = by_character._pieces_of(Strings(words), unit)
    assert pieces.to_lists(offsets) == [re.findall(by_character._PIECES[unit], x) for x in words]
    table = str.maketrans({"們": "们", "a": "我"})
    assert translated(Column.from_list(words), table).to_list() == [
        x.translate(table) for x in words
    ]
