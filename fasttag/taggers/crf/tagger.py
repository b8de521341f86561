"""The CRF's options, and its training."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from fasttag._memory import require_memory
from fasttag.corpus.corpus import Corpus
from fasttag.features.extractor import Extractor
from fasttag.features.template import Template, template_text
from fasttag.files.model_file import ModelFile
from fasttag.files.reading import FilePath
from fasttag.lattice._dense import DenseLattice
from fasttag.optim.adagrad import adagrad
from fasttag.optim.batch import lbfgs
from fasttag.optim.problem import Trainer, TrainingSet, Weights
from fasttag.optim.supervise import supervise
from fasttag.taggers.base import Training
from fasttag.taggers.crf.model import Model
from fasttag.taggers.options import check_choice, check_count, check_number, check_unused
from fasttag.taggers.scoring import ScoringTagger

_OWN_OPTIONS = {"adagrad": ("rate", "dropout"), "lbfgs": ("l1", "l2", "tolerance")}
_COPIES_OF_WEIGHTS = {"adagrad": 2, "lbfgs": 15}


@dataclass(kw_only=True, eq=False)
class CRF(ScoringTagger):
    """A linear-chain conditional random field: the most accurate tagger here.

    template: a built-in template's name, a file or a template's text. Default: by the labels.
    trainer: "adagrad" or "lbfgs".
    epochs: the most passes over the corpus. Default: 10 for AdaGrad, 300 for L-BFGS.
    patience: with dev data, stop after this many epochs with no gain. Default: 3, or 20 for L-BFGS.
    rate, dropout: AdaGrad's first step size, and the share of features hidden at each step.
    l1, l2: L-BFGS adds l1·|w| + l2·|w|²/2 to the loss.
    tolerance: L-BFGS stops when the loss changes by less than this share, three times running.
    """

    _kind = "crf"

    template: FilePath | None = None
    trainer: str = "adagrad"
    epochs: int | None = None
    patience: int | None = None
    seed: int = 0
    rate: float = 0.2
    dropout: float = 0.2
    l1: float = 0.0
    l2: float = 0.3
    tolerance: float = 1e-4

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("trainer", self.trainer, _OWN_OPTIONS)
        check_unused(self, "trainer", _OWN_OPTIONS)
        for name in ("epochs", "patience"):
            if getattr(self, name) is not None:
                check_count(name, getattr(self, name))
        check_count("seed", self.seed, 0)
        check_number("rate", self.rate, 1000, zero=False)
        check_number("dropout", self.dropout, 1)
        for name in _OWN_OPTIONS["lbfgs"]:
            check_number(name, getattr(self, name))

    def pruned(self, features: int) -> CRF:
        """A smaller, faster copy, with at most this many features and 16-bit weights."""
        check_count("features", features)
        smaller = CRF(**self._options())
        smaller._trained, smaller._report = self._schema, copy.copy(self._report)
        smaller._model = self._model.pruned(features)
        return smaller

    def info(self) -> dict[str, Any]:
        general, extractor = super().info(), self._model.extractor
        features = len(extractor.states) + len(extractor.pairs)
        return general | {"features": features, "template": extractor.template.text}

    def _fit(self, training: Training) -> dict[str, Any]:
        corpus, n = training.corpus, len(self._schema.labels)
        default = "ner" if any(label.startswith("B-") for label in self.labels) else "pos"
        extractor = Extractor(Template.parse(template_text(self.template or default)))
        self._trained = self._schema._replace(columns=extractor.template.columns)
        data = TrainingSet(corpus._offsets, corpus._gold().ids, *extractor.learn(corpus))
        self._require_memory(extractor, n)
        weights, report = supervise(
            self._trainer(data, extractor, training.threads),
            self._judge(extractor, training.dev) if training.dev else None,
            self.patience or (20 if self.trainer == "lbfgs" else 3),
            training.progress,
        )
        # Common features first: their rows then share the cache in tagging.
        order = np.argsort(-np.bincount(data.features.ids), kind="stable").astype(np.int32)
        self._model = Model(extractor, weights).with_states(
            order[np.take(weights.states.any(1), order)]
        )
        return report

    def _require_memory(self, extractor: Extractor, n: int) -> None:
        states, pairs = len(extractor.states) * n, (len(extractor.pairs) + 1) * n * n
        lines = [line.number for line in extractor.template.lines if line.scores_pairs]
        remedy = "Use fewer template lines or fewer labels."
        if pairs > states and lines:
            remedy = (
                f"Each expansion of template line {', '.join(map(str, lines))} has {n}×{n} "
                "weights: make it a U line, or let it read fewer distinct values."
            )
        size = 4 * (states + pairs) * _COPIES_OF_WEIGHTS[self.trainer]
        require_memory(size, f"training {states + pairs:,} weights", remedy)

    def _trainer(self, data: TrainingSet, extractor: Extractor, threads: int) -> Trainer:
        start = Weights.zeros(len(extractor.states), len(extractor.pairs), len(self._schema.labels))
        options = {name: getattr(self, name) for name in _OWN_OPTIONS[self.trainer]}
        options["learn_transitions"] = extractor.template.has_transitions
        if self.trainer == "lbfgs":
            return lbfgs(data, start, epochs=self.epochs or 300, threads=threads, **options)
        return adagrad(data, start, epochs=self.epochs or 10, seed=self.seed, **options)

    def _judge(self, extractor: Extractor, dev: Corpus) -> Callable[[Weights], float]:
        gold = dev._gold().ids_in(self._schema.labels)
        features, pairs = extractor.features(self._inputs(dev))

        def accuracy(weights: Weights) -> float:
            lattice = weights.lattice(features.times(weights.states), dev._offsets, pairs)
            return float(np.mean(lattice.viterbi()[0] == gold))

        return accuracy

    def _lattices(self, corpus: Corpus) -> Iterator[DenseLattice]:
        return self._model.lattices(corpus)

    def _put(self, file: ModelFile) -> None:
        self._model.put(file)

    def _get(self, file: ModelFile) -> None:
        self._model = Model.get(file, len(self._schema.labels))
