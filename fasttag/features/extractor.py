"""A template with all that training taught it: the lexicon and the ids of its features."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from fasttag._arrays import runs
from fasttag._sparse import Sparse
from fasttag.corpus.corpus import Corpus
from fasttag.corpus.stored import get_strings, put_strings
from fasttag.errors import FormatError, ModelError
from fasttag.features._index import FeatureIndex
from fasttag.features.expansion import Expansion
from fasttag.features.lexicon import Lexicon, LexiconLearner, get_lexicon, put_lexicon
from fasttag.features.plan import Plan
from fasttag.features.template import Template
from fasttag.files.model_file import ModelFile

_FOLDS = 10
_FOLDED_SCORES = 3 << 19


@dataclass
class Extractor:
    template: Template
    lexicon: Lexicon = field(default_factory=dict)
    states: FeatureIndex = field(default_factory=FeatureIndex)  # of the U lines
    pairs: FeatureIndex = field(default_factory=FeatureIndex)  # of the B lines

    @cached_property
    def plan(self) -> Plan:
        return Plan(self.template)

    def expansions(self, corpus: Corpus, width: int) -> Iterator[Expansion]:
        """The corpus in parts, each with few enough distinct words to hold their scores."""
        words = sum(len(column.vocabulary) for column in corpus._columns)
        if words * width > _FOLDED_SCORES and len(corpus) > 1:
            yield from self.expansions(corpus[: len(corpus) // 2], width)
            yield from self.expansions(corpus[len(corpus) // 2 :], width)
        else:
            yield Expansion(self.plan, self.lexicon, corpus)

    def features(self, corpus: Corpus) -> tuple[Sparse, Sparse | None]:
        """The known state and pair features of each token."""
        return self._features(corpus, self.lexicon, grow=False)

    def learn(self, corpus: Corpus) -> tuple[Sparse, Sparse | None]:
        """Like `features`, but learns the lexicon and adds every feature that is new.

        Each tenth of the corpus gets its lexicon from the rest, so that training finds the
        lexicon as unreliable as it will be on new text.
        """
        self.template.check_columns(len(corpus._columns))
        learner, offsets = LexiconLearner(self.template.sources, corpus), corpus._offsets
        self.lexicon = learner.lexicon()
        folds = runs(offsets, -(-corpus.token_count // _FOLDS))
        if not self.lexicon or len(folds) == 1:
            return self._features(corpus, self.lexicon, grow=True)
        parts = [
            self._features(corpus[a:b], learner.lexicon(slice(offsets[a], offsets[b])), grow=True)
            for a, b in folds
        ]
        pairs = [pairs for _, pairs in parts if pairs]
        states = Sparse.concatenate([states for states, _ in parts])
        return states, Sparse.concatenate(pairs) if pairs else None

    def _features(
        self, corpus: Corpus, lexicon: Lexicon, grow: bool
    ) -> tuple[Sparse, Sparse | None]:
        plan, offsets = self.plan, corpus._offsets
        expansion = Expansion(plan, lexicon, corpus)
        return (
            expansion.features(plan.state_lines, self.states, offsets, grow=grow),
            expansion.pair_features(self.pairs, offsets, grow=grow),
        )

    def put(self, file: ModelFile) -> None:
        file.header["template"] = self.template.text
        put_lexicon(file, self.lexicon)
        put_strings(file, "state_features", self.states)
        put_strings(file, "pair_features", self.pairs)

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
        )
