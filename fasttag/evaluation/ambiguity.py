"""How many of a corpus's words take more than one label."""

from dataclasses import dataclass

import numpy as np

from fasttag.corpus import Column, Corpus, batch_of
from fasttag.errors import FasttagError
from fasttag.helpers import Array, Sparse


@dataclass(frozen=True, kw_only=True)
class Ambiguity:
    """A type is a distinct word. The two `ambiguous` figures are shares from 0 to 1.

    `types_by_label_set` has only the ambiguous sets, such as "n-v", the commonest first.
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
