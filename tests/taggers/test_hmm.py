import math
import pickle
from collections import Counter
from itertools import product

import numpy as np
import pytest

import fasttag
from fasttag import HMM, Baseline, Corpus, FasttagError
from fasttag.corpus.corpus import batch_of
from scripts.corpora import corpus_file
from tests.support.data import WORDS, toy_corpus, toy_sentences
from tests.support.peers import as_hmmlearn


def table(text, number=float):
    columns, *rows = (line.split() for line in text.strip().splitlines())
    cells = ((row[0], *cell) for row in rows for cell in zip(columns, row[1:], strict=True))
    return {(None if a == "start" else a, b): number(value) for a, b, value in cells}


# Jurafsky and Martin's figures from the Wall Street Journal.
JOURNAL = table("""
          NNP   MD    VB    JJ    NN    RB    DT
    start .2767 .0006 .0031 .0453 .0449 .0510 .2026
    NNP   .3777 .0110 .0009 .0084 .0584 .0090 .0025
    MD    .0008 .0002 .7968 .0005 .0008 .1698 .0041
    VB    .0322 .0005 .0050 .0837 .0615 .0514 .2231
    JJ    .0366 .0004 .0001 .0733 .4509 .0036 .0036
    NN    .0096 .0176 .0014 .0086 .1216 .0177 .0068
    RB    .0068 .0102 .1011 .1012 .0120 .0728 .0479
    DT    .1147 .0021 .0002 .2157 .4744 .0102 .0017
""")
JOURNAL_WORDS = table("""
        Janet   will    back    the     bill
    NNP .000032 0       0       .000048 0
    MD  0       .308431 0       0       0
    VB  0       .000028 .000672 0       .000028
    JJ  0       0       .000340 0       0
    NN  0       .000200 .000223 0       .002337
    RB  0       0       .010446 0       0
    DT  0       0       0       .506099 0
""")
DAILY = table("""
       a    ad   an  n     v     vn
    a  800  8    127 10923 942   2267
    ad 76   34   0   3     5533  2
    an 10   5    47  238   257   218
    n  4047 1273 440 42491 32933 12508
    v  6924 855  735 42671 27142 4735
    vn 284  113  54  16021 2677  3165
""")
DAILY_TOTALS = {"a": 34473, "ad": 5933, "an": 2837, "n": 312263, "v": 229776, "vn": 42734}


def test_janet_will_back_the_bill(simd):
    hmm = pickle.loads(pickle.dumps(HMM.from_probabilities(JOURNAL, JOURNAL_WORDS)))
    words, best = ["Janet", "will", "back", "the", "bill"], ["NNP", "MD", "VB", "DT", "NN"]
    assert hmm.tag(words) == hmm.tag(words, beam=2) == best
    assert hmm.tag(words, beam=1)[2] == "RB"
    assert math.exp(hmm.score(words, best)) == pytest.approx(2.014e-15, rel=1e-3, abs=0)


def test_probabilities_from_counts():
    hmm = HMM.from_counts({("MD", "VB"): 10471}, {("MD", "will"): 4046}, totals={"MD": 13124})
    assert hmm.transition_probability("MD", "VB") == pytest.approx(10471 / 13124)
    assert hmm.emission_probability("MD", "will") == pytest.approx(4046 / 13124)


def test_three_best_of_nine_with_fixed_ends(simd):
    counts = {("a", "迅速"): 50, ("ad", "迅速"): 116, ("an", "迅速"): 1}
    counts |= {("n", "报告"): 200, ("v", "报告"): 30, ("vn", "报告"): 4}
    hmm, words = (
        HMM.from_counts(DAILY, counts, totals=DAILY_TOTALS),
        ["应当", "迅速", "报告", "公安"],
    )
    ranked = hmm.nbest(words, 20, allowed={0: "v", 3: "n"})
    assert len(ranked) == 9
    assert [" ".join(labels) for labels, _ in ranked[:3]] == ["v ad v n", "v a n n", "v a vn n"]
    ends = hmm.emission_probability("v", "应当") * hmm.emission_probability("n", "公安")
    found = [math.exp(hmm.score(words, labels)) / ends for labels, _ in ranked[:3]]
    assert found == pytest.approx([1.645e-9, 1.207e-9, 1.009e-10], rel=1e-3, abs=0)


def test_deleted_interpolation_equals_plain_counting():
    rng = np.random.default_rng(0)
    labels = [list(rng.choice([*"ABC"], rng.integers(1, 6), p=[0.6, 0.3, 0.1])) for _ in range(40)]
    hmm = HMM().fit(Corpus.from_sentences(labels, labels))
    padded = [(None, None, *row, None) for row in labels]
    triples = [row[k : k + 3] for row in padded for k in range(len(row) - 2)]
    grams = [Counter(triple[k:] for triple in triples) for k in (2, 1, 0)]
    histories = [Counter(triple[k:2] for triple in triples) for k in (2, 1, 0)]

    def estimates(triple, less):
        pairs = [(grams[k][triple[2 - k :]], histories[k][triple[2 - k : 2]]) for k in range(3)]
        return np.array([(a - less) / (b - less) if b > less else 0 for a, b in pairs])

    weights = np.zeros(3)
    for triple in triples:
        winners = estimates(triple, 1) == estimates(triple, 1).max()
        weights += winners / winners.sum() / len(triples)
    assert hmm.interpolation_weights == pytest.approx(weights)
    for triple in set(triples):
        assert hmm.transition_probability(*triple) == pytest.approx(weights @ estimates(triple, 0))
    for history in product([*"ABC", None], repeat=2):
        assert sum(
            hmm.transition_probability(*history, x) for x in [*"ABC", None]
        ) == pytest.approx(1)


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("options", [{}, {"add_k": 0.5}, {"unknown": "uniform"}])
def test_the_lattice_holds_the_models_probabilities(order, options):
    hmm, words = HMM(order=order, **options).fit(toy_corpus()), ["fish", "blorf", "runs"]
    joint = {x: math.exp(hmm.score(words, x)) for x in product(hmm.labels, repeat=3)}
    for labels, probability in hmm.nbest(words, 20):
        assert probability == pytest.approx(joint[tuple(labels)] / sum(joint.values()), rel=1e-3)


def test_add_k_and_the_unknown_word_models():
    corpus = Corpus.from_sentences([["a", "a", "a", "b", "c"]], [[*"XXXXY"]])
    assert HMM(add_k=0.5).fit(corpus).emission_probability("Y", "a") == pytest.approx(0.5 / 2.5)
    for unknown, ratio in {"uniform": 1, "hapax": 4}.items():
        hmm = HMM(unknown=unknown).fit(corpus)
        assert hmm.emission_probability("Y", "z") == pytest.approx(
            ratio * hmm.emission_probability("X", "z")
        )


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("repeats", [1, 100])
def test_context_tags_an_unknown_word(order, repeats):
    corpus = Corpus.from_sentences([["the", "dog", "runs"]] * repeats, [[*"DNV"]] * repeats)
    hmm = HMM(order=order).fit(corpus)
    assert hmm.tag(["the", "blorf", "runs"]) == [*"DNV"]
    assert hmm.tag(["runs", "the"]) == [*"VD"]


def test_endings_and_capitals_guide_the_guess():
    stems = ["walk", "talk", "jump", "look", "cook", "kick", "pull", "push"]
    words = [[f"{x}ed", f"{x}ness", f"{x.title()}ed"] for x in stems]
    baseline = Baseline(unknown="suffixes").fit(Corpus.from_sentences(words, [[*"VNP"]] * 8))
    assert baseline.tag(["blorfed", "blorfness", "Blorfed", "walkNESS"]) == [*"VNPN"]


def test_the_baseline_takes_the_most_frequent_labels():
    baseline = Baseline().fit(Corpus.from_sentences([[*"aaabbc"]], [[*"XYYZZZ"]]))
    assert baseline.tag([*"abq"]) == [*"YZZ"]


def test_baum_welch_gives_hmmlearns_likelihoods(simd):
    text = toy_corpus()
    words = batch_of(text).words
    start = HMM.random(4, words.vocabulary, seed=3)
    ours = start.baum_welch(text, iterations=12, tolerance=0).info()["training"]["log_likelihoods"]
    peer = as_hmmlearn(start, 12).fit(words.ids[:, None], np.diff(batch_of(text).offsets))
    assert ours == pytest.approx(list(peer.monitor_.history), rel=1e-5)


@pytest.mark.parametrize("source", ["dictionary", "supervised"])
def test_baum_welch_learns_and_never_falls(source):
    words, labels = toy_sentences(seed=1)
    dictionary = {
        x: [tag for tag in WORDS if x in WORDS[tag]] for row in WORDS.values() for x in row
    }
    start = HMM.from_dictionary(dictionary) if source == "dictionary" else HMM().fit(toy_corpus(3))
    hmm = pickle.loads(pickle.dumps(start.baum_welch(words, iterations=30)))
    history = hmm.info()["training"]["log_likelihoods"]
    assert (np.diff(history) > -1e-2).all()
    assert history[-1] > history[0] + 10
    assert fasttag.evaluate(hmm, Corpus.from_sentences(words, labels)).accuracy > 0.95


def test_bad_tables_are_named():
    with pytest.raises(FasttagError, match=r"transitions\[\('A', 'A'\)\] is 2"):
        HMM.from_probabilities({("A", "A"): 2}, {("A", "a"): 1})
    with pytest.raises(FasttagError, match="has the key 'AA'"):
        HMM.from_counts({"AA": 2}, {("A", "a"): 1})


@pytest.mark.parametrize(
    ("name", "label", "floor"),
    [("ewt", "xpos", 0.929), ("brown", None, 0.953), ("pd98", None, 0.945)],
)
def test_accuracy_on_real_corpora(corpora, name, label, floor):
    train, test = (fasttag.read(corpus_file(name, x), label=label) for x in ("train", "test"))
    assert fasttag.evaluate(HMM().fit(train), test).accuracy >= floor
