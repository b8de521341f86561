"""One batch's lattices under one set of constraints, and all that can be read from them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from fasttag.corpus import Batch, Column, Vocabulary
from fasttag.corpus.spans import decode
from fasttag.errors import NoPathError
from fasttag.helpers import Array, Doubles, Floats, Ids, Mask, ranges
from fasttag.helpers.matrices import product
from fasttag.lattice.beam import Beam
from fasttag.lattice.general import checked_count
from fasttag.lattice.protocol import Lattice
from fasttag.taggers.entities import span_windows

_SPANS_PER_RUN = 2000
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


@dataclass
class Decoding:
    """Each method goes through the lattices, which can be done once unless they are a list."""

    lattices: Iterable[Lattice]
    search: Search  # in the user's labels
    states: States | None
    illegal: Mask | None  # moves, in the lattices' labels

    def best(self) -> Ids:
        return np.concatenate(list(self._map(self._best)))

    def marginals(self) -> Floats:
        return np.concatenate(list(self._map(self._marginals)))

    def marginals_of(self, labels: Array) -> Floats:
        """[tokens, labels] for just these, which takes less time and memory."""
        outputs = self.states.outputs if self.states else None

        def chosen(lattice: Lattice) -> Floats:
            marginals = lattice.forward_backward()[1]
            if outputs is None:
                return marginals[:, labels]
            return product(marginals, (outputs[:, None] == labels).astype(np.float32))

        return np.concatenate(list(self._map(chosen)))

    def best_with_confidence(self) -> tuple[Ids, Floats]:
        def both(lattice: Lattice) -> tuple[Ids, Floats]:
            path = self._best(lattice)
            return path, self._marginals(lattice)[np.arange(len(path)), path]

        paths, confidences = zip(*self._map(both), strict=True)
        return np.concatenate(paths), np.concatenate(confidences)

    def nbest(self, count: int) -> tuple[Ids, Doubles]:
        """Paths [count, tokens], and log probabilities [sentences, count], -inf past the last."""

        def ranked(lattice: Lattice) -> tuple[Ids, Doubles]:
            paths, scores = lattice.best_paths(count, self.search.beam)
            log_z, _ = lattice.forward_backward()
            return self._labels(paths), np.minimum(scores - log_z[:, None], 0)

        paths, scores = zip(*self._map(ranked), strict=True)
        return np.concatenate(paths, axis=1), np.concatenate(scores)

    def best_with_span_probabilities(self, labels: Vocabulary) -> tuple[Ids, Doubles]:
        """The probabilities come from the very lattice that gave the labels."""

        def both(lattice: Lattice) -> tuple[Ids, Doubles]:
            path = self._search_in(lattice)[0]
            best = Column(self._labels(path), labels)
            spans = decode(best, lattice.offsets)
            cuts = self._legal_cuts(path)
            log_ratios = np.zeros(len(spans.starts))
            for first in range(0, len(log_ratios), _SPANS_PER_RUN):
                run = np.arange(first, min(first + _SPANS_PER_RUN, len(log_ratios)))
                tokens, offsets, fixed = span_windows(best, lattice.offsets, spans.where(run), cuts)
                windows = lattice.take(tokens, offsets)
                with_span = windows.constrained(self._by_state(fixed), None)
                log_ratios[run] = with_span.forward_backward()[0] - windows.forward_backward()[0]
            return best.ids, np.exp(np.minimum(log_ratios, 0))

        paths, probabilities = zip(*self._map(both), strict=True)
        return np.concatenate(paths), np.concatenate(probabilities)

    def _legal_cuts(self, path: Ids) -> Array:
        """Where the path could be cut into sentences that are all legal."""
        legal = np.ones(len(path) + 1, bool)
        if self.illegal is not None:
            legal[1:-1] = ~(self.illegal[path[:-1], -1] | self.illegal[-1, path[1:]])
        return np.flatnonzero(legal)

    def _by_state(self, allowed: Mask) -> Mask:
        return allowed.take(self.states.outputs, 1) if self.states else allowed

    def best_states(self) -> tuple[Ids, Doubles]:
        """In the lattices' own labels, with each sentence's score."""
        paths, scores = zip(*self._map(self._search_in), strict=True)
        return np.concatenate(paths), np.concatenate(scores)

    def _search_in(self, lattice: Lattice) -> tuple[Ids, Doubles]:
        if not self.search.beam:
            return lattice.viterbi()
        paths, scores = lattice.best_paths(1, self.search.beam)
        return paths[0], scores[:, 0]

    def _best(self, lattice: Lattice) -> Ids:
        return self._labels(self._search_in(lattice)[0])

    def _labels(self, path: Ids) -> Ids:
        return self.states.outputs[path] if self.states else path

    def _marginals(self, lattice: Lattice) -> Floats:
        marginals = lattice.forward_backward()[1]
        if not self.states:
            return marginals
        outputs = self.states.outputs
        order = np.argsort(outputs)
        firsts = np.flatnonzero(np.diff(outputs[order], prepend=-1))
        return np.add.reduceat(marginals[:, order], firsts, 1)

    def _map(self, work: Callable[[Lattice], Result]) -> Iterator[Result]:
        _, allowed, forbidden, sentence = self.search
        if self.states:
            moves = np.append(self.states.outputs, np.int32(-1))
            forbidden = None if forbidden is None else forbidden[np.ix_(moves, moves)]
        if self.illegal is not None:
            forbidden = self.illegal if forbidden is None else forbidden | self.illegal
        token = 0
        for lattice in self.lattices:
            tokens = slice(token, token + lattice.offsets[-1])
            mask = None if allowed is None else self._by_state(allowed[tokens])
            try:
                yield work(lattice.constrained(mask, forbidden))
            except NoPathError as error:
                raise NoPathError(sentence + error.sentence) from None
            token += lattice.offsets[-1]
            sentence += len(lattice.offsets) - 1


class Ranked(NamedTuple):
    """Each sentence once for each of its best labellings."""

    batch: Batch
    labels: Ids
    tokens: Array  # each token's place in the original corpus
    ranks: Array  # of each sentence, from 0
    probabilities: Doubles


def ranked(batch: Batch, decoding: Decoding, count: int, labels: int) -> Ranked:
    paths, scores = decoding.nbest(checked_count(count, labels, batch.offsets))
    sentences, ranks = np.isfinite(scores).nonzero()
    offsets, tokens = ranges(batch.offsets[sentences], batch.offsets[sentences + 1])
    ids = paths[np.repeat(ranks, np.diff(offsets)), tokens]
    return Ranked(batch.take(tokens, offsets), ids, tokens, ranks, np.exp(scores[sentences, ranks]))
