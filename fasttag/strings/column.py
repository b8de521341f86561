"""One string a token, held as ids into a vocabulary."""

from __future__ import annotations

from typing import NamedTuple, cast

import numpy as np

from fasttag.helpers import Array, Ids, Offsets
from fasttag.strings.native import CollectorPaused, Strings, Vocabulary, to_list, to_lists


class Column(NamedTuple):
    ids: Ids
    vocabulary: Vocabulary

    @classmethod
    def from_spans(cls, text: bytes, spans: Ids) -> Column:
        vocabulary = Vocabulary()
        return cls(vocabulary.add_spans(text, spans), vocabulary)

    @classmethod
    def from_strings(cls, strings: Strings, ids: Array) -> Column:
        """The column strings[ids], where `strings` may hold repeats."""
        vocabulary = Vocabulary()
        return cls(vocabulary.add_all(strings).take(ids), vocabulary)

    @classmethod
    def from_list(cls, strings: list[str]) -> Column:
        vocabulary = Vocabulary()
        return cls(vocabulary.add_all(Strings(strings)), vocabulary)

    @classmethod
    def of_each(cls, strings: Strings) -> Column:
        """For writing only, since its strings may repeat."""
        return cls(np.arange(len(strings), dtype=np.int32), cast(Vocabulary, strings))

    @classmethod
    def concatenate(cls, parts: list[Column]) -> Column:
        vocabulary = Vocabulary()
        ids = [vocabulary.add_all(part.vocabulary)[part.ids] for part in parts]
        return cls(np.concatenate(ids), vocabulary)

    def between(self, first: int, last: int) -> Column:
        """These tokens, with a vocabulary of only the strings that they use."""
        ids = self.ids[first:last]
        used = np.zeros(len(self.vocabulary), bool)
        used[ids] = True
        renumbered = np.cumsum(used, dtype=np.int32) - np.int32(1)
        kept = Vocabulary()
        kept.add_all(self.vocabulary.take(np.flatnonzero(used).astype(np.int32)))
        return Column(renumbered[ids], kept)

    def take(self, tokens: Array) -> Column:
        """The same for tokens in any order."""
        return self._replace(ids=self.ids[tokens]).between(0, len(tokens))

    def sorted(self) -> Column:
        """The same strings, numbered in sorted order."""
        vocabulary = Vocabulary(sorted(self.vocabulary))
        return Column(self.ids_in(vocabulary), vocabulary)

    def ids_in(self, vocabulary: Vocabulary) -> Ids:
        """Each token's id in another vocabulary, or -1."""
        return vocabulary.find_all(self.vocabulary)[self.ids]

    def to_list(self) -> list[str]:
        return to_list(self.ids, self.vocabulary)

    def to_lists(self, offsets: Offsets) -> list[list[str]]:
        return to_lists(self.ids, offsets, tuple(self.vocabulary))


def label_lists(parts: list[tuple[Ids, Offsets]], names: Strings) -> list[list[str]]:
    """For all the parts' sentences."""
    values = tuple(names)
    lists: list[list[str]] = []
    with CollectorPaused():
        for ids, offsets in parts:
            lists += to_lists(ids, offsets, values)
    return lists
