"""Turns one block of input, of any kind, into its part of `tag`'s output."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fasttag.corpus import Strings
from fasttag.files.reading import Block
from fasttag.formats.base import Format
from fasttag.formats.jsonl import JsonLines
from fasttag.formats.table import Table, TableRows
from fasttag.helpers import Mask
from fasttag.pipeline.annotations import Annotations
from fasttag.pipeline.writers.base import Part, Writer
from fasttag.pipeline.writers.records import JsonRecords, Records, TableRecords
from fasttag.reading.detect import is_html_name


@dataclass(frozen=True)
class Job:
    """Its methods are safe to call from several threads."""

    writer: Writer
    nbest: int | None
    columns: Mapping[str, Any]  # of all the JSON records, if the writer needs them
    count_tokens: Callable[[int], None]
    is_html: bool = False
    is_folder: bool = False  # then a record's file name may also say that it is HTML

    def of_texts(self, records: Records) -> Part:
        is_html: bool | Mask = self.is_html
        if self.is_folder and not is_html:
            is_html = np.array([is_html_name(each["file"]) for each in records.objects], bool)
        return self.written(self.writer.pipeline.annotate(records.texts, is_html), records)

    def written(self, annotations: Annotations, records: Records) -> Part:
        self.count_tokens(annotations.batch.token_count)
        if self.nbest:
            return self.writer.write_ranked(annotations, self.nbest, None)
        return self.writer.write_records(records, annotations)

    def text(self, text: Strings, characters_before: int) -> Part:
        annotations = self.writer.pipeline.annotate(text, self.is_html)
        annotations.characters_before = characters_before
        return self.written(annotations, Records(self.columns))

    def records(self, reader: JsonLines, block: Block) -> Part:
        return self.of_texts(JsonRecords(reader, block, self.columns, self.writer.record_keys))

    def rows(self, table: Table, rows: TableRows) -> Part:
        return self.of_texts(TableRecords(table, rows))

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
