"""A trained CRF whose weights are sparse, and whose lattice is pruned."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fasttag.corpus import Batch
from fasttag.errors import FasttagError
from fasttag.features.extractor import commonest_first
from fasttag.features.native import FeatureIndex
from fasttag.features.scoring import Scorers
from fasttag.files.model_file import ModelFile, require
from fasttag.files.stored import get_sparse, get_table, put_sparse, put_table
from fasttag.helpers import Sparse, cached_property, require_memory
from fasttag.helpers.arrays import Array, Floats, Ids, Mask, Offsets, rounded_to_16_bits, runs
from fasttag.helpers.simd import kernels
from fasttag.lattice.pruned import FOR_BEST_PATH, PrunedLattice, Pruning, Scorer
from fasttag.lattice.trellis import Trellis
from fasttag.optim.problem import Weights
from fasttag.optim.sparse import Layout, heads_of, parts_of
from fasttag.taggers.block_tagging import state_names
from fasttag.taggers.crf.model import DenseCRF, LinearCRF, read_common_parts, with_found_column
from fasttag.taggers.model import Schema, TagsSentence
from fasttag.taggers.native import PrunedTagger

_TOKENS_PER_RUN = 1 << 12
_FEWEST_FOR_VECTORS = 1 / 8  # of the units
_SMALL_WEIGHT = 0.04  # of the largest


@dataclass(frozen=True, eq=False, kw_only=True)
class SparseCRF(LinearCRF):
    layout: Layout
    exact: bool = False

    def lattices(self, batch: Batch) -> Iterator[PrunedLattice]:
        plan = self.extractor.plan
        expansion = self.extractor.expansion(with_found_column(batch, self.recognizer))
        for first, last in runs(batch.offsets, _TOKENS_PER_RUN):
            run = batch.offsets[first : last + 1]
            features = expansion.features(plan.state_lines, self.extractor.states, run)
            yield PrunedLattice(self._trellis(run - run[0]), self._scorer, features, self.exact)

    @cached_property
    def sentence_tagger(self) -> TagsSentence:
        extractor = self.extractor
        no_weights = np.zeros((1, 1), np.float32)
        word_cache = Scorers(
            extractor.plan, extractor.lexicon, FeatureIndex(), no_weights
        ).new_for_tokens()
        moves = self._trellis(np.zeros(1, np.int64)).constrained(None, self.illegal)
        pruning = Pruning(moves.labels) if self.exact else FOR_BEST_PATH
        names = state_names(self.schema.labels, self.states)
        tagger = PrunedTagger(
            names, word_cache, extractor, moves, self._scorer, pruning, kernels().address
        )
        return self._reading_cells(tagger)

    def _trellis(self, offsets: Offsets) -> Trellis:
        contexts, rows = self._moves
        order = 1 if contexts is None else 2
        return Trellis(rows.shape[1] - 1, order, offsets, rows=rows, contexts=contexts)

    @property
    def _scorer(self) -> Scorer:
        return Scorer(self._rows, self.layout.parts, self.layout.units)

    @property
    def _rows(self) -> Sparse:
        return self.layout.rows._replace(values=self.weights.states)

    @cached_property
    def _moves(self) -> tuple[Ids | None, Floats]:
        """A trellis's contexts and rows."""
        _, parts, _, heads, histories = self.layout
        m, table = len(parts.starts) - 1, self.weights.transitions.astype(np.float32)
        pairs = table[:m, :m] + parts.times(np.ascontiguousarray(parts.times(table).T)).T
        if heads is None or histories is None:
            return None, np.ascontiguousarray(pairs)
        by_head = histories[:, heads]  # [the head at t-2, the label at t-1]
        before, label = by_head.nonzero()
        require_memory(12 * m * len(label), f"second order over {m - 1:,} labels", "Use order 1.")
        contexts = np.tile(np.arange(m, dtype=np.int32), (len(histories), 1))
        contexts[before, label] = m + np.arange(len(label))
        triples = self.weights.pairs[by_head[before, label]].take(heads, 1)
        rows = np.concatenate([pairs, pairs[label] + triples])
        return contexts[heads].ravel(), np.ascontiguousarray(rows)

    def without_unused(self, features: Sparse, weakest: float) -> SparseCRF:
        model = self._with_rows(commonest_first(features, self._strengths() > weakest))
        sizes = abs(model.weights.states)
        rows = model._rows.keeping(sizes > _SMALL_WEIGHT * sizes.max(initial=0))
        return model._holding(_filled(rows, self.layout.units))

    def pruned(self, features: int) -> SparseCRF:
        kept = np.sort(np.argsort(-self._strengths(), kind="stable")[:features]).astype(np.int32)
        model = self._with_rows(kept)
        states, triples = map(rounded_to_16_bits, model.weights[:2])
        return replace(model, weights=model.weights._replace(states=states, pairs=triples))

    def unpruned_search(self) -> SparseCRF:
        return replace(self, exact=True)

    def info(self) -> dict[str, Any]:
        return super().info() | {"sparse": True}

    def rows_of(self, features: Ids) -> Floats:
        parts, units = self.layout.parts, self.layout.units
        n = len(parts.starts) - 2
        members = np.eye(units, n, dtype=np.float32) + parts.to_dense(units, 0)[:n].T
        return self._rows.take(features).times(members)

    def dense(self) -> DenseCRF:
        """Its first and last labels go unscored, as in any dense CRF."""
        if self.layout.heads is not None:
            raise FasttagError("this needs a CRF of first order")
        parts, features = self.layout.parts, len(self.extractor.states)
        n, units = len(parts.starts) - 2, self.layout.units
        purpose = f"{features * n:,} dense weights"
        require_memory(8 * features * units, purpose, "Prune the model first.")
        states = self.rows_of(np.arange(features, dtype=np.int32))
        transitions = self._moves[1][:n, :n].astype(float)
        weights = Weights(states, np.zeros((0, n, n), np.float32), transitions)
        return DenseCRF(self.schema, self.extractor, weights, self.states, self.recognizer)

    def _strengths(self) -> Array:
        starts = self.layout.rows.starts
        sizes = np.append(abs(self.weights.states), np.float64(0))
        return np.maximum.reduceat(sizes, starts)[:-1] * (np.diff(starts) > 0)

    def _with_rows(self, kept: Ids) -> SparseCRF:
        rows = self._rows.take(kept)
        return replace(self, extractor=self.extractor.with_states(kept))._holding(rows)

    def _holding(self, rows: Sparse) -> SparseCRF:
        layout = self.layout._replace(rows=rows._replace(values=None))
        return replace(self, layout=layout, weights=self.weights._replace(states=rows.weights()))

    def write_to(self, file: ModelFile) -> None:
        super().write_to(file)
        file.header |= {"sparse": True, "exact": self.exact}
        rows = self._rows.keeping(self.weights.states != 0)
        put_sparse(file, "unit_weights", rows)
        put_table(file, "unit_transitions", self.weights.transitions.astype(np.float32))
        if self.layout.histories is not None:
            file.put_ids("histories", self.layout.histories)
            put_table(file, "triples", self.weights.pairs)

    @classmethod
    def read_from(cls, file: ModelFile, schema: Schema) -> SparseCRF:
        extractor, states, recognizer = read_common_parts(file, schema)
        labels: Sequence[str] = list(states.names if states else schema.labels)
        (parts, units), heads, histories = parts_of(labels), None, None
        rows = get_sparse(file, "unit_weights", len(extractor.states), units, signed=True)
        triples = np.zeros((0, 0), np.float32)
        if "histories" in file.arrays:
            count = int((heads := heads_of(labels))[-1]) + 1
            histories = file.ids("histories", count * count + 1, count, count)
            triples = get_table(file, "triples", int(histories.max()) + 1, count)
        require(extractor.reads_words, "a sparse model needs a template")
        transitions = get_table(file, "unit_transitions", units, units).astype(float)
        layout = Layout(rows, parts, units, heads, histories)
        weights = Weights(rows.weights(), triples, transitions)
        exact = file.value("exact", bool)
        model = cls(schema, extractor, weights, states, recognizer, layout=layout, exact=exact)
        model = model._holding(_filled(rows, units))
        model._moves  # noqa: B018 - built now, so that no thread waits for it
        return model


def _filled(rows: Sparse, units: int) -> Sparse:
    """With all units in the rows that have many."""
    counts = np.diff(rows.starts)
    full: Mask = counts > _FEWEST_FOR_VECTORS * units
    table = rows.take(np.flatnonzero(full)).to_dense(units, 0)
    whole = Sparse.from_table(table)
    places = np.where(full, len(counts) + np.cumsum(full) - 1, np.arange(len(counts)))
    return Sparse.concatenate([rows, whole]).take(places)
