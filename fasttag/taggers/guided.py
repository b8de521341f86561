"""A statistical tagger that must stay within what rules allow."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeVar

from fasttag.corpus import Batch
from fasttag.errors import FasttagError
from fasttag.features.extractor import Evidence
from fasttag.files.model_file import ModelFile, require
from fasttag.files.saved import get_inner, model_of
from fasttag.helpers import Mask
from fasttag.lattice import Beam
from fasttag.lattice.protocol import Lattice
from fasttag.taggers.base import Tagger, tagger_of
from fasttag.taggers.decoding import States
from fasttag.taggers.model import Model, Schema, SpanFinder
from fasttag.taggers.scoring import ScoringTagger
from fasttag.taggers.scoring_model import ScoringModel
from fasttag.taggers.training import Training


class GuideModel(Model):
    @abstractmethod
    def allowed(self, batch: Batch, other: Schema) -> Mask:
        """[tokens, the other model's labels]"""

    def guide(self, model: Model) -> GuidedModel:
        if not isinstance(model, ScoringModel):
            raise FasttagError(f"a {model.schema.kind} model has no scores for rules to guide")
        if not set(self.schema.labels) & set(model.schema.labels) - {"O"}:
            raise FasttagError("the rules and the tagger have no label in common")
        schema = model.schema._replace(kind="guided", options={}, report={})
        return GuidedModel(schema, self, model, model.states)


@dataclass(frozen=True, eq=False)
class GuidedModel(ScoringModel):
    schema: Schema
    guide: GuideModel
    inner: ScoringModel
    states: States | None

    @property
    def document_readers(self) -> list[SpanFinder]:
        return self.guide.document_readers + self.inner.document_readers

    @property
    def default_beam(self) -> Beam | None:
        return self.inner.default_beam

    def evidence(self, sentence: Batch) -> Evidence:
        return self.inner.evidence(sentence)

    def lattices(self, batch: Batch) -> Iterator[Lattice]:
        allowed, token = self.guide.allowed(batch, self.schema), 0
        allowed[~allowed.any(1)] = True  # the rules left only labels that this tagger lacks
        for lattice in self.inner.lattices(batch):
            mask = allowed[token : token + lattice.offsets[-1]]
            by_state = mask.take(self.states.outputs, 1) if self.states else mask
            yield lattice.constrained(by_state, None)
            token += len(mask)

    def write_to(self, file: ModelFile) -> None:
        file.put_model("guide", self.guide.to_file())
        file.put_model("tagger", self.inner.to_file())

    @classmethod
    def read_from(cls, file: ModelFile, schema: Schema) -> GuidedModel:
        inner = model_of(get_inner(file, "tagger", ScoringTagger))
        fits = list(inner.schema.labels) == list(schema.labels)
        require(fits and inner.schema.columns == schema.columns, "the inner tagger does not fit")
        return cls(schema, model_of(get_inner(file, "guide", Guide)), inner, inner.states)


Rules = TypeVar("Rules", bound=GuideModel, covariant=True)


@dataclass(kw_only=True, eq=False)
class Guide(Tagger[Rules]):
    """A tagger made of rules, which can also narrow the choices of another."""

    _how_to_train = "make one with from_rules"

    def guide(self, tagger: Tagger) -> ScoringTagger:
        """Let a statistical tagger choose among the labels that these rules leave.

        Args:
            tagger: A trained tagger with scores. Training it again later does not change the
                result.

        Returns:
            A new tagger.

        Raises:
            FasttagError: If the tagger has no scores, or has no label in common with the rules.

        Example:
            >>> import fasttag
            >>> rules = fasttag.Recognizer.from_rules(lists={"ORG": ["blue sky"]})
            >>> rules.guide(fasttag.load("en-ner")).tag(["I", "work", "at", "blue", "sky"])
            ['O', 'O', 'O', 'B-ORG', 'I-ORG']
        """
        return tagger_of(self._model.guide(model_of(tagger)))

    def _train(self, training: Training) -> Rules:
        raise FasttagError(f"a {type(self).__name__} is not trained: {self._how_to_train}")


@dataclass(kw_only=True, eq=False)
class Guided(ScoringTagger[GuidedModel]):
    _kind = "guided"
    _read_model = GuidedModel.read_from

    def _train(self, training: Training) -> GuidedModel:
        raise FasttagError("train the tagger itself, and then let the rules guide it")
