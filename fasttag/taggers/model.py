"""A trained tagger as the rest of fasttag sees it."""

from __future__ import annotations

import sys
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np

from fasttag.corpus import Column, Vocabulary
from fasttag.corpus.batch import Batch, counted
from fasttag.corpus.sentences import Sentence, batches
from fasttag.corpus.spans import (
    SCHEMES,
    Spans,
    are_span_labels,
    decode,
    encode,
    recoded,
    spelling_of,
)
from fasttag.errors import FasttagError
from fasttag.files.model_file import ModelFile, as_damage, require
from fasttag.files.saved import Frozen
from fasttag.files.stored import get_strings, put_strings
from fasttag.helpers import Doubles, Ids, cached_property
from fasttag.reading.io import LabelPlace
from fasttag.strings.scripts import UNITS, unit_of
from fasttag.taggers.entities import Entity, entity_lists
from fasttag.taggers.sentence_spans import FindsSpans, IfWellFormed, PlainSpans
from fasttag.taggers.sentence_spans import TagsSentence as TagsSentence

if TYPE_CHECKING:
    from typing_extensions import Self

    from fasttag.taggers.block_tagging import BlockTagging

# Some work is done once for each distinct word of a batch; smaller ones share out better.
BATCH_TOKENS = 1 << 17


class Schema(NamedTuple):
    """What every trained tagger knows about its data and its training."""

    kind: str
    options: Mapping[str, Any]  # those that it was trained with, as JSON values
    labels: Vocabulary
    words: Vocabulary  # those seen in training
    columns: int = 1  # how many it reads
    label_name: str | None = None
    scheme: str | None = None  # if the labels mark spans
    report: Mapping[str, Any] = {}
    known_unit: str | None = None  # None until it has been worked out from the words

    @property
    def unit(self) -> str:
        """What its tokens are: words, or characters. Raw text is cut to match."""
        return self.known_unit or unit_of(self.words)

    @property
    def label_place(self) -> LabelPlace:
        return LabelPlace(self.label_name, self.labels)

    def reporting(self, **facts: object) -> Schema:
        return self._replace(report={**self.report, **facts})

    def header(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "labels": list(self.labels),
            "label_name": self.label_name,
            "scheme": self.scheme,
            "columns": self.columns,
            "unit": self.unit,
            "options": dict(self.options),
            "training": dict(self.report),
        }

    @classmethod
    def read_from(cls, file: ModelFile, kind: str, options: Mapping[str, Any]) -> Schema:
        with as_damage(TypeError, ValueError):
            labels = Vocabulary(file.value("labels", list))
        columns = file.value("columns", int)
        require(len(labels) and 0 < columns < 1 << 16, "it has no labels or no columns")
        name = file.header.get("label_name")
        require(isinstance(name, str | None), "label_name is not a string")
        scheme = file.header.get("scheme")
        fits = scheme is None or (scheme in list(SCHEMES) and are_span_labels(labels))
        require(fits, "its scheme does not fit")
        words = get_strings(file, "words", Vocabulary)
        report = file.value("training", dict)
        unit = file.header.get("unit") or unit_of(words)  # older files have none
        require(unit in UNITS, "its unit is unknown")
        return cls(kind, options, labels, words, columns, name, scheme, report, unit)


def with_columns(batch: Batch, columns: int) -> Batch:
    if not batch.token_count:
        return replace(batch, columns=batch.columns[:1] * columns)
    if len(batch.columns) < columns:
        raise FasttagError(
            f"the model reads {counted(columns, 'column')} a token, "
            f"but the corpus has {len(batch.columns)}"
        )
    return replace(batch, columns=batch.columns[:columns], labels=None)


class SpanFinder(Protocol):
    def spans(self, batch: Batch) -> Spans: ...


class Model(Frozen, Protocol):
    """A frozen dataclass that derives from this writes `label` and `write_to`."""

    schema: Schema

    @abstractmethod
    def label(self, batch: Batch) -> Ids:
        """Each token's index among the schema's labels."""

    @abstractmethod
    def write_to(self, file: ModelFile) -> None:
        """Store all but the schema."""

    @property
    def document_readers(self) -> list[SpanFinder]:
        """The parts whose answer for a sentence depends on the rest of its document."""
        return []

    @property
    def reads_spacing(self) -> bool:
        """Whether it uses a batch's `touches_next`."""
        return False

    @property
    def block_tagging(self) -> BlockTagging | None:
        """A quicker way to the same labels for plain words, if this model has one."""
        return None

    @property
    def sentence_tagger(self) -> TagsSentence | None:
        """One native call that gives the same labels for one sentence, if this model has one."""
        return None

    def sentence_spans(self, with_probabilities: bool) -> FindsSpans | None:
        """The same for the spans that `span_labels` marks."""
        tagger = self.sentence_tagger
        return PlainSpans(tagger, self.schema.labels) if tagger else None

    @cached_property
    def sentence_entities(self) -> FindsSpans | None:
        return self.sentence_spans(True) if are_span_labels(self.schema.labels) else None

    def if_well_formed(self, tagger: TagsSentence) -> TagsSentence:
        """For a sentence tagger of a model that calls `well_formed`."""
        scheme = self.schema.scheme
        return IfWellFormed(tagger, self.schema.labels, scheme) if scheme else tagger

    def steps(self, sentence: Batch) -> list[list[str]]:
        """For each token, how the model came to its label."""
        labels = self.tagged(sentence).label_lists()[0]
        return [[f"the {self.schema.kind} tagger says {label}"] for label in labels]

    def batches(self, sentences: Iterable[Sentence] | Batch) -> Iterator[Batch]:
        """The input in parts that can be tagged independently."""
        if isinstance(sentences, Batch):
            return self.with_findings(self.inputs(sentences)).parts(BATCH_TOKENS)
        if not self.document_readers:
            return batches(sentences, BATCH_TOKENS, self.schema.columns)
        whole = batches(sentences, sys.maxsize, self.schema.columns)
        return (part for batch in whole for part in self.batches(batch))

    def with_findings(self, batch: Batch) -> Batch:
        """Afterwards, any slice gets the labels that it has in the whole."""
        if not (readers := self.document_readers) or not batch.check_lengths().token_count:
            return batch
        found = {x: encode(x.spans(batch), batch.offsets, "BIOES") for x in readers}
        return replace(batch, findings=found)

    def inputs(self, batch: Batch) -> Batch:
        """Only the columns that this model reads."""
        return with_columns(batch, self.schema.columns)

    def tagged(self, batch: Batch) -> Batch:
        ids = self.label(batch.check_lengths()) if batch.token_count else np.zeros(0, np.int32)
        return self.labelled(batch, ids)

    def labelled(self, batch: Batch, ids: Ids) -> Batch:
        return batch.with_labels(Column(ids, self.schema.labels), self.schema.label_name)

    def span_labels(self, batch: Batch, with_probabilities: bool) -> tuple[Column, Doubles | None]:
        """The labels, and each span's probability if that is wanted and this model has any."""
        return self.tagged(batch).gold(), None

    def encoded(self, spans: Spans, batch: Batch) -> Column:
        """As labels of its scheme, which are numbered as its own, and then any that it lacks."""
        known = self.schema.labels
        labels = encode(spans, batch.offsets, str(self.schema.scheme), spelling_of(known))
        ids, used = labels.between(0, batch.token_count)
        names = Vocabulary.of(known)
        return Column(names.add_all(used).take(ids), names)

    def entities(self, batch: Batch) -> list[list[Entity]]:
        labels, probabilities = self.span_labels(batch, True)
        return entity_lists(batch, decode(labels, batch.offsets), probabilities)

    def well_formed(self, ids: Ids, batch: Batch) -> Ids:
        """Fixes ill-formed spans, for a model that has no lattice to rule them out."""
        labels, scheme = self.schema.labels, self.schema.scheme
        if scheme is None:
            return ids
        fixed = recoded(Column(ids, labels), batch.offsets, scheme).ids_in(labels)
        return np.where(fixed < 0, ids, fixed)

    def with_option(self, name: str, value: object) -> Self:
        schema = self.schema._replace(options={**self.schema.options, name: value})
        return replace(self, schema=schema)  # type: ignore[type-var]

    def info(self) -> dict[str, Any]:
        return self.schema.header()

    def to_file(self) -> ModelFile:
        file = ModelFile(self.schema.header())
        put_strings(file, "words", self.schema.words)
        self.write_to(file)
        return file
