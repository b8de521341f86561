"""Taggers that fill a lattice with scores. Beams, constraints and n-best work for them all."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from fasttag.corpus.corpus import Corpus, Sentence
from fasttag.corpus.spans import Spans, illegal_moves
from fasttag.features.extractor import Evidence
from fasttag.helpers.arrays import Floats, Ids, Mask
from fasttag.helpers.threads import ordered_map, thread_count
from fasttag.lattice.beam import Beam, as_beam
from fasttag.lattice.dense import DenseLattice
from fasttag.lattice.general import checked_count
from fasttag.taggers.base import Tagger, one_sentence
from fasttag.taggers.constraints import Allowed, Forbidden, allowed_mask, forbidden_mask
from fasttag.taggers.decoding import Decoding, Lattice, Search, States
from fasttag.taggers.entities import with_each_span_fixed

_SPANS_PER_RUN = 2000


@dataclass(kw_only=True, eq=False)
class ScoringTagger(Tagger):
    """The methods here share three arguments.

    allowed: for each token, or for some by position, a label, a set of labels or None for any.
    forbidden: pairs of labels that may not be neighbours; None is the border of the sentence.
    beam: a width or a `Beam`, to search only the likeliest states.
    """

    @abstractmethod
    def _lattices(self, corpus: Corpus) -> Iterator[Lattice]:
        """The scores of all sentences, a run of them at a time."""

    def tag(
        self,
        words: Sentence,
        *,
        allowed: Allowed | None = None,
        forbidden: Forbidden | None = None,
        beam: Beam | int | None = None,
    ) -> list[str]:
        corpus, search = self._one(words, allowed, forbidden, beam)
        return self._with(corpus, self._decode(corpus, search).best()).labels()[0]

    def tag_many(
        self,
        sentences: Iterable[Sentence] | Corpus,
        *,
        threads: int | None = None,
        allowed: Iterable[Allowed | None] | None = None,
        forbidden: Forbidden | None = None,
        beam: Beam | int | None = None,
    ) -> list[list[str]]:
        def work(job: tuple[Corpus, Search]) -> Corpus:
            return self._with(job[0], self._decode(*job).best())

        jobs = self._jobs(sentences, allowed, forbidden, beam)
        tagged = ordered_map(work, jobs, thread_count(threads))
        return [labels for batch in tagged for labels in batch.labels()]

    def tag_with_confidence(
        self,
        words: Sentence,
        *,
        allowed: Allowed | None = None,
        forbidden: Forbidden | None = None,
        beam: Beam | int | None = None,
    ) -> list[tuple[str, float]]:
        """What `tag` gives, each label with its probability."""
        decoding = self._decode(*self._one(words, allowed, forbidden, beam))
        ids, confidence = decoding.best_with_confidence()
        return list(zip(map(self.labels.__getitem__, ids), confidence.tolist(), strict=True))

    def marginals(
        self, words: Sentence, *, allowed: Allowed | None = None, forbidden: Forbidden | None = None
    ) -> Floats:
        """[tokens, labels]: the probability of each of `labels` at each token."""
        return self._decode(*self._one(words, allowed, forbidden, None)).marginals()

    def nbest(
        self,
        words: Sentence,
        n: int,
        *,
        allowed: Allowed | None = None,
        forbidden: Forbidden | None = None,
    ) -> list[tuple[list[str], float]]:
        """The n likeliest labellings, or all if there are fewer, each with its probability."""
        corpus, search = self._one(words, allowed, forbidden, None)
        count = checked_count(n, len(self._schema.labels), corpus._offsets)
        paths, (scores,) = self._decode(corpus, search, exact=True).nbest(count)
        return [
            (self._with(corpus, path).labels()[0], float(np.exp(score)))
            for path, score in zip(paths, scores, strict=True)
            if score > -np.inf
        ]

    def _evidence(self, sentence: Corpus) -> Evidence:
        """What the words say of the lattice's labels. The moves make up the rest of a score."""
        (lattice,) = self._lattices(sentence)
        assert isinstance(lattice, DenseLattice)
        return [{"the words in the window": row} for row in lattice.emissions]

    def _own_beam(self) -> Beam | None:
        return None

    def _decode(self, corpus: Corpus, search: Search, exact: bool = False) -> Decoding:
        beam = search.beam or (None if exact else self._own_beam())
        return Decoding(
            self._lattices(corpus._check_lengths()),
            search._replace(beam=beam),
            self._states(),
            self._illegal,
        )

    def _states(self) -> States | None:
        return None

    @cached_property
    def _illegal(self) -> Mask | None:
        scheme, states = self._schema.scheme, self._states()
        if states:
            return illegal_moves(states.names, "BIOES")
        return illegal_moves(self._schema.labels, scheme) if scheme else None

    def _span_probabilities(self, tagged: Corpus, spans: Spans) -> list[float]:
        found: list[float] = []
        for first in range(0, len(spans.starts), _SPANS_PER_RUN):
            some = spans.where(np.arange(first, min(first + _SPANS_PER_RUN, len(spans.starts))))
            corpus, allowed = with_each_span_fixed(tagged, some, self._schema.labels)
            lattices = list(self._lattices(corpus))
            fixed, free = (
                Decoding(lattices, x, self._states(), self._illegal).log_z()
                for x in (Search(None, allowed), Search())
            )
            found += np.exp(np.minimum(fixed - free, 0)).tolist()
        return found

    def _label(self, corpus: Corpus) -> Ids:
        return self._decode(corpus, Search()).best()

    def _one(
        self,
        words: Sentence,
        allowed: Allowed | None,
        forbidden: Forbidden | None,
        beam: Beam | int | None,
    ) -> tuple[Corpus, Search]:
        (job,) = self._jobs(
            [one_sentence(words)], None if allowed is None else [allowed], forbidden, beam
        )
        return job

    def _jobs(
        self,
        sentences: Iterable[Sentence] | Corpus,
        allowed: Iterable[Allowed | None] | None,
        forbidden: Forbidden | None,
        beam: Beam | int | None,
    ) -> Iterator[tuple[Corpus, Search]]:
        moves = None if forbidden is None else forbidden_mask(forbidden, self.labels)
        choices, done = None if allowed is None else iter(allowed), 0
        for corpus in self._batches(sentences):
            mask = None
            if choices is not None:
                own = list(islice(choices, len(corpus)))
                mask = allowed_mask(own, corpus._offsets, self.labels, done + 1)
            yield corpus, Search(as_beam(beam), mask, moves, done)
            done += len(corpus)
        if choices is not None:
            allowed_mask(list(islice(choices, 1)), np.zeros(1, np.int64), [], done + 1)
