"""Tags files: it decides on the input, the model and the output, and then makes one pass."""

import re
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias

from fasttag.corpus import Batch
from fasttag.corpus.file import CorpusFile
from fasttag.corpus.formats import format_named
from fasttag.corpus.formats.base import Extras, Format, Request, sample_lines
from fasttag.corpus.formats.csv import Csv
from fasttag.corpus.formats.detect import is_chinese
from fasttag.corpus.formats.jsonl import JsonLines
from fasttag.corpus.formats.lines import Text, Tokens
from fasttag.errors import FasttagError
from fasttag.files.reading import Block, FilePath, is_keyboard
from fasttag.files.saved import model_of
from fasttag.helpers import ordered_map, thread_count
from fasttag.lattice import Beam
from fasttag.loading import PIPELINES, as_pipeline, bundled_pipeline
from fasttag.streaming.labelling import Labeller
from fasttag.taggers import Tagger
from fasttag.taggers.guided import GuideModel
from fasttag.taggers.scoring_model import ScoringModel
from fasttag.text import Pipeline, Tokenizer
from fasttag.text.output import as_batch, records_of, rendered
from fasttag.text.pipeline import frozen
from fasttag.text.pipeline_model import PipelineModel

# Text; or, for csv, whose running numbers only the last step knows, what to write.
Output: TypeAlias = bytes | tuple[Batch, Extras]


@dataclass(frozen=True, kw_only=True)
class FileTagger:
    """With no model, it takes the bundled one for each file's script."""

    model: Tagger | Pipeline | None
    request: Request = Request()  # how to read the files  # noqa: RUF009
    guide: GuideModel | None = None
    to: str | None = None
    threads: int | None = None
    confidence: bool = False
    nbest: int | None = None
    beam: Beam | None = None
    line_breaks: bool = False

    def output(self, paths: Iterable[FilePath]) -> Iterator[bytes]:
        return self._written_out(part for path in paths for part in self._parts(path))

    def _written_out(self, parts: Iterator[Output]) -> Iterator[bytes]:
        sentences = 0
        for part in parts:
            if isinstance(part, bytes):
                yield part
            else:
                yield Csv.write(*part, before=sentences)
                sentences += len(part[0].without_empty_sentences())

    def _parts(self, path: FilePath) -> Iterator[Output]:
        """Each block is parsed, tagged and written out by one thread."""
        columns = model_of(self.model).schema.columns if isinstance(self.model, Tagger) else 1
        request = self.request._replace(labelled=False, columns=columns)
        file = CorpusFile(path, request)
        if not file.head.data.strip():
            return iter(())
        has_texts = file.reader is JsonLines and JsonLines(file.head, request).has_texts
        wants_offsets = self.to == "jsonl" and file.reader is Tokens and not request.format
        is_raw = has_texts or file.reader is Text or wants_offsets
        to = self.to or file.reader.written_as
        labeller = self._labeller(file.head, is_raw, to)
        blocks = file.whole_documents() if labeller.pipeline.reads_documents else file.blocks
        threads = 1 if is_keyboard(path) else thread_count(self.threads)
        if has_texts:
            work = partial(self._records, labeller, to, JsonLines(file.head, request))
            return ordered_map(work, blocks, threads)
        if is_raw:
            jobs = _counted(blocks)
            return ordered_map(lambda job: self._texts(labeller, to, *job), jobs, threads)
        request = labeller.pipeline.main.schema.label_place.request(request, file.reader)
        work = partial(self._token_block, labeller, to, file.reader(file.head, request))
        return ordered_map(work, blocks, threads)

    def _labeller(self, head: Block, is_raw: bool, to: str) -> Labeller:
        model, script = self.model, "zh" if _is_chinese(head) else "en"
        needs_all_layers = to == "brackets" or (is_raw and to != "slash")
        if model is None:
            note = f"{head.name}: using the bundled {PIPELINES[script]} model; -m names another"
            warnings.warn(note, stacklevel=2)
            model = bundled_pipeline(script, first_tagger_only=not needs_all_layers)
        if isinstance(model, Tagger) and not is_raw:
            pipeline = PipelineModel(Tokenizer(), {"tags": model_of(model)})
        else:
            pipeline = frozen(as_pipeline(model, script == "zh"))
        if not needs_all_layers:
            pipeline = pipeline.main_only()
        elif pipeline.entities and not is_raw:
            pipeline = replace(pipeline, taggers={})
        if self.line_breaks and isinstance(pipeline.splitter, Tokenizer):
            pipeline = replace(pipeline, splitter=Tokenizer(line_breaks=True))
        main = self.guide.guide(pipeline.main) if self.guide else pipeline.main
        if (self.confidence or self.nbest or self.beam) and not isinstance(main, ScoringModel):
            raise FasttagError(
                f"a {main.schema.kind} model has no probabilities to report or search"
            )
        return Labeller(pipeline.with_main(main), self.beam, self.confidence)

    def _records(self, labeller: Labeller, to: str, reader: JsonLines, block: Block) -> Output:
        records = reader.records(block)
        texts = [record.fields["text"] for record in records]
        if self.nbest or to != "jsonl":
            return self._texts(labeller, to, texts)
        added = records_of(*labeller.annotate(texts))
        return b"".join(x.extended(more) for x, more in zip(records, added, strict=True))

    def _texts(self, labeller: Labeller, to: str, texts: list[str], start: int = 0) -> Output:
        if self.nbest:
            _, tokens, batch = labeller.pipeline.split(texts)
            return b"".join(labeller.ranked(batch, tokens, self.nbest, format_named(to)))
        found, extras = labeller.annotate(texts)
        return (as_batch(found, to), extras) if to == "csv" else rendered(found, to, extras, start)

    def _token_block(self, labeller: Labeller, to: str, reader: Format, block: Block) -> Output:
        parsed = reader.parse(block)
        if to == reader.name and not self.nbest:
            return reader.annotate(parsed, *labeller.tag(parsed.batch))
        return self._tokens(labeller, to, parsed.batch)

    def _tokens(self, labeller: Labeller, to: str, batch: Batch) -> Output:
        if self.nbest:
            return b"".join(labeller.ranked(batch, None, self.nbest, format_named(to)))
        tagged = labeller.tag(batch)
        return tagged if to == "csv" else format_named(to).write(*tagged)


def _is_chinese(head: Block) -> bool:
    """By the words alone: keys, tags and the other columns are in Latin letters."""
    text = "".join(sample_lines(head))
    if text.lstrip().startswith("{"):
        text = re.sub(r"\\u([0-9a-fA-F]{4})", lambda escape: chr(int(escape[1], 16)), text)
    return is_chinese(text) or (
        is_chinese(re.sub("[A-Za-z]", "", text))
        and 8 * len(re.findall("[\u3400-\u9fff]", text)) > len(re.findall("[a-z]", text))
    )


def _counted(blocks: Iterator[Block]) -> Iterator[tuple[list[str], int]]:
    """Each block's text, and the number of characters before it."""
    before = 0
    for block in blocks:
        text = block.data.decode()
        yield [text], before
        before += len(text)
