"""Tags files of tokens or of raw text."""

import re
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias

import numpy as np

from fasttag.corpus.column import Column
from fasttag.corpus.corpus import Corpus
from fasttag.corpus.file import CorpusFile
from fasttag.corpus.formats import format_named
from fasttag.corpus.formats.base import Extras, Format, Request, sample_lines
from fasttag.corpus.formats.csv import Csv
from fasttag.corpus.formats.detect import is_chinese
from fasttag.corpus.formats.jsonl import JsonLines
from fasttag.corpus.formats.lines import Text, Tokens
from fasttag.corpus.strings import Strings, Vocabulary
from fasttag.errors import FasttagError
from fasttag.files.reading import Block, FilePath, is_keyboard
from fasttag.helpers.arrays import Floats, runs
from fasttag.helpers.threads import ordered_map, thread_count
from fasttag.lattice import Beam
from fasttag.loading import PIPELINES, as_pipeline, as_tagger, bundled_pipeline
from fasttag.taggers import Tagger
from fasttag.taggers.decoding import Decoding, Search, ranked
from fasttag.taggers.guided import Guide
from fasttag.taggers.scoring import ScoringTagger
from fasttag.text import Pipeline, Tokenizer
from fasttag.text.document import Annotated
from fasttag.text.output import as_corpus, records_of, rendered

# Text; or, for csv, whose running numbers only the last step knows, what to write.
Output: TypeAlias = bytes | tuple[Corpus, Extras]

_STEPS = 10_000
_RANKED_TOKENS = 1 << 18


@dataclass(kw_only=True)
class FileTagger:
    """With no model, it takes the bundled one for each file's script."""

    model: Tagger | Pipeline | None
    guide: Guide | None = None
    to: str | None = None
    format: str | None = None
    encoding: str | None = None
    threads: int | None = None
    confidence: bool = False
    nbest: int | None = None
    beam: Beam | None = None
    line_breaks: bool = False
    skip_bad: bool = False

    def __post_init__(self) -> None:
        steps = range(_STEPS + 1 if self.confidence else 0)
        self._probabilities = Vocabulary(f"{step / _STEPS:.4f}" for step in steps)

    def output(self, paths: Iterable[FilePath]) -> Iterator[bytes]:
        return self._written_out(part for path in paths for part in self._parts(path))

    def _written_out(self, parts: Iterator[Output]) -> Iterator[bytes]:
        sentences = 0
        for part in parts:
            if isinstance(part, bytes):
                yield part
            else:
                yield Csv.write(*part, before=sentences)
                sentences += len(part[0]._without_empty_sentences())

    def _parts(self, path: FilePath) -> Iterator[Output]:
        """Each block is parsed, tagged and written out by one thread."""
        columns = self.model._schema.columns if isinstance(self.model, Tagger) else 1
        request = Request(None, False, columns, self.skip_bad)
        file = CorpusFile(path, request, self.format, self.encoding)
        if not file.head.data.strip():
            return iter(())
        threads = 1 if is_keyboard(path) else thread_count(self.threads)
        has_texts = file.reader is JsonLines and JsonLines(file.head, request).has_texts
        is_raw = (
            has_texts
            or file.reader is Text
            or (self.to == "jsonl" and file.reader is Tokens and not self.format)
        )
        pipeline = self._choose(file.head, is_raw, self.to or file.reader.written_as)
        if pipeline and has_texts:
            work = partial(self._records, pipeline, JsonLines(file.head, request))
            return ordered_map(work, file.blocks, threads)
        if pipeline:
            return ordered_map(partial(self._raw_block, pipeline), _counted(file.blocks), threads)
        return self._tokenised(file, request, threads)

    def _choose(self, head: Block, is_raw: bool, to: str) -> Pipeline | None:
        """Sets `tagger`, and gives the pipeline if the text is raw."""
        model, script = self.model, "zh" if _is_chinese(head) else "en"
        if model is None:
            warnings.warn(
                f"{head.name}: using the bundled {PIPELINES[script]} model; -m names another",
                stacklevel=2,
            )
            model = bundled_pipeline(script, whole=to != "slash" and (is_raw or to == "brackets"))
        self.tagger = as_tagger(model)
        if isinstance(model, Pipeline) and self.to == "brackets" and not is_raw:
            self.tagger = model.entities if isinstance(model.entities, Tagger) else self.tagger
        self.tagger = self.guide.guide(self.tagger) if self.guide else self.tagger
        if (self.confidence or self.nbest or self.beam) and not isinstance(
            self.tagger, ScoringTagger
        ):
            raise FasttagError(
                f"a {self.tagger._kind} model has no probabilities to report or search"
            )
        if not is_raw:
            return None
        model = as_pipeline(model, script == "zh")
        if isinstance(model.tokenizer, Tokenizer) and self.line_breaks:
            model = replace(model, tokenizer=Tokenizer(line_breaks=True))
        return model

    def _raw_block(self, pipeline: Pipeline, job: tuple[str, int]) -> Output:
        return self._written(pipeline._annotate([job[0]]), self.to or "slash", job[1])

    def _records(self, pipeline: Pipeline, reader: JsonLines, block: Block) -> Output:
        records = reader.records(block)
        found = pipeline._annotate([record.fields["text"] for record in records])
        if self.nbest or self.to not in (None, "jsonl"):
            return self._written(found, self.to or "jsonl", 0)
        extras = self._retag(found)
        return b"".join(
            x.extended(new) for x, new in zip(records, records_of(found, extras), strict=True)
        )

    def _written(self, found: Annotated, to: str, characters_before: int) -> Output:
        if self.nbest:
            return b"".join(self._ranked(found.corpus, format_named(to), self.nbest))
        extras = self._retag(found)
        return (
            (as_corpus(found, to), extras)
            if to == "csv"
            else rendered(found, to, extras, characters_before)
        )

    def _retag(self, found: Annotated) -> Extras:
        if not (self.confidence or self.beam or self.guide):
            return ()
        tagged, extras = self._tag(found.corpus)
        if found.tags:
            found.tags[next(iter(found.tags))] = tagged._gold()
        else:
            found.entity_labels = tagged._gold()
        return extras

    def _tokenised(self, file: CorpusFile, request: Request, threads: int) -> Iterator[Output]:
        schema = self.tagger._schema
        request = schema.label_place.request(request, file.reader)
        reader = file.reader(file.head, request)
        to = self.to or reader.written_as

        def work(block: Block) -> Output:
            parsed = reader.parse(block)
            if to == reader.name and not self.nbest:
                return reader.annotate(parsed, *self._tag(parsed.corpus))
            return self._in_format(parsed.corpus, to)

        return ordered_map(work, file.blocks, threads)

    def _in_format(self, corpus: Corpus, to: str) -> Output:
        if self.nbest:
            return b"".join(self._ranked(corpus, format_named(to), self.nbest))
        tagged = self._tag(corpus)
        return tagged if to == "csv" else format_named(to).write(*tagged)

    def _decode(self, corpus: Corpus, exact: bool = False) -> Decoding:
        assert isinstance(self.tagger, ScoringTagger)
        return self.tagger._decode(corpus, Search(self.beam), exact)

    def _tag(self, corpus: Corpus) -> tuple[Corpus, Extras]:
        if self.confidence:
            ids, confidence = self._decode(corpus).best_with_confidence()
            return self.tagger._with(corpus, ids), [("confidence", self._as_column(confidence))]
        if self.beam:
            return self.tagger._with(corpus, self._decode(corpus).best()), ()
        return self.tagger._tagged(corpus), ()

    def _ranked(self, whole: Corpus, writer: type[Format], count: int) -> Iterator[bytes]:
        if (ranking := writer.ranking) is None:
            raise FasttagError(
                f"the {writer.name} format has no place for ranks. Write conll or jsonl."
            )
        whole = whole._without_empty_sentences()
        for first, last in runs(whole._offsets, max(1, _RANKED_TOKENS // count)):
            corpus = whole[first:last]
            found = ranked(corpus, self._decode(corpus, exact=True), count, len(self.tagger.labels))
            extras = []
            if self.confidence:
                marginals = self._decode(corpus).marginals()[found.tokens, found.labels]
                extras.append(("confidence", self._as_column(marginals)))
            pairs = zip(found.ranks.tolist(), found.probabilities.tolist(), strict=True)
            heads = Strings(ranking.format(rank + 1, share) for rank, share in pairs)
            yield writer.write(self.tagger._with(found.corpus, found.labels), extras, heads)

    def _as_column(self, probabilities: Floats) -> Column:
        return Column(np.rint(probabilities * _STEPS).astype(np.int32), self._probabilities)


def _is_chinese(head: Block) -> bool:
    """By the words alone: keys, tags and the other columns are in Latin letters."""
    text = "".join(sample_lines(head))
    if text.lstrip().startswith("{"):
        text = re.sub(r"\\u([0-9a-fA-F]{4})", lambda escape: chr(int(escape[1], 16)), text)
    return is_chinese(text) or (
        is_chinese(re.sub("[A-Za-z]", "", text))
        and 8 * len(re.findall("[\u3400-\u9fff]", text)) > len(re.findall("[a-z]", text))
    )


def _counted(blocks: Iterator[Block]) -> Iterator[tuple[str, int]]:
    """Each block's text, and the number of characters before it."""
    before = 0
    for block in blocks:
        yield (text := block.data.decode()), before
        before += len(text)
