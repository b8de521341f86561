"""What the HMM and the decision tree share: P(word | label), and a table of moves."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from fasttag.corpus.corpus import Corpus
from fasttag.features.extractor import Evidence
from fasttag.helpers.arrays import Array, Floats, Ids, runs
from fasttag.helpers.memory import require_memory
from fasttag.helpers.options import check_choice, check_number
from fasttag.helpers.sparse import Sparse
from fasttag.lattice.trellis import Trellis
from fasttag.taggers.guesser import UNKNOWN_MODELS, Guesser
from fasttag.taggers.hmm.counts import TagCounts
from fasttag.taggers.hmm.emissions import Emissions
from fasttag.taggers.hmm.transitions import logarithm
from fasttag.taggers.scoring import ScoringTagger
from fasttag.taggers.training import Training

_CELLS_PER_RUN = 1 << 23
_LAST_RESORT = 1e-20


@dataclass(kw_only=True, eq=False)
class GenerativeTagger(ScoringTagger):
    add_k: float = 0.0
    unknown: str = "suffixes"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_number("add_k", self.add_k)
        check_choice("unknown", self.unknown, UNKNOWN_MODELS)

    @abstractmethod
    def _moves(self) -> tuple[Ids | None, Floats]:
        """A trellis's contexts, in second order, and its rows."""

    @abstractmethod
    def _learn_moves(self, codes: Array, counts: Array) -> dict[str, Any]:
        """From the trigrams of labels. Returns facts about the run."""

    def _fit(self, training: Training) -> dict[str, Any]:
        return self._learn(TagCounts.of(training.corpus))

    def _learn(self, counts: TagCounts) -> dict[str, Any]:
        emitted, n = counts.emitted, len(self._schema.labels)
        require_memory(
            48 * n * n, f"a model of {n:,} labels", "Check that the right column is the label."
        )
        totals = np.bincount(emitted.ids, emitted.weights(), n).astype(float)
        emitted = emitted._replace(values=emitted.weights().astype(np.float32))
        guesser = Guesser.learn(self.unknown, counts.words, emitted, n)
        self._emissions = Emissions.estimate(emitted, totals, self.add_k, guesser)
        return self._learn_moves(counts.codes, counts.trigrams)

    def _evidence(self, sentence: Corpus) -> Evidence:
        rows = np.concatenate([x.dense_emissions() for x in self._lattices(sentence)])
        return [{"P(word | label)": row} for row in rows]

    def _lattices(self, corpus: Corpus) -> Iterator[Trellis]:
        n, (contexts, rows) = len(self._schema.labels), self._moves()
        if len(corpus._columns[0].vocabulary) * n > 2 * _CELLS_PER_RUN and len(corpus) > 1:
            yield from self._lattices(corpus[: len(corpus) // 2])
            yield from self._lattices(corpus[len(corpus) // 2 :])
            return
        words = corpus._columns[0]
        lists, ids = self._emissions.of(words.vocabulary, self._schema.words)
        if self._schema.scheme:
            # The labels that the words were seen with may allow no legal sequence.
            lists = Sparse.from_dense(lists.to_dense(n, _LAST_RESORT))
        scores = lists._replace(values=logarithm(lists.weights()))
        for first, last in runs(corpus._offsets, _CELLS_PER_RUN // n):
            offsets = corpus._offsets[first : last + 1]
            own = ids[words.ids[offsets[0] : offsets[-1]]]
            yield Trellis(
                n,
                1 if contexts is None else 2,
                offsets - offsets[0],
                None,
                scores,
                own,
                rows,
                contexts,
            )
