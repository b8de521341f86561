"""Lists of words from outside the training text, which a segmenter reads as features."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from fasttag._constants import COST_OF_TENFOLD, LISTS
from fasttag.corpus import Strings, Vocabulary
from fasttag.errors import FasttagError
from fasttag.files.reading import FilePath, display_name
from fasttag.helpers import Array
from fasttag.segmenting.entries import checked_frequency, read_entries

WordList = FilePath | Mapping[str, float | None] | Iterable[str]

_ASSUMED_PROBABILITY = 1e-7


def costs_of(probabilities: Array) -> Array:
    """Minus their logarithms, in a byte each. A cost of 0 stands for a probability of 0."""
    costs = np.rint(-COST_OF_TENFOLD * np.log10(np.maximum(probabilities, 1e-99)))
    return np.where(probabilities > 0, costs.clip(1, 255), 0).astype(np.uint8)


def log_probabilities(costs: Array) -> Array:
    """To base 10."""
    return np.where(costs > 0, costs / -COST_OF_TENFOLD, -np.inf)


class WordLists(NamedTuple):
    """Several lists in one. A word may occur more than once."""

    words: Strings
    costs: Array
    sources: Array

    @classmethod
    def of(cls, lists: Sequence[WordList] | WordLists) -> WordLists:
        """A word's probability is its fraction of the first list that gives it a frequency."""
        if isinstance(lists, WordLists):
            return lists
        check_word_lists(lists)
        read = [_frequencies(each, number) for number, each in enumerate(lists, 1)]
        words = Vocabulary()
        ids = [words.add_all(Strings(frequencies)) for frequencies in read]
        probabilities = np.zeros(len(words))
        sources = np.zeros(len(words), np.uint8)
        for k, frequencies in enumerate(read):
            counts = np.array([count or 0 for count in frequencies.values()], float)
            sources[ids[k]] |= 1 << min(k, LISTS - 1)
            is_first = (counts > 0) & (probabilities[ids[k]] == 0)
            probabilities[ids[k][is_first]] = counts[is_first] / counts.sum()
        probabilities[probabilities == 0] = _ASSUMED_PROBABILITY
        return cls(words, costs_of(probabilities), sources)

    def __repr__(self) -> str:
        return f"<{len(self.words):,} listed words>"


def check_word_lists(lists: object) -> None:
    if isinstance(lists, str) or not isinstance(lists, Sequence):
        raise FasttagError(
            f"word_lists is a {type(lists).__name__}, but must be a list of word lists: "
            'pass ["words.txt"], [{"word": 5}] or [["word"]]'
        )


def _frequencies(source: WordList, number: int) -> dict[str, float | None]:
    """Without the words whose frequency is 0."""
    name = f"word list {number}"
    pairs: Iterable[tuple[str, float | None]]
    if isinstance(source, str | os.PathLike):
        name = display_name(source)
        pairs = ((x.word, x.frequency) for x in read_entries(source, None))
    elif isinstance(source, Mapping):
        pairs = source.items()
    elif isinstance(source, Iterable):
        pairs = ((word, None) for word in source)
    else:
        raise FasttagError(f"{name} is {source!r:.40}, but must be a path, a mapping or words")
    found = {}
    for word, frequency in pairs:
        if not isinstance(word, str):
            raise FasttagError(f"{name} holds {word!r:.40}, but its words must be str")
        frequency = checked_frequency(frequency, word)
        if word.strip() and frequency != 0:
            found[word.strip()] = frequency
    if not found:
        raise FasttagError(f"{name} has no words")
    return found
