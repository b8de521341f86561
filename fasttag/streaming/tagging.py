"""Tags files: it decides on the input, the model and the output, and then makes one pass."""

import os
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

from fasttag.corpus import Strings
from fasttag.corpus import file as corpus_file
from fasttag.corpus.file import CorpusFile
from fasttag.corpus.formats import writer_named
from fasttag.corpus.formats.base import Format, Request, sample_lines, split_on_spaces
from fasttag.corpus.formats.conllu import Conllu
from fasttag.corpus.formats.containers import as_workbook
from fasttag.corpus.formats.detect import detect, suffix_of
from fasttag.corpus.formats.jsonl import JsonLines
from fasttag.corpus.formats.lines import Text, TextLines, Tokens
from fasttag.corpus.formats.records import first_records
from fasttag.corpus.formats.table import Table
from fasttag.corpus.sources import opened_folder
from fasttag.errors import FasttagError, FormatError
from fasttag.files.reading import Block, FilePath
from fasttag.files.saved import model_of
from fasttag.files.workbook import Workbook
from fasttag.helpers import ordered_map, thread_count
from fasttag.lattice import Beam
from fasttag.loading import LANGUAGES, as_pipeline, bundled_pipeline
from fasttag.morphology.field_tagger import FieldModel
from fasttag.streaming.jobs import PACKAGED, Job
from fasttag.streaming.labelling import Labeller
from fasttag.streaming.languages import looks_foreign, script_of
from fasttag.streaming.outputs import Header, Output, written_out
from fasttag.streaming.placeholders import with_placeholders
from fasttag.taggers import Tagger
from fasttag.taggers.guided import GuideModel
from fasttag.taggers.model import Model
from fasttag.taggers.scoring_model import ScoringModel
from fasttag.text import Pipeline, Tokenizer
from fasttag.text.by_character import must_cut
from fasttag.text.fixed_units import Characters, Spaced
from fasttag.text.learned_tokenizer import LearnedTokenizer
from fasttag.text.pipeline import frozen
from fasttag.text.pipeline_model import PipelineModel

_SAMPLE_CHARACTERS = 20_000
# In a CoNLL-U file, "en" replaces the UPOS, and fills only the blanks of these.
_KEPT_FIELDS = frozenset(["lemma", "xpos", "feats"])


@dataclass(frozen=True, kw_only=True)
class FileTagger:
    """With no model, it takes the bundled one for each file's script."""

    model: Tagger | Pipeline | None
    language: str | None = None  # the model's, if it is a bundled one
    request: Request = Request()  # how to read the files  # noqa: RUF009
    guide: GuideModel | None = None
    to: str | None = None
    output_name: str = ""  # its suffix says how a table's cells are separated
    threads: int | None = None
    confidence: bool = False
    nbest: int | None = None
    beam: Beam | None = None
    line_breaks: bool = False
    placeholder_heads: bool = False

    @property
    def _has_learned_tokenizer(self) -> bool:
        return isinstance(self.model, Pipeline) and isinstance(
            self.model.tokenizer, LearnedTokenizer
        )

    def output(self, paths: Iterable[FilePath]) -> Iterator[bytes]:
        workbooks: list[Workbook] = []

        def opened(path: FilePath) -> CorpusFile:
            file = self._opened(path)
            workbooks.extend(filter(None, [file.source.workbook]))
            return file

        files = map(opened, paths)
        first = next(files)
        to = self._format_for(first)
        # One array or workbook holds all the files; otherwise each is written in its own format.
        tagger = replace(self, to=to) if to in PACKAGED else self
        parts = written_out(part for file in chain([first], files) for part in tagger._parts(file))
        if self.placeholder_heads:
            return with_placeholders(parts)
        return as_workbook(parts, workbooks) if to == "xlsx" else writer_named(to).packaged(parts)

    def _request(self) -> Request:
        columns = model_of(self.model).schema.columns if isinstance(self.model, Tagger) else 1
        return self.request._replace(labelled=False, columns=columns, chinese=self.language == "zh")

    def _guess(self, head: Block, request: Request) -> str | type[Format]:
        """A line of nothing but the words that the user's model was trained on is tokenised."""
        found = detect(head, request)
        if found == "tokens" and self._has_learned_tokenizer:
            return TextLines  # spaces alone need not give the treebank's words
        is_one_line = (
            found == "text" and len(head.data) < _SAMPLE_CHARACTERS and head.data.count(b"\n") == 1
        )
        if is_one_line and isinstance(self.model, Tagger) and not self.language:
            words = split_on_spaces(head.data.decode().strip())
            if (
                len(words) > 1
                and model_of(self.model).schema.words.find_all(Strings(words)).min() >= 0
            ):
                return "tokens"
        return found

    def _opened(self, path: FilePath) -> CorpusFile:
        request = self._request()
        if not os.path.isdir(path):
            return CorpusFile(path, request, self._guess)
        as_csv = self.to in ("csv", "xlsx")
        source = opened_folder(path, request, corpus_file.BLOCK_BYTES, as_csv)
        return CorpusFile(path, request._replace(words="text", skip_bad=False), source=source)

    def _format_for(self, file: CorpusFile) -> str:
        own = file.reader.written_as
        if own == "json" and self.to == "jsonl" and suffix_of(self.output_name) == "json":
            return own
        if own == "slash" and self._has_learned_tokenizer and issubclass(file.reader, Tokens):
            own = "conllu"
        return self.to or ("csv" if own == "xlsx" else own)  # a workbook is of no use on a screen

    def _parts(self, file: CorpusFile) -> Iterator[Output]:
        """Each block is parsed, tagged and written out by one thread."""
        if not file.head.data.strip():
            return iter(())
        request = self._request()
        if file.is_folder:
            request = request._replace(words="text", tell=None)
        elif request.words is not None and issubclass(file.reader, Tokens):
            raise FormatError(f"{file.head.name}: this is not a table, so it has no column to name")
        to = self._format_for(file)
        to = PACKAGED.get(to, to)
        reader = file.reader(file.head, request)
        sample = _sample(reader, file.head)
        is_raw = self._is_raw(reader, sample, to)
        job = self._job(sample, file.head.name, is_raw, to, isinstance(reader, Table))
        pipeline = job.labeller.pipeline
        if type(reader) is TextLines:
            job = replace(
                job, labeller=replace(job.labeller, pipeline=_breaking_at_lines(pipeline))
            )
        if isinstance(reader, Conllu) and job.fills_all_fields and not pipeline.is_from_treebank:
            job = replace(job, kept_fields=_KEPT_FIELDS)
        if not is_raw:
            request = pipeline.main.schema.label_place.request(request, file)
        elif type(reader) is Tokens and pipeline.main.schema.unit == "word":
            spaced = replace(pipeline, splitter=Spaced(pipeline.splitter))
            job = replace(job, labeller=replace(job.labeller, pipeline=spaced))
        reader = file.open_reader(request)

        blocks = file.whole_documents() if pipeline.reads_documents else file.blocks
        threads = 1 if file.is_typed else thread_count(self.threads)
        if isinstance(reader, Table):
            if (reader.shape.delimiter, job.delimiter) == (";", ",") and not job.for_workbook:
                job = replace(job, delimiter=";")  # as some spreadsheets expect of a .csv file
            parts = ordered_map(partial(job.rows, reader), reader.rows(file.blocks), threads)
            if not job.keeps_rows:
                return parts
            opening = reader.opening(job.added_headings(), job.delimiter)
            return chain([Header(opening, file.head.name)], parts)
        if is_raw and isinstance(reader, JsonLines):
            return ordered_map(partial(job.records, reader), blocks, threads)
        if is_raw:
            return ordered_map(lambda texts: job.texts(*texts), _counted(blocks), threads)
        return ordered_map(partial(job.block, reader), blocks, threads)

    def _is_raw(self, reader: Format, sample: str, to: str) -> bool:
        """Whether the model's own splitter is to cut the text, or at least to find its offsets."""
        if type(reader) is not Tokens:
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
        return to == "jsonl" or (needs_characters and any(len(word) > 1 for word in sample.split()))

    def _job(self, sample: str, name: str, is_raw: bool, to: str, is_table: bool = False) -> Job:
        model = self.model
        script = "" if isinstance(model, Pipeline) else script_of(sample)
        # A table's rows get what plain text gets, unless a model with more layers is named.
        is_plain = to == "slash" or (is_table and to == "csv" and model is None)
        needs_all_layers = to in ("brackets", "doccano") or (is_raw and not is_plain)
        needs_lattice = self.confidence or self.nbest or self.beam
        if model is None:
            hint = f"; -m {script} adds entities" if is_table and is_plain else "; -m names another"
            warnings.warn(
                f"{name}: using the bundled {LANGUAGES[script]} model{hint}", stacklevel=2
            )
            model = bundled_pipeline(script, first_tagger_only=not needs_all_layers)
        if isinstance(model, Tagger) and not is_raw:
            pipeline = _for_tokens(model_of(model), sample, bool(needs_lattice))
        else:
            pipeline = frozen(as_pipeline(model, script == "zh"))
        language = script if self.model is None else self.language
        if language and looks_foreign(sample, language, pipeline.main.schema.words):
            warnings.warn(
                f"{name}: this does not look like {LANGUAGES[language]}, so its labels will be wrong. "
                "Train a model on text in its language: fasttag train TREEBANK.conllu -o MODEL",
                stacklevel=2,
            )
        if not is_raw and to == "conllu" and pipeline.morphology and not self.nbest:
            if not pipeline.is_from_treebank:
                pipeline = replace(pipeline, entities=None, entity_types={})
        elif not needs_all_layers:
            pipeline = pipeline.main_only()
        elif pipeline.entities and (not is_raw or to == "doccano"):
            has_word_lattice = not pipeline.cuts_words_for(pipeline.entities)
            if has_word_lattice or not needs_lattice:
                pipeline = replace(pipeline, taggers={}, morphology=None)
        if self.line_breaks:
            pipeline = _breaking_at_lines(pipeline)
        main = self.guide.guide(pipeline.main) if self.guide else pipeline.main
        if needs_lattice and not isinstance(main, ScoringModel):
            kind = (
                "treebank pipeline" if isinstance(main, FieldModel) else f"{main.schema.kind} model"
            )
            raise FasttagError(f"a {kind} has no probabilities to report or search")
        suffix = "csv" if self.to == "xlsx" else suffix_of(self.output_name)
        labeller = Labeller(pipeline.with_main(main), self.beam, self.confidence)
        return Job(
            labeller, to, self.nbest, {"csv": ",", "tsv": "\t"}.get(suffix), self.to == "xlsx"
        )


def _breaking_at_lines(pipeline: PipelineModel) -> PipelineModel:
    if isinstance(pipeline.splitter, Tokenizer | LearnedTokenizer):
        return replace(pipeline, splitter=replace(pipeline.splitter, line_breaks=True))
    return pipeline


def _for_tokens(model: Model, sample: str, needs_lattice: bool) -> PipelineModel:
    """Its splitter only says whether the file's tokens are words, which a model may need cut up."""
    has_words = model.schema.unit == "word"
    if not (has_words or needs_lattice):
        has_words = must_cut(model, Strings(dict.fromkeys(sample.split())))
    splitter = Tokenizer() if has_words else Characters(keeps_latin_whole=False)
    return PipelineModel(splitter, {"tags": model})


def _sample(reader: Format, head: Block) -> str:
    """The first words alone, without keys, tags or other columns."""
    if isinstance(reader, Table):
        texts = reader.first_texts()
    elif isinstance(reader, JsonLines):
        texts = [reader.text_of(fields) for fields in first_records(head)]
    elif isinstance(reader, Tokens):
        texts = sample_lines(head)
    else:
        cut = reader.cutter(head)(head.data[: head.data.find(b"\n", 1 << 16) + 1 or None])
        try:
            batch = reader.parse(head._replace(data=head.data[: cut or None])).batch
            texts = list(batch.words.vocabulary.take(batch.words.ids[:_SAMPLE_CHARACTERS]))
        except FormatError:  # the pass over the file reports or skips that
            texts = sample_lines(head)
    return " ".join(texts)[:_SAMPLE_CHARACTERS]


def _counted(blocks: Iterator[Block]) -> Iterator[tuple[list[str], int]]:
    """Each block's text, and the number of characters before it."""
    before = 0
    for block in blocks:
        text = block.data.decode()
        yield [text], before
        before += len(text)
