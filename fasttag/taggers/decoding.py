"""One corpus's lattices under one set of constraints, and all that can be read from them."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np

from fasttag.corpus.corpus import Corpus
from fasttag.corpus.strings import Vocabulary
from fasttag.errors import NoPathError
from fasttag.helpers.arrays import Array, Doubles, Floats, Ids, Mask, ranges
from fasttag.lattice.beam import Beam
from fasttag.lattice.dense import DenseLattice
from fasttag.lattice.general import checked_count
from fasttag.lattice.pruned import PrunedLattice
from fasttag.lattice.trellis import Trellis

Lattice: TypeAlias = DenseLattice | Trellis | PrunedLattice
Result = TypeVar("Result")


class States(NamedTuple):
    """A lattice's own labels, where they are finer than the user's."""

    names: Vocabulary
    outputs: Ids  # the user's label for each


class Search(NamedTuple):
    beam: Beam | None = None
    allowed: Mask | None = None  # [tokens, labels]
    forbidden: Mask | None = None  # [labels + 1, labels + 1]
    sentences_before: int = 0  # for error messages


class Decoding:
    """Each method goes through the lattices, which can be done once."""

    def __init__(
        self,
        lattices: Iterable[Lattice],
        search: Search,
        states: States | None,
        illegal: Mask | None,
    ) -> None:
        """`search` is in the user's labels, and `illegal` in the lattices'."""
        self._lattices, self._search, self._states, self._illegal = (
            lattices,
            search,
            states,
            illegal,
        )

    def best(self) -> Ids:
        return np.concatenate(list(self._map(self._best)))

    def marginals(self) -> Floats:
        return np.concatenate(list(self._map(self._marginals)))

    def best_with_confidence(self) -> tuple[Ids, Floats]:
        def both(lattice: Lattice) -> tuple[Ids, Floats]:
            path = self._best(lattice)
            return path, self._marginals(lattice)[np.arange(len(path)), path]

        paths, confidences = zip(*self._map(both), strict=True)
        return np.concatenate(paths), np.concatenate(confidences)

    def nbest(self, count: int) -> tuple[Ids, Doubles]:
        """Paths [count, tokens], and log probabilities [sentences, count], -inf past the last."""

        def ranked(lattice: Lattice) -> tuple[Ids, Doubles]:
            paths, scores = lattice.best_paths(count, self._search.beam)
            return self._labels(paths), np.minimum(
                scores - lattice.forward_backward()[0][:, None], 0
            )

        paths, scores = zip(*self._map(ranked), strict=True)
        return np.concatenate(paths, axis=1), np.concatenate(scores)

    def log_z(self) -> Doubles:
        return np.concatenate(list(self._map(lambda lattice: lattice.forward_backward()[0])))

    def best_states(self) -> tuple[Ids, Doubles]:
        """In the lattices' own labels, with each sentence's score."""
        paths, scores = zip(*self._map(self._search_in), strict=True)
        return np.concatenate(paths), np.concatenate(scores)

    def _search_in(self, lattice: Lattice) -> tuple[Ids, Doubles]:
        if not self._search.beam:
            return lattice.viterbi()
        paths, scores = lattice.best_paths(1, self._search.beam)
        return paths[0], scores[:, 0]

    def _best(self, lattice: Lattice) -> Ids:
        return self._labels(self._search_in(lattice)[0])

    def _labels(self, path: Ids) -> Ids:
        return self._states.outputs[path] if self._states else path

    def _marginals(self, lattice: Lattice) -> Floats:
        marginals = lattice.forward_backward()[1]
        if not self._states:
            return marginals
        outputs = self._states.outputs
        order = np.argsort(outputs)
        return np.add.reduceat(
            marginals[:, order], np.flatnonzero(np.diff(outputs[order], prepend=-1)), 1
        )

    def _map(self, work: Callable[[Lattice], Result]) -> Iterator[Result]:
        _, allowed, forbidden, sentence = self._search
        if self._states:
            moves = np.append(self._states.outputs, -1)
            allowed = None if allowed is None else allowed.take(self._states.outputs, 1)
            forbidden = None if forbidden is None else forbidden[np.ix_(moves, moves)]
        if self._illegal is not None:
            forbidden = self._illegal if forbidden is None else forbidden | self._illegal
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
    ids = paths[np.repeat(ranks, np.diff(offsets)), tokens]
    return Ranked(
        corpus._taken(tokens, offsets), ids, tokens, ranks, np.exp(scores[sentences, ranks])
    )
