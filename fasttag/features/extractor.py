"""A template with all that training taught it: the lexicon and the ids of its features."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import ClassVar, NamedTuple, TypeAlias

import numpy as np

from fasttag.corpus import Batch
from fasttag.errors import FormatError
from fasttag.features.expansion import Expansion
from fasttag.features.lexicon import Lexicon, LexiconLearner, get_lexicon, merged, put_lexicon
from fasttag.features.native import FeatureIndex
from fasttag.features.plan import Plan
from fasttag.features.scoring import Scorers
from fasttag.features.template import Template
from fasttag.files.model_file import ModelFile, as_damage
from fasttag.files.stored import get_strings, put_strings
from fasttag.helpers import Array, Floats, Ids, Offsets, Sparse, cached_property, runs

FOLDS = 10
# For each token, named rows of scores.
Evidence: TypeAlias = list[dict[str, Floats]]
# Gives the offsets and summed weights of a batch's runs of sentences.
Scoring: TypeAlias = Callable[[Batch], Iterator[tuple[Offsets, Floats]]]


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

    reads_words: ClassVar[bool] = True  # or features that come with the tokens

    @cached_property
    def plan(self) -> Plan:
        return Plan(self.template)

    def expansion(self, batch: Batch) -> Expansion:
        return Expansion.of(self.plan, self.lexicon, batch)

    def scorer(self, weights: Floats) -> Scoring:
        return Scorers(self.plan, self.lexicon, self.states, weights)

    def features(self, batch: Batch) -> Features:
        """The known features of each token."""
        return self._features(batch, self.lexicon, grow=False)

    def evidence(self, batch: Batch, rows_of: Callable[[Ids], Floats]) -> Evidence:
        """Each token's features, with the weights that `rows_of` gives them."""
        found = self.features(batch).states
        rows = rows_of(found.ids) * found.weights()[:, None]
        evidence: Evidence = [{} for _ in range(batch.token_count)]
        for token, name, row in zip(
            found.item_of_entries(), self.states.take(found.ids), rows, strict=True
        ):
            evidence[token][name] = evidence[token].get(name, 0) + row
        return evidence

    def learn(self, batch: Batch) -> Features:
        """Like `features`, but learns the lexicon and adds every feature that is new.

        Each tenth of the corpus gets its lexicon from the rest, so that training finds the
        lexicon as unreliable as it will be on new text.
        """
        self.template.check_columns(len(batch.columns))
        learner, offsets = LexiconLearner(self.template.sources, batch), batch.offsets
        earlier, self.lexicon = self.lexicon, merged(self.lexicon, learner.lexicon())
        folds = runs(offsets, -(-batch.token_count // FOLDS))
        if not self.lexicon or len(folds) == 1:
            return self._features(batch, self.lexicon, grow=True)
        left_out = (learner.lexicon(slice(offsets[a], offsets[b])) for a, b in folds)
        parts = zip(folds, left_out, strict=True)
        words = replace(batch, labels=None)  # sets of labels cannot be sliced
        return self.learn_in_folds((words[a:b], merged(earlier, new)) for (a, b), new in parts)

    def learn_in_folds(self, folds: Iterable[tuple[Batch, Lexicon]]) -> Features:
        parts = [self._features(batch, lexicon, grow=True) for batch, lexicon in folds]
        states, pairs, history = (list(kind) for kind in zip(*parts, strict=True))
        join = Sparse.concatenate
        return Features(join(states), pairs[0] and join(pairs), join(history))

    def learn_common(self, batch: Batch, min_count: int) -> Features:
        """Like `learn`, but adds only the features that occur at least this often."""
        known = len(self.states), len(self.pairs)
        found = self.learn(batch)
        if min_count == 1:
            return found
        self.states, states = _without_rare(self.states, found.states, known[0], min_count)
        pairs = None
        if found.pairs:
            self.pairs, pairs = _without_rare(self.pairs, found.pairs, known[1], min_count)
        return Features(states, pairs, found.history)

    def add_common(self, batch: Batch, min_count: int) -> Array:
        """Add the features that occur this often, and leave the lexicon. Counts all U features."""
        known = len(self.states), len(self.pairs)
        found = self._features(batch, self.lexicon, grow=True)
        self.states, states = _without_rare(self.states, found.states, known[0], min_count)
        if found.pairs:
            self.pairs, _ = _without_rare(self.pairs, found.pairs, known[1], min_count)
        return states.id_counts(len(self.states))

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

    def _features(self, batch: Batch, lexicon: Lexicon, grow: bool) -> Features:
        plan, offsets = self.plan, batch.offsets
        expansion = Expansion.of(plan, lexicon, batch)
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
        with as_damage(FormatError):
            template = Template.parse(file.value("template", str))
            template.check_columns(file.value("columns", int))
        kinds = ("state", "pair", "history")
        indexes = (get_strings(file, f"{kind}_features", FeatureIndex) for kind in kinds)
        return cls(template, get_lexicon(file, template), *indexes)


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
