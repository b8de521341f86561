"""Turns one block of input, of any kind, into its part of `tag`'s output."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from fasttag.corpus import Strings
from fasttag.files.reading import Block
from fasttag.formats.base import Format
from fasttag.formats.jsonl import JsonLines
from fasttag.formats.table import Table, TableRows
from fasttag.pipeline.annotations import Annotations
from fasttag.pipeline.writers.base import Part, Writer
from fasttag.pipeline.writers.records import JsonRecords, Records, TableRecords


@dataclass(frozen=True)
class Job:
    """Its methods are safe to call from several threads."""

    writer: Writer
    nbest: int | None
    columns: Mapping[str, Any]  # of all the JSON records, if the writer needs them
    count_tokens: Callable[[int], None]

    def written(self, annotations: Annotations, records: Records) -> Part:
        self.count_tokens(annotations.batch.token_count)
        if self.nbest:
            return self.writer.write_ranked(annotations, self.nbest, None)
        return self.writer.write_records(records, annotations)

    def text(self, text: Strings, characters_before: int) -> Part:
        annotations = self.writer.pipeline.annotate(text)
        annotations.characters_before = characters_before
        return self.written(annotations, Records(self.columns))

    def records(self, reader: JsonLines, block: Block) -> Part:
        records = JsonRecords(reader, block, self.columns, self.writer.record_keys)
        return self.written(self.writer.pipeline.annotate(records.texts), records)

    def rows(self, table: Table, rows: TableRows) -> Part:
        records = TableRecords(table, rows)
        return self.written(self.writer.pipeline.annotate(records.texts), records)

    def block(self, reader: Format, block: Block) -> Part:
        """Of a file that has its tokens already."""
        if not self.nbest and (found := self.writer.shortcut(reader, block.data)):
            self.count_tokens(found[1])
            return found[0]
        parsed = reader.parse(block)
        annotations = self.writer.pipeline.annotate_tokens(parsed.batch)
        self.count_tokens(parsed.batch.token_count)
        if self.nbest:
            return self.writer.write_ranked(annotations, self.nbest, (reader, parsed))
        if isinstance(reader, JsonLines):
            records = JsonRecords(reader, block, self.columns, self.writer.record_keys, parsed.more)
            return self.writer.write_records(records, annotations)
        if self.columns:
            return self.writer.write_records(Records(self.columns), annotations)
        return self.writer.rewrite(reader, parsed, annotations)
