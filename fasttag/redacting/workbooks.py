"""Excel workbooks. They are saved anew, so that no old string stays behind in the file."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import Any

from fasttag.errors import FormatError
from fasttag.files.reading import Block
from fasttag.files.sheet_cells import escaped, unescaped
from fasttag.files.workbook import Workbook
from fasttag.redacting.job import Job, holds_text
from fasttag.redacting.tables import cells_above, table_and_columns

# Any other part may hold a copy of the text, or would be lost.
_KNOWN_PART = re.compile(
    r"(?i).*\.rels|.*/|\[Content_Types\]\.xml|docProps/.*|xl/(workbook|styles|sharedStrings|calcChain|metadata)\.xml"
    r"|xl/(worksheets|theme|tables|printerSettings|comments|persons)/[^/]*|xl/comments\d*\.xml|xl/drawings/[^/]*\.vml"
)
_ROWS_PER_PART = 2000


def _refuse_unknown_parts(job: Job, archive: zipfile.ZipFile) -> None:
    for name in archive.namelist():
        is_empty_drawing = name.startswith("xl/drawings/") and b"Anchor" not in archive.read(name)
        if not (_KNOWN_PART.fullmatch(name) or is_empty_drawing):
            raise FormatError(
                f"{job.name}: its part {name} cannot be redacted. "
                "Remove its charts, pictures, pivot tables, links and macros, or save it as CSV."
            )


def _text_of(cell: Any) -> str:
    value = cell.value
    if cell.data_type == "f" or isinstance(value, bool) or not isinstance(value, str | int):
        return ""
    return unescaped(str(value))


def _redact_rows(job: Job, rows: list[list[Any]]) -> None:
    """Each row of cells is a document."""
    cells = [(r, cell) for r, row in enumerate(rows) for cell in row if _text_of(cell)]
    old = [_text_of(cell) for _, cell in cells]
    for (_, cell), before, after in zip(
        cells, old, job.redact(old, [r for r, _ in cells]), strict=True
    ):
        if after != before:
            cell.value, cell.data_type, cell.hyperlink = escaped(after), "s", None


def _redact_notes(job: Job, sheet: Any) -> None:
    """What a sheet holds beside its cells."""
    for cell in (cell for row in sheet.iter_rows() for cell in row if cell.comment):
        cell.comment.text, cell.comment.author = job.redact([cell.comment.text])[0], ""
    for filtered in (sheet.auto_filter, *(table.autoFilter for table in sheet.tables.values())):
        if filtered is not None:
            filtered.filterColumn = []  # it lists the strings that it lets through


def _with_values(job: Job, rows: list[list[Any]], values: Any) -> None:
    """A formula among the cells to redact gives way to its result, as it may spell that out."""
    for cell in (cell for row in rows for cell in row if cell.data_type == "f"):
        value = values()[cell.parent.title][cell.coordinate].value
        if value is None:
            raise FormatError(f"{job.name}: the formula in {cell.coordinate} has no stored result")
        cell.value = value
        cell.data_type = "s" if isinstance(value, str) else cell.data_type


def redacted_workbook(job: Job, path: str) -> Iterator[bytes]:
    workbook = Workbook(path, notes_other_sheets=False)
    head = Block(b"".join(islice(workbook.csv_lines(), _ROWS_PER_PART)), job.name, 1)
    _refuse_unknown_parts(job, workbook.archive())
    book = workbook.for_editing(values_only=False)
    rows: list[list[Any]] = []
    for sheet in book.worksheets:
        cells = [list(row) for row in sheet.iter_rows()]
        if sheet.title != workbook.title or not head.data.strip():
            rows += [[cell for cell in row if cell.data_type == "s"] for row in cells]
        else:
            table, columns = table_and_columns(job, head)
            below = cells[len(table.shape.top) :]
            wanted = [[row[c] for c in columns] for row in below]
            _with_values(job, wanted, cache(lambda: workbook.for_editing(values_only=True)))
            rows += [[cells[r][c] for r, c in cells_above(table, columns)], *wanted]
            others = set(range(table.shape.width)) - set(columns)
            job.note_left_alone(
                table.names[c] for c in others if holds_text([_text_of(row[c]) for row in below])
            )
        _redact_notes(job, sheet)
    for first in range(0, len(rows), _ROWS_PER_PART):
        _redact_rows(job, rows[first : first + _ROWS_PER_PART])
    book.properties = type(book.properties)(creator=None)
    book.custom_doc_props.props.clear()
    book.save(file := io.BytesIO())
    yield file.getvalue()
