"""What every output format provides."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, ClassVar, TypeAlias

import numpy as np

from fasttag.corpus import Column, Strings, Vocabulary
from fasttag.errors import FasttagError
from fasttag.files.reading import Block
from fasttag.files.workbook import Workbook
from fasttag.formats.base import CONFIDENCE, Extras, Format, Parsed
from fasttag.formats.table import Table
from fasttag.helpers import Array
from fasttag.pipeline.annotations import ENTITIES, Annotations, Layer
from fasttag.pipeline.model import PipelineModel
from fasttag.pipeline.stages.tagging import TaggerStage
from fasttag.pipeline.writers.records import Records
from fasttag.pipeline.writers.values import Units, Values, values_of
from fasttag.tokenizing.native import slices_of

STEPS = 10_000  # of a probability, as it is written


@dataclass
class Written:
    """What the output holds so far."""

    sentences: int = 0
    header: bytes | None = None


# Threads make the parts in any order. One that depends on those before it is a function of Written.
Part: TypeAlias = Any


@dataclass(frozen=True)
class Writer(ABC):
    """An instance writes the results for one input file. Several threads may use it at once."""

    needs_offsets: ClassVar[bool] = False  # also of text that is tokenised already
    keeps_table_rows: ClassVar[bool] = False
    needs_columns: ClassVar[bool] = False  # whether it must know all the records' keys beforehand
    needs_types: ClassVar[bool] = False  # and their Arrow types
    is_one_package: ClassVar[bool] = False  # whether `packaged` makes more than a run of parts

    pipeline: PipelineModel
    delimiter: str | None = None  # for a table's rows, if the output's name calls for one

    @classmethod
    def needs_all_models(cls, is_raw: bool) -> bool:
        """If not, the first tagger is enough."""
        return is_raw

    @classmethod
    def layers(cls, pipeline: PipelineModel, is_raw: bool) -> Sequence[Layer]:
        """Those that it needs. They come back as the annotations' `layers`."""
        return pipeline.layers if cls.needs_all_models(is_raw) else [pipeline.main_layer]

    @abstractmethod
    def write(self, annotations: Annotations) -> Part: ...

    def write_records(self, records: Records, annotations: Annotations) -> Part:
        """The records with their results, if this format can hold them."""
        return self.write(annotations)

    def rewrite(self, reader: Format, parsed: Parsed, annotations: Annotations) -> Part:
        """A tokenised file with its results and all that it held, if it is in this format."""
        return self.write(annotations)

    def write_ranked(
        self, annotations: Annotations, count: int, source: tuple[Format, Parsed] | None
    ) -> bytes:
        """Each sentence's best labellings. `source` is the block of a tokenised file."""
        name = type(self).__name__.removesuffix("Writer")
        raise FasttagError(f"{name} has no place for ranks. Write conll or jsonl.")

    def shortcut(self, reader: Format, data: bytes) -> tuple[bytes, int] | None:
        """A quicker way from a tokenised file's bytes to the output and its count of tokens."""
        return None

    def preamble(self, reader: Format, head: Block) -> bytes:
        """What tells a spreadsheet how to read this input, and so must start an output file too."""
        return b""

    def table_header(self, table: Table, file_name: str) -> list[Part]:
        return []

    @classmethod
    def packaged(cls, parts: Iterator[Any], workbooks: list[Workbook]) -> Iterator[bytes]:
        """The whole output. `workbooks` are those among the input files."""
        return parts

    def extras(self, annotations: Annotations) -> Extras:
        return confidence_extras(self.confidence(annotations))

    def confidence(self, annotations: Annotations) -> Array | None:
        stages = self.pipeline.stages.values()
        is_wanted = any(isinstance(x, TaggerStage) and x.confidence for x in stages)
        return annotations[self.pipeline.main_layer].confidence if is_wanted else None

    def field_values(self, annotations: Annotations, units: Units) -> dict[str, Values]:
        """Of the fields that the user has named."""
        values = {x.name: values_of(annotations, x, units) for x in self.pipeline.fields}
        if (confidence := self.confidence(annotations)) is not None:
            values[CONFIDENCE] = Values.plain(confidence, units)
        return values

    @property
    def record_keys(self) -> Vocabulary:
        """The keys of a JSON record that bear on those under which its results go."""
        return Vocabulary()


def in_order(parts: Iterator[Part]) -> Iterator[Any]:
    written = Written()
    return (part(written) if callable(part) else part for part in parts)


@cache
def _probability_texts() -> Vocabulary:
    return Vocabulary(f"{step / STEPS:.4f}" for step in range(STEPS + 1))


def confidence_extras(probabilities: Array | None) -> Extras:
    if probabilities is None:
        return []
    steps = np.rint(probabilities * STEPS).astype(np.int32)
    return [(CONFIDENCE, Column(steps, _probability_texts()))]


def named(layers: Sequence[Layer], taken: Collection[str]) -> dict[str, Layer]:
    """By their names in an output. One whose name is taken is called predicted_NAME."""
    found: dict[str, Layer] = {}
    for layer in layers:
        name = layer.name
        is_of_entities = name == ENTITIES.name and layer != ENTITIES and ENTITIES in layers
        name = f"predicted_{name}" if is_of_entities else name
        while name in taken or name in found or name == CONFIDENCE:
            name = f"predicted_{name}"
        found[name] = layer
    return found


def named_labels(
    annotations: Annotations, layers: Sequence[Layer], taken: Collection[str]
) -> dict[str, Column]:
    return {name: annotations[layer].labels for name, layer in named(layers, taken).items()}


def sentence_texts(annotations: Annotations) -> Strings:
    tokens, offsets = annotations.tokens, annotations.batch.offsets
    starts, ends = tokens.starts[offsets[:-1]], tokens.ends[offsets[1:] - 1]
    return slices_of(annotations.raw, starts, ends)
