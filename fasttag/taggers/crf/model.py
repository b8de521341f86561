"""A trained CRF: features and their weights."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from fasttag.corpus import Batch, Strings, Vocabulary
from fasttag.corpus.sentences import Sentence, batches
from fasttag.corpus.spans import complete_labels, encode, letter_first
from fasttag.features.extractor import Evidence, Extractor, Scoring
from fasttag.features.given import GivenExtractor
from fasttag.features.scoring import ScorerPool
from fasttag.files.model_file import ModelFile, require
from fasttag.files.saved import get_inner, model_of
from fasttag.files.stored import get_table, put_table
from fasttag.helpers import Sparse, cached_property
from fasttag.helpers.arrays import Doubles, Floats, Ids, rounded_to_16_bits
from fasttag.lattice.dense import DenseLattice
from fasttag.optim.problem import Weights
from fasttag.taggers.block_tagging import (
    BlockTagging,
    given_feature_tagger,
    legal_moves,
    state_names,
)
from fasttag.taggers.cells import reading_cells
from fasttag.taggers.decoding import States
from fasttag.taggers.model import Schema, SpanFinder, TagsSentence
from fasttag.taggers.native import BlockTagger
from fasttag.taggers.rules.recognizer import Recognizer, RecognizerModel
from fasttag.taggers.scoring_model import ScoringModel
from fasttag.taggers.sentence_spans import FindsSpans, ScoredSpans

_SMALL_WEIGHT = 0.15  # of the spread of the strongest feature that pruning drops
_GIVEN_BATCH_TOKENS = 1 << 15


def bioes_states(labels: Vocabulary) -> States:
    """A model learns BIO spans better if their last tokens have labels of their own."""
    names = Vocabulary(sorted(complete_labels(labels, "BIOES")))
    outputs = ({"S": "B", "E": "I"}.get(x[0], x[0]) + x[1:] for x in letter_first(names))
    return States(names, Vocabulary(letter_first(labels)).find_all(Strings(outputs)))


def with_found_column(batch: Batch, recognizer: RecognizerModel | None) -> Batch:
    """With the recognizer's labels as a last column, which %found reads."""
    if recognizer is None:
        return batch
    found = encode(recognizer.spans(batch), batch.offsets, "BIOES")
    return replace(batch, columns=(*batch.columns, found))


class ChainWeights(Protocol):
    @property
    def transitions(self) -> Doubles: ...

    def scaled(self, factor: float) -> ChainWeights: ...


@dataclass(frozen=True, eq=False)
class CRFModel(ScoringModel):
    """What a CRF offers, however it keeps its weights."""

    schema: Schema
    extractor: Extractor
    weights: ChainWeights
    states: States | None = None
    recognizer: RecognizerModel | None = None

    @abstractmethod
    def pruned(self, features: int) -> CRFModel: ...

    @abstractmethod
    def dense(self) -> DenseCRF: ...

    def unpruned_search(self) -> CRFModel:
        return self

    def scaled(self, factor: float) -> CRFModel:
        return replace(self, weights=self.weights.scaled(factor))

    def _short_path_through(self, scorers: ScorerPool) -> BlockTagging | None:
        if self.schema.columns > 1 or self.recognizer:
            return None
        transitions, labels = self.weights.transitions, self.schema.labels
        return BlockTagging(scorers, transitions, self.illegal, labels, self.states)

    @property
    def _token_scorers(self) -> ScorerPool | None:
        """Those that give a token's scores for a dense lattice with fixed transitions, if any do."""
        return None

    def _reading_cells(self, tagger: Any) -> Any:
        finder = self.recognizer.bioes_labels if self.recognizer else None
        return reading_cells(tagger, self.extractor.plan, self.schema.columns, finder)

    @cached_property
    def _block_tagger(self) -> BlockTagger | None:
        if not self._token_scorers:
            return None
        moves = legal_moves(self.weights.transitions, self.illegal)
        names = state_names(self.schema.labels, self.states)
        return BlockTagger(self._token_scorers.new_for_tokens(), *moves, names)

    @cached_property
    def sentence_tagger(self) -> TagsSentence | None:
        return self._reading_cells(self._block_tagger) if self._block_tagger else None

    def sentence_spans(self, with_probabilities: bool) -> FindsSpans | None:
        if not (with_probabilities and self._block_tagger):
            return super().sentence_spans(with_probabilities)
        labels = self.schema.labels
        tag = self._reading_cells(self._block_tagger).tag
        return ScoredSpans(tag, self._block_tagger.log_z, labels, state_names(labels, self.states))

    @property
    def document_readers(self) -> list[SpanFinder]:
        return self.recognizer.document_readers if self.recognizer else []

    def batches(self, sentences: Iterable[Sentence] | Batch) -> Iterator[Batch]:
        if self.extractor.reads_words or isinstance(sentences, Batch):
            return super().batches(sentences)
        return batches(sentences, _GIVEN_BATCH_TOKENS, None)

    def info(self) -> dict[str, Any]:
        features = len(self.extractor.states) + len(self.extractor.pairs)
        template = self.extractor.template.text if self.extractor.reads_words else None
        return super().info() | {"features": features, "template": template, "sparse": False}

    def write_to(self, file: ModelFile) -> None:
        self.extractor.put(file)
        file.header["given_features"] = not self.extractor.reads_words
        file.header["bioes_inside"] = self.states is not None
        if self.recognizer:
            file.put_model("recognizer", self.recognizer.to_file())


def read_common_parts(
    file: ModelFile, schema: Schema
) -> tuple[Extractor, States | None, RecognizerModel | None]:
    states = recognizer = None
    if schema.scheme == "BIO" and file.header.get("bioes_inside"):
        states = bioes_states(schema.labels)
        require(set(states.outputs) == set(range(len(schema.labels))), "its labels do not fit")
    if "recognizer" in file.arrays:
        recognizer = model_of(get_inner(file, "recognizer", Recognizer))
    extractor = (GivenExtractor if file.header.get("given_features") else Extractor).get(file)
    return extractor, states, recognizer


@dataclass(frozen=True, eq=False)
class LinearCRF(CRFModel):
    """A token's scores are the sum of its features' weights."""

    weights: Weights

    @abstractmethod
    def rows_of(self, features: Ids) -> Floats:
        """Their weights for each label."""

    @abstractmethod
    def without_unused(self, features: Sparse, weakest: float) -> LinearCRF:
        """Without the features whose weights lie within `weakest`; the commonest come first."""

    def evidence(self, sentence: Batch) -> Evidence:
        return self.extractor.evidence(with_found_column(sentence, self.recognizer), self.rows_of)


@dataclass(frozen=True, eq=False)
class DenseCRF(LinearCRF):
    @cached_property
    def _scorer(self) -> Scoring:
        return self.extractor.scorer(self.weights.states)

    def lattices(self, batch: Batch) -> Iterator[DenseLattice]:
        batch = with_found_column(batch, self.recognizer)
        expansion = self.extractor.plan.pair_lines and self.extractor.expansion(batch)
        for run, scores in self._scorer(batch):
            pairs = expansion.pair_features(self.extractor.pairs, run) if expansion else None
            yield self.weights.lattice(scores, run - run[0], pairs)

    @property
    def _token_scorers(self) -> ScorerPool | None:
        is_usable = not self.extractor.plan.pair_lines
        return self._scorer if is_usable and isinstance(self._scorer, ScorerPool) else None

    @cached_property
    def block_tagging(self) -> BlockTagging | None:
        scorers = self._token_scorers if self.extractor.plan.reads_only_words else None
        return self._short_path_through(scorers) if scorers else None

    @cached_property
    def sentence_tagger(self) -> TagsSentence | None:
        if self.extractor.reads_words:
            return super().sentence_tagger
        return given_feature_tagger(
            self.extractor.states, self.weights, self.illegal, self.schema.labels, self.states
        )

    def rows_of(self, features: Ids) -> Floats:
        return self.weights.states[features]

    def without_unused(self, features: Sparse, weakest: float) -> DenseCRF:
        extractor, kept = self.extractor.with_used_states(features, self.weights.states, weakest)
        weights = self.weights._replace(states=self.weights.states[kept])
        return replace(self, extractor=extractor, weights=weights)

    def pruned(self, features: int) -> DenseCRF:
        """With the state features that separate the labels most, and their larger weights."""
        spreads = np.ptp(self.weights.states, axis=1)
        order = np.argsort(-spreads, kind="stable")
        kept = np.sort(order[:features]).astype(np.int32)
        # Adding the same to all of a feature's weights changes no probability.
        states = self.weights.states[kept]
        states -= np.median(states, axis=1, keepdims=True)
        states[abs(states) < _SMALL_WEIGHT * spreads[order[features:]].max(initial=0)] = 0
        weights = self.weights._replace(states=rounded_to_16_bits(states))
        return replace(self, extractor=self.extractor.with_states(kept), weights=weights)

    def dense(self) -> DenseCRF:
        return self

    def write_to(self, file: ModelFile) -> None:
        super().write_to(file)
        put_table(file, "state_weights", self.weights.states)
        file.put_floats("pair_weights", self.weights.pairs)
        file.arrays["transitions"] = self.weights.transitions

    @classmethod
    def read_from(cls, file: ModelFile, schema: Schema) -> DenseCRF:
        extractor, states, recognizer = read_common_parts(file, schema)
        n = len(states.names if states else schema.labels)
        weights = Weights(
            get_table(file, "state_weights", len(extractor.states), n),
            file.array("pair_weights", np.float32, len(extractor.pairs), n, n),
            file.array("transitions", np.float64, n, n),
        )
        return cls(schema, extractor, weights, states, recognizer)
