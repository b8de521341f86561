"""The CRF's interface."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

from numpy.typing import ArrayLike

from fasttag.corpus import Corpus, batch_of
from fasttag.errors import FasttagError
from fasttag.files.model_file import ModelFile
from fasttag.files.reading import FilePath
from fasttag.files.saved import model_of, snapshot, with_model
from fasttag.helpers.options import check_count
from fasttag.optim.supervise import Listener
from fasttag.taggers.base import tagger_of
from fasttag.taggers.crf.continuing import (
    has_many_new_labels,
    labels_to_go_on_with,
    warn_of_lost_types,
    with_known_types,
    with_lacking_types,
)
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
    """A linear-chain conditional random field. It is the most accurate tagger here.

    Args:
        template: The name of a built-in template, a file, or a template's text. The default depends
            on the labels.
        trainer: "adagrad", "lbfgs", "perceptron" (averaged) or "mira" (averaged).
        epochs: The most passes over the corpus. Default: 10, or 30 for rare spans, or 300 for
            L-BFGS.
        patience: With dev data, stop after this many epochs with no gain. Default: 3, or 20 for
            L-BFGS.
        seed: Decides the order of the sentences, and the dropout.
        min_count: Features that occur less often are dropped.
        rate: AdaGrad's first step size.
        dropout: The fraction of features that AdaGrad hides at each step. Default: 0.2, or 0.5 for
            rare spans.
        l1: L-BFGS adds this times the weights' L1 norm to the loss.
        l2: L-BFGS adds this times half the weights' squared L2 norm to the loss.
        tolerance: L-BFGS stops when the loss changes by less than this fraction, three times in a
            row.
        largest_step: MIRA's limit on each update.
        sparse: Whether to keep few weights for each feature, and few labels for each token.
            Default: if there are over 100 labels.
        order: With 2, each label is also scored with the two before it. That implies `sparse`.
        recognizer: A `Recognizer` whose findings are features, as %found[row]. It is saved inside
            the model.
        hidden: The size of a hidden layer, such as 64. It tags faster than the linear CRF, and is
            as accurate if it has vectors or is pretrained. Its defaults are 15 epochs, a dropout of
            0.4 (0.5 for rare spans), and no early stop.
        vectors: A file of word vectors, as word2vec, GloVe or fastText write it. The model keeps
            what it needs of them.

    Raises:
        FasttagError: If an option is out of range, or two options do not go together.

    Example:
        >>> import fasttag
        >>> words = [["the", "dog", "barks"], ["a", "cat", "sleeps"]]
        >>> corpus = fasttag.Corpus.from_sentences(words, [["DET", "NOUN", "VERB"]] * 2)
        >>> fasttag.CRF().fit(corpus).tag(["the", "cat", "barks"])
        ['DET', 'NOUN', 'VERB']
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
        add_types: bool = False,
    ) -> CRF:
        """Train on a labelled corpus. If that fails or is interrupted, the tagger is unchanged.

        Args:
            corpus: The sentences with their labels. A label may also be a set of allowed ones, or
                None if it is unknown.
            dev: A labelled corpus. Training keeps the best epoch on it, and may stop early.
            threads: How many threads to use. Default: one for each core.
            progress: A function that is called now and then with a `Progress`.
            weights: How much each sentence counts.
            start: A trained CRF to continue from, with its template. Features and labels may be
                new.
            checkpoint: A file that holds the state of training. If it exists, training resumes.
            pretrain: Labelled text to learn from first, such as a stronger model's output. It is a
                path, a corpus or several of them, and may be larger than memory.
            add_types: Whether to keep the types that `start` knows, where the corpus is labelled
                only for others.

        Returns:
            This tagger.

        Raises:
            FasttagError: If the corpus is empty or has no labels.
            LimitError: If the model would not fit in memory.

        Example:
            >>> import fasttag
            >>> words = [["the", "dog", "barks"], ["a", "cat", "sleeps"]]
            >>> corpus = fasttag.Corpus.from_sentences(words, [["DET", "NOUN", "VERB"]] * 2)
            >>> tagger = fasttag.CRF(epochs=5).fit(corpus, weights=[1, 2])
            >>> tagger.tag(["a", "dog", "sleeps"])
            ['DET', 'NOUN', 'VERB']
        """
        if not isinstance(start, CRF | None):
            raise FasttagError(
                f"a CRF can only start from a CRF, not from a {type(start).__name__}"
            )
        if add_types and not start:
            raise FasttagError("types can be added only to a model to start from")
        options = replace(self)
        earlier = model_of(start) if start else None
        known_labels: list[str] = []
        if earlier:
            options = with_inherited(options, earlier)
            known_labels = labels_to_go_on_with(earlier, batch_of(corpus))
        training = prepared(options, corpus, dev, threads, progress, weights, known_labels)
        relearns = bool(earlier and has_many_new_labels(training, earlier))
        if earlier and add_types:
            sentences = batch_of(corpus).without_empty_sentences()
            batch, weights = with_known_types(earlier, sentences, training.weights, self.seed)
            corpus = Corpus(batch)
            dev = dev and Corpus(with_lacking_types(earlier, batch_of(dev), sentences))
            training = prepared(options, corpus, dev, threads, progress, weights, known_labels)
        elif earlier:
            warn_of_lost_types(earlier, batch_of(corpus))
        train = partial(
            train_crf, options=options, start=earlier, checkpoint=checkpoint, relearns=relearns
        )
        if pretrain is None:
            return with_model(self, train(training))
        if self.trainer != "adagrad":
            raise FasttagError(f"pretraining needs the trainer adagrad, not {self.trainer}")
        with spooled(pretrain, training) as pretraining:
            labels = [*known_labels, *pretraining.labels]
            training = prepared(options, corpus, dev, threads, progress, weights, labels)
            schema = training.schema.reporting(pretraining_tokens=pretraining.tokens)
            return with_model(
                self, train(training._replace(schema=schema), pretraining=pretraining)
            )

    def pruned(self, features: int) -> CRF:
        """Make a smaller and faster copy, with 16-bit weights.

        Args:
            features: The most features to keep. Those that matter least are dropped.

        Returns:
            The new tagger.

        Raises:
            FasttagError: If the model is not trained.

        Example:
            >>> import fasttag
            >>> words = [["the", "dog", "barks"], ["a", "cat", "sleeps"]]
            >>> corpus = fasttag.Corpus.from_sentences(words, [["DET", "NOUN", "VERB"]] * 2)
            >>> fasttag.CRF().fit(corpus).pruned(20).info()["features"]
            20
        """
        check_count("features", features)
        return with_model(snapshot(self), self._model.pruned(features))

    def exact(self) -> CRF:
        """Make a copy that searches all labels of each token. It differs only if the model is
        sparse.

        Returns:
            The new tagger.

        Example:
            >>> import fasttag
            >>> words = [["the", "dog", "barks"], ["a", "cat", "sleeps"]]
            >>> corpus = fasttag.Corpus.from_sentences(words, [["DET", "NOUN", "VERB"]] * 2)
            >>> fasttag.CRF(sparse=True).fit(corpus).exact().tag(["the", "cat"])
            ['DET', 'NOUN']
        """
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
