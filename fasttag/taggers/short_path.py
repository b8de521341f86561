"""Tags plain words with no batch, vocabulary or lattice on the way."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from fasttag.corpus import Batch, Vocabulary
from fasttag.features.scorer import WordScorer
from fasttag.features.scoring import ScorerPool
from fasttag.helpers import Doubles, Ids, Mask, Offsets, runs
from fasttag.lattice.dense import DenseLattice
from fasttag.taggers._short_path import BlockTagger
from fasttag.taggers.decoding import States

# Few enough for their ids to stay in the cache, and so many that threads seldom wait for the GIL.
_TOKENS_PER_CALL = 1 << 15


class ShortPath:
    """A method gives None if the input needs the general way, which also words the errors."""

    def __init__(
        self,
        scorers: ScorerPool,
        transitions: Doubles,
        illegal: Mask | None,
        labels: Vocabulary,
        states: States | None,
    ) -> None:
        n = len(transitions)
        bare = DenseLattice(np.zeros((0, n)), np.zeros(1, np.int64), transitions)
        moves = bare.constrained(
            None, np.zeros((n + 1, n + 1), bool) if illegal is None else illegal
        )
        self._transitions = moves.transitions
        self._start, self._end = np.array([moves.start, moves.end], float)
        self._scorers = scorers
        self._states = states
        names = tuple(labels)
        self._names = tuple(names[k] for k in states.outputs) if states else names
        self.tokens_per_call = min(_TOKENS_PER_CALL, scorers.most_words // 2)

    def _tagger(self, scorer: WordScorer) -> BlockTagger:
        return BlockTagger(scorer, self._transitions, self._start, self._end, self._names)

    @cached_property
    def for_one_sentence(self) -> BlockTagger:
        return self._tagger(self._scorers.new())

    def label_lists(self, sentences: list[Sequence[Any]]) -> tuple[Ids, Offsets] | None:
        """The labels' ids, and the sentences' offsets among them."""
        with self._scorers.borrowed() as scorer:
            found = self._tagger(scorer).label_lists(sentences)
        return found and (self._outputs(found[0]), found[1])

    def label_spans(self, text: Any, spans: Ids, offsets: Offsets) -> Ids | None:
        """The labels' ids for the tokens text[start:end], where `text` is a buffer of UTF-8."""
        labels = np.empty(len(spans), np.int32)
        with self._scorers.borrowed() as scorer:
            tagger = self._tagger(scorer)
            is_done = all(
                tagger.label_spans(text, spans, offsets[first : last + 1], labels)
                for first, last in runs(offsets, self.tokens_per_call)
            )
        return self._outputs(labels) if is_done else None

    def label_batch(self, batch: Batch) -> Ids | None:
        """For words that are in a batch already."""
        parts = []
        with self._scorers.borrowed() as scorer:
            tagger = self._tagger(scorer)
            for part, _ in self._scorers.fitting_parts(batch):
                (ids,) = scorer.cache_words(part.columns)
                if not tagger.label_cached(ids, part.offsets):
                    break
                parts.append(ids)
            else:
                return self._outputs(np.concatenate(parts))
        return None

    def _outputs(self, states: Ids) -> Ids:
        return self._states.outputs.take(states) if self._states else states
