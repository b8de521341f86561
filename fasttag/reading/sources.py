"""Opens a file, a workbook or a folder as lines of text."""

import os
import warnings
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from fasttag.errors import FormatError
from fasttag.files.cells import guarded, quoted
from fasttag.files.folder import files_in, text_files_in
from fasttag.files.json_text import OPENS_RECORDS, record_lines
from fasttag.files.reading import (
    Block,
    FilePath,
    display_name,
    is_keyboard,
    line_blocks,
    read_text,
    utf8_chunks,
)
from fasttag.files.workbook import Workbook
from fasttag.formats.base import Format, Request
from fasttag.formats.brat import brat_record
from fasttag.formats.containers import Inline, LabelledRows
from fasttag.formats.lines import Text
from fasttag.formats.records import json_line
from fasttag.formats.standoff import (
    has_inline_marks,
    inline_records,
    pubtator_records,
    standoff_format,
    webanno_records,
)
from fasttag.reading.detect import format_of_name, is_parquet, suffix_of
from fasttag.reading.labelled_records import (
    holds_labelled_rows,
    parquet_records,
    table_records,
    unwrapped_records,
    wraps_records,
)


class Source(NamedTuple):
    blocks: Iterator[Block]
    format: str | type[Format] | None = None  # if opening it has settled that
    workbook: Workbook | None = None


def _gathered(lines: Iterable[bytes], size: int) -> Iterator[bytes]:
    pending = bytearray()
    for line in lines:
        pending += line
        if len(pending) >= size:
            yield bytes(pending)
            pending.clear()
    yield bytes(pending)


def opened(path: FilePath, request: Request, size: int) -> Source:
    """A workbook gives CSV; a JSON array and brat's files give JSON Lines."""
    name = display_name(path)
    format = request.format or format_of_name(name)
    if is_parquet(name) and request.labelled is not False and not request.format:
        return _records(parquet_records(path, request), name, size, LabelledRows)
    if format == "xlsx":
        workbook = Workbook(path)
        if request.progress and os.path.isfile(path):
            request.progress(os.path.getsize(path))
        return Source(line_blocks(_gathered(workbook.csv_lines(), size), name), "xlsx", workbook)
    if format == "brat" or (format is None and suffix_of(name) == "ann"):
        record = brat_record(path, request)
        return Source(iter([Block(record, name, 1, numbered=False)]), "brat")
    if format is None and suffix_of(name) == "eml" and request.labelled is False:
        text, attachments = _text_of(path, request)
        _note_attachments(name, attachments)
        return Source(line_blocks(iter([text.encode(errors="replace")]), name), Text)
    chunks = utf8_chunks(
        path, size, request.encoding, request.chinese, request.skip_bad, request.progress
    )
    if format in (None, "json", "jsonl") and not is_keyboard(path):
        first = next(chunks, b"")
        chunks = chain([first], chunks)
        if is_json_document(first, name, request):
            lines = _gathered(record_lines(chunks, name), size)
            return Source(line_blocks(lines, name, request.skip_bad, numbered=False), "json")
    return Source(line_blocks(chunks, name, request.skip_bad))


def is_json_document(start: bytes, name: str, request: Request) -> bool:
    """Whether a file that starts so is JSON, but not JSON Lines."""
    if request.format or (named := format_of_name(name)) not in (None, "jsonl"):
        return request.format == "json"
    start = start.removeprefix("\ufeff".encode())
    return bool((named and start.lstrip().startswith(b"[")) or OPENS_RECORDS.match(start))


def _text_of(path: FilePath, request: Request) -> tuple[str, int]:
    """Also the number of attachments, if it is a mail."""
    if suffix_of(os.fspath(path)) == "eml":
        # The standard library's parser is slow to import.
        from fasttag.reading.mail import read_mail

        found: tuple[str, int] = read_mail(path, request.encoding)
    else:
        found = read_text(path, request.encoding), 0
    if request.progress:
        request.progress(os.path.getsize(path))
    return found


def _note_attachments(name: str, count: int) -> None:
    if count:
        noun = "attachment" if count == 1 else "attachments"
        warnings.warn(f"{name}: left out {count:,} {noun}", stacklevel=2)


def _records(lines: Iterator[bytes], name: str, size: int, format: str | type[Format]) -> Source:
    return Source(line_blocks(_gathered(lines, size), name, numbered=False), format)


def as_records(source: Source, head: Block, request: Request, size: int) -> Source | None:
    """JSON Lines in place of a file that holds its labelled texts in another way."""
    blocks, name = chain([head], source.blocks), head.name
    named = request.format or source.format
    standoff = named if named in ("webanno", "pubtator") else not named and standoff_format(head)
    if standoff == "webanno":
        return _records(webanno_records(blocks, request, name), name, size, standoff)
    if standoff:
        return _records(pubtator_records(blocks, request), name, size, "pubtator")
    if request.labelled is False:
        return None
    is_json = named in ("json", "jsonl") or (not named and head.data[:100].lstrip()[:1] == b"{")
    if is_json and request.words is None and wraps_records(head):
        return _records(unwrapped_records(blocks), name, size, "json")
    is_table = named in ("csv", "xlsx") or (not named and suffix_of(name) in ("csv", "tsv"))
    if is_table and holds_labelled_rows(head):
        return _records(table_records(head, blocks, request), name, size, LabelledRows)
    if not named and not format_of_name(name) and has_inline_marks(head):
        return _records(inline_records(blocks, request), name, size, Inline)
    return None


def opened_folder(folder: FilePath, request: Request, size: int, as_csv: bool) -> Source:
    """A table with a row for each text file: its name in the folder, and its text."""

    def lines() -> Iterator[bytes]:
        left_out = 0
        for path in paths:
            name = os.path.relpath(path, folder).replace(os.sep, "/")
            text, attachments = _text_of(path, request)
            text = text.removesuffix("\n")
            left_out += attachments
            if as_csv:
                yield f"{quoted(guarded(name))},{quoted(guarded(text))}\n".encode(errors="replace")
            else:
                yield json_line({"file": name, "text": text})
        _note_attachments(display_name(folder), left_out)

    paths = text_files_in(folder)
    rows = chain([b"file,text\n"] * as_csv, lines())
    blocks = line_blocks(_gathered(rows, size), display_name(folder), numbered=False)
    return Source(blocks, "csv" if as_csv else "jsonl")


def labelled_files(paths: FilePath | Iterable[FilePath]) -> Iterator[FilePath]:
    """A folder stands for its brat files."""
    for path in [paths] if isinstance(paths, str | os.PathLike) else paths:
        if not os.path.isdir(path):
            yield path
        elif found := [file for file in files_in(path) if suffix_of(file.name) == "ann"]:
            yield from found
        else:
            raise FormatError(
                f"{os.fspath(path)}: is a directory with no .ann files. Name its files."
            )
