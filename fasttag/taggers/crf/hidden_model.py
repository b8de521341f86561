"""A trained CRF with a hidden layer, which runs in integers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from fasttag.corpus import Batch, Vocabulary
from fasttag.errors import FasttagError
from fasttag.features.extractor import Evidence
from fasttag.features.native import NetworkRunner
from fasttag.features.scoring import NetworkScorers, score_runs
from fasttag.features.vectors import vector_ids
from fasttag.files.model_file import ModelFile, require
from fasttag.files.stored import get_strings, put_strings
from fasttag.helpers import (
    Floats,
    Ids,
    Offsets,
    Sparse,
    cached_property,
    numbered,
    offsets_of,
    one_run,
)
from fasttag.helpers.simd import kernels
from fasttag.lattice.dense import DenseLattice
from fasttag.optim.network import REACH, hidden_units, neighbours
from fasttag.taggers.block_tagging import BlockTagging
from fasttag.taggers.crf.integers import MOST_ROWS, StoredNetwork
from fasttag.taggers.crf.model import CRFModel, DenseCRF, read_common_parts, with_found_column
from fasttag.taggers.model import Schema

_REST = "the hidden layer's bias"


@dataclass(frozen=True, eq=False)
class HiddenCRF(CRFModel):
    """Its template reads one token. The network brings in the tokens around it."""

    weights: StoredNetwork
    vector_words: Vocabulary = field(kw_only=True)

    @cached_property
    def _runner(self) -> NetworkRunner:
        return NetworkRunner(self.weights.for_kernels(), kernels().address)

    @cached_property
    def _token_scorers(self) -> NetworkScorers:
        found = self.extractor
        n = len(self.weights.transitions)
        parts = found.plan, found.lexicon, found.states, self.vector_words
        return NetworkScorers(self._runner, n, *parts)

    @property
    def _scorers(self) -> NetworkScorers | None:
        """A batch can use their cache of records only if a token is a word alone."""
        return self._token_scorers if self.extractor.plan.reads_only_words else None

    @cached_property
    def block_tagging(self) -> BlockTagging | None:
        return self._short_path_through(self._scorers) if self._scorers else None

    def lattices(self, batch: Batch) -> Iterator[DenseLattice]:
        batch = with_found_column(batch, self.recognizer)
        for run, scores in self._scorers(batch) if self._scorers else self._scores(batch):
            yield DenseLattice(scores, run - run[0], self.weights.transitions)

    def _scores(self, batch: Batch) -> Iterator[tuple[Offsets, Floats]]:
        """With one record for each distinct row of columns."""
        ids = np.zeros(batch.token_count, np.int64)
        for column in batch.columns:
            codes, ids = numbered(ids.astype(np.int64) * len(column.vocabulary) + column.ids)
        examples = np.empty(len(codes), np.int64)
        examples[ids] = np.arange(len(ids))
        distinct = batch.take(examples, one_run(len(examples)))
        records = self._runner.records(self._rows_of(distinct))
        record_ids = ids.astype(np.int32)
        for run in score_runs(batch.offsets, len(self.weights.transitions)):
            yield run, self._runner.scores(records, record_ids, run)

    def _rows_of(self, batch: Batch) -> Sparse:
        """Each token's rows of the embeddings: its features', and then its vector's."""
        features = self.extractor.features(batch).states
        vectors = vector_ids(self.vector_words, batch.words)
        has_vector = vectors >= 0
        rows = len(self.extractor.states) + vectors[has_vector]
        ids = np.insert(features.ids, features.starts[1:][has_vector], rows)
        return Sparse(features.starts + offsets_of(has_vector), ids)

    def evidence(self, sentence: Batch) -> Evidence:
        """Once it is known which units are on, a score is a sum over the window's features."""
        (lattice,) = self.lattices(sentence)
        net, code = self.weights, self.weights.code
        found = self._rows_of(with_found_column(sentence, self.recognizer))
        rows, owners = net.rows(found.ids), found.item_of_entries()
        sums = Sparse(found.starts, np.arange(len(rows), dtype=np.int32)).times(rows)
        is_on = hidden_units(sums[:, :code], sentence.offsets, net.window, net.bias) > 0
        codes = rows[:, :code] * (sums[owners, :code] > 0)
        names = self._row_names(found.ids)
        evidence: Evidence = [{} for _ in range(sentence.token_count)]
        for shift, window in enumerate(net.window, -REACH):
            for token, other in zip(*neighbours(sentence.offsets, shift), strict=True):
                entries = slice(*found.starts[other : other + 2])
                scores = (codes[entries] @ window * is_on[token]) @ net.outputs
                if not shift:
                    scores += rows[entries, code:]
                prefix = f"[{shift:+}] " if shift else ""
                for name, row in zip(names[entries], scores, strict=True):
                    evidence[token][prefix + name] = evidence[token].get(prefix + name, 0) + row
        for reasons, scores in zip(evidence, lattice.emissions, strict=True):
            reasons[_REST] = scores - sum(reasons.values())
        return evidence

    def _row_names(self, rows: Ids) -> list[str]:
        features, words = self.extractor.states, self.vector_words
        count = len(features)
        return [features[k] if k < count else f"the vector of {words[k - count]}" for k in rows]

    def pruned(self, features: int) -> HiddenCRF:
        return self.with_most(features, features)

    def with_most(self, features: int, vectors: int) -> HiddenCRF:
        """With the features whose embeddings are longest, and the commonest words' vectors."""
        count = len(self.extractor.states)
        lengths = np.linalg.norm(self.weights.rows(slice(count)), axis=1)
        kept = np.sort(np.argsort(-lengths, kind="stable")[:features]).astype(np.int32)
        words = np.arange(min(vectors, len(self.vector_words)), dtype=np.int32)
        embeddings = self.weights.embeddings[np.append(kept, count + words)]
        return replace(
            self,
            extractor=self.extractor.with_states(kept),
            weights=self.weights._replace(embeddings=embeddings),
            vector_words=Vocabulary.of(self.vector_words.take(words)),
        )

    def dense(self) -> DenseCRF:
        raise FasttagError("this needs a linear CRF, not one with a hidden layer")

    def write_to(self, file: ModelFile) -> None:
        super().write_to(file)
        put_strings(file, "vector_words", self.vector_words)
        self.weights.write_to(file)

    @classmethod
    def read_from(cls, file: ModelFile, schema: Schema) -> HiddenCRF:
        extractor, states, recognizer = read_common_parts(file, schema)
        lines = extractor.template.lines
        reads_one_token = not any(row for _, row in extractor.plan.places)
        fits = extractor.reads_words and not extractor.plan.pair_lines and len(lines) < MOST_ROWS
        require(reads_one_token and fits, "its template does not suit a hidden layer")
        words = get_strings(file, "vector_words", Vocabulary)
        rows = len(extractor.states) + len(words)
        n = len(states.names if states else schema.labels)
        weights = StoredNetwork.read_from(file, rows, schema.options["hidden"], n)
        model = cls(schema, extractor, weights, states, recognizer, vector_words=words)
        model._runner  # noqa: B018 - built now, so that no thread waits for it
        return model
