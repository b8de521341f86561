import itertools
import random
from types import SimpleNamespace

import numpy as np
import pytest

from fasttag._constants import LANES
from fasttag.corpus import Column, Strings
from fasttag.helpers import Sparse, offsets_of
from fasttag.morphology import recipes
from fasttag.ranking.attributes import ATTRIBUTES
from fasttag.ranking.classifier import BinaryClassifier, Candidates
from fasttag.ranking.edits import Edit, Edits, Spellings
from fasttag.ranking.native import Learner, WordTable, described_shortlists
from fasttag.ranking.ranker import TRUST_IN_COUNTS, heads_of
from fasttag.ranking.training import commonest_first, train_ranker
from fasttag.ranking.weights import Schedule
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
        recipes.TAGS,
        WordTable(*column(words)),
        offsets(words),
        commonest_first(column(noisy)),
        print,
    )


SENTENCES = [
    ["the", "fish", "runs", "."],
    ["Blorfs"],
    ["a", "", "élan", "北", "x" * 90],
    ["FISH", "fish"],
]


def test_attributes_are_equal_just_where_their_texts_are():
    words = ["Café", "cafe\u0301", "CAFÉS", "é", "it’s", "it's", "12", "ｃａｆé", ""]
    table = WordTable(*column([words])).attributes[:-1]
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


def described(ranker, table):
    nodes, heads = ranker.backoff.nodes, heads_of(ranker.labels)
    return Sparse(*described_shortlists(nodes, table, 0, len(table.words), heads, None))


def test_shortlists_equal_the_plain_mixture(ranker):
    items, backoff = WordTable(*column(SENTENCES)), ranker.backoff
    lists = described(ranker, items)
    for row in range(len(items.words)):
        shares = plain.shares_of(backoff, items.attributes[row])
        shares = {label: x / max(shares.values()) for label, x in shares.items()}
        kept = sorted(x for x in shares.values() if x > backoff.min_ratio)
        found = lists.values[lists.starts[row] : lists.starts[row + 1]]
        assert found == pytest.approx(kept[::-1][: backoff.max_labels], rel=1e-4)
        assert found == pytest.approx([shares[x] for x in plain.listed(lists, row)], rel=1e-4)


def plain_emissions(ranker, words):
    items = WordTable(*column([words]))
    starts, labels, ratios = described(ranker, items)
    lists = Sparse(starts, labels, TRUST_IN_COUNTS * np.log(ratios))
    lines, weights = ranker.word_lines.texts + ranker.context_lines.texts, ranker.weights
    for token, row in enumerate(items.ids):
        places = plain.places_of(
            lines, items.attributes[items.ids], token, items.attributes[-1], weights.bits
        )
        sums = sum(weights.values[at : at + LANES].astype(float) for at in places) * weights.step
        pairs = zip(plain.listed(lists, row), lists.values[lists.starts[row] :], strict=False)
        yield {
            label: prior + sums[plain.listed(ranker.lanes, label)].sum() for label, prior in pairs
        }


def test_a_shortlist_is_described_in_its_row(ranker):
    table, heads = WordTable(*column(SENTENCES)), heads_of(ranker.labels)
    plain_lists = described(ranker, table)
    for row, attributes in enumerate(table.attributes[:-1] - 1):
        labels = plain.listed(plain_lists, row)
        values = plain_lists.values[plain_lists.starts[row] :][: len(labels)]
        likely = {
            heads[x] for x, value in zip(labels, values, strict=True) if value >= values[0] / 10
        }
        assert attributes[ATTRIBUTES["likeliest"]] == labels[0]
        assert attributes[ATTRIBUTES["head"]] == heads[labels[0]]
        assert attributes[ATTRIBUTES["heads"]] == sum(1 << head for head in likely)


def test_the_path_is_the_best_of_all(ranker):
    borders = offsets(SENTENCES)
    found = ranker.best(WordTable(*column(SENTENCES)), borders).tolist()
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
    items, lines = WordTable(*column(words)), ["lower", "lower[-1] suffix1[1]"]
    asked = Candidates(items, offsets(words), np.full(len(items.ids), -0.5, np.float32))
    is_verb = np.concatenate(labels) == "V"
    question = BinaryClassifier.learn(lines, asked, is_verb, Schedule(rate=0.5), print)
    expected, weights = [], question.weights
    for first, last in itertools.pairwise(asked.offsets):
        rows = items.attributes[items.ids[first:last]]
        for token in range(last - first):
            places = plain.places_of(lines, rows, token, items.attributes[-1], weights.bits)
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
    edits = Edits(Strings([Edit.between(word, lemma).label]))
    spellings = Spellings.of(Strings([word, other]))
    assert [edits.editor.apply(*spellings, k, 0) for k in range(2)] == [lemma, expected]
