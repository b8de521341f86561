"""Tags files where the input or the output is Parquet."""

import io
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from fasttag.corpus.arrow import corpus_of, holds_texts, lists_of, missing, pa, slices, texts_of
from fasttag.corpus.corpus import Corpus
from fasttag.corpus.formats.base import Extras
from fasttag.corpus.formats.detect import is_parquet
from fasttag.errors import FasttagError, FormatError
from fasttag.files.reading import Block, FilePath
from fasttag.helpers.arrays import Mask, Offsets
from fasttag.helpers.extras import optional
from fasttag.helpers.threads import ordered_map, thread_count
from fasttag.streaming.tagging import FileTagger
from fasttag.text.document import Annotated
from fasttag.text.table import table_of, token_offsets

parquet = optional("pyarrow.parquet", "Parquet")
_USUAL_COLUMNS = ["tokens", "words", "text"]
_ROWS_PER_READ, _PART_SIZE = 1 << 13, 1 << 19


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
        table = table.append_column(
            name, lists_of(np.array(list(values), float)[ids], offsets, nulls)
        )
    return table


@dataclass(kw_only=True)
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

    def _written(self, found: Annotated, to: str, characters_before: int) -> Any:
        if to != "parquet":
            return super()._written(found, to, characters_before)
        extras, offsets = self._retag(found), found.corpus._offsets
        layers = {"tokens": found.corpus._columns[0], **found.tags}
        layers |= {"entities": found.entity_labels} if found.entity_labels else {}
        table = pa.table({name: lists_of(layer, offsets) for name, layer in layers.items()})
        return _with_extras(table, extras, offsets, None)

    def _in_format(self, corpus: Corpus, to: str) -> Any:
        if to != "parquet":
            return super()._in_format(corpus, to)
        words = pa.table({"tokens": lists_of(corpus._columns[0], corpus._offsets)})
        return _extended(words, self._labels(corpus, None))

    def _labels(self, corpus: Corpus, nulls: Mask | None) -> Any:
        tagged, extras = self._tag(self.tagger._inputs(corpus))
        table = pa.table({"tags": lists_of(tagged._gold(), corpus._offsets, nulls)})
        return _with_extras(table, extras, corpus._offsets, nulls)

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
        is_raw, jobs = holds_texts(schema.field(column).type), _tables(file, column)
        first = next(jobs)
        sample = first[1] if is_raw else first[1].flatten()
        head = Block("".join(f"{x}\n" for x in texts_of(sample[:2000]) or [""]).encode(), name, 1)
        pipeline = self._choose(head, is_raw, to)

        def work(job: tuple[Any, Any, int]) -> Any:
            table, array, before = job
            if not pipeline:
                corpus = corpus_of(array, before)
                if to != "parquet":
                    return self._in_format(self.tagger._inputs(corpus), to)
                return _extended(table, self._labels(corpus, missing(array)))
            found = pipeline._annotate(texts_of(array))
            if to != "parquet":
                return self._written(found, to, 0)
            extras, nulls = self._retag(found), missing(array)
            return _extended(
                table, _with_extras(table_of(found, nulls), extras, token_offsets(found), nulls)
            )

        return ordered_map(work, chain([first], jobs), thread_count(self.threads))


def _tables(file: Any, column: str) -> Iterator[tuple[Any, Any, int]]:
    """At least one run of rows: as a table, as the column's array, and with the rows before it."""
    tables = (pa.table(batch) for batch in file.iter_batches(_ROWS_PER_READ, use_threads=False))
    done = 0
    for table in tables if file.metadata.num_rows else [file.schema_arrow.empty_table()]:
        for array, first in slices(table[column], _PART_SIZE):
            yield table.slice(first, len(array)), array, done + first
        done += len(table)
