import json
import pickle
import random
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fasttag
from fasttag import Corpus, CRFSegmenter, WordGraphSegmenter
from fasttag.strings.native import Trie
from scripts.corpora import corpus_file

PHRASES = ["原子 结合 成 分子", "成分 很 多", "结 果子", "合 在 一起", "打开 图书馆 的 图书"]
TEXT = Corpus.from_sentences(
    " ".join(random.Random(k).choices(PHRASES, k=3)).split() for k in range(200)
)


pytestmark = pytest.mark.filterwarnings("ignore:the text is too small")


@pytest.fixture(params=[CRFSegmenter, WordGraphSegmenter, "zh-seg"])
def segmenter(request):
    return fasttag.load("zh-seg") if request.param == "zh-seg" else request.param().fit(TEXT)


@pytest.mark.parametrize("kind", [CRFSegmenter, WordGraphSegmenter])
def test_the_worked_example(kind):
    again = pickle.loads(pickle.dumps(kind().fit(TEXT)))
    assert (
        again.cut_many(["原子结合成分子", "", " "] * 9000, threads=2)
        == [["原子", "结合", "成", "分子"], [], []] * 9000
    )


@pytest.mark.parametrize(
    ("text", "whole"),
    [
        (
            "见https://example.com/a?b=1，共1,200元，涨3.5%",
            ["https://example.com/a?b=1", "1,200", "3.5%"],
        ),
        ("好👍🏽的🇯🇵🇨🇳人", ["👍🏽", "🇯🇵", "🇨🇳"]),
    ],
)
def test_what_stays_whole(segmenter, text, whole):
    words = segmenter.cut(text)
    assert all(any(piece in word for word in words) for piece in whole)
    assert "http" not in text or whole[0] in words
    assert not any("52" in word or " " in word for word in segmenter.cut("型号5 2.0升"))


def test_user_words_always_win(segmenter, file):
    text, words = (
        "用Wi-Fi 6给安娜·李发[微笑]，在𠮷野家打开startup看第12号",
        ["Wi-Fi 6", "[微笑]", "安娜·李", "𠮷野家", "第12号"],
    )
    before, untouched = segmenter.cut(text), pickle.loads(pickle.dumps(segmenter))
    segmenter.load_dictionary(
        file("Wi-Fi 6\r\n[微笑] 3\r\n\r\n安娜·李 nr\r\n𠮷野家 10 nz\r\nart\r\n/第\\d+号/ m\r\n")
    )
    cut = pickle.loads(pickle.dumps(segmenter)).cut(text)
    assert set(words) <= set(cut)
    assert any("startup" in word for word in cut)
    assert untouched.cut(text) == before
    for entry in [*words[:-1], "art", r"第\d+号"]:
        segmenter.remove_word(entry)
    assert segmenter.cut(text) == before


def test_search_mode(segmenter):
    assert segmenter.cut_many(["打开图书馆", "打开"], search=True)[0][-1] == "图书馆"
    assert segmenter.cut("打开图书馆", search=True)[:2] == ["打开", "图书"]


def test_traditional_characters_get_the_borders_of_simplified_ones():
    assert fasttag.load("zh-seg").cut("我們在圖書館學習") == ["我們", "在", "圖書館", "學習"]


@pytest.mark.parametrize(("order", "search"), list(product([1, 2, 4], ["viterbi", "dijkstra"])))
def test_the_word_graph_equals_enumeration(order, search):
    segmenter, text = WordGraphSegmenter(order=order, search=search).fit(TEXT), "结合成分子图书馆"
    language_model = fasttag.LanguageModel(order=order).fit(TEXT)
    known, scores = {word for words in TEXT.words() for word in words}, {}
    for gaps in product(["", " "], repeat=len(text) - 1):
        words = "".join(map("".join, zip(text, [*gaps, ""], strict=True))).split()
        if all(word in known or len(word) == 1 for word in words):
            scores[tuple(words)] = language_model.score(words)
    for count in (5, 1000):
        found = segmenter.nbest(text, count)
        assert [score for _, score in found] == pytest.approx(
            sorted(scores.values(), reverse=True)[:count], abs=1e-4
        )
        assert all(scores[tuple(words)] == pytest.approx(score, abs=1e-4) for words, score in found)


def test_from_a_list_of_frequencies(file):
    counts = {"结合": 50, "成": 80, "分子": 30, "成分": 20, "子": 5, "结": 2, "合": 3}
    for source in (counts, file("".join(f"{word} {n} v\n" for word, n in counts.items()))):
        assert WordGraphSegmenter.from_frequencies(source).cut("结合成分子") == [
            "结合",
            "成",
            "分子",
        ]


@given(st.lists(st.text("abc", max_size=4), unique=True), st.text("abcd"))
def test_the_trie_equals_plain_search(entries, text):
    def arrays(strings):
        return np.array([*"".join(strings).encode()], np.int32), np.cumsum([0, *map(len, strings)])

    trie = Trie(*arrays(entries))
    spans = [
        (a, b)
        for a in range(len(text))
        for b in range(a + 1, len(text) + 1)
        if text[a:b] in entries
    ]
    assert list(zip(*trie.matches(*arrays([text]), False), strict=True)) == [
        (a, b, entries.index(text[a:b])) for a, b in spans
    ]


@pytest.mark.parametrize("algorithm", ["crf", "graph"])
@pytest.mark.slow
def test_the_commands(cli, file, tmp_path, algorithm):
    fasttag.write(TEXT, tmp_path / "words", format="tokens")
    cli("train", "words", "--task", "segment", "-a", algorithm, "-o", "model")
    cli(
        "segment",
        file((tmp_path / "words").read_text().replace(" ", "")),
        "-m",
        "model",
        "-o",
        "cut",
    )
    for source in (["-m", "model"], ["cut"]):
        assert json.loads(cli("eval", "words", *source, "--json").stdout)["f1"] == 1
    assert (
        cli("segment", "-m", "model", "--dict", file("合成"), stdin="结合成分子\n\n").stdout
        == "结 合成 分子\n\n"
    )


def test_the_bundled_model_on_a_real_corpus(corpora):
    assert (
        fasttag.evaluate(
            fasttag.load("zh-seg"), fasttag.read(corpus_file("pku2005", "test.gold"))
        ).f1
        >= 0.962
    )
