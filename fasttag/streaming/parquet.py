"""Tags files where the input or the output is Parquet."""

import io
import json
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from fasttag.corpus import Batch
from fasttag.corpus.arrow import from_lists, holds_texts, lists_of, missing, pa, slices, texts_of
from fasttag.corpus.formats import writer_named
from fasttag.corpus.formats.base import Extras
from fasttag.corpus.formats.detect import is_parquet
from fasttag.corpus.formats.table import Rows, Table
from fasttag.corpus.formats.text_column import text_column
from fasttag.errors import FasttagError, FormatError
from fasttag.files.reading import FilePath
from fasttag.helpers import Mask, Offsets, limits, ordered_map, thread_count
from fasttag.helpers.extras import optional
from fasttag.streaming.jobs import PACKAGED, Job
from fasttag.streaming.labelling import Labeller
from fasttag.streaming.outputs import written_out
from fasttag.streaming.placeholders import with_placeholders
from fasttag.streaming.tagging import FileTagger
from fasttag.text.table import table_of, token_offsets

parquet = optional("pyarrow.parquet", "Parquet")
_USUAL_COLUMNS = ["tokens", "words", "text"]
_ROWS_TO_JUDGE = 2000
_ROWS_PER_READ, _PART_SIZE = 1 << 13, 1 << 19
_DOCUMENT_SIZE = limits.DOCUMENT_BYTES // 2  # a token and its separator take at least 2 bytes


class _Sink(io.RawIOBase):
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


def _extended(table: Any, more: Any) -> Any:
    """A name that the table has already is added as predicted_NAME."""
    for name, column in zip(more.column_names, more.columns, strict=True):
        while name in table.column_names:
            name = f"predicted_{name}"
        table = table.append_column(name, column)
    return table


def _with_extras(table: Any, extras: Extras, offsets: Offsets, nulls: Mask | None) -> Any:
    for name, (ids, values) in extras:
        numbers = np.array(list(values), float)[ids]
        table = table.append_column(name, lists_of(numbers, offsets, nulls))
    return table


def _tag_table(labeller: Labeller, batch: Batch, nulls: Mask | None) -> Any:
    tagged, extras = labeller.tag(batch)
    table = pa.table({"tags": lists_of(tagged.gold(), batch.offsets, nulls)})
    return _with_extras(table, extras, batch.offsets, nulls)


@dataclass(frozen=True)
class _ParquetJob(Job):
    """Gives Arrow tables, a sentence a row."""

    def texts(self, texts: list[str], characters_before: int = 0) -> Any:
        found, extras = self.labeller.annotate(texts)
        layers = {"tokens": found.batch.words, **found.layers}
        layers |= {"entities": found.entity_labels} if found.entity_labels else {}
        offsets = found.batch.offsets
        table = pa.table({name: lists_of(layer, offsets) for name, layer in layers.items()})
        return _with_extras(table, extras, offsets, None)

    def tokens(self, batch: Batch) -> Any:
        words = pa.table({"tokens": lists_of(batch.words, batch.offsets)})
        return _extended(words, _tag_table(self.labeller, batch, None))

    def rows(self, table: Table, rows: Rows) -> Any:
        """A table's rows keep their columns, as strings."""
        return self.arrow_texts(pa.Table.from_pylist(table.records(rows)), table.texts(rows), None)

    def arrow_texts(self, table: Any, texts: list[str], nulls: Mask | None) -> Any:
        found, extras = self.labeller.annotate(texts)
        added = _with_extras(table_of(found, nulls), extras, token_offsets(found), nulls)
        return _extended(table, added)


def _parquet_file(tables: Iterator[Any]) -> Iterator[bytes]:
    first = next(tables, pa.table({}).replace_schema_metadata())
    with parquet.ParquetWriter(sink := _Sink(), first.schema) as writer:
        for table in chain([first], tables):
            if not table.schema.equals(first.schema):
                raise FormatError("the files differ in their columns. Tag them one at a time.")
            writer.write_table(table)
            yield sink.take()
    yield sink.take()


@dataclass(frozen=True, kw_only=True)
class ParquetTagger(FileTagger):
    """From Parquet to Parquet, the rows keep all their columns. So do texts that become JSON."""

    def output(self, paths: Iterable[FilePath]) -> Iterator[bytes]:
        to = self.to or "parquet"
        if to == "parquet" and self.nbest:
            raise FasttagError("Parquet has no place for ranks. Write conll or jsonl.")
        parts = (part for path in paths for part in self._parts_of(path))
        if self.placeholder_heads:
            return with_placeholders(written_out(parts))
        return (
            _parquet_file(parts)
            if to == "parquet"
            else writer_named(to).packaged(written_out(parts))
        )

    def _job(self, sample: str, name: str, is_raw: bool, to: str, is_table: bool = False) -> Job:
        job = super()._job(sample, name, is_raw, to, is_table)
        return _ParquetJob(**vars(job)) if to == "parquet" else job

    def _parts_of(self, path: FilePath) -> Iterator[Any]:
        if not is_parquet(path):
            yield from self._parts(self._opened(path))
            return
        name = os.fspath(path)
        try:
            with open(path, "rb") as file:
                yield from self._rows(parquet.ParquetFile(file), name)
        except (pa.ArrowException, FasttagError, TypeError) as error:
            raise FormatError(f"{name}: {str(error).removeprefix(f'{name}: ')}") from None

    def _column(self, file: Any, name: str) -> str:
        schema, named = file.schema_arrow, self.request.words
        if usual := [x for x in ([named] if named else _USUAL_COLUMNS) if x in schema.names]:
            return usual[0]
        texts = [field.name for field in schema if holds_texts(field.type)]
        if named or not texts:
            wanted = named or " or ".join(_USUAL_COLUMNS)
            raise FormatError(
                f"found no column {wanted}. Name one with --column: {', '.join(schema.names)}"
            )
        return text_column(
            {x: texts_of(next(_tables(file, x))[1][:_ROWS_TO_JUDGE]) for x in texts}, name
        )

    def _rows(self, file: Any, name: str) -> Iterator[Any]:
        column = self._column(file, name)
        is_raw = holds_texts(file.schema_arrow.field(column).type)
        if self.request.tell:
            self.request.tell(
                f"{name}: reading it as Parquet, with {'texts' if is_raw else 'words'} in column {column!r}"
            )
        sample = next(_tables(file, column))[1]
        sample = sample if is_raw else sample.flatten()
        to = self.to or "parquet"
        job = self._job(
            " ".join(texts_of(sample[:_ROWS_TO_JUDGE]))[:20_000], name, is_raw, PACKAGED.get(to, to)
        )

        def work(part: tuple[Any, Any, int]) -> Any:
            table, array, before = part
            if isinstance(job, _ParquetJob) and is_raw:
                return job.arrow_texts(table, texts_of(array), missing(array))
            if isinstance(job, _ParquetJob):
                return _extended(
                    table, _tag_table(job.labeller, from_lists(array, before), missing(array))
                )
            if is_raw and job.keeps_records and table.num_columns > 1:
                texts = texts_of(array)
                return job.objects(_json_rows(table, texts), texts)
            return job.texts(texts_of(array)) if is_raw else job.tokens(from_lists(array, before))

        is_one_document = job.labeller.pipeline.reads_documents and not is_raw
        parts = _tables(file, column, *((_DOCUMENT_SIZE,) * 2 if is_one_document else ()))
        return ordered_map(work, parts, thread_count(self.threads))


def _json_rows(table: Any, texts: list[str]) -> list[dict[str, Any]]:
    """With `text` and `start`, as in all JSON from raw text. A date, say, becomes a string."""
    rows = json.loads(json.dumps(table.to_pylist(), default=str), parse_constant=lambda _: None)
    for row, text in zip(rows, texts, strict=True):
        row.setdefault("text", text)
        row.setdefault("start", 0)
    return rows


def _tables(
    file: Any, column: str, rows: int = _ROWS_PER_READ, size: int = _PART_SIZE
) -> Iterator[tuple[Any, Any, int]]:
    """At least one run of rows: as a table, as the column's array, and with the rows before it."""
    tables = (pa.table(batch) for batch in file.iter_batches(rows, use_threads=False))
    done = 0
    for table in tables if file.metadata.num_rows else [file.schema_arrow.empty_table()]:
        for array, first in slices(table[column], size):
            yield table.slice(first, len(array)), array, done + first
        done += len(table)
