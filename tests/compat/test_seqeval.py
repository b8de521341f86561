"""Against the real seqeval, on labels that are mostly ill-formed."""

from importlib import import_module
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from seqeval import metrics as peer
from seqeval import scheme as peer_schemes
from seqeval.metrics.sequence_labeling import get_entities

from fasttag.compat import seqeval

pytestmark = pytest.mark.filterwarnings("ignore")
LETTERS = {"IOB1": "IB", "IOB2": "IB", "IOE1": "IE", "IOE2": "IE", "IOBES": "IBES", "BILOU": "BILU"}


def both_sides(letters, suffix):
    names = [
        f"{kind}-{x}" if suffix else f"{x}-{kind}"
        for x in letters
        for kind in ("P", "long-type-name")
    ]
    label = st.sampled_from(["O", "O", *names, *letters])
    sentences = st.lists(st.lists(st.tuples(label, label), max_size=8), min_size=1, max_size=3)
    return sentences.map(lambda rows: [[[pair[k] for pair in row] for row in rows] for k in (0, 1)])


@pytest.mark.parametrize("scheme", [None, *LETTERS])
@settings(max_examples=150)
@given(st.data(), st.booleans(), st.sampled_from(["warn", 0, 1]))
@pytest.mark.slow
def test_the_same_numbers_and_report(scheme, data, suffix, zero_division):
    gold, found = data.draw(both_sides(LETTERS.get(scheme, "BIESLU."), suffix))
    options = {"suffix": suffix, "zero_division": zero_division}
    if scheme:
        options |= {"mode": "strict", "scheme": getattr(peer_schemes, scheme)}
    for name in ("precision_score", "recall_score", "f1_score"):
        for average in (None, "micro", "macro", "weighted"):
            results = [
                getattr(x, name)(gold, found, average=average, **options) for x in (seqeval, peer)
            ]
            np.testing.assert_equal(*results)
    if len(peer.f1_score(gold, found, average=None, **options)):
        for more in ({"digits": 4}, {"output_dict": True}):
            reports = [
                x.classification_report(gold, found, **more, **options) for x in (seqeval, peer)
            ]
            assert reports[0] == reports[1]
    assert seqeval.get_entities(gold, suffix) == get_entities(gold, suffix)
    assert seqeval.performance_measure(gold, found) == peer.performance_measure(gold, found)


@pytest.mark.parametrize("letters", ["BI", "IE", "BIES", "BILU"])
def test_the_scheme_is_detected(letters):
    gold = [[f"{x}-A" for x in letters] + ["O", f"{letters[-1]}-B"]]
    assert seqeval.classification_report(gold, gold, mode="strict") == peer.classification_report(
        gold, gold, mode="strict"
    )


def test_mistakes_are_named():
    with pytest.raises(ValueError, match="sentence 2 has another length"):
        seqeval.f1_score([["O"], ["O"]], [["O"], []])
    with pytest.raises(ValueError, match="S-X is not of IOB2"):
        seqeval.f1_score([["S-X"]], [["O"]], mode="strict", scheme=seqeval.IOB2)


@pytest.mark.parametrize("name", ["sequence_labeling", "v1"])
def test_the_inner_modules_have_the_same_functions(name):
    ours, theirs = (import_module(f"{x}seqeval.metrics.{name}") for x in ("fasttag.compat.", ""))
    own = [x for x, y in vars(theirs).items() if getattr(y, "__module__", "") == theirs.__name__]
    assert sorted(x for x in own if x[0] != "_") == sorted(ours.__all__)
    gold, found = [["B-P", "I-P", "O", "B-L"]], [["I-P", "I-P", "O", "B-L"]]
    options = {"scheme": peer_schemes.IOB2} if name == "v1" else {}
    for function in ("classification_report", "precision_recall_fscore_support"):
        np.testing.assert_equal(
            *(getattr(x, function)(gold, found, **options) for x in (ours, theirs))
        )


def test_the_starts_and_ends_of_chunks():
    for name, *arguments in product(
        ["start_of_chunk", "end_of_chunk"], *["OBIESLU.x"] * 2, "P", "PL"
    ):
        ours, theirs = (getattr(x.sequence_labeling, name) for x in (seqeval.metrics, peer))
        assert ours(*arguments) == theirs(*arguments)


@pytest.mark.parametrize(
    ("gold", "found"),
    [
        ([[0, 1], [2]], [[0, 2], [2]]),
        ([0, 1, 2], [0, 2, 2]),
        (np.array([0, 1, 2]), np.array([0, 2, 2])),
        ([[np.int64(1), 0], []], [[1, -100], []]),
    ],
)
def test_the_accuracy_of_integers(gold, found):
    assert seqeval.accuracy_score(gold, found) == peer.accuracy_score(gold, found)
