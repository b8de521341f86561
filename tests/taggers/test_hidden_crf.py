"""The CRF with a hidden layer. The tests that all taggers share run on it too."""

import pickle

import numpy as np
import pytest

import fasttag
from fasttag import CRF, Corpus, FasttagError, FormatError, Recognizer
from fasttag.features.template import Template
from fasttag.helpers import simd
from fasttag.loading import load_scaled
from scripts.corpora import corpus_file
from tests.support.data import toy_corpus, toy_sentences, write_toy_vectors

WORDS, LABELS = toy_sentences(100, seed=1)


def accuracy(model, corpus):
    return fasttag.evaluate(model, corpus).accuracy


@pytest.fixture(scope="module")
def model():
    return CRF(hidden=64).fit(toy_corpus())


@pytest.mark.parametrize("hidden", [1, 10, 33, 128])
def test_any_size_learns(hidden):
    trained = CRF(hidden=hidden).fit(toy_corpus())
    assert accuracy(trained, Corpus.from_sentences(WORDS, LABELS)) > 0.9
    assert (trained.info()["kind"], trained.info()["options"]["hidden"]) == ("crf", hidden)


def test_it_learns_what_no_sum_of_single_words_can():
    words = [[a, "x", b] for a in "pq" for b in "pq"] * 200
    labels = [["O", "SAME" if a == b else "OTHER", "O"] for a, _, b in words]
    corpus = Corpus.from_sentences(words, labels)
    template = "U0:%x[0,0]\nU1:%x[-1,0]\nU2:%x[1,0]\n"
    assert accuracy(CRF(template=template).fit(corpus), corpus) < 0.95
    assert accuracy(CRF(template=template, hidden=32, dropout=0).fit(corpus), corpus) == 1


def test_every_instruction_set_gives_the_same_scores(model, tmp_path):
    model.save(tmp_path / "model.ftag")
    words = [[word[::-1] + word for word in row] + row for row in WORDS]
    found = []
    for name in simd.USABLE:
        previous = simd.use(name)
        found.append(fasttag.load(tmp_path / "model.ftag").tag_many(words, threads=2))
        simd.use(previous)
    assert found == [model.tag_many(words, threads=1)] * len(found)


def test_a_template_is_read_one_token_at_a_time():
    text = "Ua:%x[0,0]\nUb:%x[-1,0]\nUc:%shape[2,0]\nUd:%x[0,0]%lower[1,0]\nUe:%x[0,1]%x[1,1]\nB\n"
    single = Template.parse(text).for_one_word()
    assert single.text == "Ua:%x[0,0]\nUshape[0,0]:%shape[0,0]\nUx[0,1]:%x[0,1]\nUbias\nB\n"
    assert single.for_one_word() == single


def test_several_columns_and_a_recognizer():
    pairs = [list(zip(["w"] * len(row), row, strict=True)) for row in WORDS]
    trained = CRF(hidden=16, template="U%x[0,0]\nU%x[0,1]\nB").fit(
        Corpus.from_sentences(pairs, LABELS)
    )
    assert pickle.loads(pickle.dumps(trained)).tag_many(pairs) == LABELS

    names = [f"w{k}" for k in range(400)]
    rules = Recognizer.from_rules(lists={"X": [*names[::2], "listed"]})
    corpus = Corpus.from_sentences([["see", x] for x in names], [["O", "B-X"], ["O", "O"]] * 200)
    trained = CRF(hidden=16, template="U%x[0,0]\nB", recognizer=rules).fit(corpus)
    assert trained.tag_many([["see", "listed"], ["see", "other"]]) == [["O", "B-X"], ["O", "O"]]
    assert trained.entities(["see", "listed"])[0].type == "X"


def test_partial_labels_and_weights():
    words, labels = toy_sentences(400)
    hidden = [
        [None if (s + t) % 2 else x for t, x in enumerate(row)] for s, row in enumerate(labels)
    ]
    wrong = [["P"] * len(row) for row in labels]
    corpus = Corpus.from_sentences(words * 2, hidden + wrong)
    assert CRF(hidden=16).fit(corpus, weights=[1] * 400 + [0] * 400).tag_many(WORDS) == LABELS


def test_pruned_exact_and_scaled(model, tmp_path):
    small = model.pruned(40)
    assert small.info()["features"] == 40 < model.info()["features"]
    assert accuracy(pickle.loads(pickle.dumps(small)), toy_corpus()) > 0.9
    assert model.exact().tag_many(WORDS) == model.pruned(10**6).tag_many(WORDS) == LABELS
    model.save(tmp_path / "model.ftag")
    sharp = load_scaled(tmp_path / "model.ftag", None, 2).marginals(["fish"])
    squares = model.marginals(["fish"]) ** 2
    assert sharp == pytest.approx(squares / squares.sum(), abs=1e-3)


@pytest.mark.parametrize("hidden", [None, 16])
@pytest.mark.parametrize("pretrain", [None, toy_corpus(50, 2)])
def test_a_checkpoint_resumes_to_the_same_model(tmp_path, hidden, pretrain):
    def fitted(**more):
        return pickle.dumps(CRF(hidden=hidden).fit(toy_corpus(), pretrain=pretrain, **more))

    def stop(progress):
        if progress.epoch >= 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fitted(checkpoint=tmp_path / "state", progress=stop)
    epochs = []
    assert (
        fitted(checkpoint=tmp_path / "state", progress=lambda x: epochs.append(x.epoch)) == fitted()
    )
    assert min(epochs) > 1


def test_going_on_begins_with_the_earlier_scores(tmp_path):
    first = CRF(hidden=64, vectors=write_toy_vectors(tmp_path / "toy.vec")).fit(toy_corpus())
    second = CRF(rate=1e-9).fit(Corpus.from_sentences([["new"]], [["N"]]), start=first)
    words = ["some", "fish", "runs", "horse"]
    assert second.marginals(words) == pytest.approx(first.marginals(words), abs=0.01)


def test_going_on_learns_new_labels_and_keeps_the_old(model):
    words = [["the", "dog", "sees", number, "."] for number in ("12", "7", "300")] * 4
    more = CRF().fit(Corpus.from_sentences(words, [["D", "N", "V", "C", "P"]] * 12), start=model)
    assert more.tag(["a", "cat", "likes", "7", "."]) == ["D", "N", "V", "C", "P"]
    assert more.tag_many(WORDS) == LABELS
    assert more.info()["options"]["hidden"] == 64


@pytest.mark.parametrize("options", [{"trainer": "lbfgs", "l2": 1}, {"trainer": "perceptron"}])
def test_going_on_with_another_trainer_falls_back_on_adagrad(model, options):
    with pytest.warns(UserWarning, match="so adagrad trains it"):
        more = CRF(**options).fit(toy_corpus(), start=model)
    assert more.info()["options"]["trainer"] == "adagrad"
    assert more.tag_many(WORDS) == LABELS


def test_on_a_treebank_integers_match_floats_and_nothing_is_forgotten(corpora):
    train, dev = (fasttag.read(corpus_file("ewt", part)) for part in ("train", "dev"))
    trained = CRF(hidden=64, epochs=2).fit(train, dev=dev)
    score = accuracy(trained, dev)
    assert score == pytest.approx(trained.info()["training"]["dev_score"], abs=0.0005)
    assert score > 0.93
    shouted = Corpus.from_sentences([["Hello", "#world"]] * 20, [["INTJ", "HASHTAG"]] * 20)
    adapted = CRF().fit(shouted, start=trained)
    assert adapted.tag(["Hello", "#world"]) == ["INTJ", "HASHTAG"]
    assert accuracy(adapted, dev) > score - 0.003


def test_what_it_cannot_do_is_said(model, tmp_path):
    given = Corpus.from_features([[{"a": 1}]], [["X"]])
    many_lines = "".join(f"U{k}:%prefix[0,0,{k + 1}]\n" for k in range(256))
    for attempt, message in [
        (lambda: CRF(hidden=0), "whole number from 1 to 1024"),
        (lambda: CRF(hidden=8, trainer="lbfgs"), "trained by adagrad"),
        (lambda: CRF(hidden=8, order=2), "dense and of order 1"),
        (lambda: CRF(vectors=np.zeros(3)), "must be a path"),
        (lambda: CRF(hidden=8).fit(given), "not given features"),
        (lambda: CRF(hidden=8, template="B%x[0,0]\n").fit(toy_corpus(3)), "only a bare B"),
        (lambda: CRF(hidden=8, template=many_lines).fit(toy_corpus(3)), "at most 255"),
        (lambda: CRF(hidden=8).fit(toy_corpus(3), start=model), "has 64 hidden units"),
        (lambda: CRF(hidden=8).fit(toy_corpus(3), start=CRF().fit(toy_corpus(3))), "no hidden"),
        (lambda: CRF(template="ner").fit(toy_corpus(3), start=model), "template differs"),
        (lambda: fasttag.CRFSegmenter(crf=CRF(hidden=8)).fit(toy_corpus(3)), "no hidden layer"),
    ]:
        with pytest.raises((FasttagError, FormatError), match=message):
            attempt()


def test_from_the_shell(run, tmp_path):
    fasttag.write(toy_corpus(), tmp_path / "gold.conll")
    fasttag.write(toy_corpus(500, 3), tmp_path / "more.conll.gz")
    write_toy_vectors(tmp_path / "toy.vec")
    options = ["--hidden", 32, "--vectors", "toy.vec", "--pretrain", "more.conll.gz"]
    run("train", "gold.conll", *options, "-o", "model.ftag")
    tagged = run("tag", "-m", "model.ftag", "--format", "tokens", stdin=b"the fish runs .\n")
    assert tagged.out == "the/D fish/N runs/V ./P\n"
