"""Tags files of any size, a block at a time."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fasttag._arrays import Floats
from fasttag._threads import ordered_map, thread_count
from fasttag.corpus._strings import Vocabulary
from fasttag.corpus.column import Column
from fasttag.corpus.corpus import Corpus
from fasttag.corpus.formats import format_named
from fasttag.corpus.formats.base import Extras, Request
from fasttag.corpus.io import CorpusFile
from fasttag.errors import FasttagError
from fasttag.files.reading import Block, FilePath, is_keyboard
from fasttag.taggers import Tagger
from fasttag.taggers.scoring import ScoringTagger

_STEPS = 10_000


@dataclass(kw_only=True)
class FileTagger:
    tagger: Tagger
    to: str | None = None
    format: str | None = None
    encoding: str | None = None
    threads: int | None = None
    confidence: bool = False

    def __post_init__(self) -> None:
        if self.confidence and not isinstance(self.tagger, ScoringTagger):
            raise FasttagError(f"a {self.tagger._kind} model has no probabilities")
        steps = range(_STEPS + 1 if self.confidence else 0)
        self._probabilities = Vocabulary(f"{step / _STEPS:.4f}" for step in steps)

    def output(self, path: FilePath) -> Iterator[bytes]:
        """The tagged file. Each block is parsed, tagged and written out by one thread."""
        schema = self.tagger._schema
        request = Request(None, False, schema.columns)
        file = CorpusFile(path, request, self.format, self.encoding)
        reader = file.reader(file.head, schema.label_place.request(request, file.reader))
        writer = format_named(self.to or reader.written_as)

        def work(block: Block) -> bytes:
            parsed = reader.parse(block)
            tagged, extras = self._tag(parsed.corpus)
            if writer is type(reader):
                return reader.annotate(parsed, tagged, extras)
            return writer.write(tagged, extras)

        return ordered_map(
            work, file.blocks, 1 if is_keyboard(path) else thread_count(self.threads)
        )

    def _tag(self, corpus: Corpus) -> tuple[Corpus, Extras]:
        tagger, schema = self.tagger, self.tagger._schema
        if not (self.confidence and isinstance(tagger, ScoringTagger)):
            return tagger._tagged(corpus), ()
        ids, confidence = tagger._label_with_confidence(corpus)
        tagged = corpus._with_labels(Column(ids, schema.labels), schema.label_name)
        return tagged, [("confidence", self._as_column(confidence))]

    def _as_column(self, probabilities: Floats) -> Column:
        return Column(np.rint(probabilities * _STEPS).astype(np.int32), self._probabilities)
