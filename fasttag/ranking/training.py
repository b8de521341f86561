"""Trains a ranker."""

from collections import Counter as Tally
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fasttag._constants import LANES
from fasttag._kernels import check_interrupt
from fasttag.corpus import Column, Vocabulary
from fasttag.helpers import Array, Floats, Ids, Offsets, Sparse, offsets_of
from fasttag.helpers.arrays import rounded_to_16_bits
from fasttag.optim.supervise import Listener
from fasttag.ranking.backoff import Counter, Levels
from fasttag.ranking.lines import Lines
from fasttag.ranking.native import Learner, WordTable, described_shortlists
from fasttag.ranking.ranker import TRUST_IN_COUNTS, Fits, Ranker, heads_of
from fasttag.ranking.weights import Schedule, bits_for, trained_weights

_FOLDS = 10
_SCORE_OF_UNLISTED = -3.0
_FIRST_MOVE_SQUARE = 1.0
_LANES_FOR_RARE_PARTS = 16


class Recipe(NamedTuple):
    levels: Levels
    word_lines: Sequence[str]
    context_lines: Sequence[str]
    schedule: Schedule = Schedule()
    weights_a_token: int = 24  # for each token that has a choice
    most_weights: int = 1 << 24


class _Examples(NamedTuple):
    """As `Learner.learn_labels` reads them."""

    offsets: Offsets
    shortlists: Sparse  # by token
    gold: Ids  # each token's place on its list
    rows: Offsets  # each token's row of `places`, or -1 if it has no choice
    places: Ids


def commonest_first(labels: Column) -> Column:
    """Without the labels that no token has."""
    counts = np.bincount(labels.ids)
    order = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
    names = Vocabulary.of(labels.vocabulary.take(order.astype(np.int32)))
    return Column(labels.ids_in(names), names)


def train_ranker(
    recipe: Recipe,
    table: WordTable,
    offsets: Offsets,
    gold: Column,
    progress: Listener,
    fits: Fits | None = None,
    trust: Floats | None = None,
) -> Ranker:
    """The labels must come commonest first. Their parts are separated by `|`.

    `trust` says how much each sentence counts. Only the most trusted are in every pass.
    """
    labels = gold.vocabulary
    token_trust = None if trust is None else np.repeat(trust, np.diff(offsets))
    chances = None if trust is None else trust / trust.max()
    counter = Counter(recipe.levels, table, gold.ids, len(labels), token_trust)
    table, lists = _held_out_shortlists(counter, table, offsets, heads_of(labels), fits)
    lists, gold_places = _with_gold(lists.take(table.ids), gold.ids)
    has_choice = np.diff(lists.starts) > 1
    tokens = np.flatnonzero(has_choice)
    bits = bits_for(min(recipe.weights_a_token * len(tokens), recipe.most_weights - 1))
    hasher = Lines([*recipe.word_lines, *recipe.context_lines]).hasher
    places = hasher.places(table, offsets, tokens, bits)
    rows = np.where(has_choice, np.cumsum(has_choice, dtype=np.int64) - 1, -1)
    examples = _Examples(offsets, lists, gold_places, rows, places)

    lanes, units = _lanes_and_units(labels, np.bincount(lists.ids, minlength=len(labels)))
    unit_moves = np.zeros((int(units.ids.max()) + 1, LANES + 1), np.float32)
    unit_moves[:, LANES] = _FIRST_MOVE_SQUARE

    def learn(learner: Learner, order: Offsets, rate: float) -> float:
        return learner.learn_labels(examples, lanes, units, unit_moves, order, rate)

    weights = trained_weights(bits, len(offsets) - 1, recipe.schedule, learn, progress, chances)
    moves = rounded_to_16_bits(np.add.reduceat(unit_moves[units.ids, :LANES], units.starts[:-1]))
    lines = Lines(recipe.word_lines), Lines(recipe.context_lines)
    return Ranker(labels, counter.backoff(), *lines, lanes, weights, moves)


def _held_out_shortlists(
    counter: Counter, table: WordTable, offsets: Offsets, heads: Ids, fits: Fits | None
) -> tuple[WordTable, Sparse]:
    """Each tenth of the sentences gets its lists from the others, as if it were new text."""
    sentences = len(offsets) - 1
    folds = np.repeat(np.arange(sentences) * _FOLDS // sentences, np.diff(offsets)).astype(np.int32)
    # Rows are numbered in the order of their first tokens, so they come fold by fold.
    table, row_folds = table.split_by(folds)
    parts = []
    for fold in np.unique(row_folds):
        check_interrupt()
        rows = np.flatnonzero(row_folds == fold)
        nodes = counter.backoff(folds != fold).nodes
        starts, labels, ratios = described_shortlists(nodes, table, rows[0], len(rows), heads, fits)
        parts.append(Sparse(starts, labels, np.float32(TRUST_IN_COUNTS) * np.log(ratios)))
    return table, Sparse.concatenate(parts)


def _with_gold(lists: Sparse, gold: Ids) -> tuple[Sparse, Ids]:
    """With the right label added where it is missing, and its place on each list."""
    is_listed = np.logical_or.reduceat(
        lists.ids == gold[lists.item_of_entries()], lists.starts[:-1]
    )
    ends = lists.starts[1:][~is_listed]
    lists = Sparse(
        offsets_of(np.diff(lists.starts) + ~is_listed),
        np.insert(lists.ids, ends, gold[~is_listed]),
        np.insert(lists.weights(), ends, _SCORE_OF_UNLISTED),
    )
    entries = np.flatnonzero(lists.ids == gold[lists.item_of_entries()])
    return lists, (entries - lists.starts[:-1]).astype(np.int32)


def _lanes_and_units(labels: Vocabulary, counts: Array) -> tuple[Sparse, Sparse]:
    """Units are the labels' parts, the whole labels and, last, the start of a sentence.

    The commonest parts have a lane each. Other parts, and then whole labels, share the lanes left.
    """
    parts = [set(label.split("|")) for label in labels]
    tally: Tally[str] = Tally()
    for label_parts, count in zip(parts, counts.tolist(), strict=True):
        tally.update(dict.fromkeys(sorted(label_parts), count))
    numbers = {part: number for number, (part, _) in enumerate(tally.most_common())}
    private = min(len(numbers), LANES - _LANES_FOR_RARE_PARTS)

    units = [sorted(numbers[part] for part in label_parts) for label_parts in parts]
    for label, label_units in enumerate(units):
        if len(label_units) > 1:
            label_units.append(len(numbers) + label)

    def lane_of(unit: int) -> int:
        return unit if unit < private else private + (unit - private) % (LANES - private)

    lanes = [sorted(set(map(lane_of, label_units))) for label_units in units]
    return _as_sparse(lanes), _as_sparse([*units, [len(numbers) + len(labels)]])


def _as_sparse(lists: list[list[int]]) -> Sparse:
    ids = np.array([number for numbers in lists for number in numbers], np.int32)
    return Sparse(offsets_of(np.array(list(map(len, lists)))), ids)
