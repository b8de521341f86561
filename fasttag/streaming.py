"""Tags files of any size, a block at a time."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fasttag._arrays import Floats, runs
from fasttag._threads import ordered_map, thread_count
from fasttag.corpus._strings import Strings, Vocabulary
from fasttag.corpus.column import Column
from fasttag.corpus.corpus import Corpus
from fasttag.corpus.formats import format_named
from fasttag.corpus.formats.base import Extras, Format, Label, Request
from fasttag.corpus.io import CorpusFile
from fasttag.corpus.spans import recoded
from fasttag.errors import FasttagError
from fasttag.files.reading import Block, FilePath, is_keyboard
from fasttag.lattice import Beam
from fasttag.taggers import Tagger
from fasttag.taggers.decoding import Decoding, Search, ranked
from fasttag.taggers.scoring import ScoringTagger

_STEPS = 10_000
_RANKED_TOKENS = 1 << 18


@dataclass(kw_only=True)
class FileTagger:
    tagger: Tagger
    to: str | None = None
    format: str | None = None
    encoding: str | None = None
    threads: int | None = None
    confidence: bool = False
    nbest: int | None = None
    beam: Beam | None = None

    def __post_init__(self) -> None:
        if (self.confidence or self.nbest or self.beam) and not isinstance(
            self.tagger, ScoringTagger
        ):
            raise FasttagError(
                f"a {self.tagger._kind} model has no probabilities to report or search"
            )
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
            if self.nbest:
                return b"".join(self._ranked(parsed.corpus, writer, self.nbest))
            tagged, extras = self._tag(parsed.corpus)
            if writer is type(reader):
                return reader.annotate(parsed, tagged, extras)
            return writer.write(tagged, extras)

        return ordered_map(
            work, file.blocks, 1 if is_keyboard(path) else thread_count(self.threads)
        )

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
        whole = whole._without_empty_sentences()
        for first, last in runs(whole._offsets, max(1, _RANKED_TOKENS // count)):
            corpus = whole[first:last]
            found = ranked(corpus, self._decode(corpus, exact=True), count, len(self.tagger.labels))
            extras = []
            if self.confidence:
                marginals = self._decode(corpus).marginals()[found.tokens, found.labels]
                extras.append(("confidence", self._as_column(marginals)))
            pairs = zip(found.ranks.tolist(), found.probabilities.tolist(), strict=True)
            heads = Strings(writer.ranking.format(rank + 1, share) for rank, share in pairs)
            yield writer.write(self.tagger._with(found.corpus, found.labels), extras, heads)

    def _as_column(self, probabilities: Floats) -> Column:
        return Column(np.rint(probabilities * _STEPS).astype(np.int32), self._probabilities)


def converted(
    path: FilePath,
    to: str | None,
    scheme: str | None,
    label: Label,
    format: str | None,
    encoding: str | None,
) -> Iterator[bytes]:
    request = Request(label, True if scheme or label else None)
    file = CorpusFile(path, request, format, encoding)
    reader, writer = file.reader(file.head, request), format_named(to or file.reader.name)
    for block in file.blocks:
        corpus = (parsed := reader.parse(block)).corpus
        if scheme:
            corpus = corpus._with_labels(
                recoded(corpus._gold(), corpus._offsets, scheme), corpus._label_name
            )
        yield reader.relabel(parsed, corpus) if writer is file.reader else writer.write(corpus)
