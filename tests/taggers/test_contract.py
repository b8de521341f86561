"""What every registered tagger must do."""

import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import fasttag
from fasttag import Corpus, FasttagError, ModelError
from fasttag.taggers import TAGGERS, model
from tests.support.data import toy_corpus, toy_sentences

KINDS = TAGGERS | {"crf2": (fasttag.CRF, {"order": 2}), "hidden": (fasttag.CRF, {"hidden": 64})}
WORDS, LABELS = toy_sentences(60, seed=1)


@pytest.fixture(scope="module", params=list(KINDS))
def new(request):
    kind, options = KINDS[request.param]
    return lambda: kind(**options)


@pytest.fixture(scope="module")
def tagger(new):
    return new().fit(toy_corpus())


def test_learns(tagger):
    assert tagger.labels == ["A", "D", "N", "P", "V"]
    assert fasttag.evaluate(tagger, Corpus.from_sentences(WORDS, LABELS)).accuracy > 0.85


def test_every_way_of_tagging_agrees(tagger):
    expected = [tagger.tag(words) for words in WORDS]
    corpus = Corpus.from_sentences(WORDS)
    assert tagger.tag_many(WORDS) == tagger.tag_many(corpus) == expected
    assert tagger.tag_corpus(corpus).labels() == expected
    assert tagger.tag_many(iter(words) for words in WORDS) == expected
    assert tagger.tag_many(tuple(map(np.array, WORDS))) == expected


def test_a_generator_may_reuse_its_list(tagger):
    def reusing():
        sentence = []
        for words in WORDS:
            sentence[:] = words
            yield sentence

    assert tagger.tag_many(reusing()) == tagger.tag_many(WORDS)
    assert Corpus.from_sentences(reusing()).words() == WORDS


def test_batches_and_threads_change_nothing(tagger, monkeypatch):
    expected = tagger.tag_many(WORDS, threads=1)
    monkeypatch.setattr(model, "BATCH_TOKENS", 20)
    assert tagger.tag_many(WORDS, threads=3) == expected
    assert tagger.tag_corpus(Corpus.from_sentences(WORDS), threads=3).labels() == expected
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(tagger.tag, WORDS)) == expected


def test_empty_and_odd_input(tagger):
    assert tagger.tag([]) == tagger.tag_many([]) == []
    assert [len(each) for each in tagger.tag_many([[], ["a"], [], []])] == [0, 1, 0, 0]
    assert len(tagger.tag(["a", "", "b\n", "\0", "\ud800", "x" * 10_000])) == 6


def test_a_str_is_not_a_sentence(tagger):
    with pytest.raises(TypeError, match=r'pass \["go", "home"\]'):
        tagger.tag("go home")
    with pytest.raises(TypeError, match="sentence 1 is a str"):
        tagger.tag_many(["go", "home"])
    with pytest.raises(TypeError, match="sentence 1, token 2 is None"):
        tagger.tag(["go", None])


def test_saves_and_loads_whole(tagger, tmp_path):
    tagger.save(tmp_path / "模型.ftag")
    loaded = fasttag.load(tmp_path / "模型.ftag")
    loaded.save(tmp_path / "again.ftag")
    assert type(loaded) is type(tagger)
    assert loaded.info() == tagger.info()
    assert loaded.tag_many(WORDS) == tagger.tag_many(WORDS)
    assert (tmp_path / "again.ftag").read_bytes() == (tmp_path / "模型.ftag").read_bytes()


def test_pickles_to_another_process(new, tagger):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert pool.submit(tagger.tag_many, WORDS).result() == tagger.tag_many(WORDS)
    assert repr(pickle.loads(pickle.dumps(new()))) == repr(new())


def test_the_same_data_gives_the_same_bytes(new):
    one, other = (new().fit(toy_corpus(), threads=threads) for threads in (1, 4))
    assert one._to_file().to_bytes() == other._to_file().to_bytes()


def test_one_token_is_enough(new):
    tagger = new().fit(Corpus.from_sentences([[], ["a"]], [[], ["X"]]))
    assert pickle.loads(pickle.dumps(tagger)).tag(["a", "b", "c"]) == ["X", "X", "X"]


def test_what_cannot_be_learned_from_is_refused(new):
    with pytest.raises(FasttagError, match="no training tokens"):
        new().fit(Corpus.from_sentences([[]], [[]]))
    with pytest.raises(FasttagError, match="no labels"):
        new().fit(Corpus.from_sentences([["a"]]))
    with pytest.raises(FasttagError, match="not trained"):
        new().tag(["a"])


def test_every_array_is_checked_at_load(tagger):
    for name, array in tagger._to_file().arrays.items():
        file = tagger._to_file()
        file.arrays[name] = np.zeros([size + 1 for size in array.shape], array.dtype) + 100
        with pytest.raises(ModelError, match="damaged"):
            type(tagger)._from_file(file)
