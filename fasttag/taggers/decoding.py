"""One corpus's lattices under one set of constraints, and all that can be read from them."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np

from fasttag._arrays import Array, Doubles, Floats, Ids, Mask, ranges
from fasttag.corpus.corpus import Corpus
from fasttag.errors import NoPathError
from fasttag.lattice._beam import Beam
from fasttag.lattice._dense import DenseLattice
from fasttag.lattice._general import checked_count
from fasttag.lattice._trellis import Trellis

Lattice: TypeAlias = DenseLattice | Trellis
Result = TypeVar("Result")


class Search(NamedTuple):
    beam: Beam | None = None
    allowed: Mask | None = None  # [tokens, labels]
    forbidden: Mask | None = None  # [labels + 1, labels + 1]
    sentences_before: int = 0  # for error messages


class Decoding:
    """Each method goes through the lattices, which can be done once."""

    def __init__(self, lattices: Iterable[Lattice], search: Search) -> None:
        self._lattices, self._search = lattices, search

    def best(self) -> Ids:
        return np.concatenate(list(self._map(self._best)))

    def marginals(self) -> Floats:
        return np.concatenate(list(self._map(lambda lattice: lattice.forward_backward()[1])))

    def best_with_confidence(self) -> tuple[Ids, Floats]:
        def both(lattice: Lattice) -> tuple[Ids, Floats]:
            path = self._best(lattice)
            return path, lattice.forward_backward()[1][np.arange(len(path)), path]

        paths, confidences = zip(*self._map(both), strict=True)
        return np.concatenate(paths), np.concatenate(confidences)

    def nbest(self, count: int) -> tuple[Ids, Doubles]:
        """Paths [count, tokens], and log probabilities [sentences, count], -inf past the last."""

        def ranked(lattice: Lattice) -> tuple[Ids, Doubles]:
            paths, scores = lattice.best_paths(count, self._search.beam)
            return paths, np.minimum(scores - lattice.forward_backward()[0][:, None], 0)

        paths, scores = zip(*self._map(ranked), strict=True)
        return np.concatenate(paths, axis=1), np.concatenate(scores)

    def _best(self, lattice: Lattice) -> Ids:
        beam = self._search.beam
        return lattice.best_paths(1, beam)[0][0] if beam else lattice.viterbi()[0]

    def _map(self, work: Callable[[Lattice], Result]) -> Iterator[Result]:
        _, allowed, forbidden, sentence = self._search
        token = 0
        for lattice in self._lattices:
            own = None if allowed is None else allowed[token : token + lattice.offsets[-1]]
            try:
                yield work(lattice.constrained(own, forbidden))
            except NoPathError as error:
                raise NoPathError(sentence + error.sentence) from None
            token += lattice.offsets[-1]
            sentence += len(lattice.offsets) - 1


class Ranked(NamedTuple):
    """Each sentence once for each of its best labellings."""

    corpus: Corpus
    labels: Ids
    tokens: Array  # each token's place in the original corpus
    ranks: Array  # of each sentence, from 0
    probabilities: Doubles


def ranked(corpus: Corpus, decoding: Decoding, count: int, labels: int) -> Ranked:
    paths, scores = decoding.nbest(checked_count(count, labels, corpus._offsets))
    sentences, ranks = np.isfinite(scores).nonzero()
    offsets, tokens = ranges(corpus._offsets[sentences], corpus._offsets[sentences + 1])
    repeated = Corpus(tuple(x._replace(ids=x.ids[tokens]) for x in corpus._columns), offsets)
    ids = paths[np.repeat(ranks, np.diff(offsets)), tokens]
    return Ranked(repeated, ids, tokens, ranks, np.exp(scores[sentences, ranks]))
