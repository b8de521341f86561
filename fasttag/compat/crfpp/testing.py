"""What crf_test does, in its layout."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fasttag.compat.crfpp.data import Columns
from fasttag.corpus import Batch, Strings
from fasttag.files.reading import Block, FilePath, is_keyboard
from fasttag.formats.base import Request
from fasttag.formats.rendering import render
from fasttag.helpers import Array, Ids, cached_property, ordered_map, thread_count
from fasttag.taggers.decoding import ranked
from fasttag.taggers.scoring_model import ScoringModel

_CELLS_PER_PART = 1 << 22
Fields = list[tuple[bytes, Ids, Strings]]


@dataclass
class Testing:
    model: ScoringModel
    nbest: int
    verbose: int

    def output(self, path: FilePath, encoding: str, threads: int | None) -> Iterator[bytes]:
        """In the input's encoding."""
        request = Request(labelled=False, encoding=encoding)
        file = Columns.open(path, request)
        reader = Columns(file.head, request._replace(columns=self.model.schema.columns))

        def work(block: Block) -> bytes:
            text = b"".join(self._parts(reader.parse(block).batch))
            return text if encoding == "utf-8" else text.decode().encode(encoding)

        blocks = file.whole_documents() if self.model.document_readers else file.blocks
        return ordered_map(work, blocks, 1 if is_keyboard(path) else thread_count(threads))

    @cached_property
    def _thousandths(self) -> tuple[Strings, Strings]:
        """Six decimals are written as two pieces, so that no string is made for a token."""
        high = Strings(f"{k / 1000:.3f}" for k in range(1001))
        return high, Strings(f"{k:03}" for k in range(1000))

    def _probability(self, prefix: bytes, values: Array) -> Fields:
        high, low = np.divmod(np.rint(values.astype(float).clip(0, 1) * 1e6).astype(np.int32), 1000)
        return [(prefix, high, self._thousandths[0]), (b"", low, self._thousandths[1])]

    def _parts(self, batch: Batch) -> Iterator[bytes]:
        if not batch.token_count:
            return
        if not (self.nbest or self.verbose):
            labels = self.model.tagged(self.model.inputs(batch)).gold()
            yield self._rows(batch, [(b"\t", *labels)], None)
            return
        size = _CELLS_PER_PART // (len(self.model.schema.labels) * max(1, self.nbest))
        yield from map(self._detailed, self.model.with_findings(batch).parts(size))

    def _detailed(self, batch: Batch) -> bytes:
        inputs, names = self.model.inputs(batch), self.model.schema.labels
        found = ranked(batch, self.model.decode(inputs, exact=True), self.nbest or 1, len(names))
        pairs = zip(found.ranks.tolist(), found.probabilities.tolist(), strict=True)
        layout = "# {0} {1:.6f}\n" if self.nbest else "# {1:.6f}\n"
        heads = Strings(layout.format(*pair) for pair in pairs)
        fields: Fields = [(b"\t", found.labels, names)]
        if self.verbose:
            marginals = self.model.decode(inputs).marginals()
            fields += self._probability(b"/", marginals[found.tokens, found.labels])
            for k, name in enumerate(names if self.verbose > 1 else []):
                fields += self._probability(f"\t{name}/".encode(), marginals[found.tokens, k])
        return self._rows(found.batch, fields, heads)

    def _rows(self, batch: Batch, added: Fields, heads: Strings | None) -> bytes:
        fields: Fields = [(b"\t" if k else b"", *column) for k, column in enumerate(batch.columns)]
        return render(fields + added, batch.offsets, b"\n", b"\n\n", heads)
