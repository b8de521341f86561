"""A template with all that training taught it: the lexicon and the ids of its features."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from fasttag.corpus.corpus import Corpus
from fasttag.corpus.stored import get_strings, put_strings
from fasttag.errors import FormatError, ModelError
from fasttag.features.expansion import Expansion
from fasttag.features.index import FeatureIndex
from fasttag.features.lexicon import Lexicon, LexiconLearner, get_lexicon, merged, put_lexicon
from fasttag.features.plan import Plan
from fasttag.features.scoring import Scorers
from fasttag.features.template import Template
from fasttag.files.model_file import ModelFile
from fasttag.helpers.arrays import Array, Floats, Ids, Offsets, runs
from fasttag.helpers.sparse import Sparse

FOLDS = 10
# For each token, named rows of scores.
Evidence: TypeAlias = list[dict[str, Floats]]


class Features(NamedTuple):
    """Each token's, by the kind of line."""

    states: Sparse
    pairs: Sparse | None
    history: Sparse


@dataclass
class Extractor:
    template: Template
    lexicon: Lexicon = field(default_factory=dict)
    states: FeatureIndex = field(default_factory=FeatureIndex)  # of the U lines
    pairs: FeatureIndex = field(default_factory=FeatureIndex)  # of the B lines
    history: FeatureIndex = field(default_factory=FeatureIndex)  # of the lines with %t

    @cached_property
    def plan(self) -> Plan:
        return Plan(self.template)

    def expansion(self, corpus: Corpus) -> Expansion:
        return Expansion.of(self.plan, self.lexicon, corpus)

    def scorer(self, weights: Floats) -> Callable[[Corpus], Iterator[tuple[Offsets, Floats]]]:
        """Gives the offsets and summed weights of a corpus's runs of sentences."""
        return Scorers(self.plan, self.lexicon, self.states, weights)

    def features(self, corpus: Corpus) -> Features:
        """The known features of each token."""
        return self._features(corpus, self.lexicon, grow=False)

    def evidence(self, corpus: Corpus, rows_of: Callable[[Ids], Floats]) -> Evidence:
        """Each token's features, with the weights that `rows_of` gives them."""
        found = self.features(corpus).states
        rows = rows_of(found.ids) * found.weights()[:, None]
        evidence: Evidence = [{} for _ in range(corpus.token_count)]
        for token, name, row in zip(
            found.item_of_entries(), self.states.take(found.ids), rows, strict=True
        ):
            evidence[token][name] = evidence[token].get(name, 0) + row
        return evidence

    def learn(self, corpus: Corpus) -> Features:
        """Like `features`, but learns the lexicon and adds every feature that is new.

        Each tenth of the corpus gets its lexicon from the rest, so that training finds the
        lexicon as unreliable as it will be on new text.
        """
        self.template.check_columns(len(corpus._columns))
        learner, offsets = LexiconLearner(self.template.sources, corpus), corpus._offsets
        earlier, self.lexicon = self.lexicon, merged(self.lexicon, learner.lexicon())
        folds = runs(offsets, -(-corpus.token_count // FOLDS))
        if not self.lexicon or len(folds) == 1:
            return self._features(corpus, self.lexicon, grow=True)
        return self.learn_in_folds(
            (corpus[a:b], merged(earlier, learner.lexicon(slice(offsets[a], offsets[b]))))
            for a, b in folds
        )

    def learn_in_folds(self, folds: Iterable[tuple[Corpus, Lexicon]]) -> Features:
        parts = [self._features(corpus, lexicon, grow=True) for corpus, lexicon in folds]
        states, pairs, history = (list(kind) for kind in zip(*parts, strict=True))
        join = Sparse.concatenate
        return Features(join(states), pairs[0] and join(pairs), join(history))

    def learn_common(self, corpus: Corpus, min_count: int) -> Features:
        """Like `learn`, but adds only the features that occur at least this often."""
        known = len(self.states), len(self.pairs)
        found = self.learn(corpus)
        if min_count == 1:
            return found
        self.states, states = _without_rare(self.states, found.states, known[0], min_count)
        pairs = None
        if found.pairs:
            self.pairs, pairs = _without_rare(self.pairs, found.pairs, known[1], min_count)
        return Features(states, pairs, found.history)

    def copy(self) -> Extractor:
        return replace(self, states=FeatureIndex.of(self.states), pairs=FeatureIndex.of(self.pairs))

    def with_states(self, kept: Ids) -> Extractor:
        return replace(self, states=self.states.subset(kept))

    def with_used_states(
        self, features: Sparse, weights: Floats, weakest: float = 0
    ) -> tuple[Extractor, Ids]:
        """Without the features whose weights are all 0 or lie within `weakest`; and the others' ids."""
        useful = np.ptp(weights, axis=1) > weakest if weakest else weights.any(1)
        kept = commonest_first(features, np.asarray(useful))
        return self.with_states(kept), kept

    def _features(self, corpus: Corpus, lexicon: Lexicon, grow: bool) -> Features:
        plan, offsets = self.plan, corpus._offsets
        expansion = Expansion.of(plan, lexicon, corpus)
        return Features(
            expansion.features(plan.state_lines, self.states, offsets, grow=grow),
            expansion.pair_features(self.pairs, offsets, grow=grow),
            expansion.features(plan.history_lines, self.history, offsets, grow=grow),
        )

    def put(self, file: ModelFile) -> None:
        file.header["template"] = self.template.text
        put_lexicon(file, self.lexicon)
        put_strings(file, "state_features", self.states)
        put_strings(file, "pair_features", self.pairs)
        put_strings(file, "history_features", self.history)

    @classmethod
    def get(cls, file: ModelFile) -> Extractor:
        try:
            template = Template.parse(file.value("template", str))
            template.check_columns(file.value("columns", int))
        except FormatError as error:
            raise ModelError(f"the model is damaged: {error}") from None
        return cls(
            template,
            get_lexicon(file, template.sources),
            get_strings(file, "state_features", FeatureIndex),
            get_strings(file, "pair_features", FeatureIndex),
            get_strings(file, "history_features", FeatureIndex),
        )


def commonest_first(features: Sparse, useful: Array) -> Ids:
    """The useful features, so ordered that the common ones' rows share the cache in tagging."""
    order = np.argsort(-features.id_counts(len(useful)), kind="stable")
    return order[useful[order]].astype(np.int32)


def _without_rare(
    index: FeatureIndex, features: Sparse, known: int, least: int
) -> tuple[FeatureIndex, Sparse]:
    kept = features.id_counts(len(index)) >= least
    kept[:known] = True
    new_ids = np.where(kept, np.cumsum(kept) - 1, -1).astype(np.int32)
    return index.subset(np.flatnonzero(kept).astype(np.int32)), features.renumbered(new_ids)
