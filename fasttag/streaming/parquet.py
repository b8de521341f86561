"""Tags files where the input or the output is Parquet."""

import io
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from fasttag.corpus import Batch
from fasttag.corpus.arrow import from_lists, holds_texts, lists_of, missing, pa, slices, texts_of
from fasttag.corpus.formats.base import Extras
from fasttag.corpus.formats.detect import is_parquet
from fasttag.errors import FasttagError, FormatError
from fasttag.files.reading import Block, FilePath
from fasttag.helpers import Mask, Offsets, limits, ordered_map, thread_count
from fasttag.helpers.extras import optional
from fasttag.streaming.labelling import Labeller
from fasttag.streaming.tagging import FileTagger
from fasttag.text.table import table_of, token_offsets

parquet = optional("pyarrow.parquet", "Parquet")
_USUAL_COLUMNS = ["tokens", "words", "text"]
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


@dataclass(frozen=True, kw_only=True)
class ParquetTagger(FileTagger):
    """From Parquet to Parquet, the rows keep all their columns."""

    column: str | None = None

    def output(self, paths: Iterable[FilePath]) -> Iterator[bytes]:
        if self.to == "parquet" and self.nbest:
            raise FasttagError("Parquet has no place for ranks. Write conll or jsonl.")
        return super().output(paths)

    def _written_out(self, parts: Iterator[Any]) -> Iterator[bytes]:
        if self.to != "parquet":
            yield from super()._written_out(parts)
            return
        first = next(parts, pa.table({}).replace_schema_metadata())
        with parquet.ParquetWriter(sink := _Sink(), first.schema) as writer:
            for table in chain([first], parts):
                if not table.schema.equals(first.schema):
                    raise FormatError("the files differ in their columns. Tag them one at a time.")
                writer.write_table(table)
                yield sink.take()
        yield sink.take()

    def _texts(self, labeller: Labeller, to: str, texts: list[str], start: int = 0) -> Any:
        if to != "parquet":
            return super()._texts(labeller, to, texts, start)
        found, extras = labeller.annotate(texts)
        layers = {"tokens": found.batch.words, **found.tags}
        layers |= {"entities": found.entity_labels} if found.entity_labels else {}
        offsets = found.batch.offsets
        table = pa.table({name: lists_of(layer, offsets) for name, layer in layers.items()})
        return _with_extras(table, extras, offsets, None)

    def _tokens(self, labeller: Labeller, to: str, batch: Batch) -> Any:
        if to != "parquet":
            return super()._tokens(labeller, to, batch)
        words = pa.table({"tokens": lists_of(batch.words, batch.offsets)})
        return _extended(words, _tag_table(labeller, batch, None))

    def _parts(self, path: FilePath) -> Iterator[Any]:
        if not is_parquet(path):
            yield from super()._parts(path)
            return
        try:
            with open(path, "rb") as file:
                yield from self._rows(parquet.ParquetFile(file), os.fspath(path))
        except (pa.ArrowException, FasttagError, TypeError) as error:
            raise FormatError(f"{os.fspath(path)}: {error}") from None

    def _rows(self, file: Any, name: str) -> Iterator[Any]:
        schema, to = file.schema_arrow, self.to or "parquet"
        wanted = [self.column] if self.column else _USUAL_COLUMNS
        if not (column := next((x for x in wanted if x in schema.names), None)):
            raise FormatError(
                f"found no column {' or '.join(wanted)}. Name one with --column: {', '.join(schema.names)}"
            )
        is_raw = holds_texts(schema.field(column).type)
        sample = next(_tables(file, column))[1]
        sample = sample if is_raw else sample.flatten()
        head = Block("".join(f"{x}\n" for x in texts_of(sample[:2000]) or [""]).encode(), name, 1)
        labeller = self._labeller(head, is_raw, to)

        def work(job: tuple[Any, Any, int]) -> Any:
            table, array, before = job
            if to != "parquet" and is_raw:
                return self._texts(labeller, to, texts_of(array))
            if to != "parquet":
                return self._tokens(labeller, to, from_lists(array, before))
            nulls = missing(array)
            if not is_raw:
                return _extended(table, _tag_table(labeller, from_lists(array, before), nulls))
            found, extras = labeller.annotate(texts_of(array))
            added = _with_extras(table_of(found, nulls), extras, token_offsets(found), nulls)
            return _extended(table, added)

        is_one_document = labeller.pipeline.reads_documents and not is_raw
        jobs = _tables(file, column, *((_DOCUMENT_SIZE,) * 2 if is_one_document else ()))
        return ordered_map(work, jobs, thread_count(self.threads))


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
