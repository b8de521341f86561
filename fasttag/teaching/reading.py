"""Reads unlabelled text as `tag` does, in the tokens that the student will get."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import Any, TypeAlias

import numpy as np

from fasttag.corpus import Batch, Corpus, batch_of, from_sentences
from fasttag.errors import FasttagError
from fasttag.files.reading import STANDARD_STREAM, FilePath
from fasttag.formats.base import Request
from fasttag.loading import as_pipeline
from fasttag.pipeline import Pipeline
from fasttag.pipeline.annotations import Annotations
from fasttag.pipeline.arguments import frozen
from fasttag.pipeline.model import PipelineModel
from fasttag.pipeline.writers.base import Writer
from fasttag.streaming.shards import files_for_one_output
from fasttag.streaming.tagging import FileTagger
from fasttag.strings.scripts import is_unspaced
from fasttag.taggers import Baseline, Tagger
from fasttag.teaching.text import Text
from fasttag.tokenizing.fixed_units import characters

Texts: TypeAlias = FilePath | Corpus | Iterable[str | os.PathLike[str] | list[str]]
_TEXTS_PER_PART = 1000
_SAMPLE_SENTENCES = 500


class _TextWriter(Writer):
    def write(self, annotations: Annotations) -> Text:
        return Text.of(annotations)


def _names_file(item: object) -> bool:
    return isinstance(item, str) and os.path.exists(item)


def sample_of(text: Text) -> str:
    step = len(text.batch) // _SAMPLE_SENTENCES + 1
    sample = text.with_sentences(np.arange(0, len(text.batch), step))
    return " ".join(sample.strings(sample.batch.offsets))


@dataclass(frozen=True)
class TextReader:
    labelled: Batch | None  # whose kind of token the text must have
    request: Request
    html: bool
    threads: int

    def read(self, texts: Texts, enough_tokens: int) -> tuple[Text, bool]:
        """With whether that is all of it."""
        parts: list[Text] = []
        tokens = 0
        for part in self._parts(texts):
            if tokens >= enough_tokens:
                return self._whole(parts), False
            parts += [part] if part.token_count else []
            tokens += part.token_count
        if not parts:
            raise FasttagError("the text has no tokens")
        return self._whole(parts), True

    def _whole(self, parts: list[Text]) -> Text:
        text = Text.joined(parts)
        return _in_characters(text) if not self.labelled and is_unspaced(sample_of(text)) else text

    def _stand_in(self) -> Tagger | Pipeline:
        """A model that never runs, but is given the splitter that the student will get."""
        if self.labelled:
            return Baseline().fit(Corpus(self.labelled))
        return Pipeline(taggers={"tags": Baseline().fit(Corpus.from_sentences([["a"]], [["A"]]))})

    def _parts(self, texts: Texts) -> Iterator[Text]:
        if isinstance(texts, Corpus):
            return iter([Text.of_tokens(batch_of(texts))])
        if isinstance(texts, str | os.PathLike):
            return self._of_files([texts])
        if not isinstance(texts, Iterable):
            raise FasttagError(f"texts is a {type(texts).__name__}, but must hold texts or paths")
        items: Iterator[Any] = iter(texts)
        first = list(islice(items, _TEXTS_PER_PART))
        if first and (isinstance(first[0], os.PathLike) or all(map(_names_file, first))):
            return self._of_files([*first, *items])
        return self._of_items(chain(first, items))

    def _of_files(self, paths: list[FilePath]) -> Iterator[Any]:
        names = [os.fspath(path) for path in paths]
        files = [file for name in names for file in files_for_one_output(name, STANDARD_STREAM)]
        tagger = FileTagger(
            model=self._stand_in(),
            request=self.request,
            html=self.html,
            threads=self.threads,
            writer=_TextWriter,
        )
        return tagger.output(files)

    def _of_items(self, items: Iterator[Any]) -> Iterator[Text]:
        pipeline = frozen(as_pipeline(self._stand_in()))
        while part := list(islice(items, _TEXTS_PER_PART)):
            if isinstance(part[0], list | tuple):
                yield Text.of_tokens(from_sentences(part, None))
            else:
                yield Text.of(pipeline.annotate(part, self.html))


def _in_characters(text: Text) -> Text:
    splitter = PipelineModel(characters(keeps_latin_whole=True))
    annotations = splitter.annotate(text.strings(text.batch.offsets))
    offsets = annotations.text_offsets()
    cut = Text.of(annotations)
    cut.gaps[offsets[1:] - 1] = text.gaps[text.batch.offsets[1:] - 1]
    return replace(cut, batch=Batch(cut.batch.columns, offsets), opens_passage=text.opens_passage)
