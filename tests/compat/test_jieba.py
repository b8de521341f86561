"""Against the real jieba, where the word standards agree."""

import inspect
import io
import subprocess
import sys
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fasttag
from fasttag.compat import jieba
from scripts.corpora import corpus_file

with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    import jieba as peer
    import jieba.posseg as peer_posseg

pytestmark = [
    pytest.mark.filterwarnings("ignore::ResourceWarning"),
    pytest.mark.xdist_group("jieba"),
]
TEXTS = ["我们 明天\t去北京。\r\n\u3000他们  喜欢 Python，", "", " ", "\n\n好"]


@pytest.mark.parametrize("text", TEXTS)
def test_the_same_pieces(text):
    assert list(jieba.cut(text)) == jieba.lcut(text.encode("gbk")) == peer.lcut(text)
    assert list(jieba.cut_for_search(text)) == peer.lcut_for_search(text)
    for mode in ("default", "search"):
        assert list(jieba.tokenize(text, mode)) == list(peer.tokenize(text, mode))
    assert (
        list(map(tuple, jieba.posseg.cut(text)))[:7] == list(map(tuple, peer_posseg.cut(text)))[:7]
    )


@given(
    st.lists(st.sampled_from([*"中华人民共和国 a1.\n\r\xa0\u0301", "科学院", "👩"])).map("".join)
)
def test_the_pieces_join_up(text):
    assert "".join(jieba.cut(text)) == "".join(x.word for x in jieba.posseg.cut(text)) == text
    found = list(jieba.tokenize(text, "search"))
    assert all(text[start:end] == word for word, start, end in found)
    assert set(jieba.tokenize(text)) <= set(found)
    assert set("".join(jieba.cut(text, cut_all=True))) == set(text)


def test_the_modes_with_overlaps():
    assert jieba.lcut_for_search("科学院") == peer.lcut_for_search("科学院")
    assert jieba.lcut("来到北京，大学生", cut_all=True) == peer.lcut(
        "来到北京，大学生", cut_all=True
    )


@pytest.mark.parametrize("module", [jieba, peer])
def test_the_dictionary_calls(module):
    tokenizer, text = module.Tokenizer(), "他们研究量子纠缠和蓝莓果酱"
    tokenizer.add_word("量子纠缠", tag="mine")
    tokenizer.load_userdict(io.BytesIO("蓝莓果酱 50000 food\n".encode()))
    assert tokenizer.lcut(text)[-3:] == ["量子纠缠", "和", "蓝莓果酱"]
    tagger = (jieba.posseg if module is jieba else peer_posseg).POSTokenizer(tokenizer)
    assert [flag for _, flag in tagger.cut(text)][-3::2] == ["mine", "food"]
    assert "量子纠缠" not in module.lcut(text)
    tokenizer.add_word("他们研究", tokenizer.suggest_freq("他们研究"))
    assert tokenizer.lcut(text)[0] == "他们研究"
    tokenizer.del_word("量子纠缠")
    tokenizer.suggest_freq(("北", "京"), True)
    assert not {"量子纠缠", "北京"} & set(tokenizer.cut(text + "去北京", HMM=False))


@pytest.mark.parametrize(
    "name",
    ["cut", "cut_for_search", "tokenize", "add_word", "del_word", "suggest_freq", "load_userdict"],
)
def test_the_same_arguments(name):
    ours, theirs = (inspect.signature(getattr(x, name)).parameters.values() for x in (jieba, peer))
    assert [(x.name, x.default) for x in ours] == [(x.name, x.default) for x in theirs]


@pytest.mark.parametrize("module", [jieba, peer])
def test_a_word_without_a_frequency_competes(module):
    tokenizer = module.Tokenizer()
    suggested = tokenizer.suggest_freq("和服")
    tokenizer.add_word("和服")
    assert tokenizer.FREQ["和服"] == suggested
    tokenizer.load_userdict(io.StringIO("研究生\n"))
    assert tokenizer.lcut("产品和服务") == ["产品", "和", "服务"]
    assert tokenizer.lcut("研究生命") == ["研究", "生命"]
    assert "和服" in tokenizer.lcut("她穿着和服")


def test_our_own_words_without_a_frequency_still_win():
    segmenter = fasttag.load("zh-seg")
    segmenter.add_word("和服")
    assert segmenter.cut("产品和服务") == ["产品", "和服", "务"]


def test_common_words_do_little_harm(corpora):
    peer.initialize()
    common = sorted((x for x in peer.dt.FREQ if len(x) > 1), key=peer.dt.FREQ.get)[-5000:]
    tokenizer = jieba.Tokenizer()
    tokenizer.load_userdict(io.StringIO("\n".join(common)))
    test = fasttag.read(corpus_file("pku2005", "test.gold"))
    assert fasttag.evaluate(tokenizer.segmenter, test).f1 > 0.94


@pytest.mark.parametrize(("module", "posseg"), [(jieba, jieba.posseg), (peer, peer_posseg)])
def test_a_line_with_a_frequency_and_a_tag(module, posseg):
    tokenizer = module.Tokenizer()
    tokenizer.load_userdict(io.StringIO("easy_install 3 eng\nC++ 3 nz\nhello 7\n"))
    assert [tokenizer.FREQ.get(x) for x in ("easy_install", "C++", "hello")] == [3, 3, 7]
    found = set(map(tuple, posseg.POSTokenizer(tokenizer).cut("他会C++和easy_install")))
    assert {("C++", "nz"), ("easy_install", "eng")} <= found


def test_the_flags_that_follow_from_a_word():
    text = "Tom看着我的Python书，高兴地买了25本，跑得快，也去过Berlin。"
    ours, theirs = (dict(map(tuple, x.cut(text))) for x in (jieba.posseg, peer_posseg))
    for word in ["Tom", "Python", "Berlin", "的", "地", "了", "25", "，"]:
        assert ours[word] == theirs[word]
    for word in "着过得":
        assert jieba.posseg.lcut(word)[0].flag == peer_posseg.lcut(word)[0].flag


@pytest.mark.parametrize("call", ["set_dictionary", "initialize"])
@pytest.mark.parametrize("module", [jieba, peer])
def test_another_main_dictionary(module, call, file, tmp_path):
    tokenizer = module.Tokenizer()
    tokenizer.tmp_dir = tmp_path
    tokenizer.add_word("蓝莓果酱瓶", 900)
    getattr(tokenizer, call)(str(file("量子纠缠 500 n\n研究 900 v\n")))
    assert tokenizer.lcut("研究量子纠缠") == ["研究", "量子纠缠"]
    assert (tokenizer.FREQ["量子纠缠"], "蓝莓果酱瓶" in tokenizer.FREQ) == (500, False)


@pytest.mark.parametrize("module", [jieba, peer])
def test_frequencies_are_looked_up(module):
    module.initialize()
    assert 30_000 < module.get_FREQ("我们") < 300_000
    assert module.get_FREQ("们我们我", -1) == -1


def test_frequencies_are_not_listed():
    with pytest.raises(fasttag.FasttagError, match="get_FREQ"):
        list(jieba.dt.FREQ.items())


@pytest.mark.parametrize(("first", "has_note"), [("pass", True), ("jieba.setLogLevel(20)", False)])
def test_a_note_gives_the_default_models_terms(first, has_note):
    code = f"from fasttag.compat import jieba; {first}; jieba.lcut('北京')"
    notes = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stderr
    assert (b"research use only" in notes and b"zh-open" in notes) == has_note
