import math
import pickle
import random
import warnings
from collections import Counter
from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fasttag
from fasttag import FasttagError, FormatError, LanguageModel
from fasttag.lm.smoothing import METHODS
from scripts.corpora import corpus_file
from tests.support.data import toy_sentences
from tests.support.needs import imported

TEXT, NEW = toy_sentences(300)[0], toy_sentences(40, seed=1)[0] + [["dog", "blorf", "the"], []]
sentences = st.lists(st.sampled_from("abcd"), max_size=6)


def fitted(text=TEXT, held_out=None, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return LanguageModel(**options).fit(text, held_out=held_out)


@pytest.mark.parametrize("smoothing", METHODS)
@settings(max_examples=150)
@given(
    st.lists(sentences, min_size=1, max_size=12).filter(any),
    st.integers(1, 4),
    st.integers(1, 3),
    st.lists(st.sampled_from("abcz"), max_size=4),
)
def test_every_history_sums_to_one(smoothing, text, order, min_count, history):
    model = fitted(text, order=order, smoothing=smoothing, min_count=min_count)
    for start in (True, False):
        for words in (history, text[0][:2]):
            shares = model.next_words(words, start=start).values()
            assert sum(shares) == pytest.approx(1, abs=1e-5)
            assert smoothing == "none" or min(shares) > 0


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"smoothing": "none"}, 2 / 3),
        ({"smoothing": "add-k", "k": 0.5}, 2.5 / (3 + 0.5 * 5)),
        ({"smoothing": "linear", "discount": 0.25}, 0.75 * 2 / 3),
        ({"smoothing": "linear"}, (1 - 2 / 9) * 2 / 3),
        ({"smoothing": "absolute", "discount": 0.5}, 1.5 / 3 + 1 / 3 * (1.5 / 9 + 2 / 9 / 5)),
    ],
)
def test_probabilities_worked_by_hand(options, expected):
    assert fitted(["a b", "a b", "a c"], order=2, **options).next_words("a")["b"] == pytest.approx(
        expected
    )


def test_good_turing_counts():
    text = [[*"abcdefgh", *"ii", *"jj", *"kkk"]]  # with </s>, n1 = 9 and n2 = 2
    shares = fitted(text, order=1, smoothing="katz").next_words("")
    assert [shares[x] for x in "ai"] == pytest.approx([2 * 2 / 9 / 16, 3 * 1 / 2 / 16])


def test_batch_scores_are_the_products_of_next_word_probabilities():
    model = fitted(order=4)
    expected = []
    for words in NEW:
        steps = (model.next_words(words[:k]) for k in range(len(words) + 1))
        expected.append(
            sum(
                math.log10(x.get(w, x["<unk>"]))
                for x, w in zip(steps, [*words, "</s>"], strict=True)
            )
        )
    assert model.score_many(NEW * 200, threads=3).tolist() == pytest.approx(
        expected * 200, abs=1e-4
    )
    assert model.score_many([f" {'  '.join(x)}\r\n" for x in NEW]).tolist() == pytest.approx(
        expected, abs=1e-4
    )
    assert pickle.loads(pickle.dumps(model)).score(NEW[0]) == model.score(NEW[0])


@pytest.mark.parametrize("smoothing", METHODS[:-1])
@pytest.mark.parametrize("order", [1, 3])
def test_kenlm_and_our_reader_give_our_scores(tmp_path, smoothing, order):
    model = fitted(order=order, smoothing=smoothing, min_count=2)
    for name in ("model.arpa", "model.arpa.gz"):
        model.save(tmp_path / name)
    peer, expected = (
        imported("kenlm").Model(str(tmp_path / "model.arpa")),
        pytest.approx(model.score_many(NEW), abs=1e-3),
    )
    assert [peer.score(" ".join(words)) for words in NEW] == expected
    assert fasttag.load(tmp_path / "model.arpa.gz").score_many(NEW) == expected


ARPA = """made by hand
\\data\\
ngram  1=   4
ngram 2=1
ngram 3=1
ngram 4=0

\\1-grams:
-2 <UNK>
-99 <s> -0.5
-1 </s>
-1.2e-05 a -0.25

\\2-grams:
-0.3 a </s>
\\3-grams:
-0.1 <s> a a
\\end\\
"""


def test_a_loosely_written_arpa_file(file):
    model = fasttag.load(file(ARPA.replace("\n", "\r\n"), "model"))
    assert model.score_many(["a a", "z"]).tolist() == pytest.approx(
        [-0.5 - 1.2e-5 - 0.1 - 0.3, -3.5]
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\\end\\\n", "", "cut short"),
        ("-0.3 a", "x a", ":15: found 'x', but expected a number"),
        ("a </s>", "b </s>", ":15: 'b' is not among the 1-grams"),
        ("<s> a a", "a", ":17: found 2 fields"),
        ("2=1", "2=5", "the header says 5"),
        ("-1 </s>", "-1 a", "listed twice"),
    ],
)
def test_a_bad_arpa_file_is_named(file, old, new, message):
    with pytest.raises(FormatError, match=message):
        fasttag.load(file(ARPA.replace(old, new), "model.arpa"))


@pytest.mark.parametrize("unit", ["words", "characters"])
def test_a_tiny_text_gets_one_warning(unit):
    with pytest.warns(UserWarning, match="too small") as heard:
        found = LanguageModel(unit=unit).fit(["a b", "a c"]).evaluate(["a z"])
    assert (len(heard), found.oov, found.tokens) == (1, 1, 3 + (unit == "characters"))
    assert found.perplexity_known < found.perplexity < 100


@pytest.mark.parametrize("smoothing", ["add-k", "absolute", "linear", "interpolation"])
def test_held_out_fitting_helps(smoothing):
    usual, tuned = (
        fitted(TEXT[:30], x, smoothing=smoothing).evaluate(NEW).perplexity for x in (None, NEW)
    )
    assert tuned < usual


def test_samples_are_seeded_and_follow_the_model():
    model = fitted(["a b"] * 3 + ["c"], smoothing="none")
    assert model.sample(5, seed=1) == model.sample(5, seed=1)
    counts = Counter(model.sample(400))
    assert (set(counts), counts["c"]) == ({"a b", "c"}, pytest.approx(100, abs=30))


@pytest.mark.parametrize("order", [1, 2, 3, 5])
def test_reordering_is_the_best_of_all_permutations(order):
    model, rng = fitted(order=order), random.Random(0)
    for size in [0, 1, 2, 5, 6, 7, 7]:
        bag = rng.choices([x for words in NEW for x in words], k=size)
        found = model.reorder(bag)
        assert sorted(found) == sorted(bag)
        assert model.score(found) == pytest.approx(
            model.score_many(permutations(bag)).max(), abs=1e-4
        )


def test_a_long_bag_is_reordered_by_beam():
    words = [f"w{k}" for k in range(70)]
    assert fitted([words] * 3).reorder(sorted(words), beam=50) == words


def test_bad_text_is_named():
    with pytest.raises(FasttagError, match="sentence 2 holds <s>"):
        LanguageModel().fit(["a", "<s> a"])
    with pytest.raises(TypeError, match="expected sentences"):
        LanguageModel().fit("a b")


def test_kneser_ney_equals_lmplz_on_a_real_corpus(corpora):
    train, test = (fasttag.read(corpus_file("brown", x)) for x in ("train", "test"))
    assert LanguageModel().fit(train).evaluate(test)[:2] == pytest.approx(
        (415.87, 301.76), rel=1e-3
    )
