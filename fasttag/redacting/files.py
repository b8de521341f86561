"""Tells a file's format, and gives it back in that format."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from fasttag.errors import FasttagError, FormatError
from fasttag.files.reading import (
    Block,
    display_name,
    is_keyboard,
    line_blocks,
    raw_chunks,
    utf8_chunks,
)
from fasttag.formats.base import Request
from fasttag.formats.table import Table
from fasttag.reading import file as corpus_file
from fasttag.reading import sniffers
from fasttag.reading.detect import detect_words, format_of_name, is_html_name, is_parquet, suffix_of
from fasttag.reading.sources import is_json_document
from fasttag.redacting.engine import Engine
from fasttag.redacting.job import Job, Report
from fasttag.redacting.json_files import redacted_json, redacted_lines
from fasttag.redacting.plain_text import redacted_text
from fasttag.redacting.tables import redacted_table
from fasttag.streaming.shards import Shard, files_of_any_kind, shards_of


def _kind_of_name(name: str) -> str | None:
    suffix = "parquet" if is_parquet(name) else suffix_of(name)
    return suffix if suffix in ("parquet", "eml", "csv", "tsv", "json") else format_of_name(name)


def _format_of(head: Block, job: Job) -> str:
    if job.request.format:
        return job.request.format
    if is_html_name(job.name):
        return "text"
    is_table = suffix_of(job.name) in ("csv", "tsv", "tab", "psv")
    if is_table and (job.columns or not sniffers.is_token_sheet(head)):
        return "csv"
    found = detect_words(head, job.request)
    if found == "jsonl":
        return "jsonl"
    if found is Table or (job.columns and found in ("text", "tokens")):
        return "csv"
    is_list = (
        found == "conll"
        and not format_of_name(job.name)
        and b"\t" not in head.data
        and b" " not in head.data
    )
    if found in ("text", "tokens") or is_list:
        return "text"
    raise FormatError(
        f"{job.name}: this looks like tokens with labels, whose other columns and comments may repeat "
        "the words, so it cannot be redacted. If it is plain text, use --format text."
    )


@dataclass(frozen=True, kw_only=True)
class FileRedactor:
    engine: Engine
    report: Report
    request: Request
    columns: Sequence[str]
    html: bool
    threads: int | None
    count_tokens: Callable[[int], None] = lambda count: None
    folders: Sequence[str] = ()

    def shards(self, paths: Sequence[str], output: str) -> list[Shard]:
        return shards_of(paths, output, None, joins_texts=False)

    def files_for_one_output(self, path: str, output: str) -> list[str]:
        return (
            list(map(os.fspath, files_of_any_kind(path, output))) if os.path.isdir(path) else [path]
        )

    def written_to(self, output: str, paths: Sequence[str]) -> Iterator[bytes]:
        kinds = set(map(_kind_of_name, paths))
        if len(paths) > 1 and kinds not in ({None}, {"jsonl"}):
            raise FasttagError("these files cannot be joined. Name a folder for them: -o FOLDER/")
        if (wanted := _kind_of_name(output)) and kinds not in ({wanted}, {None}):
            raise FasttagError(
                f"{output}: redact keeps a file's format, so the name must have its suffix"
            )
        last = b"\n"
        for path in paths:
            if not last.endswith(b"\n"):
                yield (last := b"\n")
            for last in filter(None, self._redacted(path)):
                yield last

    def _redacted(self, path: str) -> Iterator[bytes]:
        name = display_name(path)
        request = self.request._replace(labelled=False, words=next(iter(self.columns), None))
        job = Job(
            self.engine,
            self.report,
            name,
            request,
            self.columns,
            self.html or is_html_name(name),
            self.threads,
        )
        kind = request.format or _kind_of_name(name)
        if kind == "parquet":
            from fasttag.redacting.parquet import redacted_parquet

            return redacted_parquet(job, path)
        if kind == "eml":
            from fasttag.redacting.mail import redacted_mail

            return iter([redacted_mail(job, b"".join(raw_chunks(path, 1 << 20, request.progress)))])
        if kind == "xlsx":
            from fasttag.redacting.workbooks import redacted_workbook

            return redacted_workbook(job, path)
        if suffix_of(name) == "ann":
            raise FormatError(
                f"{name}: its offsets would no longer fit the text, so it cannot be redacted"
            )
        return _redacted_lines(job, path)


def _redacted_lines(job: Job, path: str) -> Iterator[bytes]:
    request = job.request
    size = corpus_file.BLOCK_BYTES
    chunks = utf8_chunks(path, size, request.encoding, False, request.skip_bad, request.progress)
    if not is_keyboard(path):
        first = next(chunks, b"")
        chunks = chain([first], chunks)
        if is_json_document(first, job.name, request):
            return redacted_json(job, b"".join(chunks))
    blocks = line_blocks(chunks, job.name, request.skip_bad)
    head = corpus_file.head_of(blocks, path)
    blocks = chain([head], blocks)
    format = _format_of(head, job) if head.data.strip() else "text"
    if format == "text":
        return redacted_text(job, head, blocks, is_keyboard(path))
    return (redacted_table if format == "csv" else redacted_lines)(job, head, blocks)
