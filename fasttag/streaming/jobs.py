"""Turns one block of input, of any kind, into its part of `tag`'s output."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fasttag.corpus import Batch, Column, Strings
from fasttag.corpus.formats import writer_named
from fasttag.corpus.formats.base import Extras, Format
from fasttag.corpus.formats.conllu import FIELDS, Conllu, write_fields
from fasttag.corpus.formats.conllu_filling import WordRows
from fasttag.corpus.formats.containers import Xlsx
from fasttag.corpus.formats.csv import Csv
from fasttag.corpus.formats.jsonl import JsonLines
from fasttag.corpus.formats.lines import Tokens
from fasttag.corpus.formats.misc import ENTITY_KEY, IN_MISC, as_misc
from fasttag.corpus.formats.records import Record, json_line
from fasttag.corpus.formats.table import Rows, Table
from fasttag.corpus.spans import are_span_labels
from fasttag.files.reading import Block
from fasttag.streaming.labelling import Labeller
from fasttag.streaming.outputs import Output, TokenRows, Unnumbered
from fasttag.text.output import (
    as_batch,
    cells_of,
    conllu_fields,
    doccano_labels,
    records_of,
    rendered,
    text_comments,
)
from fasttag.text.raw import Tokens as Words

# Each is written as the other format, and packaged at the end.
PACKAGED = {"json": "jsonl", "xlsx": "csv"}


@dataclass(frozen=True)
class Job:
    """Its methods are safe to call from several threads."""

    labeller: Labeller
    to: str  # never one of PACKAGED
    nbest: int | None
    delimiter: str | None  # for a table's rows, if the output's name calls for one
    for_workbook: bool = False
    kept_fields: frozenset[str] = frozenset()  # of a CoNLL-U file, in which only blanks are filled

    @property
    def fills_all_fields(self) -> bool:
        """Whether text that has its tokens gets more than one label a token."""
        return self.to == "conllu" and bool(self.labeller.pipeline.morphology) and not self.nbest

    @property
    def keeps_records(self) -> bool:
        return self.to in ("jsonl", "doccano") and not self.nbest

    @property
    def keeps_rows(self) -> bool:
        return self.to == "csv" and not self.nbest

    def texts(self, texts: list[str], characters_before: int = 0) -> Output:
        if self.nbest:
            data = self._ranked_texts(texts, self.nbest)
        else:
            found, extras = self.labeller.annotate(texts)
            if self.to == "csv":
                return TokenRows(as_batch(found, self.to), extras)
            data = rendered(found, self.to, extras, characters_before)
        return Unnumbered(data) if self.to == "conllu" else data

    def _ranked_texts(self, texts: list[str], count: int) -> bytes:
        raw, tokens, batch = self.labeller.pipeline.split(texts)
        writer = writer_named(self.to)
        comments = [""] * len(batch)
        if writer is Conllu:
            comments = text_comments(raw, tokens.starts, tokens.ends, batch.offsets)
        parts = []
        for found in self.labeller.ranked(batch, tokens, count, writer):
            pairs = zip(found.heads, found.sentences.tolist(), strict=True)
            heads = Strings(head + comments[sentence] for head, sentence in pairs)
            parts.append(writer.write(self._placed(found.batch), found.extras, heads))
        return b"".join(parts)

    def _added_keys(self, texts: list[str]) -> list[dict[str, Any]]:
        found, extras = self.labeller.annotate(texts)
        if self.to == "jsonl":
            return records_of(found, extras)
        labels = doccano_labels(found, extras, found.raw.offsets[:-1])
        return [{"text": text, "label": spans} for text, spans in zip(texts, labels, strict=True)]

    def _extended(self, record: Record, more: dict[str, Any]) -> bytes:
        if self.to == "jsonl":
            return record.extended(more)
        # doccano keeps any other key as metadata, but needs these two for itself.
        is_in_the_way = {key for key in more if record.fields.get(key, more[key]) != more[key]}
        others = {
            f"original_{key}" if key in is_in_the_way else key: x
            for key, x in record.fields.items()
        }
        return json_line(others | more)

    def records(self, reader: JsonLines, block: Block) -> Output:
        records = reader.records(block)
        texts = [reader.text_of(record.fields) for record in records]
        if not self.keeps_records:
            return self.texts(texts)
        return b"".join(map(self._extended, records, self._added_keys(texts)))

    def added_headings(self) -> list[str]:
        return list(cells_of(*self.labeller.annotate([""])))

    def rows(self, table: Table, rows: Rows) -> Output:
        texts = table.texts(rows)
        if self.keeps_rows:
            return table.extended(rows, cells_of(*self.labeller.annotate(texts)), self.delimiter)
        return self.objects(table.records(rows), texts) if self.keeps_records else self.texts(texts)

    def objects(self, rows: list[dict[str, Any]], texts: list[str]) -> bytes:
        """A table's rows as JSON, with their results."""
        records = (Record(json_line(fields), 0, fields) for fields in rows)
        return b"".join(map(self._extended, records, self._added_keys(texts)))

    def block(self, reader: Format, block: Block) -> Output:
        """Of a file that has its tokens already."""
        is_plain = type(reader) is Tokens and self.to == "slash" and not self.nbest
        if is_plain and (lines := self.labeller.tagged_lines(block.data)):
            return lines
        parsed = reader.parse(block)
        if isinstance(reader, Conllu) and self.to == "conllu" and self.nbest:
            parts = []
            for found in self.labeller.ranked(parsed.batch, None, self.nbest, Conllu):
                repeated = reader.repeated(parsed, found.sentences, found.heads)
                parts.append(reader.annotate(repeated, found.batch, found.extras))
            return b"".join(parts)
        if isinstance(reader, Conllu) and self.fills_all_fields:
            rows = WordRows(block.data, reader.names)
            fields, keys, extras = self._all_fields(parsed.batch)
            if (keys or extras) and "misc" in rows.names:
                fields["misc"] = rows.misc_with(keys, extras)
            return rows.with_fields(fields, self.kept_fields)
        own = PACKAGED.get(reader.name, reader.name)
        # A workbook is made from CSV with commas, which a file's own rows need not have.
        fits = not self.for_workbook or isinstance(reader, Xlsx)
        if self.to == own and fits and not self.nbest:
            return reader.annotate(parsed, *self.labeller.tag(parsed.batch))
        return self.tokens(parsed.batch)

    def _all_fields(self, batch: Batch) -> tuple[dict[str, Column], dict[str, Column], Extras]:
        """By their CoNLL-U field, and by their key in MISC."""
        pipeline = self.labeller.pipeline
        places = np.arange(batch.token_count + 1)
        layers, extras = self.labeller.layers(
            pipeline.main.inputs(batch), Words(places[:-1], places[1:])
        )
        fields, keys = conllu_fields(layers)
        if layers.entity_labels:
            keys[pipeline.entity_key] = layers.entity_labels
        return fields, keys, extras

    def tokens(self, batch: Batch) -> Output:
        writer = writer_named(self.to)
        if self.fills_all_fields:
            fields, keys, extras = self._all_fields(batch)
            misc = [as_misc(key, labels) for key, labels in keys.items()]
            return write_fields(batch, fields, misc, extras, None)
        if self.nbest:
            return b"".join(
                writer.write(self._placed(found.batch), found.extras, Strings(found.heads))
                for found in self.labeller.ranked(batch, None, self.nbest, writer)
            )
        tagged, extras = self.labeller.tag(batch)
        return (
            TokenRows(tagged, extras)
            if writer is Csv
            else writer.write(self._placed(tagged), extras)
        )

    def _placed(self, tagged: Batch) -> Batch:
        """In CoNLL-U, entities belong in MISC."""
        name = tagged.label_name or ""
        has_place = name in FIELDS or name.startswith(IN_MISC)
        if self.to != "conllu" or has_place or not are_span_labels(tagged.gold().vocabulary):
            return tagged
        return replace(tagged, label_name=IN_MISC + ENTITY_KEY)
