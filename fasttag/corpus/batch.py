"""Sentences as columns of integers: the form in which all text moves between packages."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fasttag.corpus.given import GivenFeatures
from fasttag.corpus.partial import decode_set
from fasttag.errors import FasttagError
from fasttag.helpers import Array, Ids, Mask, Offsets, limits, offsets_of, ranges, runs
from fasttag.strings.column import Column
from fasttag.strings.native import to_lists


@dataclass(frozen=True, eq=False)
class Batch:
    """`len` counts the sentences, and a slice gives some of them."""

    columns: tuple[Column, ...]  # what a tagger may read; the words come first
    offsets: Offsets
    labels: Column | None = None
    label_name: str | None = None  # where in its file the label stood, such as "upos"
    given: GivenFeatures | None = None
    documents: Ids | None = None  # each sentence's; None if all are in one
    # What each recognizer found while it could see whole documents. Slices keep their part.
    findings: Mapping[Any, Column] = field(default_factory=dict)
    touches_next: Mask | None = (
        None  # for each token, whether no space follows it, if that is known
    )

    @property
    def words(self) -> Column:
        return self.columns[0]

    @property
    def token_count(self) -> int:
        return int(self.offsets[-1])

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, sentences: slice) -> Batch:
        first, last, _ = sentences.indices(len(self))
        if last - first == len(self):
            return self
        offsets = self.offsets[first : max(first, last) + 1]
        start, stop = offsets[0], offsets[-1]
        return Batch(
            tuple(column.between(start, stop) for column in self.columns),
            offsets - start,
            self.labels and self.labels.between(start, stop),
            self.label_name,
            self.given and self.given.between(start, stop),
            None if self.documents is None else self.documents[first:last],
            {finder: found.between(start, stop) for finder, found in self.findings.items()},
            None if self.touches_next is None else self.touches_next[start:stop],
        )

    def parts(self, tokens: int) -> Iterator[Batch]:
        """Slices of about this many tokens."""
        return (self[first:last] for first, last in runs(self.offsets, max(1, tokens)))

    def where(self, is_kept: Mask) -> Batch:
        """The columns and labels of these sentences, with only the strings that they use."""
        offsets, tokens = ranges(self.offsets[:-1][is_kept], self.offsets[1:][is_kept])
        columns = tuple(column.take(tokens) for column in self.columns)
        return Batch(columns, offsets, self.labels and self.labels.take(tokens), self.label_name)

    def take(self, tokens: Array, offsets: Offsets) -> Batch:
        """The columns of these tokens, as sentences between `offsets`."""
        return Batch(tuple(x._replace(ids=x.ids[tokens]) for x in self.columns), offsets)

    def gold(self) -> Column:
        if self.labels is None:
            raise FasttagError("the corpus has no labels")
        return self.labels

    def given_features(self) -> GivenFeatures:
        if self.given is None:
            raise FasttagError(
                "this model reads features, not words: give each token as a dict, from Python"
            )
        return self.given

    def document_numbers(self) -> Ids:
        return np.zeros(len(self), np.int32) if self.documents is None else self.documents

    def word_lists(self) -> list[list[str]]:
        return self.words.to_lists(self.offsets)

    def label_lists(self) -> list[list[str]]:
        ids, names = self.gold()
        return to_lists(ids, self.offsets, tuple(map(decode_set, names)))

    def with_labels(self, labels: Column | None, name: str | None) -> Batch:
        return Batch(self.columns, self.offsets, labels, name, self.given, self.documents)

    def labelled_by(self, labels: Batch) -> Batch:
        """The other batch's words are the labels."""
        if len(labels) != len(self):
            raise FasttagError(f"found {len(self)} sentences, but labels for {len(labels)}")
        tokens, given = np.diff(self.offsets), np.diff(labels.offsets)
        if len(wrong := np.flatnonzero(tokens != given)):
            s = wrong[0]
            raise FasttagError(
                f"sentence {s + 1} has {counted(tokens[s], 'token')} "
                f"and {counted(given[s], 'label')}"
            )
        return replace(self, labels=labels.words)

    def without_empty_sentences(self) -> Batch:
        documents = None if self.documents is None else self.documents[np.diff(self.offsets) > 0]
        return replace(self, offsets=np.unique(self.offsets), documents=documents)

    def check_lengths(self) -> Batch:
        if self.token_count > (most := limits.SENTENCE_TOKENS):
            longest = int(np.diff(self.offsets).max())
            remedy = "Break it into shorter ones."
            limits.check_limit(longest, most, "a sentence has {} tokens", remedy)
        return self

    def place(self, token: int) -> str:
        sentence = int(np.searchsorted(self.offsets, token, "right"))
        return f"sentence {sentence}, token {token - self.offsets[sentence - 1] + 1}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def concatenate(parts: list[Batch]) -> Batch:
    parts = [part for part in parts if len(part)] or parts[:1]
    if len(parts) == 1:
        return parts[0]
    if len({(len(part.columns), part.labels is None, part.given is None) for part in parts}) > 1:
        raise FasttagError("the corpora differ in their number of columns, or in having labels")
    by_column = zip(*(part.columns for part in parts), strict=True)
    documents = None
    if any(part.documents is not None for part in parts):
        starts = [np.diff(part.document_numbers(), prepend=-1) != 0 for part in parts]
        documents = np.cumsum(np.concatenate(starts), dtype=np.int32)
    return Batch(
        tuple(Column.concatenate(list(columns)) for columns in by_column),
        offsets_of(np.concatenate([np.diff(part.offsets) for part in parts])),
        parts[0].labels and Column.concatenate([part.gold() for part in parts]),
        parts[0].label_name,
        parts[0].given and GivenFeatures.concatenate([part.given_features() for part in parts]),
        documents,
    )
