"""A user dictionary that changes while it is in use."""

import pickle
import random
import re
import sys
import threading
from functools import partial

import pytest

import fasttag
from fasttag import FasttagError
from fasttag.segmenting import word_index

HAN = [chr(code) for code in range(0x5000, 0x5200)]


@pytest.fixture(params=["crf", "graph"])
def segmenter(request):
    if request.param == "crf":
        return fasttag.load("zh-open-seg")
    return fasttag.WordGraphSegmenter.from_frequencies({"我们": 5, "去": 9, "北京": 3})


def new_words(count, size=4, seed=0):
    rng = random.Random(seed)
    return ["".join(rng.sample(HAN, size)) for _ in range(count)]


def test_every_word_counts_while_another_thread_cuts(segmenter, request):
    request.addfinalizer(partial(sys.setswitchinterval, sys.getswitchinterval()))
    sys.setswitchinterval(1e-5)
    is_done = threading.Event()

    def cut():
        while not is_done.is_set():
            segmenter.cut_many(["我们去北京"], threads=1)

    thread = threading.Thread(target=cut)
    thread.start()
    try:
        for word in new_words(300):
            segmenter.add_word(word)
            assert word in segmenter.cut(f"去{word}了")
    finally:
        is_done.set()
        thread.join()


def test_a_new_word_does_not_rebuild_a_large_dictionary(segmenter, monkeypatch):
    for word in new_words(20_000):
        segmenter.add_word(word)
    segmenter.cut("我们")
    built, trie = [], word_index.Trie
    monkeypatch.setattr(word_index, "Trie", lambda x, y: built.append(len(y) - 1) or trie(x, y))
    for word in new_words(200, seed=1):
        segmenter.add_word(word)
        assert word in segmenter.cut(f"去{word}了")
    assert 200 <= sum(built) < 20 * 200


def test_changes_one_by_one_equal_a_dictionary_that_is_built_at_once(segmenter):
    rng, words, added = random.Random(0), new_words(40, 2) + new_words(40, 3), set()
    text = "去".join(words) + "".join(words)
    for step in range(300):
        if (word := rng.choice(words)) in added and rng.random() < 0.5:
            segmenter.remove_word(word)
            added.remove(word)
        else:
            segmenter.add_word(word, rng.choice([None, 0, 5, 5000]), rng.choice([None, "n", "v"]))
            added.add(word)
        found = segmenter.cut(text)
        if step % 100 == 99:
            assert found == pickle.loads(pickle.dumps(segmenter)).cut_many([text])[0]


@pytest.mark.parametrize("tag", [float("nan"), 5, b"n"])
def test_a_tag_must_be_a_str(segmenter, tag):
    for add in (segmenter.add_word, segmenter.add_pattern):
        with pytest.raises(FasttagError, match="must be a str or None"):
            add("量子", tag=tag)


def test_a_compiled_pattern_keeps_its_flags_in_a_file(segmenter, tmp_path):
    pattern = re.compile("第 [a-z]+ 号  # spaced out", re.IGNORECASE | re.VERBOSE)
    segmenter.add_pattern(pattern)
    segmenter.save(tmp_path / "model.ftag")
    assert "第AB号" in fasttag.load(tmp_path / "model.ftag").cut("看第AB号文件")
    segmenter.remove_word(pattern)
    assert "第AB号" not in segmenter.cut("看第AB号文件")
