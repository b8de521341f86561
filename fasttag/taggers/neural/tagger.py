"""The neural tagger's options and interface."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from fasttag.corpus import Batch
from fasttag.features.extractor import Evidence, Extractor, Scoring, commonest_first
from fasttag.features.scoring import ScorerPool
from fasttag.features.template import Template, default_template, template_text
from fasttag.files.model_file import ModelFile, require
from fasttag.files.reading import FilePath
from fasttag.helpers import cached_property, require_memory
from fasttag.helpers.arrays import rounded_to_16_bits
from fasttag.helpers.options import check_count, check_number
from fasttag.helpers.simd import kernels
from fasttag.lattice.dense import DenseLattice
from fasttag.optim.adagrad import Settings
from fasttag.optim.problem import Problem, TrainingSet, Weights
from fasttag.optim.supervise import supervise
from fasttag.taggers.block_tagging import legal_moves
from fasttag.taggers.cells import reading_cells
from fasttag.taggers.model import Schema, TagsSentence
from fasttag.taggers.native import NetworkTagger
from fasttag.taggers.neural.network import emissions_of, random_weights, train
from fasttag.taggers.scoring import ScoringTagger
from fasttag.taggers.scoring_model import ScoringModel
from fasttag.taggers.training import Training


@dataclass(frozen=True, eq=False)
class NeuralModel(ScoringModel):
    schema: Schema
    extractor: Extractor
    weights: Weights

    @cached_property
    def _scorer(self) -> Scoring:
        return self.extractor.scorer(self.weights.states)

    def lattices(self, batch: Batch) -> Iterator[DenseLattice]:
        for run, sums in self._scorer(batch):
            emissions = emissions_of(sums, self.weights)
            yield DenseLattice(emissions, run - run[0], self.weights.transitions)

    @cached_property
    def sentence_tagger(self) -> TagsSentence | None:
        if not isinstance(self._scorer, ScorerPool):
            return None
        moves = legal_moves(self.weights.transitions, self.illegal)
        scorer = self._scorer.new_for_tokens()
        tagger = NetworkTagger(
            self.schema.labels, scorer, self.weights.pairs, *moves, kernels().address
        )
        return reading_cells(tagger, self.extractor.plan, self.schema.columns)

    def evidence(self, sentence: Batch) -> Evidence:
        (lattice,) = self.lattices(sentence)
        return [{"the words in the window": row} for row in lattice.emissions]

    def info(self) -> dict[str, Any]:
        features = len(self.extractor.states)
        return super().info() | {"features": features, "template": self.extractor.template.text}

    def write_to(self, file: ModelFile) -> None:
        self.extractor.put(file)
        file.put_floats("embeddings", self.weights.states)
        file.arrays["outputs"], file.arrays["transitions"] = self.weights[1:]

    @classmethod
    def read_from(cls, file: ModelFile, schema: Schema) -> NeuralModel:
        n, hidden, extractor = len(schema.labels), schema.options["hidden"], Extractor.get(file)
        require(not len(extractor.pairs), "a network has no pair features")
        weights = Weights(
            file.array("embeddings", np.float32, len(extractor.states), hidden),
            file.array("outputs", np.float32, hidden + 1, n),
            file.array("transitions", np.float64, n, n),
        )
        return cls(schema, extractor, weights)


@dataclass(kw_only=True, eq=False)
class Neural(ScoringTagger[NeuralModel]):
    """A CRF whose scores come from a hidden layer, in which the features' embeddings are summed.

    Args:
        template: As for the `CRF`.
        hidden: The size of the layer.
        epochs: The most passes of AdaGrad over the corpus.
        patience: With dev data, stop after this many epochs with no gain.
        seed: Decides the first weights, the order of the sentences, and the dropout.
        min_count: Features that occur less often are dropped.
        rate: The first step size.
        dropout: The fraction of features that are hidden at each step.

    Raises:
        FasttagError: If an option is out of range.

    Example:
        >>> import fasttag
        >>> words = [["the", "dog", "barks"], ["a", "cat", "sleeps"]]
        >>> corpus = fasttag.Corpus.from_sentences(words, [["DET", "NOUN", "VERB"]] * 2)
        >>> fasttag.Neural(min_count=1).fit(corpus).tag(["the", "dog", "barks"])
        ['DET', 'NOUN', 'VERB']
    """

    _kind = "neural"
    _read_model = NeuralModel.read_from

    template: FilePath | None = None
    hidden: int = 48
    epochs: int = 10
    patience: int = 3
    seed: int = 0
    min_count: int = 2
    rate: float = 0.2
    dropout: float = 0.3

    def __post_init__(self) -> None:
        for name in ("hidden", "epochs", "patience", "min_count"):
            check_count(name, getattr(self, name))
        check_count("seed", self.seed, 0)
        check_number("rate", self.rate, 1000, zero=False)
        check_number("dropout", self.dropout, 1)

    def _train(self, training: Training) -> NeuralModel:
        batch, schema, n = training.batch, training.schema, len(training.schema.labels)
        name = self.template or default_template(list(schema.labels), bool(schema.scheme))
        template = Template.parse(template_text(name)).for_crf()
        template.require_no_pair_lines()
        schema = schema._replace(columns=template.columns)
        extractor = Extractor(template)
        features = extractor.learn_common(batch, self.min_count).states
        rows = len(extractor.states)
        size = 16 * (self.hidden * (rows + n) + 4 * n * n)
        remedy = "Raise --min-count, or lower --hidden."
        require_memory(size, f"training {rows:,} embeddings", remedy)
        data = TrainingSet(batch.offsets, batch.gold().ids, features)
        start = random_weights(rows, self.hidden, n, self.seed)

        def score(weights: Weights) -> float:
            return training.score(NeuralModel(schema, extractor, weights))

        problem = Problem(data, start, template.has_transitions)
        trainer = train(problem, Settings(self.epochs, self.rate, self.dropout, self.seed))
        judge = score if training.dev else None
        weights, report = supervise(trainer, judge, self.patience, training.progress)
        kept = commonest_first(features, np.ones(rows, bool))
        weights = weights._replace(states=rounded_to_16_bits(weights.states[kept]))
        return NeuralModel(schema.reporting(**report), extractor.with_states(kept), weights)
