"""The writers that leave the writing to a corpus format, as one label and some extras a token."""

from collections.abc import Sequence
from typing import ClassVar

from fasttag.corpus import Batch, Strings
from fasttag.errors import FasttagError
from fasttag.formats.base import Extras, Format, Parsed
from fasttag.formats.brackets import Brackets
from fasttag.formats.conll import Conll
from fasttag.formats.lines import SpacedWords, Text
from fasttag.formats.slash import Slash, tagged_lines
from fasttag.pipeline.annotations import FIELD, OFFSETS, SPANS, Annotations, Layer
from fasttag.pipeline.model import PipelineModel
from fasttag.pipeline.nbest import ranked_labellings
from fasttag.pipeline.writers.base import Part, Writer, confidence_extras, named_labels


class FormatWriter(Writer):
    format: ClassVar[type[Format]]
    rewrites: ClassVar[Sequence[str]] = ()  # other formats whose files it gives back whole

    def write(self, annotations: Annotations) -> Part:
        return self.format.write(*self.tagged(annotations))

    def rewrite(self, reader: Format, parsed: Parsed, annotations: Annotations) -> Part:
        if reader.name == self.format.name or reader.name in self.rewrites:
            return reader.annotate(parsed, *self.tagged(annotations))
        return self.write(annotations)

    def columns(self) -> list[Layer]:
        """The layers that a row for each token has. Lemmas and features must be named."""
        if OFFSETS in self.pipeline.fields:
            raise FasttagError(
                f"the {self.format.name} format has no place for offsets. Write jsonl."
            )
        return [x for x in self.pipeline.layers if self.pipeline.fields or x.kind != FIELD]

    def tagged(self, annotations: Annotations) -> tuple[Batch, Extras]:
        """The words with the main layer as their labels, and the other layers as extras."""
        if not (layers := self.columns()):
            return annotations.batch.with_labels(None, None), []
        main, *others = layers
        extras = named_labels(annotations, others, ["tokens", "tags", "predicted"])
        label_name = main.name if main.kind == FIELD else self.pipeline.main.schema.label_name
        batch = annotations.batch.with_labels(annotations[main].labels, label_name)
        return batch, [*extras.items(), *self.extras(annotations)]

    def write_ranked(
        self, annotations: Annotations, count: int, source: tuple[Format, Parsed] | None
    ) -> bytes:
        parts = []
        for found in ranked_labellings(self.pipeline, annotations, count, self.format):
            extras = confidence_extras(found.confidence)
            parts.append(self.format.write(found.batch, extras, Strings(found.heads)))
        return b"".join(parts)


class ConllWriter(FormatWriter):
    format = Conll


class TokensWriter(FormatWriter):
    format = SpacedWords


class TextWriter(FormatWriter):
    format = Text


class SlashWriter(FormatWriter):
    format = Slash

    @classmethod
    def needs_all_models(cls, is_raw: bool) -> bool:
        return False

    def shortcut(self, reader: Format, data: bytes) -> tuple[bytes, int] | None:
        if type(reader) is not SpacedWords or not (path := self.pipeline.block_tagging):
            return None
        return tagged_lines(data, self.pipeline.main.schema.labels, path.label_spans)


class BracketsWriter(FormatWriter):
    """It shows one layer of spans: the entities, or else the first that the pipeline has."""

    format: ClassVar[type[Format]] = Brackets
    purpose: ClassVar[str] = "put in brackets"

    @classmethod
    def needs_all_models(cls, is_raw: bool) -> bool:
        return True

    @classmethod
    def layers(cls, pipeline: PipelineModel, is_raw: bool) -> Sequence[Layer]:
        spans = [layer for layer in pipeline.layers if layer.kind == SPANS]
        if is_raw and not spans:
            raise FasttagError(f"this model finds no entities to {cls.purpose}")
        return spans[:1] or [pipeline.main_layer]
