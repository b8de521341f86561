"""CSV and TSV files. A row that has nothing to replace keeps its bytes."""

import re
from collections.abc import Iterator

from fasttag.files.cells import quoted
from fasttag.files.reading import Block
from fasttag.formats.cell_heuristics import is_running_text
from fasttag.formats.native import scan_records
from fasttag.formats.table import Table, TableRows
from fasttag.redacting.job import Job, holds_text

_DATA = re.compile(r"@|[0-9]{3}")


def table_and_columns(job: Job, head: Block) -> tuple[Table, list[int]]:
    tables = [Table(head, job.request._replace(words=name)) for name in job.wanted]
    job.tell(tables[0].description())
    return tables[0], sorted({table.text_column for table in tables})


def cells_above(table: Table, columns: list[int]) -> list[tuple[int, int]]:
    """The rows and columns of a title's cells, and of headings that may be a first row of data."""
    top = table.shape.top
    titles = [(r, c) for r, row in enumerate(top[:-1]) for c, cell in enumerate(row) if cell]
    headings = [
        c for c in columns if top and (is_running_text(top[-1][c]) or _DATA.search(top[-1][c]))
    ]
    return titles + [(len(top) - 1, c) for c in headings]


def _with_cells(row: bytes, cells: list[str], new: dict[int, str], delimiter: str) -> bytes:
    """Each cell keeps its quotes."""
    text, at, written = row.decode(), 0, []
    for column, cell in enumerate(cells):
        in_quotes = '"' + cell.replace('"', '""') + '"'
        has_quotes = text.startswith(in_quotes, at)
        own = in_quotes if has_quotes else cell
        if not text.startswith(own, at):  # its quoting is irregular
            return delimiter.join(
                quoted(new.get(c, x), delimiter) for c, x in enumerate(cells)
            ).encode()
        at += len(own) + len(delimiter)
        if column in new:
            needs_quotes = has_quotes or delimiter in new[column]
            own = '"' + new[column].replace('"', '""') + '"' if needs_quotes else new[column]
        written.append(own)
    return delimiter.join(written).encode()


def _opening(job: Job, head: Block, table: Table, columns: list[int]) -> bytes:
    top, delimiter = table.shape.top, table.shape.delimiter
    starts = scan_records(head.data, ord(delimiter), False)[3].tolist()
    lines = [head.data[starts[r] : starts[r + 1] - 1] for r in range(len(top))]
    places = cells_above(table, columns)
    redacted = dict(zip(places, job.redact([top[r][c] for r, c in places]), strict=True))
    for r, row in enumerate(top):
        if new := {c: x for (own, c), x in redacted.items() if own == r and x != row[c]}:
            lines[r] = _with_cells(lines[r], row, new, delimiter)
    return b"".join(line + b"\n" for line in lines)


def redacted_table(job: Job, head: Block, blocks: Iterator[Block]) -> Iterator[bytes]:
    table, columns = table_and_columns(job, head)
    others = set(range(table.shape.width)) - set(columns)
    with_text: set[int] = set()
    line_end = head.line_ends()[0].removesuffix("\ufeff".encode())

    def redact(rows: TableRows) -> bytes:
        with_text.update([c for c in others - with_text if holds_text(rows.column(c))])
        old = [rows.column(c) for c in columns]
        changes: dict[int, dict[int, str]] = {}
        for c, before, after in zip(columns, old, job.redact_columns(old), strict=True):
            for r in (r for r, cell in enumerate(after) if cell != before[r]):
                changes.setdefault(r, {})[c] = after[r]
        lines = [rows.data[start:end] for start, end in rows.places.tolist()]
        for r, new in changes.items():
            cells = [rows.text[start:end].decode() for start, end in rows.cells[r].tolist()]
            lines[r] = _with_cells(lines[r], cells, new, table.shape.delimiter)
        return line_end.join([*lines, b""])

    mark = "\ufeff".encode()
    yield mark * head.as_saved.startswith(mark) + _opening(job, head, table, columns).replace(
        b"\n", line_end
    )
    yield from job.in_turn(redact, table.rows(blocks))
    job.note_left_alone(table.names[c] for c in with_text)
