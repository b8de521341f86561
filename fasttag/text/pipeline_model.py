"""A pipeline's frozen parts, and the steps from raw text to labels."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from fasttag.corpus import Batch, Column, Strings, Vocabulary
from fasttag.corpus.formats.misc import ENTITY_KEY, IN_MISC
from fasttag.corpus.spans import Spans, encode
from fasttag.corpus.substrings import intern_spans
from fasttag.errors import FasttagError
from fasttag.helpers import Doubles
from fasttag.morphology.analysis import Analysis, Morphology
from fasttag.morphology.field_tagger import field_of
from fasttag.taggers.model import Model
from fasttag.taggers.short_path import ShortPath
from fasttag.text.by_character import labels_by_character
from fasttag.text.document import Annotated
from fasttag.text.fixed_units import Characters
from fasttag.text.raw import Raw, Tokens
from fasttag.text.tokenizer import Splits


class Layers(NamedTuple):
    tags: dict[str, Column]  # by tagger
    entity_labels: Column | None
    entity_probabilities: Doubles | None = None
    analysis: Mapping[str, Column] | None = None  # by field


@dataclass(frozen=True)
class PipelineModel:
    splitter: Splits
    taggers: Mapping[str, Model] = field(default_factory=dict)
    entities: Model | None = None
    entity_types: Mapping[str, str] = field(default_factory=dict)  # by the first tagger's labels
    probabilities: bool = False  # of the entities
    morphology: Morphology | None = None

    @property
    def is_from_treebank(self) -> bool:
        """Whether its lemmas and features belong in every output, as its tags do."""
        return bool(self.morphology and not self.morphology.reads)

    @property
    def entity_key(self) -> str:
        """Where its entities go in CoNLL-U's MISC."""
        name = self.entities.schema.label_name if self.entities and self.is_from_treebank else None
        return name.removeprefix(IN_MISC) if name and name.startswith(IN_MISC) else ENTITY_KEY

    @property
    def main(self) -> Model:
        """The model that gives a token's one label: the first tagger, or else that of entities."""
        if model := next(iter(self.taggers.values()), self.entities):
            return model
        raise FasttagError("this pipeline has no tagger")

    def with_main(self, model: Model) -> PipelineModel:
        if not self.taggers:
            return replace(self, entities=model)
        return replace(self, taggers={**self.taggers, next(iter(self.taggers)): model})

    def main_only(self) -> PipelineModel:
        first = dict(list(self.taggers.items())[:1])
        return PipelineModel(self.splitter, first) if first else self

    @property
    def reads_documents(self) -> bool:
        return any(x and x.document_readers for x in [*self.taggers.values(), self.entities])

    def annotate(self, texts: list[str]) -> Annotated:
        raw, tokens, batch = self.split(texts)
        layers = self.layers(self.respelled(batch), tokens, with_probabilities=self.probabilities)
        return self.annotated(raw, tokens, batch, layers)

    def annotated(self, raw: Raw, tokens: Tokens, batch: Batch, layers: Layers) -> Annotated:
        return Annotated(
            raw,
            tokens.starts,
            tokens.ends,
            batch,
            *layers,
            multiwords=tokens.multiwords,
            has_own_forms=tokens.forms is not None,
            lists_analysis=self.is_from_treebank,
            entity_key=self.entity_key,
        )

    def split(self, texts: list[str]) -> tuple[Raw, Tokens, Batch]:
        """Each text is a document."""
        tokens, offsets = self.splitter._sentences(raw := Raw.of(texts))
        words = tokens.forms or Column(*intern_spans(raw.codes, tokens.starts, tokens.ends))
        documents = np.searchsorted(raw.offsets, tokens.starts[offsets[:-1]], "right")
        return raw, tokens, Batch((words,), offsets, documents=documents.astype(np.int32))

    @property
    def short_path(self) -> ShortPath | None:
        """The main model's, if it sees words as they are spelled."""
        words = Strings()
        return self.main.short_path if self.splitter._for_taggers(words) is words else None

    def respelled(self, batch: Batch) -> Batch:
        """As the taggers must see it, such as with traditional characters simplified."""
        ids, words = batch.words
        if (spelled := self.splitter._for_taggers(words)) is words:
            return batch
        return replace(batch, columns=(Column.from_strings(spelled, ids), *batch.columns[1:]))

    def cuts_words_for(self, model: Model) -> bool:
        """Whether the model reads characters, although the tokens are words."""
        return model.schema.unit != "word" and not isinstance(self.splitter, Characters)

    def labels(
        self, model: Model, batch: Batch, with_probabilities: bool = False
    ) -> tuple[Column, Doubles | None]:
        if self.cuts_words_for(model):
            return labels_by_character(model, batch, with_probabilities)
        return model.span_labels(batch, with_probabilities)

    def layers(
        self,
        respelled: Batch,
        tokens: Tokens,
        main_labels: Column | None = None,
        with_probabilities: bool = False,
    ) -> Layers:
        """The main model's labels may be known already."""
        tags: dict[str, Column] = {}
        analysis = (
            Analysis(self.morphology, respelled, tags, tokens.items) if self.morphology else None
        )
        for name, model in self.taggers.items():
            if main_labels and not tags:
                labels = main_labels
            elif analysis and (own_field := field_of(model, self.morphology)):
                labels = analysis[own_field]
            else:
                labels = self.labels(model, respelled)[0]
            tags[name] = labels if tags else with_user_tags(labels, tokens)
        if self.entity_types:
            first = next(iter(tags.values()))
            return Layers(
                tags, _from_tags(first, self.entity_types, tokens, respelled), None, analysis
            )
        if not self.entities or (main_labels and not tags):
            return Layers(tags, main_labels if self.entities else None, None, analysis)
        return Layers(tags, *self.labels(self.entities, respelled, with_probabilities), analysis)


def with_user_tags(labels: Column, tokens: Tokens) -> Column:
    if not tokens.tags:
        return labels
    names, ids = Vocabulary.of(labels.vocabulary), labels.ids.copy()
    ids[tokens.tagged] = names.add_all(Strings(tokens.tags))
    return Column(ids, names)


def _from_tags(tags: Column, types: Mapping[str, str], tokens: Tokens, batch: Batch) -> Column:
    """A name of one character joins the next of its type, as a Chinese family name does."""
    names = Vocabulary(sorted(set(types.values())))
    kinds = names.find_all(Strings(types.get(label, "") for label in tags.vocabulary))[tags.ids]
    joins = np.zeros(len(kinds) + 1, bool)
    joins[1:-1] = (np.diff(kinds) == 0) & (tokens.ends - tokens.starts == 1)[:-1]
    joins[batch.offsets] = False
    starts, lasts = (np.flatnonzero(~x & (kinds >= 0)) for x in (joins[:-1], joins[1:]))
    return encode(Spans(starts, lasts + 1, Column(kinds[starts], names)), batch.offsets, "BIO")
