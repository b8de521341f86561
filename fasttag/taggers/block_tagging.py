"""Tags plain words with no batch, vocabulary or lattice on the way."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fasttag.corpus import Batch, Vocabulary
from fasttag.features.native import FeatureIndex, WordScorer
from fasttag.features.scoring import ScorerPool
from fasttag.helpers import Doubles, Ids, Mask, Offsets, runs
from fasttag.helpers.simd import kernels
from fasttag.lattice.dense import DenseLattice
from fasttag.optim.problem import Weights
from fasttag.taggers.decoding import States
from fasttag.taggers.native import BlockTagger, GivenFeatureTagger

# Few enough for their ids to stay in the cache, and so many that threads seldom wait for the GIL.
_TOKENS_PER_CALL = 1 << 15


def legal_moves(transitions: Doubles, illegal: Mask | None) -> tuple[Any, Doubles, Doubles]:
    """The transitions, and the scores of the first and of the last label."""
    n = len(transitions)
    bare = DenseLattice(np.zeros((0, n)), np.zeros(1, np.int64), transitions)
    moves = bare.constrained(None, np.zeros((n + 1, n + 1), bool) if illegal is None else illegal)
    return moves.transitions, np.array(moves.start, float), np.array(moves.end, float)


def state_names(labels: Vocabulary, states: States | None) -> tuple[str, ...]:
    names = tuple(labels)
    return tuple(names[k] for k in states.outputs) if states else names


def given_feature_tagger(
    index: FeatureIndex,
    weights: Weights,
    illegal: Mask | None,
    labels: Vocabulary,
    states: States | None,
) -> GivenFeatureTagger:
    moves = legal_moves(weights.transitions, illegal)
    return GivenFeatureTagger(
        state_names(labels, states), index, weights.states, *moves, kernels().address
    )


class BlockTagging:
    """A method gives None if the input needs the general way, which also words the errors."""

    def __init__(
        self,
        scorers: ScorerPool,
        transitions: Doubles,
        illegal: Mask | None,
        labels: Vocabulary,
        states: States | None,
    ) -> None:
        self._moves = legal_moves(transitions, illegal)
        self._scorers = scorers
        self._states = states
        self._names = state_names(labels, states)
        self.tokens_per_call = min(_TOKENS_PER_CALL, scorers.most_words // 2)

    def _tagger(self, scorer: WordScorer) -> BlockTagger:
        return BlockTagger(scorer, *self._moves, self._names)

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
