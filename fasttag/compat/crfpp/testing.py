"""What crf_test does, in its layout."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fasttag.compat.crfpp.data import Columns
from fasttag.corpus.corpus import Corpus
from fasttag.corpus.file import CorpusFile
from fasttag.corpus.formats.base import Request
from fasttag.corpus.formats.render import render
from fasttag.corpus.strings import Strings
from fasttag.files.reading import Block, FilePath, is_keyboard
from fasttag.helpers.arrays import Array, Ids, runs
from fasttag.helpers.threads import ordered_map, thread_count
from fasttag.taggers.decoding import Search, ranked
from fasttag.taggers.scoring import ScoringTagger

_CELLS_PER_PART = 1 << 22
Fields = list[tuple[bytes, Ids, Strings]]


@dataclass
class Testing:
    tagger: ScoringTagger
    nbest: int
    verbose: int

    def output(self, path: FilePath, encoding: str, threads: int | None) -> Iterator[bytes]:
        """In the input's encoding."""
        request = Request(labelled=False)
        file = CorpusFile(path, request, Columns, encoding)
        reader = Columns(file.head, request)
        reader.require_columns(file.head, self.tagger._schema.columns)

        def work(block: Block) -> bytes:
            text = b"".join(self._parts(reader.parse(block).corpus))
            return text if encoding == "utf-8" else text.decode().encode(encoding)

        return ordered_map(work, file.blocks, 1 if is_keyboard(path) else thread_count(threads))

    @cached_property
    def _thousandths(self) -> tuple[Strings, Strings]:
        """Six decimals are written as two pieces, so that no string is made for a token."""
        return Strings(f"{k / 1000:.3f}" for k in range(1001)), Strings(
            f"{k:03}" for k in range(1000)
        )

    def _probability(self, prefix: bytes, values: Array) -> Fields:
        high, low = np.divmod(np.rint(values.astype(float).clip(0, 1) * 1e6).astype(np.int32), 1000)
        return [(prefix, high, self._thousandths[0]), (b"", low, self._thousandths[1])]

    def _parts(self, corpus: Corpus) -> Iterator[bytes]:
        if not corpus.token_count:
            return
        if not (self.nbest or self.verbose):
            labels = self.tagger._label(self.tagger._inputs(corpus))
            yield self._rows(corpus, [(b"\t", labels, self.tagger._schema.labels)], None)
            return
        size = _CELLS_PER_PART // (len(self.tagger.labels) * max(1, self.nbest))
        for first, last in runs(corpus._offsets, max(1, size)):
            yield self._detailed(corpus[first:last])

    def _detailed(self, corpus: Corpus) -> bytes:
        tagger, inputs, names = self.tagger, self.tagger._inputs(corpus), self.tagger.labels
        found = ranked(
            corpus, tagger._decode(inputs, Search(), exact=True), self.nbest or 1, len(names)
        )
        pairs = zip(found.ranks.tolist(), found.probabilities.tolist(), strict=True)
        heads = Strings(
            f"# {rank} {p:.6f}\n" if self.nbest else f"# {p:.6f}\n" for rank, p in pairs
        )
        fields: Fields = [(b"\t", found.labels, tagger._schema.labels)]
        if self.verbose:
            marginals = tagger._decode(inputs, Search()).marginals()
            fields += self._probability(b"/", marginals[found.tokens, found.labels])
            for k, name in enumerate(names if self.verbose > 1 else []):
                fields += self._probability(f"\t{name}/".encode(), marginals[found.tokens, k])
        return self._rows(found.corpus, fields, heads)

    def _rows(self, corpus: Corpus, added: Fields, heads: Strings | None) -> bytes:
        fields: Fields = [
            (b"\t" if k else b"", *column) for k, column in enumerate(corpus._columns)
        ]
        return render(fields + added, corpus._offsets, b"\n", b"\n\n", heads)
