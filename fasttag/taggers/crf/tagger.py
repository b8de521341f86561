"""The CRF's interface."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

from numpy.typing import ArrayLike

from fasttag.corpus import Corpus
from fasttag.errors import FasttagError
from fasttag.files.model_file import ModelFile
from fasttag.files.reading import FilePath
from fasttag.files.saved import model_of, snapshot, with_model
from fasttag.helpers.options import check_count
from fasttag.optim.supervise import Listener
from fasttag.taggers.base import tagger_of
from fasttag.taggers.crf.fitting import train_crf
from fasttag.taggers.crf.hidden_model import HiddenCRF
from fasttag.taggers.crf.model import CRFModel, DenseCRF
from fasttag.taggers.crf.options import CRFOptions
from fasttag.taggers.crf.preparing import with_inherited
from fasttag.taggers.crf.pretraining import Source, spooled
from fasttag.taggers.crf.sparse_model import SparseCRF
from fasttag.taggers.model import Schema
from fasttag.taggers.scoring import ScoringTagger
from fasttag.taggers.training import Training, prepared


@dataclass(kw_only=True, eq=False)
class CRF(CRFOptions, ScoringTagger[CRFModel]):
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
    hidden: the size of a hidden layer, such as 64. It tags faster than the linear CRF, and is as
        accurate if it has vectors or is pretrained. Its defaults are 15 epochs, a dropout of 0.4
        (0.5 for rare spans), and no early stop.
    vectors: a file of word vectors, as word2vec, GloVe or fastText write it. The model keeps what
        it needs of them.
    """

    _kind = "crf"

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
        pretrain: Source | None = None,
    ) -> CRF:
        """Train on a corpus, in which a label may also be None or a set of allowed ones.

        weights: how much each sentence counts.
        start: a trained CRF to go on from, with its template. Features and labels may be new.
        checkpoint: a file that holds the state of training. If it exists, training resumes.
        pretrain: labelled text to learn from first, such as a stronger model's output. It is a
            path, a corpus or several of them, and may be larger than memory.

        Example: `CRF(hidden=64).fit(fasttag.read("train.conllu"), pretrain="labelled.conllu.gz")`
        """
        if not isinstance(start, CRF | None):
            raise FasttagError(
                f"a CRF can only start from a CRF, not from a {type(start).__name__}"
            )
        options = replace(self)
        earlier = model_of(start) if start else None
        if earlier:
            options = with_inherited(options, earlier)
        known_labels = list(earlier.schema.labels) if earlier else []
        prepare = partial(prepared, options, corpus, dev, threads, progress, weights)
        train = partial(train_crf, options=options, start=earlier, checkpoint=checkpoint)
        training = prepare(known_labels)
        if pretrain is None:
            return with_model(self, train(training))
        if self.trainer != "adagrad":
            raise FasttagError(f"pretraining needs the trainer adagrad, not {self.trainer}")
        with spooled(pretrain, training) as pretraining:
            training = prepare([*known_labels, *pretraining.labels])
            schema = training.schema.reporting(pretraining_tokens=pretraining.tokens)
            return with_model(
                self, train(training._replace(schema=schema), pretraining=pretraining)
            )

    def pruned(self, features: int) -> CRF:
        """A smaller, faster copy, with at most this many features and 16-bit weights."""
        check_count("features", features)
        return with_model(snapshot(self), self._model.pruned(features))

    def exact(self) -> CRF:
        """A copy that searches all labels of each token. It differs only if the model is sparse."""
        return with_model(snapshot(self), self._model.unpruned_search())

    def _train(self, training: Training) -> CRFModel:
        return train_crf(training, self)

    @staticmethod
    def _read_model(file: ModelFile, schema: Schema) -> CRFModel:
        if schema.options["hidden"]:
            return HiddenCRF.read_from(file, schema)
        return (SparseCRF if file.header.get("sparse") else DenseCRF).read_from(file, schema)

    @classmethod
    def _holding(cls, model: CRFModel) -> CRF:
        tagger = super()._holding(model)
        tagger.recognizer = tagger_of(model.recognizer) if model.recognizer else None
        return tagger
