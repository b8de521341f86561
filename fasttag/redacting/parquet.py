"""Parquet files, which keep their schema."""

import os
from collections.abc import Iterator
from typing import Any

from fasttag.corpus.arrow import holds_texts, pa, texts_of
from fasttag.errors import FormatError
from fasttag.files.inputs import note_input
from fasttag.pipeline.writers.arrow import Sink
from fasttag.redacting.job import Job, holds_text
from fasttag.streaming.parquet import errors_naming, parquet, tables_in, words_column

_VALUES_TO_JUDGE = 200


def _with_texts(table: Any, name: str, texts: list[str]) -> Any:
    """The column is built anew, since a dictionary would keep the old strings."""
    old, place = table[name], table.schema.get_field_index(name)
    array = pa.array(texts, pa.large_string(), mask=old.is_null().to_numpy(zero_copy_only=False))
    if pa.types.is_dictionary(old.type):
        array = array.cast(old.type.value_type).dictionary_encode()
    return table.set_column(place, table.schema.field(place), array.cast(old.type))


def _compression(metadata: Any) -> str:
    name = metadata.row_group(0).column(0).compression if metadata.num_row_groups else "SNAPPY"
    return {"UNCOMPRESSED": "NONE", "LZ4_RAW": "LZ4"}.get(name, name)


def redacted_parquet(job: Job, path: str) -> Iterator[bytes]:
    note_input(path)
    with open(path, "rb") as opened, errors_naming(job.name):
        file = parquet.ParquetFile(opened, buffer_size=1 << 20, pre_buffer=False)
        schema = file.schema_arrow
        names = list(dict.fromkeys(words_column(file, job.name, x) for x in job.wanted))
        for name in names:
            if not holds_texts(schema.field(name).type):
                raise FormatError(
                    f"the column {name!r} holds no texts. Name another with --column."
                )
        job.tell(f"Parquet, with texts in column {names[0]!r}")
        with_text: set[str] = set()

        def redact(table: Any) -> Any:
            for name in set(schema.names) - set(names) - with_text:
                if holds_text(table[name].drop_null()[:_VALUES_TO_JUDGE].to_pylist()):
                    with_text.add(name)
            columns = job.redact_columns([list(texts_of(table[x].combine_chunks())) for x in names])
            for name, texts in zip(names, columns, strict=True):
                table = _with_texts(table, name, texts)
            return table

        sink = Sink()
        with parquet.ParquetWriter(sink, schema, compression=_compression(file.metadata)) as writer:
            for table in job.in_turn(redact, (part[0] for part in tables_in(file, names[0]))):
                writer.write_table(table)
                yield sink.take()
        yield sink.take()
    if job.request.progress:
        job.request.progress(os.path.getsize(path))
    job.note_left_alone(with_text)
