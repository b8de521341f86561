"""Models that fill a lattice with scores. Beams, constraints and n-best work for them all."""

from abc import abstractmethod
from collections.abc import Iterator

from fasttag.corpus import Batch, Column
from fasttag.corpus.spans import illegal_moves
from fasttag.features.extractor import Evidence
from fasttag.helpers import Doubles, Ids, Mask, cached_property
from fasttag.lattice.beam import Beam
from fasttag.lattice.protocol import Lattice
from fasttag.taggers.decoding import Decoding, Search, States
from fasttag.taggers.model import Model
from fasttag.taggers.sentence_spans import FindsSpans

_FREE_SEARCH = Search()


class ScoringModel(Model):
    states: States | None = None

    @abstractmethod
    def lattices(self, batch: Batch) -> Iterator[Lattice]:
        """The scores of all sentences, a run of them at a time."""

    @abstractmethod
    def evidence(self, sentence: Batch) -> Evidence:
        """What the words say of the lattice's labels. The moves make up the rest of a score."""

    @property
    def default_beam(self) -> Beam | None:
        return None

    @cached_property
    def illegal(self) -> Mask | None:
        """The moves that would make a span ill-formed."""
        if self.states:
            return illegal_moves(self.states.names, "BIOES")
        return illegal_moves(self.schema.labels, self.schema.scheme) if self.schema.scheme else None

    def decode(self, batch: Batch, search: Search = _FREE_SEARCH, exact: bool = False) -> Decoding:
        search = search._replace(beam=search.beam or (None if exact else self.default_beam))
        return Decoding(self.lattices(batch.check_lengths()), search, self.states, self.illegal)

    def label(self, batch: Batch) -> Ids:
        ids = self.block_tagging.label_batch(batch) if self.block_tagging else None
        return self.decode(batch).best() if ids is None else ids

    def sentence_spans(self, with_probabilities: bool) -> FindsSpans | None:
        return None if with_probabilities else super().sentence_spans(False)

    def span_labels(self, batch: Batch, with_probabilities: bool) -> tuple[Column, Doubles | None]:
        if not (with_probabilities and batch.token_count):
            return super().span_labels(batch, False)
        labels = self.schema.labels
        ids, probabilities = self.decode(batch).best_with_span_probabilities(labels)
        return Column(ids, labels), probabilities
