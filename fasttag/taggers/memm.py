"""The maximum-entropy Markov model: P(label | words, the two labels before it)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from fasttag.corpus import Batch
from fasttag.features.extractor import Evidence, Extractor, Scoring
from fasttag.features.scoring import ScorerPool
from fasttag.features.template import Template, template_text
from fasttag.files.model_file import ModelFile
from fasttag.files.reading import FilePath
from fasttag.files.stored import get_sparse, put_sparse
from fasttag.helpers import Sparse, cached_property, require_memory
from fasttag.helpers.arrays import Floats, Ids, Offsets, offsets_of, previous_labels
from fasttag.helpers.options import check_count, check_number
from fasttag.helpers.simd import kernels
from fasttag.lattice.beam import Beam
from fasttag.lattice.trellis import LocalScores, Trellis
from fasttag.optim.adagrad import Settings, adagrad
from fasttag.optim.problem import Problem, TrainingSet, Weights
from fasttag.optim.supervise import supervise
from fasttag.taggers.cells import reading_cells
from fasttag.taggers.model import Schema, TagsSentence
from fasttag.taggers.native import LocalTagger
from fasttag.taggers.scoring import ScoringTagger
from fasttag.taggers.scoring_model import ScoringModel
from fasttag.taggers.training import Training


@dataclass(frozen=True, eq=False)
class MEMMModel(ScoringModel):
    schema: Schema
    extractor: Extractor
    histories: Sparse  # for each history feature, the codes of the labels that it was seen after
    weights: Floats
    history_weights: Floats  # a row for each entry of `histories`

    @cached_property
    def _scorer(self) -> Scoring:
        return self.extractor.scorer(self.weights)

    @property
    def default_beam(self) -> Beam | None:
        return Beam(width=width) if (width := self.schema.options["beam"]) else None

    def evidence(self, sentence: Batch) -> Evidence:
        return self.extractor.evidence(sentence, self.weights.__getitem__)

    def _trellis(self, offsets: Offsets, scores: Floats, features: Sparse) -> Trellis:
        n = len(self.schema.labels)
        order = 2 if any(-2 in line.history for line in self.extractor.template.lines) else 1
        every_label = Sparse.from_table(np.zeros((1, n), np.float32))
        local = LocalScores(scores, features, self.histories, self.history_weights)
        lists = np.zeros(len(scores), np.int32)
        return Trellis(n, order, offsets, None, every_label, lists, local=local)

    def lattices(self, batch: Batch) -> Iterator[Trellis]:
        extractor = self.extractor
        expansion = extractor.expansion(batch)
        for run, scores in self._scorer(batch):
            features = expansion.features(extractor.plan.history_lines, extractor.history, run)
            yield self._trellis(run - run[0], scores, features)

    @cached_property
    def sentence_tagger(self) -> TagsSentence | None:
        if not isinstance(self._scorer, ScorerPool):
            return None
        empty = self._trellis(np.zeros(1, np.int64), self.weights[:0], self.histories)
        moves = empty.constrained(None, self.illegal)
        beam = min(self.schema.options["beam"], 1 << 40)
        scorer = self._scorer.new_for_tokens()
        tagger = LocalTagger(
            self.schema.labels, scorer, self.extractor, moves, beam, kernels().address
        )
        return reading_cells(tagger, self.extractor.plan, self.schema.columns)

    def info(self) -> dict[str, Any]:
        features = len(self.weights) + len(self.history_weights)
        return super().info() | {"features": features, "template": self.extractor.template.text}

    def write_to(self, file: ModelFile) -> None:
        self.extractor.put(file)
        put_sparse(file, "histories", self.histories)
        file.put_floats("state_weights", self.weights)
        file.put_floats("history_weights", self.history_weights)

    @classmethod
    def read_from(cls, file: ModelFile, schema: Schema) -> MEMMModel:
        n, extractor = len(schema.labels), Extractor.get(file)
        codes = (n + 1) * (n + 3)
        histories = get_sparse(file, "histories", len(extractor.history), codes, valued=False)
        weights = file.array("state_weights", np.float32, len(extractor.states), n)
        history_weights = file.array("history_weights", np.float32, len(histories.ids), n)
        return cls(schema, extractor, histories, weights, history_weights)


@dataclass(kw_only=True, eq=False)
class MEMM(ScoringTagger[MEMMModel]):
    """A maximum-entropy Markov model: a classifier that also reads the two previous labels.

    Args:
        template: As for the `CRF`, but with %t[-1] and %t[-2] in place of B lines. Default: "memm".
        beam: The width of the search. 1 is greedy search, and 0 is exact Viterbi.
        epochs: The most passes of AdaGrad over the corpus.
        patience: With dev data, stop after this many epochs with no gain.
        seed: Decides the order of the tokens, and the dropout.
        rate: The first step size.
        dropout: The fraction of features that are hidden at each step.

    Raises:
        FasttagError: If an option is out of range.

    Example:
        >>> import fasttag
        >>> words = [["the", "dog", "barks"], ["a", "cat", "sleeps"]]
        >>> corpus = fasttag.Corpus.from_sentences(words, [["DET", "NOUN", "VERB"]] * 2)
        >>> fasttag.MEMM(beam=1).fit(corpus).tag(["the", "cat", "barks"])
        ['DET', 'NOUN', 'VERB']
    """

    _kind = "memm"
    _read_model = MEMMModel.read_from

    template: FilePath | None = None
    beam: int = 5
    epochs: int = 10
    patience: int = 3
    seed: int = 0
    rate: float = 0.2
    dropout: float = 0.2

    def __post_init__(self) -> None:
        for name, least in {"beam": 0, "epochs": 1, "patience": 1, "seed": 0}.items():
            check_count(name, getattr(self, name), least)
        check_number("rate", self.rate, 1000, zero=False)
        check_number("dropout", self.dropout, 1)

    def _acts_at_once(self, option: str) -> bool:
        return option == "beam"

    def _train(self, training: Training) -> MEMMModel:
        batch, n = training.batch, len(training.schema.labels)
        extractor = Extractor(Template.parse(template_text(self.template or "memm")).for_memm())
        schema = training.schema._replace(columns=extractor.template.columns)
        found = extractor.learn(batch)
        histories, history_rows = _join_histories(extractor, batch, found.history)
        plain = len(extractor.states)
        total = plain + len(histories.ids)
        remedy = "Use fewer template lines."
        require_memory(12 * total * n, f"training {total * n:,} weights", remedy)
        plain_rows = found.states.ids.reshape(batch.token_count, -1)
        features = Sparse.from_matrix(np.hstack([plain_rows, plain + history_rows], dtype=np.int32))
        # Each token is a sentence of its own, which makes the CRF's loss the local one.
        offsets = np.arange(batch.token_count + 1, dtype=np.int64)
        data = TrainingSet(offsets, batch.gold().ids, features)

        def score(weights: Weights) -> float:
            parts = np.split(weights.states, [plain])
            return training.score(MEMMModel(schema, extractor, histories, *parts))

        problem = Problem(data, Weights.zeros(total, 0, n), learn_transitions=False)
        trainer = adagrad(problem, Settings(self.epochs, self.rate, self.dropout, self.seed))
        judge = score if training.dev else None
        weights, report = supervise(trainer, judge, self.patience, training.progress)
        states, by_history = np.split(weights.states, [plain])
        used, kept = extractor.with_used_states(found.states, states)
        return MEMMModel(schema.reporting(**report), used, histories, states[kept], by_history)


def _join_histories(extractor: Extractor, batch: Batch, features: Sparse) -> tuple[Sparse, Ids]:
    """A row for each feature and history that occur together, and each token's rows."""
    m = len(batch.gold().vocabulary) + 1
    lines = [line for line in extractor.template.lines if line.history]
    two, one = previous_labels(batch.gold().ids, batch.offsets, m - 1)
    by_kind = {(-1,): one, (-2,): m + two, (-2, -1): (2 + two) * m + one}
    keys = features.ids.reshape(len(one), len(lines)).astype(np.int64) * (m * (m + 2))
    for k, line in enumerate(lines):
        keys[:, k] += by_kind[line.history]
    seen, rows = np.unique(keys, return_inverse=True)
    feature, code = np.divmod(seen, m * (m + 2))
    starts = offsets_of(np.bincount(feature, minlength=len(extractor.history)))
    return Sparse(starts, code.astype(np.int32)), rows.reshape(keys.shape).astype(np.int32)
