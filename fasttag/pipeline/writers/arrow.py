"""Annotations as Arrow tables of lists, and those as a Parquet file. It needs pyarrow.

Their strings are dictionaries of the distinct ones, which Parquet writes several times faster.
`decoded` gives the types that users get.
"""

import base64
import io
from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np

from fasttag.corpus import Column
from fasttag.corpus.arrow import array_of, lists_of, pa
from fasttag.errors import FormatError
from fasttag.formats.base import Extras
from fasttag.helpers import Array, Mask, Offsets
from fasttag.helpers.extras import optional
from fasttag.pipeline.annotations import Annotations
from fasttag.pipeline.writers.base import named_labels, sentence_texts
from fasttag.pipeline.writers.values import OBJECT, PAIR, Units, Values

_ADDED = {b"fasttag": b""}  # marks a field as one of results, as against the records' own
_VALUES_PER_WRITE = 1 << 14


def _results(columns: dict[str, Any]) -> Any:
    schema = pa.schema(pa.field(name, x.type, metadata=_ADDED) for name, x in columns.items())
    return pa.Table.from_arrays(list(columns.values()), schema=schema)


def _decoded_field(field: Any) -> Any:
    if field.metadata != _ADDED:
        return field
    is_encoded = pa.types.is_dictionary(field.type.value_type)
    return pa.field(field.name, pa.list_(pa.string()) if is_encoded else field.type)


def _decoded_schema(schema: Any) -> Any:
    return pa.schema(map(_decoded_field, schema), schema.metadata)


def decoded(table: Any) -> Any:
    return table.cast(_decoded_schema(table.schema))


def _table(
    columns: dict[str, Column | Array], extras: Extras, offsets: Offsets, nulls: Mask | None
) -> Any:
    columns |= {name: np.array(list(values), float)[ids] for name, (ids, values) in extras}
    arrays = {name: array_of(x, as_dictionary=True) for name, x in columns.items()}
    return _results({name: lists_of(x, offsets, nulls) for name, x in arrays.items()})


def _lists(values: Values, nulls: Mask | None) -> Any:
    members: list[Any] = list(values.members.values())
    if values.shape == OBJECT:
        items = pa.StructArray.from_arrays(list(map(array_of, members)), list(values.members))
    elif values.shape == PAIR:
        items = lists_of(np.stack(members, axis=1).ravel(), 2 * np.arange(len(members[0]) + 1))
    else:
        items = array_of(members[0], as_dictionary=True)
    return lists_of(items, values.offsets, nulls)


def table_of_values(values: dict[str, Values], nulls: Mask | None = None) -> Any:
    return _results({name: _lists(each, nulls) for name, each in values.items()})


def table_of_texts(annotations: Annotations, extras: Extras = (), nulls: Mask | None = None) -> Any:
    """A row for each text, from whose start `starts` and `ends` count characters."""
    units = Units.texts(annotations)
    starts, ends = annotations.token_edges(*units)
    columns: dict[str, Column | Array]
    columns = {"tokens": annotations.batch.words, "starts": starts, "ends": ends}
    columns |= named_labels(annotations, annotations.layers, columns)
    return _table(columns, extras, units.offsets, nulls)


def table_of_sentences(annotations: Annotations, extras: Extras, nulls: Mask | None = None) -> Any:
    """A row for each sentence. Given tokens get their first layer as `tags`."""
    columns: dict[str, Column | Array] = {"tokens": annotations.batch.words}
    layers = list(annotations.layers)
    if not annotations.has_text:
        columns["tags"] = annotations[layers.pop(0)].labels
    columns |= named_labels(annotations, layers, columns)
    return _table(columns, extras, annotations.batch.offsets, nulls)


def sentence_heads(annotations: Annotations) -> Any:
    """Each sentence's text and its start in the file, as in JSON; or else its given tokens."""
    if not annotations.has_text:
        return pa.table({"tokens": lists_of(annotations.batch.words, annotations.batch.offsets)})
    starts = Units.sentences(annotations).origins + annotations.characters_before
    return pa.table(
        {"text": array_of(Column.of_each(sentence_texts(annotations))), "start": array_of(starts)}
    )


def extended(table: Any, added: Any) -> Any:
    """A name that the table has already is added as predicted_NAME."""
    for field, column in zip(added.schema, added.columns, strict=True):
        while field.name in table.column_names:
            field = field.with_name(f"predicted_{field.name}")
        table = table.append_column(field, column)
    return table


def with_own_columns(table: Any, own: Any, owners: Array) -> Any:
    """Each row gets the columns of its record. One whose name is taken is called original_NAME."""
    for name, column in zip(own.column_names, own.take(owners).columns, strict=True):
        table = table.append_column(
            f"original_{name}" if name in table.column_names else name, column
        )
    return table


class Sink(io.RawIOBase):
    """Holds only what was written since `take`."""

    def __init__(self) -> None:
        self._parts: list[bytes] = []

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self._parts.append(bytes(data))
        return len(self._parts[-1])

    def take(self) -> bytes:
        parts, self._parts = self._parts, []
        return b"".join(parts)


def _storage_options(parquet: Any, schema: Any) -> dict[str, Any]:
    """Nobody filters on the least and greatest of a list, and offsets rise in small steps."""
    empty = io.BytesIO()
    parquet.ParquetWriter(empty, schema).close()
    leaves = parquet.read_metadata(empty).schema
    added = tuple(f"{field.name}.list." for field in schema if field.metadata == _ADDED)
    rising = [x.path for x in leaves if x.path.startswith(added) and x.physical_type == "INT64"]
    return {
        "write_statistics": [x.path for x in leaves if not x.path.startswith(added)],
        "use_dictionary": [x.path for x in leaves if x.path not in rising],
        "column_encoding": dict.fromkeys(rising, "DELTA_BINARY_PACKED"),
        "write_batch_size": _VALUES_PER_WRITE,
    }


def parquet_file(tables: Iterator[Any]) -> Iterator[bytes]:
    parquet = optional("pyarrow.parquet", "Parquet")
    first = next(tables, pa.Table.from_arrays([]))
    options = _storage_options(parquet, first.schema)
    with parquet.ParquetWriter(
        sink := Sink(), first.schema, store_schema=False, **options
    ) as writer:
        for table in chain([first], tables):
            if not table.schema.equals(first.schema):
                raise FormatError("the files differ in their columns. Tag them one at a time.")
            writer.write_table(table)
            yield sink.take()
        # Arrow's readers take the types from here.
        schema = _decoded_schema(first.schema)
        stored = {b"ARROW:schema": base64.b64encode(schema.serialize())}
        writer.add_key_value_metadata((schema.metadata or {}) | stored)
    yield sink.take()
