import json

import pytest

import fasttag
from fasttag import FasttagError


@pytest.fixture(scope="module")
def pinyin():
    return fasttag.load("zh-pinyin")


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("woaini", "我爱你"),
        ("xue xiao", "学校"),
        ("ce lue", "策略"),
        ("ce lve", "策略"),
        ("ce lüe", "策略"),
        ("nvhai", "女孩"),
        ("nǚ hái", "女孩"),
        ("xi'an", "西安"),
        ("Nǐ hǎo", "你好"),
        ("ni3hao3", "你好"),
        ("yinhang，xingdong 2026", "银行，行动2026"),
        ("", ""),
    ],
)
def test_pinyin_as_people_type_it(pinyin, typed, expected):
    assert pinyin.convert(typed) == expected


def test_spaced_syllables_give_a_character_each(pinyin):
    choices, scores = zip(*pinyin.nbest("xian shi", 10), strict=True)
    assert (len(set(choices)), set(map(len, choices))) == (10, {2})
    assert list(scores) == sorted(scores, reverse=True)


def test_a_bad_syllable_is_named(pinyin):
    with pytest.raises(FasttagError, match="'hqo' is not pinyin"):
        pinyin.convert("ni hqo")


@pytest.mark.parametrize(
    ("text", "codec", "named"),
    [
        ("我们明天去学校", "gb2312", "gb18030"),
        ("朱镕基吃𠮷野家", "gb18030", "gb18030"),
        ("我們明天去學校", "gbk", "gb18030"),
        ("我們明天去學校", "big5", "cp950"),
        ("今天的天氣真好嘅", "big5hkscs", "big5hkscs"),
        ("我们明天去学校", "utf-8", "utf-8"),
    ],
)
def test_encodings(text, codec, named):
    found = fasttag.detect_encoding(text.encode(codec))
    assert (found.encoding, found.confidence > 0.9) == (named, True)


@pytest.mark.slow
def test_the_commands(cli, file):
    assert cli("pinyin", "woaini").stdout == cli("pinyin", stdin="wo ai ni\n").stdout == "我爱你\n"
    assert cli("encoding", file("我們明天去學校".encode("big5"))).stdout == "cp950\n"
    file("the dog runs\n\nthe cat runs\n")
    cli("lm", "train", "corpus.txt", "-o", "m.arpa")
    found = json.loads(cli("lm", "eval", "corpus.txt", "-m", "m.arpa", "--json").stdout)
    assert (found["oov"], found["tokens"], found["perplexity"]) == (0, 8, found["perplexity_known"])
    assert len(cli("lm", "score", "corpus.txt", "-m", "m.arpa").stdout.split()) == 3
    assert cli("lm", "reorder", "-m", "m.arpa", stdin="runs the dog\n").stdout == "the dog runs\n"
    assert "expected a tagger" in cli("tag", "-m", "m.arpa", status=1).stderr
