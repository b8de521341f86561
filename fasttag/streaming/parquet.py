"""Tags a Parquet file, whose rows keep all their columns in Parquet and in JSON."""

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from fasttag.corpus.arrow import from_lists, holds_texts, is_string, missing, pa, slices, texts_of
from fasttag.errors import FasttagError, FormatError
from fasttag.files.inputs import note_input
from fasttag.files.reading import FilePath
from fasttag.formats.base import Request
from fasttag.formats.text_column import text_column
from fasttag.helpers import cached_property, limits, ordered_map, thread_count
from fasttag.helpers.extras import optional
from fasttag.pipeline.writers.base import Part, Writer
from fasttag.pipeline.writers.records import Records
from fasttag.streaming.jobs import Job
from fasttag.streaming.planning import Input, Plan

parquet = optional("pyarrow.parquet", "Parquet")
_USUAL_COLUMNS = ["tokens", "words", "text"]
_ROWS_TO_JUDGE = 2000
_NO_VALUE = "__HIVE_DEFAULT_PARTITION__"
_MOST_ROWS_PER_READ, _BYTES_PER_READ, _PART_SIZE = 1 << 13, 1 << 22, 1 << 20
_DOCUMENT_SIZE = limits.DOCUMENT_BYTES // 2  # a token and its separator take at least 2 bytes


def partition_columns(path: FilePath, folders: Sequence[str]) -> dict[str, Any]:
    """Spark keeps some columns in the names of folders, such as year=2020. They come as strings."""
    parents = (Path(path).parent.relative_to(x) for x in folders if Path(path).is_relative_to(x))
    pairs = (name.split("=", 1) for name in next(parents, Path()).parts if "=" in name)
    return {unquote(key): None if value == _NO_VALUE else unquote(value) for key, value in pairs}


@contextmanager
def errors_naming(name: str) -> Iterator[None]:
    try:
        yield
    except (pa.ArrowException, FasttagError, TypeError, ValueError, OSError) as error:
        if isinstance(error, OSError) and error.errno:  # Arrow reports damage without a number
            raise
        problem = " ".join(str(error).removeprefix(f"{name}: ").split())
        raise FormatError(f"{name}: {problem}") from None


def parquet_parts(
    path: FilePath,
    plan: Plan,
    writer: type[Writer],
    request: Request,
    threads: int | None,
    partition: dict[str, Any],
) -> Iterator[Part]:
    name = os.fspath(path)
    note_input(path)
    with open(path, "rb") as opened:
        with errors_naming(name):
            file = parquet.ParquetFile(opened, buffer_size=1 << 20, pre_buffer=False)
            column = words_column(file, name, request.words)
            is_raw = holds_texts(file.schema_arrow.field(column).type)
            first = next(tables_in(file, column))[1]
            sample = " ".join(texts_of((first if is_raw else first.flatten())[:_ROWS_TO_JUDGE]))
            del first
        if request.tell:
            contents = "texts" if is_raw else "words"
            request.tell(f"{name}: reading it as Parquet, with {contents} in column {column!r}")
        pipeline = plan.pipeline_for(Input(name, sample, is_raw, has_html=plan.html), writer)
        job = Job(writer(pipeline), plan.nbest, {}, plan.count_tokens, plan.html)
        size, rows = os.path.getsize(path), max(1, file.metadata.num_rows)

        def work(part: tuple[Any, Any, int]) -> Part:
            table, array, rows_before = part
            for key in (key for key in partition if key not in table.column_names):
                values = pa.repeat(pa.scalar(partition[key], pa.string()), len(table))
                table = table.append_column(key, values)
            if request.progress:
                rows_done = rows_before + len(table)
                request.progress(size * rows_done // rows - size * rows_before // rows)
            return _part(job, column, table, array, rows_before)

        is_one_document = pipeline.reads_documents and not is_raw
        parts = tables_in(file, column, *((_DOCUMENT_SIZE,) * 2 if is_one_document else ()))
        with errors_naming(name):
            yield from ordered_map(work, parts, thread_count(threads))


class ArrowRecords(Records):
    stay_in_arrow = True

    def __init__(self, table: Any, column: str, array: Any, has_fields: bool) -> None:
        super().__init__({field.name: field.type for field in table.schema})
        self._table, self._has_fields = table, has_fields
        self.text_key, self.nulls = column, missing(array)
        if holds_texts(array.type):
            self.texts = texts_of(array)
            self.stay_in_json = table.num_columns > 1

    def arrow(self) -> Any:
        return self._table

    @cached_property
    def objects(self) -> list[dict[str, Any]]:
        """A date, say, becomes a string."""
        text = json.dumps(self._table.to_pylist(), default=str)
        rows = json.loads(text, parse_constant=lambda _: None)
        if self.stay_in_json and not self._has_fields:  # as in all JSON from raw text
            for row, text in zip(rows, self.texts, strict=True):
                row.setdefault("text", text)
                row.setdefault("start", 0)
        return rows


def _part(job: Job, column: str, table: Any, array: Any, rows_before: int) -> Part:
    pipeline = job.writer.pipeline
    records = ArrowRecords(table, column, array, bool(pipeline.fields))
    if holds_texts(array.type):
        return job.of_texts(records)
    return job.written(pipeline.annotate_tokens(from_lists(array, rows_before)), records)


def words_column(file: Any, name: str, named: str | None) -> str:
    schema = file.schema_arrow
    if usual := [x for x in ([named] if named else _USUAL_COLUMNS) if x in schema.names]:
        return usual[0]
    texts = [field.name for field in schema if is_string(field.type)]
    if named or not texts:
        wanted = named or " or ".join(_USUAL_COLUMNS)
        raise FormatError(
            f"found no column {wanted}. Name one with --column: {', '.join(schema.names)}"
        )
    return text_column(
        {x: list(texts_of(next(tables_in(file, x))[1][:_ROWS_TO_JUDGE])) for x in texts}, name
    )


def _rows_per_read(metadata: Any) -> int:
    groups = map(metadata.row_group, range(metadata.num_row_groups))
    row_bytes = max((x.total_byte_size // max(1, x.num_rows) for x in groups), default=0)
    return min(_MOST_ROWS_PER_READ, 1 + _BYTES_PER_READ // (1 + row_bytes))


def tables_in(
    file: Any, column: str, rows: int | None = None, size: int = _PART_SIZE
) -> Iterator[tuple[Any, Any, int]]:
    """At least one run of rows: as a table, as the column's array, and with the rows before it."""
    batches = file.iter_batches(rows or _rows_per_read(file.metadata), use_threads=False)
    tables = (pa.Table.from_batches([batch]) for batch in batches)
    done = 0
    for table in tables if file.metadata.num_rows else [file.schema_arrow.empty_table()]:
        for array, first in slices(table[column], size):
            yield table.slice(first, len(array)), array, done + first
        done += len(table)
