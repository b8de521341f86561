"""What the HMM and the decision tree share: P(word | label), and a table of moves."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from fasttag.corpus import Batch
from fasttag.features.extractor import Evidence
from fasttag.helpers import Floats, Ids, Sparse, cached_property, require_memory, runs
from fasttag.helpers.options import check_choice, check_number
from fasttag.helpers.simd import kernels
from fasttag.lattice.trellis import Trellis
from fasttag.taggers.guesser import UNKNOWN_MODELS, Guesser
from fasttag.taggers.hmm.counts import TagCounts
from fasttag.taggers.hmm.emissions import Emissions
from fasttag.taggers.hmm.transitions import logarithm
from fasttag.taggers.model import Schema, TagsSentence
from fasttag.taggers.native import GenerativeSentenceTagger
from fasttag.taggers.scoring import ScoringTagger
from fasttag.taggers.scoring_model import ScoringModel
from fasttag.taggers.training import Training

_CELLS_PER_RUN = 1 << 23
_LAST_RESORT = 1e-20


@dataclass(frozen=True, eq=False)
class GenerativeModel(ScoringModel):
    schema: Schema
    emissions: Emissions

    @property
    @abstractmethod
    def moves(self) -> tuple[Ids | None, Floats]:
        """A trellis's contexts, in second order, and its rows."""

    @cached_property
    def sentence_tagger(self) -> TagsSentence:
        labels, (contexts, rows) = self.schema.labels, self.moves
        order = 1 if contexts is None else 2
        moves = Trellis(len(labels), order, np.zeros(1, np.int64), rows=rows, contexts=contexts)
        moves = moves.constrained(None, self.illegal)
        last_resort = _LAST_RESORT if self.schema.scheme else 0
        return GenerativeSentenceTagger(
            labels, self.schema.words, self.emissions, moves, last_resort, kernels().address
        )

    def evidence(self, sentence: Batch) -> Evidence:
        rows = np.concatenate([x.dense_emissions() for x in self.lattices(sentence)])
        return [{"P(word | label)": row} for row in rows]

    def lattices(self, batch: Batch) -> Iterator[Trellis]:
        n, words = len(self.schema.labels), batch.words
        if len(words.vocabulary) * n > 2 * _CELLS_PER_RUN and len(batch) > 1:
            yield from self.lattices(batch[: len(batch) // 2])
            yield from self.lattices(batch[len(batch) // 2 :])
            return
        lists, ids = self.emissions.of(words.vocabulary, self.schema.words)
        if self.schema.scheme:
            # The labels that the words were seen with may allow no legal sequence.
            lists = Sparse.from_dense(lists.to_dense(n, _LAST_RESORT))
        scores = lists._replace(values=logarithm(lists.weights()))
        contexts, rows = self.moves
        order = 1 if contexts is None else 2
        for first, last in runs(batch.offsets, _CELLS_PER_RUN // n):
            run = batch.offsets[first : last + 1]
            token_lists = ids[words.ids[run[0] : run[-1]]]
            yield Trellis(n, order, run - run[0], None, scores, token_lists, rows, contexts)


Held = TypeVar("Held", bound=GenerativeModel, covariant=True)


@dataclass(kw_only=True, eq=False)
class GenerativeTagger(ScoringTagger[Held]):
    add_k: float = 0.0
    unknown: str = "suffixes"

    def __post_init__(self) -> None:
        check_number("add_k", self.add_k)
        check_choice("unknown", self.unknown, UNKNOWN_MODELS)

    @abstractmethod
    def _with_moves(self, schema: Schema, emissions: Emissions, counts: TagCounts) -> Held:
        """The whole model, with moves learned from the trigrams of labels."""

    def _train(self, training: Training) -> Held:
        return train_on_counts(self, training.schema, TagCounts.of(training.batch))


def train_on_counts(tagger: GenerativeTagger[Held], schema: Schema, counts: TagCounts) -> Held:
    emitted, n = counts.emitted, len(schema.labels)
    remedy = "Check that the right column is the label."
    require_memory(48 * n * n, f"a model of {n:,} labels", remedy)
    totals = np.bincount(emitted.ids, emitted.weights(), n).astype(float)
    emitted = emitted._replace(values=emitted.weights().astype(np.float32))
    guesser = Guesser.learn(tagger.unknown, counts.words, emitted, n)
    emissions = Emissions.estimate(emitted, totals, tagger.add_k, guesser)
    return tagger._with_moves(schema._replace(words=counts.words), emissions, counts)
