"""A trained model that picks each token's label from its shortlist."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from fasttag.corpus import Vocabulary
from fasttag.corpus.stored import get_sparse, get_strings, put_sparse, put_strings
from fasttag.files.model_file import ModelFile, require
from fasttag.helpers import Array, Floats, Ids, Mask, Offsets, Sparse
from fasttag.ranking._chain import add_scores, best_path, take_lists
from fasttag.ranking._rows import RowRanker
from fasttag.ranking.backoff import Backoff, never_empty
from fasttag.ranking.items import ATTRIBUTES, Items
from fasttag.ranking.lines import Lines
from fasttag.ranking.weights import LANES, Weights

# Says, for pairs of a word and a label, whether the label can apply to the word.
Fits: TypeAlias = Callable[[Ids, Ids], Mask]
_LIKELY = 0.1  # of the likeliest label's probability
_TRUST_IN_COUNTS = 0.65
_TOKENS_A_CALL = 1 << 12  # their places stay in the processor's cache


def heads_of(labels: Vocabulary) -> Ids:
    """A number for the first part of each label, such as NOUN in NOUN|Case=Acc."""
    numbers: dict[str, int] = {}
    heads = [numbers.setdefault(label.partition("|")[0], len(numbers)) for label in labels]
    return np.array(heads, np.int32)


def shortlisted(
    backoff: Backoff, items: Items, rows: Array, heads: Ids, fits: Fits | None
) -> tuple[Sparse, dict[str, Array]]:
    """The rows' lists with their first scores, and the attributes that describe those lists.

    Label 0 serves where no other does.
    """
    lists, known = backoff.shortlists(items, rows)
    if fits:
        lists = lists.keeping(fits(items.words[rows][lists.item_of_entries()], lists.ids))
    lists = never_empty(lists, 0)
    firsts = lists.starts[:-1]
    ratios = lists.weights() / np.repeat(lists.weights()[firsts], np.diff(lists.starts))
    head_bits = (1 << heads[lists.ids] % 30) * (ratios >= _LIKELY)
    attributes = {
        "known": known,
        "likeliest": lists.ids[firsts],
        "head": heads[lists.ids[firsts]],
        "heads": np.bitwise_or.reduceat(head_bits, firsts),
    }
    return lists._replace(values=np.float32(_TRUST_IN_COUNTS) * np.log(ratios)), attributes


@dataclass(frozen=True, eq=False)
class Ranker:
    labels: Vocabulary  # the commonest first
    backoff: Backoff
    word_lines: Lines  # read the word alone, so they are summed once for each distinct word
    context_lines: Lines
    lanes: Sparse  # by label
    weights: Weights
    moves: Floats  # the lanes that each label, and the start of a sentence, adds to the next token

    @cached_property
    def _heads(self) -> Ids:
        return heads_of(self.labels)

    @cached_property
    def for_rows(self) -> RowRanker:
        return RowRanker(self, self._heads, ATTRIBUTES["known"], _LIKELY, _TRUST_IN_COUNTS)

    def scored(self, items: Items, offsets: Offsets, fits: Fits | None = None) -> Sparse:
        """Each token's shortlist, with all scores but those of moves."""
        rows = np.arange(items.row_count)
        lists, attributes = shortlisted(self.backoff, items, rows, self._heads, fits)
        items = items._replace(table=items.table.copy())
        for name, values in attributes.items():
            items.write(name, values)
        is_ambiguous = np.diff(lists.starts) > 1
        rows = rows[is_ambiguous]
        self._add(self.word_lines.row_places(items, rows, self.weights.bits), rows, lists)

        lists = Sparse(*take_lists(lists, items.ids))
        tokens = np.flatnonzero(is_ambiguous[items.ids])
        for first in range(0, len(tokens), _TOKENS_A_CALL):
            part = tokens[first : first + _TOKENS_A_CALL]
            self._add(
                self.context_lines.places(items, offsets, part, self.weights.bits), part, lists
            )
        return lists

    def best(self, items: Items, offsets: Offsets, fits: Fits | None = None) -> Ids:
        if not len(items.ids):
            return items.ids
        return best_path(self.scored(items, offsets, fits), offsets, self.lanes, self.moves)

    def _add(self, places: Ids, owners: Offsets, lists: Sparse) -> None:
        add_scores(self.weights.values, self.weights.step, self.lanes, places, owners, lists)

    def to_file(self) -> ModelFile:
        file = ModelFile({"word_lines": self.word_lines.texts})
        file.header["context_lines"] = self.context_lines.texts
        put_strings(file, "labels", self.labels)
        put_sparse(file, "lanes", self.lanes)
        file.put_floats("moves", self.moves)
        self.backoff.write_to(file)
        self.weights.write_to(file)
        return file

    @classmethod
    def from_file(cls, file: ModelFile) -> Ranker:
        labels = get_strings(file, "labels", Vocabulary)
        require(len(labels), "it has no labels")
        return cls(
            labels,
            Backoff.read_from(file, len(labels)),
            Lines.read_from(file, "word_lines"),
            Lines.read_from(file, "context_lines"),
            get_sparse(file, "lanes", len(labels), LANES, valued=False),
            Weights.read_from(file),
            file.array("moves", np.float32, len(labels) + 1, LANES),
        )
