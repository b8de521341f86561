"""The CRF's options and interface."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from fasttag.corpus.corpus import Corpus, Sentence, feature_batches
from fasttag.errors import FasttagError
from fasttag.features._index import FeatureIndex
from fasttag.features.extractor import Extractor
from fasttag.features.given import GivenExtractor
from fasttag.features.template import Template, template_text
from fasttag.files.model_file import ModelFile
from fasttag.files.reading import FilePath
from fasttag.lattice._dense import DenseLattice
from fasttag.optim.adagrad import adagrad
from fasttag.optim.batch import CalmLoss, lbfgs
from fasttag.optim.checkpoint import Checkpoint
from fasttag.optim.margin import Rule, margin
from fasttag.optim.problem import Problem, Trainer
from fasttag.optim.supervise import Listener, supervise
from fasttag.taggers.base import Schema, Training, prepared
from fasttag.taggers.crf.model import Model
from fasttag.taggers.crf.setup import continue_from, dev_score, new_problem
from fasttag.taggers.options import check_choice, check_count, check_number, check_unused
from fasttag.taggers.scoring import ScoringTagger

_OWN_OPTIONS = {
    "adagrad": ("rate", "dropout"),
    "lbfgs": ("l1", "l2", "tolerance"),
    "perceptron": (),
    "mira": ("largest_step",),
}
COPIES_OF_WEIGHTS = {"adagrad": 2, "lbfgs": 15, "perceptron": 4, "mira": 4}
_LARGE = 100_000
_GIVEN_BATCH_TOKENS = 1 << 15


@dataclass(kw_only=True, eq=False)
class CRF(ScoringTagger):
    """A linear-chain conditional random field: the most accurate tagger here.

    template: a built-in template's name, a file or a template's text. Default: by the labels.
    trainer: "adagrad", "lbfgs", "perceptron" (averaged) or "mira" (averaged).
    epochs: the most passes over the corpus. Default: 10, or 300 for L-BFGS.
    patience: with dev data, stop after this many epochs with no gain. Default: 3, or 20 for L-BFGS.
    min_count: drop the features that occur less often.
    rate, dropout: AdaGrad's first step size, and the share of features hidden at each step.
    l1, l2: L-BFGS adds l1·|w| + l2·|w|²/2 to the loss.
    tolerance: L-BFGS stops when the loss changes by less than this share, three times running.
    largest_step: MIRA's limit on each update.
    """

    _kind = "crf"

    template: FilePath | None = None
    trainer: str = "adagrad"
    epochs: int | None = None
    patience: int | None = None
    seed: int = 0
    min_count: int = 1
    rate: float = 0.2
    dropout: float = 0.2
    l1: float = 0.0
    l2: float = 0.3
    tolerance: float = 1e-4
    largest_step: float = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("trainer", self.trainer, _OWN_OPTIONS)
        check_unused(self, "trainer", _OWN_OPTIONS)
        for name in ("epochs", "patience", "min_count"):
            if getattr(self, name) is not None:
                check_count(name, getattr(self, name))
        check_count("seed", self.seed, 0)
        check_number("rate", self.rate, 1000, zero=False)
        check_number("dropout", self.dropout, 1)
        check_number("largest_step", self.largest_step, zero=False)
        for name in _OWN_OPTIONS["lbfgs"]:
            check_number(name, getattr(self, name))

    def fit(
        self,
        corpus: Corpus,
        *,
        dev: Corpus | None = None,
        threads: int | None = None,
        progress: Listener | None = None,
        weights: ArrayLike | None = None,
        start: CRF | None = None,
        checkpoint: FilePath | None = None,
    ) -> CRF:
        """Train on a corpus, in which a label may also be None or a set of allowed ones.

        weights: how much each sentence counts.
        start: a trained CRF to go on from, with its template. Features and labels may be new.
        checkpoint: a file that holds the state of training. If it exists, training resumes.
        """
        if not isinstance(start, CRF | None):
            raise FasttagError(
                f"a CRF can only start from a CRF, not from a {type(start).__name__}"
            )
        training = prepared(corpus, dev, threads, progress, weights, start.labels if start else [])
        self._replace_by(training, lambda new: new._train(training, start, checkpoint))
        return self

    def pruned(self, features: int) -> CRF:
        """A smaller, faster copy, with at most this many features and 16-bit weights."""
        check_count("features", features)
        return CRF(**self._options())._become(
            self._schema, self._model.pruned(features), self._report
        )

    def info(self) -> dict[str, Any]:
        general, extractor = super().info(), self._model.extractor
        features = len(extractor.states) + len(extractor.pairs)
        template = None if isinstance(extractor, GivenExtractor) else extractor.template.text
        return general | {"features": features, "template": template}

    def _become(self, schema: Schema, model: Model, report: dict[str, Any]) -> CRF:
        self._trained, self._model, self._report = schema, model, dict(report)
        return self

    def _fit(self, training: Training) -> dict[str, Any]:
        return self._train(training, None, None)

    def _train(
        self, training: Training, start: CRF | None, checkpoint: FilePath | None
    ) -> dict[str, Any]:
        extractor = self._new_extractor(training.corpus, start)
        self._trained = self._schema._replace(columns=extractor.template.columns)
        problem = new_problem(training, extractor, self.min_count, COPIES_OF_WEIGHTS[self.trainer])
        if start:
            continue_from(problem, start._model, [self.labels.index(x) for x in start.labels])
            self._trained = self._schema.with_words(start._schema.words)
        saved = Checkpoint(checkpoint, problem, repr(self)) if checkpoint else None
        trainer = self._trainer(problem)
        weights, report = supervise(
            saved.watch(trainer) if saved else trainer,
            dev_score(extractor, self._inputs(training.dev, labels=True), training)
            if training.dev
            else None,
            self.patience or (20 if self.trainer == "lbfgs" else 3),
            training.progress,
        )
        # AdaGrad leaves half of a large model's features with less than one full step behind them.
        large = self.trainer == "adagrad" and len(weights.states) > _LARGE and not training.corpus._given
        self._model = Model(extractor, weights).without_unused(problem.data.features, 0.75 * self.rate * large)
        return report

    def _new_extractor(self, corpus: Corpus, start: CRF | None) -> Extractor:
        if start:
            if (
                self.template
                and template_text(self.template) != start._model.extractor.template.text
            ):
                raise FasttagError("the template differs from that of the model to start from")
            return start._model.extractor.copy()
        if corpus._given is None:
            default = "ner" if any(label.startswith("B-") for label in self.labels) else "pos"
            return Extractor(Template.parse(template_text(self.template or default)).for_crf())
        if self.template:
            raise FasttagError("a corpus of given features takes no template")
        return GivenExtractor.with_names(FeatureIndex())

    def _trainer(self, problem: Problem) -> Trainer:
        if self.trainer == "lbfgs":
            converged = CalmLoss(self.tolerance)
            return lbfgs(problem, converged, epochs=self.epochs or 300, l1=self.l1, l2=self.l2)
        epochs = self.epochs or 10
        if self.trainer == "adagrad":
            return adagrad(
                problem, epochs=epochs, rate=self.rate, dropout=self.dropout, seed=self.seed
            )
        rule = Rule(fixed_step=self.trainer == "perceptron", largest_step=self.largest_step)
        return margin(problem, rule, epochs=epochs, seed=self.seed)

    def _batches(self, sentences: Iterable[Sentence] | Corpus) -> Iterator[Corpus]:
        given = self._trained and isinstance(self._model.extractor, GivenExtractor)
        if given and not isinstance(sentences, Corpus):
            return feature_batches(sentences, _GIVEN_BATCH_TOKENS)
        return super()._batches(sentences)

    def _lattices(self, corpus: Corpus) -> Iterator[DenseLattice]:
        return self._model.lattices(corpus)

    def _put(self, file: ModelFile) -> None:
        self._model.put(file)

    def _get(self, file: ModelFile) -> None:
        self._model = Model.get(file, len(self._schema.labels))
