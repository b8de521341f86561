"""Sentences as columns of integers."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from fasttag.corpus._given import read_features
from fasttag.corpus._lists import gather, intern, to_lists
from fasttag.corpus.column import Column
from fasttag.corpus.given import GivenFeatures
from fasttag.corpus.partial import decode_set, encode_sets
from fasttag.corpus.strings import Vocabulary
from fasttag.errors import FasttagError
from fasttag.helpers import limits
from fasttag.helpers.arrays import Array, Ids, Offsets, offsets_of
from fasttag.helpers.limits import check_limit
from fasttag.helpers.sparse import Sparse

Token: TypeAlias = str | Sequence[str] | Mapping[str, Any]
Labels: TypeAlias = Iterable[Iterable[str | Set[str] | None]]
Sentence: TypeAlias = Iterable[Token]


@dataclass(frozen=True, eq=False, repr=False)
class Corpus:
    """Sentences of tokens, with or without labels. Make one with `read` or `from_sentences`.

    `len` counts the sentences, a slice gives a smaller corpus, and `+` joins two.
    """

    _columns: tuple[Column, ...]  # what a tagger may read; the words come first
    _offsets: Offsets
    _labels: Column | None = None
    _label_name: str | None = None  # where in its file the label stood, such as "upos"
    _given: GivenFeatures | None = None
    _documents: Ids | None = None  # each sentence's; None if all are in one

    @classmethod
    def from_sentences(cls, words: Iterable[Sentence], labels: Labels | None = None) -> Corpus:
        """A token is a str, or a tuple of str if it has several columns (the word first).

        For a CRF, a label may also be a set of allowed ones, or None if it is unknown.
        """
        return _from_batch(gather(_iterate(words), sys.maxsize, 1), None, 1)._labelled(labels)

    @classmethod
    def from_features(cls, tokens: Iterable[Iterable[Any]], labels: Labels | None = None) -> Corpus:
        """For a CRF with no template. A token is a dict of features, a list of names or a vector."""
        return _from_features(
            gather(_iterate(tokens), sys.maxsize, 1), 1, keep_zeros=True
        )._labelled(labels)

    def _labelled(self, labels: Labels | None) -> Corpus:
        if labels is None:
            return self
        rows = gather(_iterate(labels), sys.maxsize, 1)
        try:
            labelled = _from_batch(rows, 1, 1)
        except TypeError:
            labelled = _from_batch([list(encode_sets(row)) for row in rows], 1, 1)
        return self._labelled_by(labelled)

    def _labelled_by(self, labelled: Corpus) -> Corpus:
        """The other corpus's words are the labels."""
        if len(labelled) != len(self):
            raise FasttagError(f"found {len(self)} sentences, but labels for {len(labelled)}")
        tokens, given = np.diff(self._offsets), np.diff(labelled._offsets)
        if len(wrong := np.flatnonzero(tokens != given)):
            s = wrong[0]
            raise FasttagError(
                f"sentence {s + 1} has {counted(tokens[s], 'token')} "
                f"and {counted(given[s], 'label')}"
            )
        return replace(self, _labels=labelled._columns[0])

    @property
    def token_count(self) -> int:
        return int(self._offsets[-1])

    def words(self) -> list[list[str]]:
        return self._columns[0].to_lists(self._offsets)

    def labels(self) -> list[list[str]]:
        ids, names = self._gold()
        return to_lists(ids, self._offsets, tuple(map(decode_set, names)))

    def __len__(self) -> int:
        return len(self._offsets) - 1

    def __getitem__(self, sentences: slice) -> Corpus:
        if not isinstance(sentences, slice) or sentences.step not in (None, 1):
            raise TypeError("a corpus takes a slice such as [:100]; words() gives its sentences")
        first, last, _ = sentences.indices(len(self))
        if last - first == len(self):
            return self
        offsets = self._offsets[first : max(first, last) + 1]
        start, stop = offsets[0], offsets[-1]
        return Corpus(
            tuple(column.between(start, stop) for column in self._columns),
            offsets - start,
            self._labels and self._labels.between(start, stop),
            self._label_name,
            self._given and self._given.between(start, stop),
            None if self._documents is None else self._documents[first:last],
        )

    def __add__(self, other: Corpus) -> Corpus:
        return concatenate([self, other]) if isinstance(other, Corpus) else NotImplemented

    def __repr__(self) -> str:
        labels = counted(len(self._labels.vocabulary), "label") if self._labels else "no labels"
        sizes = f"{counted(len(self), 'sentence')}, {counted(self.token_count, 'token')}"
        return f"<Corpus: {sizes}, {labels}>"

    def _check_lengths(self) -> Corpus:
        if self.token_count > limits.SENTENCE_TOKENS:
            longest = int(np.diff(self._offsets).max())
            check_limit(
                longest,
                limits.SENTENCE_TOKENS,
                "a sentence has {} tokens",
                "Break it into shorter ones.",
            )
        return self

    def _gold(self) -> Column:
        if self._labels is None:
            raise FasttagError("the corpus has no labels")
        return self._labels

    def _given_features(self) -> GivenFeatures:
        if self._given is None:
            raise FasttagError(
                "this model reads features, not words: give each token as a dict, from Python"
            )
        return self._given

    def _with_labels(self, labels: Column | None, name: str | None) -> Corpus:
        return Corpus(self._columns, self._offsets, labels, name, self._given, self._documents)

    def _without_empty_sentences(self) -> Corpus:
        documents = None if self._documents is None else self._documents[np.diff(self._offsets) > 0]
        return replace(self, _offsets=np.unique(self._offsets), _documents=documents)

    def _document_numbers(self) -> Ids:
        return np.zeros(len(self), np.int32) if self._documents is None else self._documents

    def _taken(self, tokens: Array, offsets: Offsets) -> Corpus:
        """These tokens, as sentences between `offsets`, without labels."""
        columns = tuple(column._replace(ids=column.ids[tokens]) for column in self._columns)
        given = self._given and self._given._replace(matrix=self._given.matrix.take(tokens))
        documents = self._document_numbers()[
            np.searchsorted(self._offsets, tokens[offsets[:-1]], "right") - 1
        ]
        return Corpus(columns, offsets, None, None, given, documents)

    def _place(self, token: int) -> str:
        sentence = int(np.searchsorted(self._offsets, token, "right"))
        return f"sentence {sentence}, token {token - self._offsets[sentence - 1] + 1}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def concatenate(parts: list[Corpus]) -> Corpus:
    parts = [part for part in parts if len(part)] or parts[:1]
    if len(parts) == 1:
        return parts[0]
    if len({(len(part._columns), part._labels is None, part._given is None) for part in parts}) > 1:
        raise FasttagError("the corpora differ in their number of columns, or in having labels")
    by_column = zip(*(part._columns for part in parts), strict=True)
    documents = None
    if any(part._documents is not None for part in parts):
        starts = [np.diff(part._document_numbers(), prepend=-1) != 0 for part in parts]
        documents = np.cumsum(np.concatenate(starts), dtype=np.int32)
    return Corpus(
        tuple(Column.concatenate(list(columns)) for columns in by_column),
        offsets_of(np.concatenate([np.diff(part._offsets) for part in parts])),
        parts[0]._labels and Column.concatenate([part._gold() for part in parts]),
        parts[0]._label_name,
        parts[0]._given and GivenFeatures.concatenate([part._given_features() for part in parts]),
        documents,
    )


def batches(sentences: Iterable[Sentence], tokens: int, columns: int | None) -> Iterator[Corpus]:
    """Sentences from Python as corpora of about `tokens` each."""
    remaining, number = _iterate(sentences), 1
    while batch := gather(remaining, tokens, number):
        yield _from_batch(batch, columns, number)
        number += len(batch)


def feature_batches(sentences: Iterable[Sentence], tokens: int) -> Iterator[Corpus]:
    remaining, number = _iterate(sentences), 1
    while batch := gather(remaining, tokens, number):
        yield _from_features(batch, number, keep_zeros=False)
        number += len(batch)


def _from_features(batch: list[Sequence[Any]], first_number: int, keep_zeros: bool) -> Corpus:
    matrix, names, offsets = read_features(batch, first_number, keep_zeros)
    no_words = Column(np.zeros(offsets[-1], np.int32), Vocabulary([""]))
    return Corpus((no_words,), offsets, _given=GivenFeatures(Sparse(*matrix), names))


def _iterate(sentences: Iterable[Any]) -> Iterator[Any]:
    if isinstance(sentences, str | bytes):
        raise TypeError('found a str, but expected sentences of tokens: pass [["go", "home"], ...]')
    return iter(sentences)


def _from_batch(batch: list[Sequence[Any]], columns: int | None, first_number: int) -> Corpus:
    if columns is None:
        token = next((sentence[0] for sentence in batch if sentence), "")
        columns = max(1, len(token)) if isinstance(token, tuple | list | np.ndarray) else 1
    ids, vocabularies, offsets = intern(batch, columns, first_number)
    return Corpus(tuple(map(Column, ids, vocabularies)), offsets)
