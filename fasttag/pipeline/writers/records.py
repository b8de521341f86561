"""The records of the input, which an output gives back with their results."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from fasttag.corpus import Strings, Vocabulary
from fasttag.errors import FormatError
from fasttag.files.reading import Block
from fasttag.formats.jsonl import JsonLines
from fasttag.formats.native import scan_json
from fasttag.formats.records import Record, json_line
from fasttag.formats.table import Table, TableRows
from fasttag.helpers import Array, Mask, cached_property
from fasttag.helpers.extras import optional
from fasttag.pipeline.annotations import Annotations
from fasttag.tokenizing.raw import Texts

_HALF_OF_A_PAIR = re.compile("[\ud800-\udfff]")


def as_cell(value: Any) -> str:
    """A list, say, stands as JSON."""
    if value is None or isinstance(value, str):
        return value or ""
    return json.dumps(value, ensure_ascii=False)


def as_unicode(values: Any) -> Any:
    """JSON can hold half an emoji, but UTF-8 cannot."""
    text, count = _HALF_OF_A_PAIR.subn("\ufffd", json.dumps(values, ensure_ascii=False))
    return json.loads(text) if count else values


class Records:
    """This class stands for none, as in a file of raw text. A subclass has at least `objects`."""

    texts: Texts
    text_key: str | None = None
    nulls: Mask | None = None  # the records that have no text at all
    # Whether these formats give them back one for one, also if no fields are named.
    stay_in_json = stay_in_arrow = False

    def __init__(self, columns: Mapping[str, Any]) -> None:
        self.columns = columns  # each key's Arrow type, or None for one that is written as text

    def __bool__(self) -> bool:
        return type(self) is not Records

    @property
    def objects(self) -> list[dict[str, Any]]:
        return [{}]  # a block of raw text is one text

    def records(self) -> list[Record]:
        return [Record(json_line(fields), 0, fields) for fields in self.objects]

    def json_heads(self, keys: Vocabulary) -> tuple[Strings, Array]:
        """Each as a JSON object that is open for more, and a bit for each of the keys that it has."""
        records, bits = self.records(), {key: 1 << k for k, key in enumerate(keys)}
        masks = [sum(bits.get(key, 0) for key in record.fields) for record in records]
        return Strings(record.head for record in records), np.array(masks, object)

    def owners(self, annotations: Annotations, tokens: Array) -> Array:
        """Each token's record."""
        offsets = annotations.text_offsets() if self else np.zeros(1, np.int64)
        return np.searchsorted(offsets, tokens, "right") - 1

    def cells(self, name: str) -> list[str]:
        return as_unicode([as_cell(fields.get(name)) for fields in self.objects])

    def arrow(self) -> Any:
        pa = optional("pyarrow", "Parquet")
        arrays = {}
        for name, kind in self.columns.items():
            values = [fields.get(name) for fields in self.objects]
            values = values if kind else [x if x is None else as_cell(x) for x in values]
            try:
                arrays[name] = pa.array(as_unicode(values), kind or pa.string())
            except (pa.ArrowException, OverflowError) as error:
                raise FormatError(f"the values under {name!r} change their type: {error}") from None
        return pa.table(arrays)


class JsonRecords(Records):
    stay_in_json = True

    def __init__(
        self,
        reader: JsonLines,
        block: Block,
        columns: Mapping[str, Any],
        keys: Vocabulary,
        parsed: list[Record] | None = None,
    ) -> None:
        """`keys` are those that `json_heads` will be asked about."""
        super().__init__(columns)
        self.text_key = reader.text_key
        self._reader, self._block, self._parsed = reader, block, parsed
        self._scanned = None
        if reader.has_texts and "." not in reader.text_key:
            self._scanned = scan_json(block.data, reader.text_key.encode(), keys)
        if self._scanned:
            self.texts = self._scanned[2]
        elif reader.has_texts:
            self.texts = [reader.text_of(fields) for fields in self.objects]

    @cached_property
    def _records(self) -> list[Record]:
        return self._parsed or self._reader.records(self._block)

    @cached_property
    def objects(self) -> list[dict[str, Any]]:
        return [record.fields for record in self._records]

    def records(self) -> list[Record]:
        return self._records

    def json_heads(self, keys: Vocabulary) -> tuple[Strings, Array]:
        return self._scanned[:2] if self._scanned else super().json_heads(keys)


class TableRecords(Records):
    stay_in_json = stay_in_arrow = True

    def __init__(self, table: Table, rows: TableRows) -> None:
        super().__init__(dict.fromkeys(table.names))
        self.table, self.rows = table, rows
        self.texts = table.texts(rows)

    @cached_property
    def objects(self) -> list[dict[str, Any]]:
        return self.table.records(self.rows)
