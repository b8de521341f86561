"""Continuing, resuming, partial labels, weights and given features."""

import pickle
import signal
import subprocess
import sys

import numpy as np
import pytest

import fasttag
from fasttag import CRF, HMM, Corpus, FasttagError, ModelError
from tests.support.data import as_columns, toy_corpus, toy_sentences


@pytest.mark.parametrize("trainer", ["adagrad", "lbfgs", "perceptron"])
def test_continuing_adds_words_and_labels_and_keeps_the_old(trainer):
    first = CRF(trainer=trainer).fit(toy_corpus())
    before = first._to_file().to_bytes()
    more = Corpus.from_sentences([["a", "cat", "sees", "badly", "."]] * 20, [[*"DNVBP"]] * 20)
    second = CRF(trainer=trainer).fit(more, start=first)
    assert second.labels == [*"ABDNPV"]
    assert second.tag(["every", "old", "river", "sees", "badly", "."]) == [*"DANVBP"]
    assert first._to_file().to_bytes() == before


@pytest.mark.parametrize("trainer", ["adagrad", "mira", "lbfgs"])
def test_a_stopped_run_resumes(tmp_path, trainer):
    def stop(progress):
        if progress.epoch >= 1:
            raise KeyboardInterrupt

    words, labels = toy_sentences()
    corpus, heard = Corpus.from_sentences(words * 2, labels + [x[::-1] for x in labels]), []
    with pytest.raises(KeyboardInterrupt):
        CRF(trainer=trainer).fit(corpus, checkpoint=tmp_path / "state", progress=stop)
    resumed = CRF(trainer=trainer).fit(corpus, checkpoint=tmp_path / "state", progress=heard.append)
    whole = CRF(trainer=trainer).fit(corpus)
    if trainer == "lbfgs":
        assert resumed.info()["training"]["loss"] == pytest.approx(
            whole.info()["training"]["loss"], rel=1e-2
        )
    else:
        assert heard[0].epoch > 1
        assert resumed._to_file().to_bytes() == whole._to_file().to_bytes()
    with pytest.raises(ModelError, match="no checkpoint of this corpus"):
        CRF(trainer=trainer).fit(toy_corpus(), checkpoint=tmp_path / "state")


def test_a_killed_command_resumes(cli, file, tmp_path):
    file(as_columns(*toy_sentences(3000)))
    arguments = ["train", "corpus.txt", "--epochs", "100", "--checkpoint", "state", "-o", "model"]
    command = [
        sys.executable,
        "-m",
        "fasttag",
        *arguments,
        "--dev",
        "corpus.txt",
        "--patience",
        "100",
    ]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE) as process:
        process.stderr.readline()
        process.send_signal(signal.SIGKILL)
    assert "epoch 1:" not in cli(*command[3:]).stderr
    assert (tmp_path / "model").exists()
    assert not (tmp_path / "state").exists()


@pytest.mark.parametrize("trainer", ["adagrad", "lbfgs"])
def test_partial_labels_are_summed_over(trainer):
    words, labels = toy_sentences()
    words.append(["the", "zebra", "gallops", "."])
    partial = [*labels, ["D", None, {"V", "D"}, "P"]]
    corpus = Corpus.from_sentences(words, partial)
    assert corpus.labels() == partial
    tagger = CRF(trainer=trainer).fit(corpus)
    assert (tagger.labels, tagger.tag(words[-1])) == ([*"ADNPV"], [*"DNVP"])
    for other in (HMM(), CRF(trainer="mira")):
        with pytest.raises(FasttagError, match=r"partial labels|needs every label"):
            other.fit(corpus)


def test_partial_labels_in_a_file(cli, file, tmp_path):
    file("a/X b/Y\n" * 5 + "a/? c/Y|Z\n")
    cli("train", "corpus.txt", "--partial", "-o", "model")
    assert fasttag.load(tmp_path / "model").labels == [*"XYZ"]


def test_a_weight_is_a_number_of_copies():
    words, labels = [[], ["a", "b"], ["a", "b"]], [[], [*"XY"], [*"YX"]]
    new = {"trainer": "lbfgs", "template": "U%x[0,0]\nB", "tolerance": 1e-8}
    weighted = CRF(**new).fit(Corpus.from_sentences(words, labels), weights=[9, 1, 3])
    copied = CRF(**new).fit(Corpus.from_sentences(words + words[2:] * 2, labels + labels[2:] * 2))
    assert weighted.marginals(words[1]) == pytest.approx(copied.marginals(words[1]), abs=1e-3)
    with pytest.raises(FasttagError, match="weights must be 3 numbers"):
        CRF().fit(Corpus.from_sentences(words, labels), weights=[1])


def test_rare_features_are_cut_off():
    corpus = Corpus.from_sentences([[*"aaabbc"]], [[*"XXXYYX"]])
    tagger = CRF(template="U%x[0,0]\n", min_count=2).fit(corpus)
    assert list(tagger._model.extractor.states) == ["Ua", "Ub"]


def test_l1_leaves_most_weights_at_zero():
    dense, sparse = (CRF(trainer="lbfgs", l1=l1).fit(toy_corpus()) for l1 in (0, 1))
    assert sparse.info()["features"] < dense.info()["features"] / 4
    assert fasttag.evaluate(sparse, toy_corpus(seed=1)).accuracy == 1


@pytest.mark.parametrize("wrap", [lambda vector: vector, lambda vector: {"vector": vector}])
def test_vectors_as_features(wrap):
    vectors = np.random.default_rng(0).normal(size=(300, 4, 3))
    tokens, labels = (
        [list(map(wrap, x)) for x in vectors],
        np.array([*"XYZ"])[vectors.argmax(2)].tolist(),
    )
    corpus = Corpus.from_features(tokens, labels)
    tagger = pickle.loads(pickle.dumps(CRF(dropout=0).fit(corpus[:100] + corpus[100:250])))
    assert fasttag.evaluate(tagger, corpus[250:]).accuracy > 0.9
    assert tagger.tag_many(tokens) == tagger.tag_corpus(corpus).labels()
    with pytest.raises(FasttagError, match="reads features, not words"):
        fasttag.evaluate(tagger, toy_corpus())
