"""JSON: an object for each record of the input, or else for each sentence."""

from collections.abc import Iterator
from functools import cache
from typing import Any, ClassVar

import numpy as np

from fasttag.corpus import Column, Strings, Vocabulary
from fasttag.errors import FasttagError
from fasttag.files.workbook import Workbook
from fasttag.formats.base import CONFIDENCE, Format
from fasttag.formats.containers import Json
from fasttag.formats.doccano import Doccano, doccano_spans
from fasttag.formats.jsonl import JsonLines
from fasttag.formats.native import Rows, json_strings
from fasttag.formats.records import LABEL_KEYS, Record, json_line, key_for
from fasttag.formats.rendering import Field, Section, each_of
from fasttag.helpers import Array, Offsets, cached_property
from fasttag.pipeline.annotations import OFFSETS, SPANS, TOKENS, Annotations
from fasttag.pipeline.writers.base import STEPS, Part, named, named_labels, sentence_texts
from fasttag.pipeline.writers.plain import BracketsWriter, FormatWriter
from fasttag.pipeline.writers.records import Records
from fasttag.pipeline.writers.values import PAIR, PLAIN, Units, Values, values_of
from fasttag.tokenizing.raw import Texts


@cache
def _probabilities(prefix: str) -> Strings:
    """By their steps. The last is for a missing one."""
    return Strings([*(f"{prefix}{step / STEPS}" for step in range(STEPS + 1)), ""])


def _field(prefix: str, values: Column | Array) -> Field:
    if isinstance(values, Column):
        return prefix.encode(), values.ids, json_strings(values.vocabulary)
    if values.dtype.kind != "f":
        return prefix.encode(), values.astype(np.int64, copy=False), None
    steps = np.nan_to_num(np.rint(values * STEPS), nan=STEPS + 1)
    return b"", steps.astype(np.int32), _probabilities(prefix)


def json_items(values: Values) -> Section:
    """What stands between the brackets of each row's list."""
    if values.shape == PLAIN:
        prefixes, closing = [""], b""
    elif values.shape == PAIR:
        prefixes, closing = ["[", ", "], b"]"
    else:
        prefixes = [f'{", " if k else "{"}"{name}": ' for k, name in enumerate(values.members)]
        closing = b"}"
    fields = list(map(_field, prefixes, values.members.values()))
    return Section(b"", fields + [(closing, None, None)] * bool(closing), values.offsets, b", ")


def _objects(
    head: list[Field], lists: dict[str, Values], keys: list[Column] | None = None
) -> bytes:
    """A line for each row. `keys` has each list's key in each row, if that is not just its name."""
    sections = [Section(b"", head)]
    for k, (name, values) in enumerate(lists.items()):
        count = len(values.offsets) - 1
        ids, names = keys[k] if keys else (np.zeros(count, np.int32), Strings([name]))
        key: list[Field] = [(b"], " if k else b"", ids, json_strings(names)), (b": [", None, None)]
        sections += [Section(b"", key), json_items(values)]
    return Rows(count, [*sections, Section(b"]}\n")]).to_bytes()


class JsonLinesWriter(FormatWriter):
    format = JsonLines
    needs_offsets = True

    @cached_property
    def record_keys(self) -> Vocabulary:
        names = [x.name for x in [OFFSETS, TOKENS, *self.pipeline.fields, *self.pipeline.layers]]
        names += [CONFIDENCE, *(f"predicted_{name}" for name in [*names, CONFIDENCE])]
        return Vocabulary(dict.fromkeys([*names, *LABEL_KEYS]))

    def _lists(self, annotations: Annotations, units: Units) -> dict[str, Values]:
        if self.pipeline.fields:
            return self.field_values(annotations, units)
        main = self.pipeline.main_layer
        lists = {
            x.name: values_of(annotations, x, units)
            for x in (OFFSETS, TOKENS)
            if annotations.has_text
        }
        lists["tags"] = Values.plain(annotations[main].labels, units)
        spans: dict[str, Values] = {}
        if annotations.has_text:
            for name, layer in named(
                annotations.layers, ["text", "start", "offsets", "tokens"]
            ).items():
                (spans if layer.kind == SPANS else lists)[name] = values_of(
                    annotations, layer, units
                )
        else:
            others = named_labels(annotations, self.columns()[1:], ["tokens", "tags", "predicted"])
            lists |= {name: Values.plain(labels, units) for name, labels in others.items()}
        if (confidence := self.confidence(annotations)) is not None:
            lists[CONFIDENCE] = Values.plain(confidence, units)
        return lists | spans

    def write(self, annotations: Annotations) -> Part:
        """A sentence's `start` counts from that of the file, and all else from its own."""
        if len(annotations.batch.columns) > 1:
            return super().write(annotations)
        units = Units.sentences(annotations)
        lists = self._lists(annotations, units)
        if not annotations.has_text:
            return _objects(
                [(b"{", None, None)], {"tokens": values_of(annotations, TOKENS, units)} | lists
            )
        text = each_of(json_strings(sentence_texts(annotations)), b'{"text": ')
        start = b', "start": ', units.origins + annotations.characters_before, None
        return _objects([text, start, (b", ", None, None)], lists)

    def write_records(self, records: Records, annotations: Annotations) -> Part:
        if not (records.stay_in_json or (records and self.pipeline.fields)):
            return self.write(annotations)
        lists = self._lists(annotations, Units.texts(annotations))
        heads, masks = records.json_heads(self.record_keys)
        # Records mostly have the same keys, so the names are settled once for each set of those.
        masks, ids = np.unique(masks, return_inverse=True)
        taken = [{x for k, x in enumerate(self.record_keys) if mask >> k & 1} for mask in masks]
        if any(key.startswith("predicted") for keys in taken for key in keys):
            # Any number of earlier results may be there.
            taken = [set(fields) for fields in records.objects]
            ids = np.arange(len(taken))
        names = [[key_for(name, keys) for name in lists] for keys in taken]
        keys = [Column.from_strings(Strings(x[k] for x in names), ids) for k in range(len(lists))]
        return _objects([each_of(heads)], lists, keys)


class JsonWriter(JsonLinesWriter):
    is_one_package = True

    @classmethod
    def packaged(cls, parts: Iterator[Any], workbooks: list[Workbook]) -> Iterator[bytes]:
        return Json.packaged(parts)


def _for_doccano(record: Record, added: dict[str, Any]) -> bytes:
    """doccano keeps any other key as metadata, but needs the added ones for itself."""
    is_in_the_way = {key for key in added if record.fields.get(key, added[key]) != added[key]}
    others = {
        f"original_{key}" if key in is_in_the_way else key: x for key, x in record.fields.items()
    }
    return json_line(others | added)


class DoccanoWriter(BracketsWriter):
    format: ClassVar[type[Format]] = Doccano
    purpose = "give to doccano"

    def _objects(
        self, annotations: Annotations, texts: Texts, origins: Offsets
    ) -> list[dict[str, Any]]:
        if extras := self.tagged(annotations)[1]:
            raise FasttagError(f"doccano has no place for {extras[0][0]}. Write jsonl instead.")
        spans = annotations.spans(self.columns()[0])
        labels = doccano_spans(annotations.raw.text, origins, *annotations.tokens[:2], spans)
        return [{"text": text, "label": label} for text, label in zip(texts, labels, strict=True)]

    def write(self, annotations: Annotations) -> Part:
        if not annotations.has_text:
            return super().write(annotations)
        origins = annotations.tokens.starts[annotations.batch.offsets[:-1]]
        objects = self._objects(annotations, sentence_texts(annotations), origins)
        return b"".join(map(json_line, objects))

    def write_records(self, records: Records, annotations: Annotations) -> Part:
        if not (records.stay_in_json and annotations.has_text):
            return self.write(annotations)
        added = self._objects(annotations, annotations.raw.texts, annotations.raw.offsets[:-1])
        return b"".join(map(_for_doccano, records.records(), added))
