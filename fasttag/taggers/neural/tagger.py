"""The neural tagger's options and interface."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from fasttag.corpus.corpus import Corpus
from fasttag.errors import FormatError
from fasttag.features.extractor import Extractor, commonest_first
from fasttag.features.template import Template, default_template, template_text
from fasttag.files.model_file import ModelFile, require
from fasttag.files.reading import FilePath
from fasttag.helpers.memory import require_memory
from fasttag.helpers.options import check_count, check_number
from fasttag.lattice.dense import DenseLattice
from fasttag.optim.adagrad import Settings
from fasttag.optim.problem import Problem, TrainingSet, Weights
from fasttag.optim.supervise import supervise
from fasttag.taggers.neural.network import emissions_of, random_weights, train
from fasttag.taggers.scoring import ScoringTagger
from fasttag.taggers.training import Training, dev_score


@dataclass(kw_only=True, eq=False)
class Neural(ScoringTagger):
    """A CRF whose scores come from a hidden layer, in which the features' embeddings are summed.

    hidden: the size of that layer.
    template, epochs, patience, seed, min_count, rate, dropout: as for the CRF.
    """

    _kind = "neural"

    template: FilePath | None = None
    hidden: int = 48
    epochs: int = 10
    patience: int = 3
    seed: int = 0
    min_count: int = 2
    rate: float = 0.2
    dropout: float = 0.3

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, least in {
            "hidden": 1,
            "epochs": 1,
            "patience": 1,
            "seed": 0,
            "min_count": 1,
        }.items():
            check_count(name, getattr(self, name), least)
        check_number("rate", self.rate, 1000, zero=False)
        check_number("dropout", self.dropout, 1)

    def info(self) -> dict[str, Any]:
        general, extractor = super().info(), self._extractor
        return general | {"features": len(extractor.states), "template": extractor.template.text}

    def _fit(self, training: Training) -> dict[str, Any]:
        corpus, n = training.corpus, len(self._schema.labels)
        text = template_text(self.template or default_template(self.labels, bool(training.scheme)))
        template = Template.parse(text).for_crf()
        for line in (line for line in template.lines if line.scores_pairs):
            raise FormatError(f"template line {line.number}: the network takes only a bare B line")
        self._trained = self._schema._replace(columns=template.columns)
        self._extractor = Extractor(template)
        features = self._extractor.learn_common(corpus, self.min_count).states
        rows = len(self._extractor.states)
        size = 16 * (self.hidden * (rows + n) + 4 * n * n)
        require_memory(
            size, f"training {rows:,} embeddings", "Raise --min-count, or lower --hidden."
        )
        data = TrainingSet(corpus._offsets, corpus._gold().ids, features)
        problem = Problem(
            data, random_weights(rows, self.hidden, n, self.seed), template.has_transitions
        )

        def accuracy(weights: Weights) -> float:
            self._use(weights)
            dev = training.dev or corpus
            return dev_score(dev, self._tagged(self._inputs(dev))._gold(), training.scheme)

        trainer = train(problem, Settings(self.epochs, self.rate, self.dropout, self.seed))
        weights, report = supervise(
            trainer, accuracy if training.dev else None, self.patience, training.progress
        )
        kept = commonest_first(features, np.ones(rows, bool))
        self._extractor = self._extractor.with_states(kept)
        embeddings = weights.states[kept].clip(-6e4, 6e4).astype(np.float16).astype(np.float32)
        self._use(weights._replace(states=embeddings))
        return report

    def _use(self, weights: Weights) -> None:
        self._weights, self._scorer = weights, self._extractor.scorer(weights.states)

    def _lattices(self, corpus: Corpus) -> Iterator[DenseLattice]:
        for run, sums in self._scorer(corpus):
            yield DenseLattice(
                emissions_of(sums, self._weights), run - run[0], self._weights.transitions
            )

    def _put(self, file: ModelFile) -> None:
        self._extractor.put(file)
        file.put_floats("embeddings", self._weights.states)
        file.arrays["outputs"], file.arrays["transitions"] = self._weights[1:]

    def _get(self, file: ModelFile) -> None:
        n, self._extractor = len(self._schema.labels), Extractor.get(file)
        require(not len(self._extractor.pairs), "a network has no pair features")
        weights = Weights(
            file.array("embeddings", np.float32, len(self._extractor.states), self.hidden),
            file.array("outputs", np.float32, self.hidden + 1, n),
            file.array("transitions", np.float64, n, n),
        )
        self._use(weights)
