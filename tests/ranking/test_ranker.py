import itertools
import random
from types import SimpleNamespace

import numpy as np
import pytest

from fasttag.corpus import Column, Strings
from fasttag.helpers import Sparse, offsets_of
from fasttag.morphology import recipes
from fasttag.morphology.edits import Edit, Edits, Spellings
from fasttag.ranking._learner import Learner
from fasttag.ranking.items import ATTRIBUTES, Items
from fasttag.ranking.question import Asked, Question
from fasttag.ranking.ranker import heads_of, shortlisted
from fasttag.ranking.training import commonest_first, train_ranker
from fasttag.ranking.weights import LANES, Schedule
from tests.support import ranking as plain
from tests.support.data import toy_sentences


def column(rows):
    words = [word for row in rows for word in row]
    return Column.from_strings(Strings(words), np.arange(len(words)))


def offsets(rows):
    return offsets_of(np.array(list(map(len, rows))))


@pytest.fixture(scope="module")
def ranker():
    """A tenth of the labels are noise, so that many words have a choice."""
    words, labels = toy_sentences(120)
    rng = random.Random(0)
    noisy = [[f"{x}|Odd={rng.random() < 0.1}" for x in row] for row in labels]
    return train_ranker(
        recipes.TAGS, Items.of(column(words)), offsets(words), commonest_first(column(noisy))
    )


SENTENCES = [
    ["the", "fish", "runs", "."],
    ["Blorfs"],
    ["a", "", "élan", "北", "x" * 90],
    ["FISH", "fish"],
]


def test_attributes_are_equal_just_where_their_texts_are():
    words = ["Café", "cafe\u0301", "CAFÉS", "é", "it’s", "it's", "12", "ｃａｆé", ""]
    table = Items.of(column([words])).table[:-1]
    folded = ["Café", "café", "CAFÉS", "é", "it's", "it's", "12", "café", ""]
    texts = {
        "word": folded,
        "lower": [x.lower() for x in folded],
        "prefix3": [x.lower()[:3] for x in folded],
        "suffix2": [x.lower()[-2:] for x in folded],
        "length": list(map(len, folded)),
        "case": list("XxXxxxdx-"),
    }
    for name, values in texts.items():
        hashes = table[:, ATTRIBUTES[name]].tolist()
        assert list(map(hashes.index, hashes)) == list(map(values.index, values)), name


def test_shortlists_equal_the_plain_mixture(ranker):
    items, backoff = Items.of(column(SENTENCES)), ranker.backoff
    lists, _ = backoff.shortlists(items)
    for row in range(items.row_count):
        shares = plain.shares_of(backoff, items.table[row])
        kept = sorted(x for x in shares.values() if x > backoff.least * max(shares.values()))
        found = lists.values[lists.starts[row] : lists.starts[row + 1]]
        assert found == pytest.approx(kept[::-1][: backoff.most], rel=1e-4)
        assert found == pytest.approx([shares[x] for x in plain.listed(lists, row)], rel=1e-4)


def plain_emissions(ranker, words):
    items = Items.of(column([words]))
    rows = np.arange(items.row_count)
    lists, attributes = shortlisted(ranker.backoff, items, rows, heads_of(ranker.labels), None)
    for name, values in attributes.items():
        items.write(name, values)
    lines, weights = ranker.word_lines.texts + ranker.context_lines.texts, ranker.weights
    for token, row in enumerate(items.ids):
        places = plain.places_of(
            lines, items.table[items.ids], token, items.table[-1], weights.bits
        )
        sums = sum(weights.values[at : at + LANES].astype(float) for at in places) * weights.step
        pairs = zip(plain.listed(lists, row), lists.values[lists.starts[row] :], strict=False)
        yield {
            label: prior + sums[plain.listed(ranker.lanes, label)].sum() for label, prior in pairs
        }


def test_the_path_is_the_best_of_all(ranker):
    borders = offsets(SENTENCES)
    found = ranker.best(Items.of(column(SENTENCES)), borders).tolist()
    for words, first in zip(SENTENCES, borders, strict=False):
        model = list(plain_emissions(ranker, words)), ranker.lanes, ranker.moves
        best = max(plain.path_score(path, *model) for path in itertools.product(*model[0]))
        assert plain.path_score(found[first : first + len(words)], *model) == pytest.approx(
            best, abs=1e-3
        )
    assert [ranker.labels[x][0] for x in found[:4]] == list("DNVP")


def test_a_step_follows_the_gradient_of_the_likelihood():
    rng = np.random.default_rng(0)
    lanes = Sparse(offsets_of(np.array([1, 2, 2])), np.array([0, 1, 3, 2, 3], np.int32))
    units = Sparse.from_matrix(np.arange(4, dtype=np.int32)[:, None])
    lists, gold = [[0, 1, 2], [1], [2, 0], [0, 1]], np.array([1, 0, 1, 0], np.int32)
    priors = rng.normal(size=8).astype(np.float32)
    shortlists = Sparse(offsets(lists), np.concatenate(lists).astype(np.int32), priors)
    rows, places = np.array([0, -1, 1, 2]), np.array([[0], [LANES], [2 * LANES]], np.int32)
    weights = rng.normal(size=3 * LANES).astype(np.float32)
    moves = rng.normal(size=(4, LANES + 1)).astype(np.float32)

    def loss(weights, moves):
        prior = iter(priors)
        emissions = [
            {x: next(prior) + weights[row * LANES :][plain.listed(lanes, x)].sum() for x in labels}
            for labels, row in zip(lists, rows, strict=True)
        ]
        scores = {
            x: plain.path_score(x, emissions, lanes, moves) for x in itertools.product(*lists)
        }
        return np.logaddexp.reduce(list(scores.values())) - scores[1, 1, 0, 0]

    # With so large a history, AdaGrad's step is the gradient itself.
    moves[:, LANES] = 1e8
    before = [weights.astype(float), moves.astype(float)]
    data = SimpleNamespace(
        offsets=np.array([0, 4]), shortlists=shortlists, gold=gold, rows=rows, places=places
    )
    learner = Learner(weights, np.full(len(weights), 1e8, np.float32), 0)
    loss_before = loss(*before)
    learner.learn_labels(data, lanes, units, moves, np.array([0]), 1e4)
    cells = [(0, (row * LANES + lane,)) for row in range(3) for lane in range(4)]
    cells += [(1, (unit, lane)) for unit in range(4) for lane in range(4)]
    for table, cell in cells:
        nudged = [x.copy() for x in before]
        nudged[table][cell] += 1e-5
        slope = (loss(*nudged) - loss_before) / 1e-5
        assert before[table][cell] - [weights, moves][table][cell] == pytest.approx(slope, abs=5e-3)


def test_answers_equal_the_plain_sum():
    words, labels = toy_sentences(60)
    items, lines = Items.of(column(words)), ["lower", "lower[-1] suffix1[1]"]
    asked = Asked(
        items, offsets(words), np.arange(len(items.ids)), np.full(len(items.ids), -0.5, np.float32)
    )
    is_verb = np.concatenate(labels) == "V"
    question = Question.learn(lines, asked, is_verb, Schedule(rate=0.5))
    expected, weights = [], question.weights
    for first, last in itertools.pairwise(asked.offsets):
        rows = items.table[items.ids[first:last]]
        for token in range(last - first):
            places = plain.places_of(lines, rows, token, items.table[-1], weights.bits)
            expected.append(weights.values[places].sum() * weights.step > 0.5)
    assert question.answers(asked).tolist() == expected
    assert np.mean(expected == is_verb) > 0.95


@pytest.mark.parametrize(
    ("word", "lemma", "other", "expected"),
    [
        ("flies", "fly", "Tries", "try"),
        ("gemacht", "machen", "gelacht", "lachen"),
        ("almát", "alma", "ta\u0301blát", "tábla"),
        ("went", "go", "went", "go"),
        ("flies", "fly", "Runs", "Runs"),
        ("cats", "cat", "s", "s"),
        ("a|b", "|", "a|b", "|"),
    ],
)
def test_an_edit_carries_over_where_it_fits(word, lemma, other, expected):
    edits, first = Edits(Strings([Edit.between(word, lemma).label])), np.zeros(2, np.int32)
    found = edits.apply(Spellings.of(Strings([word, other])), np.arange(2, dtype=np.int32), first)
    assert list(found) == [lemma, expected]
