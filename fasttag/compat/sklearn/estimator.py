"""A drop-in for sklearn_crfsuite.CRF."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

import fasttag.taggers as taggers
from fasttag.compat import crfsuite_training
from fasttag.compat.crfsuite_fitting import Fitting, corpus_of
from fasttag.compat.crfsuite_log import TrainingLog
from fasttag.compat.crfsuite_tagging import weight_table
from fasttag.compat.sklearn.model_file import ModelFile, temporary_file
from fasttag.compat.sklearn.tagger import Tagger
from fasttag.errors import FasttagError
from fasttag.evaluation.scores import evaluate
from fasttag.files.saved import file_of, model_of, options_of, with_model
from fasttag.helpers import Array
from fasttag.helpers.extras import optional
from fasttag.loading import load
from fasttag.taggers.base import batches_for, tagger_of

if TYPE_CHECKING:
    from sklearn.base import BaseEstimator
else:
    BaseEstimator = optional("sklearn.base", "fasttag.compat.sklearn", "scikit-learn").BaseEstimator

_NOT_FOR_THE_TRAINER = ("algorithm", "verbose", "model_filename", "keep_tempfiles", "n_jobs")
_PRINTED = ("num", "loss", "item_accuracy_float")


def _object_array(rows: list[list[Any]]) -> Array:
    return np.array(rows, dtype=object)


@dataclass(eq=False, repr=False)
class CRF(BaseEstimator):  # type: ignore[misc]
    """A CRF on feature dicts, with the options and the attributes of sklearn-crfsuite.

    An option that is None has CRFsuite's default. These differ from sklearn-crfsuite's:

    Args:
        linesearch: Only "Backtracking" is available.
        calibration_eta: The first rate of "l2sgd", which is not calibrated. The other calibration
            options are refused.
        model_filename: It reads .crfsuite files too, but `fit` writes a fasttag model.
        keep_tempfiles: Has no effect, since there are no temporary files.
        trainer_cls: Is refused.
        n_jobs: How many threads train it. Default: one for each core.

    Example:
        >>> from fasttag.compat.sklearn import CRF
        >>> X = [[{"word": "Ada"}, {"word": "sings"}]]
        >>> crf = CRF(c2=0.1).fit(X, [["PER", "O"]])
        >>> crf.predict_single([{"word": "Ada"}])
        ['PER']
    """

    algorithm: str | None = None
    min_freq: float | None = None
    all_possible_states: bool | None = None
    all_possible_transitions: bool | None = None
    c1: float | None = None
    c2: float | None = None
    max_iterations: int | None = None
    num_memories: int | None = None
    epsilon: float | None = None
    period: int | None = None
    delta: float | None = None
    linesearch: str | None = None
    max_linesearch: int | None = None
    calibration_eta: float | None = None
    calibration_rate: float | None = None
    calibration_samples: int | None = None
    calibration_candidates: int | None = None
    calibration_max_trials: int | None = None
    pa_type: int | None = None
    c: float | None = None
    error_sensitive: bool | None = None
    averaging: bool | None = None
    variance: float | None = None
    gamma: float | None = None
    verbose: bool = False
    model_filename: str | None = None
    keep_tempfiles: bool = False
    trainer_cls: Any = None
    n_jobs: int | None = None

    _tagger = None  # type: taggers.CRF | None
    training_log_ = None  # type: TrainingLog | None

    def __setattr__(self, name: str, value: Any) -> None:
        is_new_file = name == "model_filename" and value and value != self.model_filename
        # After a fit, a file that does not exist yet is only where the next fit will save.
        if is_new_file and (self.training_log_ is None or os.path.exists(value)):
            self._tagger = self.training_log_ = None
        super().__setattr__(name, value)

    def fit(
        self,
        X: Iterable[Any],
        y: Iterable[Any],
        X_dev: Any = None,
        y_dev: Any = None,
        *,
        sample_weight: Any = None,
    ) -> "CRF":
        """Train the model.

        Args:
            X: For each sentence, a dict of features for each token.
            y: For each sentence, its labels.
            X_dev: Sentences that are only reported on, in `training_log_`.
            y_dev: Their labels.
            sample_weight: How much each sentence counts.

        Returns:
            This estimator.

        Raises:
            FasttagError: If an option cannot be honoured, or X and y differ in shape.

        Example:
            >>> from fasttag.compat.sklearn import CRF
            >>> X = [[{"word": "Ada"}, {"word": "sings"}]]
            >>> crf = CRF(c2=0.1).fit(X, [["PER", "O"]])
            >>> crf.classes_
            ['PER', 'O']
        """
        if (X_dev is None) != (y_dev is None):
            raise FasttagError("pass both X_dev and y_dev, or neither")
        given = {k: v for k, v in self.get_params().items() if k not in _NOT_FOR_THE_TRAINER}
        options = crfsuite_training.checked_options(self.algorithm, given)
        corpus = corpus_of(X, y)
        dev = None if X_dev is None else corpus_of(X_dev, y_dev)
        log = TrainingLog()

        def listen() -> None:
            if self.verbose and (entry := log.last_iteration):
                print(" ".join(f"{key}={entry[key]:.6g}" for key in _PRINTED if key in entry))

        threads = None if self.n_jobs == -1 else self.n_jobs
        tagger = tagger_of(Fitting(options, log, listen).run(corpus, dev, threads, sample_weight))
        if self.model_filename:
            tagger.save(self.model_filename)
        self._tagger, self.training_log_ = tagger, log
        return self

    def predict(self, X: Iterable[Any]) -> Array:
        """Label many sentences.

        Args:
            X: For each sentence, a dict of features for each token.

        Returns:
            An array with the labels of each sentence.

        Example:
            >>> from fasttag.compat.sklearn import CRF
            >>> X = [[{"word": "Ada"}, {"word": "sings"}]]
            >>> crf = CRF(c2=0.1).fit(X, [["PER", "O"]])
            >>> crf.predict(X).tolist()
            [['PER', 'O']]
        """
        return _object_array(self._fitted().tag_many(X, threads=1))

    def predict_single(self, xseq: Iterable[Any]) -> list[str]:
        """Label one sentence.

        Args:
            xseq: A dict of features for each token.

        Returns:
            A label for each token.

        Example:
            >>> from fasttag.compat.sklearn import CRF
            >>> X = [[{"word": "Ada"}, {"word": "sings"}]]
            >>> crf = CRF(c2=0.1).fit(X, [["PER", "O"]])
            >>> crf.predict_single(X[0])
            ['PER', 'O']
        """
        return self._fitted().tag(xseq)

    def predict_marginals(self, X: Iterable[Any]) -> Array:
        """Give the probability of every label at every token of many sentences.

        Args:
            X: For each sentence, a dict of features for each token.

        Returns:
            An array with, for each sentence, a dict for each token.

        Example:
            >>> from fasttag.compat.sklearn import CRF
            >>> X = [[{"word": "Ada"}, {"word": "sings"}]]
            >>> crf = CRF(c2=0.1).fit(X, [["PER", "O"]])
            >>> round(crf.predict_marginals(X)[0][0]["PER"], 1)
            0.9
        """
        return _object_array(self._marginals(X))

    def predict_marginals_single(self, xseq: Iterable[Any]) -> list[dict[str, float]]:
        """Give the probability of every label at every token of one sentence.

        Args:
            xseq: A dict of features for each token.

        Returns:
            A dict for each token.

        Example:
            >>> from fasttag.compat.sklearn import CRF
            >>> X = [[{"word": "Ada"}, {"word": "sings"}]]
            >>> crf = CRF(c2=0.1).fit(X, [["PER", "O"]])
            >>> round(crf.predict_marginals_single(X[0])[0]["PER"], 1)
            0.9
        """
        return self._marginals([xseq])[0]

    def score(self, X: Iterable[Any], y: Iterable[Any]) -> float:
        """Measure the accuracy.

        Args:
            X: For each sentence, a dict of features for each token.
            y: The right labels.

        Returns:
            The fraction of tokens that get the right label.

        Example:
            >>> from fasttag.compat.sklearn import CRF
            >>> X = [[{"word": "Ada"}, {"word": "sings"}]]
            >>> crf = CRF(c2=0.1).fit(X, [["PER", "O"]])
            >>> crf.score(X, [["PER", "PER"]])
            0.5
        """
        return evaluate(self._fitted(), corpus_of(X, y), threads=1).accuracy

    @property
    def tagger_(self) -> taggers.CRF | None:
        """The `fasttag.CRF` that was fitted, or else that in `model_filename`.

        It also has the methods of python-crfsuite's Tagger.

        Example:
            >>> from fasttag.compat.sklearn import CRF
            >>> X = [[{"word": "Ada"}, {"word": "sings"}]]
            >>> crf = CRF(c2=0.1).fit(X, [["PER", "O"]])
            >>> crf.tagger_.labels == crf.tagger_.labels()
            True
        """
        if self._tagger is None and self.model_filename:
            loaded = load(self.model_filename)
            if not isinstance(loaded, taggers.CRF) or loaded.info()["template"]:
                raise FasttagError(f"{self.model_filename}: this model does not read feature dicts")
            self._tagger = loaded
        if self._tagger is not None and not isinstance(self._tagger, Tagger):
            self._tagger = with_model(Tagger(**options_of(self._tagger)), model_of(self._tagger))
        return self._tagger

    @property
    def modelfile(self) -> ModelFile:
        """Its `name` is `model_filename`, or else that of a temporary file in CRFsuite's format.

        Example:
            >>> from fasttag.compat.sklearn import CRF
            >>> CRF().fit([[{"word": "Ada"}]], [["PER"]]).modelfile.name.endswith(".crfsuite")
            True
        """
        if self.model_filename or self.tagger_ is None:
            return ModelFile(self.model_filename)
        return temporary_file(self.tagger_, self.keep_tempfiles)

    @property
    def classes_(self) -> list[str] | None:
        """The labels, or None before `fit`.

        Example:
            >>> from fasttag.compat.sklearn import CRF
            >>> X = [[{"word": "Ada"}, {"word": "sings"}]]
            >>> crf = CRF(c2=0.1).fit(X, [["PER", "O"]])
            >>> sorted(crf.classes_)
            ['O', 'PER']
        """
        return list(self.tagger_.labels) if self.tagger_ else None

    @property
    def attributes_(self) -> list[str] | None:
        """The names of the features, or None before `fit`.

        Example:
            >>> from fasttag.compat.sklearn import CRF
            >>> X = [[{"word": "Ada"}, {"word": "sings"}]]
            >>> crf = CRF(c2=0.1).fit(X, [["PER", "O"]])
            >>> sorted(crf.attributes_)
            ['word:Ada', 'word:sings']
        """
        return list(model_of(self.tagger_).extractor.states) if self.tagger_ else None

    @property
    def num_attributes_(self) -> int | None:
        """The number of features, or None before `fit`.

        Example:
            >>> from fasttag.compat.sklearn import CRF
            >>> X = [[{"word": "Ada"}, {"word": "sings"}]]
            >>> crf = CRF(c2=0.1).fit(X, [["PER", "O"]])
            >>> crf.num_attributes_
            2
        """
        return len(model_of(self.tagger_).extractor.states) if self.tagger_ else None

    @property
    def size_(self) -> int | None:
        """The size of the model's file in bytes, or None before `fit`.

        Example:
            >>> from fasttag.compat.sklearn import CRF
            >>> X = [[{"word": "Ada"}, {"word": "sings"}]]
            >>> crf = CRF(c2=0.1).fit(X, [["PER", "O"]])
            >>> crf.size_ < 10_000
            True
        """
        return len(file_of(self.tagger_).to_bytes()) if self.tagger_ else None

    @property
    def state_features_(self) -> dict[tuple[str, str], float] | None:
        """The weight of each pair of a feature and a label, or None before `fit`.

        Example:
            >>> from fasttag.compat.sklearn import CRF
            >>> X = [[{"word": "Ada"}, {"word": "sings"}]]
            >>> crf = CRF(c2=0.1).fit(X, [["PER", "O"]])
            >>> sorted(crf.state_features_)
            [('word:Ada', 'PER'), ('word:sings', 'O')]
        """
        return self._table(self.attributes_, "states")

    @property
    def transition_features_(self) -> dict[tuple[str, str], float] | None:
        """The weight of each pair of neighbouring labels, or None before `fit`.

        Example:
            >>> from fasttag.compat.sklearn import CRF
            >>> X = [[{"word": "Ada"}, {"word": "sings"}]]
            >>> crf = CRF(c2=0.1).fit(X, [["PER", "O"]])
            >>> list(crf.transition_features_)
            [('PER', 'O')]
        """
        return self._table(self.classes_, "transitions")

    def __sklearn_is_fitted__(self) -> bool:
        return self.tagger_ is not None

    def _fitted(self) -> taggers.CRF:
        if self.tagger_ is None:
            raise optional("sklearn.exceptions", "").NotFittedError(
                "this CRF is not fitted: call fit first"
            )
        return self.tagger_

    def _marginals(self, X: Iterable[Any]) -> list[list[dict[str, float]]]:
        model, sentences = model_of(self._fitted()), []
        labels = list(model.schema.labels)
        for batch in batches_for(model, X):
            rows = model.decode(batch).marginals().tolist()
            tokens = [dict(zip(labels, row, strict=True)) for row in rows]
            sentences += [tokens[a:b] for a, b in pairwise(batch.offsets)]
        return sentences

    def _table(self, names: list[str] | None, part: str) -> dict[tuple[str, str], float] | None:
        if names is None:
            return None
        model = model_of(self._fitted())
        return weight_table(getattr(model.weights, part), names, list(model.schema.labels))
