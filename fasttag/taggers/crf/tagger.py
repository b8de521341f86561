"""The CRF's options and interface."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from numpy.typing import ArrayLike

from fasttag.corpus.corpus import Corpus, Sentence, feature_batches
from fasttag.errors import FasttagError
from fasttag.features.extractor import Evidence
from fasttag.features.given import GivenExtractor
from fasttag.features.scorer import SentenceTagger
from fasttag.files.model_file import ModelFile
from fasttag.files.reading import FilePath
from fasttag.helpers.options import check_choice, check_count, check_number, check_unused
from fasttag.lattice import Beam
from fasttag.optim.supervise import Listener
from fasttag.taggers.constraints import Allowed, Forbidden
from fasttag.taggers.crf.fitting import Fitting
from fasttag.taggers.crf.model import Model, with_findings
from fasttag.taggers.crf.sparse_model import SparseModel
from fasttag.taggers.decoding import Lattice, States
from fasttag.taggers.rules import Recognizer
from fasttag.taggers.scoring import ScoringTagger
from fasttag.taggers.training import Schema, Training, prepared

_OWN_OPTIONS = {
    "adagrad": ("rate", "dropout"),
    "lbfgs": ("l1", "l2", "tolerance"),
    "perceptron": (),
    "mira": ("largest_step",),
}
_GIVEN_BATCH_TOKENS = 1 << 15


@dataclass(kw_only=True, eq=False)
class CRF(ScoringTagger):
    """A linear-chain conditional random field: the most accurate tagger here.

    template: a built-in template's name, a file or a template's text. Default: by the labels.
    trainer: "adagrad", "lbfgs", "perceptron" (averaged) or "mira" (averaged).
    epochs: the most passes over the corpus. Default: 10; 30 for rare spans; 300 for L-BFGS.
    patience: with dev data, stop after this many epochs with no gain. Default: 3, or 20 for L-BFGS.
    min_count: drop the features that occur less often.
    rate, dropout: AdaGrad's first step size, and the share of features hidden at each step
        (default: 0.2, or 0.5 for rare spans).
    l1, l2: L-BFGS adds l1·|w| + l2·|w|²/2 to the loss.
    tolerance: L-BFGS stops when the loss changes by less than this share, three times running.
    largest_step: MIRA's limit on each update.
    sparse: keep few weights a feature, and few labels a token. Default: past 100 labels.
    order: 2 also scores each label with the two before it. It implies `sparse`.
    recognizer: its findings are features, as %found[row], and it is saved inside the model.
    """

    _kind = "crf"

    template: FilePath | None = None
    trainer: str = "adagrad"
    epochs: int | None = None
    patience: int | None = None
    seed: int = 0
    min_count: int = 1
    rate: float = 0.2
    dropout: float | None = None
    l1: float = 0.0
    l2: float = 0.3
    tolerance: float = 1e-4
    largest_step: float = 1.0
    sparse: bool | None = None
    order: int = 1
    recognizer: Recognizer | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("trainer", self.trainer, _OWN_OPTIONS)
        check_unused(self, "trainer", _OWN_OPTIONS)
        for name in ("epochs", "patience", "min_count"):
            if getattr(self, name) is not None:
                check_count(name, getattr(self, name))
        if not isinstance(self.recognizer, Recognizer | None):
            raise FasttagError("recognizer is no Recognizer: see Recognizer.from_rules")
        check_choice("sparse", self.sparse, [None, True, False])
        check_count("order", self.order, 1, 2)
        if self.order == 2 and self.sparse is False:
            raise FasttagError("a CRF of order 2 must be sparse")
        check_count("seed", self.seed, 0)
        check_number("rate", self.rate, 1000, zero=False)
        check_number("dropout", self.dropout or 0, 1)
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
        training = prepared(
            corpus, dev, threads, progress, weights, start.labels if start else self._more_labels()
        )
        self._replace_by(training, lambda new: Fitting(new).train(training, start, checkpoint))
        return self

    def tag(
        self,
        words: Sentence,
        *,
        allowed: Allowed | None = None,
        forbidden: Forbidden | None = None,
        beam: Beam | int | None = None,
    ) -> list[str]:
        plain = allowed is None and forbidden is None and beam is None
        found = self._quick.tag(words) if plain and self._quick else None
        return found or super().tag(words, allowed=allowed, forbidden=forbidden, beam=beam)

    @cached_property
    def _quick(self) -> SentenceTagger | None:
        if self._schema.columns > 1 or isinstance(self._model, SparseModel):
            return None
        return self._model.sentence_tagger(self.labels, self._illegal)

    def pruned(self, features: int) -> CRF:
        """A smaller, faster copy, with at most this many features and 16-bit weights."""
        check_count("features", features)
        return CRF(**self._options())._become(
            self._schema, self._model.pruned(features), self._report
        )

    def exact(self) -> CRF:
        """A copy that searches all labels of each token. It differs only if the model is sparse."""
        model = (
            replace(self._model, exact=True)
            if isinstance(self._model, SparseModel)
            else self._model
        )
        return CRF(**self._options())._become(self._schema, model, self._report)

    def info(self) -> dict[str, Any]:
        general, extractor = super().info(), self._model.extractor
        features = len(extractor.states) + len(extractor.pairs)
        template = None if isinstance(extractor, GivenExtractor) else extractor.template.text
        return general | {
            "features": features,
            "template": template,
            "sparse": isinstance(self._model, SparseModel),
        }

    def _become(self, schema: Schema, model: Model | SparseModel, report: dict[str, Any]) -> CRF:
        self._trained, self._model, self._report = schema, model, dict(report)
        return self

    def _fit(self, training: Training) -> dict[str, Any]:
        return Fitting(self).train(training, None, None)

    def _batches(self, sentences: Iterable[Sentence] | Corpus) -> Iterator[Corpus]:
        given = self._trained and isinstance(self._model.extractor, GivenExtractor)
        if given and not isinstance(sentences, Corpus):
            return feature_batches(sentences, _GIVEN_BATCH_TOKENS)
        return super()._batches(sentences)

    def _states(self) -> States | None:
        return self._model.states

    def _lattices(self, corpus: Corpus) -> Iterator[Lattice]:
        return self._model.lattices(corpus)

    def _evidence(self, sentence: Corpus) -> Evidence:
        model = self._model
        return model.extractor.evidence(with_findings(sentence, model.recognizer), model.rows_of)

    def _put(self, file: ModelFile) -> None:
        self._model.put(file)

    def _get(self, file: ModelFile) -> None:
        self._model = (SparseModel if file.header.get("sparse") else Model).get(file, self._schema)
