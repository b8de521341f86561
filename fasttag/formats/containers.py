"""The formats that are read as JSON Lines or CSV, after `sources` has unpacked them."""

from collections.abc import Iterator

from fasttag.files.cells import unguarded
from fasttag.files.json_text import as_array
from fasttag.files.workbook import Workbook, new_workbook
from fasttag.formats.csv import Csv
from fasttag.formats.jsonl import JsonLines
from fasttag.formats.table import Table
from fasttag.formats.table_shape import rows_of


class Json(JsonLines):
    """An array of objects."""

    name = written_as = "json"
    prefers_text = False

    @classmethod
    def packaged(cls, parts: Iterator[bytes]) -> Iterator[bytes]:
        return as_array(parts)


class Brat(JsonLines):
    name = "brat"
    written_as = "jsonl"

    def is_obvious(self) -> bool:
        return True


class WebAnno(Brat):
    name = "webanno"


class PubTator(Brat):
    name = "pubtator"


class Inline(Brat):
    name = "text with inline marks"

    def is_obvious(self) -> bool:
        return False


class LabelledRows(JsonLines):
    """Made from a table or from Parquet."""

    name = "a table"


class Xlsx(Csv):
    name = written_as = "xlsx"

    @classmethod
    def packaged(cls, parts: Iterator[bytes]) -> Iterator[bytes]:
        return as_workbook(parts, [])


class GuardedTable(Table):
    """Made from a workbook or a folder."""

    is_guarded = True


def as_workbook(parts: Iterator[bytes], sources: list[Workbook]) -> Iterator[bytes]:
    """CSV as xlsx. If it is one workbook's rows with more columns, those are added to that."""
    rows = [list(map(unguarded, row)) for row in rows_of(b"".join(parts), ",")]
    if len(sources) == 1 and rows and sources[0].is_start_of(rows):
        yield sources[0].extended(rows)
    else:
        yield new_workbook(rows)
