import pickle
from importlib.metadata import distribution

import pytest

import fasttag
from fasttag import FasttagError, WordGraphSegmenter
from fasttag.segmenting.entries import read_entries
from scripts.corpora import corpus_file


@pytest.fixture(scope="module")
def bundled():
    return fasttag.load("zh-seg")


@pytest.fixture
def segmenter(bundled):
    return bundled.pruned(1_000_000)  # a copy, for its own words


@pytest.mark.parametrize(
    ("line", "entry"),
    [
        ("维生素C 30 n", ("维生素C", 30, "n")),
        ("维生素C 30", ("维生素C", 30, None)),
        ("量子纠缠 5 NN", ("量子纠缠", 5, "NN")),
        ("量子纠缠 NN", ("量子纠缠", None, "NN")),
        ("量子纠缠\t5\t物理 术语", ("量子纠缠", 5, "物理 术语")),
        ("今天 0", ("今天", 0, None)),
        ("Wi-Fi 6", ("Wi-Fi 6", None, None)),
        ("Wi-Fi\t6", ("Wi-Fi", 6, None)),
        ("C++ 3 nz", ("C++", 3, "nz")),
        ("iPhone 15 Pro", ("iPhone 15 Pro", None, None)),
        ("New York 300 ns", ("New York", 300, "ns")),
    ],
)
def test_a_line(file, line, entry):
    assert [x[:3] for x in read_entries(file(line), None)] == [entry]


def test_a_small_number_among_frequencies_is_one_too(segmenter, file):
    segmenter.load_dictionary(file("云计算 5\nC++ 3 nz\n韩玉赏鉴 3 nz\n"))
    assert "C++" in segmenter.cut("他会C++和别的")


@pytest.mark.parametrize(
    ("line", "text", "words"),
    [
        ("维生素C 30 n", "我吃维生素C", "我 吃 维生素C"),
        ("今天 0", "今天下雨", "今 天 下雨"),
        ("研究生 5", "我们研究生命的起源", "我们 研究 生命 的 起源"),
        ("研究生 5", "他是研究生", "他 是 研究生"),
        ("研究生 50000000", "我们研究生命", "我们 研究生 命"),
        ("研究生", "我们研究生命", "我们 研究生 命"),
        ("量子纠缠 5 NN", "量子纠缠很难", "量子纠缠 很 难"),
    ],
)
def test_an_entry_competes_by_its_frequency(segmenter, file, line, text, words):
    segmenter.load_dictionary(file(line))
    assert segmenter.cut(text) == words.split()


def test_frequencies_are_saved_replaced_and_removed(segmenter):
    text = "今天研究生命"
    before = segmenter.cut(text)
    segmenter.add_word("今天", 0)
    segmenter.add_word("研究生")
    segmenter.add_word("研究生", frequency=5)
    again = pickle.loads(pickle.dumps(segmenter))
    assert again.cut(text) == again.cut(text, search=True) == ["今", "天", "研究", "生命"]
    again.remove_word("今天")
    assert again.cut(text) == before


def test_a_word_graph_obeys_them_too():
    segmenter = WordGraphSegmenter.from_frequencies({"研究": 90, "生命": 80, "今天": 70, "命": 1})
    segmenter.add_word("研究生", 5)
    segmenter.add_word("今天", 0)
    assert segmenter.cut("今天研究生命") == ["今", "天", "研究", "生命"]


def test_a_pipeline_gives_the_tag_only_where_the_word_wins(segmenter):
    segmenter.add_word("研究生", 5, "NN")
    pipeline = fasttag.Pipeline(tokenizer=segmenter, taggers={"pos": fasttag.load("zh-pos")})
    assert [x.text for x in pipeline("研究生研究生命") if x.tag == "NN"] == ["研究生"]


@pytest.mark.parametrize("frequency", [-1, float("nan"), "many"])
def test_a_bad_frequency(segmenter, frequency):
    with pytest.raises(FasttagError, match="must be a number from 0 up"):
        segmenter.add_word("今天", frequency)


@pytest.mark.slow
def test_a_whole_language_does_little_harm(segmenter, corpora):
    segmenter.add_word("今天", 0)
    segmenter.load_dictionary(distribution("jieba").locate_file("jieba/dict.txt"))
    assert "今天" not in segmenter.cut("今天下雨")
    segmenter.remove_word("今天")
    gold = fasttag.read(corpus_file("pku2005", "test.gold"))
    assert fasttag.evaluate(segmenter, gold).f1 >= 0.92
