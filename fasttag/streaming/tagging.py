"""Tags files: it decides on the input, the model and the output, and then makes one pass."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from fasttag.corpus import Strings
from fasttag.errors import FormatError
from fasttag.files.folder import files_in
from fasttag.files.reading import STANDARD_STREAM, Block, FilePath
from fasttag.files.saved import model_of
from fasttag.files.workbook import Workbook
from fasttag.formats.base import Format, Request, sample_lines, split_on_spaces
from fasttag.formats.jsonl import JsonLines
from fasttag.formats.lines import Html, SpacedWords, Text, TextLines
from fasttag.formats.records import first_records
from fasttag.formats.table import Table
from fasttag.helpers import one_run, ordered_map, thread_count
from fasttag.pipeline import Pipeline
from fasttag.pipeline.arguments import frozen
from fasttag.pipeline.model import PipelineModel
from fasttag.pipeline.writers import WRITERS
from fasttag.pipeline.writers.base import Part, Writer, in_order
from fasttag.reading import file as corpus_file
from fasttag.reading.detect import (
    detect,
    format_of_name,
    is_html_name,
    is_parquet,
    output_format,
    suffix_of,
)
from fasttag.reading.file import CorpusFile
from fasttag.reading.sniffers import is_jsonl
from fasttag.reading.sources import opened_folder
from fasttag.streaming.jobs import Job
from fasttag.streaming.placeholders import with_placeholders
from fasttag.streaming.planning import SAMPLE_CHARACTERS, Input, Plan
from fasttag.streaming.record_columns import noting_new_keys, record_columns
from fasttag.streaming.shards import Shard, files_for_one_output, shards_of
from fasttag.taggers import Tagger
from fasttag.tokenizing.fixed_units import spaced_words


@dataclass(frozen=True, kw_only=True)
class FileTagger(Plan):
    request: Request = Request()  # how to read the files  # noqa: RUF009
    to: str | None = None  # Parquet input needs it
    writer: type[Writer] | None = None  # in place of a format, for a caller that wants no file
    output_name: str = ""  # its suffix says how a table's cells are separated
    threads: int | None = None
    placeholder_heads: bool = False
    folders: Sequence[str] = ()  # whose partitions add columns to the Parquet files in them

    def shards(self, paths: Sequence[str], output: str) -> list[Shard]:
        return shards_of(paths, output, self.to)

    def files_for_one_output(self, path: str, output: str) -> list[str]:
        return files_for_one_output(path, output)

    def written_to(self, output: str, paths: Sequence[str]) -> Iterator[bytes]:
        to = self.to
        if any(map(is_parquet, [output, *paths])):
            to = to or (
                "jsonl" if output == STANDARD_STREAM else format_of_name(output) or "parquet"
            )
        return replace(self, to=to or output_format(output), output_name=output).output(paths)

    def output(self, paths: Iterable[FilePath]) -> Iterator[bytes]:
        workbooks: list[Workbook] = []
        paths = list(paths)
        columns: dict[str, Any] | None = None
        only = self.writer  # unless one package holds all the files, each has a writer of its own

        def opened(path: FilePath) -> tuple[type[Writer], Iterator[Part]]:
            nonlocal columns
            if is_parquet(path):
                from fasttag.streaming.parquet import parquet_parts, partition_columns

                writer = self.writer or WRITERS[str(self.to)]
                added = partition_columns(path, self.folders)
                return writer, parquet_parts(path, self, writer, self.request, self.threads, added)
            file = self._opened(path)
            workbooks.extend(filter(None, [file.source.workbook]))
            writer = only or WRITERS[self._format_for(file)]
            if columns is None and writer.needs_columns:
                columns = self._record_columns(paths, path, file, writer)
            return writer, self._parts(file, writer, columns or {}, path is paths[0])

        files = map(opened, paths)
        writer, parts = next(files)
        only = writer if writer.is_one_package else only
        parts = in_order(chain(parts, (part for _, more in files for part in more)))
        data = writer.packaged(parts, workbooks)
        return with_placeholders(data) if self.placeholder_heads else data

    def _record_columns(
        self, paths: list[FilePath], first_path: FilePath, first: CorpusFile, writer: type[Writer]
    ) -> dict[str, Any]:
        """JSON files are read twice for this. Of a pipe, only the start can be."""
        quiet = replace(self, request=self.request._replace(tell=None, progress=None))

        def blocks() -> Iterator[Block]:
            for path in paths:
                is_first = path is first_path
                if (
                    issubclass(first.reader, JsonLines)
                    if is_first
                    else format_of_name(os.fspath(path)) == "jsonl"
                ):
                    if os.path.isfile(path):
                        yield from quiet._opened(path).blocks
                    elif is_first:
                        yield first.head

        return record_columns(blocks(), writer.needs_types)

    def _request(self) -> Request:
        columns = 1
        if isinstance(self.model, Tagger) and not self.added:
            columns = model_of(self.model).schema.columns
        return self.request._replace(labelled=False, columns=columns, chinese=self.language == "zh")

    def _guess(self, head: Block, request: Request) -> str | type[Format]:
        """A line of nothing but the words that the user's model was trained on is tokenised."""
        has_records = request.words or format_of_name(head.name) or is_jsonl(head)
        if is_html_name(head.name) or (self.html and not has_records):
            return Html
        found = detect(head, request)
        if found == "tokens" and self.has_learned_tokenizer:
            return TextLines  # spaces alone need not give the treebank's words
        is_one_line = (
            found == "text" and len(head.data) < SAMPLE_CHARACTERS and head.data.count(b"\n") == 1
        )
        if is_one_line and isinstance(self.model, Tagger) and not self.is_bundled:
            words = split_on_spaces(head.data.decode().strip())
            if (
                len(words) > 1
                and model_of(self.model).schema.words.find_all(Strings(words)).min() >= 0
            ):
                return "tokens"
        return found

    def _opened(self, path: FilePath) -> CorpusFile:
        request = self._request()
        if self.html and request.format == "text":
            return CorpusFile(path, request._replace(format=None), lambda head, request: Html)
        if not os.path.isdir(path):
            return CorpusFile(path, request, self._guess)
        as_csv = self.to in ("csv", "xlsx")
        source = opened_folder(path, request, corpus_file.BLOCK_BYTES, as_csv)
        return CorpusFile(path, request._replace(words="text", skip_bad=False), source=source)

    def _format_for(self, file: CorpusFile) -> str:
        usual = file.reader.written_as
        if usual == "json" and self.to == "jsonl" and suffix_of(self.output_name) == "json":
            return usual
        if self.has_learned_tokenizer and issubclass(file.reader, SpacedWords):
            usual = "conllu"
        if self.fields and issubclass(file.reader, SpacedWords):
            usual = "jsonl"
        return self.to or ("csv" if usual == "xlsx" else usual)  # a screen cannot show a workbook

    def _parts(
        self, file: CorpusFile, kind: type[Writer], columns: dict[str, Any], is_first: bool
    ) -> Iterator[Part]:
        """Each block is parsed, tagged and written out by one thread."""
        if not file.head.data.strip():
            return iter(())
        request = self._request()
        if file.is_folder:
            request = request._replace(words="text", tell=None)
        elif request.words is not None and issubclass(file.reader, SpacedWords):
            raise FormatError(f"{file.head.name}: this is not a table, so it has no column to name")
        reader = file.reader(file.head, request)
        sample = _sample(reader, file.head)
        is_raw = self._is_raw(reader, sample[:SAMPLE_CHARACTERS], kind)
        name, is_table = file.head.name, isinstance(reader, Table)
        is_html = self.html or isinstance(reader, Html)
        has_html = is_html or (file.is_folder and any(is_html_name(x.name) for x in files_in(name)))
        input = Input(name, sample, is_raw, is_table, type(reader) is TextLines, has_html)
        pipeline = self.pipeline_for(input, kind)
        if not is_raw:
            request = pipeline.main.schema.label_place.request(request, file)
        elif type(reader) is SpacedWords and pipeline.main.schema.unit == "word":
            splits = pipeline.splits._replace(sentences=spaced_words, preparation=None)
            pipeline = replace(pipeline, splits=splits)
        reader = file.open_reader(request)
        writer = kind(pipeline, {"csv": ",", "tsv": "\t"}.get(suffix_of(self.output_name)))
        job = Job(writer, self.nbest, columns, self.count_tokens, is_html, file.is_folder)

        blocks = _blocks_for(pipeline, file, is_raw)
        if (
            columns
            and isinstance(reader, JsonLines)
            and not (file.is_folder or os.path.isfile(file.head.name))
        ):
            blocks = noting_new_keys(blocks, columns)
        threads = 1 if file.is_typed else thread_count(self.threads)
        is_kept = is_first and self.output_name not in ("", STANDARD_STREAM)
        preamble = list(filter(None, [is_kept and writer.preamble(reader, file.head)]))
        if isinstance(reader, Table):
            header = [] if self.nbest else preamble + writer.table_header(reader, file.head.name)
            return chain(
                header, ordered_map(partial(job.rows, reader), reader.rows(file.blocks), threads)
            )
        if is_raw and isinstance(reader, JsonLines):
            return ordered_map(partial(job.records, reader), blocks, threads)
        if is_raw:
            return ordered_map(lambda text: job.text(*text), _counted(blocks), threads)
        return chain(preamble, ordered_map(partial(job.block, reader), blocks, threads))

    def _is_raw(self, reader: Format, sample: str, writer: type[Writer]) -> bool:
        if type(reader) is not SpacedWords:
            return isinstance(reader, Table | Text) or (
                isinstance(reader, JsonLines) and reader.has_texts
            )
        if self.request.format:
            return False
        main = (
            frozen(self.model).main
            if isinstance(self.model, Pipeline)
            else self.model and model_of(self.model)
        )
        needs_characters = bool(main and main.schema.unit != "word")
        has_words = any(len(word) > 1 for word in sample.split())
        return writer.needs_offsets or (needs_characters and has_words)


def _blocks_for(pipeline: PipelineModel, file: CorpusFile, is_raw: bool) -> Iterator[Block]:
    """Cut so that the pipeline sees together what it reads together."""
    if pipeline.reads_documents:
        return file.whole_documents()
    if not pipeline.compares_mentions or issubclass(file.reader, JsonLines | Table):
        return file.blocks
    if is_raw:
        return file.sections()
    border = file.reader.document_border
    return file.whole_documents() if border and border in file.head.data else file.blocks


def _sample(reader: Format, head: Block) -> str:
    """The first words alone, without keys, tags or other columns."""
    if isinstance(reader, Table):
        texts = reader.first_texts()
    elif isinstance(reader, JsonLines):
        texts = [reader.text_of(fields) for fields in first_records(head)]
    elif isinstance(reader, Html):
        return head.data.decode(errors="ignore")  # scripts may fill its start
    elif isinstance(reader, SpacedWords):
        texts = sample_lines(head)
    else:
        cut = reader.cutter(head)(head.data[: head.data.find(b"\n", 1 << 16) + 1 or None])
        try:
            batch = reader.parse(head._replace(data=head.data[: cut or None])).batch
            texts = list(batch.words.vocabulary.take(batch.words.ids[:SAMPLE_CHARACTERS]))
        except FormatError:  # the pass over the file reports or skips that
            texts = sample_lines(head)
    return " ".join(texts)


def _counted(blocks: Iterator[Block]) -> Iterator[tuple[Strings, int]]:
    """Each block's text, and the number of characters before it."""
    before = 0
    for block in blocks:
        data = np.frombuffer(block.data, np.uint8)
        yield Strings.from_arrays(data, one_run(len(data))), before
        before += int(np.count_nonzero(data.view(np.int8) >= -0x40))  # those that start characters
