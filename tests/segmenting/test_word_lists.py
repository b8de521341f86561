import pickle
import random

import pytest

import fasttag
from fasttag import Corpus, CRFSegmenter, FasttagError

_chance = random.Random(0)
_LETTERS = [chr(code) for code in range(0x4E00, 0x4E3C)]
# Their characters say nothing of where they end, so only a list can tell.
WORDS = sorted({"".join(_chance.choices(_LETTERS, k=2 + k % 2)) for k in range(600)})
TRAIN, TEST = (
    Corpus.from_sentences(_chance.choices(part, k=6) for _ in range(150))
    for part in (WORDS[::2], WORDS[1::2])
)
LINES = list(map("".join, TEST.words()))


@pytest.fixture(scope="module")
def listed():
    return CRFSegmenter(word_lists=[WORDS]).fit(TRAIN)


def test_a_list_teaches_words_that_the_corpus_lacks(listed):
    assert fasttag.evaluate(listed, TEST).f1 > 0.85
    assert fasttag.evaluate(CRFSegmenter().fit(TRAIN), TEST).f1 < 0.6
    assert listed.info()["listed_words"] == len(WORDS)


def test_the_model_keeps_its_lists(listed, file, tmp_path):
    path = file("\r\n".join(WORDS).encode("utf-16"))
    CRFSegmenter(word_lists=[path]).fit(TRAIN).save(tmp_path / "model")
    path.unlink()
    loaded = pickle.loads(pickle.dumps(fasttag.load(tmp_path / "model")))
    refitted = CRFSegmenter(word_lists=loaded.word_lists).fit(TRAIN)
    assert loaded.cut_many(LINES) == listed.cut_many(LINES)
    assert fasttag.evaluate(refitted, TEST).f1 > 0.85
    assert fasttag.evaluate(loaded.pruned(2000), TEST).f1 > 0.85


def test_the_command(listed, cli, file, tmp_path):
    fasttag.write(TRAIN, tmp_path / "words", format="tokens")
    path = file("".join(f"{word} 7 n\n" for word in WORDS))
    cli("train", "words", "--task", "segment", "--word-list", path, "-o", "model")
    assert fasttag.evaluate(fasttag.load(tmp_path / "model"), TEST).f1 > 0.85


@pytest.mark.parametrize(
    ("lists", "problem"),
    [
        ("words.txt", "must be a list of word lists"),
        ([[]], "word list 1 has no words"),
        ([["好"], [3]], "word list 2 holds 3"),
        ([{"好": -1}], "the frequency of '好' is -1"),
    ],
)
def test_a_bad_list_is_named(lists, problem):
    with pytest.raises(FasttagError, match=problem):
        CRFSegmenter(word_lists=lists).fit(TRAIN)
