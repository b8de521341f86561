"""Against the real jieba, where the word standards agree."""

import inspect
import io
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fasttag.compat import jieba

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
