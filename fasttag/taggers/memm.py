"""The maximum-entropy Markov model: P(label | words, the two labels before it)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from fasttag.corpus.corpus import Corpus
from fasttag.corpus.stored import get_sparse, put_sparse
from fasttag.features.extractor import Evidence, Extractor
from fasttag.features.template import Template, template_text
from fasttag.files.model_file import ModelFile
from fasttag.files.reading import FilePath
from fasttag.helpers.arrays import Floats, Ids, offsets_of, previous_labels
from fasttag.helpers.memory import require_memory
from fasttag.helpers.options import check_count, check_number
from fasttag.helpers.sparse import Sparse
from fasttag.lattice.beam import Beam
from fasttag.lattice.trellis import LocalScores, Trellis
from fasttag.optim.adagrad import Settings, adagrad
from fasttag.optim.problem import Problem, TrainingSet, Weights
from fasttag.optim.supervise import supervise
from fasttag.taggers.scoring import ScoringTagger
from fasttag.taggers.training import Training, dev_score


@dataclass(kw_only=True, eq=False)
class MEMM(ScoringTagger):
    """A classifier for each token that also reads the labels before it, trained by AdaGrad.

    template: as for the CRF, but with %t[-1] and %t[-2] in place of B lines. Default: "memm".
    beam: the width of the search; 1 is greedy, and 0 is exact Viterbi.
    epochs, patience, seed, rate, dropout: as for the CRF.
    """

    _kind = "memm"

    template: FilePath | None = None
    beam: int = 5
    epochs: int = 10
    patience: int = 3
    seed: int = 0
    rate: float = 0.2
    dropout: float = 0.2

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, least in {"beam": 0, "epochs": 1, "patience": 1, "seed": 0}.items():
            check_count(name, getattr(self, name), least)
        check_number("rate", self.rate, 1000, zero=False)
        check_number("dropout", self.dropout, 1)

    def info(self) -> dict[str, Any]:
        general, features = super().info(), len(self._weights) + len(self._history_weights)
        return general | {"features": features, "template": self._extractor.template.text}

    def _fit(self, training: Training) -> dict[str, Any]:
        corpus, n = training.corpus, len(self._schema.labels)
        template = Template.parse(template_text(self.template or "memm")).for_memm()
        self._trained = self._schema._replace(columns=template.columns)
        self._extractor = Extractor(template)
        found = self._extractor.learn(corpus)
        plain = len(self._extractor.states)
        rows = plain + self._join_histories(template, corpus, found.history)
        total = plain + len(self._histories.ids)
        require_memory(
            12 * total * n, f"training {total * n:,} weights", "Use fewer template lines."
        )
        ids = np.hstack([found.states.ids.reshape(len(rows), -1), rows], dtype=np.int32)
        # Each token is a sentence of its own, which makes the CRF's loss the local one.
        data = TrainingSet(
            np.arange(len(ids) + 1, dtype=np.int64), corpus._gold().ids, Sparse.from_matrix(ids)
        )

        def use(weights: Weights) -> None:
            self._use(*np.split(weights.states, [plain]))

        def accuracy(weights: Weights) -> float:
            use(weights)
            dev = training.dev or corpus
            return dev_score(dev, self._tagged(self._inputs(dev))._gold(), self._schema.scheme)

        trainer = adagrad(
            Problem(data, Weights.zeros(total, 0, n), learn_transitions=False),
            Settings(self.epochs, self.rate, self.dropout, self.seed),
        )
        weights, report = supervise(
            trainer, accuracy if training.dev else None, self.patience, training.progress
        )
        use(weights)
        self._extractor, kept = self._extractor.with_used_states(found.states, self._weights)
        self._use(self._weights[kept], self._history_weights)
        return report

    def _use(self, weights: Floats, history_weights: Floats) -> None:
        self._weights, self._history_weights = weights, history_weights
        self._scorer = self._extractor.scorer(weights)

    def _join_histories(self, template: Template, corpus: Corpus, features: Sparse) -> Ids:
        """Give each feature and history that occur together a row; return each token's rows."""
        m, lines = len(self._schema.labels) + 1, [x for x in template.lines if x.history]
        two, one = previous_labels(corpus._gold().ids, corpus._offsets, m - 1)
        by_kind = {(-1,): one, (-2,): m + two, (-2, -1): (2 + two) * m + one}
        keys = features.ids.reshape(len(one), len(lines)) * np.int64(m * (m + 2))
        for k, line in enumerate(lines):
            keys[:, k] += by_kind[line.history]
        seen, rows = np.unique(keys, return_inverse=True)
        feature, code = np.divmod(seen, m * (m + 2))
        starts = offsets_of(np.bincount(feature, minlength=len(self._extractor.history)))
        self._histories = Sparse(starts, code.astype(np.int32))
        return rows.reshape(keys.shape).astype(np.int32)

    def _evidence(self, sentence: Corpus) -> Evidence:
        return self._extractor.evidence(sentence, self._weights.__getitem__)

    def _own_beam(self) -> Beam | None:
        return Beam(width=self.beam) if self.beam else None

    def _lattices(self, corpus: Corpus) -> Iterator[Trellis]:
        extractor, n = self._extractor, len(self._schema.labels)
        order = 2 if any(-2 in line.history for line in extractor.template.lines) else 1
        every_label = Sparse(
            np.array([0, n]), np.arange(n, dtype=np.int32), np.zeros(n, np.float32)
        )
        expansion = extractor.expansion(corpus)
        for run, scores in self._scorer(corpus):
            features = expansion.features(extractor.plan.history_lines, extractor.history, run)
            local = LocalScores(scores, features, self._histories, self._history_weights)
            lists = np.zeros(len(scores), np.int32)
            yield Trellis(n, order, run - run[0], None, every_label, lists, local=local)

    def _put(self, file: ModelFile) -> None:
        self._extractor.put(file)
        put_sparse(file, "histories", self._histories)
        file.put_floats("state_weights", self._weights)
        file.put_floats("history_weights", self._history_weights)

    def _get(self, file: ModelFile) -> None:
        n, self._extractor = len(self._schema.labels), Extractor.get(file)
        self._histories = get_sparse(
            file, "histories", len(self._extractor.history), (n + 1) * (n + 3), valued=False
        )
        self._use(
            file.array("state_weights", np.float32, len(self._extractor.states), n),
            file.array("history_weights", np.float32, len(self._histories.ids), n),
        )
