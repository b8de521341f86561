"""Against the real python-crfsuite and sklearn-crfsuite."""

import gc
import inspect
import os
import pickle

import numpy as np
import pycrfsuite
import pytest
import sklearn_crfsuite
import sklearn_crfsuite.metrics
import usaddress
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV

import fasttag
from fasttag.compat.sklearn import CRF, metrics, scorers
from tests.support.damage import check_damage
from tests.support.data import toy_sentences
from tests.support.needs import imported


def features(words):
    return [
        {
            "word": word,
            "short": len(word) < 4,
            "length": len(word) / 4,
            "letters": list(word[:2]),
            "next": {"word": after, "last": {"is": np.float32(not after)}, "ends": {after[-1:]}},
        }
        for word, after in zip(words, [*words[1:], ""], strict=True)
    ]


def dataset(count, seed):
    words, labels = toy_sentences(count, seed)
    return list(map(features, words)), labels


X, Y = dataset(80, 0)
NEW, NEW_Y = dataset(20, 1)


def test_the_constructor_has_the_same_options():
    theirs = list(inspect.signature(sklearn_crfsuite.CRF).parameters.values())
    ours = list(inspect.signature(CRF).parameters.values())[: len(theirs)]
    assert [(x.name, x.default) for x in ours] == [(x.name, x.default) for x in theirs]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"c1": 0.5, "c2": 0.3},
        {"all_possible_states": True, "all_possible_transitions": True},
        {"min_freq": 20},
    ],
)
def test_lbfgs_finds_the_same_weights(options):
    ours, theirs = (kind(delta=1e-9, **options).fit(X, Y) for kind in (CRF, sklearn_crfsuite.CRF))
    assert ours.classes_ == theirs.classes_
    assert ours.training_log_.last_iteration["loss"] == pytest.approx(
        theirs.training_log_.last_iteration["loss"], rel=1e-4
    )
    for name in ("state_features_", "transition_features_"):
        found, expected = getattr(ours, name), getattr(theirs, name)
        assert max(abs(found.get(x, 0) - expected.get(x, 0)) for x in {*found, *expected}) < 0.03
    assert ours.predict(NEW).tolist() == theirs.predict(NEW).tolist()
    assert ours.predict_marginals(NEW)[3][1] == pytest.approx(
        theirs.predict_marginals(NEW)[3][1], abs=5e-3
    )


@pytest.mark.parametrize(
    "options",
    [{"algorithm": x} for x in ("l2sgd", "ap", "pa", "arow")]
    + [{"algorithm": "pa", "pa_type": 2, "averaging": False}],
)
def test_the_other_algorithms_do_as_well(options):
    ours, theirs = (
        kind(max_iterations=30, **options).fit(X, Y, NEW, NEW_Y)
        for kind in (CRF, sklearn_crfsuite.CRF)
    )
    assert ours.score(NEW, NEW_Y) == ours.training_log_.last_iteration["item_accuracy_float"]
    assert ours.score(NEW, NEW_Y) >= theirs.score(NEW, NEW_Y) - 0.03


@pytest.mark.parametrize(
    "options",
    [
        {"algorithm": "ap", "c1": 1},
        {"linesearch": "MoreThuente"},
        {"trainer_cls": dict},
        {"c2": -1},
        {"algorithm": "x"},
    ],
)
def test_an_option_that_cannot_be_honoured_is_an_error(options):
    with pytest.raises(ValueError, match=list(options)[-1]):
        CRF(**options).fit(X, Y)


def test_it_is_a_scikit_learn_estimator(tmp_path):
    search = GridSearchCV(CRF(max_iterations=20), {"c1": [1000, 0.1]}, cv=2).fit(X, Y)
    best = pickle.loads(pickle.dumps(search.best_estimator_))
    assert (best.c1, repr(clone(best))) == (0.1, "CRF(c1=0.1, max_iterations=20)")
    assert best.predict_single(NEW[0]) == search.predict(NEW)[0]
    with pytest.raises(NotFittedError):
        clone(best).predict(NEW)
    path = str(tmp_path / "model")
    assert (
        CRF(model_filename=path).fit(X, Y).state_features_
        == CRF(model_filename=path).state_features_
    )


def test_a_bad_feature_is_named():
    for token, message in [
        ({"a": None}, "token 2: the feature 'a' is None"),
        ({"a": {"b": np.nan}}, "'a:b' is nan"),
        ("word", "expected a dict"),
    ]:
        with pytest.raises((TypeError, ValueError), match=message):
            CRF().fit([[{}, token]], [["X", "Y"]])


def test_a_crfsuite_model_loads(tmp_path):
    theirs = sklearn_crfsuite.CRF(model_filename=str(tmp_path / "m.crfsuite")).fit(X, Y)
    fasttag.load(tmp_path / "m.crfsuite").save(tmp_path / "m.ftag")
    ours = CRF(model_filename=tmp_path / "m.ftag")
    assert ours.state_features_ == pytest.approx(theirs.state_features_, abs=1e-5)
    assert ours.predict_marginals_single(NEW[0])[1] == pytest.approx(
        theirs.predict_marginals_single(NEW[0])[1], abs=1e-5
    )
    check_damage(tmp_path / "m.crfsuite", NEW[0])


def test_the_model_inside_usaddress():
    rng = np.random.default_rng(0)
    parts = [
        ["12", "4500 1/2", "PO Box 77", "Corner of", "Acme Corp, 9"],
        ["N Elm St.", "Lakeshore Drive West", "Route 66", "5th Ave and Oak Rd"],
        ["", "Apt 4B,", "Suite 300", "# 2"],
        ["Springfield, IL", "San José California", "Salt Lake City UT"],
        ["", "60601", "84101-1234 USA"],
    ]
    addresses = [" ".join(map(rng.choice, parts)) for _ in range(500)]
    tokens = [usaddress.tokens2features(usaddress.tokenize(address)) for address in addresses]
    assert fasttag.load(usaddress.MODEL_PATH).tag_many(tokens) == list(
        map(usaddress.TAGGER.tag, tokens)
    )


def test_numpy_numbers_in_a_search():
    grid = {
        "c1": np.linspace(0, 0.2, 3),
        "period": [np.int64(5)],
        "max_iterations": np.arange(8, 9),
    }
    search = GridSearchCV(CRF(), grid, cv=2, scoring=scorers.flat_accuracy, error_score="raise")
    assert search.fit(X, Y).cv_results_["mean_test_score"].min() > 0.9


@pytest.mark.parametrize(
    "options",
    [
        {"algorithm": "LBFGS", "max_iterations": 10.0},
        {"max_iterations": 0},
        {"period": 0},
        {"algorithm": "ap", "max_iterations": 0},
    ],
)
def test_options_that_the_peer_takes(options):
    labels = [[label.encode() for label in row] for row in Y]
    ours, theirs = (kind(**options).fit(X, labels) for kind in (CRF, sklearn_crfsuite.CRF))
    assert ours.predict(NEW).tolist() == theirs.predict(NEW).tolist()


@pytest.mark.parametrize("algorithm", ["lbfgs", "l2sgd", "ap", "pa", "arow"])
def test_the_log_has_the_peers_keys(algorithm):
    ours, theirs = (
        kind(algorithm, max_iterations=30).fit(X, Y, NEW, NEW_Y).training_log_
        for kind in (CRF, sklearn_crfsuite.CRF)
    )
    assert ours.last_iteration.keys() == theirs.last_iteration.keys()
    assert ours.featgen_num_features == theirs.featgen_num_features
    if algorithm in ("lbfgs", "ap"):
        for key in ("item_accuracy", "instance_accuracy", "avg_f1", "num"):
            assert ours.last_iteration[key] == pytest.approx(theirs.last_iteration[key], abs=1e-4)
        assert ours.last_iteration["scores"]["N"] == pytest.approx(
            theirs.last_iteration["scores"]["N"]
        )


@pytest.mark.parametrize("algorithm", ["ap", "pa", "arow"])
@pytest.mark.parametrize("epsilon", [0, 0.2])
def test_online_losses_and_stops_are_the_peers(algorithm, epsilon):
    """With one sentence, there is no order for the two to shuffle differently."""
    tokens = [{"w": word, "length": len(word) / 3} for word in ["a", "dog", "sees", "the", "cat"]]
    ours, theirs = (
        [
            x["loss"]
            for x in kind(algorithm, epsilon=epsilon)
            .fit([tokens], [list("DNVDN")])
            .training_log_.iterations
        ]
        for kind in (CRF, sklearn_crfsuite.CRF)
    )
    assert ours == pytest.approx(theirs, abs=1e-4)


def test_the_inner_tagger_answers_both_interfaces():
    ours, theirs = (kind(delta=1e-9).fit(X, Y).tagger_ for kind in (CRF, sklearn_crfsuite.CRF))
    assert isinstance(ours, fasttag.CRF)
    assert ours.labels == ours.labels() == theirs.labels()
    assert ours.tag(NEW[0]) == ours.tag() == theirs.tag(NEW[0]) == ours.tag_many(NEW)[0]
    assert ours.marginal("N", 1) == pytest.approx(theirs.marginal("N", 1), abs=1e-3)
    assert ours.probability(NEW_Y[0]) == pytest.approx(theirs.probability(NEW_Y[0]), abs=1e-3)
    assert ours.info().transitions == pytest.approx(theirs.info().transitions, abs=0.01)
    assert ours.info()["kind"] == pickle.loads(pickle.dumps(ours)).info()["kind"] == "crf"


def test_metrics_equal_the_peers():
    found = [row[::-1] if k % 3 else row for k, row in enumerate(NEW_Y)]
    for name in metrics.__all__:
        options = {"average": "macro"} if "score" in name and "accuracy" not in name else {}
        options |= {"beta": 2} if "fbeta" in name else {}
        expected = getattr(sklearn_crfsuite.metrics, name)(NEW_Y, found, **options)
        assert getattr(metrics, name)(NEW_Y, found, **options) == expected


@pytest.mark.parametrize("kind", [CRF, sklearn_crfsuite.CRF])
def test_crfsuite_opens_the_model_file(kind, tmp_path):
    assert kind().modelfile.name is None
    assert kind(model_filename=(name := str(tmp_path / "model"))).modelfile.name == name
    crf, tagger = kind(max_iterations=20).fit(X, Y), pycrfsuite.Tagger()
    tagger.open(name := crf.modelfile.name)
    assert tagger.tag(NEW[0]) == crf.predict_single(NEW[0])
    del crf
    gc.collect()
    assert not os.path.exists(name)


@pytest.mark.filterwarnings("ignore")
def test_eli5_explains_it_after_one_line():
    eli5 = imported("eli5")
    eli5.explain_weights.register(CRF, eli5.explain_weights_sklearn_crfsuite)
    ours, theirs = (eli5.explain_weights(x().fit(X, Y)) for x in (CRF, sklearn_crfsuite.CRF))
    assert [x.target for x in ours.targets] == [x.target for x in theirs.targets]
    assert ours.transition_features.coef == pytest.approx(theirs.transition_features.coef, abs=0.01)
