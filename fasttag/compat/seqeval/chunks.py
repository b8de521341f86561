"""Finds spans exactly as seqeval does, ill-formed labels included."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from fasttag.compat.seqeval.scheme import Scheme
from fasttag.corpus import Column, Strings, Vocabulary, from_sentences
from fasttag.corpus.spans import Spans
from fasttag.helpers import Array, Mask

_LETTERS = "OBIESLU.?"  # the last stands for any other
_OPENS = ".B .S EE EI SE SI OE OI .I≠ .E≠ .L≠ .U≠ .?≠"
_CLOSES = "E. S. BB BS BO IB IS IO B.≠ I.≠ L.≠ U.≠ ?.≠"


class Labels(NamedTuple):
    """With an O before the first sentence and after each."""

    ids: Array
    names: Vocabulary

    @classmethod
    def of(cls, sentences: Sequence[Sequence[str]]) -> Labels:
        batch = from_sentences(sentences)
        ids, names = batch.columns[0]
        if len(batch.columns) > 1 or "" in set(names):
            raise ValueError("every label must be a str, and not an empty one")
        (outside,) = names.add_all(Strings(["O"]))
        return cls(np.insert(ids, batch.offsets, outside), names)

    def letters(self, suffix: bool) -> list[str]:
        return [name[-1] if suffix else name[0] for name in self.names]

    def filled(self) -> Mask:
        return self.ids != self.ids[0]


@cache
def _table(rules: str) -> Mask:
    """[previous letter, letter, whether their types are the same]"""
    table = np.zeros((len(_LETTERS), len(_LETTERS), 2), bool)
    for rule in rules.split():
        places = [slice(None) if letter == "." else _LETTERS.index(letter) for letter in rule[:2]]
        table[places[0], places[1], {"": slice(None), "=": 1, "≠": 0}[rule[2:]]] = True  # type: ignore[index]
    return table


def _pairs(labels: Labels, suffix: bool, types: Column, places: Array) -> Array:
    """The index into a flat `_table` of each of these labels and the one before it."""
    letters = np.array([_LETTERS.find(x) % len(_LETTERS) for x in labels.letters(suffix)])
    before = labels.ids.take(places - 1)
    own = labels.ids.take(places)
    return (letters[before] * len(_LETTERS) + letters[own]) * 2 + (
        types.ids[before] == types.ids[own]
    )


def _types(names: list[str]) -> Column:
    return Column.from_strings(Strings(name or "_" for name in names), np.arange(len(names)))


def lenient_spans(labels: Labels, suffix: bool) -> Spans:
    """As conlleval reads them. Places count the O after each sentence."""
    for name in labels.names:
        marks = tuple(f"-{x}" if suffix else f"{x}-" for x in "BIES")
        if name not in list("OBIES") and not (name.endswith if suffix else name.startswith)(marks):
            warnings.warn(f"{name} seems not to be NE tag.", stacklevel=4)
    types = _types(
        [x[:-1].rsplit("-", 1)[0] if suffix else x[1:].split("-", 1)[-1] for x in labels.names]
    )
    filled = labels.filled()
    places = np.flatnonzero(filled[1:] | filled[:-1]) + 1
    pairs = _pairs(labels, suffix, types, places)
    opens = _table(_OPENS).take(pairs)
    closes = _table(_CLOSES).take(pairs)
    # A span ends before its closing place, and starts at the last opening place before that.
    starts = np.append(1, places[opens])[(np.cumsum(opens) - opens)[closes]]
    ends = places[closes]
    return Spans(starts - 1, ends - 1, Column(types.ids[labels.ids[ends - 1]], types.vocabulary))


def strict_spans(labels: Labels, suffix: bool, scheme: type[Scheme]) -> Spans:
    for name, letter in zip(labels.names, labels.letters(suffix), strict=True):
        if letter not in scheme._letters:
            raise ValueError(
                f"the label {name} is not of {scheme.__name__}, which has {scheme._letters}"
            )
    types = _types([(x[:-1] if suffix else x[1:]).strip("-") for x in labels.names])
    places = np.flatnonzero(labels.filled())
    pairs = _pairs(labels, suffix, types, places)
    # A run of labels that go on from each other holds at most one span, from its first opening.
    runs = np.flatnonzero(~_table(scheme._goes_on).take(pairs))
    opening = np.append(np.flatnonzero(_table(scheme._opens).take(pairs)), len(places))
    firsts = opening[np.searchsorted(opening, runs)]
    lasts = np.append(runs, len(places))[1:] - 1
    ends = places[lasts] + 1
    is_span = (firsts <= lasts) & _table(scheme._closes).take(_pairs(labels, suffix, types, ends))
    starts = places[firsts[is_span]]
    return Spans(
        starts - 1, ends[is_span] - 1, Column(types.ids[labels.ids[starts]], types.vocabulary)
    )


def as_sentences(labels: Sequence[Any]) -> Sequence[Any]:
    """A flat list of labels is one sentence."""
    return labels if len(labels) and not isinstance(labels[0], str) else [labels]


def get_entities(seq: Sequence[Any], suffix: bool = False) -> list[tuple[str, int, int]]:
    """List the spans that labels mark.

    Args:
        seq: Labels, or sentences of labels, which are joined with an O between them.
        suffix: Whether the letter comes last, as in PER-B.

    Returns:
        Each span's type, first token and last token.

    Example:
        >>> from fasttag.compat import seqeval
        >>> seqeval.get_entities(["B-PER", "I-PER", "O"])
        [('PER', 0, 1)]
    """
    starts, ends, types = lenient_spans(Labels.of(as_sentences(seq)), suffix)
    return list(
        zip(types.vocabulary.take(types.ids), starts.tolist(), (ends - 1).tolist(), strict=True)
    )


def _holds(rules: str, before: str, after: str, is_same_type: bool) -> bool:
    first, second = (_LETTERS.find(x) if len(x) == 1 else -1 for x in (before, after))
    return bool(_table(rules)[first, second, int(is_same_type)])


def start_of_chunk(prev_tag: str, tag: str, prev_type: str, type_: str) -> bool:
    """Say whether a span starts between two tokens.

    Args:
        prev_tag: The letter of the first token's label.
        tag: That of the second's.
        prev_type: The type of the first token's label.
        type_: That of the second's.

    Returns:
        Whether it does.

    Example:
        >>> from fasttag.compat.seqeval.metrics.sequence_labeling import start_of_chunk
        >>> start_of_chunk("B", "I", "PER", "LOC")
        True
    """
    return _holds(_OPENS, prev_tag, tag, prev_type == type_)


def end_of_chunk(prev_tag: str, tag: str, prev_type: str, type_: str) -> bool:
    """Say whether a span ends between two tokens.

    Args:
        prev_tag: The letter of the first token's label.
        tag: That of the second's.
        prev_type: The type of the first token's label.
        type_: That of the second's.

    Returns:
        Whether it does.

    Example:
        >>> from fasttag.compat.seqeval.metrics.sequence_labeling import end_of_chunk
        >>> end_of_chunk("B", "I", "PER", "LOC")
        True
    """
    return _holds(_CLOSES, prev_tag, tag, prev_type == type_)
