import numpy as np
import pytest

import fasttag
from fasttag import CRF, Corpus, FasttagError, LimitError
from fasttag.features import scoring
from tests.support.data import toy_corpus, toy_sentences

TRAINERS = ["adagrad", "lbfgs", "perceptron", "mira"]


@pytest.mark.parametrize("trainer", TRAINERS)
@pytest.mark.parametrize("template", [None, "U%x[0,0]\nB", "U%x[0,0]\nB%x[0,0]"])
def test_context_settles_ambiguous_words(simd, trainer, template):
    tagger = CRF(trainer=trainer, template=template).fit(toy_corpus())
    assert tagger.tag(["the", "runs", "fish", "."]) == list("DNVP")
    assert tagger.info()["training"]["stopped"]


@pytest.mark.parametrize("trainer", TRAINERS)
def test_without_a_b_line_there_are_no_transitions(trainer):
    tagger = CRF(trainer=trainer, template="U%x[0,0]").fit(toy_corpus())
    assert not tagger._model.weights.transitions.any()


@pytest.mark.parametrize("trainer", TRAINERS)
def test_the_same_bytes_on_any_number_of_threads(trainer):
    one, other = (CRF(trainer=trainer, epochs=8).fit(toy_corpus(3000), threads=k) for k in (1, 4))
    assert one._to_file().to_bytes() == other._to_file().to_bytes()


def test_the_seed_matters():
    one, other = (CRF(seed=seed).fit(toy_corpus())._model.weights for seed in (0, 1))
    assert (one.transitions != other.transitions).any()


def test_parts_and_runs_change_nothing(monkeypatch):
    tagger = CRF(template="U%x[0,0]\nU%x[-1,0]%x[1,0]\nB%x[1,0]").fit(toy_corpus())
    words, _ = toy_sentences(2000, seed=3)
    expected = tagger.tag_many(words)
    monkeypatch.setattr(scoring, "_SCORES_PER_RUN", 1)
    assert tagger.tag_many(words) == expected


def test_confidence_is_the_marginal_of_the_best_path(toy_model):
    tagger, words = fasttag.load(toy_model), ["fish", "blorf", "runs"]
    marginals = tagger.marginals(words)
    best = enumerate(tagger.tag(words))
    assert marginals.sum(1) == pytest.approx(1, abs=1e-5)
    assert tagger.tag_with_confidence(words) == [
        (label, marginals[t, tagger.labels.index(label)]) for t, label in best
    ]
    assert tagger.tag_with_confidence([]) == []


def test_dev_data_is_reported_and_stops_training():
    heard = []
    tagger = CRF(epochs=50).fit(toy_corpus(), dev=toy_corpus(seed=1), progress=heard.append)
    assert tagger.info()["training"]["dev_score"] == max(each.dev_score for each in heard) == 1
    assert heard[-1].epoch < 50


def test_an_interrupted_fit_leaves_the_old_model(toy_model):
    def interrupt(_):
        raise KeyboardInterrupt

    tagger = fasttag.load(toy_model)
    with pytest.raises(KeyboardInterrupt):
        tagger.fit(Corpus.from_sentences([["a"]], [["X"]]), progress=interrupt)
    assert tagger.tag(["the", "dog"]) == ["D", "N"]


def test_a_second_column_is_read_if_the_template_asks():
    words, labels = toy_sentences()
    rows = [[("w", word) for word in sentence] for sentence in words]
    tagger = CRF(template="U%x[0,1]\nB").fit(Corpus.from_sentences(rows, labels))
    assert tagger.tag(rows[0]) == labels[0]
    with pytest.raises(FasttagError, match="must be a tuple of 2"):
        tagger.tag(words[0])


def test_pruning_shrinks_the_model_and_survives_saving(toy_model, tmp_path):
    pruned, words = fasttag.load(toy_model).pruned(100), ["the", "fish", "runs", "."]
    pruned.save(tmp_path / "small.ftag")
    assert pruned.info()["features"] == 100
    assert pruned.tag(words) == list("DNVP")
    assert np.array_equal(
        fasttag.load(tmp_path / "small.ftag").marginals(words), pruned.marginals(words)
    )


def test_a_huge_model_is_refused_by_template_line():
    words = [[f"w{k}" for k in range(200_000)]]
    corpus = Corpus.from_sentences(words, [[f"L{k % 2000}" for k in range(200_000)]])
    with pytest.raises(LimitError, match=r"GB of memory.*template line 2"):
        CRF(template="U\nB1:%x[0,0]").fit(corpus)


@pytest.mark.parametrize(
    "options", [{"trainer": "sgd"}, {"epochs": 0}, {"dropout": 1}, {"rate": "high"}, {"l1": 1}]
)
def test_a_bad_option_is_named(options):
    with pytest.raises(FasttagError, match=f"^{next(iter(options))} is"):
        CRF(**options)


@pytest.mark.parametrize(("label", "floor"), [("upos", 0.956), ("xpos", 0.951)])
@pytest.mark.slow
def test_accuracy_on_a_real_treebank(corpora, label, floor):
    train, test = (
        fasttag.read(corpora / f"ewt/{x}.conllu.gz", label=label) for x in ("train", "test")
    )
    accuracy = fasttag.evaluate(CRF().fit(train), test).accuracy
    assert accuracy >= floor
