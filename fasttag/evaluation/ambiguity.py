"""How many of a corpus's words take more than one label."""

from dataclasses import dataclass

import numpy as np

from fasttag.corpus import Column, Corpus, batch_of
from fasttag.errors import FasttagError
from fasttag.helpers import Array, Sparse


@dataclass(frozen=True, kw_only=True)
class Ambiguity:
    """How ambiguous the words of a corpus are. A type is a distinct word.

    Attributes:
        sentences: The number of sentences.
        tokens: The number of tokens.
        types: The number of types.
        labels: The number of distinct labels.
        ambiguous_types: The fraction of types that take several labels.
        ambiguous_tokens: The fraction of tokens that belong to those types.
        types_by_label_count: How many types take one label, two labels, and so on.
        types_by_label_set: How many types take each ambiguous set, such as "n-v". The commonest set
            comes first.

    Example:
        >>> import fasttag
        >>> corpus = fasttag.Corpus.from_sentences([["run", "a", "run"]], [["V", "D", "N"]])
        >>> fasttag.ambiguity(corpus).types_by_label_set
        {'N-V': 1}
    """

    sentences: int
    tokens: int
    types: int
    labels: int
    ambiguous_types: float
    ambiguous_tokens: float
    types_by_label_count: dict[int, int]
    types_by_label_set: dict[str, int]


def _commonest_first(counts: Array) -> list[int]:
    return np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)].tolist()


def ambiguity(corpus: Corpus) -> Ambiguity:
    """Count the words that take more than one label.

    Args:
        corpus: A labelled corpus.

    Returns:
        The counts.

    Raises:
        FasttagError: If the corpus has no labels.

    Example:
        >>> import fasttag
        >>> corpus = fasttag.Corpus.from_sentences([["run", "a", "run"]], [["V", "D", "N"]])
        >>> fasttag.ambiguity(corpus).ambiguous_types
        0.5
    """
    if not corpus.token_count:
        raise FasttagError("no tokens to count")
    batch = batch_of(corpus)
    words, labels = batch.words, batch.gold().sorted()
    seen = Sparse.counted(words.ids, labels.ids, len(words.vocabulary), len(labels.vocabulary))
    sizes = np.diff(seen.starts)
    names = labels.vocabulary.joined(seen.ids, seen.starts, b"-")
    sets = Column.from_strings(names, np.flatnonzero(sizes > 1))
    by_set, by_size = np.bincount(sets.ids), np.bincount(sizes)
    return Ambiguity(
        sentences=len(corpus),
        tokens=corpus.token_count,
        types=len(sizes),
        labels=len(labels.vocabulary),
        ambiguous_types=float(np.mean(sizes > 1)),
        ambiguous_tokens=float(np.mean(sizes[words.ids] > 1)),
        types_by_label_count={k: int(by_size[k]) for k in np.flatnonzero(by_size).tolist()},
        types_by_label_set={sets.vocabulary[k]: int(by_set[k]) for k in _commonest_first(by_set)},
    )
