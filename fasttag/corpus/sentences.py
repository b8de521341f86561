"""Batches from the sentences that a Python program gives."""

import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from typing import Any, TypeAlias

import numpy as np

from fasttag.corpus.batch import Batch
from fasttag.corpus.given import GivenFeatures
from fasttag.corpus.native import read_features
from fasttag.corpus.partial import encode_sets
from fasttag.helpers import Sparse
from fasttag.strings.column import Column
from fasttag.strings.native import Vocabulary, gather, intern

Token: TypeAlias = str | Sequence[str] | Mapping[str, Any]
Labels: TypeAlias = Iterable[Iterable[str | Set[str] | None]]
Sentence: TypeAlias = Iterable[Token]
Group: TypeAlias = tuple[list[Sequence[Any]], int]
_MOST_SHORT_TOKENS = 200


def from_sentences(words: Iterable[Sentence], labels: Labels | None = None) -> Batch:
    return _labelled(_from_words(_gather_all(words), None, 1), labels)


def from_features(tokens: Iterable[Iterable[Any]], labels: Labels | None = None) -> Batch:
    return _labelled(_from_features(_gather_all(tokens), 1, keep_zeros=True), labels)


def batches(sentences: Iterable[Sentence], tokens: int, columns: int | None) -> Iterator[Batch]:
    """Of about `tokens` each. If `columns` is None, a token is its features."""
    for rows, number in groups(sentences, tokens):
        yield from_group(rows, number, columns)


def groups(sentences: Iterable[Sentence], tokens: int) -> Iterator[Group]:
    """Lists of sentences with about `tokens` in all, each with the number of its first."""
    remaining, number = _iterate(sentences), 1
    while rows := gather(remaining, tokens, number):
        yield rows, number
        number += len(rows)


def from_group(rows: list[Sequence[Any]], first_number: int, columns: int | None) -> Batch:
    if columns:
        return _from_words(rows, columns, first_number)
    return _from_features(rows, first_number)


def one_sentence(words: Sentence) -> Sentence:
    if isinstance(words, str | bytes):
        raise TypeError('found a str, but expected a list of tokens: pass ["go", "home"]')
    return words


def _iterate(sentences: Iterable[Any]) -> Iterator[Any]:
    if isinstance(sentences, str | bytes):
        raise TypeError('found a str, but expected sentences of tokens: pass [["go", "home"], ...]')
    return iter(sentences)


def _gather_all(sentences: Iterable[Any]) -> list[Sequence[Any]]:
    return gather(_iterate(sentences), sys.maxsize, 1)


def _labelled(batch: Batch, labels: Labels | None) -> Batch:
    if labels is None:
        return batch
    rows = _gather_all(labels)
    try:
        as_words = _from_words(rows, 1, 1)
    except TypeError:
        as_words = _from_words([list(encode_sets(row)) for row in rows], 1, 1)
    return batch.labelled_by(as_words)


def _from_features(rows: list[Sequence[Any]], first_number: int, keep_zeros: bool = False) -> Batch:
    matrix, names, offsets = read_features(rows, first_number, keep_zeros)
    no_words = Column(np.zeros(offsets[-1], np.int32), Vocabulary([""]))
    return Batch((no_words,), offsets, given=GivenFeatures(Sparse(*matrix), names))


def _from_words(rows: list[Sequence[Any]], columns: int | None, first_number: int) -> Batch:
    if columns is None:
        token = next((sentence[0] for sentence in rows if sentence), "")
        columns = max(1, len(token)) if isinstance(token, tuple | list | np.ndarray) else 1
    ids, vocabularies, offsets = intern(rows, columns, first_number)
    return Batch(tuple(map(Column, ids, vocabularies)), offsets)


def is_short_and_plain(tokens: object) -> bool:
    """Whether it is a list or tuple of str, and too short to repay the making of a batch."""
    if type(tokens) is not list and type(tokens) is not tuple:
        return False
    return len(tokens) <= _MOST_SHORT_TOKENS and {*map(type, tokens)} == {str}
