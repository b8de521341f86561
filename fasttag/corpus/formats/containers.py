"""The formats that are read as JSON Lines or CSV, after `sources` has unpacked them."""

from collections.abc import Iterator

from fasttag.corpus.formats.csv import Csv
from fasttag.corpus.formats.jsonl import JsonLines
from fasttag.corpus.formats.table import Table
from fasttag.corpus.formats.table_shape import rows_of
from fasttag.files.cells import unguarded
from fasttag.files.json_text import as_array
from fasttag.files.workbook import Workbook, new_workbook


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
