"""Opens a file, a workbook or a folder as lines of text."""

import os
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from fasttag.corpus.formats.base import Request
from fasttag.corpus.formats.brat import brat_record
from fasttag.corpus.formats.detect import format_of_name, suffix_of
from fasttag.corpus.formats.records import json_line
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


class Source(NamedTuple):
    blocks: Iterator[Block]
    format: str | None = None  # if opening it has settled that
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
    if format == "xlsx":
        workbook = Workbook(path)
        return Source(line_blocks(_gathered(workbook.csv_lines(), size), name), "xlsx", workbook)
    if format == "brat" or (format is None and suffix_of(name) == "ann"):
        record = brat_record(path, request.encoding, request.skip_bad)
        return Source(iter([Block(record, name, 1, numbered=False)]), "brat")
    chunks = utf8_chunks(path, size, request.encoding, request.chinese, request.skip_bad)
    if format in (None, "json", "jsonl") and not is_keyboard(path):
        first = next(chunks, b"")
        chunks = chain([first], chunks)
        start = first.removeprefix("\ufeff".encode())
        is_named_array = format is not None and start.lstrip().startswith(b"[")
        if request.format == "json" or (
            not request.format and (is_named_array or OPENS_RECORDS.match(start))
        ):
            lines = _gathered(record_lines(chunks, name), size)
            return Source(line_blocks(lines, name, request.skip_bad, numbered=False), "json")
    return Source(line_blocks(chunks, name, request.skip_bad))


def opened_folder(folder: FilePath, request: Request, size: int, as_csv: bool) -> Source:
    """A table with a row for each text file: its name in the folder, and its text."""

    def line(path: os.PathLike[str]) -> bytes:
        name = os.path.relpath(path, folder).replace(os.sep, "/")
        text = read_text(path, request.encoding).removesuffix("\n")
        if as_csv:
            return f"{quoted(guarded(name))},{quoted(guarded(text))}\n".encode(errors="replace")
        return json_line({"file": name, "text": text})

    lines = chain([b"file,text\n"] * as_csv, map(line, text_files_in(folder)))
    blocks = line_blocks(_gathered(lines, size), display_name(folder), numbered=False)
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
