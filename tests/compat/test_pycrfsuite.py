"""Against the real python-crfsuite."""

import sys
from concurrent.futures import ThreadPoolExecutor

import pycrfsuite as peer
import pytest

from fasttag.compat import pycrfsuite
from tests.support.data import toy_sentences


def features(words):
    """The names have every length around the hash function's blocks of 12 bytes."""
    return [
        {"w": word, "x" * (t + 4 * len(word)): 0.5, "": [word[:1]]} for t, word in enumerate(words)
    ]


WORDS, LABELS = toy_sentences(60)


def trained(module, path, **options):
    trainer = module.Trainer(verbose=False, **options)
    for number, (words, labels) in enumerate(zip(WORDS, LABELS, strict=True)):
        trainer.append(module.ItemSequence(features(words)), labels, number % 3)
    trainer.train(str(path), holdout=2)
    return trainer


def opened(module, path):
    tagger = module.Tagger()
    tagger.open(str(path))
    return tagger


@pytest.mark.parametrize("writer", [pycrfsuite, peer])
def test_both_read_each_others_models_alike(writer, tmp_path):
    trained(writer, path := tmp_path / "model.crfsuite", params={"c1": 0.1})
    ours, theirs = opened(pycrfsuite, path), opened(peer, path)
    assert ours.labels() == theirs.labels()
    for words in toy_sentences(20, 1)[0]:
        labels = theirs.tag(features(words))
        assert ours.tag(features(words)) == ours.tag() == labels
        assert ours.probability(labels) == pytest.approx(theirs.probability(labels), abs=1e-4)
        assert ours.marginal("N", 1) == pytest.approx(theirs.marginal("N", 1), abs=1e-4)
    assert ours.tag([]) == []
    for name in ("header", "labels", "attributes"):
        assert getattr(ours.info(), name) == getattr(theirs.info(), name)
    assert ours.info().state_features == pytest.approx(theirs.info().state_features, abs=1e-5)


def test_it_trains_the_peers_weights(tmp_path):
    infos = []
    for module in (pycrfsuite, peer):
        trainer = trained(module, tmp_path / "model", params={"c2": "0.5", "delta": 1e-9})
        assert trainer.logparser.last_iteration["item_accuracy_float"] == 1
        infos.append(opened(peer, tmp_path / "model").info())
    assert infos[0].labels == infos[1].labels
    assert infos[0].state_features == pytest.approx(infos[1].state_features, abs=0.01)
    assert infos[0].transitions == pytest.approx(infos[1].transitions, abs=0.01)


@pytest.mark.parametrize("algorithm", ["lbfgs", "l2sgd", "AP", "passive-aggressive", "arow"])
def test_the_parameters_are_the_peers(algorithm):
    ours, theirs = (module.Trainer(algorithm).get_params() for module in (pycrfsuite, peer))
    assert ours == theirs
    assert {x: type(ours[x]) for x in ours} == {x: type(theirs[x]) for x in theirs}


def test_a_subclass_hears_each_iteration(tmp_path, capsys):
    class Listening(pycrfsuite.Trainer):
        def on_iteration(self, log, info):
            print(f"heard {info['num']}")

    trainer = Listening("ap", {"max_iterations": 2})
    trainer.append(features(WORDS[0]), LABELS[0])
    trainer.train(tmp_path / "model")
    assert "heard 1\nheard 2\nTotal seconds" in capsys.readouterr().out


def test_mistakes_are_named():
    with pytest.raises(ValueError, match="has 1 token and 2 labels"):
        pycrfsuite.Trainer().append([{"a": 1}], ["x", "y"])
    with pytest.raises(ValueError, match=r"calibration\.rate is not an option"):
        pycrfsuite.Trainer("l2sgd", {"calibration.rate": 3}).train("")


@pytest.mark.parametrize("module", [pycrfsuite, peer])
def test_threads_share_a_tagger(module, tmp_path):
    trained(peer, path := tmp_path / "model.crfsuite")
    tagger, sequences = opened(module, path), [module.ItemSequence(features(x)) for x in WORDS] * 20
    expected = list(map(tagger.tag, sequences))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(tagger.tag, sequences)) == expected
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.parametrize("call", ["set", "tag"])
def test_a_later_change_does_not_reach_the_current_sequence(call, tmp_path):
    trained(peer, path := tmp_path / "model.crfsuite")
    results = []
    for tagger in (opened(pycrfsuite, path), opened(peer, path)):
        getattr(tagger, call)(tokens := features(WORDS[0]))
        tokens[1][""].clear()
        tokens[0].clear()
        results.append(([tagger.marginal("N", k) for k in (0, 1)], tagger.tag()))
    assert results[0] == (pytest.approx(results[1][0], abs=1e-4), results[1][1])
