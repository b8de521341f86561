"""CSV and workbooks: a table's rows get more cells, and anything else becomes a row a token."""

import codecs
import re
from collections.abc import Iterator
from functools import partial
from typing import Any, ClassVar

import numpy as np

from fasttag.corpus import Batch, Column, Strings
from fasttag.errors import FormatError
from fasttag.files.cells import guarded, quoted
from fasttag.files.reading import Block
from fasttag.files.workbook import Workbook
from fasttag.formats.base import CONFIDENCE, Extras, Format
from fasttag.formats.containers import Xlsx, as_workbook
from fasttag.formats.csv import Csv
from fasttag.formats.native import Rows
from fasttag.formats.rendering import Field, Section, each_of
from fasttag.formats.table import Table, added_fields
from fasttag.helpers import Array
from fasttag.pipeline.annotations import TOKENS, Annotations
from fasttag.pipeline.writers.base import Part, Written, confidence_extras, named, named_labels
from fasttag.pipeline.writers.json import json_items
from fasttag.pipeline.writers.plain import FormatWriter
from fasttag.pipeline.writers.records import Records, TableRecords
from fasttag.pipeline.writers.values import OBJECT, PAIR, Units, Values, values_of
from fasttag.strings.codes import as_valid_utf8

_WHITE_SPACE = re.compile(r"\s")
# In UTF-8, any other white space than the plain one starts with one of these.
_MAY_BE_ODD_SPACE = re.compile(
    rb"[\t-\r\x1c-\x1f]|\xc2[\x85\xa0]|\xe1\x9a|\xe2\x80[\x80-\x8a\xa8\xa9\xaf]|\xe2\x81\x9f|\xe3\x80\x80"
)


def _in_quotes(column: Column, prefix: bytes = b"", is_word: bool = True) -> Field:
    """With its quotes doubled. In a word an underscore stands for a space, so that it stays one."""
    data, borders = column.vocabulary.to_arrays()
    has_odd_space = _MAY_BE_ODD_SPACE.search(data.data)
    if is_word and (has_odd_space or (data == ord(" ")).any() or not np.diff(borders).all()):
        data, borders = Strings(
            _WHITE_SPACE.sub("_", x) or "_" for x in column.vocabulary
        ).to_arrays()
    elif has_odd_space or b"  " in data.tobytes():
        data, borders = Strings(" ".join(x.split()) for x in column.vocabulary).to_arrays()
    quotes = np.flatnonzero(data == ord('"'))
    doubled = np.insert(as_valid_utf8(data), quotes, ord('"'))
    return (
        prefix,
        column.ids,
        Strings.from_arrays(doubled, borders + np.searchsorted(quotes, borders)),
    )


def _with_probabilities(probabilities: Array) -> Column:
    [(_, (steps, texts))] = confidence_extras(np.nan_to_num(probabilities))
    ids = np.where(np.isnan(probabilities), np.int32(len(texts)), steps)
    return Column.from_strings(Strings([*(f" {text}" for text in texts), ""]), ids)


def _cells(values: Values) -> Strings:
    """Such as `She sings`, `Ada (PER); Oslo (LOC)` or `[[0, 3], [4, 9]]`."""
    members: dict[str, Any] = values.members
    if values.shape == PAIR:
        sections = [Section(b"["), json_items(values), Section(b"]")]
    elif values.shape == OBJECT:
        fields = [
            _in_quotes(members["text"], b"", False),
            _in_quotes(members["type"], b" (", False),
        ]
        if "probability" in members:
            fields.append((b"", *_with_probabilities(members["probability"])))
        sections = [Section(b"", [*fields, (b")", None, None)], values.offsets, b"; ")]
    else:
        column = members[""]
        column = column if isinstance(column, Column) else confidence_extras(column)[0][1]
        sections = [Section(b"", [_in_quotes(column)], values.offsets, b" ")]
    return Rows(len(values.offsets) - 1, sections).to_strings()


def _token_rows(batch: Batch, extras: Extras, own: Extras, written: Written) -> bytes:
    before = written.sentences
    written.sentences += len(batch.without_empty_sentences())
    if own:
        _header_once(",".join(name for name, _ in own).encode(), "a file", written)
    return Csv.write(batch, extras, before=before, own_cells=own)


def _header_once(header: bytes, file_name: str, written: Written) -> bytes:
    if written.header is None:
        written.header = header
        return header
    if header != written.header:
        raise FormatError(
            f"{file_name}: its columns differ from the earlier files'. Tag them one at a time."
        )
    return b""


class CsvWriter(FormatWriter):
    format: ClassVar[type[Format]] = Csv
    rewrites = ("xlsx",)
    keeps_table_rows = needs_columns = True
    guards_own_cells: ClassVar[bool] = False

    def write(self, annotations: Annotations) -> Part:
        return self.write_records(Records({}), annotations)

    def write_records(self, records: Records, annotations: Annotations) -> Part:
        if isinstance(records, TableRecords):
            delimiter = self._delimiter_for(records.table)
            return records.table.extended(
                records.rows, self._added(annotations), delimiter, self.guards_own_cells
            )
        if records and self.pipeline.fields:
            return self._record_rows(records, annotations)
        layers = self.columns()
        batch, extras = self.tagged(annotations)
        if self.pipeline.fields or len(layers) > 1:
            columns = named_labels(annotations, layers, ["sentence", "word"])
            batch, extras = (
                annotations.batch.with_labels(None, None),
                [*columns.items(), *self.extras(annotations)],
            )
        taken = {"sentence", "word", *(name for name, _ in extras), *["tag"] * bool(batch.labels)}
        own = []
        owners = records.owners(annotations, np.arange(batch.token_count * bool(records.columns)))
        for name in (x for x in records.columns if x != records.text_key):
            cells = self._own_cells(records, name)
            heading = f"original_{name}" if name in taken else name
            own.append((quoted(heading), Column.from_strings(Strings(map(quoted, cells)), owners)))
        return partial(_token_rows, batch, extras, own)

    def _own_cells(self, records: Records, name: str) -> list[str]:
        cells = records.cells(name)
        return list(map(guarded, cells)) if self.guards_own_cells else cells

    def _added(self, annotations: Annotations) -> dict[str, Strings]:
        """What to add to the row of each text, by heading, with the quotes doubled."""
        units = Units.texts(annotations)
        if self.pipeline.fields:
            return {name: _cells(x) for name, x in self.field_values(annotations, units).items()}
        layers = named(annotations.layers, ["tokens"])
        lists = [(name, values_of(annotations, x, units)) for name, x in layers.items()]
        spans = [(name, x) for name, x in lists if x.shape == OBJECT]
        lists = [(name, x) for name, x in lists if x.shape != OBJECT]
        if lists and "tags" not in layers:
            lists[0] = "tags", lists[0][1]
        if (confidence := self.confidence(annotations)) is not None:
            lists.append((CONFIDENCE, Values.plain(confidence, units)))
        for _, values in spans:
            values.members.pop("probability", None)  # only named fields have room for it
        lists = [("tokens", values_of(annotations, TOKENS, units)), *lists, *spans]
        return {name: _cells(values) for name, values in lists}

    def _record_rows(self, records: Records, annotations: Annotations) -> Part:
        delimiter, added = self._usual_delimiter, self._added(annotations)
        headings = list(records.columns)
        for name in added:
            while name in headings:
                name = f"predicted_{name}"
            headings.append(name)
        fields = []
        for k, name in enumerate(records.columns):
            cells = Strings(quoted(cell, delimiter) for cell in self._own_cells(records, name))
            fields.append(each_of(cells, delimiter.encode() if k else b""))
        sections = [Section(b"", fields + added_fields(added, delimiter)), Section(b"\n")]
        rows = Rows(len(annotations.text_offsets()) - 1, sections).to_bytes()
        header = (delimiter.join(quoted(x, delimiter) for x in headings) + "\n").encode()
        return lambda written: _header_once(header, "a file", written) + rows

    @property
    def _usual_delimiter(self) -> str:
        return self.delimiter or ","

    def preamble(self, reader: Format, head: Block) -> bytes:
        if self.is_one_package or not isinstance(reader, Table | Csv):
            return b""
        mark = codecs.BOM_UTF8 * (head.original or b"").startswith(codecs.BOM_UTF8)
        declared = re.match(rb"sep=([!-~\t])\n", head.data)
        if not declared:
            return mark
        delimiter = self._delimiter_for(reader) if isinstance(reader, Table) else None
        return mark + b"sep=%b\n" % (delimiter.encode() if delimiter else declared[1])

    def _delimiter_for(self, table: Table) -> str | None:
        # Some spreadsheets expect semicolons of a .csv file.
        return ";" if (table.shape.delimiter, self.delimiter) == (";", ",") else self.delimiter

    def table_header(self, table: Table, file_name: str) -> list[Part]:
        headings = list(self._added(self.pipeline.annotate([""])))
        return [
            partial(
                _header_once,
                table.opening(headings, self._delimiter_for(table), self.guards_own_cells),
                file_name,
            )
        ]


class XlsxWriter(CsvWriter):
    """A workbook is made from CSV with commas, which a CSV file's own rows need not have."""

    format = Xlsx
    is_one_package = True
    guards_own_cells = True  # since making the workbook takes one apostrophe off each

    def _delimiter_for(self, table: Table) -> str:
        return ","

    @classmethod
    def packaged(cls, parts: Iterator[Any], workbooks: list[Workbook]) -> Iterator[bytes]:
        return as_workbook(parts, workbooks)
