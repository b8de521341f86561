"""A statistical tagger that must stay within what rules allow."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from fasttag.corpus.corpus import Corpus
from fasttag.errors import FasttagError
from fasttag.features.extractor import Evidence
from fasttag.files.model_file import ModelFile, require
from fasttag.files.saved import get_inner, put_inner
from fasttag.helpers.arrays import Mask
from fasttag.lattice import Beam
from fasttag.taggers.base import Tagger
from fasttag.taggers.decoding import Lattice, States
from fasttag.taggers.scoring import ScoringTagger
from fasttag.taggers.training import Schema, Training


@dataclass(kw_only=True, eq=False)
class Guide(Tagger):
    """A tagger made of rules, which can also narrow the choices of another."""

    @abstractmethod
    def _allowed(self, corpus: Corpus, schema: Schema) -> Mask:
        """[tokens, the other tagger's labels]"""

    def guide(self, tagger: Tagger) -> ScoringTagger:
        """A new tagger: `tagger`, choosing only among the labels that these rules leave."""
        if not isinstance(tagger, ScoringTagger):
            raise FasttagError(f"a {tagger._kind} model has no scores for rules to guide")
        if not set(self.labels) & set(tagger.labels) - {"O"}:
            raise FasttagError("the rules and the tagger have no label in common")
        guided = Guided()
        guided._trained, guided._guide, guided._tagger = tagger._schema, self, tagger
        return guided


@dataclass(kw_only=True, eq=False)
class Guided(ScoringTagger):
    _kind = "guided"

    def _fit(self, training: Training) -> dict[str, Any]:
        raise FasttagError("train the tagger itself, and then let the rules guide it")

    def _states(self) -> States | None:
        return self._tagger._states()

    def _evidence(self, sentence: Corpus) -> Evidence:
        return self._tagger._evidence(sentence)

    def _own_beam(self) -> Beam | None:
        return self._tagger._own_beam()

    def _lattices(self, corpus: Corpus) -> Iterator[Lattice]:
        allowed, states, token = self._guide._allowed(corpus, self._schema), self._states(), 0
        allowed[~allowed.any(1)] = True  # the rules left only labels that this tagger lacks
        for lattice in self._tagger._lattices(corpus):
            own = allowed[token : (token := token + lattice.offsets[-1])]
            yield lattice.constrained(own.take(states.outputs, 1) if states else own, None)

    def _put(self, file: ModelFile) -> None:
        put_inner(file, "guide", self._guide)
        put_inner(file, "tagger", self._tagger)

    def _get(self, file: ModelFile) -> None:
        self._guide: Guide = get_inner(file, "guide", Guide)
        self._tagger: ScoringTagger = get_inner(file, "tagger", ScoringTagger)
        same = (
            self._tagger.labels == self.labels
            and self._tagger._schema.columns == self._schema.columns
        )
        require(same, "the inner tagger does not fit")
